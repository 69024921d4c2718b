#!/usr/bin/env bash
# Usage: own.sh WORKLOAD CHECK CUTS [FIRST_BLOCK BLOCKS]
# Prints a campaign that cuts power under a user's own scripts.
set -euo pipefail

fail() {
    echo "$*" >&2
    exit 2
}

for script in "${1:-}" "${2:-}"; do
    [ -n "$script" ] || fail "name both scripts, as in: make linux-cuts WORKLOAD=w.sh CHECK=c.sh"
    [ -f "$script" ] || fail "there is no script $script"
    if LC_ALL=C grep -qaP '\r|\x00|^\xEF\xBB\xBF' "$script"; then
        fail "sh cannot read $script: save it as UTF-8, without CRLF or a byte-order mark"
    fi
done
[[ ${3:-} =~ ^[1-9][0-9]{0,5}$ ]] || fail "CUTS must be from 1 to 999999, and is '${3:-}'"
for number in "${4:-}" "${5:-}"; do
    [[ $number =~ ^[0-9]{0,6}$ ]] || fail "'$number' is no number of blocks"
done

cat <<END
dofile([==[$(dirname "$(realpath "$0")")/lib/series.lua]==]).declare_own({
    workload = [==[$(realpath "$1")]==],
    check = [==[$(realpath "$2")]==],
    cuts = $3,
    first_block = ${4:-nil},
    blocks = ${5:-nil},
})
END
