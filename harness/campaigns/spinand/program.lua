-- Loading the cache, programming, data move and erase.
local bus = require("lib.bus")
local check = require("lib.check")

for _, load in ipairs({
    { opcode = 0x02, lanes = "1-1-1", clause = "spi.load.x1" },
    { opcode = 0xA2, lanes = "1-1-2", clause = "spi.load.x2" },
    { opcode = 0x32, lanes = "1-1-4", clause = "spi.load.x4" },
    { opcode = 0x84, lanes = "1-1-1", clause = "spi.load.random-x1", keeps = true },
    { opcode = 0x44, lanes = "1-1-2", clause = "spi.load.random-x2", keeps = true },
    { opcode = 0x34, lanes = "1-1-4", clause = "spi.load.random-x4", keeps = true },
}) do
    local name = ("%02Xh %s the cache"):format(load.opcode, load.keeps and "patches" or "clears")
    case(name, { load.clause }, bus.unlocked(function(chip)
        local old = nandrig.random(4352, 1)
        bus.set(chip, bus.CONFIG, 0x00)
        for page, column in ipairs({ 0, 0x0123, 4347 }) do
            bus.write_enable(chip)
            bus.load(chip, load.opcode, 0, old, load.lanes)
            bus.load(chip, load.opcode, column, "patch", load.lanes)
            bus.row_command(chip, 0x10, 9, page + 1)
            expect.equal(bus.finish(chip), 0x00, "status")
            local rest = load.keeps and old or bus.ones(4352)
            check.page(chip, 9, page + 1, bus.patched(rest, column, "patch"))
        end
    end))
end

case("bytes past the cache's end are dropped", { "spi.load.excess" }, bus.unlocked(function(chip)
    local data = nandrig.random(9000, 1)
    bus.set(chip, bus.CONFIG, 0x00)
    bus.program(chip, 9, 2, data)
    check.page(chip, 9, 2, data:sub(1, 4352))
    bus.program(chip, 9, 3, "abcd", 4350)
    check.page(chip, 9, 3, bus.ones(4350) .. "ab")
end))

case("a program clears bits in one page", { "spi.program.execute" }, bus.unlocked(function(chip)
    bus.set(chip, bus.CONFIG, 0x00)
    expect.equal(bus.program(chip, 9, 5, "\xF0\xAA\x00\xFF"), 0x00, "status")
    expect.equal(bus.program(chip, 9, 5, "\x3C\xFF\xFF\x55"), 0x00, "status")
    expect.bytes(bus.cache(chip, 0, 4), "\x3C\xFF\xFF\x55", "the cache")
    check.page(chip, 9, 5, "\x30\xAA\x00\x55" .. bus.ones(4348))
    check.erased(chip, 9, 4)
    check.erased(chip, 9, 6)
    check.erased(chip, 10, 5)
end))

case("tPROG depends on ECC", { "spi.program.time" }, bus.unlocked(function(chip)
    bus.start_program(chip, 9, 0, "data")
    check.busy(chip, 220, 600)
    bus.set(chip, bus.CONFIG, 0x00)
    bus.start_program(chip, 9, 1, "data")
    check.busy(chip, 200, 600)
end))

case("a data move corrects and patches", { "spi.program.data-move" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 0)
    bus.damage(chip, 9, 0, 3, 8)
    bus.fetch(chip, 9, 0)
    bus.write_command(chip, 0x10, 10, 0)
    check.page(chip, 10, 0, data)

    bus.fetch(chip, 9, 0)
    bus.write_enable(chip)
    bus.load(chip, 0x84, 100, "main")
    bus.load(chip, 0x34, 0x1078, "meta")
    bus.row_command(chip, 0x10, 2047, 63)
    expect.equal(bus.finish(chip) & 0x0F, 0x00, "status")
    check.page(chip, 2047, 63, bus.patched(bus.patched(data, 100, "main"), 0x1078, "meta"))
    check.page(chip, 9, 0, data, 0x50)
end))

case("a data move hides the errors that ECC could not correct", { "spi.program.data-move" },
    bus.unlocked(function(chip)
        local data = bus.fill(chip, 9, 0)
        bus.damage(chip, 9, 0, 3, 9)
        local damaged = bus.read(chip, 9, 0)
        expect.differs(damaged, data)
        bus.write_command(chip, 0x10, 10, 0)
        check.page(chip, 10, 0, damaged)
    end))

case("an erase clears one whole block", { "spi.erase.block" }, bus.unlocked(function(chip)
    local before = bus.fill(chip, 8, 63)
    local after = bus.fill(chip, 10, 0)
    for _, page_bits in ipairs({ 0, 63 }) do
        bus.fill(chip, 9, 0)
        bus.fill(chip, 9, 63)
        expect.equal(bus.write_command(chip, 0xD8, 9, page_bits), 0x00, "status")
        check.erased(chip, 9, 0)
        check.erased(chip, 9, 63)
    end
    check.page(chip, 8, 63, before)
    check.page(chip, 10, 0, after)
end))

case("an erase takes tERS, with ECC or without", { "spi.erase.time" }, bus.unlocked(function(chip)
    for _, config in ipairs({ 0x10, 0x00 }) do
        bus.set(chip, bus.CONFIG, config)
        bus.start_erase(chip, 9)
        check.busy(chip, 2000, 10000)
    end
end))
