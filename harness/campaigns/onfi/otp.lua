-- The one-time programmable area.

local bus = require("lib.bus")
local check = require("lib.check")

local function enter(chip)
    bus.set_feature(chip, 0x90, 0x01)
end

local function in_otp_mode(body)
    return bus.with_chip(function(chip)
        enter(chip)
        body(chip)
    end)
end

-- Returns the busy time.
local function protect(chip, data)
    chip:cmd(0x80)
    chip:addr(0x00, 0x00, 0x01, 0x00, 0x00)
    if data then
        chip:din(data)
    end
    return bus.run(chip, 0x10)
end

case("30 erased pages lie apart from the array", { "onfi.otp.area" }, bus.with_chip(function(chip)
    bus.fill(chip, 0, 3)
    enter(chip)
    for page = 0x02, 0x1F do
        expect.bytes(bus.read(chip, 0, page), bus.ERASED, "a new OTP page")
        expect.equal(bus.program(chip, 0, page, bus.pattern(99, page)), 0xE0, "status")
    end
    for page = 0x02, 0x1F do
        expect.bytes(bus.read(chip, 0, page), bus.pattern(99, page), "OTP page " .. page)
    end
    check.holds(chip, 0, 2)
    check.erased(chip, 0, 3)
end))

case("an OTP page outlasts an erase and a power cycle", { "onfi.otp.program", "onfi.otp.read" },
    in_otp_mode(function(chip)
        bus.load(chip, 0, 2, "serial")
        bus.change_write_column(chip, 4314, "number")
        check.time(bus.run(chip, 0x10), check.tPROG, "tPROG")
        expect.equal(bus.status(chip), 0xE0, "status")

        bus.power_cycle(chip)
        bus.erase(chip, 0)
        enter(chip)
        check.time(bus.fetch(chip, 0x30, 0, 2, 1), check.tR, "tR")
        expect.equal(bus.status(chip), 0xE0, "status")
        chip:cmd(0x00)
        expect.bytes(chip:dout(6), "erial\xFF")
        bus.change_read_column(chip, 4314)
        expect.bytes(chip:dout(6), "number")
    end))

case("an OTP page takes eight programs and no ninth", { "onfi.otp.partial", "onfi.otp.nop" },
    in_otp_mode(function(chip)
        for bit = 0, 7 do
            expect.equal(bus.program(chip, 0, 2, string.char(0xFF ~ (1 << bit))), 0xE0, "status")
        end
        expect.clean(chip)
        bus.program(chip, 0, 2, "\xFF\x0F")
        expect.violation(chip, "onfi.otp.nop")
        expect.bytes(bus.read(chip, 0, 2), bus.padded("\x00\x0F"))
    end))

case("OTP pages go in ascending order", { "onfi.otp.page-order" }, in_otp_mode(function(chip)
    bus.program(chip, 0, 2, "first")
    bus.program(chip, 0, 9, "after a gap")
    expect.clean(chip)
    bus.program(chip, 0, 8, "late")
    expect.violation(chip, "onfi.otp.page-order")
    expect.bytes(bus.read(chip, 0, 8), bus.padded("late"))
end))

for _, form in ipairs({ { name = "with a 00h byte", data = "\0" }, { name = "with no data" } }) do
    case("protecting " .. form.name .. " is for good", { "onfi.otp.protect", "onfi.otp.protected" },
        in_otp_mode(function(chip)
            bus.program(chip, 0, 2, "kept")
            check.time(protect(chip, form.data), check.tPROG, "tPROG")
            expect.equal(bus.status(chip), 0xE0, "status")
            for _ = 1, 2 do
                for _, page in ipairs({ 0x02, 0x1F }) do
                    check.time(bus.store(chip, 0x10, 0, page, "\0\0"), check.tOBSY, "tOBSY")
                    expect.equal(bus.status(chip), 0x60, "status of a program")
                end
                expect.bytes(bus.read(chip, 0, 0x02), bus.padded("kept"))
                expect.bytes(bus.read(chip, 0, 0x1F), bus.ERASED)
                check.time(protect(chip, form.data), check.tOBSY, "tOBSY of a second protect")
                expect.equal(bus.status(chip), 0x60, "status of a second protect")
                bus.power_cycle(chip)
                enter(chip)
            end

            bus.set_feature(chip, 0x90, 0x00)
            bus.fill(chip, 0, 3)
            check.holds(chip, 0, 2)
        end))
end

case("WP# low stops an OTP program and the protect", { "onfi.wp.program" },
    in_otp_mode(function(chip)
        chip:pin("WP#", 0)
        expect.equal(bus.program(chip, 0, 2, "\0\0\0\0"), 0x60, "status")
        protect(chip, "\0")
        chip:pin("WP#", 1)
        expect.equal(bus.program(chip, 0, 2, "data"), 0xE0, "status")
        expect.bytes(bus.read(chip, 0, 2), bus.padded("data"))
    end))

case("nothing lies outside pages 02h-1Fh", { "onfi.otp.beyond", "onfi.otp.range" },
    in_otp_mode(function(chip)
        bus.program(chip, 0, 2, "data")
        for _, place in ipairs({ { 0, 0x20 }, { 0, 0x22 }, { 1, 0x02 }, { 0, 0x00 } }) do
            local block, page = place[1], place[2]
            check.time(bus.store(chip, 0x10, block, page, "\0"), check.tOBSY, "tOBSY")
            expect.equal(bus.status(chip), 0x60, "status")
            expect.violation(chip, "onfi.otp.range")
            check.erased(chip, block, page)

            expect.bytes(bus.read(chip, block, page), bus.ERASED)
            expect.violation(chip, "onfi.otp.range")
        end
        expect.equal(bus.program(chip, 0, 3, "data"), 0xE0, "status of a legal program")
        expect.bytes(bus.read(chip, 0, 2), bus.padded("data"))
    end))

case("EFh and RESET each leave OTP mode", { "onfi.otp.exit" }, bus.with_chip(function(chip)
    bus.fill(chip, 0, 3)
    enter(chip)
    bus.set_feature(chip, 0x90, 0x00)
    expect.bytes(bus.read(chip, 0, 2), bus.pattern(0, 2), "after EFh")
    enter(chip)
    bus.run(chip, 0xFF)
    expect.bytes(bus.read(chip, 0, 2), bus.pattern(0, 2), "after RESET")
    expect.equal(bus.feature(chip, 0x90), 0x00, "array mode")
end))

case("an erase does nothing in OTP mode", { "onfi.otp.erase" }, bus.with_chip(function(chip)
    bus.fill(chip, 0, 1)
    enter(chip)
    bus.program(chip, 0, 2, "kept")
    bus.open_erase(chip, 0)
    expect.equal(bus.run(chip, 0xD0), 0, "busy time")
    expect.violation(chip, "onfi.otp.erase")
    expect.bytes(bus.read(chip, 0, 2), bus.padded("kept"))
    check.holds(chip, 0, 0)
end))

case("OTP mode has no 78h, 06h or cache read",
    { "onfi.status.select-prohibited", "onfi.column.select-prohibited", "onfi.command.sequence" },
    in_otp_mode(function(chip)
        bus.fetch(chip, 0x30, 0, 2)
        chip:cmd(0x78)
        expect.violation(chip, "onfi.status.select-prohibited")
        chip:cmd(0x06)
        expect.violation(chip, "onfi.column.select-prohibited")
        expect.equal(bus.run(chip, 0x31), 0, "busy time")
        expect.violation(chip, "onfi.command.sequence")
    end))
