#!/usr/bin/env bash
# Usage: run.sh TABLE...
# Tries each mutant of the tables in a copy of the source. README.md describes them.
set -uo pipefail
export LC_ALL=C

ROOT=$(realpath "$(dirname "$0")/../..")
workers=${JOBS:-$(nproc)}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# shellcheck source=tests/mutants/table.sh
. "$ROOT/tests/mutants/table.sh"
# shellcheck source=tests/mutants/copy.sh
. "$ROOT/tests/mutants/copy.sh"
# shellcheck source=tests/mutants/judges.sh
. "$ROOT/tests/mutants/judges.sh"

TIMED_OUT=124
export MOST_KIB=$((8 * 1024 * 1024))

nandrig() (ulimit -c 0 -v "$MOST_KIB" && build/nandrig "$@")
unit() (ulimit -c 0 -v "$MOST_KIB" && for prefix; do build/unit-tests "$prefix" || exit; done)
cli() { CLI_TESTS=${2:-${CLI_TESTS:-}} tests/cli/run.sh build "tests/cli/$1"; }
sanitized() (for prefix; do sanitized/unit-tests "$prefix" || exit; done)
export -f nandrig unit cli sanitized
# ASan reserves more addresses than ulimit allows, and has a limit of its own.
export ASAN_OPTIONS=hard_rss_limit_mb=$((MOST_KIB / 1024))

check() {
    timeout --kill-after=5 "${MUTANT_SECONDS:-300}" bash -c "$1" >"$2" 2>&1 </dev/null
}

checks_of() {
    if [ -n "${runs[$1]}" ]; then
        echo "${runs[$1]}"
    else
        judges_of "${files[$1]}"
    fi
}

# baseline CHECK: runs it on the unchanged source, once for all workers, and sets `log`.
baseline() {
    log=$scratch/baseline.$(cksum <<<"$1" | tr ' ' -)
    (
        flock 9
        [ -e "$log" ] || { compile "$1" && check "$1" "$log" && touch "$log.passed"; }
    ) 9>"$log.lock"
    [ -e "$log.passed" ]
}

# judge SAYS CHECK...: for the mutant that is in place, sets `verdict`, and `killer` to the first
# check that fails.
judge() {
    local says=$1 run status
    shift
    verdict="SURVIVED: every check passes" killer=''
    for run; do
        if ! compile "$run"; then
            verdict="ERROR: it does not compile: $(grep -m1 error compile.log)"
            return
        fi
        check "$run" mutant.log && continue
        status=$? killer=$run verdict="killed by $run"
        [ "$status" -ne "$TIMED_OUT" ] || verdict+=", which hangs"
        if [ -n "$says" ] && ! grep -qF -- "$says" mutant.log; then
            verdict="SURVIVED: the check fails, but does not say '$says'"
        fi
        return
    done
}

# try_mutant INDEX: sets `verdict`. A check that fails anyway kills nothing.
try_mutant() {
    local file=${files[$1]} says=${sayings[$1]} checks
    mapfile -t checks < <(checks_of "$1")
    if [ "${#checks[@]}" -eq 0 ]; then
        verdict="ERROR: it has no 'run', and judges.sh has no checks for its file"
        return
    elif ! mutate "$file" "${froms[$1]}" "${tos[$1]}" mutated.txt 2>/dev/null; then
        verdict="ERROR: $problem"
        return
    fi
    put_in "$file" mutated.txt
    judge "$says" "${checks[@]}"
    take_out "$file"
    if [ -z "$killer" ]; then
        [[ $verdict != ERROR* ]] || return
        [ -z "${equivalences[$1]}" ] || verdict=equivalent
        [ -z "${excuses[$1]}" ] || verdict="survived, as known: ${excuses[$1]}"
    elif ! baseline "$killer"; then
        verdict="ERROR: the check fails without it: $killer"
    elif [ -n "$says" ] && grep -qF -- "$says" "$log"; then
        verdict="ERROR: the check says '$says' without it too"
    elif [ -n "${equivalences[$1]}" ]; then
        verdict="ERROR: it is called equivalent, but is $verdict"
    fi
}

work() {
    local copy=$scratch/copy.$1 index kind
    copy_source "$copy"
    cd "$copy" || return
    compile 'nandrig ' || cat compile.log >&2
    cut_life_gate
    for index in "${!names[@]}"; do
        mkdir "$scratch/taken.$index" 2>/dev/null || continue
        try_mutant "$index"
        [ -n "${runs[index]}" ] && kind=chosen || kind=mechanical
        echo "$kind $verdict" >>"$scratch/verdicts"
        echo "${tables[index]}: ${names[index]}: $verdict"
    done
}

count() {
    grep -c "^$1" "$scratch/verdicts"
}

# score KIND
score() {
    local tried killed equivalent by_gate
    tried=$(count "$1 ") killed=$(count "$1 killed") equivalent=$(count "$1 equivalent")
    by_gate=$(count "$1 killed by nandrig")
    [ "$tried" -gt 0 ] || return 0
    echo "$1: $killed of $((tried - equivalent)) killed ($by_gate by nandrig's own commands," \
        "$((killed - by_gate)) by tests), and $equivalent more are equivalent"
}

for table in "$@"; do
    read_table "$table" "${MATCH:-}" || exit 2
done
if [ "${#names[@]}" -eq 0 ]; then
    echo "There is no such mutant" >&2
    exit 2
fi

touch "$scratch/verdicts"
for ((worker = 0; worker < workers && worker < ${#names[@]}; worker++)); do
    work "$worker" &
done
wait

score chosen
score mechanical
errors=$(count '[a-z]* ERROR') killed=$(count '[a-z]* killed')
total=$((${#names[@]} - $(count '[a-z]* equivalent')))
[ "$errors" -eq 0 ] || echo "$errors could not be tried"
echo "$killed of $total mutants killed"
[ "$((killed + $(count '[a-z]* survived, as known')))" -eq "$total" ]
