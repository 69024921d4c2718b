# shellcheck shell=bash
# Shards, and nandrig merge.

NAIVE=$BUILD/examples/naive_store.so

# shards COUNT ARGS...: runs each shard into s1, s2 and so on, whatever it finds.
shards() {
    local count=$1 i
    shift
    for i in $(seq "$count"); do
        nandrig "$@" --shard "$i/$count" --out "s$i" >stdout 2>stderr || [ $? -eq 1 ]
    done
}

# merges_alike STATUS COUNT ARGS...: the shards, in reverse, give the files of the whole run.
merges_alike() {
    local status=$1 count=$2
    shift 2
    rm -rf whole merged s?
    exits "$status" nandrig "$@" --out whole
    shards "$count" "$@"
    # shellcheck disable=SC2046
    exits "$status" nandrig merge $(seq -f 's%g' "$count" -1 1) --out merged
    diff -r whole merged
}

write_campaign() {
    cat >c.lua <<'END'
case("flips", function()
    local chip = nandrig.open("F50L4G41XB")
    chip:flip(1, 0, 0, 0)
end)
case("fails by seed", function() assert(nandrig.seed ~= 3, "seed 3") end)
case("writes", function()
    local file = assert(io.open(nandrig.out .. "/seed-" .. nandrig.seed, "w"))
    file:write(nandrig.seed):close()
end)
END
}

test_campaigns_and_seeds_merge_to_the_same_bytes() {
    write_campaign
    merges_alike 1 5 run c.lua --seed 2..5
    json merged/result.json '.totals.checks_passed == 11 and .totals.checks_failed == 1'
    json merged/result.json '.checks[4] | .suite == "c.lua, seed 3" and (.reproduce | test("--seed 3"))'
    has merged/seed-5 5
    json s1/result.json '.checks | length == 3'
}

test_shards_with_no_case_pass_and_merge() {
    write_campaign
    merges_alike 0 4 run c.lua --case flips
    exits 0 nandrig run c.lua --case flips --shard 4/4
    has stdout 'Only nandrig merge gives the verdict'
}

test_coverage_is_judged_by_the_merge_alone() {
    merges_alike 0 2 conform --part F50L4G41XB --timing typ
    json s1/result.json '.verdict == "passed" and (.clauses | length == 0)'
    json merged/result.json '.totals.clauses_passed > 50'
}

test_a_qualification_merges_to_the_same_bytes() {
    merges_alike 0 3 qualify --target ref --part KFG1G16Q2C
}

test_a_sweep_merges_with_its_findings_and_replays() {
    merges_alike 1 3 powercut --target "$NAIVE" --part F50L4G41XB --cuts 30 --shrink 0
    [ -f merged/replays/not-atomic.json ]
    json s2/result.json '.metrics[] | select(.name == "cuts_made") | .value == 10'
}

test_a_merged_sweep_stops_at_the_third_hang() {
    cc -std=c11 -D_XOPEN_SOURCE=700 -shared -fPIC -I"$BUILD/examples/include" \
        "$ROOT/tests/cli/powercut/flawed_store.c" -o store.so
    echo 'store.put(0, 100) store.put(1, 200) store.sync()' >w.lua
    FLAW=spin merges_alike 1 3 powercut --target store.so --part F50L4G41XB --blocks 8:16 \
        --workload w.lua --without-gc --cuts all --shrink 0 --hang-time 0.1s
    has stdout 'stopped after 3 hangs'
    # The stop must fall inside the second shard, or this shows little.
    json s1/shard.json '.detail.sweep.at_hangs | length == 1 or length == 2'
    json s2/shard.json '.detail.sweep.at_hangs | length == 3'
}

test_a_gate_merges_to_the_same_bytes() {
    write_campaign
    cat >gate.json <<END
{ "format": "nandrig-gate", "version": 1, "baseline": "base.json",
  "steps": [
    { "command": "run", "name": "split", "files": ["c.lua"] },
    { "command": "run", "name": "dealt", "files": ["c.lua"], "seed": "2..4" },
    { "command": "powercut", "target": "ref", "part": "F50L4G41XB", "cuts": 12 },
    { "command": "project", "part": "F50L4G41XB" } ],
  "waivers": [{ "id": "dealt/c.lua/fails by seed", "reason": "known" }] }
END
    exits 0 nandrig gate gate.json --update-baseline
    merges_alike 0 2 gate gate.json
    [ -f s1/split/shard.json ]
    [ -f s2/dealt-seed-2/result.json ]
    [ ! -e s1/dealt-seed-2 ]
    sed -i 's/"flips"/"renamed"/' c.lua
    merges_alike 1 2 gate gate.json
    has stdout baseline.vanished
    exits 2 nandrig gate gate.json --shard 1/2 --update-baseline
}

test_missing_and_repeated_shards_are_refused_by_name() {
    write_campaign
    shards 5 run c.lua
    exits 2 nandrig merge s1 s2 s4 s5
    has stderr 'shard 3/5 is missing'
    exits 2 nandrig merge s2 absent
    has stderr 'shards 1,3-5 of 5 are missing; absent has no shard.json'
    cp -r s2 again
    exits 2 nandrig merge s? again/shard.json
    has stderr 'shard 2/5 is repeated: it is in s2 and in again'
    exits 2 nandrig merge s? --out s1/inside
    has stderr 'outside the shard in s1'
    [ ! -e out ]
}

