-- Power-up, BootRAM and the boot-partition commands (3.1, 3.3.1, 3.4.1).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local function boot_main(chip)
    return chip:read_words(reg.BOOT_MAIN, 512)
end

local function boot_load(chip, address)
    chip:write16(address, 0x00E0)
    chip:write16(address, 0x0000)
    return bus.finish(chip)
end

case("power-up copies the first kilobyte", {
    "onenand.boot.copy", "onenand.time.boot",
}, check.unlocked(function(chip)
    bus.program(chip, 0, 0, data.main(1), data.spare(1))
    expect.bytes(boot_main(chip), ("\xFF"):rep(1024), "before the power cycle")
    check.took(bus.reset(chip, "cold"), 900, 2400)
    check.status(chip, 0x0000, 0x8080)
    expect.bytes(boot_main(chip), data.slice(data.main(1), 0, 1024))
    local spare = chip:read_words(reg.BOOT_SPARE, 16)
    expect.bytes(data.mask_codes(spare), data.slice(data.spare(1), 0, 32))
    expect.differs(bus.main(chip, 0), data.main(1), "DataRAM0")
end))

case("the boot copy goes through ECC", { "onenand.boot.ecc" }, check.unlocked(function(chip)
    local main = bus.occupy(chip, 0)
    chip:flip(0, 0, 0x25, 3)
    chip:flip(0, 0, 2048 + 16 + 4, 6)
    chip:flip(0, 0, 1024, 0)
    bus.reset(chip, "cold")
    check.status(chip, 0x0000, 0x8080)
    check.register(chip, 0xFF00, 0x0014)
    check.register(chip, 0xFF01, 0x012B)
    check.register(chip, 0xFF04, 0x0016)
    expect.bytes(boot_main(chip), data.slice(main, 0, 1024))

    chip:flip(0, 0, 0x26, 3)
    bus.reset(chip, "cold")
    check.status(chip, 0x2400, 0x8080)
    check.register(chip, 0xFF00, 0x0018)
end))

case("RP# may be low at power-up", { "onenand.boot.rp" }, check.unlocked(function(chip)
    local main = bus.occupy(chip, 0)
    chip:cut()
    chip:pin("RP#", 0)
    chip:power_on()
    expect.equal(chip:wait(5000000), false, "ready while RP# is low")
    chip:pin("RP#", 1)
    check.status(chip, 0x0000, 0x8080)
    expect.bytes(boot_main(chip), data.slice(main, 0, 1024))
end))

case("BootRAM is not ready during the boot copy", {
    "onenand.rule.boot-early",
}, check.unlocked(function(chip)
    bus.program(chip, 0, 0, data.patch(data.main(1), 0, "\x34\x12"))
    bus.start_reset.cold(chip)
    check.status(chip, 0xA000, 0x0000)
    expect.clean(chip)
    check.register(chip, reg.BOOT_MAIN, 0xFFFF)
    expect.violation(chip, "onenand.rule.boot-early")
    chip:wait()
    check.register(chip, reg.BOOT_MAIN, 0x1234)
end))

for _, kind in ipairs({ "warm", "hot" }) do
    case(("BootRAM is ready 5 us after a %s reset"):format(kind), {
        "onenand.rule.boot-early",
    }, check.unlocked(function(chip)
        bus.program(chip, 0, 0, data.patch(data.main(1), 0, "\x34\x12"))
        bus.reset(chip, "cold")
        bus.start_reset[kind](chip)
        chip:advance(4850)
        check.register(chip, reg.BOOT_MAIN, 0xFFFF)
        expect.violation(chip, "onenand.rule.boot-early")
        chip:advance(100)
        check.register(chip, reg.BOOT_MAIN, 0x1234)
    end))
end

case("nothing changes BootRAM", {
    "onenand.map.bootram", "onenand.status.load-lock", "onenand.rule.boot-write",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 0)
    bus.occupy(chip, 1)
    bus.reset(chip, "cold")
    for _, address in ipairs({ 0x0000, 0x01FF, 0x8000, 0x800F }) do
        chip:write16(address, 0x1234)
        expect.violation(chip, "onenand.rule.boot-write")
    end
    for bsa = 0x0, 0x1 do
        bus.load(chip, 1, 0, { bsa = bsa, count = 1 })
        check.status(chip, 0x6400, 0x8080)
    end
    expect.bytes(boot_main(chip), data.slice(main, 0, 1024))
    expect.bytes(data.mask_codes(chip:read_words(reg.BOOT_SPARE, 16)), ("\xFF"):rep(32))
end))

case("the boot load steps through a block", { "onenand.boot.load" }, check.unlocked(function(chip)
    local pages = bus.program_pages(chip, 5, 4)
    bus.fill(chip, 1, data.main(1))
    bus.address(chip, 5, 0, { sector = 2, bsa = 0xD, count = 1 })
    for index, address in ipairs({ 0x0000, 0x01FF, 0x8000, 0x800F }) do
        check.took(boot_load(chip, address), 30, 45)
        check.status(chip, 0x0000, 0x8080)
        expect.bytes(bus.main(chip, 0), pages[index - 1])
        check.register(chip, reg.PAGE, index << 2 | 2)
    end
    expect.bytes(bus.main(chip, 1), data.main(1), "DataRAM1")

    chip:write16(reg.PAGE, 0x00FC)
    boot_load(chip, reg.BOOT_MAIN)
    expect.bytes(bus.main(chip, 0), data.ERASED_MAIN)
    check.register(chip, reg.PAGE, 0x0000)
    check.register(chip, reg.BLOCK, 5)
end))

case("a wrong second cycle drops the boot load", {
    "onenand.rule.boot-write",
}, check.fresh(function(chip)
    bus.fill(chip, 0, data.main(1))
    chip:write16(reg.BOOT_MAIN, 0x00E0)
    for _, value in ipairs({ 0x0001, 0x0000 }) do
        chip:write16(reg.BOOT_MAIN, value)
        expect.violation(chip, "onenand.rule.boot-write")
    end
    chip:advance(45000)
    expect.bytes(bus.main(chip, 0), data.main(1))
    check.register(chip, reg.PAGE, 0x0000)
end))

case("the boot partition gives the IDs", { "onenand.boot.id" }, check.fresh(function(chip)
    bus.protect(chip, cmd.UNLOCK, 7)
    chip:write16(reg.BLOCK, 7)
    chip:write16(0x0100, 0x0090)
    expect.bytes(chip:read_words(0x0000, 3), "\xEC\x00\x34\x00\x04\x00")
    chip:write16(reg.BLOCK, 8)
    check.register(chip, 0x0000, 0xFFFF)

    chip:write16(0x8000, 0x0090)
    check.register(chip, 0x0002, 0x0002)
    check.register(chip, 0x0000, 0x00EC)
    bus.reset(chip, "boot")
    check.register(chip, 0x0000, 0xFFFF)
end))
