-- The datasheet's Error Management procedures, through the reference driver.

local bus = require("lib.bus")
local check = require("lib.check")

local function data_of(page)
    return nandrig.random(4096, page + 1)
end

-- A case body that gets a started driver. `prepare` sees the chip first, past its RESET.
local function with_driver(body, prepare)
    return bus.with_chip(function(chip)
        if prepare then
            prepare(chip)
        end
        body(chip, assert(chip:flash()))
    end)
end

local function fill(flash, block, count)
    for page = 0, count - 1 do
        assert(flash:program(block, page, data_of(page), "meta" .. page))
    end
end

-- Returns what the read reported.
local function expect_page(flash, block, page, data)
    local actual, report = assert(flash:read(block, page))
    expect.bytes(actual, data or data_of(page), ("block %d, page %d"):format(block, page))
    return report
end

-- Returns the detail that follows the reason.
local function expect_failure(expected, result, reason, detail)
    expect.equal(result, nil, "result")
    expect.equal(reason, expected, "reason")
    return detail
end

local function flip_bits(chip, block, page, sector, count)
    local offsets = { 0, 511, 100, 257, 390 }
    for index = 1, count do
        chip:flip(block, page, sector * 512 + offsets[index], index)
    end
end

case("the scan finds the marks at byte 4,096 of page 0", with_driver(function(_, flash)
    for _, block in ipairs({ 1, 1024, 2047 }) do
        expect.equal(flash:is_bad(block), true, "block " .. block)
        expect_failure("bad block", flash:erase(block))
        expect_failure("bad block", flash:program(block, 0, "data"))
    end
    for _, block in ipairs({ 0, 2, 20, 2046 }) do
        expect.equal(flash:is_bad(block), false, "block " .. block)
    end
end, function(chip)
    for _, block in ipairs({ 1, 1024, 2047 }) do
        chip:factory_bad(block)
    end
    bus.program(chip, 20, 0, ("\0"):rep(4096))
end))

case("a new mark outlasts a power cycle, and data is no mark", with_driver(function(chip, flash)
    fill(flash, 10, 3)
    assert(flash:mark_bad(10))
    assert(flash:program(12, 0, ("\0"):rep(4096), ("\0"):rep(flash:info().meta_bytes)))
    chip:cut()
    chip:power_on()
    flash = assert(chip:flash())
    expect.equal(flash:is_bad(10), true, "the marked block")
    expect.equal(flash:is_bad(12), false, "the block of zeros")
    expect.equal(chip:peek(10, 0):byte(4097), 0x00, "the mark")
end))

case("a failure is reported once, and not again through FAILC", with_driver(function(chip, flash)
    chip:fail("program", 10)
    expect_failure("program failed", flash:program(10, 0, data_of(0)))
    assert(flash:program(12, 0, data_of(0)))
    chip:fail("erase", 14)
    expect_failure("erase failed", flash:erase(14))
    assert(flash:program_run(16, 0, { data_of(0), data_of(1), data_of(2) }))
    expect_page(flash, 16, 0)
end))

case("WP# low never passes for a write", with_driver(function(chip, flash)
    fill(flash, 10, 1)
    chip:pin("WP#", 0)
    local programmed = flash:program(12, 0, data_of(0)) == true
    expect.equal(programmed, chip:peek(12, 0) ~= bus.ERASED, "program reported as done")
    chip:pin("WP#", 0)
    local erased = flash:erase(10) == true
    expect.equal(erased, chip:peek(10, 0) == bus.ERASED, "erase reported as done")
end))

case("a chip that stays busy times out", with_driver(function(chip, flash)
    chip:fail("busy", 10)
    expect_failure("timed out", flash:erase(10))
end))

case("four flips in every sector are corrected", with_driver(function(chip, flash)
    expect.equal(flash:info().ecc_bits, 4, "ECC strength")
    fill(flash, 10, 5)
    for count = 0, 4 do
        for sector = 0, 7 do
            flip_bits(chip, 10, count, sector, count)
        end
        local report = expect_page(flash, 10, count)
        expect.equal(report.corrected, count, "corrected bits")
        expect.equal(report.erased, false, "erased")
    end
end))

case("five flips in any sector are uncorrectable", with_driver(function(chip, flash)
    fill(flash, 10, 8)
    for sector = 0, 7 do
        flip_bits(chip, 10, sector, sector, 5)
        expect_failure("uncorrectable", flash:read(10, sector))
    end
end))

case("a flip in any spare byte harms neither data nor meta", with_driver(function(chip, flash)
    local meta = nandrig.random(flash:info().meta_bytes, 9)
    for page = 0, 55 do
        assert(flash:program(10, page, data_of(page), meta))
        for byte = 4096 + page, 4319, 56 do
            chip:flip(10, page, byte, page % 8)
        end
        expect.bytes(expect_page(flash, 10, page).meta, meta, "meta")
    end
end))

case("a page at the limit asks for a refresh, which cleans it", with_driver(function(chip, flash)
    fill(flash, 10, 3)
    expect.equal(expect_page(flash, 10, 1).refresh, nil, "refresh of a clean page")
    flip_bits(chip, 10, 1, 7, 4)
    expect.differs(expect_page(flash, 10, 1).refresh, nil, "refresh")
    assert(flash:refresh(10, 20))
    for page = 0, 2 do
        expect.equal(expect_page(flash, 20, page).corrected, 0, "corrected bits")
    end
    check.erased(chip, 20, 3)
end))

case("an erased page with flips still reads as erased", with_driver(function(chip, flash)
    for sector = 0, 7 do
        flip_bits(chip, 10, 0, sector, 4)
    end
    local report = expect_page(flash, 10, 0, ("\xFF"):rep(4096))
    expect.equal(report.erased, true, "erased")
    expect.equal(report.corrected, 4, "corrected bits")
    flip_bits(chip, 10, 1, 3, 5)
    expect_failure("uncorrectable", flash:read(10, 1))
end))

