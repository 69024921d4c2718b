-- The command sequences of Table 5 of Micron's MT29F8G08ABABA datasheet.
-- A function that takes a closing command stops at it; the others wait until the chip is ready.

local bus = {}

bus.PAGE = 4320
bus.ERASED = ("\xFF"):rep(bus.PAGE)
bus.SYNC_CAPABLE = nandrig.part:find("^MT29F8G08ABCBB") ~= nil

-- Waits for R/B#, and returns how long that took.
function bus.busy_time(chip)
    local start = chip:now()
    assert(chip:wait(), "the chip has no power")
    return chip:now() - start
end

-- Sends one command cycle, and returns the busy time that follows.
function bus.run(chip, opcode)
    chip:cmd(opcode)
    return bus.busy_time(chip)
end

function bus.open(options)
    options = options or {}
    local chip = nandrig.open(options.part or nandrig.part, {
        profile = options.profile or "ideal",
        seed = options.seed,
    })
    bus.run(chip, 0xFF)
    return chip
end

-- A case body that gets a chip past its first RESET, and must not leave even a warning.
function bus.with_chip(body, options)
    return function()
        local chip = bus.open(options)
        body(chip)
        expect.clean(chip)
    end
end

function bus.power_cycle(chip)
    chip:cut()
    chip:power_on()
    chip:wait()
    bus.run(chip, 0xFF)
end

function bus.column(chip, column)
    chip:addr(column & 0xFF, column >> 8)
end

function bus.row(chip, block, page)
    local row = block << 7 | page
    chip:addr(row & 0xFF, row >> 8 & 0xFF, row >> 16)
end

-- An opening command and its five address cycles.
function bus.address(chip, opcode, block, page, column)
    chip:cmd(opcode)
    bus.column(chip, column or 0)
    bus.row(chip, block, page)
end

function bus.status(chip)
    chip:cmd(0x70)
    return chip:dout(1):byte()
end

function bus.plane_status(chip, block)
    chip:cmd(0x78)
    bus.row(chip, block, 0)
    return chip:dout(1):byte()
end

-- Polls until ARDY is 1, and returns the status.
function bus.wait_array(chip)
    for _ = 1, 1000 do
        local status = bus.status(chip)
        if status & 0x20 ~= 0 then
            return status
        end
        chip:advance(5000)
    end
    error("ARDY stays 0")
end

-- 90h, ECh, EDh, EEh and EFh take one address cycle.
function bus.ask(chip, opcode, address)
    chip:cmd(opcode)
    chip:addr(address)
end

function bus.read_id(chip, address, count)
    bus.ask(chip, 0x90, address)
    return chip:dout(count)
end

-- `parameters` is P1, or all the bytes as a string. Returns the busy time.
function bus.set_feature(chip, address, parameters)
    bus.ask(chip, 0xEF, address)
    chip:din(type(parameters) == "string" and parameters or string.pack("<I4", parameters))
    return bus.busy_time(chip)
end

-- Returns P1-P4 as one number, with P1 lowest.
function bus.feature(chip, address)
    bus.ask(chip, 0xEE, address)
    chip:wait()
    return (string.unpack("<I4", chip:dout(4)))
end

function bus.change_read_column(chip, column)
    chip:cmd(0x05)
    bus.column(chip, column)
    chip:cmd(0xE0)
end

function bus.change_write_column(chip, column, data)
    chip:cmd(0x85)
    bus.column(chip, column)
    chip:din(data)
end

function bus.select_register(chip, block, page, column)
    bus.address(chip, 0x06, block, page, column)
    chip:cmd(0xE0)
end

-- 00h, an address, and 30h, 31h, 32h or 35h. Returns the busy time.
function bus.fetch(chip, closing, block, page, column)
    bus.address(chip, 0x00, block, page, column)
    return bus.run(chip, closing)
end

function bus.read(chip, block, page)
    bus.fetch(chip, 0x30, block, page)
    return chip:dout(bus.PAGE)
end

-- Opens a program and loads its data.
function bus.load(chip, block, page, data, column)
    bus.address(chip, 0x80, block, page, column)
    chip:din(data)
end

-- 80h, an address, data, and 10h, 11h or 15h. Returns the busy time.
function bus.store(chip, closing, block, page, data)
    bus.load(chip, block, page, data)
    return bus.run(chip, closing)
end

-- Returns the status.
function bus.program(chip, block, page, data, column)
    bus.load(chip, block, page, data, column)
    bus.run(chip, 0x10)
    return bus.status(chip)
end

function bus.open_erase(chip, block, page)
    chip:cmd(0x60)
    bus.row(chip, block, page or 0)
end

-- Returns the status.
function bus.erase(chip, block)
    bus.open_erase(chip, block)
    bus.run(chip, 0xD0)
    return bus.status(chip)
end

-- A whole page of data that no other page shares.
function bus.pattern(block, page)
    return nandrig.random(bus.PAGE, (block << 7 | page) + 1)
end

-- Programs a block's first `count` pages with their patterns.
function bus.fill(chip, block, count)
    for page = 0, count - 1 do
        expect.equal(bus.program(chip, block, page, bus.pattern(block, page)), 0xE0, "status")
    end
end

-- `page` with `data` written over it at `column`.
function bus.patched(page, column, data)
    return page:sub(1, column) .. data .. page:sub(column + #data + 1)
end

-- What an erased page holds after `data` is programmed at `column`.
function bus.padded(data, column)
    return bus.patched(bus.ERASED, column or 0, data)
end

return bus
