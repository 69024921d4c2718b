#!/bin/sh
# Usage: install.sh install|uninstall BUILD_DIR VERSION SONAME, with DESTDIR, PREFIX and LIBDIR set.
# Both walk one list, so uninstall removes what install wrote and leaves a user's own files.
set -eu
umask 022

action=$1 build=$2 version=$3 soname=$4
root=$DESTDIR$PREFIX
lib=$DESTDIR$LIBDIR

case $PREFIX in
/*) ;;
*)
    echo "PREFIX must be an absolute path, not '$PREFIX'" >&2
    exit 2
    ;;
esac

# place MODE SOURCE DESTINATION
place() {
    if [ "$action" = install ]; then
        install -D -m "$1" "$2" "$3"
    else
        rm -f "$3"
    fi
}

# place_tree SOURCE DESTINATION
place_tree() {
    find "$1" -type f | while read -r file; do
        mode=644
        [ ! -x "$file" ] || mode=755
        place $mode "$file" "$2/${file#"$1"/}"
    done
}

# place_link TARGET NAME
place_link() {
    if [ "$action" = install ]; then
        ln -sf "$1" "$2"
    else
        rm -f "$2"
    fi
}

describe_for_pkg_config() {
    printf 'prefix=%s\nlibdir=%s\n' "$PREFIX" "$LIBDIR" | sed 's/ /\\ /g'
    cat <<END

Name: nandrig
Description: NAND flash models, faults and reference drivers
Version: $version
Cflags: -I\${prefix}/include
Libs: -L\${libdir} -lnandrig
Libs.private: -lgsl -lgslcblas -lm
END
}

[ "$action" != install ] || describe_for_pkg_config >"$build/nandrig.pc"

place 755 "$build/nandrig" "$root/bin/nandrig"
place 644 "$build/libnandrig.a" "$lib/libnandrig.a"
place 644 "$build/libnandrig.so" "$lib/libnandrig.so.$version"
place_link "libnandrig.so.$version" "$lib/$soname"
place_link "$soname" "$lib/libnandrig.so"
place 644 "$build/nandrig.pc" "$lib/pkgconfig/nandrig.pc"
for header in ./*/include/nandrig/*.h; do
    place 644 "$header" "$root/include/nandrig/${header##*/}"
done
place 644 "$build/nandrig.1" "$root/share/man/man1/nandrig.1"
place 644 harness/cli/completion.sh "$root/share/bash-completion/completions/nandrig"
place_tree harness/examples "$root/share/nandrig/examples"
place_tree corpora "$root/share/nandrig/corpora"
for engine in libfuzzer afl afl-mutator.so; do
    if [ "$action" = uninstall ] || [ -f "$build/fuzz/$engine" ]; then
        place 755 "$build/fuzz/$engine" "$root/libexec/nandrig/$engine"
    fi
done
place 644 README.md "$root/share/doc/nandrig/README.md"
place_tree docs "$root/share/doc/nandrig/docs"

if [ "$action" = uninstall ]; then
    for folder in include/nandrig libexec/nandrig share/nandrig share/doc/nandrig; do
        [ ! -d "$root/$folder" ] || find "$root/$folder" -type d -empty -delete
    done
fi
if [ -z "$DESTDIR" ] && [ "$(id -u)" = 0 ] && command -v ldconfig >/dev/null; then
    ldconfig
fi
echo "nandrig $version: ${action}ed under $root"