case("a copy corrects, in either plane, or refuses", with_driver(function(chip, flash)
    fill(flash, 10, 2)
    flip_bits(chip, 10, 0, 2, 4)
    for block = 20, 21 do
        assert(flash:copy(10, 0, block, 0))
        local report = expect_page(flash, block, 0)
        expect.equal(report.corrected, 0, "corrected bits")
        expect.bytes(report.meta:sub(1, 5), "meta0")
    end
    flip_bits(chip, 10, 1, 2, 5)
    expect_failure("uncorrectable", flash:copy(10, 1, 20, 1))
    check.erased(chip, 20, 1)
    chip:fail("program", 30)
    expect_failure("program failed", flash:copy(10, 0, 30, 0))
end))

case("a block that fails a program is replaced", with_driver(function(chip, flash)
    fill(flash, 10, 3)
    fill(flash, 21, 5)
    flip_bits(chip, 10, 1, 0, 3)
    chip:fail("program", 10)
    expect_failure("program failed", flash:program(10, 3, data_of(3), "meta3"))
    assert(flash:replace(10, 3, 21, data_of(3), "meta3"))
    for page = 0, 3 do
        local report = expect_page(flash, 21, page)
        expect.equal(report.corrected, 0, "corrected bits")
        expect.bytes(report.meta:sub(1, 5), "meta" .. page)
    end
    check.erased(chip, 21, 4)
    expect.equal(flash:is_bad(10), true, "the old block is bad")
end))

case("a block that fails an erase is retired", with_driver(function(chip, flash)
    fill(flash, 10, 2)
    chip:fail("erase", 10)
    expect_failure("erase failed", flash:erase(10))
    assert(flash:mark_bad(10))
    expect.equal(assert(chip:flash()):is_bad(10), true, "bad after a restart")
end))

case("a cache run names the page that failed", with_driver(function(chip, flash)
    for length = 1, 4 do
        local block = 10 * length
        local run = {}
        for index = 1, length do
            run[index] = data_of(1 + index)
        end
        assert(flash:program_run(block, 0, { data_of(0), data_of(1) }))
        chip:fail("program", block)
        local page = expect_failure("program failed", flash:program_run(block, 2, run))
        expect.equal(page, 2, "the failed page")
        assert(flash:replace(block, 2, block + 2, data_of(2)))
        for copied = 0, 2 do
            expect_page(flash, block + 2, copied)
        end
    end
end))

case("a two-plane failure names its planes", with_driver(function(chip, flash)
    assert(flash:program_planes(2, 0, data_of(0), data_of(1)))
    expect_page(flash, 2, 0, data_of(0))
    expect_page(flash, 3, 0, data_of(1))
    assert(flash:erase_planes(2))
    check.erased(chip, 2, 0)
    check.erased(chip, 3, 0)
    for planes = 1, 3 do
        local block = 10 * planes
        for plane = 0, 1 do
            if planes >> plane & 1 == 1 then
                chip:fail("program", block + plane)
                chip:fail("erase", block + 2 + plane)
            end
        end
        expect.equal(expect_failure("program failed", flash:program_planes(block, 0, "a", "b")),
            planes, "planes that failed to program")
        expect.equal(expect_failure("erase failed", flash:erase_planes(block + 2)),
            planes, "planes that failed to erase")
    end
end))

case("a torn page is uncorrectable after the restart", with_driver(function(chip, flash)
    fill(flash, 10, 1)
    chip:cut({ program = 1, fraction = 0.5 })
    expect_failure("no power", flash:program(10, 1, data_of(1)))
    chip:power_on()
    flash = assert(chip:flash())
    expect_page(flash, 10, 0)
    expect_failure("uncorrectable", flash:read(10, 1))
end))

case("damaged parameter pages are passed over", with_driver(function(_, flash)
    local info = flash:info()
    expect.equal(info.page_bytes, 4096, "main bytes")
    expect.equal(info.pages_per_block, 128, "pages")
    expect.equal(info.blocks, 2048, "blocks")
end, function(chip)
    -- The copies agree on a wrong block count, so only the CRC can tell.
    for copy = 0, 5 do
        chip:flip("parameters", 0, copy * 256 + 97, 2)
    end
end))

case("damaged copies of the unique ID are passed over", with_driver(function(chip, flash)
    bus.ask(chip, 0xED, 0x00)
    chip:wait()
    local id = chip:dout(16)
    for copy = 0, 14 do
        chip:flip("unique_id", 0, copy * 32 + copy + 1, 0)
    end
    expect.bytes(assert(flash:unique_id()), id)
end))

local LEFT_BEHIND = {
    { name = "OTP mode with a page half loaded", prepare = function(chip)
        bus.set_feature(chip, 0x90, 0x01)
        bus.load(chip, 0, 2, "half")
    end },
    { name = "a cache read", prepare = function(chip)
        bus.fetch(chip, 0x30, 20, 0)
        chip:cmd(0x31)
    end },
}
if bus.SYNC_CAPABLE then
    table.insert(LEFT_BEHIND, { name = "synchronous mode", prepare = function(chip)
        bus.set_feature(chip, 0x01, 0x14)
    end })
end

for _, state in ipairs(LEFT_BEHIND) do
    case("the driver starts a chip left in " .. state.name, with_driver(function(chip, flash)
        fill(flash, 0, 3)
        expect_page(flash, 0, 2)
        expect.differs(chip:peek(0, 2), bus.ERASED, "the array's page")
    end, state.prepare))
end
