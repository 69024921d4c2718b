-- Reading, programming and erasing in one plane, and the column commands.

local bus = require("lib.bus")
local check = require("lib.check")

case("a read takes tR and starts at its column", { "onfi.read.page", "onfi.read.time" },
    bus.with_chip(function(chip)
        bus.fill(chip, 11, 2)
        for _, column in ipairs({ 0, 1, 4095, 4096, 4319 }) do
            check.time(bus.fetch(chip, 0x30, 11, 1, column), check.tR, "tR")
            expect.bytes(chip:dout(bus.PAGE - column), bus.pattern(11, 1):sub(column + 1))
        end
    end))

case("00h resumes the output after status", { "onfi.read.mode" }, bus.with_chip(function(chip)
    bus.fill(chip, 10, 1)
    bus.address(chip, 0x00, 10, 0, 100)
    chip:cmd(0x30)
    bus.wait_array(chip)
    expect.bytes(chip:dout(2), "\xE0\xE0", "output before 00h")
    chip:cmd(0x00)
    expect.bytes(chip:dout(8), bus.pattern(10, 0):sub(101, 108))
    bus.plane_status(chip, 10)
    chip:cmd(0x00)
    expect.bytes(chip:dout(8), bus.pattern(10, 0):sub(109, 116))
end))

case("05h-E0h and 06h-E0h move the output", { "onfi.column.read", "onfi.column.select" },
    bus.with_chip(function(chip)
        local data = bus.pattern(11, 0)
        bus.fill(chip, 11, 1)
        bus.fetch(chip, 0x30, 11, 0)
        for _, column in ipairs({ 4096, 4319, 0, 257 }) do
            bus.change_read_column(chip, column)
            expect.equal(bus.busy_time(chip), 0, "busy time of 05h-E0h")
            expect.bytes(chip:dout(bus.PAGE - column), data:sub(column + 1))
            bus.select_register(chip, 11, 0, column)
            expect.equal(bus.busy_time(chip), 0, "busy time of 06h-E0h")
            expect.bytes(chip:dout(bus.PAGE - column), data:sub(column + 1))
        end
    end))

case("a program takes tPROG and changes only its bytes",
    { "onfi.program.page", "onfi.program.time" }, bus.with_chip(function(chip)
        check.time(bus.store(chip, 0x10, 10, 0, bus.pattern(10, 0)), check.tPROG, "tPROG")
        expect.equal(bus.status(chip), 0xE0, "status")
        bus.program(chip, 10, 1, "across", 4093)
        bus.program(chip, 10, 2, "\0", 4319)
        check.holds(chip, 10, 0)
        check.holds(chip, 10, 1, bus.padded("across", 4093))
        check.holds(chip, 10, 2, bus.padded("\0", 4319))
        check.erased(chip, 10, 3)
        check.erased(chip, 11, 0)
    end))

case("80h clears what a read left in the register", { "onfi.program.clears-register" },
    bus.with_chip(function(chip)
        bus.fill(chip, 10, 1)
        bus.read(chip, 10, 0)
        bus.program(chip, 10, 1, "new", 8)
        check.holds(chip, 10, 1, bus.padded("new", 8))
    end))

case("80h clears both planes' registers", { "onfi.program.clears-register" },
    bus.with_chip(function(chip)
        bus.fill(chip, 10, 1)
        bus.fill(chip, 11, 1)
        bus.fetch(chip, 0x32, 11, 0)
        bus.fetch(chip, 0x30, 10, 0)
        bus.store(chip, 0x11, 10, 1, "even")
        bus.store(chip, 0x10, 11, 1, "odd")
        check.holds(chip, 10, 1, bus.padded("even"))
        check.holds(chip, 11, 1, bus.padded("odd"))
    end))

case("a page takes four programs and no fifth", { "onfi.program.partial", "onfi.program.nop" },
    bus.with_chip(function(chip)
        for _ = 1, 2 do
            for _, data in ipairs({ "\xFE", "\xFD", "\xFF\x0F", "\x7F\xF3" }) do
                expect.equal(bus.program(chip, 10, 0, data), 0xE0, "status")
            end
            check.holds(chip, 10, 0, bus.padded("\x7C\x03"))
            expect.clean(chip)

            bus.program(chip, 10, 0, "\x0F")
            expect.violation(chip, "onfi.program.nop")
            check.holds(chip, 10, 0, bus.padded("\x0C\x03"))
            bus.erase(chip, 10)
        end
    end))

