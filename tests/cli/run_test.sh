# shellcheck shell=bash
# nandrig run: what passes, what fails, and what a failure says.

# one_case BODY: writes a.lua, with the body on line 3.
one_case() {
    printf 'case("only", function()\nlocal chip = nandrig.open("F50L4G41XB", %s)\n%s\nend)\n' \
        '{ profile = "ideal" }' "$1" >a.lua
}

fails_with() {
    one_case "$1"
    exits 1 nandrig run a.lua "${@:3}"
    has stdout "$2"
}

test_the_example_in_the_manual_passes() {
    awk '/^```lua/ { on = 1; next } on && /^```/ { exit } on' "$ROOT/docs/campaigns.md" >my.lua
    exits 0 nandrig run my.lua
    json out/result.json '.verdict == "passed" and .totals.checks_passed == 1'
    has out/index.html 'four flipped bits'
}

test_a_failure_shows_values_trace_and_a_command_that_repeats_it() {
    cat >"it's here.lua" <<'END'
case("passes", function() end)
case("a 'name' with $(odd) <text>", function()
    local chip = nandrig.open("F50L4G41XB")
    expect.bytes(chip:spi("\x9F\x00", 2), "\x2C\x35", "ID")
end)
END
    exits 1 nandrig run "it's here.lua" --seed 9
    has stdout "it's here.lua:4: ID"
    has stdout 'expected: 35'
    has stdout 'actual:   34'
    has stdout 'READ ID'
    lacks out/index.html '<text>'
    [ "$(xmllint --xpath 'count(//failure)' out/junit.xml)" = 1 ]

    jq -S '.checks[1]' out/result.json >first
    exits 1 sh -c "$(jq -r .reproduce first)"
    json out/result.json '.checks | length == 1'
    jq -S '.checks[0]' out/result.json | cmp - first
}

test_each_check_can_fail() {
    fails_with 'expect.equal(1, 2)' 'expected: 2'
    fails_with 'expect.equal("1", 1)' 'actual:   "1"'
    fails_with 'expect.bytes("ab", "abc")' 'a.lua:3: expect.bytes: the lengths differ'
    fails_with 'expect.differs("a", "a")' 'expected: anything but "a"'
    fails_with 'expect.between(4, 1, 3)' 'actual:   4'
    fails_with 'expect.between(0, 1, 3)' 'actual:   0'
    fails_with 'expect.between(0 / 0, 1, 3)' 'expected: 1 (0x01) to 3 (0x03)'
    fails_with 'expect.violation(chip, "spi.write.not-enabled")' 'actual:   no violation'
    fails_with 'chip:spi("\x10\0\0\0") expect.clean(chip)' 'expected: no violation'
    fails_with 'chip:spi("\x10\0\0\0") chip:spi("\x0F\x11", 1)
        expect.violation(chip, "spi.write.not-enabled")' \
        'actual:   spi.write.not-enabled, spi.feature.address'
}

test_a_violation_fails_the_case_unless_collected() {
    fails_with 'chip:spi("\x10\0\0\0")' 'the host broke spi.write.not-enabled'
    fails_with 'chip:spi("\x10\0\0\0") chip = nil collectgarbage()' 'the host broke'
    one_case 'chip:spi("\x10\0\0\0") expect.equal(chip:violations()[1].severity, "error")'
    exits 0 nandrig run a.lua
}

test_a_claim_must_be_earned() {
    cat >a.lua <<'END'
local function open() return nandrig.open("F50L4G41XB") end
case("no check", { "spi.id.bytes" }, function() open() end)
case("no violation", { "spi.write.not-enabled" }, function() assert(open()) end)
case("no such clause", { "spi.id.byte" }, function() assert(open()) end)
END
    exits 1 nandrig run a.lua
    json out/result.json '.totals.checks_failed == 3'
    has stdout "'spi.id.bytes'"
}

test_wrong_arguments_give_the_line() {
    fails_with 'chip:flip(2048, 0, 0, 0)' 'a.lua:3: block must be an integer from 0 to 2047'
    fails_with 'chip:flip(0, 0, 0, 8)' 'a.lua:3: bit must be an integer from 0 to 7'
    fails_with 'chip:wear(0, -1)' 'a.lua:3: cycles must be'
    fails_with 'chip:age(1, -300)' 'a.lua:3: 1 hours at -300 C is out of range'
    fails_with 'chip:fail("progam", 0)' 'a.lua:3: bad argument #1'
    fails_with 'chip:cmd(0xFF)' 'a.lua:3: chip:cmd on the F50L4G41XB'
    fails_with 'chip.spi("\x9F")' 'a.lua:3: call it as chip:spi'
    fails_with 'nandrig.open("F50L4G41XB", { sed = 1 })' "'seed'"
}

