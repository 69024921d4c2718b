-- Packages with several chip enables.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

local LAST = sheet.DIES - 1

local function each_die(chip, body)
    for die = 0, LAST do
        chip:select(die)
        body(die, die * 4152)
    end
end

case("the package has its number of chip enables", { "mlc.array.blocks" }, with_chip(function(chip)
    expect.equal(chip:info().chip_enables, sheet.DIES)
    expect.equal(chip:info().planes, 2)
end))

if sheet.DIES == 1 then
    return
end

case("each chip enable has its own array", { "mlc.stack.arrays" }, with_chip(function(chip)
    each_die(chip, function(die)
        bus.program(chip, 0, 0, data(die))
        bus.program(chip, 4151, 0, data(10 + die))
    end)
    bus.erase(chip, 0)
    each_die(chip, function(die, first)
        check.cells(chip, first, 0, die == LAST and sheet.ERASED or data(die))
        check.cells(chip, first + 4151, 0, data(10 + die))
        expect.bytes(bus.read(chip, 4151, 0), data(10 + die))
    end)
end))

case("each die gives the same IDs", { "mlc.stack.ids" }, with_chip(function(chip)
    each_die(chip, function()
        expect.bytes(bus.id(chip, 0x00, 6), sheet.ID)
        expect.bytes(bus.id(chip, 0x40, 6), sheet.JEDEC_ID)
    end)
end))

case("the dies work at the same time", { "mlc.stack.ready-pins" }, with_chip(function(chip)
    local started = {}
    each_die(chip, function(die)
        check.not_busy(chip)
        bus.start_erase(chip, 10)
        started[die] = chip:now()
        expect.equal(chip:pin("R/B#"), 0, "R/B# of die " .. die)
        chip:advance(100 * sheet.US)
    end)
    each_die(chip, function(die)
        check.ready_at(chip, started[die], sheet.tBERS, "tBERS of die " .. die)
    end)
end))

case("each die has its own registers", { "mlc.stack.registers" }, with_chip(function(chip)
    bus.set_feature(chip, 0x10, 0x02)
    chip:fail("program", LAST * 4152 + 10)
    each_die(chip, function(die)
        bus.load(chip, 10, 0, data(die))
    end)
    each_die(chip, function()
        bus.confirm(chip, 0x10)
    end)
    each_die(chip, function(die)
        check.status(chip, check.WRITE, die == LAST and 0xC1 or 0xC0)
        expect.bytes(bus.register(chip, 10, 0), data(die))
        expect.equal(bus.get_feature(chip, 0x10):byte(), die == 0 and 0x02 or 0x04)
    end)
end))

case("RESET leaves the other dies alone", { "mlc.stack.reset" }, with_chip(function(chip)
    bus.start_program(chip, 10, 0, data(0))
    local start = chip:now()
    chip:advance(sheet.tPROG_A // 2)
    chip:select(LAST)
    bus.reset(chip)
    chip:select(0)
    check.ready_at(chip, start, sheet.tPROG_A, "tPROG")
    check.filled(chip, 10, 0)
end))

case("every die needs its own first RESET", {
    "mlc.stack.reset", "mlc.reset.first",
}, with_chip(function(chip)
    bus.power_cycle(chip)
    each_die(chip, function()
        bus.id(chip, 0x00, 6)
        expect.violation(chip, "mlc.reset.first")
        chip:cmd(0xFF)
        check.busy_for(chip, 5 * sheet.MS, "first RESET")
    end)
end))

case("a cut tears the work of every die", { "mlc.stack.shared-power" }, with_chip(function(chip)
    each_die(chip, function(die)
        bus.load(chip, 10, 0, data(die))
    end)
    each_die(chip, function()
        chip:cmd(0x10)
    end)
    chip:advance(sheet.tPROG_A // 2)
    bus.reboot(chip)
    each_die(chip, function(die)
        check.ruined(chip, 10, 0, data(die))
    end)
end))

case("WP# guards every die", { "mlc.protect.program" }, with_chip(function(chip)
    chip:pin("WP#", 0)
    each_die(chip, function(_, first)
        bus.fill(chip, 10, 0)
        check.erased(chip, first + 10, 0)
    end)
end))
