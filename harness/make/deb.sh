#!/bin/sh
# Usage: deb.sh BUILD_DIR VERSION
# Packs the tree that `make deb` has installed in BUILD_DIR/deb/debian/nandrig.
set -eu
umask 022

version=$2
cd "$1/deb"
tree=debian/nandrig
architecture=$(dpkg --print-architecture)
library=$(find $tree -type f -name 'libnandrig.so.*')

strip --strip-unneeded $tree/usr/bin/nandrig "$library"
strip --strip-debug "${library%.so.*}.a"
gzip -9n $tree/usr/share/man/man1/nandrig.1

# dpkg-shlibdeps wants a source package around it.
printf 'Source: nandrig\n\nPackage: nandrig\nArchitecture: any\n' >debian/control
mkdir $tree/DEBIAN
needs=$(dpkg-shlibdeps -O $tree/usr/bin/nandrig "$library" $tree/usr/libexec/nandrig/* 2>shlibdeps.log) || {
    cat shlibdeps.log >&2
    exit 1
}

echo 'activate-noawait ldconfig' >$tree/DEBIAN/triggers
echo "libnandrig 0 nandrig (>= $version)" >$tree/DEBIAN/shlibs
cat >$tree/DEBIAN/control <<END
Package: nandrig
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-nandrig} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk $tree/usr | cut -f1)
Depends: ${needs#shlibs:Depends=}
Recommends: afl++, llvm, gcc, libc6-dev, make, pkg-config
Suggests: clang, libclang-rt-dev, libgsl-dev
Section: devel
Priority: optional
Description: fault-injection and reliability test harness for NAND flash
 Models NAND chips at the bus, injects bit errors, retention loss and power
 cuts, and tests a driver, FTL or file system against them.
END

package=nandrig_${version}_$architecture.deb
dpkg-deb --root-owner-group --build $tree "../$package" >/dev/null
echo "Built $1/$package"
