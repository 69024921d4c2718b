-- What an aborted program or erase leaves behind (3.4, 5.21).
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

local PERCENTS = { 31, 50, 69 }

local function abort_program(chip, block, page, abort)
    bus.start_program(chip, block, page, data(page))
    chip:advance(sheet.tPROG(page) * PERCENTS[page % #PERCENTS + 1] // 100)
    abort(chip)
end

local function check_only_pair_harmed(chip, block, aborted)
    for page = 0, aborted do
        if page == aborted or page == sheet.PAIR_OF[aborted] then
            check.ruined(chip, block, page, data(page))
        elseif chip:peek(block, page) ~= data(page) then
            error(("aborting page %d harmed page %d"):format(aborted, page))
        end
    end
end

for _, cause in ipairs({
    { name = "power loss", abort = bus.reboot, clause = "mlc.pair.power-loss" },
    { name = "RESET", abort = bus.reset, clause = "mlc.pair.reset" },
}) do
    case(cause.name .. " in each page harms just its pair", {
        cause.clause, "mlc.pair.no-other",
    }, with_chip(function(chip)
        bus.fill(chip, 11, 2)
        for page = 0, 127 do
            local before = chip:snapshot()
            abort_program(chip, 10, page, cause.abort)
            check_only_pair_harmed(chip, 10, page)
            check.filled(chip, 11, 2)
            expect.clean(chip)
            chip:restore(before)
            bus.program(chip, 10, page, data(page))
        end
    end))

    case(cause.name .. " before or after a program harms nothing", {
        "mlc.pair.no-other",
    }, with_chip(function(chip)
        bus.fill(chip, 10, 1)
        bus.load(chip, 10, 2, data(2))
        cause.abort(chip)
        check.erased(chip, 10, 2)
        bus.program(chip, 10, 2, data(2))
        cause.abort(chip)
        check.filled(chip, 10, 2)
    end))

    case(cause.name .. " in a two-plane program harms both pairs", {
        cause.clause,
    }, with_chip(function(chip)
        bus.fill_planes(chip, 10, 1)
        bus.load_planes(chip, 10, 2)
        chip:cmd(0x10)
        chip:advance(sheet.tPROG_B // 2)
        cause.abort(chip)
        for plane = 0, 1 do
            check.ruined(chip, 10 + plane, 0, bus.plane_data(plane, 0))
            check.cells(chip, 10 + plane, 1, bus.plane_data(plane, 1))
            check.ruined(chip, 10 + plane, 2, bus.plane_data(plane, 2))
        end
    end))

    case(cause.name .. " in a cache program harms the pair in the array", {
        cause.clause,
    }, with_chip(function(chip)
        bus.fill(chip, 10, 1)
        bus.program(chip, 10, 2, data(2), 0x15)
        local halfway = chip:now() + sheet.tPROG_B // 2
        bus.start_program(chip, 10, 3, data(3), 0x15)
        chip:advance(halfway - chip:now())
        cause.abort(chip)
        chip:advance(10 * sheet.MS)
        check_only_pair_harmed(chip, 10, 2)
        check.erased(chip, 10, 3)
    end))
end

case("a torn page must be erased", { "mlc.program.torn" }, with_chip(function(chip)
    abort_program(chip, 10, 0, bus.reboot)
    expect.clean(chip)
    bus.fill(chip, 10, 0)
    expect.violation(chip, "mlc.program.torn", "mlc.program.nop")

    bus.erase(chip, 10)
    bus.fill(chip, 10, 0)
    check.filled(chip, 10, 0)
end))

case("a torn erase must be repeated", { "mlc.program.torn" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.start_erase(chip, 10)
    chip:advance(sheet.tBERS // 2)
    bus.reboot(chip)
    check.ruined(chip, 10, 0, data(0))
    bus.program(chip, 10, 1, data(1))
    expect.violation(chip, "mlc.program.torn")

    bus.erase(chip, 10)
    bus.fill(chip, 10, 1)
    check.filled(chip, 10, 1)
end))
