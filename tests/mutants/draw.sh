#!/usr/bin/env bash
# Usage: draw.sh SEED [EACH]
# Prints a table of mechanical mutants: from each area below, the EACH (12) with the lowest lots
# among those that compile.
set -euo pipefail
export LC_ALL=C

if ! [[ $# -le 2 && ${1:-} =~ ^[0-9]+$ && ${2:-1} =~ ^[1-9][0-9]*$ ]]; then
    echo "Usage: draw.sh SEED [EACH], both whole numbers" >&2
    exit 2
fi
seed=$1 each=${2:-12}
ROOT=$(realpath "$(dirname "$0")/../..")
# shellcheck source=tests/mutants/table.sh
. "$ROOT/tests/mutants/table.sh"

AREAS=(spinand onenand rawnand core parts bch hamming faults array projection)

# An image's fields, and the words and plots of a report, are no part of these areas.
files_of() {
    case $1 in
    spinand | onenand | rawnand | core) printf '%s\n' "chipmodels/$1"/*.[ch] ;;
    parts) grep -l '^const nr_part nr_' chipmodels/parts/*.c ;;
    bch) printf '%s\n' chipmodels/ecc/*.c | grep -vE '/(hamming|crc|cpu)[^/]*$' ;;
    hamming) printf '%s\n' chipmodels/ecc/hamming*.c ;;
    faults) printf '%s\n' faults/*.c ;;
    array) printf '%s\n' chipmodels/core/array/*.c ;;
    projection)
        printf '%s\n' reports/endurance/*.c | grep -vE '(files|page|plots|words|assumptions)\.c$'
        ;;
    esac | grep -v '/fields\.[ch]$'
}

# compiles FILE FROM TO. A header is tried with the sources beside it.
compiles() {
    local sources=("$1") status=0
    [[ $1 == *.c ]] || sources=("${1%/*}"/*.c)
    mutate "$ROOT/$1" "$2" "$3" "$1" || return
    "${CC:-cc}" -std=c11 -D_XOPEN_SOURCE=700 -fsyntax-only -w -I{faults,chipmodels,reports}{,/include} \
        "${sources[@]}" 2>/dev/null || status=$?
    cp "$ROOT/$1" "$1"
    return "$status"
}

draw_area() {
    local sources file name site_from site_to drawn=0 refused=0
    mapfile -t sources < <(files_of "$1")
    awk -v seed="$seed" -f "$ROOT/tests/mutants/sites.awk" "${sources[@]}" | sort -n >sites
    while [ "$drawn" -lt "$each" ] && IFS=$'\t' read -r _ file name site_from site_to; do
        if compiles "$file" "$site_from" "$site_to"; then
            drawn=$((drawn + 1))
            printf '\nmutant: %s\nfile: %s\nfrom: %s\nto:%s\n' "$1 $drawn, $name" "$file" \
                "$site_from" "${site_to:+ $site_to}"
        else
            refused=$((refused + 1))
        fi
    done <sites
    printf '\n# %s: %d of %d, passing over %d that did not compile.\n' "$1" "$drawn" \
        "$(wc -l <sites)" "$refused"
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r "$ROOT"/{faults,chipmodels,reports} "$scratch"
cd "$scratch"

echo "# Drawn by tests/mutants/draw.sh $seed $each. Mend an anchor, but never add or remove a mutant."
for area in "${AREAS[@]}"; do
    draw_area "$area"
done
