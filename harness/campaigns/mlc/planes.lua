-- Two-plane operations.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

case("two pages program in one tPROG", {
    "mlc.plane.program", "mlc.plane.dummy-busy",
}, with_chip(function(chip)
    for page = 0, 2 do
        bus.start_program(chip, 10, page, bus.plane_data(0, page), 0x11)
        check.busy_for(chip, sheet.tDBSY, "tDBSY")
        check.erased(chip, 10, page)
        bus.load(chip, 11, page, bus.plane_data(1, page), 0x81)
        chip:cmd(0x10)
        check.busy_for(chip, sheet.tPROG(page), "tPROG")
        check.status(chip, check.WRITE, 0xC0)
    end
    check.planes_filled(chip, 10, 2)
end))

case("either plane may be first, and 80h may open the second", {
    "mlc.plane.program",
}, with_chip(function(chip)
    bus.program(chip, 4151, 0, bus.plane_data(1, 0), 0x11)
    bus.program(chip, 4150, 0, bus.plane_data(0, 0))
    check.planes_filled(chip, 4150, 0)
end))

case("two pages read in one tR", {
    "mlc.plane.read", "mlc.plane.random-output",
}, with_chip(function(chip)
    bus.fill_planes(chip, 10, 1)
    bus.two_rows(chip, 10, 0, 11, 0)
    chip:cmd(0x30)
    check.busy_for(chip, sheet.tR, "tR")
    check.registers(chip, 10, 0)
    expect.bytes(bus.register(chip, 10, 0, 8192), bus.plane_data(0, 0):sub(8193))
    expect.bytes(bus.register(chip, 11, 0, 3), bus.plane_data(1, 0):sub(4))
end))

case("33h starts a cache read of both planes", { "mlc.plane.cache-read" }, with_chip(function(chip)
    bus.fill_planes(chip, 10, 3)
    bus.two_rows(chip, 10, 0, 11, 0)
    chip:cmd(0x33)
    check.busy_for(chip, sheet.tR, "tR")
    for page = 0, 3 do
        chip:cmd(page < 3 and 0x31 or 0x3F)
        check.busy_for(chip, sheet.tDCBSYR, "tDCBSYR")
        check.registers(chip, 10, page)
    end
    expect.bytes(bus.read(chip, 11, 0), bus.plane_data(1, 0))
end))

case("81h-15h cache-programs both planes", { "mlc.plane.cache-program" }, with_chip(function(chip)
    bus.load_planes(chip, 10, 0)
    chip:cmd(0x15)
    local start = chip:now()
    check.busy_for(chip, sheet.tCBSY, "tCBSY")
    check.status(chip, check.CACHE_BUSY, 0xC0)
    bus.program_planes(chip, 10, 1, 0x15)
    bus.load_planes(chip, 10, 2)
    chip:cmd(0x10)
    check.ready_at(chip, start, 2 * sheet.tPROG_A + sheet.tPROG_B, "three pages")
    check.status(chip, check.CACHE_DONE, 0xE0)
    check.planes_filled(chip, 10, 2)
end))

case("a copy-back works in both planes at once", { "mlc.plane.copyback" }, with_chip(function(chip)
    bus.fill_planes(chip, 10, 0)
    bus.fetch_planes(chip, 10, 0, 0x35)
    check.registers(chip, 10, 0)
    bus.setup(chip, 0x85, 20, 0)
    bus.input_at(chip, 5, "even")
    chip:cmd(0x11)
    check.busy_for(chip, sheet.tDBSY, "tDBSY")
    bus.setup(chip, 0x81, 21, 0)
    bus.input_at(chip, 8200, "odd")
    chip:cmd(0x10)
    check.busy_for(chip, sheet.tPROG_A, "tPROG")
    check.cells(chip, 20, 0, bus.patched(bus.plane_data(0, 0), 5, "even"))
    check.cells(chip, 21, 0, bus.patched(bus.plane_data(1, 0), 8200, "odd"))
end))

case("an intelligent copy-back works in both planes at once", {
    "mlc.plane.intelligent-copyback",
}, with_chip(function(chip)
    bus.fill_planes(chip, 10, 2)
    for page = 0, 2 do
        bus.fetch_planes(chip, 10, page, 0x3A)
        check.registers(chip, 10, page)
        bus.setup(chip, 0x8C, 20, page)
        bus.confirm(chip, 0x11)
        bus.setup(chip, 0x8C, 21, page)
        chip:cmd(page < 2 and 0x15 or 0x10)
        check.busy_for(chip, page < 2 and sheet.tCBSY2 or sheet.tPROG_B, "page " .. page)
    end
    check.status(chip, check.CACHE_DONE, 0xE0)
    check.planes_filled(chip, 20, 2)
end))

