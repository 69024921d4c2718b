-- Malformed traffic.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

local COMMAND_SET = "\x00\x05\x10\x11\x15\x30\x31\x33\x35\x3A\x3F\x60\x70\x80\x81\x85\x8C\x90"
    .. "\xD0\xE0\xEC\xEE\xEF\xF1\xFF"

local function refused(chip, confirm, rule)
    chip:cmd(confirm)
    check.not_busy(chip)
    expect.violation(chip, rule)
    bus.reset(chip)
end

case("every undefined opcode is ignored", { "mlc.command.unknown" }, with_chip(function(chip)
    bus.load(chip, 10, 0, data(0))
    for opcode = 0, 255 do
        if not COMMAND_SET:find(string.char(opcode), 1, true) then
            chip:cmd(opcode)
            check.not_busy(chip)
            expect.violation(chip, "mlc.command.unknown")
        end
    end
    bus.confirm(chip, 0x10)
    check.filled(chip, 10, 0)
end))

case("a busy chip takes only status", { "mlc.command.while-busy" }, with_chip(function(chip)
    local function pester(ns)
        local start = chip:now()
        bus.status(chip, 0x70)
        bus.status(chip, 0xF1)
        expect.clean(chip)
        for _, opcode in ipairs({ 0x00, 0x05, 0x31, 0x60, 0x80, 0x85, 0x90, 0xEC, 0xEE, 0xEF }) do
            chip:cmd(opcode)
            expect.violation(chip, "mlc.command.while-busy")
        end
        check.ready_at(chip, start, ns, "busy time")
    end
    bus.start_erase(chip, 10)
    pester(sheet.tBERS)
    bus.start_program(chip, 10, 0, data(0))
    pester(sheet.tPROG_A)
    bus.start_read(chip, 10, 0)
    pester(sheet.tR)
    chip:cmd(0x00)
    expect.bytes(chip:dout(sheet.PAGE), data(0))
end))

case("a program sent to a busy chip is lost", { "mlc.command.while-busy" }, with_chip(function(chip)
    bus.start_erase(chip, 10)
    bus.start_program(chip, 12, 0, data(0))
    expect.violation(chip, "mlc.command.while-busy")
    chip:advance(20 * sheet.MS)
    check.erased(chip, 12, 0)
end))

case("a command out of the blue is ignored", { "mlc.command.sequence" }, with_chip(function(chip)
    for opcode in ("\x10\x11\x15\x30\x31\x33\x35\x3A\x3F\x81\x85\x8C\xD0\xE0"):gmatch(".") do
        refused(chip, opcode:byte(), "mlc.command.sequence")
    end
end))

case("the wrong confirm is ignored", { "mlc.command.sequence" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.setup(chip, 0x00, 10, 0)
    refused(chip, 0xD0, "mlc.command.sequence")
    bus.load(chip, 10, 1, data(1))
    refused(chip, 0x30, "mlc.command.sequence")
    bus.fetch(chip, 10, 0, 0x30)
    refused(chip, 0x85, "mlc.command.sequence")
    bus.fetch(chip, 10, 0)
    bus.confirm(chip, 0x31)
    bus.confirm(chip, 0x3F)
    refused(chip, 0x31, "mlc.command.sequence")
    check.filled(chip, 10, 0)
    check.erased(chip, 10, 1)
end))

case("there is no third plane", { "mlc.command.sequence" }, with_chip(function(chip)
    bus.two_rows(chip, 10, 0, 11, 0)
    refused(chip, 0x60, "mlc.command.sequence")
    bus.load_planes(chip, 10, 0)
    refused(chip, 0x11, "mlc.command.sequence")
end))

case("a short address starts nothing", { "mlc.address.cycles" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    chip:cmd(0x00)
    chip:addr(0x00, 0x00, 0x00, 0x05)
    refused(chip, 0x30, "mlc.address.cycles")

    chip:cmd(0x60)
    chip:addr(0x00, 0x05)
    refused(chip, 0xD0, "mlc.address.cycles")
    check.filled(chip, 10, 0)

    chip:cmd(0x80)
    chip:addr(0x00, 0x00, 0x01, 0x05)
    chip:din(data(1))
    refused(chip, 0x10, "mlc.address.cycles")
    check.erased(chip, 10, 1)

    bus.fetch(chip, 10, 0)
    chip:cmd(0x05)
    chip:addr(0x00)
    refused(chip, 0xE0, "mlc.address.cycles")
end))

