-- The datasheet's busy times, and the checks that several topics share.

local bus = require("lib.bus")

local check = {}

local function by_timing(typical, maximum)
    return nandrig.timing == "max" and maximum or typical
end

-- Table 39, in nanoseconds.
check.tBERS = by_timing(700000, 3000000)
check.tCBSY = by_timing(3000, 500000)
check.tDBSY = by_timing(500, 1000)
check.tRCBSY = by_timing(3000, 25000)
check.tPROG = by_timing(200000, 500000)
check.tFEAT = 1000
check.tITC = 1000
check.tOBSY = 30000
check.tPOR = 1000000
check.tR = 25000

function check.time(actual, expected, label)
    local slack = expected // 100
    expect.between(actual, expected - slack, expected + slack, label)
end

-- The bus time of `action`.
function check.bus_time(chip, expected, label, action)
    local start = chip:now()
    action()
    check.time(chip:now() - start, expected, label)
end

-- From now, the chip is ready while its array works for `duration`.
function check.array_busy(chip, duration)
    local start = chip:now()
    expect.equal(chip:pin("R/B#"), 1, "R/B# while only the array is busy")
    expect.equal(bus.status(chip), 0xC0, "status as the array starts")
    chip:advance(start + duration * 98 // 100 - chip:now())
    expect.equal(bus.status(chip), 0xC0, "status just before the array ends")
    chip:advance(start + duration * 101 // 100 - chip:now())
    expect.equal(bus.status(chip), 0xE0, "status after the array ends")
end

-- The cells of a page hold `data`, or by default the page's own pattern.
function check.holds(chip, block, page, data)
    local label = ("block %d, page %d"):format(block, page)
    expect.bytes(chip:peek(block, page), data or bus.pattern(block, page), label)
end

function check.erased(chip, block, page)
    check.holds(chip, block, page, bus.ERASED)
end

-- The next whole page of output is the pattern of that page.
function check.outputs(chip, block, page)
    local label = ("output of block %d, page %d"):format(block, page)
    expect.bytes(chip:dout(bus.PAGE), bus.pattern(block, page), label)
end

local function differing_bytes(left, right)
    local count = 0
    for index = 1, #left do
        if left:byte(index) ~= right:byte(index) then
            count = count + 1
        end
    end
    return count
end

-- The page is further from both its pattern and FFh than 4 bits in each of 8 sectors.
function check.torn(chip, block, page)
    local cells = chip:peek(block, page)
    expect.between(differing_bytes(cells, bus.pattern(block, page)), 33, bus.PAGE, "wrong bytes")
    expect.between(differing_bytes(cells, bus.ERASED), 33, bus.PAGE, "bytes that are not FFh")
end

return check
