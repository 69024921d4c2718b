# shellcheck shell=bash
# powercut finds and names what it says it does, and replay repeats it.

SPI=F50L4G41XB
NAIVE=$BUILD/examples/naive_store.so

# build_store FLAG...
build_store() {
    cc -std=c11 -D_XOPEN_SOURCE=700 -g -shared -fPIC -I"$BUILD/examples/include" "$@" \
        "$ROOT/tests/cli/powercut/flawed_store.c" -o store.so
}

# sweep STATUS TARGET FLAG...: of the workload in short.lua.
sweep() {
    [ -f short.lua ] || echo 'store.put(0, 100) store.put(1, 200) store.sync()' >short.lua
    exits "$1" nandrig powercut --target "$2" --part $SPI --workload short.lua --without-gc \
        --blocks 8:16 "${@:3}"
}

# finds CAUSE: first of all.
finds() {
    json out/result.json "[.checks[].finding // empty][0] == \"powercut.$1\""
}

metric() {
    jq ".metrics[] | select(.name == \"$1\") | .value" out/result.json
}

test_the_reference_store_passes_on_each_family() {
    for part in $SPI KFG1G16Q2C MT29F8G08ABABA K9GBG08U0A; do
        exits 0 nandrig powercut --target ref --part "$part" --cuts 24 --jobs 1 --blocks 0:9
        json out/result.json '[.checks[] | select(.outcome == "skipped") | .name |
            select(test("has been used|marked bad") | not)] | length <= 2'
        json out/result.json '[.faults[].name] | contains(["torn_program", "torn_erase",
            "program_fail", "erase_fail"])'
    done
    json out/result.json '.checks[] | select(.name | test("paired")) | .outcome == "passed"'
}

# The naive store erases 8 blocks to format, and makes an erase and a program for a put.
test_every_write_gets_eight_cuts_and_every_call_one() {
    sweep 1 "$NAIVE" --cuts all --shrink 0 --profile ideal
    [ "$(metric cuts_possible)" -eq $(((8 + 2 * 2) * 8 + 4)) ]
    [ "$(metric cuts_covered)" -eq 100 ]
}

test_a_loss_is_shrunk_saved_and_repeated() {
    echo 'for i = 1, 30 do store.put(i % 7) end' >short.lua
    sweep 1 "$NAIVE" --cut 442
    finds not-atomic
    json out/replays/not-atomic.json '[.steps[].do] == ["format", "put", "put", "check"]'
    has stdout "power fails just after the erase of block"
    jq '.checks[] | select(.finding) | del(.reproduce, .notes)' out/result.json >found

    exits 1 sh -c "$(jq -r '.checks[].reproduce // empty' out/result.json)"
    finds not-atomic
    exits 1 sh -c "$(sed -n 's/^Replay: //p' stdout)"
    for flag in --in-process --out=out; do
        exits 1 nandrig replay out/replays/not-atomic.json "$flag"
        jq '.checks[] | del(.reproduce, .notes)' out/result.json | cmp - found
    done
}

test_jobs_change_nothing() {
    sweep 1 "$NAIVE" --cuts 30 --jobs 1 --shrink 0 --out one
    sweep 1 "$NAIVE" --cuts 30 --jobs 3 --shrink 0 --out three
    diff -r one three
}

# It fails any second mount that sees its globals, and its cache is lost with them.
test_globals_are_fresh_and_the_declared_durability_is_held_to() {
    build_store
    sweep 0 store.so --cuts 20
    FLAW=cache sweep 1 store.so --cuts 20 --shrink 0
    finds not-durable
    echo 'store.put(0, 100) store.put(1, 200) fault.cut() store.check()' >lost.lua
    FLAW=cache exits 1 nandrig powercut --target store.so --part $SPI --workload lost.lua \
        --blocks 8:16 --cuts 8 --shrink 0
    has stdout "may be the same defect"
    build_store -DDURABILITY=NR_DURABLE_ON_SYNC
    FLAW=cache sweep 0 store.so --cuts 20
}

test_misconduct_is_named() {
    build_store
    FLAW=stray sweep 1 store.so --cuts 1
    finds partition
    has stdout "block 16"
    FLAW=twice sweep 1 store.so --cuts 1 --shrink 0
    finds rule
    echo 'store.put(0, 100) store.get(0)' >short.lua
    FLAW=no-copy sweep 1 store.so --cuts 1
    finds no-fault
    FLAW=moody sweep 2 store.so --cuts all
    has stderr "does not do the same"
}

