-- Permanent block protection, with its status and disable modes.
local bus = require("lib.bus")
local check = require("lib.check")

local function protect(chip, block, page)
    return bus.write_command(chip, 0x2C, block, page or 0)
end

local function expect_disabled(chip, disabled)
    bus.set(chip, bus.CONFIG, 0xC2)
    check.page(chip, 0, 0, disabled and bus.zeros(4352) or bus.ones(4352))
    bus.set(chip, bus.CONFIG, 0x10)
end

case("2Ch protects one group of four blocks", { "spi.protect.groups" }, function()
    for group = 0, 11 do
        bus.unlocked(function(chip)
            expect.equal(protect(chip, group * 4 + group % 4, group), 0x00, "status")
            for block = 0, 48 do
                check.locked(chip, block, block // 4 == group)
            end
            check.locked(chip, 64 + group * 4, false)
        end)()
    end
end)

case("2Ch takes tPROG, even on locked blocks", { "spi.protect.result" }, bus.fresh(function(chip)
    expect.equal(bus.program(chip, 4, 0, "locked"), 0x08, "status before")
    bus.write_enable(chip)
    bus.row_command(chip, 0x2C, 4, 0)
    check.busy(chip, 220, 600)
    check.status(chip, 0x00)
    bus.unlock(chip)
    check.locked(chip, 4, true)
end))

case("protection outlasts RESET, power and unlocking", { "spi.protect.permanent" },
    bus.unlocked(function(chip)
        local data = bus.fill(chip, 9, 0)
        protect(chip, 8)
        protect(chip, 44)
        bus.reset(chip)
        bus.power_cycle(chip)
        bus.unlock(chip)
        expect.equal(bus.program(chip, 9, 1, data), 0x08, "status")
        check.locked(chip, 9, true)
        check.locked(chip, 47, true)
        check.page(chip, 9, 0, data)
        check.erased(chip, 9, 1)
    end))

case("only blocks 0 to 47 can be protected", { "spi.protect.group-range" },
    bus.unlocked(function(chip)
        for _, block in ipairs({ 48, 63 }) do
            check.breaks(chip, "spi.protect.group-range", function()
                expect.equal(protect(chip, block), 0x08, "status")
            end)
            check.locked(chip, block, false)
        end
        check.breaks(chip, "spi.protect.group-range", function() protect(chip, 68) end)
        check.locked(chip, 68, false)
        check.locked(chip, 4, true)
    end))

case("CFG = 001 shows which blocks are protected", { "spi.protect.status-read" },
    bus.unlocked(function(chip)
        bus.fill(chip, 7, 0)
        bus.fill(chip, 8, 0)
        protect(chip, 8)
        bus.set(chip, bus.LOCK, 0x7C)
        for _, config in ipairs({ 0x02, 0x12 }) do
            bus.set(chip, bus.CONFIG, config)
            check.page(chip, 8, 0, bus.zeros(4352))
            check.page(chip, 11, 63, bus.zeros(4352))
            for _, block in ipairs({ 7, 12, 72, 2047 }) do
                check.page(chip, block, 0, bus.ones(4352))
            end
        end
    end))

case("2Ch can be disabled for good", { "spi.protect.disable", "spi.protect.disable-state" },
    bus.unlocked(function(chip)
        protect(chip, 4)
        expect_disabled(chip, false)
        bus.set(chip, bus.CONFIG, 0xC2)
        bus.write_enable(chip)
        bus.row_command(chip, 0x10, 0, 0)
        check.busy(chip, 200, 600)
        check.status(chip, 0x00)
        expect_disabled(chip, true)

        bus.power_cycle(chip)
        bus.unlock(chip)
        expect_disabled(chip, true)
        bus.write_enable(chip)
        bus.row_command(chip, 0x2C, 8, 0)
        check.status(chip, 0x02)
        check.locked(chip, 8, false)
        check.locked(chip, 4, true)
        bus.set(chip, bus.CONFIG, 0xC0)
        check.page(chip, 0, 0, bus.ones(4352))
    end))
