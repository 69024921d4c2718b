#!/usr/bin/env bash
# Usage: build.sh
# Builds the baselines beside the cached Linux tree, and prints their folder. It holds bch.so, which
# is lib/bch.c unchanged and at the kernel's own -O2, and the guest's init.
set -euo pipefail

here=$(dirname "$(realpath "$0")")
"$here/../../../harness/make/packages.sh" kernel >&2
tree=$("$here/../../../harness/linux/kernel.sh")
tools=$tree/bench

mkdir -p "$tools"/include/{asm,linux}
for header in asm/byteorder linux/{bitops,init,kernel,module,slab,types}; do
    : >"$tools/include/$header.h"
done
cp "$tree/source/include/linux/bch.h" "$tools/include/linux/"
gcc -O2 -fno-strict-aliasing -fPIC -fno-semantic-interposition -shared -I"$tools/include" \
    -include "$here/userspace.h" "$tree/source/lib/bch.c" -o "$tools/bch.so"
gcc -O2 "$here/init.c" -o "$tools/init"
echo "$tools"
