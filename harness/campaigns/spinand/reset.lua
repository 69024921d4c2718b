-- RESET in every state.
local bus = require("lib.bus")
local check = require("lib.check")

local function reset_takes(chip, microseconds)
    chip:spi("\xFF")
    check.busy(chip, microseconds)
end

case("RESET clears CFG and status, and keeps the rest", { "spi.reset.registers" },
    bus.fresh(function(chip)
        bus.program(chip, 9, 0, "locked")
        bus.erase(chip, 9)
        bus.write_enable(chip)
        check.status(chip, 0x0E)
        bus.set(chip, bus.LOCK, 0xAE)
        bus.set(chip, bus.CONFIG, 0xCE)
        expect.equal(bus.reset(chip), 0x00, "status")
        check.feature(chip, bus.LOCK, 0xAE)
        check.feature(chip, bus.CONFIG, 0x0C)
        bus.set(chip, bus.CONFIG, 0xFF)
        bus.reset(chip)
        check.feature(chip, bus.CONFIG, 0x3D)
    end))

case("RESET loads the array's first page", { "spi.reset.first-page" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 0, 0)
    bus.fill(chip, 9, 0)
    bus.damage(chip, 0, 0, 7, 2)
    bus.damage(chip, 9, 0, 0, 8)
    expect.equal(bus.fetch(chip, 9, 0), 0x50, "status before")
    bus.set(chip, bus.CONFIG, 0x50)
    chip:spi("\xFF")
    check.status(chip, 0x01)
    expect.equal(bus.finish(chip), 0x10, "status after")
    expect.bytes(bus.cache(chip), data)
end))

case("the first RESET after each power-up is slow", { "spi.reset.first-time" },
    bus.fresh(function(chip)
        reset_takes(chip, 1250)
        reset_takes(chip, 120)
        bus.power_cycle(chip)
        reset_takes(chip, 1250)
        chip:cut()
        chip:power_on()
        chip:advance(500 * bus.US)
        reset_takes(chip, 1250)
        reset_takes(chip, 120)
    end))

case("a second RESET does not cut the first short", { "spi.reset.first-time" },
    bus.fresh(function(chip)
        chip:spi("\xFF")
        local start = chip:now()
        chip:spi("\xFF")
        chip:wait()
        expect.equal(chip:now() - start, 1250 * bus.US, "busy time in ns")
    end))

for _, mode in ipairs({
    { ecc = "on", config = 0x10, read = 120, program = 125, erase = 615 },
    { ecc = "off", config = 0x00, read = 30, program = 35, erase = 525 },
}) do
    case("tRST follows the operation, with ECC " .. mode.ecc, { "spi.reset.time" },
        bus.unlocked(function(chip)
            bus.reset(chip)
            bus.set(chip, bus.CONFIG, mode.config)
            bus.row_command(chip, 0x13, 9, 0)
            reset_takes(chip, mode.read)
            bus.start_program(chip, 9, 0, "data")
            reset_takes(chip, mode.program)
            bus.start_erase(chip, 10)
            reset_takes(chip, mode.erase)
            bus.erase(chip, 11)
            reset_takes(chip, mode.read)
        end))
end

case("RESET aborts a read without harm", { "spi.reset.aborts" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 0)
    bus.row_command(chip, 0x13, 9, 0)
    expect.equal(bus.reset(chip), 0x00, "status")
    expect.bytes(bus.cache(chip), bus.ones(bus.USER_BYTES))
    check.page(chip, 9, 0, data)
end))

case("RESET tears a program", { "spi.reset.aborts" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 0)
    bus.start_program(chip, 9, 1, data)
    chip:advance((nandrig.timing == "max" and 300 or 110) * bus.US)
    expect.equal(bus.reset(chip), 0x00, "status")
    check.uncorrectable(chip, 9, 1)
    check.page(chip, 9, 0, data)
end))

case("RESET tears an erase", { "spi.reset.aborts", "spi.program.torn" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 0)
    bus.start_erase(chip, 9)
    chip:advance((nandrig.timing == "max" and 5000 or 1000) * bus.US)
    expect.equal(bus.reset(chip), 0x00, "status")
    check.uncorrectable(chip, 9, 0)
    check.breaks(chip, "spi.program.torn", function() bus.program(chip, 9, 1, data) end)
end))
