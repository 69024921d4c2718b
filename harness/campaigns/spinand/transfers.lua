-- Transfers: their time, clock limits and lanes, and malformed traffic.
local bus = require("lib.bus")
local check = require("lib.check")

-- Command, its clocks with 100 data bytes, lanes and highest SCK in MHz.
local READS = {
    { "\x03\0\0\0", 832, "1-1-1", 104 },
    { "\x0B\0\0\0", 832, "1-1-1", 104 },
    { "\x3B\0\0\0", 432, "1-1-2", 100 },
    { "\x6B\0\0\0", 232, "1-1-4", 50 },
    { "\xBB\0\0\0", 420, "1-2-2", 100 },
    { "\xEB\0\0\0\0", 216, "1-4-4", 50 },
}
local LOADS = {
    { "\x02\0\0", 824, "1-1-1", 104 },
    { "\x84\0\0", 824, "1-1-1", 104 },
    { "\xA2\0\0", 424, "1-1-2", 104 },
    { "\x44\0\0", 424, "1-1-2", 104 },
    { "\x32\0\0", 224, "1-1-4", 104 },
    { "\x34\0\0", 224, "1-1-4", 104 },
}

-- Calls visit(transfer, clocks, lanes, mhz) for each of those; transfer(lanes) returns its time.
local function each_data_command(chip, visit)
    local function offer(row, data, count)
        visit(function(lanes)
            local start = chip:now()
            chip:spi(row[1] .. data, count, lanes)
            return chip:now() - start
        end, table.unpack(row, 2))
    end

    bus.write_enable(chip)
    for _, row in ipairs(READS) do
        offer(row, "", 100)
    end
    for _, row in ipairs(LOADS) do
        offer(row, bus.zeros(100), 0)
    end
end

case("a transfer takes its clocks and tCS", { "spi.bus.time" }, bus.fresh(function(chip)
    chip:clock(10000000)
    each_data_command(chip, function(transfer, clocks, lanes)
        expect.equal(transfer(lanes), clocks * 100 + 80, lanes)
    end)
    local start = chip:now()
    bus.status(chip)
    expect.equal(chip:now() - start, 2480, "GET FEATURES")
end))

case("each opcode runs up to its own clock limit", { "spi.bus.clock-limits", "spi.bus.too-fast" },
    bus.fresh(function(chip)
        each_data_command(chip, function(transfer, clocks, lanes, mhz)
            local time = clocks * 1000 // mhz + 80
            expect.between(transfer(), time - 1, time + 1, lanes .. " at the default clock")
            chip:clock(mhz * 1000000)
            transfer()
            chip:clock(mhz * 1000000 + 1)
            check.breaks(chip, "spi.bus.too-fast", transfer)
            chip:clock(0)
        end)
        chip:clock(105000000)
        expect.bytes(chip:spi("\x9F\0", 2), "\x2C\x34")
        expect.violation(chip, "spi.bus.too-fast")
    end))

case("a transfer on the wrong lanes is lost", { "spi.bus.lanes" }, bus.fresh(function(chip)
    each_data_command(chip, function(transfer, _, right)
        for _, lanes in ipairs({ "1-1-1", "1-1-2", "1-1-4", "1-2-2", "1-4-4", "4-4-4" }) do
            transfer(lanes)
            if lanes ~= right then
                expect.violation(chip, "spi.bus.lanes")
            end
            expect.clean(chip)
        end
    end)
    bus.load(chip, 0x32, 0, "lost", "1-1-1")
    expect.bytes(chip:spi("\x6B\0\0\0", 4, "1-1-1"), bus.ones(4))
    expect.violation(chip, "spi.bus.lanes")
    expect.bytes(bus.cache(chip, 0, 4), bus.zeros(4))
end))

case("every opcode outside the command table is lost", { "spi.bus.unknown-opcode" },
    bus.fresh(function(chip)
        local known = "\xFF\x0F\x1F\x9F\x13\x30\x3F\x03\x0B\x3B\x6B\xBB\xEB"
            .. "\x06\x04\xD8\x10\x02\xA2\x32\x84\x44\x34\x2C"
        for opcode = 0x00, 0xFF do
            if not known:find(string.char(opcode), 1, true) then
                expect.bytes(chip:spi(string.char(opcode), 2), bus.ones(2))
                expect.violation(chip, "spi.bus.unknown-opcode")
            end
        end
        check.status(chip, 0x00)
    end))

