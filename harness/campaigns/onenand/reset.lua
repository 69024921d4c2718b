-- The four resets, by the register reset table and the reset times (3.3, 5.6).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local WHILE_POWERED = { "warm", "hot", "boot", "core" }
local ADDRESS_REGISTERS = { 0xF100, 0xF102, 0xF103, 0xF104, 0xF107, 0xF200 }

-- Leaves every register that a reset can touch away from its default.
local function disturb_registers(chip)
    bus.occupy(chip, 3)
    for sector = 0, 3 do
        chip:flip(3, 0, sector * 512 + 9, 1)
        chip:flip(3, 0, 2048 + sector * 16 + 4, 1)
    end
    -- A page load through F220h would leave that register at its default, 0000h.
    bus.address(chip, 3, 0)
    bus.run(chip, cmd.LOAD_SPARE)
    chip:write16(reg.BOOT_MAIN, 0x00E0)
    chip:write16(reg.BOOT_MAIN, 0x0000)
    chip:wait()
    check.register(chip, reg.ECC_STATUS, 0x5555)
    for _, address in ipairs(ADDRESS_REGISTERS) do
        chip:write16(address, 0x0003)
    end
    chip:write16(reg.LOCK_BLOCK, 0x0123)
    chip:write16(reg.CONFIG, 0xF736)
end

local TABLE = {
    { "cold", "onenand.reset.cold", config = 0x40C0, int = 0x8080, sba = 0x0000, lock = 0x0002 },
    { "warm", "onenand.reset.warm", config = 0x4030, int = 0x8010, sba = 0x0000, lock = 0x0002 },
    { "hot", "onenand.reset.hot", config = 0x4030, int = 0x8010, sba = 0x0123, lock = 0x0004 },
    { "boot", "onenand.reset.hot", config = 0x4030, int = 0x8010, sba = 0x0123, lock = 0x0004 },
}

for _, row in ipairs(TABLE) do
    local kind, clause = table.unpack(row)
    case(("the registers after a %s reset"):format(kind), { clause }, check.unlocked(function(chip)
        disturb_registers(chip)
        bus.reset(chip, kind)
        for _, address in ipairs(ADDRESS_REGISTERS) do
            check.register(chip, address, 0x0000)
        end
        for address = 0xFF00, 0xFF08 do
            check.register(chip, address, 0x0000)
        end
        check.register(chip, reg.COMMAND, 0x0000)
        check.register(chip, reg.CONFIG, row.config)
        check.status(chip, 0x0000, row.int)
        check.register(chip, reg.LOCK_BLOCK, row.sba)
        check.register(chip, reg.LOCK_STATUS, row.lock)
        expect.equal(bus.lock_state(chip, 1023), row.lock)

        bus.load(chip, 3, 0, { bsa = 0x0, count = 1 })
        check.status(chip, 0x6400)
        bus.reset(chip, kind)
        check.status(chip, 0x0000)
    end))
end

case("the registers after a core reset", { "onenand.reset.core" }, check.unlocked(function(chip)
    disturb_registers(chip)
    bus.reset(chip, "core")
    for _, address in ipairs(ADDRESS_REGISTERS) do
        check.register(chip, address, 0x0003)
    end
    check.register(chip, reg.CONFIG, 0xF736)
    check.status(chip, 0x0000, 0x8010)
    check.register(chip, reg.LOCK_BLOCK, 0x0123)
    check.register(chip, reg.ECC_STATUS, 0x5555)
    expect.equal(bus.lock_state(chip, 3), 0x0004)
end))

