-- GET FEATURES and SET FEATURES, and the asynchronous timing modes.

local bus = require("lib.bus")
local check = require("lib.check")

-- Table 37, by timing mode.
local tWC = { [0] = 100, 45, 35, 30, 25 }
local tRC = { [0] = 100, 50, 35, 30, 25 }

local function expect_defaults(chip)
    expect.equal(bus.feature(chip, 0x01), 0x00, "timing mode")
    expect.equal(bus.feature(chip, 0x10), 0x02, "drive strength at 10h")
    expect.equal(bus.feature(chip, 0x80), 0x02, "drive strength at 80h")
    expect.equal(bus.feature(chip, 0x81), 0x00, "pull-down strength")
    expect.equal(bus.feature(chip, 0x90), 0x00, "array mode")
end

case("every power-up gives the defaults", { "onfi.power.defaults" }, bus.with_chip(function(chip)
    expect_defaults(chip)
    bus.set_feature(chip, 0x01, 0x04)
    bus.set_feature(chip, 0x10, 0x01)
    bus.set_feature(chip, 0x81, 0x03)
    bus.set_feature(chip, 0x90, 0x01)
    bus.power_cycle(chip)
    expect_defaults(chip)
end))

case("EFh is busy for tFEAT from P4", { "onfi.feature.set-time" }, bus.with_chip(function(chip)
    bus.ask(chip, 0xEF, 0x81)
    chip:din("\x01\0\0")
    expect.equal(bus.busy_time(chip), 0, "busy time after P3")
    chip:din("\0")
    check.time(bus.busy_time(chip), check.tFEAT, "tFEAT")

    bus.ask(chip, 0xEF, 0x81)
    chip:din("\x02\0\0\0")
    expect.equal(bus.status(chip), 0x80, "status in tFEAT")
end))

case("EEh is busy for tFEAT and can be polled", { "onfi.feature.get-time" },
    bus.with_chip(function(chip)
        bus.ask(chip, 0xEE, 0x10)
        check.time(bus.busy_time(chip), check.tFEAT, "tFEAT")

        bus.ask(chip, 0xEE, 0x10)
        expect.equal(bus.status(chip), 0x80, "status in tFEAT")
        chip:wait()
        chip:cmd(0x00)
        expect.bytes(chip:dout(4), "\x02\0\0\0")
    end))

for _, feature in ipairs({
    { address = 0x01, highest = 4, default = 0, clause = "onfi.feature.timing-mode" },
    { address = 0x10, highest = 3, default = 2, clause = "onfi.feature.drive-strength" },
    { address = 0x80, highest = 3, default = 2, clause = "onfi.feature.drive-strength" },
    { address = 0x81, highest = 3, default = 0, clause = "onfi.feature.pull-down" },
    { address = 0x90, highest = 1, default = 0, clause = "onfi.feature.array-mode" },
}) do
    local name = ("feature %02Xh"):format(feature.address)

    case(name .. " holds each of its values", { feature.clause }, bus.with_chip(function(chip)
        for value = feature.highest, 0, -1 do
            bus.set_feature(chip, feature.address, value)
            expect.equal(bus.feature(chip, feature.address), value, name)
        end
        bus.set_feature(chip, feature.address, feature.default)
        expect_defaults(chip)
    end))

    case(name .. " drops reserved bits", { "onfi.feature.reserved-bits" },
        bus.with_chip(function(chip)
            local lowest_reserved = feature.address == 0x01 and 0x40 or feature.highest + 1
            for _, reserved in ipairs({ lowest_reserved, 0x80, 1 << 8, 1 << 16, 1 << 31 }) do
                bus.set_feature(chip, feature.address, 0x00)
                bus.set_feature(chip, feature.address, reserved | 0x01)
                expect.violation(chip, "onfi.feature.reserved-bits")
                expect.equal(bus.feature(chip, feature.address), 0x01, name)
            end
        end))
end

