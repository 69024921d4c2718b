-- READ PAGE CACHE RANDOM (30h) and LAST (3Fh).
local bus = require("lib.bus")
local check = require("lib.check")

local FETCH_TIME = 25 * bus.US

-- 30h, up to the end of its background fetch. Returns the status.
local function next_page(chip, block, page)
    bus.row_command(chip, 0x30, block, page)
    chip:wait()
    chip:advance(FETCH_TIME)
    return bus.status(chip)
end

local function last_page(chip)
    chip:spi("\x3F")
    return bus.finish(chip)
end

case("a cache read runs one page behind its addresses", { "spi.cache.random", "spi.cache.last" },
    bus.unlocked(function(chip)
        local first = bus.fill(chip, 9, 63)
        local second = bus.fill(chip, 2047, 5)
        local third = bus.fill(chip, 8, 0)
        bus.fetch(chip, 9, 63)
        next_page(chip, 2047, 5)
        expect.bytes(bus.cache(chip), first)
        next_page(chip, 8, 0)
        expect.bytes(bus.cache(chip), second)
        chip:spi("\x3F")
        check.status(chip, 0x01)
        expect.equal(bus.finish(chip), 0x00, "status")
        expect.bytes(bus.cache(chip), third)
    end))

case("CRBSY outlasts OIP by the fetch", { "spi.cache.crbsy" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 0)
    bus.fetch(chip, 9, 0)
    bus.row_command(chip, 0x30, 9, 1)
    check.status(chip, 0x81)
    chip:wait()
    local ready = chip:now()
    check.status(chip, 0x80)
    expect.bytes(bus.cache(chip, 0, 16), data:sub(1, 16))
    chip:advance(ready + FETCH_TIME - 1 - chip:now())
    check.status(chip, 0x80, "1 ns before the fetch ends")
    check.status(chip, 0x00)
end))

case("tRCBSY depends on ECC", { "spi.cache.time" }, bus.fresh(function(chip)
    for _, mode in ipairs({ { 0x10, 80, 120 }, { 0x00, 5, 5 } }) do
        local config, typical, maximum = table.unpack(mode)
        bus.set(chip, bus.CONFIG, config)
        bus.fetch(chip, 9, 0)
        bus.row_command(chip, 0x30, 9, 1)
        check.busy(chip, typical, maximum)
        chip:advance(FETCH_TIME)
        chip:spi("\x3F")
        check.busy(chip, typical, maximum)
    end
end))

case("ECCS describes the page in the cache", { "spi.cache.ecc" }, bus.unlocked(function(chip)
    local data = {}
    for page, flips in ipairs({ 1, 9, 7 }) do
        data[page] = bus.fill(chip, 9, page)
        bus.damage(chip, 9, page, page, flips)
    end
    bus.fetch(chip, 9, 1)
    expect.equal(next_page(chip, 9, 2), 0x10, "status of page 1")
    expect.bytes(bus.cache(chip), data[1])
    expect.equal(next_page(chip, 9, 3), 0x20, "status of page 2")
    chip:spi("\x3F")
    check.status(chip, 0x01, "ECCS is cleared as a read begins")
    expect.equal(bus.finish(chip), 0x50, "status of page 3")
    expect.bytes(bus.cache(chip), data[3])
end))

case("RESET ends a background fetch", { "spi.cache.reset" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 0, 0)
    bus.reset(chip)
    bus.fetch(chip, 9, 0)
    bus.row_command(chip, 0x30, 9, 1)
    expect.equal(bus.finish(chip), 0x80, "status before")
    chip:spi("\xFF")
    check.status(chip, 0x01)
    expect.equal(bus.finish(chip), 0x00, "status after")
    expect.bytes(bus.cache(chip), data)
    check.erased(chip, 9, 1)
end))

case("commands sent into the fetch are lost", { "spi.cache.busy" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 1)
    bus.fetch(chip, 9, 0)
    bus.row_command(chip, 0x30, 9, 1)
    chip:wait()
    for _, tx in ipairs({ "\x30\0\0\0", "\x3F", "\x13\0\0\0", "\x06", "\x1F\xB0\x00" }) do
        check.breaks(chip, "spi.cache.busy", function() chip:spi(tx) end)
        check.status(chip, 0x80)
    end
    chip:advance(FETCH_TIME)
    last_page(chip)
    expect.bytes(bus.cache(chip), data)
end))

case("30h and 3Fh need a PAGE READ before them", { "spi.cache.sequence" },
    bus.unlocked(function(chip)
        local function expect_no_sequence()
            for _, tx in ipairs({ "\x30\0\0\0", "\x3F" }) do
                check.breaks(chip, "spi.cache.sequence", function() chip:spi(tx) end)
                check.status(chip, 0x00)
            end
        end

        expect_no_sequence()
        for _, close in ipairs({
            last_page,
            bus.reset,
            function() bus.fill(chip, 10, 0) end,
            function() bus.erase(chip, 10) end,
        }) do
            bus.fetch(chip, 9, 0)
            close(chip)
            expect_no_sequence()
        end
    end))

case("a cache read should end with 3Fh", { "spi.cache.unfinished" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 10, 0)
    for _, interrupt in ipairs({
        function() check.page(chip, 10, 0, data) end,
        function() bus.fill(chip, 10, 1) end,
        function() bus.erase(chip, 10) end,
    }) do
        bus.fetch(chip, 9, 0)
        next_page(chip, 9, 1)
        check.breaks(chip, "spi.cache.unfinished", interrupt)
    end
    check.erased(chip, 10, 0)
end))

case("continuous mode has no cache read", { "spi.cache.continuous" }, bus.fresh(function(chip)
    bus.set(chip, bus.CONFIG, 0x11)
    bus.fetch(chip, 9, 0)
    for _, tx in ipairs({ "\x30\0\0\0", "\x3F" }) do
        check.breaks(chip, "spi.cache.continuous", function() chip:spi(tx) end)
        check.status(chip, 0x00)
    end
    bus.set(chip, bus.CONFIG, 0x01)
    bus.fetch(chip, 9, 0)
    next_page(chip, 9, 1)
    last_page(chip)
end))
