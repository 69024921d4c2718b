-- Continuous read within a block.
local bus = require("lib.bus")
local check = require("lib.check")

-- Programs a run of pages, turns continuous read on, and returns their main bytes.
local function prepare(chip, block, first, last)
    local mains = {}
    for page = first, last do
        mains[#mains + 1] = bus.fill(chip, block, page):sub(1, 4096)
    end
    bus.set(chip, bus.CONFIG, 0x11)
    return table.concat(mains)
end

case("continuous read needs CONTI_RD and ECC_EN", { "spi.continuous.mode" },
    bus.unlocked(function(chip)
        local stream = prepare(chip, 9, 0, 1)
        for _, config in ipairs({ 0x00, 0x01, 0x10 }) do
            bus.set(chip, bus.CONFIG, config)
            bus.fetch(chip, 9, 0)
            expect.bytes(bus.cache(chip, 1, 4351), chip:peek(9, 0):sub(2))
            check.status(chip, 0x00)
        end
        bus.set(chip, bus.CONFIG, 0x11)
        check.page(chip, 9, 0, stream:sub(1, 4352))
    end))

case("every read opcode streams main bytes, whatever the column", { "spi.continuous.stream" },
    bus.unlocked(function(chip)
        local stream = prepare(chip, 9, 5, 7)
        for _, tx in ipairs({
            "\x03\1\1\0", "\x0B\1\1\0", "\x3B\1\1\0", "\x6B\1\1\0", "\xBB\1\1\0", "\xEB\1\1\0\0",
        }) do
            bus.fetch(chip, 9, 5)
            expect.bytes(chip:spi(tx, #stream), stream, ("%02Xh"):format(tx:byte()))
            chip:wait()
        end
    end))

case("block 0 streams after power-up without a PAGE READ", { "spi.continuous.stream" },
    bus.unlocked(function(chip)
        local stream = prepare(chip, 0, 0, 63)
        bus.power_cycle(chip)
        bus.set(chip, bus.CONFIG, 0x11)
        expect.bytes(bus.cache(chip, 0, 64 * 4096), stream)
    end))

case("the stream ends with its block", { "spi.continuous.block-end" }, bus.unlocked(function(chip)
    bus.fill(chip, 9, 0)
    bus.fill(chip, 10, 0)
    check.page(chip, 9, 62, prepare(chip, 9, 62, 63) .. bus.ones(5000))
end))

case("raising CS# costs 6 us and the cache",
    { "spi.continuous.deselect", "spi.continuous.cache-lost" }, bus.unlocked(function(chip)
        local stream = prepare(chip, 9, 0, 0)
        bus.read(chip, 9, 0, 100)
        check.busy(chip, 6)
        bus.read(chip, 9, 0, 100)
        check.status(chip, 0x01)
        chip:wait()
        for _, config in ipairs({ 0x11, 0x10 }) do
            bus.set(chip, bus.CONFIG, config)
            check.breaks(chip, "spi.continuous.cache-lost", function()
                expect.differs(bus.cache(chip, 0, 100), stream:sub(1, 100))
            end)
            chip:wait()
        end
        check.page(chip, 9, 0, stream)
    end))

case("ECCS describes the worst page streamed", { "spi.continuous.ecc" }, bus.unlocked(function(chip)
    local stream = prepare(chip, 9, 0, 5)
    for page, flips in ipairs({ 2, 8, 5, 9 }) do
        bus.damage(chip, 9, page, page, flips)
    end
    for pages, status in ipairs({ 0x00, 0x10, 0x50, 0x50, 0x20, 0x20 }) do
        local bytes = bus.read(chip, 9, 0, pages * 4096)
        local sound = math.min(pages, 4) * 4096
        expect.bytes(bytes:sub(1, sound), stream:sub(1, sound))
        expect.equal(bus.finish(chip), status, ("status after %d pages"):format(pages))
    end
end))
