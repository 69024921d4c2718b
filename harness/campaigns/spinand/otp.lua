-- The OTP area, its lock, and the limits of the configuration modes.
local bus = require("lib.bus")
local check = require("lib.check")

local function expect_lock_state(chip, locked)
    bus.set(chip, bus.CONFIG, 0xC0)
    check.page(chip, 0, 0, locked and bus.zeros(4352) or bus.ones(4352))
end

case("ten OTP pages stand apart from the array", { "spi.otp.pages" }, bus.fresh(function(chip)
    bus.set(chip, bus.CONFIG, 0x40)
    for row = 0x0B, 0x02, -1 do
        check.erased(chip, 0, row)
        expect.equal(bus.program(chip, 0, row, nandrig.random(4352, row)), 0x00, "status")
    end
    bus.power_cycle(chip)
    check.erased(chip, 0, 2)
    bus.unlock(chip)
    bus.erase(chip, 0)
    bus.set(chip, bus.CONFIG, 0x40)
    for row = 0x02, 0x0B do
        check.page(chip, 0, row, nandrig.random(4352, row))
    end
end))

case("ECC covers OTP pages", { "spi.otp.ecc" }, bus.fresh(function(chip)
    local data = bus.pattern(1)
    bus.set(chip, bus.CONFIG, 0x50)
    bus.start_program(chip, 0, 2, data)
    check.busy(chip, 220, 600)
    chip:flip("otp", 2, 600, 1)
    check.page(chip, 0, 2, data, 0x10)
    bus.set(chip, bus.CONFIG, 0x40)
    check.page(chip, 0, 2, bus.flipped(data, 600, 1))
end))

case("OTP pages obey the partial-program rules",
    { "spi.program.partial-limit", "spi.program.sector-twice" }, bus.fresh(function(chip)
        bus.set(chip, bus.CONFIG, 0x50)
        for sector = 0, 3 do
            bus.program(chip, 0, 2, "serial", sector * 512)
        end
        check.breaks(chip, "spi.program.partial-limit", function()
            bus.program(chip, 0, 2, "serial", 2048)
        end)
        bus.program(chip, 0, 3, "serial")
        check.breaks(chip, "spi.program.sector-twice", function()
            bus.program(chip, 0, 3, "address", 16)
        end)
        check.uncorrectable(chip, 0, 3)
    end))

case("the OTP lock is for good", { "spi.otp.lock", "spi.otp.lock-state" }, bus.fresh(function(chip)
    expect_lock_state(chip, false)
    bus.set(chip, bus.CONFIG, 0x50)
    local data = bus.fill(chip, 0, 2)
    bus.set(chip, bus.CONFIG, 0xC0)
    bus.write_enable(chip)
    bus.row_command(chip, 0x10, 0, 0)
    check.busy(chip, 200, 600)
    check.status(chip, 0x00)
    expect_lock_state(chip, true)

    bus.power_cycle(chip)
    bus.unlock(chip)
    check.page(chip, 0, 3, bus.fill(chip, 0, 3))
    expect_lock_state(chip, true)
    bus.set(chip, bus.CONFIG, 0x50)
    expect.equal(bus.program(chip, 0, 3, data), 0x08, "status")
    check.erased(chip, 0, 3)
    check.page(chip, 0, 2, data)
    bus.set(chip, bus.CONFIG, 0xC2)
    check.page(chip, 0, 0, bus.ones(4352))
end))

case("CFG = 000 or RESET leaves every mode", { "spi.otp.exit" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 0, 0)
    for _, config in ipairs({ 0x12, 0x50, 0xD0, 0xD2 }) do
        bus.set(chip, bus.CONFIG, config)
        expect.differs(bus.read(chip, 0, 0), data)
        bus.set(chip, bus.CONFIG, 0x10)
        check.page(chip, 0, 0, data)
        bus.set(chip, bus.CONFIG, config)
        bus.reset(chip)
        check.page(chip, 0, 0, data)
    end
end))

case("OTP mode has rows 00h to 0Bh alone", { "spi.otp.address" }, bus.unlocked(function(chip)
    bus.set(chip, bus.CONFIG, 0x40)
    local id = bus.read(chip, 0, 0)
    local parameters = bus.read(chip, 0, 1)
    for _, row in ipairs({ 0x00, 0x01, 0x0C, 0x42 }) do
        check.breaks(chip, "spi.otp.address", function()
            expect.equal(bus.program(chip, 0, row, bus.zeros(64)), 0x08, "status")
        end)
    end
    check.erased(chip, 0, 2)
    for _, row in ipairs({ 0x0C, 0x42 }) do
        check.page(chip, 0, 0, id)
        check.page(chip, 0, 1, parameters)
        check.breaks(chip, "spi.otp.address", function() check.erased(chip, 0, row) end)
    end
    bus.set(chip, bus.CONFIG, 0x10)
    check.erased(chip, 0, 0x0C)
end))

case("no other mode erases, protects or cache-reads", { "spi.config.operation" },
    bus.unlocked(function(chip)
        local data = bus.fill(chip, 0, 0)
        bus.set(chip, bus.CONFIG, 0x50)
        local serial = bus.fill(chip, 0, 2)
        for _, config in ipairs({ 0x12, 0x50, 0xD0, 0xD2 }) do
            bus.set(chip, bus.CONFIG, config)
            bus.fetch(chip, 0, 0)
            check.breaks(chip, "spi.config.operation", function() chip:spi("\x30\0\0\0") end)
            check.status(chip, 0x00)
            check.breaks(chip, "spi.config.operation", function()
                expect.equal(bus.erase(chip, 0), 0x04, "status of D8h")
            end)
            check.breaks(chip, "spi.config.operation", function()
                expect.equal(bus.write_command(chip, 0x2C, 0, 0), 0x0C, "status of 2Ch")
            end)
            bus.reset(chip)
        end
        check.page(chip, 0, 0, data)
        check.locked(chip, 0, false)
        bus.set(chip, bus.CONFIG, 0x50)
        check.page(chip, 0, 2, serial)
    end))

case("the status and lock modes reach no page", { "spi.config.operation" },
    bus.unlocked(function(chip)
        for _, config in ipairs({ 0x12, 0xD0, 0xD2 }) do
            bus.set(chip, bus.CONFIG, config)
            check.breaks(chip, "spi.config.operation", function()
                expect.equal(bus.program(chip, 0, 2, "data"), 0x08, "status")
            end)
        end
        for _, config in ipairs({ 0xD0, 0xD2 }) do
            bus.set(chip, bus.CONFIG, config)
            check.breaks(chip, "spi.config.operation", function() check.erased(chip, 0, 1) end)
            check.page(chip, 0, 0, bus.ones(4352))
        end
        bus.set(chip, bus.CONFIG, 0x10)
        check.erased(chip, 0, 2)
    end))
