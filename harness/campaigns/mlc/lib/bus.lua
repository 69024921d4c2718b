-- The command sequences of section 2.0. A start_ function returns while the chip is still busy.
local sheet = require("lib.sheet")

local bus = {}

local pages = {}

-- A whole page of random data, the same for the same number.
function bus.data(number)
    pages[number] = pages[number] or nandrig.random(sheet.PAGE, number)
    return pages[number]
end

-- `data` with `bytes` laid over it from `column` on.
function bus.patched(data, column, bytes)
    return data:sub(1, column) .. bytes .. data:sub(column + #bytes + 1)
end

function bus.flipped(data, column, bit)
    return bus.patched(data, column, string.char(data:byte(column + 1) ~ (1 << bit)))
end

function bus.reset(chip)
    chip:cmd(0xFF)
    chip:wait()
end

-- Leaves the first die selected.
function bus.reset_all(chip)
    for die = sheet.DIES - 1, 0, -1 do
        chip:select(die)
        bus.reset(chip)
    end
end

function bus.power_cycle(chip)
    chip:cut()
    chip:power_on()
    chip:wait()
end

function bus.reboot(chip)
    bus.power_cycle(chip)
    bus.reset_all(chip)
end

-- A case body that gets a fault-free chip, already reset, and must leave no violation behind.
function bus.with_chip(body)
    return function()
        local chip = nandrig.open(nandrig.part, { profile = "ideal" })
        bus.reset_all(chip)
        body(chip)
        expect.clean(chip)
    end
end

function bus.column(chip, column)
    chip:addr(column & 0xFF, column >> 8)
end

function bus.row(chip, block, page)
    local row = block * 128 + page
    chip:addr(row & 0xFF, (row >> 8) & 0xFF, row >> 16)
end

function bus.setup(chip, opcode, block, page, column)
    chip:cmd(opcode)
    bus.column(chip, column or 0)
    bus.row(chip, block, page)
end

function bus.status(chip, opcode)
    chip:cmd(opcode or 0x70)
    return chip:dout(1):byte()
end

function bus.id(chip, address, count)
    chip:cmd(0x90)
    chip:addr(address)
    return chip:dout(count)
end

function bus.start_read(chip, block, page, confirm)
    bus.setup(chip, 0x00, block, page)
    chip:cmd(confirm or 0x30)
end

function bus.fetch(chip, block, page, confirm)
    bus.start_read(chip, block, page, confirm)
    chip:wait()
end

-- To the end of the page, unless `count` is given.
function bus.read(chip, block, page, column, count)
    bus.setup(chip, 0x00, block, page, column)
    chip:cmd(0x30)
    chip:wait()
    return chip:dout(count or sheet.PAGE - (column or 0))
end

function bus.output_from(chip, column)
    chip:cmd(0x05)
    bus.column(chip, column)
    chip:cmd(0xE0)
end

function bus.input_at(chip, column, bytes)
    chip:cmd(0x85)
    bus.column(chip, column)
    chip:din(bytes)
end

-- The register of the block's plane, from `column` to its end.
function bus.register(chip, block, page, column)
    bus.setup(chip, 0x00, block, page)
    bus.output_from(chip, column or 0)
    return chip:dout(sheet.PAGE - (column or 0))
end

function bus.load(chip, block, page, data, opcode)
    bus.setup(chip, opcode or 0x80, block, page)
    chip:din(data)
end

function bus.confirm(chip, opcode)
    chip:cmd(opcode)
    chip:wait()
end

function bus.start_program(chip, block, page, data, confirm)
    bus.load(chip, block, page, data)
    chip:cmd(confirm or 0x10)
end

function bus.program(chip, block, page, data, confirm)
    bus.start_program(chip, block, page, data, confirm)
    chip:wait()
end

-- Programs pages 0 to `last`, each with the data of its number.
function bus.fill(chip, block, last)
    for page = 0, last do
        bus.program(chip, block, page, bus.data(page))
    end
end

function bus.write_mark(chip, block, place)
    bus.setup(chip, 0x80, block, place.page, place.column)
    chip:din("\x00")
    bus.confirm(chip, 0x10)
end

function bus.start_erase(chip, block, page)
    chip:cmd(0x60)
    bus.row(chip, block, page or 0)
    chip:cmd(0xD0)
end

function bus.erase(chip, block, page)
    bus.start_erase(chip, block, page)
    chip:wait()
end

function bus.two_rows(chip, block, page, other_block, other_page)
    chip:cmd(0x60)
    bus.row(chip, block, page)
    chip:cmd(0x60)
    bus.row(chip, other_block, other_page)
end

-- What the two-plane helpers put in a page of the even (0) or odd (1) plane.
function bus.plane_data(plane, page)
    return bus.data(page + 128 * plane)
end

function bus.load_planes(chip, block, page)
    bus.program(chip, block, page, bus.plane_data(0, page), 0x11)
    bus.load(chip, block + 1, page, bus.plane_data(1, page), 0x81)
end

function bus.program_planes(chip, block, page, confirm)
    bus.load_planes(chip, block, page)
    bus.confirm(chip, confirm or 0x10)
end

function bus.fill_planes(chip, block, last)
    for page = 0, last do
        bus.program_planes(chip, block, page)
    end
end

function bus.fetch_planes(chip, block, page, confirm)
    bus.two_rows(chip, block, page, block + 1, page)
    bus.confirm(chip, confirm or 0x30)
end

-- `planes` is a mask: bit 0 for `block`, bit 1 for the next.
function bus.fail_planes(chip, operation, block, planes)
    for plane = 0, 1 do
        if planes & (1 << plane) ~= 0 then
            chip:fail(operation, block + plane)
        end
    end
end

function bus.set_feature(chip, address, value)
    chip:cmd(0xEF)
    chip:addr(address)
    chip:din(string.char(value, 0, 0, 0))
    chip:wait()
end

function bus.get_feature(chip, address)
    chip:cmd(0xEE)
    chip:addr(address)
    chip:wait()
    return chip:dout(4)
end

return bus
