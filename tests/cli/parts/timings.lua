-- Measures on the bus every time that the part file gives.
local part = require("part")
local bus = require("bus")
local DATA = nandrig.random(part.geometry.page_bytes, 1)

local function busy_after(action)
    return function(chip)
        action(chip)
        return bus.busy(chip)
    end
end

local function duration(action, repeats)
    return function(chip)
        local start = chip:now()
        action(chip)
        return (chip:now() - start) / repeats
    end
end

local function read(chip) bus.read(chip, 8, 0) end
local function program(chip) bus.program(chip, 8, 0, DATA) end
local function erase(chip) bus.erase(chip, 8) end

local function cycle_power(chip)
    chip:cut()
    chip:power_on()
end

-- Each step but the last is waited for.
local function steps(...)
    local all = { ... }
    return busy_after(function(chip)
        for _, step in ipairs(all) do
            chip:wait()
            step(chip)
        end
    end)
end

local function interrupted(action)
    return busy_after(function(chip)
        action(chip)
        bus.reset(chip)
    end)
end

local measures = {
    read = steps(read),
    program = steps(program),
    erase = steps(erase),
    reset = steps(bus.reset),
    reset_in_program = interrupted(program),
    reset_in_erase = interrupted(erase),
    power_up = steps(cycle_power),
    first_reset = steps(cycle_power, bus.reset),
}

if bus.family == "spinand" then
    local function clock(opcode, lanes)
        return function(chip)
            local function time(count)
                local header = string.char(opcode, 0, 0, 0)
                return duration(function() chip:spi(header, count) end, 1)(chip)
            end
            return 2000 * 8 / lanes / (time(2001) - time(1)) * 1e9
        end
    end
    measures.clock_hz = clock(0x0B, 1)
    measures.dual_read_clock_hz = clock(0x3B, 2)
    measures.quad_read_clock_hz = clock(0x6B, 4)
    measures.cache_read = steps(read, function(chip) chip:spi("\x3F") end)
    function measures.deselect(chip)
        chip:clock(1000000)
        return duration(function() chip:spi("\x04") end, 1)(chip) - 8000
    end
elseif bus.family == "onenand" then
    local function command(code, buffer)
        return function(chip) bus.command(chip, code, 8, 0, buffer) end
    end
    measures.boot = measures.power_up
    measures.read_cycle = duration(function(chip) chip:read_words(0x0200, 100) end, 100)
    measures.write_cycle = duration(function(chip) chip:write_words(0x0200, DATA) end, #DATA / 2)
    measures.read_sector = steps(command(0x00, 0x0801))
    measures.program_sector = steps(command(0x80, 0x0801))
    measures.multi_erase = steps(command(0x95), function(chip) bus.erase(chip, 9) end)
    measures.erase_verify = steps(command(0x71))
    measures.lock = steps(command(0x2A))
    measures.unlock_all = steps(command(0x27))
    measures.erase_suspend = busy_after(function(chip)
        erase(chip)
        chip:write16(0xF220, 0xB0)
    end)
else
    local function confirm(command)
        return function(chip) bus.program(chip, 8, 0, DATA, 0, command) end
    end
    local function set_mode(chip, mode)
        chip:cmd(0xEF)
        chip:addr(0x01)
        chip:din(string.char(mode, 0, 0, 0))
        chip:wait()
        return #chip:violations() == 0
    end
    measures.read_cycle = duration(function(chip) chip:dout(100) end, 100)
    measures.write_cycle = duration(function(chip) chip:din(DATA:sub(1, 100)) end, 100)
    measures.cache_read = steps(read, function(chip) chip:cmd(0x31) end)
    measures.cache_program = steps(confirm(0x15))
    measures.next_plane = steps(confirm(0x11))
    measures.program_upper = steps(program, function(chip)
        bus.program(chip, 8, part.pairing[1][2], DATA)
    end)
    measures.cache_copy = steps(function(chip) bus.read(chip, 8, 0, 0x3A) end, function(chip)
        bus.address(chip, 0x8C, 10, 0, 0)
        chip:cmd(0x15)
    end)
    measures.features = steps(function(chip)
        chip:cmd(0xEE)
        chip:addr(0x10)
    end)
    function measures.fastest_mode(chip)
        local mode = 0
        while set_mode(chip, mode + 1) do
            mode = mode + 1
        end
        return mode
    end
end

local function value_of(given)
    if type(given) == "number" then
        return given
    end
    local number, unit = given:match("^([%d.]+)(%a+)$")
    return tonumber(number) * ({ ns = 1, us = 1e3, ms = 1e6 })[unit]
end

local function check(key, given, timing, configuration)
    local chip = bus.open(timing)
    bus.start(chip)
    if configuration then
        bus.set(chip, 0xB0, configuration)
    end
    local expected = value_of(type(given) == "table" and (given[timing] or given.max) or given)
    local slack = key:find("_hz") and expected / 10000 or 0
    expect.between(measures[key](chip), expected - slack, expected + slack, key .. ", " .. timing)
    chip:violations()
end

local function add_cases(group, prefix, configuration)
    for key, given in pairs(group) do
        if key == "ecc_on" or key == "ecc_off" then
            add_cases(given, key .. ".", key == "ecc_on" and 0x10 or 0)
        else
            case(prefix .. key, function()
                check(key, given, "typ", configuration)
                check(key, given, "max", configuration)
            end)
        end
    end
end

add_cases(part.timings, "")
