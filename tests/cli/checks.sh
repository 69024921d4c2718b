# shellcheck shell=bash
# What the command-line tests share. $ROOT is the checkout, and $BUILD the build folder.

fail() {
    echo "$*"
    tail -n 15 stdout stderr 2>/dev/null
    return 1
}

# exits STATUS COMMAND...: runs it into the files stdout and stderr, and checks its exit status.
exits() {
    local expected=$1 actual=0
    shift
    "$@" >stdout 2>stderr || actual=$?
    [ "$actual" -eq "$expected" ] || fail "exit status $actual, expected $expected: $*"
}

nandrig() {
    "$BUILD/nandrig" "$@"
}

# has FILE TEXT, lacks FILE TEXT
has() {
    grep -qF -- "$2" "$1" || fail "$1 lacks: $2"
}

lacks() {
    [ -f "$1" ] || fail "there is no $1"
    ! grep -qF -- "$2" "$1" || fail "$1 has: $2"
}

# json FILE FILTER: the jq filter gives true.
json() {
    jq -e "$2" "$1" >/dev/null || fail "$1 fails: $2"
}
