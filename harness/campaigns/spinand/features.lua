-- The feature registers, and the status bits other than ECCS and CRBSY.
local bus = require("lib.bus")
local check = require("lib.check")

case("each feature bit can be set and cleared", { "spi.feature.get-set" }, bus.fresh(function(chip)
    for bit = 0, 7 do
        bus.set(chip, bus.LOCK, 1 << bit)
        check.feature(chip, bus.LOCK, (1 << bit) & 0xFE)
    end
    check.feature(chip, bus.CONFIG, 0x10)
    for _, value in ipairs({ 0x01, 0x02, 0x04, 0x08, 0x10, 0x40, 0xC0, 0xDF, 0x00, 0x20 }) do
        bus.set(chip, bus.CONFIG, value)
        check.feature(chip, bus.CONFIG, value)
    end
    expect.bytes(chip:spi("\x0F\xA0", 3), "\x80\x80\x80")
    check.status(chip, 0x00)
end))

case("drive strength outlasts RESET but not power", { "spi.feature.drive-strength" },
    bus.fresh(function(chip)
        for _, value in ipairs({ 0x14, 0x18, 0x1C }) do
            bus.set(chip, bus.CONFIG, value)
            bus.reset(chip)
            check.feature(chip, bus.CONFIG, value)
        end
        bus.power_cycle(chip)
        check.feature(chip, bus.CONFIG, 0x10)
    end))

case("there are three feature addresses", { "spi.feature.address" }, bus.fresh(function(chip)
    for _, address in ipairs({ 0x00, 0x90, 0xA1, 0xB8, 0xD0, 0xFF }) do
        check.breaks(chip, "spi.feature.address", function() bus.set(chip, address, 0x00) end)
        check.breaks(chip, "spi.feature.address", function() check.feature(chip, address, 0xFF) end)
    end
    check.feature(chip, bus.LOCK, 0x7C)
    check.feature(chip, bus.CONFIG, 0x10)
end))

case("SET FEATURES cannot change status", { "spi.feature.status-write" }, bus.fresh(function(chip)
    check.breaks(chip, "spi.feature.status-write", function() bus.set(chip, bus.STATUS, 0xFF) end)
    check.status(chip, 0x00)
    bus.write_enable(chip)
    check.breaks(chip, "spi.feature.status-write", function() bus.set(chip, bus.STATUS, 0x00) end)
    check.status(chip, 0x02)
end))

case("a reserved CFG value is not taken", { "spi.config.reserved" }, bus.fresh(function(chip)
    for _, cfg in ipairs({ 0x42, 0x80, 0x82 }) do
        bus.set(chip, bus.CONFIG, 0x40)
        check.breaks(chip, "spi.config.reserved", function()
            bus.set(chip, bus.CONFIG, cfg | 0x14)
        end)
        check.feature(chip, bus.CONFIG, 0x54)
    end
end))

case("OIP shows each operation until it ends", { "spi.status.oip", "spi.status.wel-clears" },
    bus.unlocked(function(chip)
        local function expect_busy(status, still_at)
            check.status(chip, status, "status at first")
            chip:advance(still_at * bus.US)
            check.status(chip, status, "status later")
            expect.equal(bus.finish(chip), 0x00, "final status")
        end

        bus.row_command(chip, 0x13, 9, 0)
        expect_busy(0x01, 79)
        bus.start_program(chip, 9, 0, "data")
        expect_busy(0x03, 219)
        bus.start_erase(chip, 9)
        expect_busy(0x03, 1999)
        chip:spi("\xFF")
        expect_busy(0x01, 1249)
    end))

case("polling alone brings an operation to its end", { "spi.status.oip" }, bus.fresh(function(chip)
    bus.set(chip, bus.CONFIG, 0x00)
    chip:clock(10000000)
    bus.row_command(chip, 0x13, 9, 0)
    -- A poll takes 2.48 us, so the eleventh starts 24.8 us into the 25 of tRD.
    for poll = 1, 11 do
        check.status(chip, 0x01, "poll " .. poll)
    end
    check.status(chip, 0x00)
end))

case("WEL follows 06h and 04h", { "spi.status.wel" }, bus.fresh(function(chip)
    bus.write_enable(chip)
    check.status(chip, 0x02)
    bus.write_enable(chip)
    bus.read(chip, 9, 0)
    bus.load(chip, 0x02, 0, "data")
    bus.unlock(chip)
    check.status(chip, 0x02)
    chip:spi("\x04")
    check.status(chip, 0x00)
end))

case("P_Fail stands until the next program or RESET",
    { "spi.status.p-fail", "spi.status.wel-clears" }, bus.unlocked(function(chip)
        local data = bus.fill(chip, 9, 0)
        chip:fail("program", 9)
        bus.start_program(chip, 9, 1, data)
        check.busy(chip, 220, 600)
        check.status(chip, 0x08)
        check.page(chip, 9, 0, data)
        expect.equal(bus.erase(chip, 10), 0x08, "after an erase")
        bus.start_program(chip, 10, 0, data)
        check.status(chip, 0x03, "in the next program")
        expect.equal(bus.finish(chip), 0x00, "after it")
        chip:fail("program", 11)
        expect.equal(bus.program(chip, 11, 0, data), 0x08, "second failure")
        expect.equal(bus.reset(chip), 0x00, "after RESET")
    end))

case("E_Fail stands until the next erase or RESET",
    { "spi.status.e-fail", "spi.status.wel-clears" }, bus.unlocked(function(chip)
        chip:fail("erase", 9)
        bus.start_erase(chip, 9)
        check.busy(chip, 2000, 10000)
        check.status(chip, 0x04)
        expect.equal(bus.fetch(chip, 10, 0), 0x04, "after a read")
        expect.equal(bus.program(chip, 10, 0, "data"), 0x04, "after a program")
        bus.start_erase(chip, 10)
        check.status(chip, 0x03, "in the next erase")
        expect.equal(bus.finish(chip), 0x00, "after it")
        chip:fail("erase", 11)
        expect.equal(bus.erase(chip, 11), 0x04, "second failure")
        expect.equal(bus.reset(chip), 0x00, "after RESET")
    end))
