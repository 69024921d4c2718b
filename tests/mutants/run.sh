#!/usr/bin/env bash
# Usage: run.sh TABLE...
# Tries each mutant of the tables in a copy of the source. README.md describes them.
set -uo pipefail
shopt -u patsub_replacement 2>/dev/null

ROOT=$(realpath "$(dirname "$0")/../..")
workers=${JOBS:-$(nproc)}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# shellcheck source=tests/mutants/table.sh
. "$ROOT/tests/mutants/table.sh"

nandrig() { build/nandrig "$@"; }
unit() { build/unit-tests "$@"; }
cli() { tests/cli/run.sh build "tests/cli/$1"; }
export -f nandrig unit cli

# The objects come along with their times, so that only what a mutant touches is compiled.
copy_source() {
    mkdir -p "$1/build"
    (cd "$ROOT" && tar -c --exclude=./build --exclude=./out --exclude=./.git --format=posix .) |
        tar -x -C "$1"
    [ ! -d "$ROOT/build/obj" ] || cp -a "$ROOT/build/obj" "$1/build/"
}

compile() {
    local goals=(all)
    [[ $1 != *unit* ]] || goals+=(build/unit-tests)
    MAKEFLAGS='' make -s BUILD=build "${goals[@]}" >compile.log 2>&1
}

check() {
    timeout --kill-after=5 "${MUTANT_SECONDS:-300}" bash -c "$1" >"$2" 2>&1 </dev/null
}

# Runs a check on the unchanged source, once, and prints the name of its log.
baseline() {
    local log
    log=baseline.$(cksum <<<"$1" | tr ' ' -)
    if [ ! -e "$log" ]; then
        compile "$1" && check "$1" "$log" && touch "$log.passed"
    fi
    echo "$log"
    [ -e "$log.passed" ]
}

# Prints "killed", "SURVIVED: why" or "ERROR: why" for the mutant that is in place.
judge() {
    local run=$1 says=$2
    if ! compile "$run"; then
        echo "ERROR: it does not compile: $(grep -m1 error compile.log)"
    elif check "$run" mutant.log; then
        echo "SURVIVED: the check passes"
    elif [ -n "$says" ] && ! grep -qF -- "$says" mutant.log; then
        echo "SURVIVED: the check fails, but does not say '$says'"
    else
        echo killed
    fi
}

try_mutant() {
    local file=${files[$1]} run=${runs[$1]} says=${sayings[$1]} log problem
    if ! problem=$(mutate "$ROOT/$file" "${froms[$1]}" "${tos[$1]}" mutated.txt); then
        echo "ERROR: $problem"
    elif ! log=$(baseline "$run"); then
        echo "ERROR: the check fails without it: $run"
    elif [ -n "$says" ] && grep -qF -- "$says" "$log"; then
        echo "ERROR: the check says '$says' without it too"
    else
        cat mutated.txt >"$file"
        judge "$run" "$says"
        cat "$ROOT/$file" >"$file"
    fi
}

work() {
    local copy=$scratch/copy.$1 verdict index
    copy_source "$copy"
    cd "$copy" || return
    for index in "${!names[@]}"; do
        mkdir "$scratch/taken.$index" 2>/dev/null || continue
        verdict=$(try_mutant "$index")
        echo "$verdict" >>"$scratch/verdicts"
        echo "${tables[index]}: ${names[index]}: $verdict"
    done
}

for table in "$@"; do
    read_table "$table" "${MATCH:-}" || exit 2
done
total=${#names[@]}
if [ "$total" -eq 0 ]; then
    echo "There is no such mutant" >&2
    exit 2
fi

for ((worker = 0; worker < workers && worker < total; worker++)); do
    work "$worker" &
done
wait

killed=$(grep -c '^killed' "$scratch/verdicts")
errors=$(grep -c '^ERROR' "$scratch/verdicts")
[ "$errors" -eq 0 ] || echo "$errors could not be tried"
echo "$killed of $total mutants killed"
[ "$killed" -eq "$total" ]
