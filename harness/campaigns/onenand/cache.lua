-- Cache read (3.8).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

-- The first page's address goes in the copy-back registers, and the second's in the usual ones.
local function start_cache_read(chip, first_page, second_page, span)
    bus.copy_address(chip, 1, first_page)
    bus.address(chip, 1, second_page, span)
    bus.start(chip, cmd.CACHE_READ)
end

for first_ram, bsa in pairs({ [0] = 0x8, [1] = 0xC }) do
    case(("scattered pages, starting in DataRAM%d"):format(first_ram), {
        "onenand.cache.order", "onenand.cache.buffers",
        "onenand.status.load-ongoing", "onenand.status.load-ok",
    }, check.unlocked(function(chip)
        local stored = { [1] = bus.program_pages(chip, 1, 3), [900] = { [0] = data.main(1) } }
        bus.program(chip, 900, 0, data.main(1), data.spare(1))
        local order = { { 1, 2 }, { 900, 0 }, { 1, 0 }, { 1, 1 }, { 900, 0 } }
        bus.copy_address(chip, table.unpack(order[1]))
        chip:write16(reg.BUFFER, bsa << 8)
        for index, place in ipairs(order) do
            local upcoming = order[index + 1]
            if upcoming then
                chip:write16(reg.BLOCK, upcoming[1])
                chip:write16(reg.PAGE, upcoming[2] << 2)
            end
            bus.run(chip, upcoming and cmd.CACHE_READ or cmd.FINISH_CACHE_READ)
            check.status(chip, upcoming and 0xA000 or 0x0000, 0x8080)
            local ram = (first_ram + index - 1) % 2
            expect.bytes(bus.main(chip, ram), stored[place[1]][place[2]], "page " .. index)
        end
        expect.bytes(data.mask_codes(bus.spare(chip, first_ram)), data.spare(1))
        expect.bytes(bus.main(chip, 1 - first_ram), stored[1][1], "the page before the last")
    end))
end

case("later addresses can be set while INT is low", {
    "onenand.cache.early-address",
}, check.unlocked(function(chip)
    local pages = bus.program_pages(chip, 1, 2)
    local third = bus.occupy(chip, 2)
    start_cache_read(chip, 0, 1)
    chip:write16(reg.BLOCK, 2)
    chip:write16(reg.PAGE, 0x0000)
    check.status(chip, 0xA000, 0x0000)
    chip:wait()
    bus.start(chip, cmd.CACHE_READ)
    expect.bytes(bus.main(chip, 0), pages[0])
    chip:wait()
    bus.run(chip, cmd.FINISH_CACHE_READ)
    check.status(chip, 0x0000)
    expect.bytes(bus.main(chip, 1), pages[1])
    expect.bytes(bus.main(chip, 0), third)
end))

case("sensing overlaps the host's work", { "onenand.time.cache" }, check.fresh(function(chip)
    start_cache_read(chip, 0, 1)
    check.took(bus.finish(chip), 30, 45)
    local ready = chip:now()
    bus.run(chip, cmd.CACHE_READ)
    check.took(chip:now() - ready, 23, 35)
    chip:advance(50000)
    check.took(bus.run(chip, cmd.FINISH_CACHE_READ), 7, 10)
end))

case("each page comes with its own ECC result", {
    "onenand.status.cache-fail", "onenand.status.load-fail",
}, check.unlocked(function(chip)
    local pages = bus.program_pages(chip, 1, 2)
    chip:flip(1, 0, 512, 0)
    bus.spoil(chip, 1, 1)
    start_cache_read(chip, 0, 1)
    chip:wait()
    check.status(chip, 0xA000, 0x8080)
    check.register(chip, reg.ECC_STATUS, 0x0040)
    expect.bytes(bus.main(chip, 0), pages[0])

    bus.run(chip, cmd.CACHE_READ)
    check.status(chip, 0xA400, 0x8080)
    check.register(chip, reg.ECC_STATUS, 0x0008)
    bus.run(chip, cmd.FINISH_CACHE_READ)
    check.status(chip, 0x2400, 0x8080)
end))

case("a cache read takes whole pages", { "onenand.rule.cache-setup" }, check.fresh(function(chip)
    local function expect_refused()
        chip:wait()
        expect.violation(chip, "onenand.rule.cache-setup")
        check.status(chip, 0x0400, 0x8000)
    end

    for _, span in ipairs({ { bsa = 0x9 }, { bsa = 0xE }, { count = 3 }, { sector = 1 } }) do
        start_cache_read(chip, 0, 1, span)
        expect_refused()
    end
    bus.address(chip, 1, 1)
    bus.copy_address(chip, 1, 0, 2)
    bus.start(chip, cmd.CACHE_READ)
    expect_refused()

    start_cache_read(chip, 0, 1)
    chip:wait()
    expect.clean(chip)
    chip:write16(reg.PAGE, 0x0009)
    bus.start(chip, cmd.CACHE_READ)
    expect_refused()
end))

case("another command fails a cache read", {
    "onenand.rule.cache-sequence",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 1)
    start_cache_read(chip, 0, 1)
    chip:wait()
    bus.run(chip, cmd.ERASE)
    expect.violation(chip, "onenand.rule.cache-sequence")
    check.status(chip, 0x2400, 0x8080)
    check.holds(chip, 1, 0, main)

    bus.run(chip, cmd.FINISH_CACHE_READ)
    expect.violation(chip, "onenand.rule.cache-sequence")
    check.status(chip, 0x0400, 0x8000)
end))

case("a reset ends a cache read", { "onenand.status.load-reset" }, check.unlocked(function(chip)
    local main = bus.occupy(chip, 2)
    start_cache_read(chip, 0, 1)
    chip:wait()
    bus.reset(chip, "core")
    check.status(chip, 0x2480, 0x8010)
    expect.bytes(bus.load(chip, 2, 0), main)
end))
