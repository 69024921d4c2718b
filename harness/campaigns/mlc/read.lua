-- Page read and cache read.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

case("a read starts at its column", { "mlc.read.page" }, with_chip(function(chip)
    bus.fill(chip, 10, 2)
    for page, column in ipairs({ 0, 8191, 8831 }) do
        expect.bytes(bus.read(chip, 10, page - 1, column), data(page - 1):sub(column + 1))
    end
end))

case("a read takes tR in either page group", { "mlc.read.time" }, with_chip(function(chip)
    bus.fill(chip, 10, 2)
    for page = 0, 3 do
        bus.start_read(chip, 10, page)
        check.busy_for(chip, sheet.tR, "tR")
    end
end))

case("05h-E0h moves about the page", { "mlc.read.random-output" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.read(chip, 10, 0)
    for _, column in ipairs({ 8828, 0, 8192, 255, 255, 4096 }) do
        bus.output_from(chip, column)
        check.not_busy(chip)
        expect.bytes(chip:dout(4), data(0):sub(column + 1, column + 4))
    end
end))

case("a cache read streams a whole block", {
    "mlc.read.cache", "mlc.read.cache-last", "mlc.read.cache-time",
}, with_chip(function(chip)
    bus.fill(chip, 10, 127)
    bus.fetch(chip, 10, 0)
    for page = 0, 127 do
        chip:cmd(page < 127 and 0x31 or 0x3F)
        check.busy_for(chip, sheet.tDCBSYR, "tDCBSYR")
        expect.bytes(chip:dout(sheet.PAGE), data(page), "page " .. page)
    end
    expect.bytes(bus.read(chip, 10, 5), data(5))
end))

case("31h and 3Fh return to column 0", { "mlc.read.cache-column" }, with_chip(function(chip)
    bus.fill(chip, 10, 1)
    bus.read(chip, 10, 0, 4000, 8)
    bus.confirm(chip, 0x31)
    expect.bytes(chip:dout(8), data(0):sub(1, 8))
    bus.output_from(chip, 8192)
    expect.bytes(chip:dout(8), data(0):sub(8193, 8200))
    bus.confirm(chip, 0x3F)
    expect.bytes(chip:dout(8), data(1):sub(1, 8))
end))

case("a hasty 31h or 3Fh waits for the array", { "mlc.read.cache-time" }, with_chip(function(chip)
    bus.fill(chip, 10, 2)
    bus.fetch(chip, 10, 0)
    chip:cmd(0x31)
    local start = chip:now()
    chip:wait()
    chip:cmd(0x31)
    check.ready_at(chip, start, sheet.tR + sheet.tDCBSYR, "second 31h")
    chip:cmd(0x3F)
    check.ready_at(chip, start, 2 * sheet.tR + sheet.tDCBSYR, "3Fh")
    expect.bytes(chip:dout(sheet.PAGE), data(2))
end))

case("31h leaves the array busy, and 3Fh idle", {
    "mlc.status.true-ready", "mlc.read.cache-last",
}, with_chip(function(chip)
    bus.fetch(chip, 10, 0)
    chip:cmd(0x31)
    local start = chip:now()
    check.status(chip, check.CACHE_READ, 0x80)
    chip:wait()
    check.status(chip, check.CACHE_READ, 0xC0)
    check.plane_status(chip, check.CACHE_READ, 0xC0)
    check.array_ready_at(chip, start, sheet.tR)
    bus.confirm(chip, 0x3F)
    check.status(chip, check.CACHE_READ, 0xE0)
    check.plane_status(chip, check.CACHE_READ, 0xE0)
end))

case("31h does not leave the block", { "mlc.cache.read-block" }, with_chip(function(chip)
    bus.fill(chip, 10, 127)
    bus.fetch(chip, 10, 126)
    bus.confirm(chip, 0x31)
    expect.clean(chip)
    bus.confirm(chip, 0x31)
    expect.violation(chip, "mlc.cache.read-block")
    expect.bytes(chip:dout(16), data(127):sub(1, 16))
    check.status(chip, check.CACHE_READ, 0xE0)
end))
