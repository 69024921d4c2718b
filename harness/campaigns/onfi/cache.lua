-- Cache reads and cache programs in one plane.

local bus = require("lib.bus")
local check = require("lib.check")

case("31h and 3Fh stream consecutive pages from column 0",
    { "onfi.cache-read.sequential", "onfi.cache-read.last" }, bus.with_chip(function(chip)
        bus.fill(chip, 11, 4)
        bus.fetch(chip, 0x30, 11, 0, 100)
        for page = 0, 2 do
            bus.run(chip, 0x31)
            check.outputs(chip, 11, page)
        end
        bus.run(chip, 0x3F)
        expect.equal(bus.status(chip), 0xE0, "status after 3Fh")
        chip:cmd(0x00)
        check.outputs(chip, 11, 3)
    end))

case("3Fh straight after 30h outputs that page", { "onfi.cache-read.last" },
    bus.with_chip(function(chip)
        bus.fill(chip, 10, 2)
        bus.fetch(chip, 0x30, 10, 0, 100)
        bus.run(chip, 0x3F)
        check.outputs(chip, 10, 0)
    end))

for _, block in ipairs({ 10, 2045 }) do
    case("31h goes from block " .. block .. " to the next of its plane",
        { "onfi.cache-read.next-block" }, bus.with_chip(function(chip)
            bus.fill(chip, block + 1, 1)
            bus.fill(chip, block + 2, 1)
            bus.fetch(chip, 0x30, block, 127)
            bus.run(chip, 0x31)
            expect.bytes(chip:dout(bus.PAGE), bus.ERASED, "the last page")
            bus.run(chip, 0x3F)
            check.outputs(chip, block + 2, 0)
        end))
end

for block = 2046, 2047 do
    case("31h cannot leave block " .. block, { "onfi.cache-read.lun-end" },
        bus.with_chip(function(chip)
            chip:flip(block, 127, 0, 0)
            bus.fetch(chip, 0x30, block, 126)
            bus.run(chip, 0x31)
            bus.wait_array(chip)
            expect.clean(chip)
            expect.equal(bus.run(chip, 0x31), 0, "busy time")
            expect.violation(chip, "onfi.cache-read.lun-end")
            bus.run(chip, 0x3F)
            expect.bytes(chip:dout(2), "\xFE\xFF", "the last page")
        end))
end

case("00h-31h reads any page, and 31h goes on from there", { "onfi.cache-read.random" },
    bus.with_chip(function(chip)
        bus.fill(chip, 10, 2)
        bus.fill(chip, 501, 4)
        bus.fetch(chip, 0x30, 10, 1)
        bus.fetch(chip, 0x31, 10, 0, 100)
        check.outputs(chip, 10, 1)
        bus.fetch(chip, 0x31, 501, 2, 100)
        check.outputs(chip, 10, 0)
        bus.run(chip, 0x31)
        check.outputs(chip, 501, 2)
        bus.run(chip, 0x3F)
        check.outputs(chip, 501, 3)
    end))

case("each cache read takes tRCBSY, then tR in the array",
    { "onfi.cache-read.time", "onfi.cache-read.status", "onfi.bus.ready-pin" },
    bus.with_chip(function(chip)
        bus.fetch(chip, 0x30, 10, 0)
        check.time(bus.run(chip, 0x31), check.tRCBSY, "tRCBSY of 31h")
        check.array_busy(chip, check.tR)
        check.time(bus.fetch(chip, 0x31, 20, 0), check.tRCBSY, "tRCBSY of 00h-31h")
        check.array_busy(chip, check.tR)
        check.time(bus.run(chip, 0x3F), check.tRCBSY, "tRCBSY of 3Fh")

        bus.fetch(chip, 0x30, 10, 0)
        chip:cmd(0x31)
        expect.equal(bus.status(chip), 0x80, "status in tRCBSY")
    end))

