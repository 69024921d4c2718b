-- The datasheet's recovery procedures, as the reference driver carries them out.
local bus = require("lib.bus")
local check = require("lib.check")

local function main_bytes(page)
    return nandrig.random(4096, page)
end

local function meta_bytes(page)
    return nandrig.random(64, 100 + page)
end

local function write(flash, block, page)
    assert(flash:program(block, page, main_bytes(page), meta_bytes(page)))
end

-- The page holds what `write` gave that page number. Returns the read's details.
local function expect_written(flash, block, page)
    local data, details = assert(flash:read(block, page))
    expect.bytes(data, main_bytes(page))
    expect.bytes(details.meta, meta_bytes(page), "meta")
    return details
end

local function expect_failure(reason, result, actual)
    expect.equal(result, nil, "result")
    expect.equal(actual, reason, "reason")
end

local function started(body)
    return bus.fresh(function(chip)
        body(chip, assert(chip:flash()))
    end)
end

case("the driver unlocks the whole array, and keeps metadata under ECC",
    started(function(chip, flash)
        for _, block in ipairs({ 0, 2047 }) do
            assert(flash:erase(block))
            write(flash, block, 63)
            expect.equal(expect_written(flash, block, 63).corrected, 0, "corrected")
        end
        check.page(chip, 2047, 63, main_bytes(63) .. bus.ones(64) .. meta_bytes(63))
    end))

case("the scan finds any mark but FFh, in page 0 or 1", bus.unlocked(function(chip)
    chip:factory_bad(8, 0, 4096)
    chip:factory_bad(2047, 1, 4096)
    bus.program(chip, 20, 1, "\xF0", 4096)
    bus.program(chip, 21, 0, "\0", 2048)
    bus.program(chip, 22, 2, "\0", 4096)
    local flash = assert(chip:flash())
    for _, block in ipairs({ 8, 20, 2047 }) do
        expect.equal(flash:is_bad(block), true, "block " .. block)
        expect_failure("bad block", flash:erase(block))
        expect_failure("bad block", flash:program(block, 2, "data"))
    end
    for _, block in ipairs({ 7, 9, 21, 22, 2046 }) do
        expect.equal(flash:is_bad(block), false, "block " .. block)
    end
end))

case("ECCS becomes a count and a refresh request", started(function(chip, flash)
    for _, band in ipairs({ { 1, 3 }, { 4, 6, "advised" }, { 7, 8, "required" } }) do
        local low, high, refresh = table.unpack(band)
        for flips = low, high do
            write(flash, 9, flips)
            bus.damage(chip, 9, flips, flips - 1, flips)
            local details = expect_written(flash, 9, flips)
            expect.between(details.corrected, low, high, "corrected")
            expect.equal(details.refresh, refresh, "refresh")
        end
    end
end))

case("each sector survives eight errors, and reports nine", started(function(chip, flash)
    for sector = 0, 7 do
        write(flash, 9, sector)
        bus.damage(chip, 9, sector, sector, 7)
        chip:flip(9, sector, 0x1040 + sector * 8, 0)
        expect_written(flash, 9, sector)
        chip:flip(9, sector, sector * 512 + 511, 7)
        expect_failure("uncorrectable", flash:read(9, sector))
    end
end))

case("an erased page with flipped cells is still erased", started(function(chip, flash)
    bus.damage(chip, 9, 1, 4, 8)
    local data, details = assert(flash:read(9, 1))
    expect.bytes(data, bus.ones(4096))
    expect.equal(details.erased, true, "erased")
    write(flash, 9, 0)
    expect.equal(expect_written(flash, 9, 0).erased, false, "erased")
end))

case("raw access bypasses ECC, and leaves it on", started(function(chip, flash)
    local raw = nandrig.random(4352, 1)
    write(flash, 9, 0)
    chip:flip(9, 0, 10, 0)
    expect.bytes(assert(flash:read_raw(9, 0)), chip:peek(9, 0))
    expect_written(flash, 9, 0)
    assert(flash:program_raw(9, 2, raw))
    expect.bytes(chip:peek(9, 2), raw)
    expect_written(flash, 9, 0)
end))

case("a copy corrects, or refuses", started(function(chip, flash)
    for page = 0, 1 do
        write(flash, 9, page)
        bus.damage(chip, 9, page, 5, 8 + page)
    end
    assert(flash:copy(9, 0, 10, 0))
    expect.equal(expect_written(flash, 10, 0).corrected, 0, "corrected")
    expect_failure("uncorrectable", flash:copy(9, 1, 10, 1))
    expect.bytes(chip:peek(10, 1), bus.ones(4352))
    chip:fail("program", 11)
    expect_failure("program failed", flash:copy(9, 0, 11, 0))
end))

