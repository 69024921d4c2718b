-- RESET and power-up.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

local US = sheet.US

local function reset_takes(chip, ns)
    chip:cmd(0xFF)
    check.busy_for(chip, ns, "tRST")
    check.status(chip, 0xFF, 0xC0)
end

case("RESET of a ready chip takes 10 us", { "mlc.reset.idle-time" }, with_chip(function(chip)
    reset_takes(chip, 10 * US)
    bus.fill(chip, 10, 0)
    reset_takes(chip, 10 * US)
    check.filled(chip, 10, 0)
end))

case("RESET clears every failure bit", { "mlc.reset.status" }, with_chip(function(chip)
    chip:fail("program", 10)
    bus.program(chip, 10, 0, data(0), 0x15)
    chip:advance(sheet.tPROG_A)
    chip:fail("program", 10)
    bus.program(chip, 10, 1, data(1))
    check.status(chip, check.CACHE_DONE, 0xE3)
    bus.reset(chip)
    check.status(chip, 0xFF, 0xC0)
    check.plane_status(chip, 0xFF, 0xC0)
end))

case("RESET drops an open command", { "mlc.reset.clears-command" }, with_chip(function(chip)
    local function forgotten(confirm)
        chip:cmd(confirm)
        check.not_busy(chip)
        expect.violation(chip, "mlc.command.sequence")
    end
    bus.load(chip, 10, 0, data(0))
    bus.reset(chip)
    forgotten(0x10)
    check.erased(chip, 10, 0)

    chip:cmd(0x60)
    bus.row(chip, 10, 0)
    bus.reset(chip)
    forgotten(0xD0)

    bus.fetch(chip, 10, 0)
    bus.reset(chip)
    forgotten(0x31)

    bus.column(chip, 0)
    bus.row(chip, 10, 0)
    forgotten(0x30)
end))

case("RESET ends a read in 10 us", { "mlc.reset.aborts-read" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.start_read(chip, 10, 0)
    chip:advance(sheet.tR // 2)
    reset_takes(chip, 10 * US)
    expect.bytes(bus.read(chip, 10, 0), data(0))
end))

case("RESET ends a program in 30 us", { "mlc.reset.aborts-program" }, with_chip(function(chip)
    for block, confirm in ipairs({ 0x10, 0x15 }) do
        bus.start_program(chip, block, 0, data(0), confirm)
        chip:advance(sheet.tPROG_A // 2)
        reset_takes(chip, 30 * US)
        chip:advance(sheet.tPROG_A)
        check.ruined(chip, block, 0, data(0))
    end
end))

case("RESET ends an erase in 100 us", { "mlc.reset.aborts-erase" }, with_chip(function(chip)
    bus.fill(chip, 10, 2)
    bus.start_erase(chip, 10)
    chip:advance(sheet.tBERS // 2)
    reset_takes(chip, 100 * US)
    for page = 0, 2 do
        check.ruined(chip, 10, page, data(page))
    end
end))

case("a second RESET is accepted", { "mlc.reset.repeated" }, with_chip(function(chip)
    chip:cmd(0xFF)
    chip:advance(5 * US)
    reset_takes(chip, 10 * US)
end))

case("the first RESET takes 5 ms", { "mlc.power.first-reset-time" }, function()
    local chip = nandrig.open(nandrig.part, { profile = "ideal" })
    for _ = 1, 2 do
        reset_takes(chip, 5 * sheet.MS)
        reset_takes(chip, 10 * US)
        bus.power_cycle(chip)
    end
    expect.clean(chip)
end)

case("the first RESET allows only status", { "mlc.command.while-busy" }, with_chip(function(chip)
    bus.power_cycle(chip)
    chip:cmd(0xFF)
    local start = chip:now()
    check.status(chip, check.READ, 0x80)
    check.plane_status(chip, check.READ, 0x80)
    expect.clean(chip)
    chip:advance(sheet.MS)
    chip:cmd(0xFF)
    expect.violation(chip, "mlc.command.while-busy")
    check.ready_at(chip, start, 5 * sheet.MS, "first RESET")
end))

case("RESET must come first", { "mlc.reset.first" }, with_chip(function(chip)
    for _, opcode in ipairs({ 0x90, 0x70, 0x80 }) do
        bus.power_cycle(chip)
        chip:cmd(opcode)
        expect.violation(chip, "mlc.reset.first")
    end
    bus.reset(chip)
    expect.bytes(bus.id(chip, 0x00, 6), sheet.ID)
end))

case("00h is latched at power-up", { "mlc.power.read-latched" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.power_cycle(chip)
    bus.column(chip, 0)
    bus.row(chip, 10, 0)
    bus.confirm(chip, 0x30)
    expect.bytes(chip:dout(sheet.PAGE), data(0))
    expect.violation(chip, "mlc.reset.first")
end))

case("a chip without power does nothing", { "mlc.power.off" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    chip:cut()
    bus.start_erase(chip, 10)
    chip:advance(11 * sheet.MS)
    bus.start_program(chip, 10, 1, data(1))
    chip:advance(6 * sheet.MS)
    expect.bytes(bus.id(chip, 0x00, 2), "\xFF\xFF")
    chip:power_on()
    chip:wait()
    bus.reset(chip)
    expect.bytes(bus.read(chip, 10, 0), data(0))
    check.erased(chip, 10, 1)
end))
