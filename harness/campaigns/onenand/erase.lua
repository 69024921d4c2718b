-- Block erase, multi-block erase and erase verify (3.13.1-3.13.3).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")

local function occupy(chip, first, last)
    local mains = {}
    for block = first, last do
        mains[block] = bus.occupy(chip, block)
    end
    return mains
end

local function latch(chip, first, last)
    for block = first, last do
        bus.run_on_block(chip, cmd.MULTI_ERASE, block)
    end
end

local function expect_verify(chip, block, status)
    bus.run_on_block(chip, cmd.ERASE_VERIFY, block)
    check.status(chip, status, 0x8000)
end

case("an erase clears one whole block", {
    "onenand.erase.block", "onenand.status.erase-ongoing", "onenand.status.erase-ok",
    "onenand.time.erase",
}, check.unlocked(function(chip)
    local mains = occupy(chip, 1, 3)
    for page = 1, 63 do
        bus.program_spare(chip, 2, page, data.spare(page))
    end
    bus.start(chip, cmd.ERASE)
    local start = chip:now()
    check.status(chip, 0x8800, 0x0000)
    chip:wait()
    check.took(chip:now() - start, 1500, 2000)
    check.status(chip, 0x0000, 0x8020)
    for page = 0, 63 do
        check.erased(chip, 2, page)
    end
    check.holds(chip, 1, 0, mains[1])
    check.holds(chip, 3, 0, mains[3])
end))

case("an erase can fail", {
    "onenand.status.erase-fail", "onenand.rule.failed-block",
}, check.unlocked(function(chip)
    chip:fail("erase", 1)
    check.took(bus.erase(chip, 1), 1500, 2000)
    check.status(chip, 0x0C00, 0x8020)
    bus.erase(chip, 2)
    check.status(chip, 0x0000)
    expect.clean(chip)
    bus.erase(chip, 1)
    expect.violation(chip, "onenand.rule.failed-block")
end))

for _, count in ipairs({ 2, 64 }) do
    case(("%d blocks are erased together"):format(count), {
        "onenand.erase.multi", "onenand.status.multi-erase-ongoing", "onenand.time.erase",
    }, check.unlocked(function(chip)
        local mains = occupy(chip, 1, count)
        bus.occupy(chip, 1023)
        latch(chip, 1, count - 1)
        check.status(chip, 0x8800, 0x8020)
        check.holds(chip, 1, 0, mains[1])

        bus.start_on_block(chip, cmd.ERASE, 1023)
        local start = chip:now()
        check.status(chip, 0x8800, 0x0000)
        chip:wait()
        check.took(chip:now() - start, 4000, 6000)
        check.status(chip, 0x0000, 0x8020)
        for block = 1, count - 1 do
            check.erased(chip, block, 0)
        end
        check.erased(chip, 1023, 0)
        check.holds(chip, count, 0, mains[count])

        bus.occupy(chip, 1)
        check.took(bus.erase(chip, 1023), 1500, 2000)
        check.holds(chip, 1, 0, mains[1])
    end))
end

case("a 65th block is one too many", {
    "onenand.rule.multi-erase-count",
}, check.unlocked(function(chip)
    local mains = occupy(chip, 63, 65)
    latch(chip, 1, 63)
    expect.clean(chip)
    latch(chip, 64, 64)
    expect.violation(chip, "onenand.rule.multi-erase-count")
    bus.erase(chip, 65)
    check.erased(chip, 63, 0)
    check.holds(chip, 64, 0, mains[64])
    check.erased(chip, 65, 0)
end))

case("only erase verify shows which block failed", {
    "onenand.erase.multi-failure", "onenand.status.verify-ok", "onenand.status.verify-fail",
}, check.unlocked(function(chip)
    occupy(chip, 1, 3)
    chip:fail("erase", 2)
    latch(chip, 1, 2)
    bus.erase(chip, 3)
    check.status(chip, 0x0000, 0x8020)
    expect_verify(chip, 1, 0x0000)
    expect_verify(chip, 2, 0x0C00)
    expect_verify(chip, 3, 0x0000)
    check.erased(chip, 1, 0)
    check.erased(chip, 3, 0)
end))

case("erase verify reads the whole block", {
    "onenand.status.verify-ongoing", "onenand.status.verify-fail", "onenand.time.verify",
}, check.unlocked(function(chip)
    bus.start_on_block(chip, cmd.ERASE_VERIFY, 1)
    local start = chip:now()
    check.status(chip, 0x8000, 0x0000)
    chip:wait()
    check.took(chip:now() - start, 70, 100)
    check.status(chip, 0x0000, 0x8000)
    chip:flip(1, 63, 2111, 7)
    expect_verify(chip, 1, 0x0C00)
end))

case("erase verify passes the wrong cells that a good block has", {
    "onenand.status.verify-ok",
}, function()
    local chip = nandrig.open(nandrig.part, { profile = "harsh" })
    chip:disturb(0, 1000000000)
    expect.differs(chip:peek(0, 0), data.ERASED_PAGE, "the disturbed cells")
    expect_verify(chip, 0, 0x0000)
end)

case("erase verify fails a failed erase until the next good one", {
    "onenand.status.verify-fail",
}, check.unlocked(function(chip)
    chip:fail("erase", 1)
    bus.erase(chip, 1)
    bus.reset(chip, "cold")
    expect_verify(chip, 1, 0x0C00)
    bus.unlock_all(chip)
    bus.erase(chip, 1)
    expect.violation(chip, "onenand.rule.failed-block")
    expect_verify(chip, 1, 0x0000)
end))

case("a locked block among the latched is passed over", {
    "onenand.erase.multi-locked",
}, check.unlocked(function(chip)
    local mains = occupy(chip, 1, 4)
    bus.protect(chip, cmd.LOCK, 2)
    latch(chip, 1, 3)
    bus.erase(chip, 4)
    check.status(chip, 0x0000, 0x8020)
    check.holds(chip, 2, 0, mains[2])
    for _, block in ipairs({ 1, 3, 4 }) do
        check.erased(chip, block, 0)
    end
    expect_verify(chip, 2, 0x0C00)
end))

case("a locked final block holds the erase back until another is given", {
    "onenand.erase.multi-locked-last", "onenand.erase.multi-locked-retry",
}, check.unlocked(function(chip)
    local mains = occupy(chip, 1, 4)
    bus.protect(chip, cmd.LOCK, 3)
    latch(chip, 1, 2)
    bus.erase(chip, 3)
    check.status(chip, 0x4C00, 0x8020)
    chip:advance(6000000)
    for block = 1, 3 do
        check.holds(chip, block, 0, mains[block])
    end

    check.took(bus.erase(chip, 4), 4000, 6000)
    check.status(chip, 0x0000, 0x8020)
    check.holds(chip, 3, 0, mains[3])
    for _, block in ipairs({ 1, 2, 4 }) do
        check.erased(chip, block, 0)
    end
end))

case("another command drops the latched blocks", {
    "onenand.rule.multi-erase-cancelled",
}, check.unlocked(function(chip)
    local mains = occupy(chip, 1, 2)
    latch(chip, 1, 1)
    expect.bytes(bus.load(chip, 1, 0), mains[1])
    expect.violation(chip, "onenand.rule.multi-erase-cancelled")
    check.status(chip, 0x0000, 0x8080)
    bus.erase(chip, 3)

    latch(chip, 2, 2)
    bus.reset(chip, "hot")
    bus.erase(chip, 3)
    check.holds(chip, 1, 0, mains[1])
    check.holds(chip, 2, 0, mains[2])
end))
