#!/usr/bin/env bash
# Usage: applies.sh TABLE...
# Names each mutant that no longer applies to the source. Compiles nothing.
set -uo pipefail
export LC_ALL=C

ROOT=$(realpath "$(dirname "$0")/../..")
# shellcheck source=tests/mutants/table.sh
. "$ROOT/tests/mutants/table.sh"

for table in "$@"; do
    read_table "$table" '' || exit 2
done

applied=0
for index in "${!names[@]}"; do
    if locate "$ROOT/${files[index]}" "${froms[index]}" "${tos[index]}"; then
        applied=$((applied + 1))
    else
        echo "${tables[index]}: ${names[index]}: ${files[index]}: $problem"
    fi
done
echo "$applied of ${#names[@]} mutants apply"
[ "$applied" -eq "${#names[@]}" ] && [ "$applied" -gt 0 ]
