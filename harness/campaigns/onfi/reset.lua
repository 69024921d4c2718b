-- Power-up, RESET, and what an interrupted operation leaves behind.

local bus = require("lib.bus")
local check = require("lib.check")
local halfway = require("lib.halfway")

local function unreset_chip()
    return nandrig.open(nandrig.part, { profile = "ideal" })
end

case("power-up takes 100 us, in which even RESET is lost",
    { "onfi.power.up-time", "onfi.power.wait" }, bus.with_chip(function(chip)
        chip:cut()
        chip:power_on()
        check.time(bus.busy_time(chip), 100000, "power-up time")

        chip:cut()
        chip:power_on()
        chip:advance(99000)
        chip:cmd(0xFF)
        expect.violation(chip, "onfi.power.wait")
        chip:advance(1000)
        check.time(bus.run(chip, 0xFF), check.tPOR, "the first RESET that counts")
    end))

case("the first RESET takes tPOR, and later ones 5 us",
    { "onfi.reset.power-on-time", "onfi.reset.idle-time" }, function()
        local chip = unreset_chip()
        check.time(bus.run(chip, 0xFF), check.tPOR, "tPOR")
        check.time(bus.run(chip, 0xFF), 5000, "tRST")
        expect.equal(bus.status(chip), 0xE0, "status")
        expect.clean(chip)
    end)

case("the first RESET can be polled by 70h, but not by 78h, nor cut short",
    { "onfi.reset.power-on-time", "onfi.status.select-prohibited" }, function()
        local chip = unreset_chip()
        chip:cmd(0xFF)
        local start = chip:now()
        expect.equal(bus.status(chip), 0x80, "status")
        expect.clean(chip)
        chip:cmd(0x78)
        expect.violation(chip, "onfi.status.select-prohibited")
        bus.run(chip, 0xFF)
        check.time(chip:now() - start, check.tPOR, "tPOR")

        chip:cmd(0xFF)
        expect.equal(bus.plane_status(chip, 0), 0x80, "78h in a later RESET")
        expect.clean(chip)
    end)

case("nothing works before the first RESET of each power-up", { "onfi.reset.first" }, function()
    local chip = unreset_chip()
    for _ = 1, 2 do
        expect.bytes(bus.read_id(chip, 0x00, 2), "\xFF\xFF", "ID")
        expect.violation(chip, "onfi.reset.first")
        chip:cmd(0x70)
        expect.violation(chip, "onfi.reset.first")

        bus.run(chip, 0xFF)
        expect.bytes(bus.read_id(chip, 0x00, 2), "\x2C\x28", "ID")
        expect.clean(chip)
        chip:cut()
        chip:power_on()
        chip:wait()
    end
end)

case("RESET stops a read in 5 us", { "onfi.reset.read" }, bus.with_chip(function(chip)
    bus.fill(chip, 10, 2)
    bus.address(chip, 0x00, 10, 0)
    chip:cmd(0x30)
    check.time(bus.run(chip, 0xFF), 5000, "tRST")

    bus.fetch(chip, 0x30, 10, 0)
    bus.run(chip, 0x31)
    check.time(bus.run(chip, 0xFF), 5000, "tRST in a cache read")
    expect.equal(bus.status(chip), 0xE0, "status")
    expect.bytes(bus.read(chip, 10, 0), bus.pattern(10, 0))
end))

case("RESET stops a program in 10 us and tears the page", { "onfi.reset.program" },
    bus.with_chip(function(chip)
        bus.fill(chip, 10, 1)
        halfway.program(chip, 10, 1)
        check.time(bus.run(chip, 0xFF), 10000, "tRST")
        expect.equal(bus.status(chip), 0xE0, "status")
        chip:advance(check.tPROG)
        check.torn(chip, 10, 1)
        check.holds(chip, 10, 0)
    end))

