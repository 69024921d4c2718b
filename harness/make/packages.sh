#!/bin/sh
# Usage: packages.sh GROUP...
# Installs the Debian packages of each group that are missing, and says which. With NO_INSTALL=1,
# or on a system without apt, it only lists them.
set -eu

packages_of() {
    case $1 in
    build) echo gcc libc6-dev make pkg-config libgsl-dev liblua5.4-dev libjansson-dev \
        libcsv-dev libcunit1-dev ;;
    test) echo jq libxml2-utils chromium cmark-gfm ;;
    lint) echo clang clang-format clang-tidy lua-check shellcheck ;;
    fuzz) echo clang libclang-rt-dev llvm afl++ ;;
    cluster) echo slurm-wlm-basic-plugins libmunge2 liblz4-1 libreadline8 libpam0g iproute2 ;;
    deb) echo binutils dpkg-dev gzip ;;
    install-check) echo g++ git man-db ;;
    linux) echo mtd-utils ;;
    kernel) echo linux-source-6.1 bc bison flex xz-utils ;;
    *)
        echo "packages.sh: no package group is called '$1'" >&2
        exit 2
        ;;
    esac
}

is_installed() {
    dpkg-query --show --showformat='${Status}' "$1" 2>/dev/null | grep -q 'ok installed'
}

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    else
        sudo "$@"
    fi
}

wanted=
for group in "$@"; do
    wanted="$wanted $(packages_of "$group")"
done

if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This system has no apt, so nothing is installed. By their Debian names, the build" \
        "needs:$wanted" >&2
    exit 0
fi

set --
for package in $wanted; do
    is_installed "$package" || set -- "$@" "$package"
done
[ $# -gt 0 ] || exit 0

if [ "${NO_INSTALL:-0}" != 0 ]; then
    echo "Missing packages, not installed because NO_INSTALL is set: $*" >&2
    exit 0
fi
if [ "$(id -u)" != 0 ] && ! command -v sudo >/dev/null; then
    echo "Packages are missing and there is no sudo. As root, run: apt-get install $*" >&2
    exit 1
fi

echo "Installing missing packages: $*" >&2
as_root apt-get update -qq
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