case("a refresh clears the errors that asked for it", started(function(chip, flash)
    for page = 0, 2 do
        write(flash, 9, page)
    end
    write(flash, 10, 0)
    bus.damage(chip, 9, 1, 0, 7)
    assert(flash:refresh(9, 10))
    for page = 0, 2 do
        expect.equal(expect_written(flash, 10, page).corrected, 0, "corrected")
    end
    write(flash, 10, 3)
end))

case("a block that fails a program is replaced", started(function(chip, flash)
    write(flash, 9, 0)
    write(flash, 9, 1)
    bus.damage(chip, 9, 1, 2, 8)
    chip:fail("program", 9)
    expect_failure("program failed", flash:program(9, 2, main_bytes(2), meta_bytes(2)))
    assert(flash:replace(9, 2, 10, main_bytes(2), meta_bytes(2)))
    bus.power_cycle(chip)
    flash = assert(chip:flash())
    expect.equal(flash:is_bad(9), true, "bad after a restart")
    for page = 0, 2 do
        expect.equal(expect_written(flash, 10, page).corrected, 0, "corrected")
    end
end))

case("a block that fails an erase is marked for good", started(function(chip, flash)
    write(flash, 9, 0)
    chip:fail("erase", 9)
    expect_failure("erase failed", flash:erase(9))
    assert(flash:mark_bad(9))
    write(flash, 10, 0) -- E_Fail is still set, and must not fail a program.
    bus.power_cycle(chip)
    expect.equal(assert(chip:flash()):is_bad(9), true, "bad after a restart")
end))

case("a run of pages stops at the one that fails", started(function(chip, flash)
    assert(flash:program_run(9, 0, { main_bytes(0), main_bytes(1) }))
    chip:fail("program", 9)
    local result, reason, page = flash:program_run(9, 2, { main_bytes(2), main_bytes(3) })
    expect_failure("program failed", result, reason)
    expect.equal(page, 2, "failed page")
    expect.bytes((assert(flash:read(9, 1))), main_bytes(1))
    assert(flash:erase(10)) -- P_Fail is still set, and must not fail an erase.
end))

case("a chip that stays busy times out", started(function(chip, flash)
    chip:fail("busy", 9)
    local start = chip:now()
    expect_failure("timed out", flash:erase(9))
    assert(chip:now() - start >= 10000 * bus.US, "the driver gave up within tERS")
end))

case("a page torn by a cut is reported, never returned", started(function(chip, flash)
    write(flash, 9, 0)
    chip:cut({ program = 1, fraction = 0.5 })
    expect_failure("no power", flash:program(9, 1, main_bytes(1)))
    chip:power_on()
    flash = assert(chip:flash())
    expect_written(flash, 9, 0)
    expect_failure("uncorrectable", flash:read(9, 1))
end))

case("the last parameter copy serves when the others are damaged", bus.fresh(function(chip)
    for copy = 0, 6 do
        chip:flip("parameters", 0, copy * 256 + 81 + copy * 3, 3)
    end
    local info = assert(chip:flash()):info()
    expect.equal(info.blocks, 2048, "blocks")
    expect.equal(info.pages_per_block, 64, "pages")
    expect.equal(info.page_bytes, 4096, "main bytes")
    expect.equal(info.spare_bytes, 256, "spare bytes")
    expect.equal(info.ecc_bits, 8, "ECC bits")
end))

case("the unique ID comes from the first sound copy", bus.fresh(function(chip)
    bus.set(chip, bus.CONFIG, 0x40)
    local id = bus.read(chip, 0, 0, 16)
    for copy = 0, 14 do
        chip:flip("unique_id", 0, copy * 32 + copy, 0)
    end
    local flash = assert(chip:flash())
    expect.bytes(assert(flash:unique_id()), id)
    write(flash, 9, 0)
    chip:flip("unique_id", 0, 511, 0)
    expect.equal((flash:unique_id()), nil, "ID without a sound copy")
    expect_written(flash, 9, 0)
end))

for _, state in ipairs({
    { "in OTP mode without ECC", function(chip) bus.set(chip, bus.CONFIG, 0x40) end },
    { "in a continuous read", function(chip)
        bus.set(chip, bus.CONFIG, 0x11)
        bus.read(chip, 9, 0, 100)
    end },
    { "in a cache read", function(chip)
        bus.fetch(chip, 9, 0)
        bus.row_command(chip, 0x30, 9, 1)
    end },
    { "in an erase", function(chip) bus.start_erase(chip, 20) end },
}) do
    local name, leave = table.unpack(state)
    case("the driver starts on a chip left " .. name, bus.unlocked(function(chip)
        bus.program(chip, 9, 0, main_bytes(0) .. bus.ones(64) .. meta_bytes(0))
        bus.damage(chip, 9, 0, 1, 2)
        leave(chip)
        local flash = assert(chip:flash())
        expect.equal(flash:is_bad(9), false, "bad")
        expect_written(flash, 9, 0)
        write(flash, 9, 1)
        expect_written(flash, 9, 1)
    end))
end
