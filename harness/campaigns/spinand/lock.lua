-- Volatile block protection, WP# and lock tight.
local bus = require("lib.bus")
local check = require("lib.check")

-- Blocks locked by BP values 1 to 10: 1/1024 to 1/2 of 2,048.
local LOCKED_BLOCKS = { 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024 }
local TB = 0x04

local function expect_locked(chip, block, locked)
    check.locked(chip, block, locked)
    local label = ("P_Fail of block %d"):format(block)
    expect.equal(bus.program(chip, block, 63, "data") & 0x08, locked and 0x08 or 0x00, label)
end

local function expect_all(chip, locked)
    for _, block in ipairs({ 0, 1023, 1024, 2047 }) do
        expect_locked(chip, block, locked)
    end
end

local function write_lock(chip, value, result)
    bus.set(chip, bus.LOCK, value)
    check.feature(chip, bus.LOCK, result)
end

case("blocks are locked from power-up", { "spi.lock.default" }, bus.fresh(function(chip)
    expect_all(chip, true)
    bus.unlock(chip)
    expect_all(chip, false)
    bus.reset(chip)
    expect_all(chip, false)
    bus.power_cycle(chip)
    expect_all(chip, true)
end))

case("a locked block keeps its data", { "spi.lock.refuses" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 0)
    bus.set(chip, bus.LOCK, 0x7C)
    bus.start_program(chip, 9, 1, data)
    check.status(chip, 0x08)
    bus.reset(chip)
    bus.start_erase(chip, 9)
    check.status(chip, 0x04)
    check.page(chip, 9, 0, data)
    check.erased(chip, 9, 1)
    bus.unlock(chip)
    check.page(chip, 9, 1, bus.fill(chip, 9, 1))
end))

case("TB = 0 locks from the top", { "spi.lock.upper" }, bus.fresh(function(chip)
    for bp, count in ipairs(LOCKED_BLOCKS) do
        bus.set(chip, bus.LOCK, bp << 3)
        expect_locked(chip, 0, false)
        expect_locked(chip, 2047 - count, false)
        expect_locked(chip, 2048 - count, true)
        expect_locked(chip, 2047, true)
    end
end))

case("TB = 1 locks from the bottom", { "spi.lock.lower" }, bus.fresh(function(chip)
    for bp, count in ipairs(LOCKED_BLOCKS) do
        bus.set(chip, bus.LOCK, bp << 3 | TB)
        expect_locked(chip, 0, true)
        expect_locked(chip, count - 1, true)
        expect_locked(chip, count, false)
        expect_locked(chip, 2047, false)
    end
end))

case("the other BP values lock none or all", { "spi.lock.none-or-all" }, bus.fresh(function(chip)
    for _, bp in ipairs({ 0, 11, 12, 13, 14, 15 }) do
        for _, other_bits in ipairs({ 0x00, TB, 0x82 }) do
            bus.set(chip, bus.LOCK, bp << 3 | other_bits)
            expect_all(chip, bp ~= 0)
        end
    end
end))

case("BRWD and WP# together freeze the lock", { "spi.lock.hardware" }, bus.fresh(function(chip)
    chip:pin("WP#", 0)
    write_lock(chip, 0x00, 0x00)
    write_lock(chip, 0xAC, 0xAC)
    write_lock(chip, 0x50, 0xAC)
    bus.reset(chip)
    write_lock(chip, 0x00, 0xAC)
    expect_locked(chip, 31, true)
    expect_locked(chip, 32, false)
    bus.set(chip, bus.CONFIG, 0x14)
    check.feature(chip, bus.CONFIG, 0x14)
    chip:pin("WP#", 1)
    write_lock(chip, 0xD0, 0xD0)
    write_lock(chip, 0x00, 0x00)
end))

case("the disable bit overrides WP#", { "spi.lock.hardware-disable" }, bus.fresh(function(chip)
    write_lock(chip, 0xFE, 0xFE)
    chip:pin("WP#", 0)
    write_lock(chip, 0x82, 0x82)
    write_lock(chip, 0xFC, 0xFC)
    write_lock(chip, 0x02, 0xFE)
    write_lock(chip, 0x00, 0x00)
end))

case("lock tight lasts until power is lost", { "spi.lock.tight" }, bus.fresh(function(chip)
    write_lock(chip, 0x2C, 0x2C)
    bus.set(chip, bus.CONFIG, 0x30)
    write_lock(chip, 0xD2, 0x2E)
    write_lock(chip, 0x00, 0x2C)
    bus.set(chip, bus.CONFIG, 0x04)
    check.feature(chip, bus.CONFIG, 0x24)
    bus.reset(chip)
    check.feature(chip, bus.CONFIG, 0x24)
    write_lock(chip, 0x00, 0x2C)
    expect_locked(chip, 31, true)
    expect_locked(chip, 32, false)
    bus.power_cycle(chip)
    check.feature(chip, bus.CONFIG, 0x10)
    write_lock(chip, 0x00, 0x00)
end))