case("10h and 80h are one setting, apart from 81h", { "onfi.feature.drive-strength" },
    bus.with_chip(function(chip)
        bus.set_feature(chip, 0x10, 0x03)
        expect.equal(bus.feature(chip, 0x80), 0x03, "80h")
        bus.set_feature(chip, 0x80, 0x01)
        expect.equal(bus.feature(chip, 0x10), 0x01, "10h")
        expect.equal(bus.feature(chip, 0x81), 0x00, "81h")
    end))

case("RESET keeps the timing mode and the strengths", { "onfi.reset.keeps-timing-mode" },
    bus.with_chip(function(chip)
        bus.set_feature(chip, 0x01, 0x03)
        bus.set_feature(chip, 0x10, 0x01)
        bus.set_feature(chip, 0x81, 0x02)
        bus.run(chip, 0xFF)
        expect.equal(bus.feature(chip, 0x01), 0x03, "timing mode")
        expect.equal(bus.feature(chip, 0x10), 0x01, "drive strength")
        expect.equal(bus.feature(chip, 0x81), 0x02, "pull-down strength")
    end))

case("a reserved feature holds nothing", { "onfi.feature.reserved-address" },
    bus.with_chip(function(chip)
        for _, address in ipairs({ 0x00, 0x02, 0x0F, 0x11, 0x7F, 0x82, 0x8F, 0x91, 0xFF }) do
            check.time(bus.set_feature(chip, address, 0x01), check.tFEAT, "tFEAT")
            expect.violation(chip, "onfi.feature.reserved-address")
            expect.equal(bus.feature(chip, address), 0x00, "value")
            expect.violation(chip, "onfi.feature.reserved-address")
        end
        expect_defaults(chip)
    end))

case("an unsupported mode is refused", { "onfi.feature.unsupported-mode" },
    bus.with_chip(function(chip)
        bus.set_feature(chip, 0x01, 0x02)
        for _, value in ipairs({ 0x05, 0x08, 0x0F, 0x20, 0x31 }) do
            bus.set_feature(chip, 0x01, value)
            expect.violation(chip, "onfi.feature.unsupported-mode")
            expect.equal(bus.feature(chip, 0x01), 0x02, "timing mode")
        end
    end))

for mode = 0, 4 do
    case("mode " .. mode .. " sets the cycle times", { "onfi.bus.cycle-time" },
        bus.with_chip(function(chip)
            bus.set_feature(chip, 0x01, mode)
            check.bus_time(chip, 6 * tWC[mode], "a command and five address cycles", function()
                bus.address(chip, 0x80, 10, 0)
            end)
            check.bus_time(chip, bus.PAGE * tWC[mode], "a page in", function()
                chip:din(bus.pattern(10, 0))
            end)
            bus.run(chip, 0x10)
            bus.fetch(chip, 0x30, 10, 0)
            check.bus_time(chip, bus.PAGE * tRC[mode], "a page out", function()
                check.outputs(chip, 10, 0)
            end)
        end))

    case("mode " .. mode .. " limits the host's cycle rate", { "onfi.bus.too-fast" },
        bus.with_chip(function(chip)
            bus.set_feature(chip, 0x01, mode)
            chip:clock(1000000000 // tWC[mode])
            chip:cmd(0x70)
            expect.clean(chip)
            chip:clock(1000000000 // (tWC[mode] - 1) + 1)
            chip:cmd(0x70)
            expect.violation(chip, "onfi.bus.too-fast")

            chip:clock(1000000000 // tRC[mode])
            chip:dout(1)
            expect.clean(chip)
            chip:clock(1000000000 // (tRC[mode] - 1) + 1)
            expect.bytes(chip:dout(1), "\xE0")
            expect.violation(chip, "onfi.bus.too-fast")
        end))
end

if not bus.SYNC_CAPABLE then
    case("the synchronous interface cannot be selected", { "onfi.async.no-sync" },
        bus.with_chip(function(chip)
            bus.set_feature(chip, 0x01, 0x02)
            bus.set_feature(chip, 0x01, 0x14)
            expect.violation(chip, "onfi.async.no-sync")
            expect.equal(bus.feature(chip, 0x01), 0x02, "timing mode")
        end))
end
