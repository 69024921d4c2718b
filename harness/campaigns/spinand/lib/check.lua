-- Checks on the F50L4G41XB that several campaigns share.
local bus = require("lib.bus")

local check = {}

function check.status(chip, value, label)
    expect.equal(bus.status(chip), value, label or "status")
end

function check.feature(chip, address, value)
    expect.equal(bus.get(chip, address), value, ("feature %02Xh"):format(address))
end

-- The page starts with `data`, and its read ends with ECCS bits `eccs` (by default, 00h).
function check.page(chip, block, page, data, eccs)
    local bytes, status = bus.read(chip, block, page, #data)
    local label = ("block %d page %d"):format(block, page)
    expect.bytes(bytes, data, label)
    expect.equal(status & 0x70, eccs or 0x00, "ECCS of " .. label)
end

function check.erased(chip, block, page)
    check.page(chip, block, page, bus.ones(bus.PAGE_BYTES))
end

function check.uncorrectable(chip, block, page)
    expect.equal(bus.fetch(chip, block, page) & 0x70, 0x20, "ECCS")
end

-- The busy period that the last call began lasts this many microseconds.
function check.busy(chip, typical, maximum)
    local microseconds = nandrig.timing == "max" and maximum or typical
    local start = chip:now()
    chip:wait()
    expect.equal(chip:now() - start, microseconds * bus.US, "busy time in ns")
end

-- Nothing was wrong before `action`, which breaks this rule alone. Returns the violation.
function check.breaks(chip, rule, action)
    expect.clean(chip)
    action()
    return expect.violation(chip, rule)[1]
end

-- Whether a block takes an erase, as E_Fail tells it.
function check.locked(chip, block, locked)
    local label = ("E_Fail of block %d, A0h = %02Xh"):format(block, bus.get(chip, bus.LOCK))
    expect.equal(bus.erase(chip, block) & 0x04, locked and 0x04 or 0x00, label)
end

return check
