# shellcheck shell=bash
# Replay files open for ever, and a bad one is refused.

SAMPLE=$ROOT/tests/cli/powercut/replay-v1.json
NAIVE=$BUILD/examples/naive_store.so

test_version_1_is_read() {
    exits 1 nandrig replay "$SAMPLE" --target "$NAIVE"
    has stdout "key 2 holds neither its old nor its new value"
    has stdout "value #3 (100 bytes), or value #11 (200 bytes)"
    has stdout "just after the erase of block 10"
    exits 0 nandrig replay "$SAMPLE" --target ref
}

test_version_1_is_read_with_the_files_that_it_carries() {
    exits 1 nandrig replay "${SAMPLE%.json}-own.json" --target "$NAIVE"
    has stdout "part chip.json, profile cells.json"
}

# The store fails only for the profile's bit errors, and in blocks that the part's base lacks.
test_a_replay_does_not_depend_on_its_part_and_profile_files() {
    local profile='"format": "nandrig-profile", "version": 1, "source": "a test", "base": "ideal"'
    echo '{"format": "nandrig-part", "version": 1, "base": "F50L4G41XB",
        "geometry": {"blocks": 4096}}' >chip.json
    echo "{$profile, \"parameters\": {\"floor_rber\": 0.01}}" >cells.json
    exits 1 nandrig powercut --target ref --part chip.json --profile cells.json --blocks 3000:3012 \
        --cuts 1
    mkdir elsewhere
    mv "$(find out/replays -type f | head -n 1)" elsewhere/saved.json
    exits 1 nandrig replay elsewhere/saved.json --out first

    nandrig parts --show F50L4G41XB >chip.json
    echo "{$profile}" >cells.json
    exits 1 nandrig replay elsewhere/saved.json --out second
    cmp first/result.json second/result.json
    cd elsewhere || return
    exits 1 nandrig replay saved.json
    jq '.profile_file.parameters.floor_rber = 0' saved.json >edited.json
    exits 0 nandrig replay edited.json
}

test_a_file_cannot_choose_code_to_run() {
    cp "$NAIVE" naive_store.so
    exits 2 nandrig replay "$SAMPLE"
    has stderr "name the store with --target"
}

# Other JSON files are refused at 2,000,000 values.
test_the_limit_on_values_has_room_for_the_longest_workload() {
    many() {
        jq -c 'del(.steps)' "$SAMPLE" | sed 's/}$/, "steps": [/'
        head -c "$1" /dev/zero | tr '\0' ,
    }
    many $((5 * 2097152)) >long.json
    exits 2 nandrig replay long.json
    has stderr "unexpected token near ','"
    many 11000001 >long.json
    exits 2 nandrig replay long.json
    has stderr "more than the limit"
}

test_a_bad_file_is_refused_with_its_cause() {
    while IFS='|' read -r edit words; do
        jq "$edit" "$SAMPLE" >bad.json
        exits 2 nandrig replay bad.json --target "$NAIVE"
        has stderr "$words"
    done <<'END'
.version = 2|version 2
.steps = []|"steps" must be a list
.steps[2].do = "putt"|step 3: there is no step 'putt'
.steps[2].byte = 1|there is no key 'byte'
.steps[2].key = 8|the store's keys end at 7
.steps[2].bytes = 5000|the store takes 1 to 4092
.steps[10].cut_at = 1001|"cut_at" must be a whole number from 0 to 1000
.steps[9].block = 2048|"block" must be
.blocks = 2041|"blocks" must be
.part = "F50"|there is no part
.part = "chip.json"|there is no part
.profile = "cells.json"|there is no profile
.part_file = "chip.json"|"part_file" must be an object
.profile_file = {format: "nandrig-profile", version: 2}|version 2
.image = "c.img"|"part" does not go with "image"
del(.part, .profile, .timing) + {image: "c.img"}|"image_checksum" must be text
del(.seed)|"seed" must be
END
}
