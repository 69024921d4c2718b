# shellcheck shell=bash
# nandrig image, and --image.

SPI=F50L4G41XB

# noise BYTES: the same bytes every time, and never a page of FFh.
noise() {
    seq 1 9999999 | head -c "$1" || true
}

one_part_of_each_family() {
    nandrig parts | awk '/^[A-Z]/ && !seen[$2]++ { print $1 }'
}

# Prints TYPE,MEMBER for each member of each struct that the input defines.
list_members() {
    awk '
        /^(typedef )?struct [a-z_0-9]+ \{/ { type = $1 == "typedef" ? $3 : $2; next }
        /^\}/ { type = "" }
        type != "" { sub(/\/\*.*/, ""); gsub(/\[[^]]*\]/, "") }
        type != "" && !/^ *\*/ && match($0, /[a-z_0-9, ]+; *$/) {
            count = split(substr($0, RSTART), names, ",")
            for (i = 1; i <= count; i++) {
                sub(/; *$/, "", names[i]); sub(/.* /, "", names[i]); print type "," names[i]
            }
        }'
}

test_every_member_of_a_stored_struct_has_a_row_in_its_table() {
    find "$ROOT/faults" "$ROOT/chipmodels" \( -name '*.h' -o -name '*fields.c' \) -exec cat {} + >all
    grep -v '^#' all | tr -d ' \n' | grep -oE 'NR_(AT|EACH|TAIL|UNSTORED)\([a-z_0-9]+,[a-z_0-9]+' |
        cut -d '(' -f 2 | sort -u >rows
    has rows nr_spi_state,otp_locked
    sed 's/^/^/; s/,.*/,/' rows >types
    list_members <all | grep -f types | sort -u >members
    diff rows members || fail "images do not store the members that are marked with >"
}

test_the_frozen_samples_open() {
    local part sample
    for part in $(one_part_of_each_family); do
        sample=$ROOT/tests/cli/images/$part-v1.img
        exits 0 nandrig run "$ROOT/tests/cli/images/check.lua" --image "$sample"
        exits 0 nandrig image info "$sample"
        has stdout "part     $part"
        has stdout 'seed     42'
        has stdout 'timing   max'
        has stdout 'age      10 days'
        has stdout 'torn     1 pages'
    done
}

test_a_dump_comes_back_past_a_bad_block() {
    echo 'case("a", function() local c = nandrig.open() c:factory_bad(5) c:save("c.img") end)' >mark.lua
    local part bytes
    for part in $(one_part_of_each_family); do
        bytes=$(nandrig parts --part "$part" | awk '/blocks of/ { print $4 * $7 }')
        noise $((2 * bytes)) >in
        exits 0 nandrig run mark.lua --part "$part" --profile ideal
        exits 0 nandrig image import c.img in --first-block 4
        has stdout 'bad blocks skipped: 1'
        exits 0 nandrig image export c.img out.bin --first-block 4 --blocks 3
        cmp in out.bin
        exits 0 nandrig image export c.img padded --first-block 5 --blocks 1 --bb padbad
        [ "$(wc -c <padded)" = "$bytes" ]
        [ -z "$(tr -d '\377' <padded | head -c 1)" ]

        exits 0 nandrig image export c.img cells --first-block 6 --blocks 1 --oob --noecc
        exits 0 nandrig image import c.img cells --first-block 9 --oob --noecc --to d.img
        exits 0 nandrig image export d.img again --first-block 9 --blocks 1 --oob --noecc
        cmp cells again
    done
}

test_with_oob_the_chip_makes_its_own_parity() {
    { noise 4096 && printf '\377\377\377\377' && noise 252; } >in
    exits 0 nandrig image create c.img --part $SPI --profile ideal
    exits 0 nandrig image import c.img in --oob --to sound.img
    exits 0 nandrig image export sound.img out.bin --oob --blocks 1
    cmp -n 4224 in out.bin
    exits 0 nandrig image import c.img in --oob --noecc
    exits 1 nandrig image export c.img out.bin --blocks 1
    has stdout 'uncorrectable pages: 1'
}

