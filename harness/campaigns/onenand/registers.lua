-- The address map, the registers and the bus cycle (2.7, 2.8).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

case("the identification registers", {
    "onenand.register.id", "onenand.register.buffers",
}, check.fresh(function(chip)
    check.register(chip, 0xF000, 0x00EC)
    check.register(chip, 0xF001, 0x0034)
    check.register(chip, 0xF003, 0x0800)
    check.register(chip, 0xF004, 0x0200)
    check.register(chip, 0xF005, 0x0201)
    check.register(chip, 0xF006, 0x0000)
end))

case("the DataRAMs keep every word apart", { "onenand.map.dataram" }, check.fresh(function(chip)
    local main = nandrig.random(4096, 1)
    local spare = nandrig.random(128, 2)
    chip:write_words(0x0200, main)
    chip:write_words(0x8010, spare)
    expect.bytes(chip:read_words(0x0200, 2048), main)
    expect.bytes(chip:read_words(0x8010, 64), spare)

    chip:write16(0x09FF, 0x1234)
    expect.bytes(chip:read_words(0x09FE, 2), data.slice(main, 4092, 2) .. "\x34\x12")
    expect.bytes(chip:read_words(0x0000, 512), ("\xFF"):rep(1024), "BootRAM")
    expect.bytes(chip:read_words(0x8000, 16), ("\xFF"):rep(32), "BootRAM spare")
end))

case("the address registers keep their fields and no more", {
    "onenand.register.address", "onenand.rule.address-range",
}, check.fresh(function(chip)
    local fields = {
        { 0xF100, 0x03FF }, { 0xF102, 0x03FF }, { 0xF103, 0x00FF }, { 0xF104, 0x003F },
        { 0xF107, 0x00FF }, { 0xF200, 0x0F03 }, { 0xF24C, 0x03FF },
    }
    for _, field in ipairs(fields) do
        local address, mask = table.unpack(field)
        check.register(chip, address, 0x0000)
        for bit = 0, 15 do
            chip:write16(address, 1 << bit)
            check.register(chip, address, 1 << bit & mask)
            if 1 << bit & mask == 0 then
                expect.violation(chip, "onenand.rule.address-range")
            end
            expect.clean(chip)
        end
        chip:write16(address, mask)
        check.register(chip, address, mask)
    end
end))

case("block 1,024 is block 0", { "onenand.rule.address-range" }, check.unlocked(function(chip)
    bus.program(chip, 1024, 0, data.main(1))
    expect.violation(chip, "onenand.rule.address-range")
    check.holds(chip, 0, 0, data.main(1))
end))

case("the command register reads back", { "onenand.register.command" }, check.fresh(function(chip)
    check.register(chip, reg.COMMAND, 0x0000)
    bus.run(chip, cmd.UNLOCK)
    check.register(chip, reg.COMMAND, 0x0023)
    bus.start_on_block(chip, cmd.ERASE, 0)
    check.register(chip, reg.COMMAND, 0x0094)
end))

case("the configuration register keeps its fields", {
    "onenand.register.config",
}, check.fresh(function(chip)
    check.register(chip, reg.CONFIG, 0x40C0)
    chip:write16(reg.CONFIG, 0xF7FF)
    check.register(chip, reg.CONFIG, 0xF7F6)
    for _, value in ipairs({ 0x3800, 0xDA54, 0x41A0 }) do
        chip:write16(reg.CONFIG, value)
        check.register(chip, reg.CONFIG, value)
    end
end))

case("reserved configurations", { "onenand.rule.config-reserved" }, check.fresh(function(chip)
    for _, value in ipairs({ 0x00C0, 0x10C0, 0x20C0, 0x4CC0, 0x4EC0, 0x40C2 }) do
        chip:write16(reg.CONFIG, value)
        expect.violation(chip, "onenand.rule.config-reserved")
        check.register(chip, reg.CONFIG, value)
    end
    for _, value in ipairs({ 0x30C0, 0x4AC0, 0xC0C2 }) do
        chip:write16(reg.CONFIG, value)
    end
end))

case("reserved addresses hold nothing", {
    "onenand.rule.reserved-address",
}, check.fresh(function(chip)
    local reserved = {
        0x0A00, 0x7FFF, 0x8050, 0x9000, 0xEFFF, 0xF007, 0xF108, 0xF201, 0xF223, 0xF242, 0xF24F,
        0xFF09, 0xFFFF,
    }
    for _, address in ipairs(reserved) do
        chip:write16(address, 0x1234)
        expect.violation(chip, "onenand.rule.reserved-address")
        check.register(chip, address, 0x0000)
        expect.violation(chip, "onenand.rule.reserved-address")
    end
    for _, unused in ipairs({ 0xF002, 0xF101, 0xF105, 0xF106, 0xF222, 0xF24D }) do
        chip:write16(unused, 0x0001)
        check.register(chip, unused, 0x0000)
    end
end))

case("read-only registers ignore writes", {
    "onenand.rule.reserved-address",
}, check.fresh(function(chip)
    for _, address in ipairs({ 0xF000, 0xF001, 0xF003, 0xF006, 0xF240, 0xF24E, 0xFF00, 0xFF08 }) do
        local before = chip:read16(address)
        chip:write16(address, before ~ 0x0404)
        expect.violation(chip, "onenand.rule.reserved-address")
        check.register(chip, address, before)
    end
end))

case("asynchronous cycles take tRC and tWC", {
    "onenand.bus.async-time",
}, check.fresh(function(chip)
    local start = chip:now()
    chip:read16(0xF000)
    expect.equal(chip:now() - start, 76)
    chip:read_words(reg.MAIN[0], 99)
    expect.equal(chip:now() - start, 7600)

    start = chip:now()
    chip:write16(reg.BLOCK, 1)
    expect.equal(chip:now() - start, 70)
    chip:write_words(reg.MAIN[0], ("\0\0"):rep(99))
    expect.equal(chip:now() - start, 7000)
end))
