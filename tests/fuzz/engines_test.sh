# shellcheck shell=bash
# nandrig fuzz, with both engines.

SPI=F50L4G41XB

# build_target OUTPUT SOURCE..., as docs/fuzzing.md says.
build_target() {
    clang -shared -fPIC -g -O1 -fsanitize=address,fuzzer-no-link -I"$BUILD/examples/include" \
        "${@:2}" -o "$1"
}

executions() {
    jq ".targets[\"$1\"].executions[$2] // 0 | floor" out/history.json
}

edges() {
    jq ".targets[\"$1\"].coverage[0][1]" "$2/history.json"
}

# await COMMAND...: for up to a minute.
await() {
    for _ in $(seq 600); do
        ! "$@" >/dev/null 2>&1 || return 0
        sleep 0.1
    done
    fail "it never came true: $*"
}

test_each_engine_runs_each_kind_of_target() {
    local targets=(bus-onenand driver-spinand store-onenand ecc file-profile) only engine=0
    only=$(IFS=, && echo "${targets[*]}")
    for name in libfuzzer afl; do
        exits 0 nandrig fuzz --engine $name --only "$only" --time 4s --jobs 5
        for target in "${targets[@]}"; do
            [ "$(executions "$target" $engine)" -gt 0 ] || fail "$name did not run $target"
        done
        engine=$((engine + 1))
    done
    has stdout 'Edges covered over time'
    has out/index.html 'Reached clauses: onenand.rule.'
    exits 0 nandrig replay out/corpus/ecc
}

test_each_engine_finds_the_naive_stores_loss() {
    mkdir none
    build_target store.so "$ROOT/harness/examples/naive_store.c"
    for engine in libfuzzer afl; do
        exits 1 nandrig fuzz --target store.so --part $SPI --engine $engine --seeds none --first \
            --time 2min --jobs 1 --out $engine
        json $engine/result.json '.checks[0].timeline | length <= 6'
        lacks stdout 'gave no coverage'
        exits 1 eval "$(jq -r '.checks[0].reproduce' $engine/result.json)"
    done
}

test_a_crash_is_named_minimised_and_seen_to_be_mended() {
    build_target store.so "$ROOT/tests/fuzz/trapped_store.c"
    mkdir -p seeds/store-spinand
    printf '\0\0\0\0\0\0\0\0''\3\0\0\0\0\0\0\0''\0\0\7\0\0\0\0\0''\1\0\0\0\0\0\0\0''\2\0\0\0\0\0\0\0' \
        >seeds/store-spinand/crash
    exits 1 nandrig fuzz --target store.so --part $SPI --seeds seeds --time 2s --engine libfuzzer
    json out/result.json '.checks[] | select(.finding ==
        "fuzz.store-spinand.crash.global-buffer-overflow.remove_key") | .timeline | length <= 3'
    [ "$(executions store-spinand 0)" -gt 0 ]

    sed 's/table\[sizeof table + key\]/table[0]/' "$ROOT/tests/fuzz/trapped_store.c" >mended.c
    build_target store.so mended.c
    exits 0 nandrig fuzz --target store.so --part $SPI --seeds seeds --time 1s --engine libfuzzer
    has stdout 'remove_key is mended'
}

test_a_driver_gives_coverage_of_its_own_code() {
    local sources=("$ROOT"/harness/examples/spinand_driver/*.c)
    build_target driver.so "${sources[@]}"
    exits 0 nandrig fuzz --target driver.so --part $SPI --time 1s --engine libfuzzer --out seeing
    exits 0 nandrig fuzz --target "$BUILD/examples/spinand_driver.so" --part $SPI --time 1s \
        --engine libfuzzer --out blind
    has stdout 'gave no coverage'
    [ "$(edges driver-spinand seeing)" -gt $(($(edges driver-spinand blind) + 30)) ]

    sed 's/return SPINAND_UNCORRECTABLE;/return SPINAND_OK;/' "${sources[1]}" >careless.c
    build_target careless.so -I"$(dirname "${sources[1]}")" "${sources[0]}" careless.c
    exits 1 nandrig fuzz --target careless.so --part $SPI --time 2min --first --jobs 1
    has stdout 'read.loss-unreported'
}

# Only a part with a plane-select bit has this rule.
test_each_engine_follows_a_part_file() {
    for engine in libfuzzer afl; do
        exits 0 nandrig fuzz --part "$ROOT/harness/examples/parts/spinand-2gb.json" --only bus \
            --engine $engine --time 1s --jobs 1 --out $engine
        has stdout 'spi.plane.select'
    done
    exits 0 nandrig fuzz --only bus-spinand --engine libfuzzer --time 1s --jobs 1
    lacks stdout 'spi.plane.select'
}

test_it_survives_a_kill_and_an_interrupt() {
    mkdir none
    local command=("$BUILD/nandrig" fuzz --only bus-onfi --seeds none --time 1h --jobs 2)
    "${command[@]}" >stdout 2>stderr &
    await compgen -G 'out/fuzz-work/bus-onfi.*/afl/default/queue/id:000020*'
    exits 2 "${command[@]}"
    has stderr 'another nandrig fuzz'
    kill -KILL $!
    wait $! || true
    cat out/fuzz-work/bus-onfi.*/afl/default/queue/id:000020* >found

    "${command[@]}" >stdout 2>stderr &
    await compgen -G 'out/fuzz-work/bus-onfi.*/afl/default/fuzzer_stats'
    await grep left stderr
    sleep 3
    kill -INT $!
    wait $!
    has stdout 'The same command goes on from here'
    md5sum out/corpus/bus-onfi/* >sums
    has sums "$(md5sum <found | cut -d' ' -f1)"
    exits 2 nandrig fuzz --part $SPI
    has stderr 'another --out'
}

test_the_corpus_stays_within_its_room() {
    exits 0 nandrig fuzz --only bus-spinand --engine libfuzzer --time 2s --jobs 1 --disk 300KiB
    [ "$(du -sk out/corpus | cut -f1)" -le 300 ]
    has stdout '--disk left no room'
}

test_shards_share_the_time_and_merge_to_the_union() {
    build_target store.so "$ROOT/tests/fuzz/trapped_store.c"
    mkdir -p seeds/store-spinand
    printf '\0\0\0\0\0\0\0\0''\3\0\0\0\0\0\0\0''\0\0\7\0\0\0\0\0''\1\0\0\0\0\0\0\0''\2\0\0\0\0\0\0\0' \
        >seeds/store-spinand/crash
    for i in 1 2; do
        exits 1 nandrig fuzz --target store.so --part $SPI --seeds seeds --time 4s --jobs 1 \
            --engine libfuzzer --shard $i/2 --out "shard's $i"
    done
    exits 1 nandrig merge shard* --out merged
    for shard in shard*; do
        (cd "$shard" && find corpus findings -type f)
    done | sort -u >union
    (cd merged && find corpus findings -type f) | sort | cmp - union
    [ "$(diff -rq shard*1/corpus shard*2/corpus | wc -l)" -gt 0 ]
    json merged/result.json '[.checks[].finding // empty] | length > 0 and length == (unique | length)'
    rm -r shard*
    exits 1 eval "$(jq -r '.checks[0].reproduce' merged/result.json)"
}
