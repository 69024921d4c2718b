#!/usr/bin/env bash
# Usage: nandsim.sh TOOLS
# Boots User-Mode Linux, runs mtd_speedtest on nandsim with BCH-8, and prints the speeds of page
# writes and page reads in KiB/s. TOOLS is the folder that build.sh prints.
set -euo pipefail

kernel=$1/../build
modules=$kernel/drivers/mtd
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The kernel signals its whole process group as it halts, so it gets one of its own.
ulimit -c 0
timeout 300 setsid --wait "$kernel/linux" mem=512M uml_dir="$scratch" root=/dev/root \
    rootfstype=hostfs rootflags=/ ro con=null con0=null,fd:1 init="$1/init" -- \
    "$modules/nand/raw/nandsim.ko" "$modules/tests/mtd_test.ko" "$modules/tests/mtd_speedtest.ko" \
    </dev/null >"$scratch/log" 2>&1 || true

for expected in 'page size 4096' 'Using 8-bit/512 bytes BCH ECC' 'mtd_speedtest: finished'; do
    if ! grep -q "$expected" "$scratch/log"; then
        tail -n 20 "$scratch/log" >&2
        echo "nandsim.sh: the kernel's log lacks '$expected', so nandsim is not measured" >&2
        exit 3
    fi
done
sed -nE 's/.*mtd_speedtest: page (write|read) speed is ([0-9]+) KiB.*/\2/p' "$scratch/log"
