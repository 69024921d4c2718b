# shellcheck shell=bash
# nandrig qualify, on the reference drivers and on spoiled copies of the example driver.

SPI=F50L4G41XB

# spoil SED_SCRIPT [FLAG...]: builds driver.so from the example, changed so.
spoil() {
    local example=$ROOT/harness/examples/spinand_driver
    sed "$1" "$example/spinand.c" >spinand.c
    ! cmp -s spinand.c "$example/spinand.c" || fail "the script changed nothing: $1"
    shift
    cc -w -shared -fPIC "$@" -I"$BUILD/examples/include" -I"$example" spinand.c \
        "$example/adapter.c" -o driver.so
}

test_the_raw_reference_drivers_pass_every_requirement() {
    for part in MT29F8G08ABCBB K9LCG08U1A; do
        exits 0 nandrig qualify --target ref --part "$part"
        json out/result.json '.totals.checks_passed > 40 and .totals.checks_skipped == 0'
        json out/result.json '[.checks[].violations[]?] == []'
    done
}

test_the_spi_drivers_pass_and_the_docs_list_each_requirement() {
    exits 0 nandrig qualify --target ref --part "$SPI"
    exits 0 nandrig qualify --target "$BUILD/examples/spinand_driver.so" --part "$SPI"
    has stdout "the driver has no copy"
    json out/result.json '.checks[] | select(.name == "copy.corrects") | .outcome == "skipped"'
    for id in $(jq -r '.checks[].name' out/result.json); do
        has "$ROOT/docs/qualify.md" "\`$id\`"
    done
}

test_a_finding_says_what_to_mend_and_reproduces() {
    spoil 's/ECCS = 0x70/ECCS = 0x30/'
    exits 1 nandrig qualify --target driver.so --part "$SPI" --case ecc.count
    has stdout "With 7 flipped bits in sector 0"
    has stdout "Mend: Check the shift and mask"
    has stdout "See: ESMT F50L4G41XB, revision 1.2, ECC Protection"
    cp out/result.json first.json
    exits 1 bash -c "$(jq -r '.checks[0].reproduce' first.json)"
    cmp first.json out/result.json
}

test_a_broken_basic_requirement_skips_the_rest() {
    spoil 's/ALL_UNLOCKED = 0x00/ALL_UNLOCKED = 0x7C/'
    exits 1 nandrig qualify --target driver.so --part "$SPI"
    json out/result.json '.totals.checks_failed == 1 and .totals.checks_passed == 2'
    has stdout "not run until page.round-trip passes"
}

test_a_mark_kept_only_in_a_global_does_not_outlast_the_power() {
    spoil '/memset(block_states/d; s/block_states\[block\] = BAD;/& return SPINAND_OK;/'
    exits 1 nandrig qualify --target driver.so --part "$SPI" --case bad.own-marks
    has stdout "and a power cycle"
}

test_a_defect_on_a_side_path_is_found() {
    while IFS='|' read -r id words script; do
        spoil "$script"
        exits 1 nandrig qualify --target driver.so --part "$SPI" --case "$id"
        has stdout "$words"
    done <<'END'
failure.retirement|wrong data|s/return set_feature(CONFIGURATION, ECC_ON);/if (status \& P_FAIL) return 0; &/
failure.program|no meta|s/return status & P_FAIL/return meta \&\& status \& P_FAIL/
failure.stuck-read|wrong data|/^spinand_result spinand_read/,/^}/s/TRY(run(\(.*\)));/run(\1);/
failure.stuck-read|marked block good|s/TRY(read_marks(block, bad));/read_marks(block, bad);/
ecc.every-place|page 63|s/TRY(count_flips(/if (page < 63) &/
failure.erase|block 2039|s/return status & E_FAIL/return block < 1024 \&\& status \& E_FAIL/
ecc.without-meta|uncorrectable|s/TRY(count_flips(/if (meta) &/
bad.high-block|calls the block good|s/TRY(write_mark(block, page));/return write_mark(block % 256, page);/
init.wrong-chip|took it for one of 2048 blocks|s/return SPINAND_WRONG_CHIP;//
failure.bus|With a bus error in transfer|s/return done ? .*/return SPINAND_OK;/
page.round-trip|reads as blank|s/TRY(run(BLOCK_ERASE.*//
END
}

test_a_crash_is_a_finding_and_the_run_goes_on() {
    spoil 's/return SPINAND_UNCORRECTABLE;/__builtin_trap();/'
    exits 1 nandrig qualify --target driver.so --part "$SPI"
    json out/result.json '.checks[] | select(.name == "ecc.uncorrectable") |
        .finding == "driver.crash" and (.message | contains("9 flipped bits in sector 0, in read"))'
    json out/result.json '.checks[] | select(.name == "life.worn-out") | .outcome == "passed"'
}

test_a_hang_is_a_finding() {
    spoil 's/waited <= timeout_us/1/'
    exits 1 nandrig qualify --target driver.so --part "$SPI" --case failure.stuck-busy \
        --time-limit 0.5s
    json out/result.json '.checks[0].finding == "driver.hang"'
}

test_a_sanitizer_report_is_a_finding() {
    spoil 's/block_states\[SPINAND_BLOCKS\]/block_states[SPINAND_BLOCKS - 1]/' -fsanitize=undefined
    exits 1 nandrig qualify --target driver.so --part "$SPI" --case bad.whole-chip
    has stdout "in is_bad(block 2047)"
    json out/result.json '.checks[0].message | test("spinand.c:.*out of bounds")'
}

test_an_overrun_of_the_callers_buffer_is_a_finding() {
    spoil 's/read_cache(0, data, SPINAND_PAGE_BYTES)/read_cache(0, data, SPINAND_PAGE_BYTES + 4)/'
    exits 1 nandrig qualify --target driver.so --part "$SPI"
    has stdout "wrote outside the caller's data buffer"
}

test_bad_usage_is_refused() {
    exits 2 nandrig qualify --part "$SPI"
    has stderr "needs --target"
    exits 2 nandrig qualify --target ref
    has stderr "needs --part"
    exits 2 nandrig qualify --target ref --part "$SPI" --case ecc.cuont
    has stderr "ecc.count"
    exits 2 nandrig qualify --target "$BUILD/examples/naive_store.so" --part "$SPI"
    has stderr "has no .driver"
    exits 2 nandrig qualify --target missing.so --part "$SPI"
}

test_a_debugger_finds_the_driver_in_nandrigs_own_process() {
    spoil 's/{0x50, 8}/{0x50, 3}/'
    exits 1 nandrig qualify --target driver.so --part "$SPI" --case ecc.count --out forked
    exits 1 nandrig qualify --target driver.so --part "$SPI" --case ecc.count --in-process
    cmp forked/result.json out/result.json

    spoil 's/\*flips = codes.*/__builtin_exit(42);/'
    exits 42 nandrig qualify --target driver.so --part "$SPI" --case ecc.count --in-process
    exits 2 nandrig qualify --target ref --part "$SPI" --in-process
    has stderr 'needs --case'
}
