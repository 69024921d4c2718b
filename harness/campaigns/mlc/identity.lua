-- The two IDs, the ID table and the features.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

local function id_table()
    local bytes = ("\x00"):rep(256)
    for offset, field in pairs({
        [0] = "\x4A\x45\x53\x44\x02\x00",
        [32] = "\x53\x41\x4D\x53\x55\x4E\x47\x20\x20\x20\x20\x20",
        [44] = "\x4B\x39\x36\x41\x47\x44\x38\x55\x30\x4D" .. ("\x20"):rep(10),
        [64] = "\xEC",
        [80] = "\x00\x20\x00\x00\x00\x02",
        [92] = "\x40\x00\x00\x00\x38\x10\x00\x00\x01",
    }) do
        bytes = bus.patched(bytes, offset, field)
    end
    return bytes
end

local function start_table_read(chip)
    chip:cmd(0xEC)
    chip:addr(0x40)
end

case("address 00h gives Samsung's ID", { "mlc.id.legacy" }, with_chip(function(chip)
    expect.bytes(bus.id(chip, 0x00, 6), sheet.ID)
end))

case("address 40h gives the JEDEC ID", { "mlc.id.jedec" }, with_chip(function(chip)
    expect.bytes(bus.id(chip, 0x40, 6), sheet.JEDEC_ID)
end))

case("a probe for ONFI is legal, and finds none", { "mlc.id.legacy" }, with_chip(function(chip)
    expect.bytes(bus.id(chip, 0x20, 6), sheet.ID)
end))

case("ID output repeats until the next command", { "mlc.id.mode-holds" }, with_chip(function(chip)
    local head = bus.id(chip, 0x00, 2)
    chip:advance(sheet.MS)
    expect.bytes(head .. chip:dout(16), sheet.ID:rep(3))
    expect.bytes(bus.id(chip, 0x40, 8), sheet.JEDEC_ID .. "JE")
    expect.bytes(bus.id(chip, 0x00, 1), "\xEC")
    check.status(chip, 0xFF, 0xC0)
end))

case("the ID table reads as printed", { "mlc.id.table" }, with_chip(function(chip)
    bus.program(chip, 0, 0, data(0))
    start_table_read(chip)
    check.busy_for(chip, sheet.tR, "tR")
    expect.bytes(chip:dout(256), id_table())
    expect.bytes(bus.read(chip, 0, 0), data(0))
end))

case("the ID table comes three times", { "mlc.id.table-copies" }, with_chip(function(chip)
    start_table_read(chip)
    chip:wait()
    expect.bytes(chip:dout(1536), id_table():rep(3) .. ("\xFF"):rep(768))
    bus.output_from(chip, 512)
    expect.bytes(chip:dout(256), id_table())
end))

case("three drive strengths can be set", { "mlc.feature.drive-strength" }, with_chip(function(chip)
    for _, strength in ipairs({ 0x02, 0x06, 0x04 }) do
        bus.set_feature(chip, 0x10, strength)
        expect.bytes(bus.get_feature(chip, 0x10), string.char(strength, 0, 0, 0))
    end
end))

case("only power-up restores the strength", { "mlc.feature.default" }, with_chip(function(chip)
    expect.bytes(bus.get_feature(chip, 0x10), "\x04\0\0\0", "new")
    bus.set_feature(chip, 0x10, 0x06)
    bus.reset(chip)
    expect.bytes(bus.get_feature(chip, 0x10), "\x06\0\0\0", "after RESET")
    bus.reboot(chip)
    expect.bytes(bus.get_feature(chip, 0x10), "\x04\0\0\0", "after power-up")
end))

case("feature commands take 1 us", { "mlc.feature.time" }, with_chip(function(chip)
    chip:cmd(0xEF)
    chip:addr(0x10)
    chip:din("\x02\0\0")
    check.not_busy(chip)
    chip:din("\0")
    check.busy_for(chip, sheet.US, "EFh")
    chip:cmd(0xEE)
    chip:addr(0x10)
    check.busy_for(chip, sheet.US, "EEh")
end))

case("a reserved strength is refused", { "mlc.feature.reserved" }, with_chip(function(chip)
    bus.set_feature(chip, 0x10, 0x02)
    expect.clean(chip)
    for _, strength in ipairs({ 0x00, 0x01, 0x03, 0x05, 0x07, 0x08, 0x09, 0x0A, 0x84, 0xFF }) do
        bus.set_feature(chip, 0x10, strength)
        expect.violation(chip, "mlc.feature.reserved")
        expect.bytes(bus.get_feature(chip, 0x10), "\x02\0\0\0")
    end
end))

case("other features may be probed, not set", { "mlc.feature.address" }, with_chip(function(chip)
    for _, address in ipairs({ 0x01, 0x11, 0x80 }) do
        bus.set_feature(chip, address, 0x02)
        expect.violation(chip, "mlc.feature.address")
        expect.bytes(bus.get_feature(chip, address), "\0\0\0\0")
        expect.bytes(bus.get_feature(chip, 0x10), "\x04\0\0\0")
        expect.clean(chip)
    end
end))
