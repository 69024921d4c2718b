-- Write protection of the array (3.4).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local UNLOCKED, LOCKED, TIGHT = 0x0004, 0x0002, 0x0001

-- The block reads as `state`, and turns away every command that would change it.
local function expect_protected(chip, block, state)
    local before = chip:peek(block, 0)
    expect.equal(bus.lock_state(chip, block), state, "lock state")
    bus.program(chip, block, 1, data.main(1))
    check.status(chip, 0x5400, 0x8040)
    bus.program_spare(chip, block, 1, data.spare(1))
    check.status(chip, 0x5400, 0x8040)
    bus.address(chip, 100, 0)
    bus.copy_address(chip, block, 1)
    bus.run(chip, cmd.COPY_BACK)
    check.status(chip, 0x5400, 0x8040)
    bus.erase(chip, block)
    check.status(chip, 0x4C00, 0x8020)
    expect.bytes(chip:peek(block, 0), before)
    check.erased(chip, block, 1)
end

for _, kind in ipairs({ "cold", "warm" }) do
    case(("a %s reset locks every block"):format(kind), {
        "onenand.lock.default", "onenand.status.program-lock", "onenand.status.erase-lock",
    }, check.unlocked(function(chip)
        local main = bus.occupy(chip, 512)
        bus.reset(chip, kind)
        for _, block in ipairs({ 0, 512, 1023 }) do
            expect_protected(chip, block, LOCKED)
        end
        expect.bytes(bus.load(chip, 512, 0), main)
        check.status(chip, 0x0000)
    end))

    case(("a tight lock lasts until a %s reset"):format(kind), {
        "onenand.lock.tight", "onenand.lock.status",
    }, check.fresh(function(chip)
        bus.protect(chip, cmd.LOCK_TIGHT, 700)
        check.status(chip, 0x0000, 0x8000)
        expect.equal(bus.lock_state(chip, 699), LOCKED)
        expect.equal(bus.lock_state(chip, 701), LOCKED)
        bus.protect(chip, cmd.LOCK, 700)
        bus.protect(chip, cmd.UNLOCK, 700)
        bus.reset(chip, "hot")
        bus.reset(chip, "core")
        expect_protected(chip, 700, TIGHT)

        bus.reset(chip, kind)
        expect.equal(bus.lock_state(chip, 700), LOCKED)
        bus.protect(chip, cmd.UNLOCK, 700)
        check.holds(chip, 700, 0, bus.occupy(chip, 700))
    end))
end

case("unlock frees block SBA alone", {
    "onenand.lock.unlock", "onenand.lock.status",
}, check.fresh(function(chip)
    chip:write16(reg.BLOCK, 9)
    bus.protect(chip, cmd.UNLOCK, 1023)
    check.register(chip, reg.LOCK_STATUS, LOCKED)
    chip:write16(reg.BLOCK, 20)
    bus.protect(chip, cmd.UNLOCK, 20)
    check.register(chip, reg.LOCK_STATUS, UNLOCKED)
    for _, block in ipairs({ 20, 1023 }) do
        check.holds(chip, block, 0, bus.occupy(chip, block))
    end
    for _, block in ipairs({ 9, 19, 21, 511, 1022 }) do
        expect_protected(chip, block, LOCKED)
    end
end))

case("lock protects block SBA alone", { "onenand.lock.lock" }, check.unlocked(function(chip)
    bus.occupy(chip, 20)
    chip:write16(reg.BLOCK, 19)
    bus.protect(chip, cmd.LOCK, 20)
    check.status(chip, 0x0000, 0x8000)
    expect_protected(chip, 20, LOCKED)
    expect.equal(bus.lock_state(chip, 19), UNLOCKED)
    expect.equal(bus.lock_state(chip, 21), UNLOCKED)
end))

case("an unlocked block cannot be locked tight", {
    "onenand.rule.lock-tight-unlocked",
}, check.unlocked(function(chip)
    bus.protect(chip, cmd.LOCK_TIGHT, 20)
    expect.violation(chip, "onenand.rule.lock-tight-unlocked")
    expect.equal(bus.lock_state(chip, 20), UNLOCKED)
    bus.protect(chip, cmd.LOCK, 20)
    bus.protect(chip, cmd.LOCK_TIGHT, 20)
    expect.equal(bus.lock_state(chip, 20), TIGHT)
end))

case("all blocks unlock at once", { "onenand.lock.unlock-all" }, check.fresh(function(chip)
    bus.unlock_all(chip)
    check.status(chip, 0x0000, 0x8000)
    for _, block in ipairs({ 0, 1, 511, 512, 1023 }) do
        expect.equal(bus.lock_state(chip, block), UNLOCKED)
    end
end))

case("unlocking all blocks wants SBA 0", {
    "onenand.rule.unlock-all-address",
}, check.fresh(function(chip)
    bus.protect(chip, cmd.UNLOCK_ALL, 1)
    expect.violation(chip, "onenand.rule.unlock-all-address")
    expect.equal(bus.lock_state(chip, 0), UNLOCKED)
end))

case("one tight lock stops unlocking all until a cold reset", {
    "onenand.lock.unlock-all-fails",
}, check.fresh(function(chip)
    bus.protect(chip, cmd.LOCK_TIGHT, 700)
    for _, kind in ipairs({ "core", "hot", "warm" }) do
        bus.reset(chip, kind)
        bus.unlock_all(chip)
        check.status(chip, 0x0400, 0x8000)
        expect.equal(bus.lock_state(chip, 5), LOCKED)
    end
    bus.reset(chip, "cold")
    bus.unlock_all(chip)
    check.status(chip, 0x0000)
    expect.equal(bus.lock_state(chip, 700), UNLOCKED)
end))

case("lock commands take tLOCK and tABU", { "onenand.time.lock" }, check.fresh(function(chip)
    check.took(bus.unlock_all(chip), 2, 3)
    for _, command in ipairs({ cmd.UNLOCK, cmd.LOCK, cmd.LOCK_TIGHT }) do
        check.took(bus.protect(chip, command, 3), 0.5, 0.7)
    end
end))