case("pages go in ascending order", { "onfi.program.page-order" }, bus.with_chip(function(chip)
    for page = 0, 2 do
        bus.program(chip, 10, page, "one")
    end
    bus.program(chip, 10, 2, "two", 3)
    bus.fill(chip, 12, 1)
    expect.clean(chip)

    bus.power_cycle(chip)
    bus.program(chip, 10, 1, "two", 3)
    expect.violation(chip, "onfi.program.page-order")
    check.holds(chip, 10, 1, bus.padded("onetwo"))
    bus.erase(chip, 10)
    bus.fill(chip, 10, 1)
end))

case("pages go without a gap", { "onfi.program.page-skip" }, bus.with_chip(function(chip)
    bus.program(chip, 10, 1, "data")
    expect.violation(chip, "onfi.program.page-skip")
    bus.program(chip, 10, 2, "data")
    expect.clean(chip)
    bus.program(chip, 10, 4, "data")
    expect.violation(chip, "onfi.program.page-skip")
    check.holds(chip, 10, 4, bus.padded("data"))
end))

case("only the bad-block mark is exempt from order and NOP", { "onfi.program.page-order" },
    bus.with_chip(function(chip)
        for column = 0, 3 do
            bus.program(chip, 10, 0, "\0", column)
        end
        bus.program(chip, 10, 1, "data")
        bus.program(chip, 10, 0, "\0", 4096)
        expect.equal(chip:peek(10, 0):byte(4097), 0x00, "the mark")
        expect.clean(chip)

        bus.program(chip, 12, 0, "data")
        bus.program(chip, 12, 1, "data")
        bus.program(chip, 12, 0, "\0\0", 4095)
        expect.violation(chip, "onfi.program.page-order")
    end))

for _, closing in ipairs({ 0x10, 0x11, 0x15 }) do
    local function finish(chip)
        bus.run(chip, closing)
        if closing == 0x11 then
            bus.store(chip, 0x10, 11, 0, "odd")
        end
        expect.equal(bus.wait_array(chip), 0xE0, "status")
    end

    case(("85h moves the input before %02Xh"):format(closing), { "onfi.column.write" },
        bus.with_chip(function(chip)
            bus.load(chip, 10, 0, "first")
            bus.change_write_column(chip, 4316, "last")
            chip:cmd(0x85)
            bus.column(chip, 100)
            bus.change_write_column(chip, 1, "ro")
            finish(chip)
            check.holds(chip, 10, 0, bus.patched(bus.padded("frost"), 4316, "last"))
        end))

    case(("85h moves the row before %02Xh"):format(closing), { "onfi.column.row" },
        bus.with_chip(function(chip)
            bus.fill(chip, 10, 1)
            bus.load(chip, 10, 1, "moved")
            bus.address(chip, 0x85, 20, 0, 5)
            chip:din(" here")
            finish(chip)
            check.holds(chip, 20, 0, bus.padded("moved here"))
            check.erased(chip, 10, 1)
        end))
end

case("85h cannot move the row to the other plane", { "onfi.column.row-plane" },
    bus.with_chip(function(chip)
        bus.load(chip, 10, 0, "data")
        bus.address(chip, 0x85, 11, 0)
        bus.run(chip, 0x10)
        expect.violation(chip, "onfi.column.row-plane")
        check.erased(chip, 10, 0)
        check.erased(chip, 11, 0)
    end))

case("an erase takes tBERS and clears one whole block", { "onfi.erase.block", "onfi.erase.time" },
    bus.with_chip(function(chip)
        bus.fill(chip, 10, 128)
        for _, block in ipairs({ 9, 11, 12 }) do
            bus.fill(chip, block, 1)
        end
        bus.open_erase(chip, 10, 127)
        check.time(bus.run(chip, 0xD0), check.tBERS, "tBERS")
        expect.equal(bus.status(chip), 0xE0, "status")
        for page = 0, 127 do
            check.erased(chip, 10, page)
        end
        for _, block in ipairs({ 9, 11, 12 }) do
            check.holds(chip, block, 0)
        end
    end))