case("an early 31h or 3Fh waits for the read in progress", { "onfi.cache-read.time" },
    bus.with_chip(function(chip)
        local expected = math.max(check.tRCBSY, check.tR - 100)
        bus.fill(chip, 10, 3)
        bus.fetch(chip, 0x30, 10, 0)
        bus.run(chip, 0x31)
        check.time(bus.run(chip, 0x31), expected, "busy time of 31h")
        check.time(bus.run(chip, 0x3F), expected, "busy time of 3Fh")
        check.outputs(chip, 10, 2)
    end))

case("output can move and pause while the array reads", { "onfi.cache-read.column" },
    bus.with_chip(function(chip)
        bus.fill(chip, 10, 2)
        bus.fetch(chip, 0x30, 10, 0)
        bus.run(chip, 0x31)
        bus.change_read_column(chip, 4096)
        expect.bytes(chip:dout(4), bus.pattern(10, 0):sub(4097, 4100))
        expect.equal(bus.plane_status(chip, 10), 0xC0, "78h")
        chip:cmd(0x00)
        expect.bytes(chip:dout(4), bus.pattern(10, 0):sub(4101, 4104))
        expect.equal(bus.status(chip), 0xC0, "70h")
    end))

case("a reading array takes no other kind of command", { "onfi.command.while-busy" },
    bus.with_chip(function(chip)
        bus.fill(chip, 10, 2)
        bus.fetch(chip, 0x30, 10, 0)
        bus.run(chip, 0x31)
        for _, opcode in ipairs({ 0x80, 0x85, 0x60, 0x90, 0xEC, 0xED, 0xEE, 0xEF }) do
            chip:cmd(opcode)
            expect.violation(chip, "onfi.command.while-busy")
        end
        bus.run(chip, 0x3F)
        check.outputs(chip, 10, 1)

        bus.fetch(chip, 0x30, 10, 0)
        bus.run(chip, 0x31)
        expect.equal(bus.fetch(chip, 0x30, 20, 0), 0, "busy time of 30h")
        expect.violation(chip, "onfi.command.while-busy")
    end))

case("31h and 3Fh need a read to go on from", { "onfi.command.sequence" },
    bus.with_chip(function(chip)
        for _ = 1, 2 do
            for _, opcode in ipairs({ 0x31, 0x3F }) do
                expect.equal(bus.run(chip, opcode), 0, "busy time")
                expect.violation(chip, "onfi.command.sequence")
            end
            bus.fetch(chip, 0x30, 10, 0)
            bus.run(chip, 0x31)
            bus.run(chip, 0x3F)
            expect.clean(chip)
        end
    end))

case("the next page loads while 15h programs the last", { "onfi.cache-program.data" },
    bus.with_chip(function(chip)
        bus.set_feature(chip, 0x01, 0x04)
        bus.store(chip, 0x15, 10, 0, bus.pattern(10, 0))
        expect.equal(bus.status(chip), 0xC0, "status")
        bus.store(chip, 0x15, 10, 1, bus.pattern(10, 1))
        bus.load(chip, 10, 2, "short")
        bus.change_write_column(chip, 5, "er")
        bus.run(chip, 0x15)
        bus.store(chip, 0x10, 21, 0, bus.pattern(21, 0))
        expect.equal(bus.status(chip), 0xE0, "status")
        check.holds(chip, 10, 0)
        check.holds(chip, 10, 1)
        check.holds(chip, 10, 2, bus.padded("shorter"))
        check.holds(chip, 21, 0)
    end))

case("15h takes tCBSY, then tPROG in the array",
    { "onfi.cache-program.time", "onfi.cache-program.status", "onfi.bus.ready-pin" },
    bus.with_chip(function(chip)
        check.time(bus.store(chip, 0x15, 10, 0, "data"), check.tCBSY, "tCBSY")
        check.array_busy(chip, check.tPROG)
        check.holds(chip, 10, 0, bus.padded("data"))

        bus.load(chip, 10, 1, "data")
        chip:cmd(0x15)
        expect.equal(bus.status(chip), 0x80, "status in tCBSY")
    end))