case("RESET tears a cache program, though R/B# is high", { "onfi.reset.program" },
    bus.with_chip(function(chip)
        bus.store(chip, 0x15, 10, 0, bus.pattern(10, 0))
        chip:advance(check.tPROG // 2)
        check.time(bus.run(chip, 0xFF), 10000, "tRST")
        check.torn(chip, 10, 0)
    end))

case("RESET tears both pages of a multi-plane program", { "onfi.reset.program" },
    bus.with_chip(function(chip)
        bus.store(chip, 0x11, 10, 0, bus.pattern(10, 0))
        halfway.program(chip, 11, 0)
        check.time(bus.run(chip, 0xFF), 10000, "tRST")
        check.torn(chip, 10, 0)
        check.torn(chip, 11, 0)
    end))

case("RESET stops an erase in 500 us and tears the block", { "onfi.reset.erase" },
    bus.with_chip(function(chip)
        bus.fill(chip, 10, 2)
        halfway.erase(chip, 10)
        check.time(bus.run(chip, 0xFF), 500000, "tRST")
        expect.equal(bus.status(chip), 0xE0, "status")
        check.torn(chip, 10, 0)
        check.torn(chip, 10, 1)
    end))

case("RESET drops open sequences and queued planes", { "onfi.reset.cancels" },
    bus.with_chip(function(chip)
        bus.load(chip, 10, 0, "open")
        check.time(bus.run(chip, 0xFF), 5000, "tRST")
        chip:cmd(0x10)
        expect.violation(chip, "onfi.command.sequence")

        bus.store(chip, 0x11, 10, 0, "queued")
        bus.run(chip, 0xFF)
        bus.fill(chip, 11, 1)
        check.erased(chip, 10, 0)

        bus.open_erase(chip, 11)
        bus.run(chip, 0xD1)
        bus.run(chip, 0xFF)
        bus.erase(chip, 10)
        check.holds(chip, 11, 0)
    end))

case("RESET invalidates the page that was read",
    { "onfi.reset.registers", "onfi.data.out-invalid" }, bus.with_chip(function(chip)
        bus.fill(chip, 10, 1)
        bus.fetch(chip, 0x30, 10, 0)
        bus.run(chip, 0xFF)
        chip:cmd(0x00)
        expect.bytes(chip:dout(16), ("\xFF"):rep(16))
        expect.violation(chip, "onfi.data.out-invalid")
    end))

case("FCh is ignored on the asynchronous interface", { "onfi.reset.fch-async" },
    bus.with_chip(function(chip)
        expect.equal(bus.run(chip, 0xFC), 0, "busy time")
        expect.violation(chip, "onfi.reset.fch-async")

        halfway.program(chip, 10, 0)
        bus.run(chip, 0xFC)
        expect.violation(chip, "onfi.reset.fch-async")
        check.holds(chip, 10, 0)
    end))

case("a cut in a program tears one page, which then needs an erase",
    { "onfi.program.power-loss", "onfi.program.torn" }, bus.with_chip(function(chip)
        bus.fill(chip, 10, 2)
        halfway.program(chip, 10, 2)
        bus.power_cycle(chip)
        check.torn(chip, 10, 2)
        check.holds(chip, 10, 0)
        check.holds(chip, 10, 1)
        check.erased(chip, 10, 3)
        expect.clean(chip)

        bus.program(chip, 10, 2, bus.pattern(10, 2))
        expect.violation(chip, "onfi.program.torn")
        bus.erase(chip, 10)
        bus.fill(chip, 10, 3)
        check.holds(chip, 10, 2)
    end))

case("a cut in an erase tears one block, which then needs another",
    { "onfi.erase.power-loss", "onfi.program.torn" }, bus.with_chip(function(chip)
        for block = 10, 12 do
            bus.fill(chip, block, 1)
        end
        halfway.erase(chip, 10)
        bus.power_cycle(chip)
        check.torn(chip, 10, 0)
        check.holds(chip, 11, 0)
        check.holds(chip, 12, 0)
        expect.clean(chip)

        bus.program(chip, 10, 0, "data")
        expect.violation(chip, "onfi.program.torn")
        bus.erase(chip, 10)
        bus.fill(chip, 10, 1)
        check.holds(chip, 10, 0)
    end))
