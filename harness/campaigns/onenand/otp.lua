-- The OTP block, and block 0 as OTP (3.14).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local function enter(chip)
    return bus.run(chip, cmd.OTP_ACCESS)
end

local function program_lock_word(chip, value)
    enter(chip)
    bus.program_spare(chip, 5, 0, data.spare_with(14, string.pack("<I2", value)))
end

local function restart(chip)
    bus.reset(chip, "cold")
    bus.unlock_all(chip)
end

case("the OTP block lies apart from the array", {
    "onenand.otp.access", "onenand.time.otp",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 5)
    check.took(enter(chip), 0.5, 0.7)
    check.status(chip, 0x0000, 0x8000)
    expect.bytes(bus.load(chip, 5, 0), data.ERASED_MAIN)
    for _, page in ipairs({ 49, 0 }) do
        check.took(bus.program(chip, 5, page, data.main(page)), 220, 750)
        check.status(chip, 0x0000, 0x8040)
    end
    check.holds(chip, 5, 0, main)
    check.erased(chip, 5, 49)
    check.erased(chip, 0, 0)

    bus.reset(chip, "cold")
    enter(chip)
    expect.bytes(bus.load(chip, 1023, 0), data.main(0))
    chip:flip("otp", 49, 3, 0)
    expect.bytes(bus.load(chip, 0, 49), data.main(49))
    check.register(chip, reg.ECC_STATUS, 0x0004)
end))

for _, kind in ipairs({ "cold", "warm", "hot", "boot", "core" }) do
    case(("a %s reset leaves OTP mode"):format(kind), {
        "onenand.otp.exit",
    }, check.unlocked(function(chip)
        local main = bus.occupy(chip, 5)
        enter(chip)
        expect.bytes(bus.load(chip, 5, 0), data.ERASED_MAIN)
        bus.reset(chip, kind)
        expect.bytes(bus.load(chip, 5, 0), main)
    end))
end

case("an OTP program borrows the lock of block FBA", {
    "onenand.otp.needs-unlock",
}, check.fresh(function(chip)
    bus.protect(chip, cmd.UNLOCK, 6)
    enter(chip)
    bus.program(chip, 5, 0, data.main(1))
    check.status(chip, 0x5400, 0x8040)
    expect.bytes(bus.load(chip, 5, 0), data.ERASED_MAIN)
    bus.program(chip, 6, 0, data.main(1))
    expect.bytes(bus.load(chip, 5, 0), data.main(1))
end))

case("the OTP block cannot be erased", {
    "onenand.rule.otp-erase", "onenand.status.otp-erase-fail",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 5)
    enter(chip)
    bus.program(chip, 5, 0, data.main(1))
    bus.erase(chip, 5)
    expect.violation(chip, "onenand.rule.otp-erase")
    check.status(chip, 0x4C00, 0x8020)
    expect.bytes(bus.load(chip, 5, 0), data.main(1))
    check.holds(chip, 5, 0, main)

    bus.program(chip, 5, 0, data.main(2))
    expect.violation(chip, "onenand.rule.sector-reprogram")
end))

case("the manufacturer's pages cannot be programmed", {
    "onenand.rule.otp-manufacturer", "onenand.status.otp-program-fail",
}, check.unlocked(function(chip)
    enter(chip)
    for _, page in ipairs({ 50, 63 }) do
        bus.program(chip, 5, page, data.main(1))
        expect.violation(chip, "onenand.rule.otp-manufacturer")
        check.status(chip, 0x1400, 0x8040)
        expect.bytes(bus.load(chip, 5, page), data.ERASED_MAIN)
    end
end))

local function expect_otp_block(chip, locked, bits)
    enter(chip)
    bus.program(chip, 5, 2, data.main(2))
    check.status(chip, (locked and 0x5400 or 0x0000) | bits, 0x8040)
    expect.bytes(bus.load(chip, 5, 2), locked and data.ERASED_MAIN or data.main(2))
    bus.reset(chip, "hot")
end

local function expect_first_block(chip, locked, bits, main)
    bus.protect(chip, cmd.UNLOCK, 0)
    expect.equal(bus.lock_state(chip, 0), locked and 0x0002 or 0x0004, "lock state")
    bus.program(chip, 0, 1, data.main(3))
    check.status(chip, (locked and 0x5400 or 0x0000) | bits)
    check.holds(chip, 0, 1, locked and data.ERASED_MAIN or data.main(3))
    bus.erase(chip, 0)
    check.status(chip, (locked and 0x4C00 or 0x0000) | bits)
    check.holds(chip, 0, 0, locked and main or data.ERASED_MAIN)
end

local LOCKS = {
    { word = 0xFFFC, bits = 0x0040, clauses = { "onenand.otp.lock" } },
    { word = 0x12F3, bits = 0x0020, clauses = { "onenand.otp.first-block-lock" } },
    {
        word = 0x00F0, bits = 0x0060,
        clauses = { "onenand.otp.both-locks", "onenand.status.otp-program-lock" },
    },
}

for _, lock in ipairs(LOCKS) do
    case(("lock word %04Xh"):format(lock.word), lock.clauses, check.unlocked(function(chip)
        local main = bus.occupy(chip, 0)
        program_lock_word(chip, lock.word)
        bus.reset(chip, "warm")
        bus.unlock_all(chip)
        enter(chip)
        bus.program(chip, 5, 1, data.main(1))
        check.status(chip, 0x0000, 0x8040)

        restart(chip)
        check.status(chip, lock.bits)
        bus.reset(chip, "warm")
        check.status(chip, lock.bits)
        bus.unlock_all(chip)
        bus.start_load(chip, 5, 0)
        check.status(chip, 0xA000 | lock.bits)
        chip:wait()
        expect_otp_block(chip, lock.bits & 0x0040 ~= 0, lock.bits)
        expect_first_block(chip, lock.bits & 0x0020 ~= 0, lock.bits, main)
    end))
end

case("a lock outlives its cells", { "onenand.otp.lock" }, check.unlocked(function(chip)
    program_lock_word(chip, 0xFFFC)
    restart(chip)
    chip:flip("otp", 0, 2048 + 14, 0)
    restart(chip)
    expect_otp_block(chip, true, 0x0040)
end))

case("block 0 can be locked first", { "onenand.otp.lock-order" }, check.unlocked(function(chip)
    program_lock_word(chip, 0xFFF3)
    restart(chip)
    program_lock_word(chip, 0xFFFC)
    check.status(chip, 0x0020)
    restart(chip)
    check.status(chip, 0x0060)
end))

case("block 0 cannot be locked last", { "onenand.otp.lock-order" }, check.unlocked(function(chip)
    program_lock_word(chip, 0xFFFC)
    restart(chip)
    program_lock_word(chip, 0xFFF3)
    check.status(chip, 0x5440)
    restart(chip)
    check.status(chip, 0x0040)
end))

case("user data in the lock word can lock the block for good", {
    "onenand.rule.otp-lock-word",
}, check.unlocked(function(chip)
    enter(chip)
    bus.program_spare(chip, 5, 0, data.spare_with(30, "\x34\x12"))
    bus.program_spare(chip, 5, 1, data.spare_with(14, "\x34\x12"))
    restart(chip)
    check.status(chip, 0x0000)
    expect.clean(chip)

    program_lock_word(chip, 0x1234)
    expect.violation(chip, "onenand.rule.otp-lock-word")
    restart(chip)
    check.status(chip, 0x0040)
end))
