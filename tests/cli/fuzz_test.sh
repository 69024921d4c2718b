# shellcheck shell=bash
# Replaying fuzz inputs, which needs no engine. tests/fuzz/ has the tests that need one.

test_the_corpora_pass_and_cover_every_target() {
    exits 0 nandrig replay "$ROOT/corpora" --jobs 1
    nandrig fuzz --list >targets
    jq -r '.checks[] | select(.outcome == "passed") | .name' out/result.json | diff targets -
    [ "$(find "$ROOT/corpora" -type f | wc -l)" -lt 1000 ]
    [ "$(find "$ROOT/corpora" -type f -exec cat {} + | wc -c)" -lt 5000000 ]
}

test_the_corpora_pass_on_parts_of_your_own() {
    for part in "$ROOT"/harness/examples/parts/*.json; do
        for target in $(nandrig fuzz --list --part "$part"); do
            mkdir -p "few/$target"
            find "$ROOT/corpora/$target" -type f | sort | sed -n 1,4p | xargs cp -t "few/$target"
        done
        exits 0 nandrig replay few --part "$part" --jobs 1
    done
}

# A put, and then another that is cut halfway into its first write.
test_a_finding_is_told_in_operations_and_repeats() {
    mkdir store-spinand
    printf '\0\0\0\0\0\0\0\0''\0\0\100\0\0\0\0\0''\7\0\12\0\0\0\0\0''\0\0\100\0\0\0\0\0' \
        >store-spinand/cut
    exits 0 nandrig replay store-spinand/cut
    exits 1 nandrig replay store-spinand --target "$BUILD/examples/naive_store.so" --part F50L4G41XB
    json out/result.json '.checks[0].finding | startswith("fuzz.store-spinand.")'
    has stdout 'arm a cut in the next step: writes to let pass 0, twentieths 10'
    exits 1 eval "$(jq -r '.checks[0].reproduce' out/result.json) --in-process"
}

test_replaying_nothing_is_refused() {
    mkdir empty ecc
    echo 12345678 | tee ecc/input >stray
    exits 2 nandrig replay empty
    has stderr 'empty holds no input'
    exits 2 nandrig replay ecc stray
    has stderr 'stray holds no input'
    exits 2 nandrig replay ecc --part F50L4G41XB
    exits 2 nandrig replay "$ROOT/corpora/driver-spinand" --part F50L4G41XB \
        --target "$BUILD/examples/naive_store.so"
    has stderr 'has no driver'
}

test_missing_engines_are_named() {
    cp "$BUILD/nandrig" .
    exits 2 ./nandrig fuzz
    has stderr 'make fuzzers'
    has stderr 'libclang-rt-dev'
    mkdir fuzz && touch fuzz/libfuzzer
    exits 2 env PATH=/nowhere ./nandrig fuzz --engine afl
    has stderr 'package afl++'
}

test_bad_flags_of_fuzz_are_refused() {
    exits 2 nandrig fuzz --only bus,buss
    has stderr "'buss'"
    exits 2 nandrig fuzz --engine honggfuzz
    exits 2 nandrig fuzz --target store.so
    has stderr 'needs --part'
    exits 2 nandrig fuzz --part F50L4G41XB --blocks 0:2049
}

test_a_store_must_heed_its_first_block() {
    mkdir store-spinand
    head -c 8 /dev/zero >store-spinand/format
    sed 's/partition->first_block + //' "$ROOT/harness/examples/naive_store.c" >store.c
    cc -shared -fPIC -I"$BUILD/examples/include" store.c -o store.so
    exits 0 nandrig replay store-spinand --target store.so --part F50L4G41XB --blocks 0:12
    exits 1 nandrig replay store-spinand --target store.so --part F50L4G41XB
    has stdout fuzz.store-spinand.partition
}
