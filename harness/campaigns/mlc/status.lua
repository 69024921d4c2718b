-- The two status registers, and WP#.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

case("I/O 6 follows every operation", { "mlc.status.ready" }, with_chip(function(chip)
    local function busy_then_ready()
        check.status(chip, check.READ, 0x80)
        check.plane_status(chip, check.READ, 0x80)
        chip:wait()
        check.status(chip, check.READ, 0xC0)
        check.plane_status(chip, check.READ, 0xC0)
    end
    bus.start_erase(chip, 10)
    busy_then_ready()
    bus.start_program(chip, 10, 0, data(0))
    busy_then_ready()
    bus.start_read(chip, 10, 0)
    busy_then_ready()
end))

case("status needs no second command", { "mlc.status.live" }, with_chip(function(chip)
    for _, opcode in ipairs({ 0x70, 0xF1 }) do
        bus.start_read(chip, 10, 0)
        expect.equal(bus.status(chip, opcode) & check.READ, 0x80)
        chip:select(nil)
        chip:advance(sheet.tR)
        chip:select(0)
        for _ = 1, 3 do
            expect.equal(chip:dout(1):byte() & check.READ, 0xC0)
        end
    end
end))

case("00h returns from status to the data", { "mlc.status.resume-read" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.setup(chip, 0x00, 10, 0, 100)
    chip:cmd(0x30)
    check.status(chip, check.READ, 0x80)
    chip:wait()
    chip:cmd(0x00)
    expect.bytes(chip:dout(50), data(0):sub(101, 150))
    check.plane_status(chip, check.READ, 0xC0)
    chip:cmd(0x00)
    expect.bytes(chip:dout(50), data(0):sub(151, 200))
end))

case("unused bits read 0, I/O 5 among them", { "mlc.status.unused" }, with_chip(function(chip)
    chip:fail("program", 10)
    bus.fill(chip, 10, 0)
    check.status(chip, 0xFF, 0xC1, "failed program")
    bus.fill(chip, 12, 0)
    check.status(chip, 0xFF, 0xC0, "program after a failure")
    check.plane_status(chip, 0xFF, 0xC0, "program after a failure")

    chip:fail("erase", 14)
    bus.erase(chip, 14)
    check.status(chip, 0xFF, 0xC1, "failed erase")
    bus.fetch(chip, 12, 0)
    check.status(chip, 0xFF, 0xC0, "read after a failure")
end))

case("F1h names the plane of a single failure", { "mlc.status.planes" }, with_chip(function(chip)
    for _, outcome in ipairs({ { block = 10, status = 0xC3 }, { block = 11, status = 0xC5 } }) do
        chip:fail("program", outcome.block)
        bus.fill(chip, outcome.block, 0)
        check.plane_status(chip, 0xC7, outcome.status, "program")
        chip:fail("erase", outcome.block + 2)
        bus.erase(chip, outcome.block + 2)
        check.plane_status(chip, 0xC7, outcome.status, "erase")
    end
end))

for _, outcome in ipairs({
    { name = "plane 0", planes = 1, now = 0xC3, previous = 0xE8 },
    { name = "plane 1", planes = 2, now = 0xC5, previous = 0xF0 },
    { name = "both planes", planes = 3, now = 0xC7, previous = 0xF8 },
}) do
    case("a two-plane operation fails in " .. outcome.name, {
        "mlc.status.planes", "mlc.plane.program-status",
    }, with_chip(function(chip)
        bus.fail_planes(chip, "program", 10, outcome.planes)
        bus.program_planes(chip, 10, 0)
        check.status(chip, check.WRITE, 0xC1)
        check.plane_status(chip, 0xC7, outcome.now, "program")
        for plane = 0, 1 do
            local intact = chip:peek(10 + plane, 0) == bus.plane_data(plane, 0)
            expect.equal(intact, outcome.planes & (1 << plane) == 0, "plane " .. plane .. " intact")
        end

        bus.fail_planes(chip, "erase", 12, outcome.planes)
        bus.two_rows(chip, 12, 0, 13, 0)
        bus.confirm(chip, 0xD0)
        check.status(chip, check.WRITE, 0xC1)
        check.plane_status(chip, 0xC7, outcome.now, "erase")
    end))

    case("the page before fails in " .. outcome.name, {
        "mlc.status.planes-previous",
    }, with_chip(function(chip)
        bus.fail_planes(chip, "program", 10, outcome.planes)
        bus.program_planes(chip, 10, 0, 0x15)
        bus.program_planes(chip, 10, 1, 0x10)
        check.plane_status(chip, 0xFF, outcome.previous)
        check.status(chip, check.CACHE_DONE, 0xE2)
    end))
end

case("I/O 7 follows WP#", { "mlc.status.protect" }, with_chip(function(chip)
    chip:pin("WP#", 0)
    check.status(chip, 0xC0, 0x40)
    check.plane_status(chip, 0xC0, 0x40)
    bus.reset(chip)
    check.status(chip, 0xFF, 0x40)
    chip:pin("WP#", 1)
    check.status(chip, 0xFF, 0xC0)
end))

case("WP# low stops every kind of program", { "mlc.protect.program" }, with_chip(function(chip)
    local function refused(confirm)
        chip:cmd(confirm)
        check.not_busy(chip)
        check.status(chip, check.WRITE, 0x40)
        check.erased(chip, 12, 0)
        check.erased(chip, 13, 0)
    end
    bus.fill(chip, 10, 0)
    chip:pin("WP#", 0)
    for _, confirm in ipairs({ 0x10, 0x15 }) do
        bus.load(chip, 12, 0, data(0))
        refused(confirm)
    end
    bus.load_planes(chip, 12, 0)
    refused(0x10)
    bus.fetch(chip, 10, 0, 0x35)
    bus.setup(chip, 0x85, 12, 0)
    refused(0x10)

    chip:pin("WP#", 1)
    bus.fill(chip, 12, 0)
    check.filled(chip, 12, 0)
end))

case("WP# low stops an erase, but no read", {
    "mlc.protect.erase", "mlc.protect.read",
}, with_chip(function(chip)
    bus.fill_planes(chip, 10, 0)
    chip:pin("WP#", 0)
    bus.start_erase(chip, 10)
    check.not_busy(chip)
    check.status(chip, check.WRITE, 0x40)
    bus.two_rows(chip, 10, 0, 11, 0)
    chip:cmd(0xD0)
    check.not_busy(chip)
    check.planes_filled(chip, 10, 0)

    bus.start_read(chip, 10, 0)
    chip:pin("WP#", 1)
    chip:pin("WP#", 0)
    chip:wait()
    expect.bytes(chip:dout(sheet.PAGE), bus.plane_data(0, 0))

    chip:pin("WP#", 1)
    bus.erase(chip, 10)
    check.erased(chip, 10, 0)
end))

case("WP# falling tears a program or erase", { "mlc.protect.while-busy" }, with_chip(function(chip)
    local function protect_after(ns, block)
        chip:advance(ns)
        chip:pin("WP#", 0)
        expect.violation(chip, "mlc.protect.while-busy")
        chip:wait()
        check.status(chip, check.WRITE, 0x41)
        chip:pin("WP#", 1)
        check.ruined(chip, block, 0, data(0))
    end
    bus.start_program(chip, 10, 0, data(0))
    protect_after(sheet.tPROG_A // 2, 10)
    bus.fill(chip, 12, 0)
    bus.start_erase(chip, 12)
    protect_after(sheet.tBERS // 2, 12)
end))
