-- Malformed bus traffic, and CE#.

local bus = require("lib.bus")
local check = require("lib.check")

local KNOWN = "\x00\x05\x06\x10\x11\x15\x30\x31\x32\x35\x3F\x60\x70\x78\x80\x85\x90"
    .. "\xD0\xD1\xE0\xEC\xED\xEE\xEF\xFC\xFF"

local function with_page(body)
    return bus.with_chip(function(chip)
        bus.fill(chip, 10, 1)
        body(chip)
    end)
end

case("every opcode outside Table 5 is ignored", { "onfi.command.unknown" },
    with_page(function(chip)
        for opcode = 0x00, 0xFF do
            if not KNOWN:find(string.char(opcode), 1, true) then
                expect.equal(bus.run(chip, opcode), 0, "busy time")
                expect.violation(chip, "onfi.command.unknown")
            end
        end
        expect.bytes(bus.read(chip, 10, 0), bus.pattern(10, 0))
    end))

case("a busy chip loses commands", { "onfi.command.while-busy" }, with_page(function(chip)
    bus.load(chip, 12, 0, bus.pattern(12, 0))
    chip:cmd(0x10)
    local start = chip:now()
    for _, opcode in ipairs({ 0x00, 0x05, 0x06, 0x31, 0x80, 0x85, 0x90, 0xEC, 0xED, 0xEE, 0xEF }) do
        chip:cmd(opcode)
        expect.violation(chip, "onfi.command.while-busy")
    end
    bus.open_erase(chip, 10)
    bus.run(chip, 0xD0)
    expect.violation(chip, "onfi.command.while-busy")
    check.time(chip:now() - start, check.tPROG, "tPROG")
    expect.equal(bus.status(chip), 0xE0, "status")
    check.holds(chip, 10, 0)
    check.holds(chip, 12, 0)
end))

case("a closing command needs its opening", { "onfi.command.sequence" }, with_page(function(chip)
    for _, opcode in ipairs({ 0x10, 0x11, 0x15, 0x30, 0x32, 0x35, 0xD0, 0xD1, 0xE0 }) do
        expect.equal(bus.run(chip, opcode), 0, "busy time")
        expect.violation(chip, "onfi.command.sequence")
    end
    check.holds(chip, 10, 0)
end))

case("a misplaced command leaves the sequence open", { "onfi.command.sequence" },
    with_page(function(chip)
        bus.load(chip, 10, 1, "data")
        for _, opcode in ipairs({ 0xD0, 0x30, 0x90 }) do
            expect.equal(bus.run(chip, opcode), 0, "busy time")
            expect.violation(chip, "onfi.command.sequence")
        end
        bus.run(chip, 0x10)
        check.holds(chip, 10, 0)
        check.holds(chip, 10, 1, bus.padded("data"))
    end))

-- Each address names block 10, page 0, and has one spare cycle at its end.
for _, command in ipairs({
    { name = "a read", opening = 0x00, closing = 0x30, address = { 0, 0, 0, 5, 0, 0 } },
    { name = "a program", opening = 0x80, closing = 0x10, address = { 0, 0, 0, 5, 0, 0 } },
    { name = "an erase", opening = 0x60, closing = 0xD0, address = { 0, 5, 0, 0 } },
}) do
    local cycles = #command.address - 1

    case(command.name .. " needs " .. cycles .. " address cycles", { "onfi.address.cycles" },
        with_page(function(chip)
            for _, count in ipairs({ cycles - 1, cycles + 1 }) do
                chip:cmd(command.opening)
                chip:addr(table.unpack(command.address, 1, count))
                expect.equal(bus.run(chip, command.closing), 0, "busy time")
                expect.violation(chip, "onfi.address.cycles")
            end
            check.holds(chip, 10, 0)
        end))

    case(command.name .. " past block 2,047 does not start", { "onfi.address.row-range" },
        with_page(function(chip)
            for bit = 2, 7 do
                chip:cmd(command.opening)
                chip:addr(table.unpack(command.address, 1, cycles - 1))
                chip:addr(1 << bit)
                expect.equal(bus.run(chip, command.closing), 0, "busy time")
                expect.violation(chip, "onfi.address.row-range")
            end
            check.holds(chip, 10, 0)
        end))
end

case("05h needs two address cycles, and a stray one is ignored", { "onfi.address.cycles" },
    with_page(function(chip)
        chip:addr(0x00)
        expect.clean(chip)
        bus.fetch(chip, 0x30, 10, 0)
        chip:cmd(0x05)
        chip:addr(0x10)
        chip:cmd(0xE0)
        expect.violation(chip, "onfi.address.cycles")
    end))