-- Each transfer breaks the rule, and changes no register, cache byte or page.
local function expect_lost(chip, rule, transfers)
    local data = bus.fill(chip, 0, 0)
    bus.fetch(chip, 0, 0)
    bus.write_enable(chip)
    for _, tx in ipairs(transfers) do
        check.breaks(chip, rule, function() chip:spi(tx) end)
        check.status(chip, 0x02, ("status after %02Xh"):format(tx:byte()))
    end
    check.feature(chip, bus.LOCK, 0x00)
    expect.bytes(bus.cache(chip), data)
    check.page(chip, 0, 0, data)
end

case("a command cut short is lost", { "spi.bus.truncated" }, bus.unlocked(function(chip)
    expect_lost(chip, "spi.bus.truncated", {
        "\x0F", "\x1F", "\x1F\xA0", "\x13\0\0", "\x30\0\0", "\x10\0\0", "\xD8\0\0", "\x2C\0\0",
        "\x03\0", "\x02\0", "\x02\0\0", "\x84\0\0",
    })
end))

case("a command with bytes to spare is lost", { "spi.bus.overlong" }, bus.unlocked(function(chip)
    expect_lost(chip, "spi.bus.overlong", {
        "\x04\0", "\xFF\0", "\x3F\0", "\x1F\xA0\x7C\0", "\x13\0\0\1\0", "\x10\0\0\1\0",
        "\xD8\0\0\0\0", "\x2C\0\0\0\0",
    })
    expect.bytes(chip:spi("\x04", 1), "\xFF")
    expect.violation(chip, "spi.bus.overlong")
    check.status(chip, 0x02)
end))

case("commands sent into a busy period are lost", { "spi.bus.busy" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 0)
    bus.fetch(chip, 9, 0)
    bus.start_erase(chip, 10)
    for _, tx in ipairs({
        "\x04", "\x06", "\x1F\xA0\x7C", "\x13\0\0\0", "\x30\0\0\0", "\x3F", "\x02\0\0lost",
        "\x84\0\0lost", "\x10\0\0\0", "\xD8\x00\x02\x40", "\x2C\0\0\0",
    }) do
        check.breaks(chip, "spi.bus.busy", function() chip:spi(tx) end)
    end
    for _, tx in ipairs({ "\x9F\0", "\x03\0\0\0" }) do
        expect.bytes(chip:spi(tx, 2), bus.ones(2))
        expect.violation(chip, "spi.bus.busy")
    end
    check.status(chip, 0x03)
    check.feature(chip, bus.LOCK, 0x00)
    expect.equal(bus.finish(chip), 0x00, "status")
    check.page(chip, 9, 0, data)
    check.erased(chip, 0, 0)
end))

case("columns end at 4351", { "spi.address.column", "spi.read.past-end" }, bus.fresh(function(chip)
    bus.set(chip, bus.CONFIG, 0x00)
    bus.write_enable(chip)
    bus.load(chip, 0x02, 0, bus.zeros(4352))
    bus.load(chip, 0x84, 4351, "\x5A")
    expect.bytes(bus.cache(chip, 4351, 1), "\x5A")
    check.breaks(chip, "spi.read.past-end", function()
        expect.bytes(bus.cache(chip, 4351, 2), "\x5A\xFF")
    end)
    for _, column in ipairs({ 4352, 8191 }) do
        check.breaks(chip, "spi.address.column", function()
            expect.bytes(bus.cache(chip, column, 1), "\xFF")
        end)
        check.breaks(chip, "spi.address.column", function()
            bus.load(chip, 0x84, column, "lost")
        end)
    end
    expect.bytes(bus.cache(chip, 0, 4352), bus.zeros(4351) .. "\x5A")
end))

case("dummy address bits select nothing", { "spi.address.dummy-bits" }, bus.unlocked(function(chip)
    local data = bus.fill(chip, 9, 3)
    for bit = 17, 23 do
        bus.fetch(chip, 0, 0)
        check.breaks(chip, "spi.address.dummy-bits", function()
            check.page(chip, 9 + (1 << bit) // 64, 3, data)
        end)
    end
    for bit = 13, 15 do
        check.breaks(chip, "spi.address.dummy-bits", function()
            expect.bytes(bus.cache(chip, (1 << bit) + 5, 8), data:sub(6, 13))
        end)
    end
end))
