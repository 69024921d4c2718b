#!/usr/bin/env bash
# Usage: trial.sh BUILD_DIR TABLE
# Plants each defect of the table in a model, and gives each engine a minute to find it by an
# oracle. SEEDS=none starts from one empty input, so that no seed can show the defect at once.
# MATCH=TEXT takes the defects whose names hold that text.
set -euo pipefail
# shellcheck source=tests/mutants/table.sh
. tests/mutants/table.sh

build=$1 seconds=60 enough=8
read_table "$2" "${MATCH:-}"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

export NANDRIG_FUZZ_FINDINGS=$scratch/findings
export ASAN_OPTIONS=abort_on_error=1:symbolize=0:detect_leaks=0:quarantine_size_mb=16:malloc_context_size=2

# The engines are tuned as in harness/fuzz/run/slice.c.
start_libfuzzer() {
    exec "$scratch/libfuzzer" -seed=1 -max_len=384 -len_control=0 -print_funcs=0 \
        -entropic_scale_per_exec_time=1 -entropic_feature_frequency_threshold=16 \
        -artifact_prefix="$scratch/" "$scratch/seeds"
}

start_afl() {
    AFL_CUSTOM_MUTATOR_LIBRARY=$(realpath "$build/fuzz/afl-mutator.so") AFL_DISABLE_TRIM=1 \
    AFL_NO_AFFINITY=1 AFL_SKIP_CPUFREQ=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 AFL_NO_UI=1 \
    AFL_FAST_CAL=1 AFL_MAP_SIZE=65536 \
        exec afl-fuzz -s1 -G384 -t10000 -i "$scratch/seeds" -o "$scratch/afl-work" -- "$scratch/afl"
}

# hunt ENGINE: prints what it found and when, or fails.
hunt() {
    local began=$SECONDS engine ids
    rm -rf "$scratch/seeds" "$scratch/findings" "$scratch/afl-work"
    mkdir "$scratch/seeds"
    head -c 8 /dev/zero >"$scratch/seeds/empty"
    [ "${SEEDS:-}" = none ] || cp "corpora/$NANDRIG_FUZZ_TARGET"/* "$scratch/seeds"
    "start_$1" >"$scratch/log" 2>&1 &
    engine=$!
    while [ ! -d "$scratch/findings" ] && ((SECONDS - began < seconds)) && kill -0 $engine; do
        sleep 0.1
    done 2>/dev/null
    local took=$((SECONDS - began))
    kill $engine 2>/dev/null || true
    wait $engine || true
    ids=$(ls "$scratch/findings" 2>/dev/null) || { echo "MISSED" && return 1; }
    echo "${ids//$'\n'/, } after $took s"
}

declare -A found=([libfuzzer]=0 [afl]=0)
for i in "${!names[@]}"; do
    echo "${names[i]}"
    export NANDRIG_FUZZ_TARGET=${runs[i]}
    mutate "${files[i]}" "${froms[i]}" "${tos[i]}" "$scratch/planted.c" ||
        { echo "$problem" >&2 && exit 2; }
    "${MAKE:-make}" -s BUILD="$build" ENGINES="$scratch" PLANTED="${files[i]}" \
        "$scratch/libfuzzer" "$scratch/afl" >/dev/null
    for engine in libfuzzer afl; do
        printf '    %-10s ' $engine
        if hunt $engine; then
            found[$engine]=$((found[$engine] + 1))
        fi
    done
done

echo "libFuzzer found ${found[libfuzzer]} and AFL++ ${found[afl]} of ${#names[@]} planted defects"
needed=$((${#names[@]} < enough ? ${#names[@]} : enough))
((needed > 0 && found[libfuzzer] >= needed && found[afl] >= needed))