case("15h and 10h wait for the program in progress",
    { "onfi.cache-program.time", "onfi.cache-program.last-time" }, bus.with_chip(function(chip)
        local data = nandrig.random(993, 1)
        local load_time = (1 + 5 + 993 + 1) * 100
        bus.store(chip, 0x15, 10, 0, data)
        check.time(bus.store(chip, 0x15, 10, 1, data),
            math.max(check.tCBSY, check.tPROG - load_time), "tCBSY")
        check.time(bus.store(chip, 0x10, 10, 2, data), 2 * check.tPROG - load_time, "tLPROG")

        bus.store(chip, 0x15, 10, 3, data)
        chip:advance(check.tPROG)
        check.time(bus.store(chip, 0x10, 10, 4, data), check.tPROG, "tLPROG after a slow host")
    end))

case("FAILC reports a cached page one page later", { "onfi.cache-program.failc" },
    bus.with_chip(function(chip)
        chip:fail("program", 10)
        bus.store(chip, 0x15, 10, 0, "fails")
        expect.equal(bus.status(chip), 0xC0, "while the bad page programs")
        bus.store(chip, 0x15, 10, 1, "sent before the host can know")
        expect.equal(bus.status(chip), 0xC2, "one page later")
        bus.store(chip, 0x15, 12, 0, "passes")
        expect.equal(bus.status(chip), 0xC0, "two pages later")
        expect.equal(bus.wait_array(chip), 0xE0, "at the end")
    end))

for _, closing in ipairs({ 0x10, 0x15 }) do
    case(("a series that ends in %02Xh reports its last two pages"):format(closing),
        { "onfi.cache-program.failc" }, function()
            for failures = 0, 3 do
                local chip = bus.open()
                if failures & 0x02 ~= 0 then
                    chip:fail("program", 10)
                end
                if failures & 0x01 ~= 0 then
                    chip:fail("program", 12)
                end
                bus.store(chip, 0x15, 10, 0, "previous")
                bus.store(chip, closing, 12, 0, "last")
                expect.equal(bus.wait_array(chip), 0xE0 | failures, "status")
                expect.clean(chip)
            end
        end)
end

case("a programming array takes no other kind of command", { "onfi.command.while-busy" },
    bus.with_chip(function(chip)
        bus.store(chip, 0x15, 10, 0, bus.pattern(10, 0))
        for _, opcode in ipairs({ 0x00, 0x05, 0x06, 0x60, 0x90, 0xEC, 0xED, 0xEE, 0xEF }) do
            chip:cmd(opcode)
            expect.violation(chip, "onfi.command.while-busy")
        end
        bus.wait_array(chip)
        expect.bytes(bus.read(chip, 10, 0), bus.pattern(10, 0))
    end))

case("a cut loses the cached page and tears the one before", { "onfi.program.power-loss" },
    bus.with_chip(function(chip)
        bus.store(chip, 0x15, 10, 0, bus.pattern(10, 0))
        bus.load(chip, 10, 1, "waiting")
        chip:cmd(0x15)
        chip:advance(check.tPROG // 2)
        bus.power_cycle(chip)
        check.torn(chip, 10, 0)
        check.erased(chip, 10, 1)
    end))

case("a cache program's failure must be read while FAILC holds it", {
    "onfi.status.failure-unread",
}, bus.with_chip(function(chip)
    chip:fail("program", 10)
    bus.store(chip, 0x15, 10, 0, bus.pattern(10, 0))
    bus.store(chip, 0x15, 12, 0, bus.pattern(12, 0))
    expect.clean(chip)
    bus.store(chip, 0x10, 12, 1, bus.pattern(12, 1))
    expect.violation(chip, "onfi.status.failure-unread")
    expect.equal(bus.status(chip), 0xE0, "status")
end))

case("a failure that status has shown excuses no further page", {
    "onfi.block.failed",
}, bus.with_chip(function(chip)
    chip:fail("program", 10)
    bus.store(chip, 0x15, 10, 0, bus.pattern(10, 0))
    expect.equal(bus.wait_array(chip), 0xE1, "status")
    bus.store(chip, 0x10, 10, 1, bus.pattern(10, 1))
    expect.violation(chip, "onfi.block.failed")
end))
