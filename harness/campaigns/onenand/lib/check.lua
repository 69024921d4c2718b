-- Case bodies and checks shared by the OneNAND campaigns.
local bus = require("lib.bus")
local data = require("lib.data")
local reg = require("lib.reg")

local check = {}

-- A case body that gets a chip as powered up, and must leave no violation uncollected.
function check.fresh(body)
    return function()
        local chip = nandrig.open(nandrig.part, { profile = "ideal" })
        body(chip)
        expect.clean(chip)
    end
end

-- The same, with every block unlocked.
function check.unlocked(body)
    return check.fresh(function(chip)
        bus.unlock_all(chip)
        body(chip)
    end)
end

function check.register(chip, address, expected)
    expect.equal(chip:read16(address), expected, ("register %04Xh"):format(address))
end

-- F240h, and F241h if `interrupts` is given.
function check.status(chip, status, interrupts)
    check.register(chip, reg.STATUS, status)
    if interrupts then
        check.register(chip, reg.INTERRUPT, interrupts)
    end
end

-- The datasheet's figure for this run's timing, from microseconds to nanoseconds.
function check.figure(typical_us, max_us)
    local microseconds = nandrig.timing == "max" and max_us or typical_us
    return math.floor(microseconds * 1000 + 0.5)
end

-- Passes within 0.5%, which still tells a page program from one of three sectors.
function check.near(elapsed, expected)
    expect.between(elapsed, expected - expected // 200, expected + expected // 200, "time in ns")
end

function check.took(elapsed, typical_us, max_us)
    check.near(elapsed, check.figure(typical_us, max_us))
end

local function main_cells(chip, block, page)
    return data.slice(chip:peek(block, page), 0, 2048)
end

function check.holds(chip, block, page, main)
    expect.bytes(main_cells(chip, block, page), main, ("block %d, page %d"):format(block, page))
end

function check.erased(chip, block, page)
    local label = ("block %d, page %d"):format(block, page)
    expect.bytes(chip:peek(block, page), data.ERASED_PAGE, label)
end

-- The cells are somewhere between `main` and erased.
function check.torn(chip, block, page, main)
    expect.differs(main_cells(chip, block, page), main, "torn cells")
    expect.differs(main_cells(chip, block, page), data.ERASED_MAIN, "torn cells")
end

return check
