-- Copy-back and intelligent copy-back, in one plane.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

local function copy_to(chip, opcode, block, page, confirm)
    bus.setup(chip, opcode, block, page)
    bus.confirm(chip, confirm)
end

case("35h and 85h-10h copy a page", { "mlc.copyback.page" }, with_chip(function(chip)
    for source = 10, 11 do
        bus.fill(chip, source, 2)
        bus.start_read(chip, source, 2, 0x35)
        check.busy_for(chip, sheet.tR, "tR")
        bus.setup(chip, 0x85, source + 100, 0)
        chip:cmd(0x10)
        check.busy_for(chip, sheet.tPROG_A, "tPROG")
        check.status(chip, check.WRITE, 0xC0)
        check.cells(chip, source + 100, 0, data(2))
        check.filled(chip, source, 2)
    end
end))

case("a copy keeps the source's wrong cells", { "mlc.copyback.output" }, with_chip(function(chip)
    local damaged = bus.flipped(data(0), 77, 2)
    bus.fill(chip, 10, 0)
    chip:flip(10, 0, 77, 2)
    bus.fetch(chip, 10, 0, 0x35)
    expect.bytes(chip:dout(sheet.PAGE), damaged)
    bus.output_from(chip, 77)
    expect.bytes(chip:dout(1), damaged:sub(78, 78))
    copy_to(chip, 0x85, 12, 0, 0x10)
    check.cells(chip, 12, 0, damaged)
end))

case("the host can edit a copy", { "mlc.copyback.modify" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    for index, form in ipairs({ { read = 0x35, write = 0x85 }, { read = 0x3A, write = 0x8C } }) do
        local block = 10 + 2 * index
        bus.fetch(chip, 10, 0, form.read)
        bus.setup(chip, form.write, block, 0, 300)
        chip:din("main")
        bus.input_at(chip, 8827, "spare")
        bus.confirm(chip, 0x10)
        check.cells(chip, block, 0, bus.patched(bus.patched(data(0), 300, "main"), 8827, "spare"))
    end
    check.filled(chip, 10, 0)
end))

case("I/O 0 reports a failed copy", { "mlc.copyback.status" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    chip:fail("program", 12)
    bus.fetch(chip, 10, 0, 0x35)
    check.status(chip, check.READ, 0xC0)
    copy_to(chip, 0x85, 12, 0, 0x10)
    check.status(chip, check.WRITE, 0xC1)
end))

case("a copy cannot change plane", { "mlc.copyback.plane" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.program(chip, 11, 0, data(1))
    for index, form in ipairs({ { read = 0x35, write = 0x85 }, { read = 0x3A, write = 0x8C } }) do
        local block = 11 + 2 * index
        bus.fetch(chip, 11, 0)
        bus.fetch(chip, 10, 0, form.read)
        copy_to(chip, form.write, block, 0, 0x10)
        expect.violation(chip, "mlc.copyback.plane")
        check.cells(chip, block, 0, data(1))
    end
end))

case("a copy obeys the program rules", { "mlc.program.nop" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.fetch(chip, 10, 0, 0x35)
    copy_to(chip, 0x85, 10, 0, 0x10)
    expect.violation(chip, "mlc.program.nop")
end))

case("3Ah and 8Ch-15h copy a run", { "mlc.copyback.intelligent" }, with_chip(function(chip)
    bus.fill(chip, 10, 4)
    for index, first_read in ipairs({ 0x3A, 0x30, 0x35 }) do
        local block = 10 + 2 * index
        for page = 0, 4 do
            bus.fetch(chip, 10, page, page == 0 and first_read or 0x3A)
            expect.bytes(chip:dout(sheet.PAGE), data(page))
            copy_to(chip, 0x8C, block, page, page < 4 and 0x15 or 0x10)
        end
        check.status(chip, check.CACHE_DONE, 0xE0)
        check.filled(chip, block, 4)
    end
end))

case("8Ch-15h takes tCBSY2, and 3Ah waits for its program", {
    "mlc.copyback.intelligent-program-time", "mlc.copyback.intelligent-read-time",
}, with_chip(function(chip)
    bus.fill(chip, 10, 1)
    bus.start_read(chip, 10, 0, 0x3A)
    check.busy_for(chip, sheet.tR, "3Ah of an idle chip")

    bus.setup(chip, 0x8C, 12, 0)
    chip:cmd(0x15)
    local start = chip:now()
    check.busy_for(chip, sheet.tCBSY2, "tCBSY2")
    check.status(chip, 0xE0, 0xC0)

    bus.start_read(chip, 10, 1, 0x3A)
    local read = chip:now()
    check.ready_at(chip, start, sheet.tPROG_A + sheet.tR, "3Ah behind a program")
    expect.between(chip:now() - read, sheet.tR, 5 * sheet.MS, "tDCBSYR2")
    check.status(chip, check.CACHE_READ, 0xE0)

    bus.setup(chip, 0x8C, 12, 1)
    chip:cmd(0x10)
    check.busy_for(chip, sheet.tPROG_A, "closing tPROG")
end))

case("an intelligent copy reports this page and the one before", {
    "mlc.copyback.intelligent-status",
}, with_chip(function(chip)
    local function copy(page, confirm)
        bus.fetch(chip, 10, page, 0x3A)
        copy_to(chip, 0x8C, 12, page, confirm)
    end
    bus.fill(chip, 10, 2)
    chip:fail("program", 12)
    copy(0, 0x15)
    check.status(chip, check.CACHE_BUSY, 0xC0, "page 0 under way")
    copy(1, 0x15)
    check.status(chip, check.CACHE_BUSY, 0xC2, "page 1 under way")
    chip:advance(sheet.tPROG_A)
    chip:fail("program", 12)
    copy(2, 0x10)
    check.status(chip, check.CACHE_DONE, 0xE1, "pages 1 and 2 done")
end))