case("a row past block 4151 starts nothing", { "mlc.address.row-range" }, with_chip(function(chip)
    bus.fill(chip, 0, 0)
    bus.read(chip, 4151, 127)
    expect.clean(chip)
    for _, block in ipairs({ 4152, 8191, 8192, 65536 }) do
        bus.setup(chip, 0x00, block, 0)
        refused(chip, 0x30, "mlc.address.row-range")
        bus.load(chip, block, 1, data(1))
        refused(chip, 0x10, "mlc.address.row-range")
        chip:cmd(0x60)
        bus.row(chip, block, 0)
        refused(chip, 0xD0, "mlc.address.row-range")
    end
    check.filled(chip, 0, 0)
    check.erased(chip, 0, 1)
end))

case("the last column is 8831", { "mlc.address.column-range" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    expect.bytes(bus.read(chip, 10, 0, 8831), data(0):sub(8832))
    expect.clean(chip)
    for _, column in ipairs({ 8832, 0x4000, 0x8000 }) do
        bus.setup(chip, 0x00, 10, 0, column)
        bus.confirm(chip, 0x30)
        expect.violation(chip, "mlc.address.column-range")
        bus.fetch(chip, 10, 0)
        bus.output_from(chip, column)
        expect.violation(chip, "mlc.address.column-range")
    end

    bus.load(chip, 10, 1, data(1))
    chip:cmd(0x85)
    bus.column(chip, 8832)
    bus.confirm(chip, 0x10)
    expect.violation(chip, "mlc.address.column-range")
end))

case("data does not wrap at the page's end", { "mlc.data.past-page-end" }, with_chip(function(chip)
    bus.program(chip, 10, 0, data(0) .. "\x00")
    expect.violation(chip, "mlc.data.past-page-end")
    expect.bytes(bus.read(chip, 10, 0), data(0))
    expect.clean(chip)
    expect.bytes(chip:dout(1), "\xFF")
    expect.violation(chip, "mlc.data.past-page-end")
    check.erased(chip, 10, 1)
end))

case("a busy read outputs no data", { "mlc.data.out-while-busy" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.start_read(chip, 10, 0)
    expect.bytes(chip:dout(8), ("\xFF"):rep(8))
    expect.violation(chip, "mlc.data.out-while-busy")
    chip:wait()
    expect.bytes(bus.read(chip, 10, 0), data(0))
end))

case("stray input is dropped", { "mlc.data.in-unexpected" }, with_chip(function(chip)
    chip:din("stray")
    expect.violation(chip, "mlc.data.in-unexpected")

    bus.fill(chip, 10, 0)
    bus.fetch(chip, 10, 0)
    chip:din("stray")
    expect.violation(chip, "mlc.data.in-unexpected")
    expect.bytes(chip:dout(sheet.PAGE), data(0))
end))

case("the bus runs at 40 MHz and no faster", { "mlc.bus.too-fast" }, with_chip(function(chip)
    local function too_fast(cycle, argument)
        chip:clock(41000000)
        cycle(chip, argument)
        expect.violation(chip, "mlc.bus.too-fast")
        chip:clock(40000000)
    end
    chip:clock(40000000)
    bus.fill(chip, 10, 0)
    bus.read(chip, 10, 0, 0, 1)
    expect.clean(chip)
    too_fast(chip.dout, 1)
    too_fast(chip.cmd, 0xEF)
    too_fast(chip.addr, 0x10)
    too_fast(chip.din, "\x04\0\0\0")
end))

case("output needs a command that provides some", {
    "mlc.data.out-invalid",
}, with_chip(function(chip)
    local function floats()
        expect.bytes(chip:dout(4), ("\xFF"):rep(4))
        expect.violation(chip, "mlc.data.out-invalid")
        bus.reset(chip)
    end
    floats()
    bus.fill(chip, 10, 0)
    bus.fetch(chip, 10, 0)
    bus.setup(chip, 0x00, 10, 0)
    floats()
    bus.fetch(chip, 10, 0)
    chip:cmd(0x05)
    bus.column(chip, 0)
    floats()
    bus.output_from(chip, 0)
    floats()
end))

case("synchronous cycles are lost", { "mlc.bus.interface" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    chip:interface("sync")
    bus.start_erase(chip, 10)
    check.not_busy(chip)
    expect.violation(chip, "mlc.bus.interface")
    chip:interface("async")
    expect.bytes(bus.read(chip, 10, 0), data(0))
end))

case("a page's own bus time is no wait", { "mlc.data.out-while-busy" }, with_chip(function(chip)
    bus.fill(chip, 10, 0)
    bus.start_read(chip, 10, 0)
    chip:advance(sheet.tR - 1000)
    expect.differs(chip:dout(sheet.PAGE), data(0))
    expect.violation(chip, "mlc.data.out-while-busy")
end))
