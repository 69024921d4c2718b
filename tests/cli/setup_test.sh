# shellcheck shell=bash
# The package set-up, against stand-ins for dpkg, apt, sudo and id.

stand_in() {
    mkdir -p bin
    printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}

# machine UID MISSING_PACKAGE
machine() {
    stand_in id "echo $1"
    stand_in dpkg-query "[ \"\$3\" = $2 ] || echo install ok installed"
    stand_in apt-get 'echo "apt-get $*" >>calls'
    stand_in sudo 'echo "sudo $*" >>calls'
    ln -s "$(command -v grep)" "$(command -v env)" bin/
    : >calls
}

set_up() {
    env -u NO_INSTALL PATH="$PWD/bin" "$@" "$ROOT/harness/make/packages.sh" build
}

test_root_installs_only_what_is_missing() {
    machine 0 libgsl-dev
    exits 0 set_up
    has stderr "Installing missing packages: libgsl-dev"
    has calls "--no-install-recommends libgsl-dev"
    lacks calls liblua
    lacks calls sudo
}

test_other_users_go_through_sudo() {
    machine 1000 libgsl-dev
    exits 0 set_up
    has calls "sudo apt-get update"
}

test_without_sudo_the_command_is_named() {
    machine 1000 libgsl-dev
    rm bin/sudo
    exits 1 set_up
    has stderr "apt-get install libgsl-dev"
}

test_no_install_only_lists() {
    machine 0 libjansson-dev
    exits 0 set_up NO_INSTALL=1
    has stderr libjansson-dev
    lacks calls apt-get
}

test_other_systems_get_the_list() {
    machine 0 none
    rm bin/apt-get
    exits 0 set_up
    has stderr liblua5.4-dev
}

test_a_complete_machine_is_left_alone() {
    machine 0 none
    exits 0 set_up
    lacks calls apt-get
}
