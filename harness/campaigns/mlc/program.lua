-- Page program, and the rules on what may be programmed.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

case("a program changes one page", { "mlc.program.page" }, with_chip(function(chip)
    bus.program(chip, 10, 1, data(1))
    check.status(chip, check.WRITE, 0xC0)
    expect.bytes(bus.read(chip, 10, 1), data(1))
    for _, other in ipairs({ { 10, 0 }, { 10, 2 }, { 10, 4 }, { 11, 1 }, { 12, 1 } }) do
        check.erased(chip, other[1], other[2])
    end
end))

case("bytes not loaded stay erased", { "mlc.program.unloaded" }, with_chip(function(chip)
    local middle = data(1):sub(1, 8192)
    bus.fill(chip, 10, 0)
    bus.read(chip, 10, 0)
    bus.setup(chip, 0x80, 10, 1, 7)
    chip:din(middle)
    bus.confirm(chip, 0x10)
    check.cells(chip, 10, 1, bus.patched(sheet.ERASED, 7, middle))
end))

case("85h moves about the page", { "mlc.program.random-input" }, with_chip(function(chip)
    local expected = data(0)
    bus.load(chip, 10, 0, expected)
    for _, edit in ipairs({ { 8831, "z" }, { 0, "first" }, { 8190, "across" }, { 2, "again" } }) do
        bus.input_at(chip, edit[1], edit[2])
        expected = bus.patched(expected, edit[1], edit[2])
    end
    bus.confirm(chip, 0x10)
    check.cells(chip, 10, 0, expected)
end))

case("10h without data starts nothing", { "mlc.program.needs-data" }, with_chip(function(chip)
    chip:cmd(0x10)
    check.not_busy(chip)
    expect.violation(chip, "mlc.command.sequence")

    bus.setup(chip, 0x80, 10, 0)
    chip:cmd(0x10)
    check.not_busy(chip)
    expect.violation(chip, "mlc.command.sequence")

    bus.reset(chip)
    bus.fill(chip, 10, 0)
    check.filled(chip, 10, 0)
end))

case("each page takes its group's tPROG", {
    "mlc.program.time", "mlc.program.group-a-faster",
}, function()
    for _, timing in ipairs({ "typ", "max" }) do
        local mean = timing == "typ" and 1300 * sheet.US or 5 * sheet.MS
        local chip = nandrig.open(nandrig.part, { profile = "ideal", timing = timing })
        local total = 0
        bus.reset(chip)
        for page = 0, 127 do
            local expected = mean
            if timing == "typ" then
                expected = (sheet.PAIR_OF[page] and 1900 or 700) * sheet.US
            end
            bus.start_program(chip, 10, page, data(page))
            local start = chip:now()
            check.busy_for(chip, expected, timing .. " tPROG of page " .. page)
            total = total + chip:now() - start
        end
        expect.between(total // 128, mean - mean // 100, mean + mean // 100, "mean tPROG")
        expect.clean(chip)
    end
end)

case("I/O 0 reports a failed program", { "mlc.program.status" }, with_chip(function(chip)
    bus.fill(chip, 10, 1)
    chip:fail("program", 10)
    bus.start_program(chip, 10, 2, data(2))
    check.busy_for(chip, sheet.tPROG_B, "tPROG")
    check.status(chip, check.WRITE, 0xC1)
    expect.differs(bus.read(chip, 10, 2), data(2))
    check.filled(chip, 10, 1)

    bus.fill(chip, 12, 0)
    check.status(chip, check.WRITE, 0xC0)
end))

case("verify misses a cell that is already 0", {
    "mlc.program.verify-zeros",
}, with_chip(function(chip)
    local page = bus.patched(data(0), 100, "\xFF")
    chip:flip(10, 0, 100, 0)
    bus.program(chip, 10, 0, page)
    check.status(chip, check.WRITE, 0xC0)
    expect.bytes(bus.read(chip, 10, 0), bus.patched(page, 100, "\xFE"))
end))

case("status mode outlasts a program", { "mlc.program.status-mode" }, with_chip(function(chip)
    bus.start_program(chip, 10, 0, data(0))
    check.status(chip, 0xC0, 0x80)
    chip:wait()
    expect.equal(chip:dout(1):byte() & check.WRITE, 0xC0, "after 70h")
    bus.program(chip, 10, 1, data(1))
    expect.equal(chip:dout(1):byte() & check.WRITE, 0xC0, "without 70h")
    expect.bytes(bus.id(chip, 0x00, 6), sheet.ID)
end))

case("a second program corrupts the page", { "mlc.program.nop" }, with_chip(function(chip)
    bus.program(chip, 10, 0, bus.patched(data(0), 9, "\x3C"))
    expect.clean(chip)
    bus.program(chip, 10, 0, bus.patched(data(0), 9, "\x0F"))
    expect.violation(chip, "mlc.program.nop")
    check.cells(chip, 10, 0, bus.patched(data(0), 9, "\x0C"))

    bus.erase(chip, 10)
    bus.fill(chip, 10, 0)
end))

case("a power cycle does not renew a page", { "mlc.program.nop" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.reboot(chip)
    bus.fill(chip, 10, 0)
    expect.violation(chip, "mlc.program.nop")
end))

case("pages may start anywhere, but only go up", {
    "mlc.program.page-order",
}, with_chip(function(chip)
    bus.program(chip, 10, 1, data(1))
    bus.program(chip, 11, 0, data(0))
    bus.program(chip, 12, 125, data(0))
    expect.clean(chip)
    bus.program(chip, 10, 0, data(0))
    expect.violation(chip, "mlc.program.page-order")

    bus.erase(chip, 10)
    bus.fill(chip, 10, 1)
end))

case("a skipped page draws a warning", { "mlc.program.page-gap" }, with_chip(function(chip)
    bus.fill(chip, 10, 1)
    expect.clean(chip)
    bus.program(chip, 10, 3, data(3))
    expect.equal(expect.violation(chip, "mlc.program.page-gap")[1].severity, "warning")
    check.cells(chip, 10, 3, data(3))
end))

case("a group B page needs its group A page", {
    "mlc.program.pair-order",
}, with_chip(function(chip)
    bus.program(chip, 10, 1, data(1))
    bus.program(chip, 10, 2, data(2))
    expect.violation(chip, "mlc.program.pair-order")
    bus.program(chip, 10, 3, data(3))
    bus.program(chip, 10, 4, data(4))
    expect.clean(chip)

    bus.program(chip, 12, 125, data(125))
    bus.program(chip, 12, 126, data(126))
    expect.violation(chip, "mlc.program.pair-order")
    bus.program(chip, 12, 127, data(127))
end))

case("a constant or unloaded sector draws a warning", {
    "mlc.program.unrandomized",
}, with_chip(function(chip)
    for sector = 0, 7 do
        local constant = string.char(sector * 0x11):rep(1024)
        local page = bus.patched(data(0), 1024 * sector, constant)
        bus.program(chip, 10 + sector, 0, page)
        expect.violation(chip, "mlc.program.unrandomized")
        check.cells(chip, 10 + sector, 0, page)
    end
    bus.program(chip, 20, 0, data(0):sub(1, 7 * 1024))
    expect.violation(chip, "mlc.program.unrandomized")
    bus.program(chip, 21, 0, data(0):sub(1, 8 * 1024))
end))
