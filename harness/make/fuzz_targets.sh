#!/bin/sh
# Usage: fuzz_targets.sh BUILD_DIR OUT_DIR
# Lays out the fuzz targets as ClusterFuzzLite takes them. The program's name chooses its target.
set -eu

mkdir -p "$2"
out=$(realpath "$2")
for target in $("$1/nandrig" fuzz --list); do
    cp "$1/service/libfuzzer" "$out/$target"
    for name in "${target%%-*}" "$target"; do
        [ ! -f "corpora/dictionaries/$name.dict" ] ||
            cp "corpora/dictionaries/$name.dict" "$out/$target.dict"
    done
    if command -v zip >/dev/null; then
        rm -f "$out/${target}_seed_corpus.zip"
        zip -qjr "$out/${target}_seed_corpus.zip" "corpora/$target"
    fi
done
command -v zip >/dev/null || echo "The seeds were left out, for lack of the package zip." >&2
echo "The fuzz targets are in $2"
