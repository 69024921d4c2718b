# shellcheck shell=bash
# Part files. What a check expects comes from the JSON, through jq.

EXAMPLES=$ROOT/harness/examples/parts
SAMPLE=$ROOT/tests/harness/input/samples/part-v1.json

# follows FILE CAMPAIGN...: the chip does what the file says.
follows() {
    local file=$1
    shift
    cp "$ROOT"/tests/cli/parts/*.lua .
    jq -r 'def lua: if type == "object" then
               "{" + (to_entries | map(.key + " = " + (.value | lua)) | join(", ")) + "}"
           elif type == "array" then "{" + (map(lua) | join(", ")) + "}" else tojson end;
           "return " + lua' "$file" >part.lua
    exits 0 nandrig run "$@" --part "$file" --jobs 1
}

# refused EXAMPLE FILTER TEXT: the example, changed by the jq filter, is refused with that text.
refused() {
    jq "$2" "$EXAMPLES/$1"-*.json >bad.json
    exits 2 nandrig parts --part bad.json
    has stderr "bad.json"
    has stderr "$3"
}

test_the_examples_do_what_their_files_say() {
    for file in "$EXAMPLES"/{spinand,onfi,onenand}-*.json; do
        follows "$file" figures.lua timings.lua
    done
    jq '.geometry.row_cycles = 3' "$EXAMPLES"/mlc-8gb.json >mlc.json
    follows mlc.json figures.lua timings.lua
}

test_the_frozen_sample_opens() {
    follows "$SAMPLE" figures.lua timings.lua
}

# Each time gets a value of its own, so that no key can stand in for another.
test_every_time_takes_effect() {
    for part in F50L4G41XB KFG1G16Q2C MT29F8G08ABABA K9GBG08U0A; do
        nandrig parts --show "$part" | jq '.timings |= (
            def ns: capture("(?<n>[0-9]+)(?<u>.s)") | (.n | tonumber) * {ns: 1, us: 1e3, ms: 1e6}[.u];
            reduce ([paths(scalars)] | to_entries[]) as $at (.; getpath($at.value) |= (
                if type == "string" then "\(ns + $at.key + 1)ns" elif . > 5 then . - 7e6 else 2 end)))' \
            >timed.json
        follows timed.json timings.lua
    done
}

test_other_defaults_planes_and_dies_take_effect() {
    jq '.power_up = {timing_mode: 3, drive_strength: 1, pull_down: 2} | .partial_programs = 3
        | .marks += {bytes: 2, may_fill_page: false, may_vary: true}
        | .geometry += {planes: 4, chip_enables: 2, row_cycles: 3}' "$EXAMPLES"/onfi-1gb.json >a.json
    follows a.json figures.lua
    jq '.power_up.configuration = "0x41E0"' "$EXAMPLES"/onenand-2gb.json >b.json
    follows b.json figures.lua
    jq '.power_up.drive_strength = 6 | .geometry.row_cycles = 3' "$EXAMPLES"/mlc-8gb.json >c.json
    follows c.json figures.lua
}

test_the_drivers_qualify_on_the_examples() {
    for file in "$EXAMPLES"/*.json; do
        exits 0 nandrig qualify --target ref --part "$file"
        json out/result.json "[.checks[].part] | unique == [\"$file\"]"
    done
}

test_findings_and_replays_name_the_file() {
    cp "$EXAMPLES/spinand-2gb.json" "my chip.json"
    exits 1 nandrig powercut --target "$BUILD/examples/naive_store.so" --part "my chip.json" \
        --cuts 20 --shrink 0
    lacks out/result.json F50L4G41XB
    replay=$(grep -rl nandrig-replay out | head -n 1)
    json "$replay" '.part == "my chip.json"'
    exits 1 nandrig replay "$replay" --out again
    has stdout "my chip.json"

    echo 'case("x", function() assert(nandrig.open():info().page_bytes ~= 2048) end)' >x.lua
    exits 1 nandrig run x.lua --part "my chip.json"
    has stdout "--part 'my chip.json'"
}

test_project_follows_the_ratings() {
    cp "$EXAMPLES/onfi-1gb.json" long.json
    jq '.ratings.cycles = 1000' long.json >short.json
    exits 0 nandrig project --part long.json --writes 1GiB/day --waf 1 --life 5y
    exits 1 nandrig project --part short.json --writes 1GiB/day --waf 1 --life 5y
    has stdout short.json
}

test_conform_refuses_to_judge_by_another_datasheet() {
    exits 2 nandrig conform --part "$EXAMPLES/onfi-1gb.json"
    has stderr "--part MT29F8G08ABABA"
}

test_an_image_carries_its_part() {
    cp "$EXAMPLES/spinand-2gb.json" mine.json
    cat >save.lua <<'LUA'
case("save", function()
    local chip = nandrig.open("mine.json")
    assert(chip:flash():program(9, 0, "kept"))
    chip:save("chip.img")
end)
LUA
    cat >load.lua <<'LUA'
case("load", function()
    local chip = nandrig.open()
    expect.bytes(chip:spi("\x0B\x10\0\0", 4), "kept")
    expect.bytes(chip:flash():read(9, 0):sub(1, 4), "kept")
end)
LUA
    exits 0 nandrig run save.lua
    exits 0 nandrig run load.lua --image chip.img --part mine.json
    exits 2 nandrig run load.lua --image chip.img --part F50L4G41XB
    nandrig parts --show mine.json >before
    jq '.partial_programs = 1' before >mine.json
    exits 2 nandrig run load.lua --image chip.img --part mine.json
    rm mine.json
    exits 0 nandrig run load.lua --image chip.img --part chip.img
    nandrig parts --show chip.img | cmp - before
}

test_a_dump_gives_a_part_with_that_page() {
    cp "$ROOT"/tests/cli/parts/*.lua .
    cat >dump.lua <<'LUA'
local bus = require("bus")
case("dump", function()
    local chip = bus.open()
    bus.start(chip)
    io.open("dump.bin", "wb"):write(bus.parameters(chip)):close()
end)
LUA
    for file in "$EXAMPLES"/{spinand,onfi}-*.json; do
        follows "$file" dump.lua
        # A damaged copy comes first.
        { printf X && tail -c 255 dump.bin && cat dump.bin; } >copies.bin
        exits 0 nandrig parts --from-onfi copies.bin
        has stderr '"id" has only the maker'
        mv stdout made.json
        same='[.base, .name, .ratings.cycles, .ratings.min_valid_blocks, .ecc.bits,
               .timings.erase.max, (.geometry | del(.planes, .plane_select_bit))]'
        json made.json "$same == $(jq -c "$same" "$file")"
        follows made.json dump.lua
        tail -c 256 copies.bin | cmp - dump.bin
    done
    head -c 256 copies.bin >damaged.bin
    exits 2 nandrig parts --from-onfi damaged.bin
    has stderr "not a binary ONFI parameter page"
    { head -c 255 dump.bin && printf X; } >damaged.bin
    exits 2 nandrig parts --from-onfi damaged.bin
    has stderr "passes its CRC"
    head -c 100 dump.bin >damaged.bin
    exits 2 nandrig parts --from-onfi damaged.bin
    has stderr "has 100 bytes"
}

test_mistakes_are_refused_by_name() {
    refused onfi '.version = 2' "newer"
    refused onfi '.base = "MT29F8G08ABAB"' "MT29F8G08ABABA"
    refused onfi '.geometry.block = 1' "'blocks'"
    refused onfi '.["geometry.blocks"] = 1024' "no key 'geometry.blocks'"
    refused onfi '.geometry = 1' '"geometry" must be an object'
    refused onfi '.geometry.page_bytes = 3000' '"geometry.page_bytes" is 3000'
    refused onfi '.geometry.blocks = 2000' '"geometry.row_cycles" is 2'
    refused onfi '.timings.read.max = 70' '"timings.read.max" must be a time'
    refused onfi '.timings.read.typ = "1ms"' '"timings.read.typ" is 1000000 ns, above'
    refused onfi '.ecc.bits = 24' '"ecc.bits" is 24'
    refused onfi '.id = "2CF1"' '"id" must be hexadecimal'
    refused onfi '.marks.places[0].page = 64' '"marks.places" has page 64'
    refused onfi '.geometry.page_bytes = 4096' '"marks.places" has column 2048'
    refused onfi '.marks.places[0].byte = 1' "no key 'byte'"
    refused onfi '.ratings.min_valid_blocks = 2008' '"ratings.min_valid_blocks"'
    refused spinand '.ecc.bits = 8' '"ecc.parity.bytes" is 8'
    refused spinand '.ecc.bits = 3' '"ecc.status.corrected" has 5 codes'
    refused spinand '.ecc.status.uncorrectable = 1' '"ecc.status.uncorrectable"'
    refused spinand '.ecc.metadata.bytes = 5' 'overlaps "ecc.metadata" at column 2056'
    refused spinand '.marks.places[0].column = 2052' "which the on-die ECC covers"
    refused spinand '.geometry.plane_select_bit = 11' '"geometry.plane_select_bit" is 11'
    refused mlc '.pairing[1][1] = 4' '"pairing" has page 4 twice'
    refused mlc 'del(.pairing)' '"pairing" has 64 pairs'
    refused onenand '.id = "00EC 0034"' '"id" has device ID 0034h'
}

test_what_a_family_cannot_honour_is_refused() {
    refused onfi '.pairing = [[0, 1]]' '"pairing" cannot be set in the onfi family'
    refused onfi '.ecc.status = {}' '"ecc.status" cannot be set in the onfi family'
    refused spinand '.geometry.chip_enables = 2' "the spinand family can only have 1"
    refused onenand '.geometry.page_bytes = 4096' "the onenand family can only have 2048"
    refused onenand '.ecc.bits = 4' '"ecc.bits" is 4'
    refused mlc '.partial_programs = 2' '"partial_programs" is 2'
}

test_every_key_is_documented() {
    for part in F50L4G41XB KFG1G16Q2C MT29F8G08ABABA K9GBG08U0A "$SAMPLE"; do
        nandrig parts --show "$part"
    done | jq -r 'paths | last | strings' | sort -u >keys
    while read -r key; do
        grep -qE "[\`.]${key}[\`.]" "$ROOT/docs/own-part.md" || fail "docs/own-part.md lacks $key"
    done <keys
}
