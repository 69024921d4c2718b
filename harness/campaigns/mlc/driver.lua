-- The datasheet's recovery procedures, as the reference driver carries them out.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local LAST_DIE = (sheet.DIES - 1) * 4152
local BLANK = ("\xFF"):rep(8192)

local function main(number)
    return bus.data(number):sub(1, 8192)
end

-- The driver meets the chip as it is after power-up, and must leave no violation behind.
local function with_driver(body, prepare)
    return function()
        local chip = nandrig.open(nandrig.part, { profile = "ideal" })
        if prepare then
            prepare(chip)
        end
        body(chip, assert(chip:flash()))
        expect.clean(chip)
    end
end

local function fill(flash, block, last)
    for page = 0, last do
        assert(flash:program(block, page, main(page)))
    end
end

local function holds(flash, block, page, expected)
    local actual, report = assert(flash:read(block, page))
    expect.bytes(actual, expected, ("block %d page %d"):format(block, page))
    return report
end

-- Returns the detail that follows the reason.
local function fails(reason, result, actual, detail)
    expect.equal(result, nil, "result")
    expect.equal(actual, reason)
    return detail
end

local function flip_in_sector(chip, block, page, sector, count)
    for index = 0, count - 1 do
        chip:flip(block, page, 1024 * sector + 1023 - 25 * index, index % 8)
    end
end

case("the scan finds a mark at each place of each die", with_driver(function(_, flash)
    for first = 0, LAST_DIE, 4152 do
        for index = 1, #sheet.MARK_PLACES do
            local block = first + 4143 + 2 * index
            expect.equal(flash:is_bad(block), true, "block " .. block)
            expect.equal(flash:is_bad(block - 1), false, "block " .. block - 1)
            fails("bad block", flash:erase(block))
            fails("bad block", flash:program(block, 0, main(0)))
        end
    end
end, function(chip)
    for first = 0, LAST_DIE, 4152 do
        for index, place in ipairs(sheet.MARK_PLACES) do
            chip:factory_bad(first + 4143 + 2 * index, place.page, place.column)
        end
    end
end))

case("a restart keeps marks, and takes no data for one", with_driver(function(chip, flash)
    fill(flash, 10, 127)
    assert(flash:program(11, 0, ("\0"):rep(8192)))
    fill(flash, 12, 127)
    fill(flash, 13, 2)
    for block = 12, 14 do
        assert(flash:mark_bad(block))
    end
    bus.power_cycle(chip)
    flash = assert(chip:flash())
    for block = 10, 14 do
        expect.equal(flash:is_bad(block), block >= 12, "block " .. block)
    end
    holds(flash, 10, 127, main(127))
end))

case("data and metadata come back from every die", with_driver(function(chip, flash)
    local info = flash:info()
    local meta = nandrig.random(info.meta_bytes, 7)
    expect.equal(info.blocks, 4152 * sheet.DIES)
    expect.equal(info.ecc_bits, 40)
    expect.equal(info.sector_bytes, 1024)
    for block = 4151, LAST_DIE + 4151, 4152 do
        assert(flash:program(block, 0, main(block), meta))
        expect.differs(chip:peek(block, 0), sheet.ERASED)
        local report = holds(flash, block, 0, main(block))
        expect.bytes(report.meta, meta)
        expect.equal(report.corrected, 0)
        expect.equal(report.refresh, nil)
        assert(flash:erase(block))
        check.erased(chip, block, 0)
    end
end))

case("constant data is randomized, page by page", with_driver(function(chip, flash)
    for page, byte in ipairs({ "\x00", "\x00", "\xFF" }) do
        assert(flash:program(10, page - 1, byte:rep(8192)))
        holds(flash, 10, page - 1, byte:rep(8192))
        local _, same = chip:peek(10, page - 1):gsub(byte, "")
        expect.between(same, 0, 1024, "bytes stored as they came")
    end
    expect.differs(chip:peek(10, 0), chip:peek(10, 1))
end))

case("40 flips in every sector are corrected, and call for a refresh", with_driver(
    function(chip, flash)
        fill(flash, 10, 1)
        for sector = 0, 7 do
            flip_in_sector(chip, 10, 0, sector, 40)
        end
        local report = holds(flash, 10, 0, main(0))
        expect.equal(report.corrected, 40)
        expect.equal(report.refresh, "required")

        flip_in_sector(chip, 10, 1, 3, 1)
        report = holds(flash, 10, 1, main(1))
        expect.equal(report.corrected, 1)
        expect.equal(report.refresh, nil)
    end
))

case("41 flips in any sector are reported", with_driver(function(chip, flash)
    fill(flash, 10, 7)
    for sector = 0, 7 do
        flip_in_sector(chip, 10, sector, sector, 41)
        fails("uncorrectable", flash:read(10, sector))
    end
end))

case("an erased page with flips still reads as erased", with_driver(function(chip, flash)
    expect.equal(holds(flash, 10, 0, BLANK).erased, true)
    flip_in_sector(chip, 10, 1, 0, 3)
    flip_in_sector(chip, 10, 1, 7, 20)
    local report = holds(flash, 10, 1, BLANK)
    expect.equal(report.erased, true)
    expect.equal(report.corrected, 20)

    flip_in_sector(chip, 10, 2, 4, 41)
    fails("uncorrectable", flash:read(10, 2))
end))

