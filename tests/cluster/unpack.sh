#!/bin/sh
# Usage: unpack.sh DIR
# Unpacks Debian's Slurm and MUNGE programs into DIR. Installing those packages would start their
# daemons, and enable them for every boot.
set -eu

version=$(dpkg-query --show --showformat='${Version}' slurm-wlm-basic-plugins)
[ "$(cat "$1/version" 2>/dev/null)" != "$version" ] || exit 0

rm -rf "$1"
mkdir -p "$1"
cd "$1"
apt-get download -qq munge "slurmctld=$version" "slurmd=$version" "slurm-client=$version"
for package in ./*.deb; do
    dpkg-deb --extract "$package" .
done
rm ./*.deb
echo "$version" >version
