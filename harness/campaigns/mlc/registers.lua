-- Register read-out.
local bus = require("lib.bus")
local check = require("lib.check")
local sheet = require("lib.sheet")

local data = bus.data
local with_chip = bus.with_chip

local function resume_and_program(chip, block, page)
    bus.setup(chip, 0x85, block, page)
    bus.confirm(chip, 0x10)
end

case("loaded data reads back, then programs", {
    "mlc.register.before-program",
}, with_chip(function(chip)
    bus.load(chip, 10, 0, data(0))
    expect.bytes(bus.register(chip, 10, 0), data(0))
    bus.output_from(chip, 8192)
    expect.bytes(chip:dout(640), data(0):sub(8193))
    check.erased(chip, 10, 0)
    bus.input_at(chip, 40, "mended")
    bus.confirm(chip, 0x10)
    check.cells(chip, 10, 0, bus.patched(data(0), 40, "mended"))
end))

case("a failed program's data reads back", {
    "mlc.register.after-failure",
}, with_chip(function(chip)
    chip:fail("program", 11)
    bus.program(chip, 11, 0, data(0))
    check.status(chip, check.WRITE, 0xC1)
    expect.bytes(bus.register(chip, 11, 0), data(0))
    expect.differs(chip:peek(11, 0), data(0))
end))

case("both planes' data reads back, then programs", {
    "mlc.register.planes-before-program",
}, with_chip(function(chip)
    bus.load_planes(chip, 10, 0)
    check.registers(chip, 10, 0)
    check.erased(chip, 10, 0)
    resume_and_program(chip, 11, 0)
    check.planes_filled(chip, 10, 0)
end))

case("both planes' data reads back after a failure", {
    "mlc.register.planes-after-failure",
}, with_chip(function(chip)
    chip:fail("program", 10)
    bus.program_planes(chip, 10, 0)
    check.status(chip, check.WRITE, 0xC1)
    check.registers(chip, 10, 0)
end))

case("a cache program allows no read-out", {
    "mlc.register.during-cache",
}, with_chip(function(chip)
    bus.program(chip, 10, 0, data(0), 0x15)
    chip:advance(sheet.tPROG_A)
    bus.load(chip, 10, 1, data(1))
    expect.clean(chip)
    bus.register(chip, 10, 1)
    expect.violation(chip, "mlc.register.during-cache")
    resume_and_program(chip, 10, 1)
    check.filled(chip, 10, 1)
end))
