-- The on-chip ECC, its status and position registers, and bypass (2.8.26-2.8.34, 3.16).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local BYPASS = 0x41C0

-- A case body whose chip holds MAIN and SPARE in block 1, page 0.
local MAIN = data.main(1)
local SPARE = data.spare(1)
local function programmed(body)
    return check.unlocked(function(chip)
        bus.program(chip, 1, 0, MAIN, SPARE)
        body(chip)
    end)
end

local function spare_byte(sector, byte)
    return 2048 + sector * 16 + byte
end

-- Loads the page with these { byte, bit } cells wrong, and then mends them.
local function load_with(chip, flips, span)
    for _, flip in ipairs(flips) do
        chip:flip(1, 0, flip[1], flip[2])
    end
    local main = bus.load(chip, 1, 0, span)
    for _, flip in ipairs(flips) do
        chip:flip(1, 0, flip[1], flip[2])
    end
    return main, data.mask_codes(bus.spare(chip, 0))
end

-- FF00h is `status`, and the position registers are 0 but for those in `positions`.
local function expect_result(chip, status, positions)
    check.register(chip, reg.ECC_STATUS, status)
    for address = 0xFF01, 0xFF08 do
        check.register(chip, address, positions[address] or 0x0000)
    end
end

for sector = 0, 3 do
    local base = sector * 512
    local shift = sector * 4

    case(("one wrong bit in the main data of sector %d"):format(sector), {
        "onenand.ecc.main",
    }, programmed(function(chip)
        -- Word 11:4 and DQ 3:0 together are the bit's number within the sector.
        for _, position in ipairs({ 0x000, 0x007, 0x008, 0x010, 0x555, 0xAAA, 0xFFF }) do
            local main = load_with(chip, { { base + position // 8, position % 8 } })
            expect.bytes(main, MAIN)
            check.status(chip, 0x0000, 0x8080)
            expect_result(chip, 0x4 << shift, { [0xFF01 + sector * 2] = position })
        end
    end))

    case(("one wrong bit in the spare data of sector %d"):format(sector), {
        "onenand.ecc.spare",
    }, programmed(function(chip)
        for _, position in ipairs({ 0x00, 0x05, 0x0A, 0x0F, 0x10, 0x17 }) do
            local flip = { spare_byte(sector, 2 + position // 8), position % 8 }
            local _, spare = load_with(chip, { flip })
            expect.bytes(spare, SPARE)
            check.status(chip, 0x0000)
            expect_result(chip, 0x1 << shift, { [0xFF02 + sector * 2] = position })
        end
    end))

    case(("two wrong bits in sector %d"):format(sector), {
        "onenand.ecc.double", "onenand.status.load-fail",
    }, programmed(function(chip)
        for _, second in ipairs({ { base, 1 }, { base + 1, 0 }, { base + 511, 7 } }) do
            local main = load_with(chip, { { base, 0 }, second })
            expect.bytes(main, data.flip(data.flip(MAIN, base, 0), second[1], second[2]))
            check.status(chip, 0x2400, 0x8080)
            check.register(chip, reg.ECC_STATUS, 0x8 << shift)
        end

        local flips = { { spare_byte(sector, 2), 0 }, { spare_byte(sector, 4), 7 } }
        local main, spare = load_with(chip, flips)
        expect.bytes(main, MAIN)
        expect.bytes(spare, data.flip(data.flip(SPARE, sector * 16 + 2, 0), sector * 16 + 4, 7))
        check.status(chip, 0x2400, 0x8080)
        check.register(chip, reg.ECC_STATUS, 0x2 << shift)
    end))
end

case("the eight codes of a page work apart", {
    "onenand.ecc.main", "onenand.ecc.spare", "onenand.ecc.cleared",
}, programmed(function(chip)
    local flips = {}
    for sector = 0, 3 do
        table.insert(flips, { sector * 512 + 2, sector })
        table.insert(flips, { spare_byte(sector, 3), sector })
    end
    local main, spare = load_with(chip, flips)
    expect.bytes(main .. spare, MAIN .. SPARE)
    expect_result(chip, 0x5555, {
        [0xFF01] = 0x10, [0xFF03] = 0x11, [0xFF05] = 0x12, [0xFF07] = 0x13,
        [0xFF02] = 0x08, [0xFF04] = 0x09, [0xFF06] = 0x0A, [0xFF08] = 0x0B,
    })
    bus.run(chip, cmd.UNLOCK)
    expect_result(chip, 0x0000, {})
end))

case("a spare load checks only the spare code", { "onenand.ecc.spare" }, programmed(function(chip)
    bus.spoil(chip, 1, 0)
    chip:flip(1, 0, spare_byte(1, 2), 6)
    bus.run(chip, cmd.LOAD_SPARE)
    check.status(chip, 0x0000)
    expect_result(chip, 0x0010, { [0xFF04] = 0x06 })
    expect.bytes(data.mask_codes(bus.spare(chip, 0)), SPARE)
end))

case("results count from the first sector loaded", {
    "onenand.ecc.selected-order",
}, programmed(function(chip)
    local flips = { { 0, 0 }, { 0, 1 }, { 1024 + 6, 2 }, { spare_byte(3, 4), 1 } }
    load_with(chip, flips, { sector = 2, count = 2, bsa = 0xB })
    check.status(chip, 0x0000)
    expect_result(chip, 0x0014, { [0xFF01] = 0x32, [0xFF04] = 0x11 })
end))

case("three wrong bits pass for one", { "onenand.ecc.triple" }, programmed(function(chip)
    local main = load_with(chip, { { 0, 1 }, { 0, 2 }, { 0, 4 } })
    check.status(chip, 0x0000)
    check.register(chip, reg.ECC_STATUS, 0x0004)
    expect.bytes(main, data.patch(MAIN, 0, string.char(MAIN:byte(1) ~ 0x96)))
end))

case("the rest of the spare area has no ECC", {
    "onenand.ecc.unprotected",
}, programmed(function(chip)
    for _, byte in ipairs({ 0, 1, 5, 6, 7, 13, 14, 15 }) do
        local _, spare = load_with(chip, { { spare_byte(2, byte), 3 } })
        expect.bytes(spare, data.flip(SPARE, 32 + byte, 3))
        expect_result(chip, 0x0000, {})
    end
end))

case("the codes are stored in the spare area", { "onenand.ecc.code" }, programmed(function(chip)
    expect.bytes(bus.spare(chip, 0), SPARE, "the buffer after the program")
    local stored = data.slice(chip:peek(1, 0), 2048, 64)
    expect.differs(stored, SPARE, "the stored spare area")
    expect.bytes(data.mask_codes(stored), SPARE)

    for byte = 8, 11 do
        local main, spare = load_with(chip, { { spare_byte(0, byte), 0 } })
        expect.bytes(main .. spare, MAIN .. SPARE)
        check.register(chip, reg.ECC_STATUS, byte < 11 and 0x0004 or 0x0001)
        expect.bytes(bus.spare(chip, 0), data.flip(stored, byte, 0), "the code as stored")
    end
end))

case("an erased page has fitting codes", { "onenand.ecc.code" }, check.fresh(function(chip)
    expect.bytes(bus.load(chip, 1, 0) .. bus.spare(chip, 0), data.ERASED_PAGE)
    expect_result(chip, 0x0000, {})
    expect.bytes(load_with(chip, { { 2047, 7 } }), data.ERASED_MAIN)
    expect_result(chip, 0x4000, { [0xFF07] = 0xFFF })
end))

case("bypass corrects nothing and makes no code", {
    "onenand.ecc.bypass",
}, programmed(function(chip)
    chip:write16(reg.CONFIG, BYPASS)
    local flips = { { 9, 1 }, { 600, 0 }, { 601, 0 }, { spare_byte(0, 2), 4 } }
    local main, spare = load_with(chip, flips)
    expect.bytes(main, data.flip(data.flip(data.flip(MAIN, 9, 1), 600, 0), 601, 0))
    expect.bytes(spare, data.flip(SPARE, 2, 4))
    check.status(chip, 0x0000)

    bus.program(chip, 1, 1, MAIN, SPARE)
    expect.bytes(chip:peek(1, 1), MAIN .. SPARE)
    local raw = nandrig.random(64, 7)
    bus.program(chip, 1, 2, MAIN, raw)
    expect.bytes(chip:peek(1, 2), MAIN .. raw)
end))

case("the host's bytes do not replace the codes", {
    "onenand.rule.spare-mask",
}, programmed(function(chip)
    for page, byte in ipairs({ 8, 12, 48 + 10 }) do
        bus.program(chip, 1, page, MAIN, data.patch(SPARE, byte, "\0"))
        expect.violation(chip, "onenand.rule.spare-mask")
        expect.bytes(chip:peek(1, page), chip:peek(1, 0))
    end
    bus.program(chip, 2, 0, MAIN, data.patch(data.patch(SPARE, 7, "\0"), 13, "\0"))
end))

case("new data over old spoils the code", {
    "onenand.rule.sector-reprogram",
}, check.unlocked(function(chip)
    local first = data.patch(data.ERASED_MAIN, 0, "\xFE")
    bus.program(chip, 1, 0, first)
    bus.program(chip, 1, 0, first)
    bus.program(chip, 1, 0, data.patch(data.ERASED_MAIN, 512, "\0"), data.spare_with(2, "\xFE"))
    bus.load(chip, 1, 0)
    expect_result(chip, 0x0000, {})
    expect.clean(chip)

    bus.program(chip, 1, 0, data.patch(data.ERASED_MAIN, 511, "\x7F"))
    expect.violation(chip, "onenand.rule.sector-reprogram")
    check.status(chip, 0x0000)

    bus.program_spare(chip, 2, 0, data.spare_with(2, "\xFE"))
    bus.program_spare(chip, 2, 0, data.spare_with(2, "\xFD"))
    expect.violation(chip, "onenand.rule.sector-reprogram")
    bus.load(chip, 2, 0)
    check.status(chip, 0x2400)
end))
