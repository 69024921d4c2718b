-- Measures the model as a laboratory would a chip. Its notes are harness/examples/measurements.csv.

local PAGES, REPEATS = 32, 3
local CYCLES = { 0, 3000, 10000, 30000, 100000 }
local CONDITIONS = {
    { hours = 0, celsius = 25, reads = 0 },
    { hours = 48, celsius = 55, reads = 0 },
    { hours = 480, celsius = 55, reads = 0 },
    { hours = 480, celsius = 30, reads = 0 },
    { hours = 7.5, celsius = 85, reads = 0 },
    { hours = 480, celsius = 85, reads = 0 },
    { hours = 0, celsius = 25, reads = 10000 },
    { hours = 0, celsius = 25, reads = 1000000 },
}

-- The first and last pages lack a neighbour, and are left out.
local function count_errors(chip, block)
    local errors, page_bytes = 0, chip:info().page_bytes
    for page = 1, PAGES do
        for _, cell in ipairs(chip:errors(block, page)) do
            errors = errors + (cell.byte < page_bytes and 1 or 0)
        end
    end
    return PAGES * page_bytes * 8, errors
end

local function measure(block, cycles, condition)
    local chip = nandrig.open("F50L4G41XB")
    local flash = chip:flash()
    assert(not flash:is_bad(block))
    chip:wear(block, cycles)
    local data = nandrig.random(chip:info().page_bytes, block)
    for page = 0, PAGES + 1 do
        flash:program(block, page, data)
    end
    chip:age(condition.hours, condition.celsius)
    chip:disturb(block, condition.reads)
    nandrig.note(string.format("%d,%g,%g,%d,%d,%d", cycles, condition.hours, condition.celsius,
        condition.reads, count_errors(chip, block)))
end

case("measure", function()
    nandrig.note("# Simulated on nandrig's model. No silicon was measured.")
    nandrig.note("cycles,hours,temperature,reads,bits read,bit errors")
    local block = 0
    for _, cycles in ipairs(CYCLES) do
        for _, condition in ipairs(CONDITIONS) do
            for _ = 1, REPEATS do
                block = block + 1
                measure(block, cycles, condition)
            end
        end
    end
end)
