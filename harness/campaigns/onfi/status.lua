-- The status register, R/B# and WP#.

local bus = require("lib.bus")
local check = require("lib.check")
local halfway = require("lib.halfway")

local OPERATIONS = {
    { name = "a read", closing = 0x30, time = check.tR, open = function(chip)
        bus.address(chip, 0x00, 10, 0)
    end },
    { name = "a program", closing = 0x10, time = check.tPROG, open = function(chip)
        bus.load(chip, 10, 0, "data")
    end },
    { name = "an erase", closing = 0xD0, time = check.tBERS, open = function(chip)
        bus.open_erase(chip, 10)
    end },
}

case("an idle chip reports E0h until the next command", { "onfi.status.idle", "onfi.status.live" },
    bus.with_chip(function(chip)
        chip:cmd(0x70)
        expect.bytes(chip:dout(3), "\xE0\xE0\xE0")
        expect.bytes(bus.read_id(chip, 0x00, 1), "\x2C")
    end))

for _, operation in ipairs(OPERATIONS) do
    case("70h and R/B# follow " .. operation.name,
        { "onfi.status.busy", "onfi.status.live", "onfi.bus.ready-pin" },
        bus.with_chip(function(chip)
            operation.open(chip)
            expect.equal(chip:pin("R/B#"), 1, "R/B# before the closing command")
            chip:cmd(operation.closing)
            expect.equal(bus.status(chip), 0x80, "status at the start")
            chip:advance(operation.time - 1000)
            expect.bytes(chip:dout(1), "\x80", "status near the end")
            expect.equal(chip:pin("R/B#"), 0, "R/B# near the end")
            chip:advance(1000)
            expect.bytes(chip:dout(1), "\xE0", "status after the end")
            expect.equal(chip:pin("R/B#"), 1, "R/B# after the end")
        end))

    case("78h shows " .. operation.name .. " in both planes", { "onfi.status.select-busy" },
        bus.with_chip(function(chip)
            operation.open(chip)
            chip:cmd(operation.closing)
            expect.equal(bus.plane_status(chip, 10), 0x80, "the busy plane")
            expect.equal(bus.plane_status(chip, 11), 0x80, "the other plane")
            chip:wait()
            expect.bytes(chip:dout(1), "\xE0", "status after the end")
        end))

    case("WP# must not change inside " .. operation.name, { "onfi.wp.transition" },
        bus.with_chip(function(chip)
            chip:pin("WP#", 0)
            operation.open(chip)
            expect.clean(chip)
            chip:pin("WP#", 1)
            expect.violation(chip, "onfi.wp.transition")

            chip:cmd(operation.closing)
            chip:pin("WP#", 1)
            expect.clean(chip)
            expect.equal(chip:pin("R/B#"), 0, "R/B#")
            chip:pin("WP#", 0)
            expect.violation(chip, "onfi.wp.transition")
        end))
end

case("a failure moves from FAIL to FAILC, and then goes",
    { "onfi.status.fail", "onfi.status.failc" }, bus.with_chip(function(chip)
        chip:fail("program", 10)
        expect.equal(bus.program(chip, 10, 0, "data"), 0xE1, "a failed program")
        expect.equal(bus.status(chip), 0xE1, "read again")
        chip:fail("erase", 13)
        expect.equal(bus.erase(chip, 13), 0xE3, "a failed erase after it")
        expect.equal(bus.program(chip, 14, 0, "data"), 0xE2, "a good program")
        expect.equal(bus.erase(chip, 14), 0xE0, "a good erase")
    end))

case("a failure takes its time, shows only at the end, and goes with RESET",
    { "onfi.status.fail" }, bus.with_chip(function(chip)
        chip:fail("erase", 10)
        bus.open_erase(chip, 10)
        chip:cmd(0xD0)
        local start = chip:now()
        expect.equal(bus.status(chip), 0x80, "status in tBERS")
        chip:wait()
        check.time(chip:now() - start, check.tBERS, "tBERS")
        expect.equal(bus.status(chip), 0xE1, "status")
        bus.run(chip, 0xFF)
        expect.equal(bus.status(chip), 0xE0, "status after RESET")
    end))

