# shellcheck shell=bash
# The examples do what docs/your-code.md says of them.

test_the_linked_test_passes() {
    exits 0 "$BUILD/examples/linked_test"
    has stdout passed
}

test_the_ftl_survives_cuts_on_every_family() {
    local part
    for part in F50L4G41XB KFG1G16Q2C MT29F8G08ABABA K9GBG08U0A; do
        exits 0 nandrig powercut --target "$BUILD/examples/sector_ftl.so" --part "$part" \
            --blocks 0:8 --cuts 32
    done
}
