-- Checks that the MLC campaigns share.
local bus = require("lib.bus")
local sheet = require("lib.sheet")

local check = {}

-- The status bits that each kind of operation defines (5.19).
check.READ = 0xC0
check.WRITE = 0xC1
check.CACHE_READ = 0xE0
check.CACHE_BUSY = 0xE2
check.CACHE_DONE = 0xE3

function check.status(chip, mask, expected, label)
    expect.equal(bus.status(chip) & mask, expected, label or "70h status")
end

function check.plane_status(chip, mask, expected, label)
    expect.equal(bus.status(chip, 0xF1) & mask, expected, label or "F1h status")
end

-- R/B# rises `ns` after `start`, within 1%.
function check.ready_at(chip, start, ns, label)
    chip:wait()
    expect.between(chip:now() - start, ns - ns // 100, ns + ns // 100, label)
end

function check.busy_for(chip, ns, label)
    check.ready_at(chip, chip:now(), ns, label)
end

function check.not_busy(chip)
    expect.equal(chip:pin("R/B#"), 1, "R/B#")
end

-- I/O 5 rises `ns` after `start`, within 1%.
function check.array_ready_at(chip, start, ns)
    chip:advance(start + ns - ns // 100 - chip:now())
    check.status(chip, 0x60, 0x40, "just before the array is done")
    chip:advance(ns // 50)
    check.status(chip, 0x60, 0x60, "just after the array is done")
end

function check.cells(chip, block, page, expected)
    expect.bytes(chip:peek(block, page), expected, ("block %d page %d"):format(block, page))
end

function check.erased(chip, block, page)
    check.cells(chip, block, page, sheet.ERASED)
end

-- Pages 0 to `last` are as bus.fill left them.
function check.filled(chip, block, last)
    for page = 0, last do
        check.cells(chip, block, page, bus.data(page))
    end
end

function check.planes_filled(chip, block, last)
    for page = 0, last do
        check.cells(chip, block, page, bus.plane_data(0, page))
        check.cells(chip, block + 1, page, bus.plane_data(1, page))
    end
end

function check.registers(chip, block, page)
    for plane = 0, 1 do
        local label = ("plane %d, page %d"):format(plane, page)
        expect.bytes(bus.register(chip, block + plane, page), bus.plane_data(plane, page), label)
    end
end

local function beyond_ecc(actual, data)
    for first = 1, sheet.MAIN, 1024 do
        local wrong = 0
        for index = first, first + 1023 do
            if actual:byte(index) ~= data:byte(index) then
                wrong = wrong + 1
                if wrong > 40 then
                    return true
                end
            end
        end
    end
    return false
end

-- 40-bit ECC could make neither `data` nor an erased page of what the page reads.
function check.ruined(chip, block, page, data)
    local actual = bus.read(chip, block, page)
    local label = ("block %d page %d is far from "):format(block, page)
    expect.equal(beyond_ecc(actual, data), true, label .. "its data")
    expect.equal(beyond_ecc(actual, sheet.ERASED), true, label .. "erased")
end

return check
