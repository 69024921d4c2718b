# shellcheck shell=bash

test_every_part_conforms_under_both_timings() {
    exits 0 nandrig conform
    json out/result.json '.totals | .checks_failed == 0 and .clauses_unchecked == 0'
    json out/result.json '[.checks[].timing] | unique == ["max", "typ"]'
    json out/result.json '.clauses | length > 100 and all(.checked_by | length > 0)'
    for part in F50L4G41XB KFG1G16Q2C MT29F8G08AB{ABA,CBB} K9{GBG08U0A,LCG08U1A,HDG08U5A}; do
        json out/result.json "any(.clauses[]; .part == \"$part\")"
    done
    has stdout 'checked by'
    xmllint --noout out/junit.xml
}

test_part_of_a_run_claims_no_coverage() {
    exits 0 nandrig conform --part F50L4G41XB ecc
    has stdout 'coverage is not judged'
    json out/result.json '(.clauses | length == 0) and all(.checks[]; .suite == "ecc")'
}

test_jobs_do_not_change_the_reports() {
    exits 0 nandrig conform --part F50L4G41XB ecc power --seed 5 --jobs 1 --out one
    exits 0 nandrig conform --part F50L4G41XB ecc power --seed 5 --jobs 3 --out three
    diff -r one three
}
