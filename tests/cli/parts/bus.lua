-- Each family's commands, for any geometry. `part` is the part file, as a Lua table.
local part = require("part")
local geometry = part.geometry
local bus = {}

function bus.open(timing)
    return nandrig.open(nil, { profile = "ideal", timing = timing })
end

function bus.hex(text)
    return (text:gsub(" ?(%x%x)", function(pair) return string.char(tonumber(pair, 16)) end))
end

function bus.busy(chip)
    local start = chip:now()
    chip:wait()
    return chip:now() - start
end

local function row(block, page)
    return block * geometry.pages_per_block + page
end

local spi = {}
bus.spinand = spi

function spi.on_row(chip, opcode, block, page)
    chip:spi(string.pack(">BI3", opcode, row(block, page)))
end

function spi.get(chip, feature) return chip:spi(string.char(0x0F, feature), 1):byte() end
function spi.set(chip, feature, value) chip:spi(string.char(0x1F, feature, value)) end
function spi.reset(chip) chip:spi("\xFF") end
function spi.read(chip, block, page) spi.on_row(chip, 0x13, block, page) end
function spi.id(chip, count) return chip:spi("\x9F\0", count) end

function spi.column(block, column)
    return geometry.planes == 2 and (block % 2) << geometry.plane_select_bit | column or column
end

function spi.start(chip)
    spi.reset(chip)
    chip:wait()
    spi.set(chip, 0xA0, 0)
    spi.set(chip, 0xB0, 0x10)
end

function spi.output(chip, block, column, count)
    return chip:spi(string.pack(">BI2B", 0x0B, spi.column(block, column), 0), count)
end

function spi.program(chip, block, page, data, column)
    chip:spi("\x06")
    chip:spi(string.pack(">BI2", 0x02, spi.column(block, column or 0)) .. data)
    spi.on_row(chip, 0x10, block, page)
end

function spi.erase(chip, block)
    chip:spi("\x06")
    spi.on_row(chip, 0xD8, block, 0)
end

function spi.parameters(chip)
    spi.set(chip, 0xB0, 0x40)
    spi.read(chip, 0, 1)
    chip:wait()
    return spi.output(chip, 0, 0, 256)
end

local raw = {}
bus.onfi, bus.mlc = raw, raw

function raw.address(chip, command, block, page, column)
    chip:cmd(command)
    local cycles = string.pack("<I" .. geometry.row_cycles, row(block, page))
    chip:addr(((column and string.pack("<I2", column) or "") .. cycles):byte(1, -1))
end

function raw.reset(chip) chip:cmd(0xFF) end

function raw.start(chip)
    raw.reset(chip)
    chip:wait()
end

function raw.ask(chip, command, address, count)
    chip:cmd(command)
    chip:addr(address)
    chip:wait()
    return chip:dout(count)
end

function raw.id(chip, count) return raw.ask(chip, 0x90, 0, count) end

function raw.parameters(chip)
    return raw.ask(chip, 0xEC, chip:info().family == "mlc" and 0x40 or 0, 256)
end

function raw.read(chip, block, page, confirm)
    raw.address(chip, 0x00, block, page, 0)
    chip:cmd(confirm or 0x30)
end

function raw.program(chip, block, page, data, column, confirm)
    raw.address(chip, 0x80, block, page, column or 0)
    chip:din(data)
    chip:cmd(confirm or 0x10)
end

function raw.erase(chip, block)
    raw.address(chip, 0x60, block, 0)
    chip:cmd(0xD0)
end

local one = {}
bus.onenand = one

function one.command(chip, code, block, page, buffer)
    chip:write16(0xF100, block)
    chip:write16(0xF107, page << 2)
    chip:write16(0xF200, buffer or 0x0800)
    chip:write16(0xF220, code)
end

function one.reset(chip) chip:write16(0xF220, 0xF0) end
function one.read(chip, block, page) one.command(chip, 0x00, block, page) end
function one.erase(chip, block) one.command(chip, 0x94, block, 0) end
function one.id(chip) return string.pack(">I2I2", chip:read16(0xF000), chip:read16(0xF001)) end

function one.start(chip)
    chip:write16(0xF220, 0x27)
    chip:wait()
end

function one.program(chip, block, page, data, column)
    local cells = ("\xFF"):rep(column or 0) .. data
    chip:write_words(0x0200, cells .. ("\xFF"):rep(2048 - #cells))
    chip:write_words(0x8010, ("\xFF"):rep(64))
    one.command(chip, 0x80, block, page)
end

bus.family = bus.open():info().family
return setmetatable(bus, { __index = bus[bus.family] })