case("a failure must not go unread", { "onfi.status.failure-unread" }, bus.with_chip(function(chip)
    chip:fail("program", 10)
    bus.store(chip, 0x10, 10, 0, "data")
    expect.clean(chip)
    bus.read(chip, 12, 0)
    expect.violation(chip, "onfi.status.failure-unread")
    expect.equal(bus.status(chip), 0xE0, "status, too late")

    chip:fail("erase", 12)
    bus.open_erase(chip, 12)
    chip:cmd(0xD0)
    expect.equal(bus.status(chip), 0x80, "status, too early")
    chip:wait()
    bus.program(chip, 14, 0, "data")
    expect.violation(chip, "onfi.status.failure-unread")
end))

case("bit 7 follows WP#", { "onfi.wp.status" }, bus.with_chip(function(chip)
    chip:pin("WP#", 0)
    expect.equal(bus.status(chip), 0x60, "protected")
    bus.run(chip, 0xFF)
    expect.equal(bus.plane_status(chip, 1), 0x60, "after RESET")
    chip:select(nil)
    chip:pin("WP#", 1)
    chip:select(0)
    expect.equal(bus.status(chip), 0xE0, "not protected")
end))

case("WP# low stops every program, and no read", { "onfi.wp.program" },
    bus.with_chip(function(chip)
        bus.fill(chip, 12, 1)
        chip:pin("WP#", 0)
        for _, closing in ipairs({ 0x10, 0x15 }) do
            expect.equal(bus.store(chip, closing, 10, 0, "data"), 0, "busy time")
            expect.equal(bus.status(chip), 0x60, "status")
        end
        bus.store(chip, 0x11, 10, 0, "data")
        expect.equal(bus.program(chip, 11, 0, "data"), 0x60, "multi-plane status")

        bus.fetch(chip, 0x35, 12, 0)
        check.outputs(chip, 12, 0)
        bus.address(chip, 0x85, 10, 0)
        bus.run(chip, 0x10)
        expect.equal(bus.status(chip), 0x60, "copyback status")
        check.erased(chip, 10, 0)
        check.erased(chip, 11, 0)

        chip:pin("WP#", 1)
        bus.fill(chip, 10, 1)
        check.holds(chip, 10, 0)
    end))

case("WP# low stops every erase", { "onfi.wp.erase" }, bus.with_chip(function(chip)
    bus.fill(chip, 10, 1)
    bus.fill(chip, 11, 1)
    chip:pin("WP#", 0)
    expect.equal(bus.erase(chip, 10), 0x60, "status")
    bus.open_erase(chip, 10)
    bus.run(chip, 0xD1)
    expect.equal(bus.erase(chip, 11), 0x60, "multi-plane status")

    chip:pin("WP#", 1)
    expect.equal(bus.erase(chip, 11), 0xE0, "status")
    check.holds(chip, 10, 0)
    check.erased(chip, 11, 0)
end))

case("WP# falling in a program tears the page", { "onfi.wp.transition" },
    bus.with_chip(function(chip)
        halfway.program(chip, 10, 0)
        chip:pin("WP#", 0)
        expect.violation(chip, "onfi.wp.transition")
        chip:advance(check.tPROG)
        check.torn(chip, 10, 0)
    end))

case("one long status read sees the chip become ready", {
    "onfi.status.live",
}, bus.with_chip(function(chip)
    bus.address(chip, 0x00, 10, 0)
    chip:cmd(0x30)
    chip:cmd(0x70)
    -- Mode 0 has 100 ns cycles, so tR ends with the 249th after 70h.
    expect.bytes(chip:dout(300), ("\x80"):rep(248) .. ("\xE0"):rep(52))
end))
