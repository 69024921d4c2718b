# shellcheck shell=bash
# nandrig serve, and chip:serve. The protocol itself is in tests/harness/serve/.

# client OPCODE: writes a program that sends the SPI-NAND part that one byte, in hexadecimal.
client() {
    cat >client <<END
#!/usr/bin/env bash
printf 'NR\1\0\x15\0\0\0\x08\0\0\0\1\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x$1' >&3
head -c 24 <&3 >reply
exit \${1:-0}
END
    chmod +x client
}

serve() {
    nandrig serve --part F50L4G41XB "$@"
}

test_what_a_program_did_is_saved() {
    client 06
    exits 0 serve --save chip.img -- ./client
    cat >a.lua <<'END'
case("WEL", function() expect.bytes(nandrig.open():spi("\x0F\xC0", 1), "\x02") end)
END
    exits 0 nandrig run a.lua --image chip.img
}

test_a_broken_rule_is_a_finding_that_its_command_repeats() {
    client 42
    exits 1 serve -- ./client
    has stdout 'the host broke spi.bus.unknown-opcode'
    exits 1 sh -c "$(jq -r '.checks[1].reproduce' out/result.json)"
    has stdout 'spi.bus.unknown-opcode'
}

test_a_program_that_fails_or_says_nothing_or_nonsense_does_not_pass() {
    client 06
    exits 1 serve -- ./client 7
    has stdout 'its exit status is 7'
    exits 1 serve -- true
    has stdout 'no request came'
    exits 1 serve -- sh -c './client; echo nonsense >&3'
    has stdout 'does not start with "NR"'
}

test_an_inherited_socket_is_served() {
    # The outer server makes the socket pair, and the inner one gets its far end.
    exits 1 serve -- timeout 0.3 "$BUILD/nandrig" serve --part F50L4G41XB --fd 3 --out inner
    lacks stderr 'not a connected'
    exits 2 serve --fd 0
    has stderr 'descriptor 0 is not a connected UNIX stream socket'
}

test_a_signal_ends_it_with_a_report_and_no_socket() {
    "$BUILD/nandrig" serve --part F50L4G41XB --socket chip.sock --save chip.img >stdout 2>stderr &
    local server=$! status=0
    for _ in $(seq 600); do
        [ -S chip.sock ] || sleep 0.05
    done
    kill -TERM $server
    wait $server || status=$?
    has stderr Serving
    [ $status = 1 ] && [ ! -e chip.sock ] && [ -s chip.img ] && has stdout 'no request came'
}

test_bad_usage_is_named_and_replaces_nothing() {
    echo precious >file
    exits 2 serve --socket file
    has stderr 'it exists'
    lacks stderr Serving
    has file precious
    exits 2 serve
    has stderr 'one of --socket, --fd and a program'
    exits 2 nandrig serve --fd 3
    has stderr 'needs --part or --image'
    exits 2 serve -- ./absent
    has stderr 'cannot start ./absent'
}

test_a_campaign_lends_its_chip() {
    client 06
    cat >a.lua <<'END'
case("lends", function()
    local chip = nandrig.open("F50L4G41XB")
    expect.equal(chip:serve({ "./client", "5" }), 5)
    expect.bytes(chip:spi("\x0F\xC0", 1), "\x02")
    assert(not pcall(chip.serve, chip, { "sh", "-c", "echo nonsense >&3" }))
    expect.equal(nandrig.out, "reports")
end)
END
    exits 0 nandrig run a.lua --out reports
}
