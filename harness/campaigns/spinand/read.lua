-- PAGE READ, and the six ways to read the cache.
local bus = require("lib.bus")
local check = require("lib.check")

case("PAGE READ fills the cache with the addressed page", { "spi.read.page" },
    bus.unlocked(function(chip)
        local first = bus.fill(chip, 9, 0)
        local last = bus.fill(chip, 9, 63)
        check.page(chip, 9, 0, first)
        expect.bytes(bus.cache(chip), first, "the cache, read again")
        check.page(chip, 9, 63, last)
        expect.bytes(bus.cache(chip, 0, 4352), chip:peek(9, 63), "main and all of spare")
        check.erased(chip, 10, 0)
    end))

case("tRD depends on ECC", { "spi.read.time" }, bus.fresh(function(chip)
    bus.row_command(chip, 0x13, 9, 0)
    check.busy(chip, 80, 135)
    bus.set(chip, bus.CONFIG, 0x00)
    bus.row_command(chip, 0x13, 9, 0)
    check.busy(chip, 25)
end))

for _, read in ipairs({
    { opcode = 0x03, dummies = 1, lanes = "1-1-1", clause = "spi.read.x1" },
    { opcode = 0x0B, dummies = 1, lanes = "1-1-1", clause = "spi.read.x1" },
    { opcode = 0x3B, dummies = 1, lanes = "1-1-2", clause = "spi.read.x2" },
    { opcode = 0x6B, dummies = 1, lanes = "1-1-4", clause = "spi.read.x4" },
    { opcode = 0xBB, dummies = 1, lanes = "1-2-2", clause = "spi.read.dual-io" },
    { opcode = 0xEB, dummies = 2, lanes = "1-4-4", clause = "spi.read.quad-io" },
}) do
    case(("%02Xh reads from any column"):format(read.opcode), { read.clause },
        bus.unlocked(function(chip)
            local page = nandrig.random(4352, 1)
            bus.set(chip, bus.CONFIG, 0x00)
            bus.program(chip, 9, 2, page)
            bus.fetch(chip, 9, 2)
            for _, column in ipairs({ 0, 1, 255, 256, 4095, 4096, 4351 }) do
                local tx = string.pack(">BI2", read.opcode, column) .. bus.ones(read.dummies)
                expect.bytes(chip:spi(tx, 4352 - column, read.lanes), page:sub(column + 1))
            end
            expect.bytes(chip:spi(string.pack(">BI2", read.opcode, 0), read.dummies + 4),
                bus.ones(read.dummies) .. page:sub(1, 4), "dummy bytes read, not sent")
        end))
end
