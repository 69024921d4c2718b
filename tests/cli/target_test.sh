# shellcheck shell=bash
# A target that cannot be used gets a message that says why.

# refused TARGET WORDS
refused() {
    exits 2 nandrig powercut --target "$1" --part F50L4G41XB
    has stderr "$2"
}

# build SOURCE FLAG...
build() {
    printf '#include <nandrig/target.h>\n%s\n' "$1" >target.c
    cc -shared -fPIC -I"$BUILD/examples/include" target.c -o target.so "${@:2}"
}

test_a_file_that_is_no_target() {
    refused missing.so "cannot open the target missing.so: No such file"
    refused . "not a shared object"
    refused "$ROOT/harness/examples/naive_store.c" "not a shared object"
    head -c 5000 "$BUILD/examples/naive_store.so" >short.so
    refused short.so "cut short"
}

test_a_target_without_its_parts() {
    build 'int other;'
    refused target.so "lacks its entry point"
    build 'const nr_target nandrig_target = {0};'
    refused target.so "NR_TARGET_HEAD"
    build 'const nr_target nandrig_target = {NR_TARGET_HEAD};'
    refused target.so "has no .store"
    build 'static const nr_store s = {sizeof s};
        const nr_target nandrig_target = {NR_TARGET_HEAD, .store = &s};'
    refused target.so "lacks the required function 'format'"
}

test_a_target_for_a_newer_interface() {
    build 'const nr_target nandrig_target = {sizeof(nr_target), NR_TARGET_INTERFACE + 1};'
    refused target.so "built for a newer interface, version 2"
    build 'static const nr_store s = {sizeof s + 8};
        const nr_target nandrig_target = {NR_TARGET_HEAD, .store = &s};'
    refused target.so "built for a newer interface"
    build 'void nr_flash_trim(void); void use(void) { nr_flash_trim(); }'
    refused target.so "newer interface"
}

test_a_target_that_cannot_start_afresh() {
    build '__attribute__((constructor)) static void start(void) { __builtin_trap(); }'
    refused target.so "a constructor crashed"
    build 'int other;' -Wl,-z,nodelete
    refused target.so "cannot be unloaded"
}
