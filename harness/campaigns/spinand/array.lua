-- The array: its size, bad blocks, endurance and retention.
local bus = require("lib.bus")
local check = require("lib.check")

local function mark(chip, block, page)
    bus.fetch(chip, block, page)
    return bus.cache(chip, 4096, 1):byte()
end

-- Fixed seeds: these cases look at a sample of chips, and the sample must not change.
local function shipped_chip(seed)
    local chip = bus.open({ profile = "datasheet", seed = seed })
    bus.unlock(chip)
    return chip
end

local function expect_readable(chip, block, data)
    local bytes, status = bus.read(chip, block, 0, 4096)
    expect.differs(status & 0x70, 0x20, "ECCS")
    expect.bytes(bytes, data:sub(1, 4096))
end

case("each row bit selects a page of its own", { "spi.array.geometry" }, bus.unlocked(function(chip)
    local info = chip:info()
    expect.equal(info.blocks, 2048, "blocks")
    expect.equal(info.pages_per_block, 64, "pages")
    expect.equal(info.page_bytes, 4096, "main bytes")
    expect.equal(info.spare_bytes, 256, "spare bytes")
    local rows = { 0 }
    for bit = 0, 16 do
        rows[#rows + 1] = 1 << bit
    end
    rows[#rows + 1] = 0x1FFFF
    for _, row in ipairs(rows) do
        bus.program(chip, row // 64, row % 64, bus.pattern(row))
    end
    for _, row in ipairs(rows) do
        check.page(chip, row // 64, row % 64, bus.pattern(row))
        expect.bytes(chip:peek(row // 64, row % 64):sub(1, bus.USER_BYTES), bus.pattern(row))
    end
end))

case("a new chip is erased", { "spi.array.shipped-erased" }, bus.fresh(function(chip)
    for _, block in ipairs({ 0, 1, 1024, 2047 }) do
        check.erased(chip, block, 0)
        check.erased(chip, block, 63)
    end
end))

case("factory-bad blocks are few, marked and past block 7",
    { "spi.array.bad-blocks", "spi.array.bad-block-mark" }, function()
        local seen = 0
        for seed = 1, 4 do
            local chip = shipped_chip(seed)
            local bad = 0
            for block = 0, 2047 do
                if chip:block(block).factory_bad then
                    bad = bad + 1
                    expect.between(block, 8, 2047, "bad block")
                    expect.equal(math.min(mark(chip, block, 0), mark(chip, block, 1)), 0, "mark")
                end
            end
            expect.between(bad, 0, 40, "bad blocks")
            expect.equal(chip:info().min_valid_blocks, 2008, "NVB")
            expect.clean(chip)
            seen = seen + bad
        end
        expect.differs(seen, 0, "bad blocks in four chips")
    end)

case("blocks work at their 100,000th cycle", { "spi.array.endurance" }, function()
    local chip = shipped_chip(1)
    local data = bus.pattern(1)
    local working = 0
    expect.equal(chip:info().rated_cycles, 100000, "rated cycles")
    for block = 0, 7 do
        chip:wear(block, 99999)
        if bus.erase(chip, block) & 0x04 == 0 and bus.program(chip, block, 0, data) & 0x08 == 0 then
            expect_readable(chip, block, data)
            working = working + 1
        end
    end
    -- NVB lets one block in 51 fail by then.
    expect.between(working, 7, 8, "working blocks")
end)

case("uncycled data lasts ten years at 70 C", { "spi.array.retention" }, function()
    local chip = shipped_chip(1)
    local data = bus.pattern(1)
    for block = 0, 7 do
        expect.equal(bus.program(chip, block, 0, data), 0x00, "status")
    end
    chip:age(87660, 70)
    for block = 0, 7 do
        expect_readable(chip, block, data)
    end
    expect.clean(chip)
end)

case("erasing a factory-bad block destroys its mark", { "spi.block.factory-bad" },
    bus.unlocked(function(chip)
        chip:factory_bad(9)
        expect.equal(mark(chip, 9, 0), 0x00, "mark")
        check.page(chip, 8, 63, bus.fill(chip, 8, 63))
        check.page(chip, 10, 0, bus.fill(chip, 10, 0))
        local violation = check.breaks(chip, "spi.block.factory-bad", function()
            bus.erase(chip, 9)
        end)
        expect.equal(violation.block, 9, "block")
        expect.equal(violation.severity, "error")
        expect.differs(mark(chip, 9, 0), 0x00, "mark")
        check.breaks(chip, "spi.block.factory-bad", function() bus.program(chip, 9, 2, "data") end)
    end))

case("a block that failed takes only its mark", { "spi.block.failed" }, bus.unlocked(function(chip)
    chip:fail("program", 9)
    expect.equal(bus.program(chip, 9, 5, bus.pattern(1)), 0x08, "status")
    chip:fail("erase", 10)
    expect.equal(bus.erase(chip, 10) & 0x04, 0x04, "E_Fail")
    for block = 9, 10 do
        bus.program(chip, block, 0, "\0\0", 4096)
        expect.equal(mark(chip, block, 0), 0x00, "mark")
        check.breaks(chip, "spi.block.failed", function() bus.program(chip, block, 6, "data") end)
        check.breaks(chip, "spi.block.failed", function() bus.erase(chip, block) end)
    end
end))

case("a mark may go onto a full page, out of order", { "spi.program.page-order" },
    bus.unlocked(function(chip)
        for page = 0, 1 do
            for sector = 0, 3 do
                bus.program(chip, 9, page, "data", sector * 512)
            end
        end
        bus.fill(chip, 9, 63)
        for page = 0, 1 do
            bus.program(chip, 9, page, bus.zeros(4), 4096)
            expect.equal(mark(chip, 9, page), 0x00, "mark")
            check.page(chip, 9, page, "data")
        end

        bus.fill(chip, 10, 63)
        check.breaks(chip, "spi.program.page-order", function()
            bus.program(chip, 10, 0, bus.zeros(5), 4096)
        end)
        check.breaks(chip, "spi.program.page-order", function()
            bus.program(chip, 10, 2, "\0", 4096)
        end)
    end))
