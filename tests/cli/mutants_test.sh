# shellcheck shell=bash
# The tables of tests/mutants/ keep up with the source.

test_every_mutant_still_applies() {
    "$ROOT/tests/mutants/applies.sh" "$ROOT"/tests/mutants/*.{mutants,planted}
}

test_a_lost_or_ambiguous_anchor_is_named() {
    printf 'mutant: %s\nfile: faults/law.c\nfrom: %s\nto:\n' lost 'no such text' twice return \
        >rotten.mutants
    exits 1 "$ROOT/tests/mutants/applies.sh" rotten.mutants
    has stdout "lost: faults/law.c: 'no such text' is not in the file"
    has stdout "twice: faults/law.c: 'return' is in the file more than once"
    has stdout "0 of 2 mutants apply"
}

test_the_generator_finds_each_site_and_spares_comments_and_strings() {
    cat >sample.c <<'END'
/* 1 < 2 */
int f(int *p)
{
    int n = 0x1F;
    g("3 < 4", p->x2 >= 1.5);
    n = n << 2u;
    return n;
}
END
    awk -v seed=1 -f "$ROOT/tests/mutants/sites.awk" sample.c | cut -f 3,5 | tr '\t' '|' >sites
    diff - sites <<'END'
constant in f|int n = 0x1E;
comparison in f|g("3 < 4", p->x2 > 1.5);
constant in f|g("3 < 4", p->x2 >= (2 * 1.5));
dropped statement in f|
constant in f|n = n << 3u;
dropped statement in f|
END
}
