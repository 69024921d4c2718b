#!/usr/bin/env bash
# Usage: boot.sh FOLDER SCRIPT [MODULE_OPTION...]
# Boots Linux on the chip that is served on descriptor 3, and runs SCRIPT in it with `sh -e`. The
# script starts in FOLDER, the only one of the host's that it can write. The kernel's log and the
# script's output go to FOLDER/log, and its exit status, if it gets to its end, to FOLDER/status.
set -euo pipefail

fail() {
    echo "boot.sh: $*" >&2
    exit 2
}

[ $# -ge 2 ] || fail "usage: boot.sh FOLDER SCRIPT [MODULE_OPTION...]"
[ -S /dev/fd/3 ] || fail "descriptor 3 is no socket; start this through 'nandrig serve --'"
[ -f "$2" ] || fail "there is no script $2"
here=$(dirname "$(realpath "$0")")
tools=${NANDRIG_TOOLS:-$("$here/tools.sh")}
mkdir -p "$1/notes"
shared=$(realpath "$1")
script=$(realpath "$2")
case $shared$script in
*[\",]*) fail "Linux cannot take a path with a comma or a quote: $shared, $script" ;;
esac
rm -f "$shared/status"

if grep -qw amx_tile /proc/cpuinfo; then
    export LD_PRELOAD=$tools/xstate.so
fi
# A power cut ends the kernel with a panic, which would dump core.
ulimit -c 0
exec "$tools/linux" mem=256M time-travel=inf-cpu time-travel-start=0 uml_dir="$shared" \
    root=/dev/root rootfstype=hostfs rootflags=/ ro con=null con0=null,fd:1 init="$tools/guest" \
    "NOTES=\"$shared/notes\"" PATH="$tools:/usr/sbin:/usr/bin:/sbin:/bin" TOOLS="$tools" MODULE="$tools/nandrig.ko" \
    "MODULE_OPTIONS=\"${*:3}\"" "SHARED=\"$shared\"" "SCRIPT=\"$script\"" \
    </dev/null >"$shared/log" 2>&1
