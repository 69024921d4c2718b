-- The F50L4G41XB's command sequences, as its datasheet gives them.
local bus = {
    PART = nandrig.part or "F50L4G41XB",
    US = 1000,
    LOCK = 0xA0,
    CONFIG = 0xB0,
    STATUS = 0xC0,
    USER_BYTES = 0x1080, -- main and metadata: what a host may write with ECC on
    PAGE_BYTES = 4352,
}

function bus.ones(count)
    return ("\xFF"):rep(count)
end

function bus.zeros(count)
    return ("\0"):rep(count)
end

-- Random main and metadata bytes, with the place of the bad-block mark left erased.
function bus.pattern(seed)
    local bytes = nandrig.random(bus.USER_BYTES, seed)
    return bytes:sub(1, 0x1000) .. bus.ones(4) .. bytes:sub(0x1005)
end

-- `bytes` with `patch` laid over it from `column` on.
function bus.patched(bytes, column, patch)
    return bytes:sub(1, column) .. patch .. bytes:sub(column + #patch + 1)
end

function bus.flipped(bytes, column, bit)
    return bus.patched(bytes, column, string.char(bytes:byte(column + 1) ~ (1 << bit)))
end

function bus.get(chip, address)
    return chip:spi(string.char(0x0F, address), 1):byte()
end

function bus.set(chip, address, value)
    chip:spi(string.char(0x1F, address, value))
end

function bus.status(chip)
    return bus.get(chip, bus.STATUS)
end

-- Waits for OIP to clear, and returns the status.
function bus.finish(chip)
    assert(chip:wait(), "the chip has no power")
    return bus.status(chip)
end

function bus.write_enable(chip)
    chip:spi("\x06")
end

function bus.row_command(chip, opcode, block, page)
    chip:spi(string.pack(">BI3", opcode, block * 64 + page))
end

function bus.load(chip, opcode, column, data, lanes)
    chip:spi(string.pack(">BI2", opcode, column) .. data, 0, lanes)
end

-- READ FROM CACHE x1; by default, the user's bytes from column 0.
function bus.cache(chip, column, count)
    return chip:spi(string.pack(">BI2x", 0x03, column or 0), count or bus.USER_BYTES)
end

-- PAGE READ. Returns the status.
function bus.fetch(chip, block, page)
    bus.row_command(chip, 0x13, block, page)
    return bus.finish(chip)
end

-- Returns `count` bytes (by default, the user's) and the status.
function bus.read(chip, block, page, count)
    local status = bus.fetch(chip, block, page)
    return bus.cache(chip, 0, count), status
end

function bus.start_program(chip, block, page, data, column)
    bus.write_enable(chip)
    bus.load(chip, 0x02, column or 0, data)
    bus.row_command(chip, 0x10, block, page)
end

function bus.start_erase(chip, block)
    bus.write_enable(chip)
    bus.row_command(chip, 0xD8, block, 0)
end

-- These four return the final status.
function bus.program(chip, block, page, data, column)
    bus.start_program(chip, block, page, data, column)
    return bus.finish(chip)
end

function bus.erase(chip, block)
    bus.start_erase(chip, block)
    return bus.finish(chip)
end

function bus.write_command(chip, opcode, block, page)
    bus.write_enable(chip)
    bus.row_command(chip, opcode, block, page)
    return bus.finish(chip)
end

function bus.reset(chip)
    chip:spi("\xFF")
    return bus.finish(chip)
end

-- Programs a pattern that depends on the address, and returns it.
function bus.fill(chip, block, page)
    local data = bus.pattern(block * 64 + page)
    expect.equal(bus.program(chip, block, page, data) & 0x0B, 0x00, "P_Fail, WEL and OIP")
    return data
end

function bus.unlock(chip)
    bus.set(chip, bus.LOCK, 0x00)
end

function bus.power_cycle(chip)
    chip:cut()
    chip:power_on()
    chip:wait()
end

-- Flips `count` cells in the main bytes of an ECC sector.
function bus.damage(chip, block, page, sector, count)
    for n = 0, count - 1 do
        chip:flip(block, page, sector * 512 + n * 37, n % 8)
    end
end

function bus.open(options)
    return nandrig.open(bus.PART, options or { profile = "ideal" })
end

-- A case body that gets a chip as it powers up, and must leave no violation, not even a warning.
function bus.fresh(body)
    return function()
        local chip = bus.open()
        body(chip)
        expect.clean(chip)
    end
end

-- The same, with every block unlocked.
function bus.unlocked(body)
    return bus.fresh(function(chip)
        bus.unlock(chip)
        body(chip)
    end)
end

return bus
