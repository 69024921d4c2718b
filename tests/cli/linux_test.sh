# shellcheck shell=bash
# What can be told of the Linux checks without a kernel; `make linux-check` runs them.

LINUX=$ROOT/harness/linux

test_the_manual_lists_exactly_the_known_rules() {
    local rule='(spi|onenand|onfi|mlc)\.[a-z]+\.[a-z-]+'
    grep -oE "$rule" "$LINUX/lib/known.lua" | sort -u >expected
    grep -oE "$rule" "$ROOT/docs/linux.md" | sort -u >listed
    has expected mlc.program.nop
    diff expected listed
}

test_own_scripts_are_checked_before_anything_is_built() {
    echo true >w.sh
    printf 'true\r\n' >windows.sh
    exits 2 "$LINUX/own.sh" w.sh '' 50
    has stderr 'name both scripts'
    exits 2 "$LINUX/own.sh" w.sh absent.sh 50
    has stderr 'there is no script absent.sh'
    exits 2 "$LINUX/own.sh" w.sh windows.sh 50
    has stderr 'CRLF'
    exits 2 "$LINUX/own.sh" w.sh w.sh 0
    has stderr 'CUTS must be'
}

test_a_kernel_that_does_not_start_fails_the_case() {
    echo true >w.sh
    "$LINUX/own.sh" w.sh w.sh 6 >own.lua
    NANDRIG_TOOLS=$PWD/absent exits 1 nandrig run own.lua --part F50L4G41XB
    json out/result.json '.totals.checks_failed == 2'
    has stdout 'Linux cannot run on this host'
    exits 0 nandrig image info out/linux/F50L4G41XB-power-cuts-series-2/before.img
}

# With seed 2, block 35 has its mark in page 1.
test_own_scripts_meet_no_mark_that_linux_overlooks() {
    echo true >w.sh
    "$LINUX/own.sh" w.sh w.sh 1 >own.lua
    NANDRIG_TOOLS=$PWD/absent exits 1 nandrig run own.lua --part F50L4G41XB --seed 2
    has stdout "overlooks the factory's mark of block 35"
    echo 'case("a", function() expect.equal(nandrig.open():peek(35, 0):byte(4097), 0) end)' >a.lua
    exits 0 nandrig run a.lua --image out/linux/F50L4G41XB-power-cuts-series-1/before.img
}

test_the_check_of_the_files_finds_each_kind_of_loss() {
    cc -std=c11 -D_XOPEN_SOURCE=700 "$LINUX"/guest/*.c -o guest
    exits 0 ./guest work ledger 1 30
    exits 0 ./guest check ledger
    local files
    mapfile -t files < <(find folder? -name 'file*' -size +4 | sort)
    rm "${files[0]}"
    truncate -s -1 "${files[1]}"
    printf lost | dd of="${files[2]}" bs=1 seek=100 conv=notrunc status=none
    exits 1 ./guest check ledger
    has stdout "lost ${files[0]}: No such file"
    has stdout "lost ${files[1]}: it has the wrong size"
    has stdout "lost ${files[2]}: it has the wrong bytes"
}
