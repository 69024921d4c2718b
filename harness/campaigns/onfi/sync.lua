-- The synchronous interface, which only the MT29F8G08ABCBB has.

local bus = require("lib.bus")
local check = require("lib.check")
local halfway = require("lib.halfway")
local parameters = require("lib.parameters")

if not bus.SYNC_CAPABLE then
    case("the parameter page offers no synchronous mode", { "onfi.parameters.contents" },
        bus.with_chip(function(chip)
            bus.ask(chip, 0xEC, 0x00)
            chip:wait()
            local page = chip:dout(256)
            expect.equal(page:byte(7) & 0x20, 0, "the synchronous bit of byte 6")
            expect.bytes(page:sub(142, 143), "\0\0", "bytes 141-142")
        end))
    return
end

-- Table 36, by timing mode.
local tCK_MIN = { [0] = 50, 30, 20, 15, 12 }
local tCK_MAX = { [0] = 100, 50, 30, 20, 15 }

local function doubled(bytes)
    return (bytes:gsub(".", "%0%0"))
end

local function in_sync_mode(mode, body)
    return bus.with_chip(function(chip)
        check.time(bus.set_feature(chip, 0x01, 0x10 | mode), check.tITC, "tITC")
        chip:interface("sync")
        body(chip)
    end)
end

local function set_feature(chip, address, value)
    return bus.set_feature(chip, address, doubled(string.pack("<I4", value)))
end

local function expect_feature(chip, address, value)
    bus.ask(chip, 0xEE, address)
    chip:wait()
    expect.bytes(chip:dout(8), doubled(string.pack("<I4", value)), "feature")
end

local function expect_status(chip, status)
    chip:cmd(0x70)
    expect.bytes(chip:dout(2), string.char(status, status), "status")
end

