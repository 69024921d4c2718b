-- Block erase.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

case("an erase clears one whole block", { "mlc.erase.block" }, with_chip(function(chip)
    bus.fill(chip, 10, 127)
    for _, block in ipairs({ 9, 11, 12 }) do
        bus.fill(chip, block, 0)
    end
    bus.erase(chip, 10)
    for page = 0, 127 do
        expect.bytes(bus.read(chip, 10, page), sheet.ERASED, "page " .. page)
    end
    for _, block in ipairs({ 9, 11, 12 }) do
        check.filled(chip, block, 0)
    end
end))

case("an erase ignores the page bits", { "mlc.erase.page-ignored" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.fill(chip, 11, 0)
    bus.erase(chip, 10, 127)
    check.erased(chip, 10, 0)
    check.filled(chip, 11, 0)
end))

case("60h alone erases nothing", { "mlc.erase.needs-confirm" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    chip:cmd(0x60)
    bus.row(chip, 10, 0)
    check.not_busy(chip)
    chip:advance(11 * sheet.MS)
    bus.reset(chip)
    check.cells(chip, 10, 0, data(0))
end))

case("an erase takes tBERS", { "mlc.erase.time" }, with_chip(function(chip)
    bus.start_erase(chip, 10)
    check.busy_for(chip, sheet.tBERS, "tBERS")
end))

case("I/O 0 reports a failed erase", { "mlc.erase.status" }, with_chip(function(chip)
    chip:fail("erase", 10)
    bus.start_erase(chip, 10)
    check.busy_for(chip, sheet.tBERS, "tBERS")
    check.status(chip, check.WRITE, 0xC1)
    bus.erase(chip, 12)
    check.status(chip, check.WRITE, 0xC0)
end))