test_ageing_a_worn_image_loses_data_and_keeps_the_original() {
    noise 262144 >in
    exits 0 nandrig image create c.img --part $SPI --cycles 100000
    exits 0 nandrig image import c.img in
    exits 0 nandrig image age c.img --time 10y --temperature 85C --to old.img
    exits 1 nandrig image export old.img out.bin --blocks 1
    exits 0 nandrig image export c.img out.bin --blocks 1
    cmp in out.bin
}

refused() {
    exits 2 nandrig "${@:2}"
    has stderr "$1"
}

test_bad_input_is_named_and_loses_nothing() {
    exits 0 nandrig image create c.img --part $SPI --profile ideal
    cp c.img before
    noise 266240 >large
    noise 5000 >short
    head -c 3000 c.img >cut.img
    refused 'does not fit' image import c.img large --first-block 2047
    refused 'not whole pages of 4096' image import c.img short
    refused 'are 0 to 2047' image import c.img short --first-block 2048
    refused 'both the image and the dump' image export c.img ./c.img
    refused 'exists' image create c.img --part $SPI
    refused 'needs both' image age c.img --time 1y
    refused 'absolute zero' image age c.img --time 1y --temperature -300C
    refused 'does not take --oob' image age c.img --oob
    refused "'import'" image imprt c.img
    refused 'cut.img: the image is truncated' image info cut.img
    refused 'not a nandrig image' image info short
    refused 'not a nandrig image' image info /dev/zero
    refused 'Is a directory' image info .
    (trap '' XFSZ && ulimit -f 4 && exits 3 nandrig image import c.img short --pad)
    has stderr 'cannot write c.img'
    (trap '' XFSZ && ulimit -f 4 && exits 3 nandrig image export c.img c.bin --blocks 1)
    has stderr 'cannot write c.bin'
    cmp c.img before
    [ -z "$(find . -name '*.tmp')" ]
}

test_a_campaign_cannot_sidestep_the_image() {
    exits 0 nandrig image create c.img --part $SPI --timing max
    echo 'case("a", function() nandrig.open(nil, { profile = "ideal" }) end)' >a.lua
    exits 1 nandrig run a.lua --image c.img
    has stdout 'the option profile does not go with --image'
    exits 1 sh -c "$(jq -r '.checks[0].reproduce' out/result.json)"
    has stdout 'the option profile does not go with --image'
    refused '--profile does not go with --image' run a.lua --image c.img --profile ideal
}

test_a_sweep_and_its_replay_start_from_the_image() {
    cat >a.lua <<'END'
case("a", function()
    local chip = nandrig.open("F50L4G41XB", { profile = "ideal" })
    chip:fail("busy", 0)
    chip:fail("busy", 1)
    chip:cut({ after = 1000 })
    chip:save("stuck.img")
end)
END
    exits 0 nandrig run a.lua
    exits 0 nandrig image create c.img --part $SPI --profile ideal
    exits 0 nandrig powercut --target ref --image c.img --cuts 1 --steps 5 --without-gc
    nandrig powercut --target ref --image stuck.img --blocks 0:12 --cuts 1 --shrink 0 >stdout 2>&1 ||
        true
    json out/result.json '.faults[] | select(.name == "stuck_busy") | .fired > 0'

    exits 1 nandrig powercut --target "$BUILD/examples/naive_store.so" --image c.img --cuts 30 \
        --shrink 0 --steps 40 --without-gc
    local replay
    replay=$(sed -n 's/^Replay: //p' stdout | head -n 1)
    exits 1 sh -c "$replay"
    json "$(find out/replays -type f | head -n 1)" \
        ".image_checksum == \"$(tail -c 4 c.img | od -An -tx4 --endian=little | tr -d ' ')\""

    mv c.img moved.img
    exits 2 sh -c "$replay"
    has stderr 'cannot read c.img'
    exits 1 sh -c "$replay --image moved.img"
    has stdout '--image moved.img'
    exits 0 nandrig image age moved.img --time 1h --temperature 25C --to c.img
    exits 2 sh -c "$replay"
    has stderr 'c.img is not the image that this was saved for'
}