case("two blocks erase in one tBERS", { "mlc.plane.erase" }, with_chip(function(chip)
    bus.fill_planes(chip, 10, 0)
    bus.fill_planes(chip, 12, 0)
    bus.two_rows(chip, 10, 3, 11, 9)
    chip:cmd(0xD0)
    check.busy_for(chip, sheet.tBERS, "tBERS")
    check.status(chip, check.WRITE, 0xC0)
    check.erased(chip, 10, 0)
    check.erased(chip, 11, 0)
    check.planes_filled(chip, 12, 0)
end))

for _, wrong in ipairs({
    { name = "the same plane", block = 12, page = 0 },
    { name = "another block pair", block = 13, page = 0 },
    { name = "the block below", block = 9, page = 0 },
    { name = "another page", block = 11, page = 1 },
}) do
    case("a second address in " .. wrong.name .. " starts nothing", {
        "mlc.plane.address",
    }, with_chip(function(chip)
        local function refused(confirm)
            chip:cmd(confirm)
            check.not_busy(chip)
            expect.violation(chip, "mlc.plane.address")
            bus.reset(chip)
        end
        bus.program(chip, 10, 0, data(0), 0x11)
        bus.load(chip, wrong.block, wrong.page, data(1), 0x81)
        refused(0x10)
        check.erased(chip, 10, 0)
        check.erased(chip, wrong.block, wrong.page)

        bus.fill_planes(chip, 10, 1)
        bus.two_rows(chip, 10, 0, wrong.block, wrong.page)
        refused(0x30)
        if wrong.page == 0 then
            bus.two_rows(chip, 10, 0, wrong.block, 0)
            refused(0xD0)
            check.planes_filled(chip, 10, 1)
        end
    end))
end

case("only status and RESET may follow 11h", { "mlc.plane.interrupted" }, with_chip(function(chip)
    bus.start_program(chip, 10, 0, bus.plane_data(0, 0), 0x11)
    check.status(chip, check.READ, 0x80)
    chip:wait()
    check.plane_status(chip, check.READ, 0xC0)
    expect.clean(chip)
    for _, opcode in ipairs({ 0x00, 0x60, 0x90, 0xEE }) do
        chip:cmd(opcode)
        expect.violation(chip, "mlc.plane.interrupted")
    end
    bus.load(chip, 11, 0, bus.plane_data(1, 0), 0x81)
    bus.confirm(chip, 0x10)
    check.planes_filled(chip, 10, 0)

    bus.program(chip, 12, 0, data(0), 0x11)
    bus.reset(chip)
    bus.fill(chip, 13, 0)
    check.erased(chip, 12, 0)
end))

case("a two-plane read needs its plane chosen", {
    "mlc.plane.output-select",
}, with_chip(function(chip)
    bus.fill_planes(chip, 10, 0)
    bus.fetch_planes(chip, 10, 0)
    expect.bytes(chip:dout(16), bus.plane_data(1, 0):sub(1, 16))
    expect.violation(chip, "mlc.plane.output-select")
    check.registers(chip, 10, 0)
end))

case("a two-plane read needs a two-plane program", {
    "mlc.plane.read-source",
}, with_chip(function(chip)
    bus.program(chip, 10, 0, bus.plane_data(0, 0))
    bus.program(chip, 11, 0, bus.plane_data(1, 0))
    bus.fetch_planes(chip, 10, 0)
    expect.violation(chip, "mlc.plane.read-source")
    check.registers(chip, 10, 0)

    bus.erase(chip, 10)
    bus.erase(chip, 11)
    bus.fill_planes(chip, 10, 0)
    bus.fetch_planes(chip, 10, 0)
end))

local function leave_read_open(chip)
    bus.fetch_planes(chip, 10, 0, 0x33)
    bus.confirm(chip, 0x31)
end

local function leave_program_open(chip, block)
    bus.program_planes(chip, block, 0, 0x15)
end

for _, kind in ipairs({
    { name = "read", leave_open = leave_read_open },
    { name = "program", leave_open = leave_program_open },
}) do
    case("a two-plane cache " .. kind.name .. " left open needs RESET", {
        "mlc.cache.unterminated",
    }, with_chip(function(chip)
        local function abandon(block)
            kind.leave_open(chip, block)
            chip:advance(5 * sheet.MS)
            check.status(chip, 0xE0, 0xE0)
        end
        bus.fill_planes(chip, 10, 1)
        abandon(20)
        bus.reset(chip)
        bus.read(chip, 10, 0)
        expect.clean(chip)

        abandon(22)
        expect.bytes(bus.read(chip, 10, 0), bus.plane_data(0, 0))
        expect.violation(chip, "mlc.cache.unterminated")
    end))
end
