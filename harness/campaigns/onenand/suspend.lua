-- Erase suspend and resume (3.13.4).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")

local OLD = data.main(1)

-- A case body whose chip has an erase of block 1, which held OLD, suspended.
local function suspended(body)
    return check.unlocked(function(chip)
        bus.program(chip, 1, 0, OLD)
        bus.suspend_erase(chip, 1)
        body(chip)
    end)
end

local function expect_resumes(chip)
    check.took(bus.run(chip, cmd.RESUME), 1500, 2000)
    check.status(chip, 0x0000, 0x8020)
    check.erased(chip, 1, 0)
end

case("a suspended erase stands still, and resumes from the start", {
    "onenand.status.suspended", "onenand.time.suspend", "onenand.suspend.resume",
    "onenand.int.sources",
}, check.unlocked(function(chip)
    bus.program(chip, 1, 0, OLD)
    local other = bus.occupy(chip, 2)
    check.took(bus.suspend_erase(chip, 1), 400, 500)
    chip:advance(5000000)
    check.status(chip, 0x0A00, 0x8010)
    check.torn(chip, 1, 0, OLD)

    bus.start_on_block(chip, cmd.RESUME, 2)
    check.status(chip, 0x8800, 0x0000)
    chip:advance(800000)
    bus.run(chip, cmd.SUSPEND)
    check.status(chip, 0x0A00, 0x8010)
    expect_resumes(chip)
    check.holds(chip, 2, 0, other)
    bus.occupy(chip, 1)
end))

case("power loss leaves a suspended erase torn", { "onenand.rule.torn" }, suspended(function(chip)
    chip:advance(5000000)
    bus.reset(chip, "cold")
    check.torn(chip, 1, 0, OLD)
    bus.unlock_all(chip)
    bus.program(chip, 1, 1, OLD)
    expect.violation(chip, "onenand.rule.torn")
end))

case("a multi-block erase resumes as a whole", {
    "onenand.suspend.resume", "onenand.time.erase",
}, check.unlocked(function(chip)
    bus.occupy(chip, 1)
    bus.occupy(chip, 2)
    bus.run_on_block(chip, cmd.MULTI_ERASE, 1)
    bus.suspend_erase(chip, 2)
    check.status(chip, 0x0A00, 0x8010)
    bus.load(chip, 1, 0)
    expect.violation(chip, "onenand.rule.suspend-block")
    check.took(bus.run(chip, cmd.RESUME), 4000, 6000)
    check.erased(chip, 1, 0)
    check.erased(chip, 2, 0)
end))

case("other blocks can be used meanwhile", {
    "onenand.suspend.other-blocks", "onenand.status.suspended-program-ongoing",
    "onenand.status.suspended-load-ongoing",
}, suspended(function(chip)
    bus.start_program(chip, 2, 0, data.main(2))
    check.status(chip, 0x9A00, 0x0000)
    chip:wait()
    check.status(chip, 0x0A00, 0x8040)
    bus.copy_address(chip, 3, 0)
    bus.run(chip, cmd.COPY_BACK)

    bus.start_load(chip, 3, 0, { bsa = 0xC })
    check.status(chip, 0xAA00, 0x0000)
    chip:wait()
    check.status(chip, 0x0A00, 0x8080)
    expect.bytes(bus.main(chip, 1), data.main(2))

    bus.protect(chip, cmd.LOCK, 4)
    expect.equal(bus.lock_state(chip, 4), 0x0002)
    bus.run(chip, cmd.ERASE_VERIFY)
    check.status(chip, 0x0A00, 0x8000)
    expect_resumes(chip)
end))

case("failures meanwhile show with the suspend bits", {
    "onenand.status.suspended-program-fail", "onenand.status.suspended-load-fail",
    "onenand.status.suspended-invalid",
}, suspended(function(chip)
    chip:fail("program", 2)
    bus.occupy(chip, 2)
    check.status(chip, 0x1E00, 0x8040)
    bus.spoil(chip, 3, 0)
    bus.load(chip, 3, 0)
    check.status(chip, 0x2E00, 0x8080)
    bus.run(chip, 0x0001)
    expect.violation(chip, "onenand.rule.unknown-command")
    check.status(chip, 0x0E00, 0x8000)
    expect_resumes(chip)
end))