case("columns from 4,320 do not exist", { "onfi.address.column-range" }, with_page(function(chip)
    for _, column in ipairs({ 4320, 8191, 0x2000, 0x8000 }) do
        bus.fetch(chip, 0x30, 10, 0, column)
        expect.violation(chip, "onfi.address.column-range")
        bus.change_read_column(chip, column)
        expect.violation(chip, "onfi.address.column-range")
    end
    bus.address(chip, 0x80, 10, 1, 4320)
    bus.run(chip, 0x10)
    expect.violation(chip, "onfi.address.column-range")
    check.erased(chip, 10, 1)
end))

case("data does not wrap at the end of the page", { "onfi.data.past-page-end" },
    with_page(function(chip)
        bus.read(chip, 10, 0)
        expect.clean(chip)
        expect.bytes(chip:dout(1), "\xFF")
        expect.violation(chip, "onfi.data.past-page-end")
        bus.change_read_column(chip, 4318)
        expect.bytes(chip:dout(6), bus.pattern(10, 0):sub(4319) .. "\xFF\xFF\xFF\xFF")
        expect.violation(chip, "onfi.data.past-page-end")

        bus.program(chip, 10, 1, "abc", 4318)
        expect.violation(chip, "onfi.data.past-page-end")
        check.holds(chip, 10, 1, bus.padded("ab", 4318))
    end))

case("a busy chip outputs no data", { "onfi.data.out-while-busy" }, with_page(function(chip)
    bus.address(chip, 0x00, 10, 0)
    chip:cmd(0x30)
    expect.bytes(chip:dout(8), ("\xFF"):rep(8))
    expect.violation(chip, "onfi.data.out-while-busy")
    chip:wait()
    check.outputs(chip, 10, 0)
end))

case("data outside a program is dropped", { "onfi.data.in-unexpected" }, with_page(function(chip)
    bus.fetch(chip, 0x30, 10, 0)
    chip:din("stray")
    expect.violation(chip, "onfi.data.in-unexpected")
    bus.change_read_column(chip, 0)
    check.outputs(chip, 10, 0)

    bus.load(chip, 10, 1, "data")
    chip:cmd(0x10)
    chip:din("late")
    expect.violation(chip, "onfi.data.in-unexpected")
    chip:wait()
    check.holds(chip, 10, 1, bus.padded("data"))
end))

case("an asynchronous chip loses synchronous cycles", { "onfi.bus.interface" },
    with_page(function(chip)
        chip:interface("sync")
        bus.open_erase(chip, 10)
        expect.equal(bus.run(chip, 0xD0), 0, "busy time")
        expect.bytes(bus.read_id(chip, 0x00, 2), "\xFF\xFF")
        expect.violation(chip, "onfi.bus.interface")
        chip:interface("async")
        expect.bytes(bus.read(chip, 10, 0), bus.pattern(10, 0))
    end))

case("with CE# high the bus belongs to others", { "onfi.bus.chip-enable" },
    with_page(function(chip)
        bus.load(chip, 10, 1, "one")
        chip:select(nil)
        chip:din("lost")
        chip:cmd(0xFF)
        chip:select(0)
        chip:din("two")
        chip:cmd(0x10)

        chip:select(nil)
        chip:advance(check.tPROG)
        expect.bytes(bus.read_id(chip, 0x00, 2), "\xFF\xFF")
        chip:select(0)
        expect.equal(bus.status(chip), 0xE0, "status")

        bus.fetch(chip, 0x30, 10, 1)
        expect.bytes(chip:dout(3), "one")
        chip:select(nil)
        expect.bytes(chip:dout(2), "\xFF\xFF")
        chip:select(0)
        expect.bytes(chip:dout(4), "two\xFF")
    end))

case("output needs the whole address of 90h or 78h", { "onfi.address.cycles" },
    with_page(function(chip)
        chip:cmd(0x90)
        expect.bytes(chip:dout(2), "\xFF\xFF")
        expect.violation(chip, "onfi.address.cycles")
        chip:cmd(0x78)
        chip:addr(0x00, 0x05)
        expect.bytes(chip:dout(1), "\xFF")
        expect.violation(chip, "onfi.address.cycles")
        expect.bytes(bus.read(chip, 10, 0), bus.pattern(10, 0))
    end))
