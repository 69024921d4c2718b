#!/bin/sh
# Usage: coverage.sh FOLDER REPORT_FOLDER
# Plays corpora/ through FOLDER/libfuzzer, which counts coverage, and fails below the floors.
set -eu

least_lines=90 least_branches=80
program=$1/libfuzzer profile=$1/corpora.profdata report=$2

rm -f "$1"/*.profraw
for corpus in corpora/*/; do
    target=$(basename "$corpus")
    [ "$target" != dictionaries ] || continue
    NANDRIG_FUZZ_TARGET=$target LLVM_PROFILE_FILE=$1/$target.profraw "$program" "$corpus"* \
        >"$1/log" 2>&1 || { tail "$1/log" >&2 && exit 1; }
done
llvm-profdata merge -o "$profile" "$1"/*.profraw
llvm-cov show "$program" -instr-profile="$profile" -format=html -show-branches=count \
    -output-dir="$report" chipmodels

llvm-cov report "$program" -instr-profile="$profile" chipmodels |
    awk -v lines=$least_lines -v branches=$least_branches -v report="$report" '
        $1 == "TOTAL" {
            printf "chipmodels/: %s of %d lines (at least %d%%), %s of %d branches (at least %d%%)\n",
                $10, $8, lines, $13, $11, branches
            printf "Report: %s/index.html\n", report
            enough = $10 + 0 >= lines && $13 + 0 >= branches
        }
        END { exit !enough }'
