-- Blocks that are shipped invalid, and blocks that fail later.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

local function marked_places(chip, block, seen)
    local count = 0
    for index, place in ipairs(sheet.MARK_PLACES) do
        if bus.read(chip, block, place.page, place.column, 1) ~= "\xFF" then
            seen[index] = true
            count = count + 1
        end
    end
    return count
end

local function check_die(chip, die, seen)
    local invalid = 0
    chip:select(die)
    bus.reset(chip)
    for block = 0, 4151 do
        if chip:block(die * 4152 + block).factory_bad then
            invalid = invalid + 1
            expect.differs(block, 0, "an invalid block")
            expect.between(marked_places(chip, block, seen), 1, 4, "marks in block " .. block)
        end
    end
    expect.between(invalid, 0, 116, "invalid blocks of die " .. die)
end

-- The seeds are fixed, as one unlucky chip need not use every mark place.
case("shipped chips keep to the limits, and mark every invalid block", {
    "mlc.block.valid-count", "mlc.block.first-valid", "mlc.block.mark",
}, function()
    local seen = {}
    for seed = 1, 4 // sheet.DIES do
        local chip = nandrig.open(nandrig.part, { profile = "datasheet", seed = seed })
        for die = 0, sheet.DIES - 1 do
            check_die(chip, die, seen)
        end
        expect.equal(chip:info().min_valid_blocks, ({ 4036, 8072, [4] = 16144 })[sheet.DIES])
        expect.clean(chip)
    end
    for index = 1, #sheet.MARK_PLACES do
        expect.equal(seen[index], true, "mark place " .. index .. " is used")
    end
end)

if sheet.DIES == 1 then
    case("block 0 is valid on every chip", { "mlc.block.first-valid" }, function()
        for seed = 1, 200 do
            local chip = nandrig.open(nandrig.part, { profile = "datasheet", seed = seed })
            expect.equal(chip:block(0).factory_bad, false, "seed " .. seed)
        end
    end)
end

case("an erase destroys the mark", {
    "mlc.block.mark-erasable", "mlc.block.factory-bad",
}, with_chip(function(chip)
    for block, place in ipairs(sheet.MARK_PLACES) do
        chip:factory_bad(block, place.page, place.column)
        expect.bytes(bus.read(chip, block, place.page, place.column, 1), "\x00")
        expect.clean(chip)
        bus.erase(chip, block)
        expect.violation(chip, "mlc.block.factory-bad")
        expect.differs(bus.read(chip, block, place.page, place.column, 1), "\x00")
    end
end))

case("an invalid block stays so without its mark", {
    "mlc.block.factory-bad",
}, with_chip(function(chip)
    chip:factory_bad(10)
    bus.erase(chip, 10)
    expect.violation(chip, "mlc.block.factory-bad")
    bus.program(chip, 10, 0, data(0))
    expect.violation(chip, "mlc.block.factory-bad")
    bus.fill(chip, 11, 0)
end))

case("a block that failed is used no more", { "mlc.block.failed" }, with_chip(function(chip)
    chip:fail("program", 10)
    bus.fill(chip, 10, 0)
    check.status(chip, check.WRITE, 0xC1)
    expect.clean(chip)
    bus.program(chip, 10, 1, data(1))
    expect.violation(chip, "mlc.block.failed")

    chip:fail("erase", 12)
    bus.erase(chip, 12)
    check.status(chip, check.WRITE, 0xC1)
    expect.clean(chip)
    bus.erase(chip, 12)
    expect.violation(chip, "mlc.block.failed")
end))

case("a failed block may be marked at any of the four places", {
    "mlc.block.mark",
}, with_chip(function(chip)
    for block, place in ipairs(sheet.MARK_PLACES) do
        bus.fill(chip, block, 2)
        chip:fail("program", block)
        bus.program(chip, block, 3, data(3))
        check.status(chip, check.WRITE, 0xC1)
        bus.write_mark(chip, block, place)
        expect.bytes(bus.read(chip, block, place.page, place.column, 1), "\x00")
    end
end))

case("a byte beside the mark's place is no mark", { "mlc.program.nop" }, with_chip(function(chip)
    for block, place in ipairs({
        { page = 0, column = 1 },
        { page = 0, column = 8191 },
        { page = 0, column = 8193 },
        { page = 1, column = 8192 },
    }) do
        bus.fill(chip, block, place.page)
        bus.write_mark(chip, block, place)
        expect.violation(chip, "mlc.program.nop", "mlc.program.unrandomized")
    end
end))
