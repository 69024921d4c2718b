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

# build_stack OUTPUT SED_SCRIPT: the FTL on the SPI-NAND driver, whose sources the script edits.
build_stack() {
    cp -r "$ROOT"/harness/examples/{spinand_driver,sector_ftl} .
    sed -i -e "$2" -e '/ nandrig_target = /d' \
        -e 's/^static const nr_flash_driver/const nr_flash_driver/' spinand_driver/*.c
    sed -i 's/\(.*NR_TARGET_HEAD,\)/extern const nr_flash_driver driver;\1 .driver = \&driver,/' \
        sector_ftl/adapter.c
    cc -O2 -shared -fPIC -I"$BUILD/examples/include" spinand_driver/*.c sector_ftl/*.c -o "$1"
}

test_skipping_polls_changes_no_result_of_a_sweep() {
    build_stack skipping.so ''
    build_stack polling.so /nr_bus_skip_polls/d
    for name in skipping polling; do
        exits 0 nandrig powercut --target $name.so --part F50L4G41XB --blocks 0:8 --cuts 32
        jq '.faults, .metrics, .tables' out/result.json >$name.json
    done
    cmp skipping.json polling.json
}

# A driver that gives up after four polls shows whether they were made.
test_a_sweep_skips_polls_and_qualify_does_not() {
    local hasty='s/ERASE_US = [^,]*/ERASE_US = 100/'
    build_stack skipping.so "$hasty"
    build_stack polling.so "$hasty; /nr_bus_skip_polls/d"
    exits 0 nandrig powercut --target skipping.so --part F50L4G41XB --blocks 0:8 --cuts 32
    exits 1 nandrig powercut --target polling.so --part F50L4G41XB --blocks 0:8 --cuts 32
    exits 1 nandrig qualify --target skipping.so --part F50L4G41XB --case timing.slowest-pages
}

# A target is loaded again at each power-up, and usually comes back to the same address. Here it
# cannot, so a pointer into it that was kept over a cut crashes.
test_a_sweep_keeps_no_pointer_into_an_unloaded_target() {
    cat >move.c <<'END'
#define _GNU_SOURCE
#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>

int dlclose(void *handle)
{
    struct link_map *map;
    dlinfo(handle, RTLD_DI_LINKMAP, &map);
    void *start = (void *)map->l_addr;
    const size_t bytes = (char *)map->l_ld - (char *)start;
    const int status = ((int (*)(void *))dlsym(RTLD_NEXT, "dlclose"))(handle);
    mmap(start, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
    return status;
}
END
    cc -shared -fPIC move.c -o move.so
    exits 0 env LD_PRELOAD="$PWD/move.so" ASAN_OPTIONS=verify_asan_link_order=0 "$BUILD/nandrig" \
        powercut --target "$BUILD/examples/sector_ftl.so" --part F50L4G41XB --cuts 32 --shrink 0
}