# fails_by CAUSE TARGET STEPS: after a format.
fails_by() {
    jq ".profile = \"ideal\" | .steps = [{do: \"format\"}] + $3" "$ROOT/tests/cli/powercut/replay-v1.json" >steps.json
    exits 1 nandrig replay steps.json --target "$2"
    finds "$1"
}

test_each_other_cause_is_named() {
    build_store
    local put='do: "put", key: 0, bytes: 9, value: 1' check='{do: "check"}'
    FLAW=full fails_by full store.so "[{$put}]"
    FLAW=once sweep 1 store.so --cut 16 --shrink 0
    finds format-cut
    FLAW=trusting fails_by ecc-ignored store.so \
        "[{$put}, {$put, cut_write: 1, cut_at: 500}, $check]"
    FLAW=brittle fails_by recovery-cut store.so \
        "[{$put}, {do: \"cut\"}, {do: \"mount\", cut_write: 2, cut_at: 1000}, $check]"
    fails_by erase-failure "$NAIVE" "[{$put}, {do: \"fail_erase\"}, {$put}]"
    fails_by torn-program "$NAIVE" "[{$put, cut_write: 2, cut_at: 500}, $check]"
    fails_by torn-erase "$NAIVE" "[{$put}, {$put, cut_write: 1, cut_at: 500}, $check]"
    fails_by unstable-cells "$NAIVE" \
        "[{$put, cut_write: 2, cut_at: 980}, $check, {do: \"age\", hours: 5000}, $check]"
    json out/result.json '.faults[] | select(.name == "torn_program") | .fired == 1'
}

# spoil_ftl FILE SED_SCRIPT: builds ftl.so from the example, changed so.
spoil_ftl() {
    cp "$ROOT"/harness/examples/sector_ftl/* .
    sed -i "$2" "$1"
    cc -w -shared -fPIC -I"$BUILD/examples/include" adapter.c ftl.c log.c mount.c -o ftl.so
}

test_faults_other_than_cuts_are_named_and_spare_a_sound_store() {
    local put='{do: "put", key: 0, bytes: 4096, value: 1}, {do: "sync"}' check='{do: "check"}'
    local ones='{do: "put", key: 0, bytes: 4096, value: 4294967295}'
    while IFS='|' read -r cause file script steps; do
        spoil_ftl "$file" "$script"
        fails_by "$cause" ftl.so "[$put, $steps, $check]"
        exits 0 nandrig replay steps.json --target "$BUILD/examples/sector_ftl.so"
    done <<END
reformat|mount.c|/\.sequence = /d|{do: "format"}
marked-block|mount.c|/self->bad .= bad/d|{do: "factory_bad", block: $(jq .first_block "$ROOT/tests/cli/powercut/replay-v1.json")}
ecc-ignored|ftl.c|s/TRY(\(read_sector.*\));/if (\1) return NR_ERR_NOT_FOUND;/|{do: "spoil", key: 0}
no-fault|adapter.c|s/return ftl_write/if (*value == 255) return 0; &/|$ones
program-failure|log.c|s/if (is_wear(status)) {/if (is_wear(status) \&\& !self->failed) {/|{do: "fail_program", page: 0, skip: 2, again: 1}, $put, $put
END
}

# spoil_then STEPS: a replay of them, after key 0 has been lost and a put has followed.
spoil_then() {
    local put='{do: "put", key: 1, bytes: 9, value: 2}'
    jq ".profile = \"ideal\" | .steps = [{do: \"format\"}, {do: \"put\", key: 0, bytes: 9, value: 1},
        $put, {do: \"spoil\", key: 0}, {do: \"check\"}, $put] + $1" \
        "$ROOT/tests/cli/powercut/replay-v1.json" >steps.json
}

test_a_store_may_refuse_writes_after_a_loss_until_it_has_had_every_chance() {
    local puts='[range(7) | {do: "put", key: 0, bytes: 9, value: 3}]'
    build_store
    spoil_then "$puts + [{do: \"cut\"}] + $puts"
    FLAW=read-only exits 0 nandrig replay steps.json --target store.so
    spoil_then "[{do: \"cut\"}, {do: \"get\", key: 0}] + $puts"
    FLAW=read-only exits 1 nandrig replay steps.json --target store.so
    finds lost-page-blocks
}

test_a_finding_from_a_long_run_is_repeated() {
    spoil_ftl log.c 's/nr_flash_mark_bad(.*/NR_OK;/'
    exits 1 nandrig powercut --target ftl.so --part $SPI --cuts 32 --jobs 1
    finds failed-block-reused
    exits 1 sh -c "$(sed -n 's/^Replay: //p' stdout)"
    finds failed-block-reused
    exits 0 nandrig replay out/replays/failed-block-reused.json \
        --target "$BUILD/examples/sector_ftl.so"
}