case("erase commands are not accepted meanwhile", {
    "onenand.rule.suspend-command", "onenand.status.suspended-invalid",
}, suspended(function(chip)
    local main = bus.occupy(chip, 2)
    for _, command in ipairs({ cmd.ERASE, cmd.MULTI_ERASE, cmd.SUSPEND }) do
        bus.run_on_block(chip, command, 2)
        expect.violation(chip, "onenand.rule.suspend-command")
        check.status(chip, 0x0E00, 0x8000)
    end
    expect_resumes(chip)
    check.holds(chip, 2, 0, main)
end))

case("the half-erased block is of no use", {
    "onenand.rule.suspend-block",
}, suspended(function(chip)
    expect.differs(bus.load(chip, 1, 0), OLD)
    expect.violation(chip, "onenand.rule.suspend-block")

    -- Such a program may break the rules on torn cells too.
    bus.program(chip, 1, 1, data.main(2))
    local broken = {}
    for _, violation in ipairs(chip:violations()) do
        broken[violation.id] = true
    end
    expect.equal(broken["onenand.rule.suspend-block"], true, "the program was reported")
    expect_resumes(chip)
    check.erased(chip, 1, 1)
end))

case("a core reset leaves OTP mode and keeps the erase", {
    "onenand.suspend.resets",
}, suspended(function(chip)
    bus.run(chip, cmd.OTP_ACCESS)
    expect.bytes(bus.load(chip, 2, 0), data.ERASED_MAIN)
    bus.reset(chip, "core")
    check.status(chip, 0x0A00, 0x8010)
    expect_resumes(chip)
end))

for _, kind in ipairs({ "hot", "boot", "warm", "cold" }) do
    case(("a %s reset abandons the erase"):format(kind), {
        "onenand.suspend.resets", "onenand.rule.suspend-idle",
    }, suspended(function(chip)
        bus.reset(chip, kind)
        check.status(chip, 0x0000)
        bus.run(chip, cmd.RESUME)
        expect.violation(chip, "onenand.rule.suspend-idle")
        check.status(chip, 0x0400, 0x8000)
        check.torn(chip, 1, 0, OLD)
    end))
end

case("suspending does not cure a failing erase", {
    "onenand.suspend.resume", "onenand.status.erase-fail",
}, check.unlocked(function(chip)
    chip:fail("erase", 1)
    bus.suspend_erase(chip, 1)
    bus.run(chip, cmd.RESUME)
    check.status(chip, 0x0C00, 0x8020)
end))

case("only a reset ends an erase that sticks", {
    "onenand.status.erase-reset",
}, check.unlocked(function(chip)
    chip:fail("busy", 1)
    bus.run_on_block(chip, cmd.MULTI_ERASE, 1)
    bus.start_on_block(chip, cmd.ERASE, 2)
    bus.start(chip, cmd.SUSPEND)
    expect.equal(chip:wait(100000000), false, "ready")
    bus.reset(chip, "core")
    check.status(chip, 0x0C80, 0x8010)
end))

case("a finished erase cannot be suspended", {
    "onenand.rule.suspend-idle",
}, check.unlocked(function(chip)
    bus.erase(chip, 1)
    bus.run(chip, cmd.SUSPEND)
    expect.violation(chip, "onenand.rule.suspend-idle")
    check.status(chip, 0x0400, 0x8000)
end))

case("latching cannot be suspended", { "onenand.rule.suspend-latch" }, check.unlocked(function(chip)
    local main = bus.occupy(chip, 1)
    bus.run_on_block(chip, cmd.MULTI_ERASE, 1)
    bus.run(chip, cmd.SUSPEND)
    expect.violation(chip, "onenand.rule.suspend-latch")
    check.status(chip, 0x0400, 0x8000)
    bus.erase(chip, 2)
    check.holds(chip, 1, 0, main)
end))