test_a_case_cannot_leave_by_os_exit() {
    fails_with 'pcall(os.exit, 0)' os.exit
}

test_endless_scripts_end_at_the_time_limit() {
    fails_with 'while true do pcall(function() while true do end end) end' \
        '--time-limit raises it' --time-limit 100ms
    # Lua has no hook inside a pattern match.
    fails_with 'string.rep("a", 300):find(string.rep("a*", 30) .. "b")' \
        '--time-limit raises it' --time-limit 100ms
}

test_growing_scripts_end_at_the_memory_limit() {
    fails_with 'local all = {} while true do all[#all + 1] = ("x"):rep(99999) .. #all end' \
        'memory limit of 16 MiB' --memory-limit 16MiB
    fails_with 'local flash = chip:flash()
        for page = 0, 99999 do flash:program(page // 64, page % 64, nandrig.random(4096, page)) end' \
        'memory limit of 16 MiB' --memory-limit 16MiB
}

test_a_crash_loses_only_its_case() {
    cat >a.lua <<'END'
case("dies", function() os.execute("kill -KILL $PPID") end)
case("lives", function() end)
END
    exits 1 nandrig run a.lua --jobs 1
    json out/result.json '[.checks[].outcome] == ["failed", "passed"]'
    has stdout 'signal 9'
}

test_files_that_cannot_run_are_bad_input() {
    printf '\n\ncase("x", function(\n' >syntax.lua
    exits 2 nandrig run syntax.lua
    has stderr syntax.lua:4
    echo 'local nothing = 1' >empty.lua
    exits 2 nandrig run empty.lua
    has stderr 'declares no case'
    printf 'case("x", function() end)\ncase("x", function() end)\n' >twice.lua
    exits 2 nandrig run twice.lua
    has stderr twice.lua:2
    exits 2 nandrig run missing.lua
    has stderr missing.lua
    [ ! -e out/result.json ]
}

test_files_saved_on_windows_run() {
    printf 'case("caf\xC3\xA9", function()\r\nerror("here")\r\nend)\r\n' >plain.lua
    { printf '\xEF\xBB\xBF' && cat plain.lua; } >bom.lua
    iconv -f UTF-8 -t UTF-16 plain.lua >wide.lua
    for file in plain.lua bom.lua wide.lua; do
        exits 1 nandrig run $file
        json out/result.json '.checks[0] | .name == "café" and .line == 2'
    done
    iconv -f UTF-8 -t CP1252 plain.lua >ansi.lua
    exits 2 nandrig run ansi.lua
    has stderr ansi.lua:1
    has stderr 'save the file as UTF-8'
}

test_require_loads_from_beside_the_campaign() {
    mkdir -p far/lib
    echo 'return 42' >far/lib/answer.lua
    echo 'case("x", function() expect.equal(require("lib.answer"), 42) end)' >far/a.lua
    exits 0 nandrig run far/a.lua
}

test_the_seed_fixes_faults_and_lua_itself() {
    cat >a.lua <<'END'
case("x", function()
    local chip = nandrig.open("F50L4G41XB", { profile = "harsh" })
    chip:wear(9, 2000)
    chip:flash():program(9, 0, nandrig.random(4096, 1))
    chip:age(10000, 85)
    for key in pairs({ a = 1, b = 2, c = 3, d = 4, e = 5 }) do nandrig.note(key) end
    for _, wrong in ipairs(chip:errors(9, 0)) do nandrig.note(tostring(wrong.byte)) end
    nandrig.note(tostring(math.random(1000000)))
    chip:violations()
end)
END
    for run in 1:a 1:b 2:c; do
        exits 0 nandrig run a.lua --seed "${run%:*}"
        jq '.checks[0].notes' out/result.json >"${run#*:}"
    done
    json a 'length > 6'
    cmp a b
    [ "$(jq '.[:-1]' a)" != "$(jq '.[:-1]' c)" ]
    [ "$(jq '.[-1]' a)" != "$(jq '.[-1]' c)" ]
}

test_a_fault_that_never_fired_is_named() {
    one_case 'chip:fail("erase", 9)'
    exits 0 nandrig run a.lua
    json out/result.json '.faults[] | select(.name == "erase_fail") | .unfired == 1'
    has stdout 'never fired'
}

test_the_lifetime_example_passes() {
    exits 0 nandrig run "$ROOT/harness/examples/lifetime.lua"
    json out/result.json 'any(.faults[]; .name == "power_cut" and .fired > 0)'
}
