#!/usr/bin/env bash
# Usage: kernel.sh
# Builds Debian's linux-source-6.1, unpatched, as User-Mode Linux, unless the cache has it. Prints a
# folder that holds source/ and build/; the kernel is build/linux, with its modules below build/.
set -euo pipefail

package=linux-source-6.1
archive=/usr/src/$package.tar.xz
config=$(dirname "$(realpath "$0")")/kernel.config

fail() {
    echo "kernel.sh: $*" >&2
    exit 3
}

# The folders left out are four fifths of the archive, and only their Kconfig files are read.
unpack() {
    local unused folder
    for folder in drivers/gpu drivers/media drivers/net drivers/scsi drivers/staging sound; do
        unused+=(--exclude="$package/$folder/*.[ch]")
    done
    rm -rf source source.part
    mkdir source.part
    tar -C source.part --strip-components=1 --use-compress-program='xz -T0' "${unused[@]}" \
        --exclude='*.rst' --exclude='*.yaml' --exclude='*.dts' --exclude='*.dtsi' -xf "$archive"
    mv source.part source
}

# A calling make's variables, CFLAGS above all, are not meant for the kernel.
kernel_make() {
    env -i PATH="$PATH" HOME="${HOME:-/}" make -C source ARCH=um O="$PWD/build" "$@"
}

# Kconfig drops an option whose dependencies are off, and says nothing.
configure() {
    local dropped
    kernel_make KCONFIG_ALLCONFIG="$config" allnoconfig
    dropped=$(grep '^CONFIG_' "$config" | grep -vxFf build/.config || true)
    [ -z "$dropped" ] || fail "the kernel did not take: $dropped"
}

build() {
    [ -d source ] || unpack
    configure
    kernel_make -j"${JOBS:-$(nproc)}" linux modules
}

[ "$(uname -m)" = x86_64 ] || fail "User-Mode Linux needs an x86-64 host"
[ -f "$archive" ] || fail "$archive is missing: install the package $package"
version=$(dpkg-query --show --showformat='${Version}' "$package")
options=$(grep '^CONFIG_' "$config" | sort | sha256sum | cut -c 1-12)
tree=${XDG_CACHE_HOME:-$HOME/.cache}/nandrig/linux-$version-$options
case $tree in
*[[:space:]:]*) fail "Linux cannot be built in '$tree': set XDG_CACHE_HOME to a plainer path" ;;
esac

mkdir -p "$tree"
cd "$tree"
exec 9>lock
flock 9
if [ ! -e complete ]; then
    echo "Building Linux $version in $tree; it takes a few minutes, once" >&2
    # `set -e` does not reach into a command whose status is tested, but it does into a job.
    build >build.log 2>&1 &
    if ! wait $!; then
        tail -n 20 build.log >&2
        fail "the build failed; the whole log is $tree/build.log"
    fi
    touch complete
fi
echo "$tree"
