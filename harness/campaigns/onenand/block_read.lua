-- Synchronous burst block read (3.9).
local burst = require("lib.burst")
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local function start_block_read(chip, page, count, span)
    bus.address(chip, 1, page, span)
    chip:write16(reg.PAGE_COUNT, count % 64)
    bus.start(chip, cmd.BLOCK_READ)
end

-- Waits for the page of this index, counted from 0, and reads it in one burst.
local function next_page(chip, index)
    chip:wait()
    return chip:burst_read(reg.MAIN[index % 2], 1024)
end

local RUNS = {
    { page = 0, count = 64, length = "continuous" },
    { page = 1, count = 3, length = 1024 },
    { page = 60, count = 4, length = "continuous" },
}

for _, run in ipairs(RUNS) do
    case(("%d pages from page %d"):format(run.count, run.page), {
        "onenand.block-read.pages",
    }, check.unlocked(function(chip)
        local pages = bus.program_pages(chip, 1, run.page + run.count)
        burst.configure(chip, { length = run.length })
        start_block_read(chip, run.page, run.count)
        for index = 0, run.count - 1 do
            check.status(chip, 0xA000)
            expect.bytes(next_page(chip, index), pages[run.page + index], "page " .. index)
        end
        check.status(chip, 0x0000, 0x8080)
        check.register(chip, reg.ECC_STATUS, 0x0000)
        expect.bytes(bus.load(chip, 1, 0), pages[0])
    end))
end

case("a block read can start in DataRAM1", {
    "onenand.block-read.pages",
}, check.unlocked(function(chip)
    local pages = bus.program_pages(chip, 1, 3)
    burst.configure(chip, {})
    start_block_read(chip, 0, 3, { bsa = 0xC })
    for page = 0, 2 do
        expect.bytes(next_page(chip, page + 1), pages[page])
    end
end))

case("INT paces the pages", { "onenand.block-read.int" }, check.fresh(function(chip)
    chip:write16(reg.CONFIG, 0xC0E0)
    start_block_read(chip, 0, 3)
    check.took(bus.finish(chip), 30, 45)
    local ready = chip:now()
    chip:burst_read(reg.MAIN[0], 1020)
    expect.equal(chip:pin("INT"), 1, "with four words unread")
    chip:burst_read(reg.MAIN[0] + 1020, 4)
    expect.equal(chip:pin("INT"), 0, "with the page read")
    chip:wait()
    check.took(chip:now() - ready, 30, 45)

    chip:advance(50000)
    chip:burst_read(reg.MAIN[1], 1024)
    check.took(bus.finish(chip), 1, 1)
    chip:burst_read(reg.MAIN[0], 1024)
    expect.equal(chip:pin("INT"), 1, "after the last page")
end))

case("fixed-length bursts run straight on", {
    "onenand.block-read.no-wrap",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 1)
    for _, length in ipairs({ 8, 16, 32 }) do
        burst.configure(chip, { length = length })
        start_block_read(chip, 0, 3)
        chip:wait()
        expect.bytes(chip:burst_read(reg.MAIN[0] + 4, length), data.slice(main, 8, length * 2))
        bus.reset(chip, "hot")
    end
end))

case("ECC results gather over the pages", {
    "onenand.block-read.ecc",
}, check.unlocked(function(chip)
    local pages = bus.program_pages(chip, 1, 3)
    burst.configure(chip, {})
    chip:flip(1, 0, 1500, 4)
    start_block_read(chip, 0, 3)
    for page = 0, 2 do
        expect.bytes(next_page(chip, page), pages[page])
    end
    check.status(chip, 0x0000)
    check.register(chip, reg.ECC_STATUS, 0x0001)

    bus.spoil(chip, 1, 1)
    start_block_read(chip, 0, 3)
    next_page(chip, 0)
    next_page(chip, 1)
    expect.bytes(next_page(chip, 2), pages[2])
    check.status(chip, 0x2400)
end))

case("a block read must be set up in full", {
    "onenand.rule.block-read-setup",
}, check.fresh(function(chip)
    local function expect_refused(page, count, span)
        start_block_read(chip, page, count, span)
        chip:wait()
        expect.violation(chip, "onenand.rule.block-read-setup")
        check.status(chip, 0x0400, 0x8000)
    end

    expect_refused(0, 3)
    burst.configure(chip, {})
    expect_refused(0, 1)
    expect_refused(0, 2)
    expect_refused(1, 64)
    expect_refused(62, 3)
    expect_refused(0, 3, { bsa = 0x9 })
    expect_refused(0, 3, { count = 2 })
    expect_refused(0, 3, { sector = 1 })
    chip:write16(reg.INTERRUPT, 0x0000)
    expect_refused(0, 3)
end))

case("only a reset may be written", {
    "onenand.rule.block-read-write", "onenand.status.load-reset",
}, check.unlocked(function(chip)
    local pages = bus.program_pages(chip, 1, 2)
    burst.configure(chip, {})
    start_block_read(chip, 0, 3)
    chip:wait()
    for _, address in ipairs({ reg.MAIN[0], reg.BLOCK, reg.INTERRUPT, reg.COMMAND }) do
        chip:write16(address, 0x0000)
        expect.violation(chip, "onenand.rule.block-read-write")
    end
    for page = 0, 1 do
        expect.bytes(next_page(chip, page), pages[page])
    end
    bus.reset(chip, "hot")
    check.status(chip, 0x2480, 0x8010)
end))

case("bursts are aligned and stay in the page", {
    "onenand.rule.block-read-address",
}, check.fresh(function(chip)
    burst.configure(chip, {})
    start_block_read(chip, 0, 3)
    chip:wait()
    chip:burst_read(reg.MAIN[0] + 4, 4)
    expect.clean(chip)
    for offset = 1, 3 do
        chip:burst_read(reg.MAIN[0] + offset, 4)
        expect.violation(chip, "onenand.rule.block-read-address")
    end
    chip:burst_read(reg.MAIN[0] + 1020, 5)
    expect.violation(chip, "onenand.rule.block-read-address")
end))

case("only fixed-length bursts can be paced by the INT bit", {
    "onenand.rule.block-read-poll",
}, check.fresh(function(chip)
    burst.configure(chip, { length = 1024 })
    start_block_read(chip, 0, 3)
    next_page(chip, 0)
    check.register(chip, reg.INTERRUPT, 0x0000)
    chip:wait()
    check.register(chip, reg.INTERRUPT, 0x8080)
    expect.clean(chip)

    bus.reset(chip, "hot")
    burst.configure(chip, {})
    start_block_read(chip, 0, 3)
    chip:read16(reg.INTERRUPT)
    expect.violation(chip, "onenand.rule.block-read-poll")
end))
