#!/usr/bin/env bash
# Usage: run.sh BUILD_DIR [FILE...]
# Runs each test_ function of tests/cli/*_test.sh in a fresh folder of its own. A test fails at its
# first failing command. CLI_TESTS, a regular expression, picks tests by name.
set -uo pipefail

BUILD=$(realpath "$1")
ROOT=$(realpath "$(dirname "$0")/../..")
export BUILD ROOT
shift
shopt -s nullglob
[ $# -gt 0 ] || set -- "$ROOT"/tests/cli/*_test.sh

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

run_test() {
    local file=$1 name=$2 folder
    folder=$scratch/$(basename "$file" .sh).$name
    mkdir "$folder"
    if bash -euo pipefail -c 'cd "$1"; . "$ROOT/tests/cli/checks.sh"; . "$2"; "$3"' \
        test "$folder" "$file" "$name" >"$folder.log" 2>&1 </dev/null; then
        touch "$folder.passed"
    else
        echo "FAILED $(basename "$file") $name"$'\n'"$(tail -n 40 "$folder.log")"
    fi
}

total=0
for file in "$@"; do
    while read -r name; do
        [ "$(jobs -rp | wc -l)" -lt "$(nproc)" ] || wait -n
        run_test "$(realpath "$file")" "$name" &
        total=$((total + 1))
    done < <(grep -oE '^test_[A-Za-z0-9_]+' "$file" | grep -E "${CLI_TESTS:-}")
done
wait

passed=("$scratch"/*.passed)
echo "${#passed[@]} passed, $((total - ${#passed[@]})) failed"
[ "${#passed[@]}" -eq "$total" ] && [ "$total" -gt 0 ]
