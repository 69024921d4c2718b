#!/usr/bin/env bash
# Usage: tools.sh
# Builds the kernel, the module and the guest's program, unless the cache has them. Prints a folder
# that holds linux, nandrig.ko, guest, and Linux's MTD test modules in tests/.
set -euo pipefail

here=$(dirname "$(realpath "$0")")
sources=("$here"/module/* "$here"/guest/*.[ch] "$here/xstate.c" "$here/../serve/protocol.h")
tree=$("$here/kernel.sh")
tools=$tree/tools-$(cat "${sources[@]}" "$0" | sha256sum | cut -c 1-12)

build() {
    rm -rf "$tools"
    mkdir -p "$tools/module"
    cp "$here"/module/* "$here/../serve/protocol.h" "$tools/module"
    env -i PATH="$PATH" HOME="${HOME:-/}" \
        make -s -C "$tree/build" ARCH=um M="$tools/module" -j"${JOBS:-$(nproc)}" modules
    gcc -std=c11 -D_XOPEN_SOURCE=700 -O2 -static "$here"/guest/*.c -o "$tools/guest"
    gcc -O2 -shared -fPIC "$here/xstate.c" -o "$tools/xstate.so"
    mv "$tools/module/nandrig.ko" "$tools"
    rm -r "$tools/module"
    ln -s ../build/drivers/mtd/tests "$tools/tests"
    ln -s ../build/linux "$tools/linux"
}

exec 9>"$tree/lock"
flock 9
[ -e "$tools/linux" ] || build >&2
echo "$tools"