test_a_crash_is_a_finding_and_the_sweep_goes_on() {
    build_store
    FLAW=assert sweep 1 store.so --cuts all --shrink 0
    finds crash
    has stdout "in mount, the target crashed with signal 6"
    has stdout "Assertion"
    [ "$(metric cuts_covered)" -eq 100 ]
    FLAW='exit' exits 1 nandrig replay out/replays/crash.json
    has stdout "exited with status 0"
    for flaw in spin retry sleep; do
        FLAW=$flaw exits 1 nandrig replay out/replays/crash.json --hang-time 0.1s
        finds hang
    done
    exits 0 nandrig replay out/replays/crash.json
}

test_a_sweep_stops_after_three_hangs() {
    build_store
    FLAW=spin sweep 1 store.so --cuts all --shrink 0 --hang-time 0.1s
    finds hang
    json out/result.json '.tables[1].rows[0][1] == "3"'
}

test_a_sanitizer_report_is_a_finding() {
    build_store
    FLAW=assert sweep 1 store.so --cut 20 --shrink 0
    build_store -fsanitize=address
    sweep 0 store.so --cuts 4
    FLAW=overrun exits 1 nandrig replay out/replays/crash.json --target store.so
    has stdout "heap-buffer-overflow"
    build_store -fsanitize=undefined
    FLAW=overflow exits 1 nandrig replay out/replays/crash.json --target store.so
    has stdout "signed integer overflow"
}

test_a_run_that_shows_nothing_fails() {
    exits 1 nandrig powercut --target ref --part $SPI --steps 20 --cuts 4
    finds no-collection
    echo 'store.get(0)' >short.lua
    sweep 1 ref --cuts 4
    finds nothing-cut
    exits 1 nandrig powercut --target ref --part $SPI --soak --steps 100
    has stdout soak.not-worn
}

test_a_time_budget_gives_the_share_covered() {
    exits 1 nandrig powercut --target ref --part $SPI --time 1ns
    finds nothing-cut
    sweep 0 ref --time 1h
    [ "$(metric cuts_covered)" -eq 100 ]
}

# Each put of the naive store costs one block of 64 pages, and one page of them is programmed.
test_a_soak_reports_amplification_wear_and_life() {
    exits 0 nandrig powercut --target "$NAIVE" --part $SPI --soak
    # shellcheck disable=SC2016
    json out/result.json '(.metrics | from_entries) as $m |
        ($m.write_amplification / $m.program_amplification | . >= 64 and . < 75) and
        $m.program_amplification > 1.8 and $m.program_amplification < 2.2 and
        $m.host_bytes_before_first_loss == 2500 * $m.host_bytes_simulated and
        $m.wear_most >= 100000 and (.block_maps[0].values | length == 12 and max == $m.wear_most)'
    build_store
    FLAW=cache exits 1 nandrig powercut --target store.so --part $SPI --soak
    has stdout soak.not-durable
}

test_a_bad_workload_is_refused_with_its_cause() {
    while IFS='|' read -r source words; do
        echo "$source" >short.lua
        sweep 2 ref --hang-time 0.1s
        has stderr "$words"
    done <<'END'
store.put(store.keys)|short.lua:1: key
store.put(0, store.max_bytes + 1)|outside the store's range
store.put(|short.lua:2:
fault.age(-1, 25)|impossible time
local unused = 1|makes no step
while true do end|without a step
os.exit(0)|the workload exited
END
}

test_bad_flags_are_refused() {
    while IFS='|' read -r words flags; do
        # shellcheck disable=SC2086
        exits 2 nandrig powercut $flags
        has stderr "$words"
    done <<END
needs --target|--part $SPI
needs --part|--target ref
such as 16:32|--target ref --part $SPI --blocks 5:5
has 2048 blocks|--target ref --part $SPI --blocks 2040:2049
do not go together|--target ref --part $SPI --soak --cuts 3
no cut 99999|--target ref --part $SPI --steps 5 --cut 99999
END
}
