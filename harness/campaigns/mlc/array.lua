-- Geometry, addressing and the bus.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

case("a new chip is erased", { "mlc.array.shipped-erased" }, with_chip(function(chip)
    for _, block in ipairs({ 0, 1, 4095, 4151 }) do
        expect.bytes(bus.read(chip, block, 0), sheet.ERASED)
        expect.bytes(bus.read(chip, block, 127), sheet.ERASED)
    end
end))

case("a page holds 8,832 bytes", { "mlc.array.page" }, with_chip(function(chip)
    bus.program(chip, 10, 0, data(0))
    expect.bytes(bus.read(chip, 10, 0, 0, 8832), data(0))
    expect.bytes(bus.read(chip, 10, 0, 8192, 640), data(0):sub(8193))
    expect.equal(chip:info().page_bytes, 8192)
    expect.equal(chip:info().spare_bytes, 640)
end))

case("the spare blocks follow block 4095", { "mlc.array.blocks" }, with_chip(function(chip)
    for number, block in ipairs({ 4095, 4096, 4151 }) do
        bus.program(chip, block, 0, data(number))
        check.cells(chip, block, 0, data(number))
        bus.erase(chip, block)
        check.erased(chip, block, 0)
    end
    expect.equal(chip:info().blocks, 4152 * sheet.DIES)
    expect.equal(chip:info().pages_per_block, 128)
end))

case("five cycles spell column, page and block", { "mlc.address.map" }, with_chip(function(chip)
    bus.program(chip, 0xA53, 0x45, data(1))
    check.cells(chip, 0xA53, 0x45, data(1))
    chip:cmd(0x00)
    chip:addr(0x34, 0x21, 0xC5, 0x29, 0x05)
    bus.confirm(chip, 0x30)
    expect.bytes(chip:dout(16), data(1):sub(0x2134 + 1, 0x2134 + 16))
end))

case("every address line counts", { "mlc.address.map" }, with_chip(function(chip)
    for bit = 0, 12 do
        local page = (1 << (bit % 7)) | 1
        bus.program(chip, 1 << bit, page, data(bit))
        check.cells(chip, 1 << bit, page, data(bit))
    end
    for bit = 0, 13 do
        expect.bytes(bus.read(chip, 1, 1, 1 << bit), data(0):sub((1 << bit) + 1))
    end
end))

case("extra address cycles are ignored", { "mlc.address.extra-ignored" }, with_chip(function(chip)
    bus.setup(chip, 0x80, 10, 0)
    chip:addr(0xFF, 0xFF)
    chip:din(data(0))
    bus.confirm(chip, 0x10)

    bus.setup(chip, 0x00, 10, 0)
    chip:addr(0xFF)
    bus.confirm(chip, 0x30)
    expect.bytes(chip:dout(sheet.PAGE), data(0))

    chip:cmd(0x60)
    bus.row(chip, 10, 0)
    chip:addr(0xFF, 0xFF)
    bus.confirm(chip, 0xD0)
    check.erased(chip, 10, 0)
end))

case("a wrong cell reaches the host", { "mlc.array.no-ecc" }, with_chip(function(chip)
    bus.program(chip, 10, 0, data(0))
    chip:flip(10, 0, 5, 3)
    chip:flip(10, 0, 8831, 7)
    expect.bytes(bus.read(chip, 10, 0), bus.flipped(bus.flipped(data(0), 5, 3), 8831, 7))
    check.status(chip, check.READ, 0xC0)
end))

case("a cycle takes 25 ns, or the host's", { "mlc.bus.cycle-time" }, with_chip(function(chip)
    for block, rate in ipairs({ { hz = 0, ns = 25 }, { hz = 10000000, ns = 100 } }) do
        chip:clock(rate.hz)
        local start = chip:now()
        bus.start_program(chip, block, 0, data(0))
        expect.equal(chip:now() - start, (1 + 5 + 8832 + 1) * rate.ns, "write cycles")
        chip:wait()

        bus.fetch(chip, block, 0)
        start = chip:now()
        chip:dout(8832)
        expect.equal(chip:now() - start, 8832 * rate.ns, "read cycles")
    end
end))

case("a deselected chip is deaf and silent", { "mlc.bus.deselected" }, with_chip(function(chip)
    bus.program(chip, 10, 0, data(0))
    chip:select(nil)
    bus.start_erase(chip, 10)
    expect.bytes(bus.id(chip, 0x00, 6), ("\xFF"):rep(6))
    chip:advance(11 * sheet.MS)
    chip:select(0)
    expect.bytes(bus.read(chip, 10, 0), data(0))
end))

case("CE# may rise within a transfer", { "mlc.bus.ce-dont-care" }, with_chip(function(chip)
    bus.load(chip, 10, 0, data(0):sub(1, 100))
    chip:select(nil)
    chip:din("for another chip")
    chip:select(0)
    chip:din(data(0):sub(101))
    bus.confirm(chip, 0x10)

    local head = bus.read(chip, 10, 0, 0, 200)
    chip:select(nil)
    chip:dout(16)
    chip:select(0)
    expect.bytes(head .. chip:dout(sheet.PAGE - 200), data(0))
end))

case("CE# high stops no program or erase", { "mlc.bus.ce-high-busy" }, with_chip(function(chip)
    local function look_away(ns)
        chip:select(nil)
        chip:advance(ns)
        chip:select(0)
        check.status(chip, check.WRITE, 0xC0)
    end
    bus.start_program(chip, 10, 0, data(0))
    look_away(sheet.tPROG_A)
    check.cells(chip, 10, 0, data(0))
    bus.start_erase(chip, 10)
    look_away(sheet.tBERS)
    check.erased(chip, 10, 0)
end))

case("R/B# is low for the whole operation", { "mlc.bus.ready-pin" }, with_chip(function(chip)
    local function low_for(ns)
        expect.equal(chip:pin("R/B#"), 0, "at the start")
        chip:advance(ns - ns // 100)
        expect.equal(chip:pin("R/B#"), 0, "near the end")
        chip:advance(ns // 50)
        check.not_busy(chip)
    end
    check.not_busy(chip)
    bus.start_program(chip, 10, 0, data(0))
    low_for(sheet.tPROG_A)
    bus.start_read(chip, 10, 0)
    low_for(sheet.tR)
    bus.start_erase(chip, 10)
    low_for(sheet.tBERS)
end))
