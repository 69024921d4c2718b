-- On-die ECC: its layout, its strength and ECCS.
local bus = require("lib.bus")
local check = require("lib.check")

-- The first and last columns of a sector's main, metadata-I and ECC bytes, and two between.
local function corners(sector)
    local main = sector * 0x200
    local meta = 0x1040 + sector * 8
    local ecc = 0x1080 + sector * 16
    return { main, main + 0x100, main + 0x1FF, meta, meta + 7, ecc, ecc + 12, ecc + 15 }
end

for _, band in ipairs({
    { low = 0, high = 0, status = 0x00, clause = "spi.ecc.status-none" },
    { low = 1, high = 3, status = 0x10, clause = "spi.ecc.status-1-to-3" },
    { low = 4, high = 6, status = 0x30, clause = "spi.ecc.status-4-to-6" },
    { low = 7, high = 8, status = 0x50, clause = "spi.ecc.status-7-to-8" },
}) do
    local name = ("up to %d errors give status %02Xh"):format(band.high, band.status)
    case(name, { band.clause }, bus.unlocked(function(chip)
        for flips = band.low, band.high do
            local block = 10 + flips
            local data = bus.fill(chip, block, 0)
            bus.damage(chip, block, 0, flips % 8, flips)
            check.page(chip, block, 0, data, band.status)

            bus.damage(chip, block, 1, flips % 8, flips)
            check.page(chip, block, 1, bus.ones(4352), band.status)
        end
    end))

    case(name .. " in every sector at once", { band.clause }, bus.unlocked(function(chip)
        local data = bus.fill(chip, 9, 0)
        for sector = 0, 7 do
            bus.damage(chip, 9, 0, sector, band.high)
        end
        check.page(chip, 9, 0, data, band.status)
    end))
end

case("the worst sector decides, wherever it is", { "spi.ecc.status-7-to-8" },
    bus.unlocked(function(chip)
        for worst = 0, 7 do
            local data = bus.fill(chip, 9, worst)
            for sector = 0, 7 do
                bus.damage(chip, 9, worst, sector, sector == worst and 7 or 4)
            end
            check.page(chip, 9, worst, data, 0x50)
        end
    end))

case("nine errors stay in their sector", { "spi.ecc.status-uncorrectable" },
    bus.unlocked(function(chip)
        for sector = 0, 7 do
            bus.fill(chip, 9, sector)
            bus.damage(chip, 9, sector, sector, 9)
            local damaged = chip:peek(9, sector)
            bus.damage(chip, 9, sector, 7 - sector, 8)
            check.page(chip, 9, sector, damaged, 0x20)
        end
    end))

case("a sector's errors add up over main, metadata-I and ECC bytes", { "spi.ecc.sectors" },
    bus.unlocked(function(chip)
        local statuses = { 0x10, 0x10, 0x10, 0x30, 0x30, 0x30, 0x50, 0x50 }
        for sector = 0, 7 do
            bus.fill(chip, 9, sector)
            local cells = chip:peek(9, sector)
            for count, column in ipairs(corners(sector)) do
                chip:flip(9, sector, column, (count + sector) % 8)
                check.page(chip, 9, sector, cells, statuses[count])
            end
            chip:flip(9, sector, sector * 0x200 + 1, 0)
            check.uncorrectable(chip, 9, sector)
        end
    end))

case("every protected spare byte is corrected and counted", { "spi.ecc.sectors" },
    bus.unlocked(function(chip)
        for offset = 0, 23 do
            bus.fill(chip, 9, offset)
            local cells = chip:peek(9, offset)
            for sector = 0, 7 do
                local column = offset < 8 and 0x1040 + sector * 8 or 0x1078 + sector * 16
                chip:flip(9, offset, column + offset, sector)
            end
            check.page(chip, 9, offset, cells, 0x10)
        end
    end))

case("the mark and metadata II have no ECC", { "spi.ecc.unprotected" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 2)
    for column = 0x1000, 0x103F do
        chip:flip(9, 2, column, column % 8)
        data = bus.flipped(data, column, column % 8)
    end
    check.page(chip, 9, 2, data)
end))

case("each sector's code has its own 16 bytes", { "spi.ecc.parity" }, bus.unlocked(function(chip)
    for sector = 0, 7 do
        local data = nandrig.random(512, sector)
        bus.program(chip, 9, sector, data, sector * 512)
        local cells = chip:peek(9, sector)
        local column = 0x1080 + sector * 16
        local code = cells:sub(column + 1, column + 16)
        expect.differs(code, bus.ones(16), "code")
        local expected = bus.patched(bus.ones(4352), sector * 512, data)
        expect.bytes(cells, bus.patched(expected, column, code))
    end
end))

case("with ECC off, bytes pass as they are", { "spi.ecc.enable" }, bus.unlocked(function(chip)
    local raw = nandrig.random(4352, 1)
    bus.set(chip, bus.CONFIG, 0x00)
    bus.program(chip, 9, 2, raw)
    expect.bytes(chip:peek(9, 2), raw)
    chip:flip(9, 2, 77, 3)
    check.page(chip, 9, 2, bus.flipped(raw, 77, 3))
    bus.program(chip, 9, 3, raw:sub(1, 4096))
    check.page(chip, 9, 3, raw:sub(1, 4096) .. bus.ones(256))
    bus.set(chip, bus.CONFIG, 0x10)
    check.uncorrectable(chip, 9, 3)
end))

case("ECCS comes from the stored code, even in a raw copy", { "spi.ecc.parity" },
    bus.unlocked(function(chip)
        local data = bus.fill(chip, 9, 0)
        bus.set(chip, bus.CONFIG, 0x00)
        bus.program(chip, 9, 1, bus.flipped(bus.read(chip, 9, 0, 4352), 1000, 6))
        bus.set(chip, bus.CONFIG, 0x10)
        check.page(chip, 9, 1, data, 0x10)
    end))

case("ECCS belongs to the latest read", { "spi.ecc.status-per-read" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 0)
    bus.damage(chip, 9, 0, 0, 7)
    check.page(chip, 9, 0, data, 0x50)
    expect.equal(bus.program(chip, 9, 1, data), 0x50, "status after a program")
    bus.row_command(chip, 0x13, 9, 0)
    check.status(chip, 0x01)
    expect.equal(bus.finish(chip), 0x50, "status")
    check.page(chip, 9, 1, data)
end))

case("correction leaves the cells wrong", { "spi.ecc.cache-only" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 0)
    chip:flip(9, 0, 2000, 5)
    check.page(chip, 9, 0, data, 0x10)
    check.page(chip, 9, 0, data, 0x10)
    bus.set(chip, bus.CONFIG, 0x00)
    check.page(chip, 9, 0, bus.flipped(data, 2000, 5))
end))