for mode = 0, 4 do
    case("mode " .. mode .. " carries two bytes a clock",
        { "onfi.sync.activate", "onfi.sync.cycle-time" }, in_sync_mode(mode, function(chip)
            expect_feature(chip, 0x01, 0x10 | mode)
            bus.address(chip, 0x80, 10, 0)
            check.bus_time(chip, 2160 * tCK_MIN[mode], "a page in", function()
                chip:din(bus.pattern(10, 0))
            end)
            bus.run(chip, 0x10)
            bus.fetch(chip, 0x30, 10, 0)
            check.bus_time(chip, 2160 * tCK_MIN[mode], "a page out", function()
                check.outputs(chip, 10, 0)
            end)
        end))

    case("mode " .. mode .. " bounds the clock on both sides",
        { "onfi.bus.too-fast", "onfi.sync.clock-too-slow" }, in_sync_mode(mode, function(chip)
            for _, hz in ipairs({ 1000000000 // tCK_MIN[mode], 999999999 // tCK_MAX[mode] + 1 }) do
                chip:clock(hz)
                expect_status(chip, 0xE0)
                expect.clean(chip)
            end
            chip:clock(1000000000 // (tCK_MIN[mode] - 1) + 1)
            expect_status(chip, 0xE0)
            expect.violation(chip, "onfi.bus.too-fast")
            chip:clock(1000000000 // (tCK_MAX[mode] + 1))
            expect_status(chip, 0xE0)
            expect.violation(chip, "onfi.sync.clock-too-slow")
        end))
end

case("pages, parameters and the unique ID have a byte on each edge", { "onfi.sync.data" },
    in_sync_mode(4, function(chip)
        bus.store(chip, 0x15, 10, 0, bus.pattern(10, 0))
        expect_status(chip, 0xC0)
        bus.store(chip, 0x10, 10, 1, bus.pattern(10, 1))
        expect_status(chip, 0xE0)
        check.holds(chip, 10, 0)
        bus.fetch(chip, 0x30, 10, 0)
        bus.run(chip, 0x31)
        bus.run(chip, 0x3F)
        check.outputs(chip, 10, 1)

        bus.ask(chip, 0xEC, 0x00)
        chip:wait()
        expect.bytes(chip:dout(256), parameters.own_page())
        bus.ask(chip, 0xED, 0x00)
        chip:wait()
        local id = chip:dout(32)
        for index = 1, 16 do
            expect.equal(id:byte(index) ~ id:byte(index + 16), 0xFF, "unique ID byte " .. index)
        end
    end))

case("IDs and features have each byte on both edges", { "onfi.sync.doubled" },
    in_sync_mode(0, function(chip)
        expect.bytes(bus.read_id(chip, 0x00, 10), "\x2C\x2C\x28\x28\x00\x00\x26\x26\x85\x85")
        expect.bytes(bus.read_id(chip, 0x20, 8), "OONNFFII")
        check.time(set_feature(chip, 0x81, 0x03), check.tFEAT, "tFEAT")
        expect_feature(chip, 0x81, 0x03)
        set_feature(chip, 0x01, 0x13)
        expect_feature(chip, 0x01, 0x13)
    end))

case("EFh latches the rising edge", { "onfi.sync.feature-pairs" }, in_sync_mode(0, function(chip)
    bus.set_feature(chip, 0x81, "\x01\x02\0\0\0\0\0\0")
    expect.violation(chip, "onfi.sync.feature-pairs")
    expect_feature(chip, 0x81, 0x01)
end))

case("an odd column means the even one below", { "onfi.sync.even-column" },
    in_sync_mode(4, function(chip)
        bus.load(chip, 10, 0, "abcd", 101)
        bus.change_write_column(chip, 4319, "yz")
        bus.run(chip, 0x10)
        check.holds(chip, 10, 0, bus.patched(bus.padded("abcd", 100), 4318, "yz"))
        bus.fetch(chip, 0x30, 10, 0, 103)
        expect.bytes(chip:dout(2), "cd")
        bus.change_read_column(chip, 4319)
        expect.bytes(chip:dout(2), "yz")
        bus.select_register(chip, 10, 0, 101)
        expect.bytes(chip:dout(2), "ab")
    end))

case("data comes in pairs", { "onfi.sync.odd-length" }, in_sync_mode(4, function(chip)
    bus.store(chip, 0x10, 10, 0, "odd")
    expect.violation(chip, "onfi.sync.odd-length")
    bus.fetch(chip, 0x30, 10, 0)
    expect.bytes(chip:dout(3), "odd")
    expect.violation(chip, "onfi.sync.odd-length")
end))

case("FCh aborts any operation and keeps the interface", { "onfi.sync.reset" },
    in_sync_mode(3, function(chip)
        check.time(bus.run(chip, 0xFC), 5000, "tRST when idle")
        bus.address(chip, 0x00, 10, 0)
        chip:cmd(0x30)
        check.time(bus.run(chip, 0xFC), 5000, "tRST in a read")

        halfway.program(chip, 10, 0)
        check.time(bus.run(chip, 0xFC), 10000, "tRST in a program")
        check.torn(chip, 10, 0)

        bus.store(chip, 0x10, 12, 0, bus.pattern(12, 0))
        halfway.erase(chip, 12)
        check.time(bus.run(chip, 0xFC), 500000, "tRST in an erase")
        check.torn(chip, 12, 0)

        chip:cmd(0xFC)
        expect_status(chip, 0x80)
        chip:wait()
        expect_feature(chip, 0x01, 0x13)
    end))

case("both resets leave OTP mode", { "onfi.sync.reset-otp" }, in_sync_mode(0, function(chip)
    set_feature(chip, 0x90, 0x01)
    expect_feature(chip, 0x90, 0x01)
    bus.run(chip, 0xFC)
    expect_feature(chip, 0x90, 0x00)

    set_feature(chip, 0x90, 0x01)
    bus.run(chip, 0xFF)
    chip:interface("async")
    expect.equal(bus.feature(chip, 0x90), 0x00, "array mode")
end))

for _, interface in ipairs({ "sync", "async" }) do
    case("FFh sent as " .. interface .. " gives asynchronous mode 0",
        { "onfi.sync.reset-to-async" }, in_sync_mode(4, function(chip)
            chip:interface(interface)
            check.time(bus.run(chip, 0xFF), 5000, "tRST")
            chip:interface("async")
            expect.equal(bus.feature(chip, 0x01), 0x00, "timing mode")
            expect.bytes(bus.read_id(chip, 0x20, 4), "ONFI")
        end))
end

case("a power cycle gives the asynchronous interface", { "onfi.sync.power-up" },
    in_sync_mode(4, function(chip)
        chip:cut()
        chip:power_on()
        chip:wait()
        chip:interface("async")
        chip:cmd(0xFF)
        expect.equal(bus.status(chip), 0x80, "status with no tITC to wait for")
        chip:wait()
        expect.equal(bus.feature(chip, 0x01), 0x00, "timing mode")
    end))

case("tITC takes no command, in either direction", { "onfi.sync.command-in-itc" },
    bus.with_chip(function(chip)
        bus.ask(chip, 0xEF, 0x01)
        chip:din("\x10\0\0\0")
        chip:cmd(0x70)
        expect.violation(chip, "onfi.sync.command-in-itc")
        chip:wait()

        chip:cmd(0xFF)
        chip:advance(check.tITC - 300)
        chip:cmd(0x70)
        expect.violation(chip, "onfi.sync.command-in-itc")
        chip:advance(300)
        expect.equal(bus.status(chip), 0x80, "status after tITC, in tRST")
    end))

case("EFh cannot leave the synchronous interface", { "onfi.sync.leave" },
    in_sync_mode(2, function(chip)
        set_feature(chip, 0x01, 0x04)
        expect.violation(chip, "onfi.sync.leave")
        expect_feature(chip, 0x01, 0x12)
    end))

case("there is no synchronous mode 5", { "onfi.feature.unsupported-mode" },
    in_sync_mode(2, function(chip)
        set_feature(chip, 0x01, 0x15)
        expect.violation(chip, "onfi.feature.unsupported-mode")
        expect_feature(chip, 0x01, 0x12)
    end))

case("a synchronous chip loses asynchronous cycles", { "onfi.bus.interface" },
    in_sync_mode(0, function(chip)
        chip:interface("async")
        expect.bytes(bus.read_id(chip, 0x00, 2), "\xFF\xFF")
        expect.violation(chip, "onfi.bus.interface")
        chip:interface("sync")
        expect_status(chip, 0xE0)
    end))