for _, kind in ipairs(WHILE_POWERED) do
    case(("a %s reset of an idle chip keeps the buffers"):format(kind), {
        "onenand.reset.keeps-buffers", "onenand.status.reset-ongoing", "onenand.time.reset",
    }, check.unlocked(function(chip)
        bus.occupy(chip, 0)
        for ram = 0, 1 do
            bus.fill(chip, ram, data.main(ram + 1), data.spare(ram + 1))
        end
        bus.start_reset[kind](chip)
        local start = chip:now()
        check.status(chip, 0x8080, 0x0000)
        chip:wait()
        check.took(chip:now() - start, 10, 10)
        for ram = 0, 1 do
            expect.bytes(bus.main(chip, ram), data.main(ram + 1))
            expect.bytes(bus.spare(chip, ram), data.spare(ram + 1))
        end
        expect.bytes(chip:read_words(reg.BOOT_MAIN, 512), ("\xFF"):rep(1024), "BootRAM")
    end))

    case(("a %s reset aborts a load"):format(kind), {
        "onenand.status.load-reset", "onenand.time.reset",
    }, check.unlocked(function(chip)
        bus.occupy(chip, 1)
        bus.spoil(chip, 1, 0)
        bus.start_load(chip, 1, 0)
        chip:advance(15000)
        check.took(bus.reset(chip, kind), 10, 10)
        chip:advance(45000)
        check.status(chip, 0x2480, 0x8010)
        check.register(chip, reg.ECC_STATUS, 0x0000)
        bus.load(chip, 1, 0)
        check.register(chip, reg.ECC_STATUS, 0x0008)
    end))

    case(("a %s reset tears a program"):format(kind), {
        "onenand.status.program-reset", "onenand.reset.tears", "onenand.time.reset",
    }, check.unlocked(function(chip)
        local earlier = bus.occupy(chip, 1)
        bus.start_program(chip, 1, 1, data.main(1))
        chip:advance(check.figure(220, 750) // 2)
        check.took(bus.reset(chip, kind), 20, 20)
        chip:advance(750000)
        check.status(chip, 0x1480, 0x8010)
        check.torn(chip, 1, 1, data.main(1))
        check.holds(chip, 1, 0, earlier)
    end))

    case(("a %s reset tears an erase"):format(kind), {
        "onenand.status.erase-reset", "onenand.reset.tears", "onenand.time.reset",
    }, check.unlocked(function(chip)
        local main = bus.occupy(chip, 1)
        bus.start_on_block(chip, cmd.ERASE, 1)
        chip:advance(800000)
        check.took(bus.reset(chip, kind), 500, 500)
        chip:advance(2000000)
        check.status(chip, 0x0C80, 0x8010)
        check.torn(chip, 1, 0, main)
    end))
end

case("a page torn by power loss needs an erase", {
    "onenand.reset.tears", "onenand.rule.torn",
}, check.unlocked(function(chip)
    bus.start_program(chip, 1, 0, data.main(1))
    chip:advance(check.figure(220, 750) // 2)
    bus.reset(chip, "cold")
    check.torn(chip, 1, 0, data.main(1))
    bus.load(chip, 1, 0)
    check.status(chip, 0x2400)

    bus.unlock_all(chip)
    bus.program_spare(chip, 1, 0, data.spare_with(14, "\0\0"))
    expect.violation(chip, "onenand.rule.torn")
    bus.erase(chip, 1)
    bus.program(chip, 1, 0, data.main(1))
    expect.bytes(bus.load(chip, 1, 0), data.main(1))
end))

case("power loss tears every block of a multi-block erase", {
    "onenand.reset.tears", "onenand.rule.torn",
}, check.unlocked(function(chip)
    local first = bus.occupy(chip, 1)
    local last = bus.occupy(chip, 2)
    bus.run_on_block(chip, cmd.MULTI_ERASE, 1)
    bus.start_on_block(chip, cmd.ERASE, 2)
    chip:advance(2400000)
    bus.reset(chip, "cold")
    check.torn(chip, 1, 0, first)
    check.torn(chip, 2, 0, last)

    bus.unlock_all(chip)
    bus.program_spare(chip, 1, 0, data.spare_with(14, "\0\0"))
    expect.violation(chip, "onenand.rule.torn")
end))

case("the bus is dead while RP# is low", { "onenand.reset.warm" }, check.fresh(function(chip)
    bus.fill(chip, 0, data.main(1))
    chip:pin("RP#", 0)
    chip:advance(50000)
    check.register(chip, 0xF000, 0xFFFF)
    chip:write16(reg.MAIN[0], 0x0000)
    chip:pin("RP#", 1)
    chip:wait()
    expect.bytes(bus.main(chip, 0), data.main(1))
end))

case("an RP# pulse lasts 200 ns", { "onenand.rule.rp-pulse" }, check.fresh(function(chip)
    chip:pin("RP#", 0)
    chip:advance(199)
    chip:pin("RP#", 1)
    expect.violation(chip, "onenand.rule.rp-pulse")
    chip:wait()
    bus.reset(chip, "warm")
end))

case("a reset sent into a reset is lost", { "onenand.rule.reset-busy" }, check.fresh(function(chip)
    chip:write16(reg.BLOCK, 9)
    bus.start_reset.core(chip)
    chip:advance(4930)
    check.took(bus.reset(chip, "hot"), 5, 5)
    expect.violation(chip, "onenand.rule.reset-busy")
    check.register(chip, reg.BLOCK, 9)
end))

case("registers are not to be set while a reset clears them", {
    "onenand.rule.reset-write",
}, check.fresh(function(chip)
    for _, kind in ipairs(WHILE_POWERED) do
        bus.start_reset[kind](chip)
        chip:write16(reg.INTERRUPT, 0x0000)
        expect.clean(chip)
        chip:write16(reg.CONFIG, 0x41C0)
        if kind ~= "core" then
            expect.violation(chip, "onenand.rule.reset-write")
        end
        chip:wait()
    end
end))

case("RP# does not cut short the recovery from an erase", {
    "onenand.time.reset", "onenand.status.erase-reset",
}, check.unlocked(function(chip)
    bus.start_on_block(chip, cmd.ERASE, 1)
    bus.start_reset.core(chip)
    check.took(bus.reset(chip, "warm"), 500, 500)
    check.status(chip, 0x0C80, 0x8010)

    bus.start_reset.core(chip)
    check.took(bus.reset(chip, "warm"), 10, 10)
    check.status(chip, 0x0000, 0x8010)
end))

case("a reset in either half of a copy-back is a program reset", {
    "onenand.status.program-reset", "onenand.reset.tears",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 1)
    for index, delay in ipairs({ 10000, check.figure(30 + 110, 45 + 375) }) do
        bus.copy_address(chip, 1 + index, 0)
        bus.start(chip, cmd.COPY_BACK)
        chip:advance(delay)
        bus.reset(chip, "core")
        check.status(chip, 0x1480, 0x8010)
    end
    check.erased(chip, 2, 0)
    check.torn(chip, 3, 0, main)
    check.holds(chip, 1, 0, main)
end))