case("a copy corrects, to any plane or die", with_driver(function(chip, flash)
    fill(flash, 10, 2)
    flip_in_sector(chip, 10, 1, 5, 40)
    for _, block in ipairs({ 12, 13, LAST_DIE + 14 }) do
        assert(flash:copy(10, 1, block, 0))
        expect.equal(holds(flash, block, 0, main(1)).corrected, 0)
    end
    flip_in_sector(chip, 10, 2, 5, 41)
    fails("uncorrectable", flash:copy(10, 2, 16, 0))
end))

case("a refresh moves a block, corrected", with_driver(function(chip, flash)
    fill(flash, 10, 4)
    fill(flash, 21, 6)
    flip_in_sector(chip, 10, 2, 0, 39)
    assert(flash:refresh(10, 21))
    for page = 0, 4 do
        expect.equal(holds(flash, 21, page, main(page)).corrected, 0)
    end
    check.erased(chip, 21, 5)
end))

case("a move keeps a page of all FFh, whose paired page needs it", with_driver(function(_, flash)
    assert(flash:program(10, 0, BLANK))
    assert(flash:program(10, 1, BLANK))
    assert(flash:program(10, 2, main(2)))
    assert(flash:refresh(10, 20))
    holds(flash, 20, 0, BLANK)
    holds(flash, 20, 2, main(2))
end))

case("zeros in the mark cells do not cost a block its data", with_driver(function(chip, flash)
    fill(flash, 10, 1)
    for bit = 0, 2 do
        chip:flip(10, 0, 0, bit)
    end
    flip_in_sector(chip, 10, 0, 2, 41)
    chip:flip(11, 127, 8192, 3)
    flash = assert(chip:flash())
    expect.equal(flash:is_bad(10), false, "the block with data")
    expect.equal(flash:is_bad(11), true, "the empty block")
    assert(flash:mark_bad(10))
    expect.equal(assert(chip:flash()):is_bad(10), true, "the block once it is marked")
end))

case("a block that fails to program is replaced", with_driver(function(chip, flash)
    fill(flash, 10, 3)
    flip_in_sector(chip, 10, 1, 2, 30)
    chip:fail("program", 10)
    fails("program failed", flash:program(10, 4, main(4)))
    assert(flash:replace(10, 4, 21, main(4)))
    for page = 0, 4 do
        expect.equal(holds(flash, 21, page, main(page)).corrected, 0)
    end
    expect.equal(flash:is_bad(10), true)
end))

case("a block that fails to erase is retired", with_driver(function(chip, flash)
    local block = LAST_DIE + 10
    fill(flash, block, 0)
    chip:fail("erase", block)
    fails("erase failed", flash:erase(block))
    assert(flash:mark_bad(block))
    bus.power_cycle(chip)
    expect.equal(chip:flash():is_bad(block), true)
end))

case("a cache program names the page that failed", with_driver(function(chip, flash)
    local run = { main(2), main(3), main(4), main(5) }
    for length = 1, #run do
        local block = 10 + length
        assert(flash:program_run(block, 0, { main(0), main(1) }))
        chip:fail("program", block)
        local pages = table.move(run, 1, length, 1, {})
        expect.equal(fails("program failed", flash:program_run(block, 2, pages)), 2, "page")
        assert(flash:replace(block, 2, block + 10, main(2)))
        for page = 0, 2 do
            holds(flash, block + 10, page, main(page))
        end
    end
end))

case("a two-plane failure names its planes", with_driver(function(chip, flash)
    assert(flash:program_planes(10, 0, main(0), main(1)))
    holds(flash, 10, 0, main(0))
    holds(flash, 11, 0, main(1))
    assert(flash:erase_planes(10))
    check.erased(chip, 10, 0)
    check.erased(chip, 11, 0)
    for planes = 1, 3 do
        local block = LAST_DIE + 20 * planes
        bus.fail_planes(chip, "program", block, planes)
        local mask = fails("program failed", flash:program_planes(block, 0, main(0), main(1)))
        expect.equal(mask, planes, "program")
        bus.fail_planes(chip, "erase", block + 2, planes)
        expect.equal(fails("erase failed", flash:erase_planes(block + 2)), planes, "erase")
    end
end))

case("a chip that stays busy times out, and recovers", with_driver(function(chip, flash)
    chip:fail("busy", 10)
    fails("timed out", flash:erase(10))
    flash = assert(chip:flash())
    fill(flash, 12, 0)
    holds(flash, 12, 0, main(0))
end))

case("a cut in a group B page is never read as good data", with_driver(function(chip, flash)
    fill(flash, 10, 3)
    chip:cut({ program = 1, fraction = 0.5 })
    fails("no power", flash:program(10, 4, main(4)))
    chip:power_on()
    flash = assert(chip:flash())
    fails("uncorrectable", flash:read(10, 1))
    fails("uncorrectable", flash:read(10, 4))
    for _, page in ipairs({ 0, 2, 3 }) do
        holds(flash, 10, page, main(page))
    end
end))

case("the driver starts on a chip left in mid-sequence", with_driver(function(chip, flash)
    check.erased(chip, 20, 0)
    for _, block in ipairs({ 21, LAST_DIE + 10 }) do
        fill(flash, block, 0)
        holds(flash, block, 0, main(0))
    end
    check.erased(chip, 20, 0)
end, function(chip)
    bus.reset_all(chip)
    bus.program(chip, 20, 0, bus.data(0), 0x11)
    if sheet.DIES > 1 then
        chip:select(sheet.DIES - 1)
        bus.fetch(chip, 10, 0)
        chip:cmd(0x31)
    end
end))
