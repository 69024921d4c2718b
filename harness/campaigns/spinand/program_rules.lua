-- What a host must observe when it programs.
local bus = require("lib.bus")
local check = require("lib.check")

case("without WEL, writes are ignored in silence", { "spi.write.not-enabled" },
    bus.unlocked(function(chip)
        local data = bus.fill(chip, 9, 0)
        local function expect_ignored()
            for _, opcode in ipairs({ 0x10, 0xD8, 0x2C }) do
                check.breaks(chip, "spi.write.not-enabled", function()
                    bus.row_command(chip, opcode, 9, 1)
                end)
                check.status(chip, 0x00)
            end
        end

        expect_ignored()
        bus.write_enable(chip)
        chip:spi("\x04")
        expect_ignored()
        check.page(chip, 9, 0, data)
        check.erased(chip, 9, 1)
        check.locked(chip, 9, false)
    end))

case("a load before WRITE ENABLE still lands", { "spi.load.not-enabled" },
    bus.unlocked(function(chip)
        for column, opcode in ipairs({ 0x02, 0xA2, 0x32, 0x84, 0x44, 0x34 }) do
            check.breaks(chip, "spi.load.not-enabled", function()
                bus.load(chip, opcode, column, "x")
            end)
        end
        bus.write_command(chip, 0x10, 9, 0)
        check.page(chip, 9, 0, "\xFF\xFF\xFFxxxx\xFF")
    end))

case("a page takes four programs between erases",
    { "spi.program.partial", "spi.program.partial-limit" }, bus.unlocked(function(chip)
        for _, config in ipairs({ 0x10, 0x00 }) do
            local data = nandrig.random(5 * 512, 1)
            local function program_sector(sector)
                local column = sector * 512
                local status = bus.program(chip, 9, 0, data:sub(column + 1, column + 512), column)
                expect.equal(status, 0x00, "status")
            end

            bus.set(chip, bus.CONFIG, config)
            for sector = 0, 3 do
                program_sector(sector)
            end
            check.page(chip, 9, 0, data:sub(1, 2048) .. bus.ones(2176))
            check.breaks(chip, "spi.program.partial-limit", function() program_sector(4) end)
            check.page(chip, 9, 0, data)
            bus.erase(chip, 9)
        end
    end))

case("a second program ruins a sector's parity", { "spi.program.sector-twice" },
    bus.unlocked(function(chip)
        for page, column in ipairs({ 0x300, 0x1048 }) do
            bus.program(chip, 9, page, nandrig.random(256, 1), 0x200)
            local violation = check.breaks(chip, "spi.program.sector-twice", function()
                expect.equal(bus.program(chip, 9, page, "appended", column) & 0x08, 0, "P_Fail")
            end)
            expect.equal(violation.block, 9, "block")
            expect.equal(violation.page, page, "page")
            check.uncorrectable(chip, 9, page)
        end
    end))

case("metadata II and other sectors can be added later", { "spi.program.partial" },
    bus.unlocked(function(chip)
        local expected = bus.ones(bus.USER_BYTES)
        for _, column in ipairs({ 0x01FC, 0x1004, 0x103C, 0x1048 }) do
            bus.program(chip, 9, 0, "part", column)
            expected = bus.patched(expected, column, "part")
        end
        check.page(chip, 9, 0, expected)
    end))

case("the ECC bytes are the chip's own", { "spi.program.ecc-area" }, bus.unlocked(function(chip)
    local data = bus.pattern(1)
    local padded = data .. bus.ones(128)
    bus.program(chip, 9, 0, padded)
    for page, column in ipairs({ 0x1080, 0x10FF }) do
        check.breaks(chip, "spi.program.ecc-area", function()
            bus.program(chip, 9, page, bus.patched(padded, column, "\0"))
        end)
        expect.bytes(chip:peek(9, page), chip:peek(9, 0))
    end
    bus.write_enable(chip)
    bus.load(chip, 0x84, 0x1080, "\0")
    bus.load(chip, 0x84, 0, padded)
    bus.write_command(chip, 0x10, 9, 3)
    check.page(chip, 9, 3, data)
end))

case("pages should be programmed in rising order", { "spi.program.page-order" },
    bus.unlocked(function(chip)
        bus.fill(chip, 9, 2)
        bus.fill(chip, 9, 5)
        bus.fill(chip, 10, 0)
        local violation = check.breaks(chip, "spi.program.page-order", function()
            check.page(chip, 9, 4, bus.fill(chip, 9, 4))
        end)
        expect.equal(violation.severity, "warning")
        bus.erase(chip, 9)
        bus.fill(chip, 9, 0)
    end))