test_mismatched_shards_are_refused_by_name() {
    write_campaign
    shards 2 run c.lua
    while IFS='|' read -r flags words; do
        # shellcheck disable=SC2086
        exits 0 nandrig $flags --out other
        exits 2 nandrig merge s1 other
        has stderr 'in s1 and shard 2/'
        has stderr "$words"
    done <<'END'
run c.lua --shard 2/2 --seed 2|--seed is 1 in the one, and 2 in the other
run c.lua --shard 2/2 --timing max|--timing is not given in the one, and max
run c.lua --shard 2/3|the number of shards differs
conform identity --part F50L4G41XB --shard 2/2|the command is run in the one, and conform
END
    jq '.facts["the build of nandrig"] = "another"' s2/shard.json >other/shard.json
    exits 2 nandrig merge s1 other
    has stderr 'the build of nandrig'
    echo '-- edited' >>c.lua
    exits 0 nandrig run c.lua --shard 2/2 --out other
    exits 2 nandrig merge s1 other
    has stderr 'the file c.lua'
}

test_shards_that_list_other_cases_are_refused() {
    echo 'for i = 1, tonumber(os.getenv("N")) do case("c" .. i, function() end) end' >c.lua
    N=4 exits 0 nandrig run c.lua --shard 1/2 --out s1
    N=6 exits 0 nandrig run c.lua --shard 2/2 --out s2
    exits 2 nandrig merge s1 s2
    has stderr 'the list of cases is 4 long'
}

test_a_killed_shard_is_missing_until_it_runs_again() {
    cat >c.lua <<'END'
case("a", function() end)
case("b", function()
    if os.getenv("STALL") then
        io.open("stalled", "w"):close()
        while true do end
    end
end)
END
    shards 2 run c.lua
    STALL=1 "$BUILD/nandrig" run c.lua --shard 2/2 --out s2 &
    local shard=$!
    while [ ! -e stalled ] && kill -0 $shard; do sleep 0.02; done
    kill -KILL $shard
    wait $shard || true
    exits 2 nandrig merge s1 s2
    has stderr 'shard 2/2 is missing'
    exits 0 nandrig run c.lua --shard 2/2 --out s2
    exits 0 nandrig merge s1 s2
}

test_a_refused_shard_is_missing_and_a_refused_merge_leaves_no_pass() {
    write_campaign
    cp "$ROOT/harness/examples/parts/spinand-2gb.json" chip.json
    echo '{ "format": "nandrig-gate", "version": 1,
        "steps": [{ "command": "run", "files": ["c.lua"] }] }' >gate.json
    while read -r file words; do
        # shellcheck disable=SC2086
        set -- $words
        shards 2 "$@"
        exits 0 nandrig merge s1 s2
        mv "$file" away
        exits 2 nandrig "$@" --shard 2/2 --out s2
        mv away "$file"
        exits 2 nandrig merge s1 s2
        has stderr 'shard 2/2 is missing'
        [ -z "$(find out -maxdepth 1 -name '*.*')" ]
    done <<'END'
c.lua run c.lua
chip.json run --part chip.json c.lua
c.lua gate gate.json
END
    shards 2 run c.lua
    rm s2/shard.json
    exits 2 nandrig merge s1 s2 --out s2
    exits 2 nandrig merge s2 --out s1
    [ -f s1/shard.json ]
    [ -f s2/result.json ]
}

test_an_older_run_in_a_gates_shard_is_refused() {
    echo 'case("c", function() assert(not os.getenv("BREAK")) end)' >c.lua
    echo '{ "format": "nandrig-gate", "version": 1, "steps": [
        { "command": "run", "name": "split", "files": ["c.lua"] },
        { "command": "run", "name": "dealt", "files": ["c.lua"], "seed": [1, 2] } ] }' >gate.json
    shards 2 gate gate.json
    mv s1 old
    BREAK=1 shards 2 gate gate.json
    exits 1 nandrig merge s1 s2
    for file in split/shard.json dealt-seed-2/result.json; do
        cp -r s1 mixed
        cp "old/$file" "mixed/$file"
        exits 2 nandrig merge mixed s2
        has stderr "mixed/$file is missing, or is not the one that shard 1/2 wrote"
        rm -r mixed
    done
}

test_bad_shards_and_ranges_are_refused() {
    for shard in 0/2 3/2 1 1/0 1/10001 a/b; do
        exits 2 nandrig conform --shard $shard
        has stderr 'is not I/N'
    done
    for seeds in 5..4 ..4 1.. 1..10001; do
        exits 2 nandrig conform --seed $seeds
        has stderr "--seed: '$seeds'"
    done
    exits 2 nandrig powercut --target ref --part F50L4G41XB --shard 1/2 --time 1s
    has stderr '--shard and --time'
}

test_the_frozen_shard_merges_and_a_newer_one_is_refused() {
    local version
    version=$(nandrig --version)
    jq ".record.tool_version = \"${version#nandrig }\"" "$ROOT/tests/cli/gate/shard-v1.json" >shard.json
    mkdir s1 && mv shard.json s1/
    exits 0 nandrig merge s1
    json out/result.json '.command == "powercut" and any(.metrics[]; .name == "cuts_made" and .value == 12)'
    jq '.version = 2' s1/shard.json >newer.json
    exits 2 nandrig merge newer.json
    has stderr version
    jq '.record.tool_version = "0.0.1"' s1/shard.json >older.json
    exits 2 nandrig merge older.json
    has stderr 'a shard of nandrig 0.0.1'
    has stderr 'merge with that release'
}
