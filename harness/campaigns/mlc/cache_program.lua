-- Cache program, in one plane.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

local function cache(chip, page, confirm)
    bus.program(chip, 10, page, data(page), confirm or 0x15)
end

case("a cache program fills a whole block", { "mlc.program.cache" }, with_chip(function(chip)
    for page = 0, 126 do
        cache(chip, page)
    end
    cache(chip, 127, 0x10)
    check.status(chip, check.CACHE_DONE, 0xE0)
    check.filled(chip, 10, 127)
end))

case("15h waits for the page before, and 10h for both", {
    "mlc.program.cache-time", "mlc.program.cache-last",
}, with_chip(function(chip)
    bus.start_program(chip, 10, 0, data(0), 0x15)
    local start = chip:now()
    check.busy_for(chip, sheet.tCBSY, "first tCBSY")

    bus.start_program(chip, 10, 1, data(1), 0x15)
    local second = chip:now()
    check.ready_at(chip, start, sheet.tPROG_A + sheet.tCBSY, "second tCBSY")
    expect.between(chip:now() - second, 0, 5 * sheet.MS, "tCBSY")

    bus.start_program(chip, 10, 2, data(2), 0x10)
    local last = chip:now()
    check.ready_at(chip, start, 2 * sheet.tPROG_A + sheet.tPROG_B, "closing tPROG")
    expect.between(chip:now() - last, sheet.tPROG_B, 10 * sheet.MS, "closing tPROG")
end))

case("a sequence may end on 15h if I/O 5 is polled", {
    "mlc.status.true-ready", "mlc.program.cache",
}, with_chip(function(chip)
    bus.start_program(chip, 10, 0, data(0), 0x15)
    local start = chip:now()
    check.status(chip, 0xE0, 0x80)
    chip:wait()
    check.array_ready_at(chip, start, sheet.tPROG_A)
    bus.fill(chip, 12, 0)
    expect.bytes(bus.read(chip, 10, 0), data(0))
end))

case("a failure shows in I/O 1 one page later", {
    "mlc.program.cache-status",
}, with_chip(function(chip)
    chip:fail("program", 10)
    cache(chip, 0)
    check.status(chip, check.CACHE_BUSY, 0xC0, "page 0 under way")
    cache(chip, 1)
    check.status(chip, check.CACHE_BUSY, 0xC2, "page 1 under way")
    cache(chip, 2, 0x10)
    check.status(chip, check.CACHE_DONE, 0xE0, "pages 1 and 2 done")
    expect.differs(chip:peek(10, 0), data(0))
    check.cells(chip, 10, 1, data(1))
end))

for _, outcome in ipairs({
    { name = "the last page", fails = { false, true }, status = 0xE1 },
    { name = "the page before", fails = { true, false }, status = 0xE2 },
    { name = "both pages", fails = { true, true }, status = 0xE3 },
}) do
    case("the closing status shows a failure of " .. outcome.name, {
        "mlc.program.cache-status",
    }, with_chip(function(chip)
        for page = 0, 1 do
            if outcome.fails[page + 1] then
                chip:fail("program", 10)
            end
            cache(chip, page, page == 0 and 0x15 or 0x10)
            chip:advance(sheet.tPROG_A)
        end
        check.status(chip, check.CACHE_DONE, outcome.status)
    end))
end

case("I/O 0 is valid once I/O 5 is", { "mlc.program.cache-status" }, with_chip(function(chip)
    chip:fail("program", 10)
    cache(chip, 0)
    check.status(chip, check.CACHE_DONE, 0xC0)
    chip:advance(sheet.tPROG_A)
    check.status(chip, check.CACHE_DONE, 0xE1)
end))

case("a cache program stays in its block", { "mlc.cache.program-block" }, with_chip(function(chip)
    for index, confirm in ipairs({ 0x15, 0x10 }) do
        local block = 10 * index
        bus.program(chip, block, 0, data(0), 0x15)
        expect.clean(chip)
        bus.program(chip, block + 2, 0, data(0), confirm)
        expect.violation(chip, "mlc.cache.program-block")
        bus.program(chip, block + 2, 1, data(1))
        check.filled(chip, block + 2, 1)
    end
end))

case("the array takes no erase behind a cache program", {
    "mlc.command.while-busy",
}, with_chip(function(chip)
    cache(chip, 0)
    chip:cmd(0x60)
    expect.violation(chip, "mlc.command.while-busy")
    cache(chip, 1, 0x10)
    check.filled(chip, 10, 1)
end))

case("only the closing page may follow a reported failure", {
    "mlc.block.failed",
}, with_chip(function(chip)
    chip:fail("program", 10)
    cache(chip, 0)
    cache(chip, 1)
    check.status(chip, check.CACHE_BUSY, 0xC2, "page 1 under way")
    expect.clean(chip)
    cache(chip, 2)
    expect.violation(chip, "mlc.block.failed")
    cache(chip, 3, 0x10)
end))
