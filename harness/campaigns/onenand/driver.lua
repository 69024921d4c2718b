-- The datasheet's recovery procedures, as the reference driver carries them out (3.16, 3.17).
local burst = require("lib.burst")
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local function driven(body)
    return check.fresh(function(chip)
        body(chip, assert(chip:flash()))
    end)
end

local function expect_failure(reason, result, actual)
    expect.equal(result, nil, "result")
    expect.equal(actual, reason, "reason")
end

-- Returns what the read says of the page.
local function expect_page(flash, block, page, main)
    local read, details = assert(flash:read(block, page))
    expect.bytes(read, main, ("block %d, page %d"):format(block, page))
    return details
end

local function meta_for(flash, seed)
    return nandrig.random(flash:info().meta_bytes, seed)
end

local function program_pages(flash, block, count)
    for page = 0, count - 1 do
        assert(flash:program(block, page, data.main(page), meta_for(flash, page)))
    end
end

local function expect_pages(flash, block, count)
    for page = 0, count - 1 do
        local details = expect_page(flash, block, page, data.main(page))
        expect.bytes(details.meta, meta_for(flash, page), "meta")
        expect.equal(details.corrected, 0, "corrected")
        expect.equal(details.refresh, nil, "refresh")
        expect.equal(details.erased, false, "erased")
    end
end

case("pages are programmed, read and erased", driven(function(chip, flash)
    expect.equal(flash:info().sector_bytes, 512)
    expect.equal(flash:info().ecc_bits, 1)
    for _, block in ipairs({ 0, 1023 }) do
        program_pages(flash, block, 2)
        expect_pages(flash, block, 2)
        check.holds(chip, block, 1, data.main(1))
        assert(flash:erase(block))
        expect.equal(expect_page(flash, block, 0, data.ERASED_MAIN).erased, true)
    end
end))

case("the scan finds a mark in either byte of either page", check.fresh(function(chip)
    local marks = { [1] = { 0, 2048 }, [3] = { 0, 2049 }, [5] = { 1, 2048 }, [1023] = { 1, 2049 } }
    for block, place in pairs(marks) do
        chip:factory_bad(block, table.unpack(place))
    end
    local flash = assert(chip:flash())
    for block in pairs(marks) do
        expect.equal(flash:is_bad(block), true, "block " .. block)
        expect.equal(flash:is_bad(block - 1), false, "the block before " .. block)
        expect_failure("bad block", flash:erase(block))
        expect_failure("bad block", flash:program(block, 0, data.main(1)))
    end
end))

case("the scan goes by the mark, and not by load errors", check.fresh(function(chip)
    chip:factory_bad(1)
    for block = 1, 2 do
        chip:flip(block, 0, 2048 + 2, 0)
        chip:flip(block, 0, 2048 + 3, 0)
    end
    local flash = assert(chip:flash())
    expect.equal(flash:is_bad(1), true)
    expect.equal(flash:is_bad(2), false)
end))

case("one wrong bit a sector is corrected, and two are not", driven(function(chip, flash)
    program_pages(flash, 1, 4)
    for page = 0, 3 do
        for sector = 0, 3 do
            chip:flip(1, page, sector * 512 + 100, 3)
        end
        local details = expect_page(flash, 1, page, data.main(page))
        expect.equal(details.corrected, 1)
        expect.equal(details.refresh, "advised")
        chip:flip(1, page, page * 512 + 511, 7)
        expect_failure("uncorrectable", flash:read(1, page))
    end
end))

case("meta is protected in every sector", driven(function(chip, flash)
    program_pages(flash, 1, 4)
    for sector = 0, 3 do
        local page = sector
        chip:flip(1, page, 2048 + sector * 16 + 2, 0)
        local details = expect_page(flash, 1, page, data.main(page))
        expect.bytes(details.meta, meta_for(flash, page))
        expect.equal(details.corrected, 1)
        chip:flip(1, page, 2048 + sector * 16 + 4, 7)
        expect_failure("uncorrectable", flash:read(1, page))
    end
end))

case("an erased page with a wrong bit is still erased", driven(function(chip, flash)
    chip:flip(1, 5, 1999, 2)
    local details = expect_page(flash, 1, 5, data.ERASED_MAIN)
    expect.equal(details.erased, true)
    expect.equal(details.corrected, 1)
end))

case("raw access bypasses ECC, and only for its own call", driven(function(chip, flash)
    program_pages(flash, 1, 1)
    chip:flip(1, 0, 7, 7)
    expect.bytes(assert(flash:read_raw(1, 0)), chip:peek(1, 0))
    expect_page(flash, 1, 0, data.main(0))

    local raw = data.main(1) .. data.patch(nandrig.random(64, 1), 0, "\xFF\xFF")
    assert(flash:program_raw(2, 0, raw))
    expect.bytes(chip:peek(2, 0), raw)
    program_pages(flash, 3, 1)
    expect_pages(flash, 3, 1)
end))

case("a copy corrects, or says that it cannot", driven(function(chip, flash)
    program_pages(flash, 1, 2)
    chip:flip(1, 0, 1000, 1)
    assert(flash:copy(1, 0, 2, 0))
    expect_pages(flash, 2, 1)
    bus.spoil(chip, 1, 1)
    expect_failure("uncorrectable", flash:copy(1, 1, 2, 1))
    check.erased(chip, 2, 1)
    chip:fail("program", 3)
    expect_failure("program failed", flash:copy(1, 0, 3, 0))
end))

