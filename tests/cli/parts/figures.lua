-- Checks on the bus what the part file says, but for its times.
local part = require("part")
local bus = require("bus")
local geometry, ecc, marks = part.geometry, part.ecc, part.marks
local DATA = nandrig.random(geometry.page_bytes, 1)
local BLOCKS = geometry.blocks * (geometry.chip_enables or 1)
local MARK_BYTES = marks.bytes or bus.family == "onenand" and 2 or 1

local function started()
    local chip = bus.open()
    bus.start(chip)
    return chip
end

local function has_violation(chip, pattern)
    local found = false
    for _, violation in ipairs(chip:violations()) do
        found = found or violation.id:find(pattern) ~= nil
    end
    return found
end

local function crc(bytes)
    local value = 0x4F4E
    for i = 1, #bytes do
        value = value ~ bytes:byte(i) << 8
        for _ = 1, 8 do
            value = (value << 1 ~ (value & 0x8000 ~= 0 and 0x8005 or 0)) & 0xFFFF
        end
    end
    return value
end

case("the ID", function()
    local id = bus.hex(part.id)
    expect.bytes(bus.id(started(), #id), id)
end)

case("the driver finds the geometry and the code", function()
    local info = bus.open():flash():info()
    expect.equal(info.blocks, BLOCKS)
    expect.equal(info.ecc_bits, ecc.bits)
    expect.equal(info.sector_bytes, ecc.sector_bytes or 512)
    for _, key in ipairs({ "planes", "pages_per_block", "page_bytes", "spare_bytes" }) do
        expect.equal(info[key], geometry[key], key)
    end
end)

case("the last page is where its address says", function()
    local chip = started()
    bus.program(chip, geometry.blocks - 1, geometry.pages_per_block - 1, DATA)
    chip:wait()
    local cells = chip:peek(geometry.blocks - 1, geometry.pages_per_block - 1)
    expect.equal(#cells, geometry.page_bytes + geometry.spare_bytes)
    expect.bytes(cells:sub(1, #DATA), DATA)
    assert(not has_violation(chip, "address"))
end)

case("the code corrects its strength, and notices one error more", function()
    local chip = bus.open()
    local flash = chip:flash()
    for page = 0, 15 do
        assert(flash:program(9, page, DATA))
    end
    for page = 0, 15 do
        local first = geometry.page_bytes - 1 - page
        for errors = 1, ecc.bits do
            chip:flip(9, page, first - errors * (page + 3), errors % 8)
        end
        local data, found = flash:read(9, page)
        expect.bytes(data, DATA)
        expect.equal(found.corrected, ecc.bits)
        chip:flip(9, page, first, 0)
        expect.equal(select(2, flash:read(9, page)), "uncorrectable")
    end
end)

case("partial programs", function()
    local chip = started()
    for count = 1, part.partial_programs + 1 do
        bus.program(chip, 9, 0, "\0\0", 2 * count)
        chip:wait()
        local broken = has_violation(chip, bus.family:find("nand") and "partial" or "nop")
        expect.equal(broken, count > part.partial_programs, "program " .. count)
    end
end)

case("the factory marks its share of blocks, where the file says", function()
    local chip = nandrig.open(nil, { profile = "datasheet" })
    local flash, count, filled, varied = chip:flash(), 0, false, false
    for block = 0, geometry.blocks - 1 do
        if chip:block(block).factory_bad then
            local marked = false
            for _, place in ipairs(marks.places) do
                local cells = chip:peek(block, place.page)
                local mark = cells:sub(place.column + 1, place.column + MARK_BYTES)
                filled = filled or #cells:gsub("\xFF", "") > 100
                varied = varied or mark:find("[^\0\xFF]") ~= nil
                marked = marked or mark:find("[^\xFF]") ~= nil
            end
            assert(marked and flash:is_bad(block) and block >= marks.guaranteed_blocks, block)
            count = count + 1
        end
    end
    expect.equal(count, (geometry.blocks - part.ratings.min_valid_blocks + 1) // 2)
    if marks.may_vary ~= nil then
        expect.equal(filled, marks.may_fill_page, "may_fill_page")
        expect.equal(varied, marks.may_vary, "may_vary")
    end
    expect.equal(chip:info().rated_cycles, part.ratings.cycles)
end)

if bus.parameters then
    case("the parameter page", function()
        local page = bus.parameters(started())
        local function field(at, bytes) return (string.unpack("<I" .. bytes, page, at + 1)) end
        expect.equal(page:sub(45, 64):match("%S*"), part.name)
        expect.equal(field(64, 1), bus.hex(part.id):byte())
        expect.equal(field(80, 4), geometry.page_bytes)
        expect.equal(field(84, 2), geometry.spare_bytes)
        expect.equal(field(92, 4), geometry.pages_per_block)
        expect.equal(field(96, 4), geometry.blocks)
        if bus.family ~= "mlc" then
            expect.equal(field(103, 2), geometry.blocks - part.ratings.min_valid_blocks)
            assert(field(105, 1) * 10 ^ field(106, 1) == part.ratings.cycles)
            expect.equal(field(107, 1), marks.guaranteed_blocks)
            expect.equal(field(110, 1), part.partial_programs)
            expect.equal(field(135, 2), tonumber(part.timings.erase.max:match("(%d+)ms")) * 1000)
            expect.equal(field(254, 2), crc(page:sub(1, 254)))
        end
        if bus.family == "onfi" then
            expect.equal(field(101, 1), 0x20 | geometry.row_cycles)
            expect.equal(field(112, 1), ecc.bits)
            expect.equal(1 << field(113, 1), geometry.planes)
        end
    end)
end

if part.power_up then
    case("power-up defaults", function()
        local features = { timing_mode = 0x01, drive_strength = 0x10, pull_down = 0x81 }
        for key, value in pairs(part.power_up) do
            local found = features[key] and bus.ask(started(), 0xEE, features[key], 1):byte()
                or bus.family == "onenand" and bus.open():read16(0xF221)
                or bus.get(bus.open(), key == "block_lock" and 0xA0 or 0xB0)
            expect.equal(found, tonumber(value), key)
        end
    end)
end

if part.pairing then
    case("a cut in an upper page harms its lower page alone", function()
        local lower, upper = table.unpack(part.pairing[3])
        local chip = bus.open()
        local flash = chip:flash()
        chip:cut({ program = upper + 1, fraction = 0.5 })
        for page = 0, upper do
            flash:program(9, page, DATA)
        end
        for page = 0, upper - 1 do
            expect.equal(#chip:errors(9, page) > 0, page == lower, "page " .. page)
        end
    end)
end

if bus.family ~= "spinand" then
    return
end

local function eccs(chip)
    bus.read(chip, 9, 0)
    chip:wait()
    return bus.get(chip, 0xC0) >> 4 & 7
end

local function programmed()
    local chip = started()
    bus.program(chip, 9, 0, DATA)
    chip:wait()
    return chip
end

case("the ECC status", function()
    local chip = programmed()
    for errors = 0, ecc.bits + 1 do
        expect.equal(eccs(chip), ecc.status.corrected[errors + 1] or ecc.status.uncorrectable)
        chip:flip(9, 0, errors, 0)
    end
end)

case("ECC covers the spare bytes that the file names, and no others", function()
    local covered = {}
    for _, field in ipairs({ ecc.metadata, ecc.parity }) do
        for sector = 0, geometry.page_bytes // (ecc.sector_bytes or 512) - 1 do
            for byte = 0, field.bytes - 1 do
                covered[tonumber(field.column) + sector * field.stride + byte] = true
            end
        end
    end
    local chip = programmed()
    for column = geometry.page_bytes, geometry.page_bytes + geometry.spare_bytes - 1 do
        chip:flip(9, 0, column, 7)
        expect.equal(eccs(chip) ~= 0, covered[column] == true, "column " .. column)
        chip:flip(9, 0, column, 7)
    end
    bus.program(chip, 9, 1, "\0", tonumber(ecc.parity.column) + ecc.parity.stride)
    expect.violation(chip, "spi.program.ecc-area")
end)

case("the last parity bit is corrected like any other", function()
    local chip = programmed()
    local cells = chip:peek(9, 0)
    chip:flip(9, 0, tonumber(ecc.parity.column) + ecc.parity.bytes - 1, 0)
    expect.equal(eccs(chip), ecc.status.corrected[2])
    expect.bytes(bus.output(chip, 9, 0, #cells), cells)
end)

case("the BP value for half the blocks, and bit 0 of B0h", function()
    local chip = programmed()
    bus.set(chip, 0xA0, part.features.bp_for_half << 3)
    for block = BLOCKS // 2 - 1, BLOCKS // 2 do
        bus.erase(chip, block)
        chip:wait()
        expect.equal(bus.get(chip, 0xC0) & 0x04 ~= 0, block == BLOCKS // 2)
    end
    bus.set(chip, 0xB0, 0x11)
    eccs(chip)
    local from = part.features.continuous_read and 1 or 9
    expect.bytes(bus.output(chip, 9, 8, 4), DATA:sub(from, from + 3))
end)

case("a read without the plane-select bit gets the other cache", function()
    local chip = programmed()
    eccs(chip)
    expect.bytes(bus.output(chip, 9, 0, 16), DATA:sub(1, 16))
    expect.clean(chip)
    expect.bytes(bus.output(chip, 8, 0, 16), ("\xFF"):rep(16))
    expect.violation(chip, "spi.plane.select")
end)

case("a page cannot be programmed from the other plane's cache", function()
    local chip = programmed()
    eccs(chip)
    chip:spi("\x06")
    bus.on_row(chip, 0x10, 10, 0)
    chip:wait()
    expect.violation(chip, "spi.plane.select")
    expect.bytes(chip:peek(10, 0):sub(1, 16), ("\xFF"):rep(16))
    eccs(chip)
    chip:spi("\x06")
    chip:spi("\x84\0\0\0")
    expect.violation(chip, "spi.plane.move")
    -- The load chose the even blocks' cache, so only the move is at fault.
    bus.on_row(chip, 0x10, 12, 0)
    chip:wait()
    expect.clean(chip)
end)
