-- Issuing commands: the two INT modes, the pins, and commands that are refused (2.8.18, 2.8.22).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

case("in auto mode a command clears the interrupts", {
    "onenand.int.auto",
}, check.unlocked(function(chip)
    bus.reset(chip, "core")
    bus.start_load(chip, 1, 0)
    check.register(chip, reg.INTERRUPT, 0x0000)
    bus.finish(chip)
    bus.start_program(chip, 1, 0, data.main(1))
    check.register(chip, reg.INTERRUPT, 0x0000)
    bus.finish(chip)
    bus.start(chip, cmd.ERASE)
    check.register(chip, reg.INTERRUPT, 0x0000)
    bus.finish(chip)
    bus.start(chip, cmd.LOAD)
    check.register(chip, reg.INTERRUPT, 0x0000)
end))

case("in manual mode the host clears them", { "onenand.int.manual" }, check.unlocked(function(chip)
    bus.load(chip, 1, 0)
    chip:write16(reg.INTERRUPT, 0x00F0)
    check.status(chip, 0x0000, 0x0080)
    bus.erase(chip, 1)
    check.status(chip, 0x0000, 0x80A0)

    chip:write16(reg.INTERRUPT, 0x8020)
    check.register(chip, reg.INTERRUPT, 0x8020)
    chip:write16(reg.INTERRUPT, 0x0000)
    chip:write16(reg.INTERRUPT, 0xFFFF)
    check.register(chip, reg.INTERRUPT, 0x0000)
    check.took(bus.program(chip, 1, 0, data.main(1)), 220, 750)
    check.status(chip, 0x0000, 0x8040)
end))

case("each command sets its own interrupt", { "onenand.int.sources" }, check.unlocked(function(chip)
    local sources = {
        { cmd.PROGRAM, 0x8040 }, { cmd.PROGRAM_SPARE, 0x8040 }, { cmd.COPY_BACK, 0x8040 },
        { cmd.LOAD, 0x8080 }, { cmd.LOAD_SPARE, 0x8080 },
        { cmd.MULTI_ERASE, 0x8020 }, { cmd.ERASE, 0x8020 }, { cmd.ERASE_VERIFY, 0x8000 },
        { cmd.CACHE_READ, 0x8080 }, { cmd.FINISH_CACHE_READ, 0x8080 },
        { cmd.UNLOCK_ALL, 0x8000 }, { cmd.UNLOCK, 0x8000 }, { cmd.LOCK, 0x8000 },
        { cmd.LOCK_TIGHT, 0x8000 }, { cmd.OTP_ACCESS, 0x8000 },
        { cmd.CORE_RESET, 0x8010 }, { cmd.HOT_RESET, 0x8010 },
    }
    bus.fill(chip, 0, data.main(1))
    bus.address(chip, 1, 0)
    bus.copy_address(chip, 2, 0)
    for _, source in ipairs(sources) do
        local command, interrupts = table.unpack(source)
        bus.run(chip, command)
        expect.equal(chip:read16(reg.INTERRUPT), interrupts, ("after %04Xh"):format(command))
    end
end))

case("the INT pin follows the INT bit", { "onenand.int.pin" }, check.fresh(function(chip)
    local modes = {
        { config = 0x40E0, busy = 0, ready = 1 },
        { config = 0x40A0, busy = 1, ready = 0 },
        { config = 0x40C0, busy = 1, ready = 1 },
        { config = 0x4080, busy = 1, ready = 1 },
    }
    for _, mode in ipairs(modes) do
        chip:write16(reg.CONFIG, mode.config)
        bus.start_load(chip, 1, 0)
        chip:advance(200)
        expect.equal(chip:pin("INT"), mode.busy, "while loading")
        chip:advance(45000)
        expect.equal(chip:pin("INT"), mode.ready, "when loaded")
        chip:write16(reg.INTERRUPT, 0x0000)
        expect.equal(chip:pin("INT"), mode.busy, "when cleared")
    end
end))

case("the INT pin lags a command in auto mode", {
    "onenand.int.pin-delay",
}, check.fresh(function(chip)
    chip:write16(reg.CONFIG, 0x40E0)
    for _, delay in ipairs({ 199, 200 }) do
        bus.start_load(chip, 1, 0)
        chip:advance(delay)
        expect.equal(chip:pin("INT"), delay < 200 and 1 or 0, ("after %d ns"):format(delay))
        chip:wait()
    end
    chip:write16(reg.INTERRUPT, 0x0000)
    bus.start(chip, cmd.LOAD)
    expect.equal(chip:pin("INT"), 0, "in manual mode")
end))

case("RDY has the polarity asked for", { "onenand.int.rdy-pin" }, check.fresh(function(chip)
    chip:write16(reg.CONFIG, 0xC0E0)
    expect.equal(chip:pin("RDY"), 1)
    chip:write16(reg.CONFIG, 0xC060)
    expect.equal(chip:pin("RDY"), 0)
    chip:write16(reg.CONFIG, 0xC040)
    expect.equal(chip:pin("RDY"), 1, "floating")
end))

case("an unknown command is invalid", {
    "onenand.rule.unknown-command", "onenand.status.invalid",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 1)
    for _, command in ipairs({ 0x0001, 0x007F, 0x0090, 0x00E0, 0x00FF, 0x0194, 0xFFFF }) do
        bus.run(chip, command)
        expect.violation(chip, "onenand.rule.unknown-command")
        check.status(chip, 0x0400, 0x8000)
        expect.bytes(bus.load(chip, 1, 0), main)
        check.status(chip, 0x0000)
    end
end))

case("commands sent into a program are lost", {
    "onenand.rule.command-busy",
}, check.unlocked(function(chip)
    bus.start_program(chip, 1, 0, data.main(1))
    local start = chip:now()
    for _, command in ipairs({ cmd.LOAD, cmd.PROGRAM, cmd.ERASE, cmd.SUSPEND, cmd.LOCK }) do
        bus.start(chip, command)
        expect.violation(chip, "onenand.rule.command-busy")
        check.status(chip, 0x9000, 0x0000)
        check.register(chip, reg.COMMAND, 0x0080)
    end
    chip:wait()
    check.took(chip:now() - start, 220, 750)
    check.status(chip, 0x0000, 0x8040)
    chip:advance(3000000)
    check.holds(chip, 1, 0, data.main(1))
    expect.equal(bus.lock_state(chip, 0), 0x0004)
end))

case("commands sent into a load, an erase or a block latch are lost", {
    "onenand.rule.command-busy",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 1)
    bus.start_load(chip, 1, 0)
    bus.run(chip, cmd.ERASE)
    expect.violation(chip, "onenand.rule.command-busy")
    check.status(chip, 0x0000, 0x8080)
    check.holds(chip, 1, 0, main)

    bus.start_on_block(chip, cmd.MULTI_ERASE, 1)
    bus.run(chip, cmd.LOAD)
    expect.violation(chip, "onenand.rule.command-busy")
    bus.start_on_block(chip, cmd.ERASE, 2)
    bus.run(chip, cmd.PROGRAM)
    expect.violation(chip, "onenand.rule.command-busy")
    check.status(chip, 0x0000, 0x8020)
    check.erased(chip, 1, 0)
    check.erased(chip, 2, 0)
end))