case("a copy leaves the source's mark behind", driven(function(chip, flash)
    program_pages(flash, 1, 1)
    assert(flash:mark_bad(1))
    assert(flash:copy(1, 0, 2, 0))
    expect_pages(flash, 2, 1)
    expect.equal(chip:flash():is_bad(2), false)
end))

case("a refresh leaves the wrong bits behind", driven(function(chip, flash)
    program_pages(flash, 1, 3)
    chip:flip(1, 2, 0, 0)
    assert(flash:refresh(1, 2))
    expect_pages(flash, 2, 3)
    check.erased(chip, 2, 3)
end))

case("a block that fails a program is replaced", driven(function(chip, flash)
    program_pages(flash, 1, 3)
    chip:flip(1, 1, 40, 4)
    chip:fail("program", 1)
    expect_failure("program failed", flash:program(1, 3, data.main(3), meta_for(flash, 3)))
    assert(flash:replace(1, 3, 2, data.main(3), meta_for(flash, 3)))

    bus.reset(chip, "cold")
    flash = assert(chip:flash())
    expect_pages(flash, 2, 4)
    expect.equal(flash:is_bad(1), true)
end))

case("a block that fails an erase is marked for good", driven(function(chip, flash)
    program_pages(flash, 1, 3)
    chip:fail("erase", 1)
    expect_failure("erase failed", flash:erase(1))
    assert(flash:mark_bad(1))
    bus.reset(chip, "cold")
    expect.equal(chip:flash():is_bad(1), true)
end))

case("a run of pages reports the one that fails", driven(function(chip, flash)
    assert(flash:program_run(1, 0, { data.main(0), data.main(1), data.main(2) }))
    for page = 0, 2 do
        expect_page(flash, 1, page, data.main(page))
    end
    chip:fail("program", 1)
    local result, reason, page = flash:program_run(1, 3, { data.main(3), data.main(4) })
    expect_failure("program failed", result, reason)
    expect.equal(page, 3, "the page that failed")
end))

case("a chip that stays busy times out", driven(function(chip, flash)
    chip:fail("busy", 1)
    expect_failure("timed out", flash:erase(1))
    flash = assert(chip:flash())
    program_pages(flash, 2, 1)
    expect_pages(flash, 2, 1)
end))

case("a page torn by power loss is not passed off as data", driven(function(chip, flash)
    program_pages(flash, 1, 1)
    chip:cut({ program = 1, fraction = 0.5 })
    expect_failure("no power", flash:program(1, 1, data.main(1)))
    chip:power_on()
    flash = assert(chip:flash())
    expect_pages(flash, 1, 1)
    expect_failure("uncorrectable", flash:read(1, 1))
end))

case("a block locked tight is not reported as written", check.fresh(function(chip)
    bus.protect(chip, cmd.LOCK_TIGHT, 1)
    local flash = assert(chip:flash())
    program_pages(flash, 2, 1)
    expect_pages(flash, 2, 1)
    expect_failure("program failed", flash:program(1, 0, data.main(1)))
    expect_failure("erase failed", flash:erase(1))
end))

case("start-up finishes a suspended erase", check.unlocked(function(chip)
    bus.occupy(chip, 1)
    bus.suspend_erase(chip, 1)
    bus.run(chip, cmd.OTP_ACCESS)
    assert(chip:flash())
    check.erased(chip, 1, 0)
end))

case("start-up lets a program end", check.unlocked(function(chip)
    bus.start_program(chip, 1, 0, data.main(1))
    expect_page(assert(chip:flash()), 1, 0, data.main(1))
end))

local LEFT_IN = {
    { "a warm reset, with RP# still low", function(chip)
        chip:pin("RP#", 0)
    end },
    { "OTP mode, with ECC bypassed and INT cleared", function(chip)
        bus.run(chip, cmd.OTP_ACCESS)
        chip:write16(reg.CONFIG, 0x41A0)
        chip:write16(reg.INTERRUPT, 0x0000)
    end },
    { "a cache read", function(chip)
        bus.address(chip, 1, 0)
        bus.run(chip, cmd.CACHE_READ)
    end },
    { "a burst block read", function(chip)
        burst.configure(chip, {})
        bus.address(chip, 1, 0)
        bus.run(chip, cmd.BLOCK_READ)
    end },
    { "a multi-block erase sequence", function(chip)
        bus.run_on_block(chip, cmd.MULTI_ERASE, 1)
    end },
    { "an erase suspend", function(chip)
        bus.suspend_erase(chip, 9)
    end },
}

for _, state in ipairs(LEFT_IN) do
    local name, enter = table.unpack(state)
    case("start-up from " .. name, check.unlocked(function(chip)
        local main = bus.occupy(chip, 1)
        chip:flip(1, 0, 0, 0)
        enter(chip)
        local flash = assert(chip:flash())
        assert(flash:erase(2))
        program_pages(flash, 2, 1)
        check.holds(chip, 2, 0, data.main(0))
        expect_page(flash, 1, 0, main)
    end))
end
