#!/bin/sh
# Usage: seeds.sh LIBFUZZER CORPUS_FOLDER
# Replaces the seeds of each target in the folder by few inputs that reach all the edges of both.
# The inputs of mended findings stay.
set -eu

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for corpus in "$2"/*/; do
    target=$(basename "$corpus")
    mkdir -p "$scratch/$target" "corpora/$target"
    NANDRIG_FUZZ_TARGET=$target NANDRIG_FUZZ_FINDINGS='' "$1" -set_cover_merge=1 -use_counters=0 \
        -artifact_prefix="$scratch/" "$scratch/$target" "corpora/$target" "$corpus" \
        >"$scratch/log" 2>&1 || { tail "$scratch/log" >&2 && exit 1; }
    find "corpora/$target" -type f ! -name 'fixed-*' -delete
    cp "$scratch/$target"/* "corpora/$target"
    echo "$target: $(find "corpora/$target" -type f | wc -l) inputs"
done
