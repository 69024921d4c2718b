-- Read-while-load and write-while-program, and what they forbid (3.15).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local BSA = { [0] = 0x8, [1] = 0xC }

for ram = 0, 1 do
    local other = 1 - ram
    local span = { bsa = BSA[ram] }

    case(("DataRAM%d is read while the other loads"):format(other), {
        "onenand.load.while-read",
    }, check.unlocked(function(chip)
        local main = bus.occupy(chip, 1)
        bus.fill(chip, other, data.main(1), data.spare(1))
        bus.start_load(chip, 1, 0, span)
        expect.bytes(bus.spare(chip, other), data.spare(1))
        check.status(chip, 0xA000)
        expect.bytes(bus.main(chip, other), data.main(1))
        check.status(chip, 0x0000, 0x8080)
        expect.bytes(bus.main(chip, ram), main)
    end))

    case(("DataRAM%d is written while the other programs"):format(other), {
        "onenand.program.while-write",
    }, check.unlocked(function(chip)
        bus.fill(chip, ram, data.main(1))
        bus.address(chip, 1, 0, span)
        bus.start(chip, cmd.PROGRAM)
        bus.fill(chip, other, data.main(2))
        check.status(chip, 0x9000)
        chip:wait()
        bus.address(chip, 1, 1, { bsa = BSA[other] })
        bus.run(chip, cmd.PROGRAM)
        check.holds(chip, 1, 0, data.main(1))
        check.holds(chip, 1, 1, data.main(2))
    end))

    case(("DataRAM%d is out of bounds while it loads"):format(ram), {
        "onenand.rule.buffer-busy",
    }, check.unlocked(function(chip)
        local main = bus.occupy(chip, 1)
        bus.fill(chip, ram, ("\x34\x12"):rep(1024), ("\x34\x12"):rep(32))
        bus.start_load(chip, 1, 0, span)
        local edges = { reg.MAIN[ram], reg.MAIN[ram] + 1023, reg.SPARE[ram], reg.SPARE[ram] + 31 }
        for _, address in ipairs(edges) do
            check.register(chip, address, 0x1234)
            expect.violation(chip, "onenand.rule.buffer-busy")
            chip:write16(address, 0x0000)
            expect.violation(chip, "onenand.rule.buffer-busy")
        end
        chip:wait()
        expect.bytes(bus.main(chip, ram), main)
    end))

    case(("DataRAM%d is read-only while it programs"):format(ram), {
        "onenand.rule.buffer-busy",
    }, check.unlocked(function(chip)
        bus.fill(chip, ram, data.main(1))
        bus.address(chip, 1, 0, span)
        bus.start(chip, cmd.PROGRAM)
        expect.bytes(bus.main(chip, ram), data.main(1))
        expect.clean(chip)
        for _, address in ipairs({ reg.MAIN[ram] + 1023, reg.SPARE[ram] + 7 }) do
            chip:write16(address, 0x0000)
            expect.violation(chip, "onenand.rule.buffer-busy")
        end
        chip:wait()
        check.holds(chip, 1, 0, data.main(1))
    end))
end

for _, address in ipairs({ 0xF100, 0xF102, 0xF103, 0xF107, 0xF200 }) do
    case(("writing %04Xh fails a load or a program"):format(address), {
        "onenand.rule.address-busy",
    }, check.unlocked(function(chip)
        bus.start_load(chip, 1, 0)
        chip:write16(address, 0x0002)
        expect.violation(chip, "onenand.rule.address-busy")
        chip:wait()
        check.status(chip, 0x2400, 0x8080)

        bus.start_program(chip, 1, 0, data.main(1))
        chip:write16(address, 0x0002)
        expect.violation(chip, "onenand.rule.address-busy")
        chip:wait()
        check.status(chip, 0x1400, 0x8040)
        check.erased(chip, 2, 0)
    end))
end

case("a read that starts too early is stale until the load ends", {
    "onenand.rule.buffer-busy",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 1)
    bus.fill(chip, 0, data.main(1))
    bus.start_load(chip, 1, 0)
    local stale_bytes = check.figure(30, 45) // 76 * 2
    expect.bytes(bus.main(chip, 0), data.patch(main, 0, data.slice(data.main(1), 0, stale_bytes)))
    expect.violation(chip, "onenand.rule.buffer-busy")
end))

case("an erase keeps the block it started with", {
    "onenand.erase.block",
}, check.unlocked(function(chip)
    bus.occupy(chip, 1)
    local main = bus.occupy(chip, 2)
    bus.start_on_block(chip, cmd.ERASE, 1)
    bus.address(chip, 2, 0)
    chip:wait()
    check.status(chip, 0x0000, 0x8020)
    check.erased(chip, 1, 0)
    check.holds(chip, 2, 0, main)
end))
