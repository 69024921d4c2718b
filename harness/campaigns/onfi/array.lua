-- The array: its size and addressing, its bad blocks, and how long it lasts.

local bus = require("lib.bus")
local check = require("lib.check")

local REAL = { profile = "datasheet" }

case("the geometry is that of Table 2", { "onfi.array.geometry" }, bus.with_chip(function(chip)
    local info = chip:info()
    expect.equal(info.blocks, 2048, "blocks")
    expect.equal(info.pages_per_block, 128, "pages")
    expect.equal(info.page_bytes, 4096, "main bytes")
    expect.equal(info.spare_bytes, 224, "spare bytes")
    expect.equal(info.planes, 2, "planes")
    expect.equal(info.chip_enables, 1, "chip enables")
    bus.fill(chip, 2047, 128)
    expect.bytes(bus.read(chip, 2047, 127), bus.pattern(2047, 127), "the last page")
end))

case("each address bit selects its own cells", { "onfi.array.addressing" },
    bus.with_chip(function(chip)
        for bit = 0, 10 do
            bus.fill(chip, 1 << bit, 1)
            check.holds(chip, 1 << bit, 0)
        end
        for bit = 0, 6 do
            chip:flip(1027, 1 << bit, 0, bit)
            expect.equal(bus.read(chip, 1027, 1 << bit):byte(), 0xFF ~ (1 << bit), "page bit")
        end
        for bit = 0, 12 do
            bus.fetch(chip, 0x30, 1, 0, 1 << bit)
            expect.bytes(chip:dout(8), bus.pattern(1, 0):sub((1 << bit) + 1, (1 << bit) + 8))
        end

        chip:flip(1027, 5, 4097, 0)
        chip:cmd(0x00)
        chip:addr(0x01, 0x10, 0x85, 0x01, 0x02)
        bus.run(chip, 0x30)
        expect.bytes(chip:dout(2), "\xFE\xFF", "block 1,027, page 5, column 4,097")
    end))

case("a new chip is erased", { "onfi.array.shipped-erased" }, bus.with_chip(function(chip)
    for _, block in ipairs({ 0, 1, 1024, 2047 }) do
        expect.bytes(bus.read(chip, block, 0), bus.ERASED)
        expect.bytes(bus.read(chip, block, 127), bus.ERASED)
    end
end))

case("data outlasts a power cycle", { "onfi.array.nonvolatile" }, bus.with_chip(function(chip)
    bus.fill(chip, 10, 2)
    bus.power_cycle(chip)
    expect.bytes(bus.read(chip, 10, 0), bus.pattern(10, 0))
    expect.bytes(bus.read(chip, 10, 1), bus.pattern(10, 1))
end))

case("a flipped cell reaches the host", { "onfi.array.no-ecc" }, bus.with_chip(function(chip)
    bus.program(chip, 10, 0, ("\0"):rep(bus.PAGE))
    chip:flip(10, 0, 0, 0)
    chip:flip(10, 0, 4319, 7)
    expect.bytes(bus.read(chip, 10, 0), "\x01" .. ("\0"):rep(4318) .. "\x80")
    expect.equal(bus.status(chip), 0xE0, "status")
end))

case("at most 40 blocks ship bad, each marked, and never block 0",
    { "onfi.array.valid-blocks", "onfi.array.block-0", "onfi.array.bad-mark" }, function()
        local total = 0
        for seed = 1, 6 do
            local chip = bus.open({ profile = "datasheet", seed = seed })
            local bad = 0
            for block = 0, 2047 do
                if chip:block(block).factory_bad then
                    bad = bad + 1
                    bus.fetch(chip, 0x30, block, 0, 4096)
                    expect.bytes(chip:dout(1), "\0", "the mark of block " .. block)
                end
            end
            expect.between(bad, 0, 40, "bad blocks")
            expect.equal(chip:block(0).factory_bad, false, "block 0 is bad")
            expect.equal(chip:info().min_valid_blocks, 2008, "NVB")
            expect.clean(chip)
            total = total + bad
        end
        expect.differs(total, 0, "bad blocks in six chips")
    end)

case("a bad block's neighbours work", { "onfi.array.bad-isolated", "onfi.array.bad-mark" },
    bus.with_chip(function(chip)
        chip:factory_bad(10)
        for _, block in ipairs({ 8, 9, 11, 12 }) do
            expect.equal(bus.erase(chip, block), 0xE0, "status")
            bus.fill(chip, block, 1)
            check.holds(chip, block, 0)
        end
        expect.equal(bus.read(chip, 10, 0):byte(4097), 0x00, "the mark")
    end))

case("a factory-bad block must be left alone", { "onfi.block.factory-bad" },
    bus.with_chip(function(chip)
        chip:factory_bad(10)
        chip:factory_bad(12)
        bus.read(chip, 10, 0)
        expect.clean(chip)

        bus.program(chip, 12, 0, "data")
        expect.violation(chip, "onfi.block.factory-bad")
        bus.erase(chip, 10)
        expect.violation(chip, "onfi.block.factory-bad")
        expect.differs(bus.read(chip, 10, 0):byte(4097), 0x00, "the mark after an erase")
    end))

for _, operation in ipairs({ "program", "erase" }) do
    case("a block that failed to " .. operation .. " takes only its mark",
        { "onfi.block.failed" }, bus.with_chip(function(chip)
            bus.fill(chip, 10, 2)
            chip:fail(operation, 10)
            if operation == "program" then
                expect.equal(bus.program(chip, 10, 2, "data"), 0xE1, "status")
                check.holds(chip, 10, 1)
                bus.program(chip, 10, 0, "\0", 4096)
                expect.clean(chip)
                bus.program(chip, 10, 3, "data")
                expect.violation(chip, "onfi.block.failed")
            else
                expect.equal(bus.erase(chip, 10), 0xE1, "status")
                expect.clean(chip)
            end
            bus.erase(chip, 10)
            expect.violation(chip, "onfi.block.failed")
        end))
end

local function good_blocks(chip, count)
    local blocks = {}
    local block = 1
    while #blocks < count do
        if not chip:block(block).factory_bad then
            blocks[#blocks + 1] = block
        end
        block = block + 1
    end
    return blocks
end

-- Whether each sector of page 0, with 28 spare bytes, has at most 4 wrong bits.
local function correctable(chip, block)
    local wrong = {}
    for _, cell in ipairs(chip:errors(block, 0)) do
        local sector = cell.byte < 4096 and cell.byte // 512 or (cell.byte - 4096) // 28
        wrong[sector] = (wrong[sector] or 0) + 1
        if wrong[sector] > 4 then
            return false
        end
    end
    return true
end

case("blocks still work at 100,000 cycles", { "onfi.array.endurance" },
    bus.with_chip(function(chip)
        expect.equal(chip:info().rated_cycles, 100000, "rated cycles")
        local working = 0
        for _, block in ipairs(good_blocks(chip, 12)) do
            chip:wear(block, 100000)
            local status = bus.program(chip, block, 0, bus.pattern(block, 0))
            if status & 0x01 == 0 and correctable(chip, block) then
                working = working + 1
            end
        end
        -- Table 38 lets 2% of the blocks fail; five of twelve is out of reach by chance.
        expect.between(working, 8, 12, "working blocks")
    end, REAL))

-- The datasheet names no temperature for retention.
case("data lasts 10 years at 25 C", { "onfi.array.retention" }, bus.with_chip(function(chip)
    bus.fill(chip, 0, 1)
    chip:age(10 * 8766, 25)
    assert(correctable(chip, 0), "a sector has more than 4 wrong bits")
end, REAL))
