# shellcheck shell=bash disable=SC2030,SC2031 # Each way has an environment of its own.
# Installs from a clone and from the package, removes the clone, and uses what was installed.

unset BUILD MAKEFLAGS MAKELEVEL
unset -f nandrig

# Bare tests say nothing when they fail.
set -E
trap 'echo "line $LINENO: $BASH_COMMAND" >&2' ERR

# use PREFIX, with pkg-config and the loader already pointed there.
use() {
    local examples=$1/share/nandrig/examples
    PATH=$1/bin:$PATH
    [ "$(type -P nandrig)" = "$1/bin/nandrig" ]
    exits 0 nandrig conform --part F50L4G41XB
    exits 0 nandrig project --part F50L4G41XB
    exits 0 nandrig run "$examples/lifetime.lua" --part F50L4G41XB
    exits 0 nandrig replay "$1/share/nandrig/corpora/ecc"
    if [ -d "$1/libexec/nandrig" ]; then
        exits 0 nandrig fuzz --only bus-spinand --time 4s --jobs 2
    else
        exits 2 nandrig fuzz
        has stderr 'make fuzzers'
    fi

    cp -r "$examples" examples
    exits 0 make -C examples
    exits 0 nandrig qualify --target examples/spinand_driver.so --part F50L4G41XB
    exits 0 examples/linked_test
    ldd examples/linked_test >libraries
    has libraries "libnandrig.so.0 => $1/lib"

    check_headers "$1/include"
    check_library "$(find "$1/lib" -name libnandrig.so.0)" "$1/include/nandrig"
    check_manual "$1"/share/man/man1/nandrig.1*
    check_completion "$1/share/bash-completion/completions/nandrig"
}

check_headers() {
    for header in "$1"/nandrig/*.h; do
        gcc -std=c99 -Wall -Wextra -Wpedantic -Werror -I"$1" -fsyntax-only -x c "$header"
        g++ -std=c++11 -Wall -Wextra -Wpedantic -Werror -I"$1" -fsyntax-only -x c++ "$header"
    done
    printf '#include <nandrig/part.h>\nint main() { return !nr_part_find("F50L4G41XB"); }\n' >a.cc
    eval "g++ a.cc -static $(pkg-config --static --cflags --libs nandrig) -o static"
    ./static
}

# The compiler lists what the headers declare, apart from the way that the Makefile does.
check_library() {
    printf '#include "%s"\n' "$2"/*.h | gcc -I"$2/.." -x c -fsyntax-only -aux-info declared -
    grep -oP '\*/ extern [^(]*\K\bnr_\w+(?= \()' declared | sort -u >public
    nm -D --defined-only "$1" | cut -d' ' -f3 | sort >exported
    has public nr_chip_open
    diff public exported
}

check_manual() {
    MANWIDTH=200 exits 0 man --warnings -l "$1"
    [ ! -s stderr ] || fail "the manual page gives warnings"
    has stdout 'nandrig conform'
    has stdout '--time-limit'
}

# completes WORD... : what the last word may become.
completes() {
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _nandrig "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}

check_completion() {
    # shellcheck source=harness/cli/completion.sh
    . "$1"
    [ "$(completes nandrig conf)" = conform ]
    [ "$(completes nandrig conform --se)" = --seed ]
    [ "$(completes nandrig conform --part F5)" = F50L4G41XB ]
    [ "$(completes nandrig parts --show F5)" = F50L4G41XB ]
    [ "$(completes nandrig image i)" = "info import" ]
}

from_prefix() (
    mkdir away && cd away || return
    export PKG_CONFIG_PATH=$1/lib/pkgconfig LD_LIBRARY_PATH=$1/lib
    use "$1"
)

from_package() (
    local system=$PWD/root library
    mkdir -p far "$system/var/lib/dpkg"
    dpkg_in_root --install "$1"
    cd far || return
    library=$(dirname "$(find "$system" -name libnandrig.a)")
    export PKG_CONFIG_PATH=$library/pkgconfig PKG_CONFIG_SYSROOT_DIR=$system LD_LIBRARY_PATH=$library
    use "$system/usr"
)

# Its database is empty, so dependencies are looked at apart.
dpkg_in_root() {
    PATH=$PATH:/usr/sbin:/sbin exits 0 dpkg --root="$PWD/root" --log=/dev/null \
        --force-depends,not-root "$@"
}

test_from_a_clone_and_from_the_package() {
    local prefix=$PWD/prefix
    git clone -q "file://$ROOT" clone
    exits 0 make -C clone -j"$(nproc)" install PREFIX="$prefix"
    exits 0 make -C clone install DESTDIR="$PWD/staged here" PREFIX=/opt/nand
    has "staged here/opt/nand/lib/pkgconfig/nandrig.pc" prefix=/opt/nand
    exits 0 make -C clone deb
    mv clone/build/nandrig_*.deb nandrig.deb
    mv clone moved

    from_prefix "$prefix"
    from_package "$PWD/nandrig.deb"
    dpkg-deb --field nandrig.deb Depends >depends
    for library in libgsl liblua5.4 libjansson libcsv; do
        has depends $library
    done

    dpkg_in_root --remove nandrig
    [ ! -e root/usr/bin/nandrig ]
    echo mine >"$prefix/share/nandrig/examples/mine.c"
    exits 0 make -C moved uninstall PREFIX="$prefix"
    [ "$(find "$prefix" ! -type d)" = "$prefix/share/nandrig/examples/mine.c" ]
}
