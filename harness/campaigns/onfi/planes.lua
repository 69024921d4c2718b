-- Multi-plane reads, programs and erases, alone and with the cache.

local bus = require("lib.bus")
local check = require("lib.check")

-- Runs `body` with patterns in the first three pages of blocks 10, 11, 20 and 21.
local function with_pages(body)
    return bus.with_chip(function(chip)
        for _, block in ipairs({ 10, 11, 20, 21 }) do
            bus.fill(chip, block, 3)
        end
        body(chip)
    end)
end

local function read_pair(chip, first, second, page)
    bus.fetch(chip, 0x32, first, page)
    return bus.fetch(chip, 0x30, second, page)
end

local function expect_pair(chip, first, second, page)
    for _, block in ipairs({ first, second }) do
        bus.select_register(chip, block, page)
        check.outputs(chip, block, page)
    end
end

local function store_pair(chip, closing, first, second, page)
    bus.store(chip, 0x11, first, page, bus.pattern(first, page))
    return bus.store(chip, closing, second, page, bus.pattern(second, page))
end

local function erase_pair(chip, first, second)
    bus.open_erase(chip, first, 3)
    bus.run(chip, 0xD1)
    bus.open_erase(chip, second, 90)
    return bus.run(chip, 0xD0)
end

local QUEUES = {
    { name = "32h", queue = 0x32, closing = 0x30, other = 0x80, open = function(chip, block)
        bus.address(chip, 0x00, block, 0)
    end },
    { name = "11h", queue = 0x11, closing = 0x10, other = 0x60, open = function(chip, block)
        bus.load(chip, block, 0, "data")
    end },
    { name = "D1h", queue = 0xD1, closing = 0xD0, other = 0x80, open = bus.open_erase },
}

for _, kind in ipairs(QUEUES) do
    case(kind.name .. " takes tDBSY and can be polled", { "onfi.multi-plane.dummy-time" },
        bus.with_chip(function(chip)
            kind.open(chip, 10)
            check.time(bus.run(chip, kind.queue), check.tDBSY, "tDBSY")
            kind.open(chip, 11)
            bus.run(chip, kind.closing)

            kind.open(chip, 20)
            chip:cmd(kind.queue)
            expect.equal(bus.status(chip), 0x80, "status in tDBSY")
            chip:wait()
            expect.equal(bus.plane_status(chip, 20), 0xE0, "status after tDBSY")
            kind.open(chip, 21)
            bus.run(chip, kind.closing)
        end))

    case(kind.name .. " cannot pair two blocks of one plane", { "onfi.multi-plane.same-plane" },
        bus.with_chip(function(chip)
            kind.open(chip, 10)
            bus.run(chip, kind.queue)
            kind.open(chip, 12)
            bus.run(chip, kind.closing)
            expect.violation(chip, "onfi.multi-plane.same-plane")
        end))

    case(kind.name .. " cannot pair with another operation", { "onfi.command.sequence" },
        bus.with_chip(function(chip)
            kind.open(chip, 10)
            bus.run(chip, kind.queue)
            for _, opcode in ipairs({ kind.other, 0x90 }) do
                chip:cmd(opcode)
                expect.violation(chip, "onfi.command.sequence")
            end
            kind.open(chip, 11)
            bus.run(chip, kind.closing)
        end))
end

for _, pair in ipairs({ { 10, 11 }, { 2047, 0 } }) do
    local first, second = pair[1], pair[2]
    case(("blocks %d and %d program, read and erase together"):format(first, second), {
        "onfi.multi-plane.program", "onfi.multi-plane.read", "onfi.multi-plane.erase",
        "onfi.multi-plane.any-blocks", "onfi.column.select",
    }, bus.with_chip(function(chip)
        for page = 0, 1 do
            check.time(store_pair(chip, 0x10, first, second, page), check.tPROG, "tPROG")
            expect.equal(bus.status(chip), 0xE0, "status")
            check.holds(chip, first, page)
            check.holds(chip, second, page)
        end
        check.time(read_pair(chip, first, second, 1), check.tR, "tR")
        expect_pair(chip, first, second, 1)
        expect_pair(chip, second, first, 1)

        check.time(erase_pair(chip, first, second), check.tBERS, "tBERS")
        expect.equal(bus.status(chip), 0xE0, "status")
        check.erased(chip, first, 0)
        check.erased(chip, second, 1)
    end))
end

case("output starts at the last address, and 78h leaves it there",
    { "onfi.multi-plane.read-output", "onfi.status.select-keeps-output" },
    with_pages(function(chip)
        bus.fetch(chip, 0x32, 11, 1, 7)
        bus.fetch(chip, 0x30, 10, 1, 100)
        expect.bytes(chip:dout(8), bus.pattern(10, 1):sub(101, 108))
        bus.plane_status(chip, 11)
        chip:cmd(0x00)
        expect.bytes(chip:dout(8), bus.pattern(10, 1):sub(109, 116))

        bus.select_register(chip, 11, 1, 50)
        bus.change_read_column(chip, 0)
        check.outputs(chip, 11, 1)
    end))

case("a read that ends on the odd plane wants 06h-E0h", { "onfi.multi-plane.read-select" },
    with_pages(function(chip)
        read_pair(chip, 10, 11, 1)
        check.outputs(chip, 11, 1)
        expect.violation(chip, "onfi.multi-plane.read-select")
    end))

case("the plane that was not read has nothing to output", { "onfi.data.out-invalid" },
    with_pages(function(chip)
        bus.fetch(chip, 0x30, 10, 0)
        bus.select_register(chip, 11, 0)
        expect.bytes(chip:dout(bus.PAGE), bus.ERASED)
        expect.violation(chip, "onfi.data.out-invalid")
    end))

case("31h and 3Fh stream both planes", { "onfi.multi-plane.cache-read" }, with_pages(function(chip)
    read_pair(chip, 10, 21, 0)
    for page = 0, 1 do
        check.time(bus.run(chip, 0x31), check.tRCBSY, "tRCBSY")
        expect.equal(bus.status(chip), 0xC0, "status")
        expect_pair(chip, 10, 21, page)
    end
    bus.run(chip, 0x3F)
    expect.equal(bus.status(chip), 0xE0, "status")
    expect_pair(chip, 21, 10, 2)
end))

case("31h takes both planes to their next blocks",
    { "onfi.multi-plane.cache-read", "onfi.cache-read.next-block" }, with_pages(function(chip)
        read_pair(chip, 8, 19, 127)
        bus.run(chip, 0x31)
        bus.run(chip, 0x3F)
        expect_pair(chip, 10, 21, 0)
    end))

case("00h-32h-00h-31h reads any pair next", { "onfi.multi-plane.cache-random" },
    with_pages(function(chip)
        read_pair(chip, 10, 11, 2)
        check.time(bus.fetch(chip, 0x32, 20, 0, 9), check.tDBSY, "tDBSY")
        check.time(bus.fetch(chip, 0x31, 21, 0, 9), check.tRCBSY, "tRCBSY")
        expect_pair(chip, 10, 11, 2)

        for _, page in ipairs({ 2, 1 }) do
            bus.fetch(chip, 0x32, 11, page)
            bus.fetch(chip, 0x31, 20, page)
            expect.equal(bus.status(chip), 0xC0, "status")
        end
        expect_pair(chip, 11, 20, 2)
        bus.run(chip, 0x3F)
        expect_pair(chip, 11, 20, 1)
    end))

case("each multi-plane cache read needs its 06h-E0h", { "onfi.multi-plane.cache-select" },
    with_pages(function(chip)
        read_pair(chip, 11, 10, 0)
        bus.run(chip, 0x31)
        check.outputs(chip, 10, 0)
        expect.violation(chip, "onfi.multi-plane.cache-select")
        expect_pair(chip, 11, 10, 0)
        expect.clean(chip)

        bus.run(chip, 0x3F)
        check.outputs(chip, 10, 1)
        expect.violation(chip, "onfi.multi-plane.cache-select")
    end))

case("11h and 15h stream pairs of pages", { "onfi.multi-plane.cache-program" },
    bus.with_chip(function(chip)
        bus.set_feature(chip, 0x01, 0x04)
        check.time(store_pair(chip, 0x15, 10, 11, 0), check.tCBSY, "tCBSY")
        expect.equal(bus.status(chip), 0xC0, "status")
        store_pair(chip, 0x15, 10, 11, 1)
        store_pair(chip, 0x10, 10, 11, 2)
        expect.equal(bus.status(chip), 0xE0, "status")
        for page = 0, 2 do
            check.holds(chip, 10, page)
            check.holds(chip, 11, page)
        end
    end))

-- Bit 0 of `planes` stands for block 10, and bit 1 for block 11.
local function fail_planes(chip, operation, planes)
    for plane = 0, 1 do
        if planes >> plane & 1 == 1 then
            chip:fail(operation, 10 + plane)
        end
    end
end

local function expect_failures(chip, planes, ready, failure)
    expect.equal(bus.status(chip), ready | failure, "70h")
    for plane = 0, 1 do
        expect.equal(bus.plane_status(chip, 10 + plane), ready | failure * (planes >> plane & 1),
            "78h for plane " .. plane)
    end
end

for planes, name in ipairs({ "the even plane", "the odd plane", "both planes" }) do
    local clauses = { "onfi.status.planes-ored", "onfi.status.per-plane" }

    case("a program fails in " .. name, clauses, bus.with_chip(function(chip)
        fail_planes(chip, "program", planes)
        store_pair(chip, 0x10, 10, 11, 0)
        expect_failures(chip, planes, 0xE0, 0x01)
        if planes ~= 3 then
            check.holds(chip, planes == 1 and 11 or 10, 0)
        end
    end))

    case("an erase fails in " .. name, clauses, bus.with_chip(function(chip)
        fail_planes(chip, "erase", planes)
        erase_pair(chip, 11, 10)
        expect_failures(chip, planes, 0xE0, 0x01)
    end))

    case("a cache program fails in " .. name, clauses, bus.with_chip(function(chip)
        fail_planes(chip, "program", planes)
        store_pair(chip, 0x15, 10, 11, 0)
        store_pair(chip, 0x15, 20, 21, 0)
        expect_failures(chip, planes, 0xC0, 0x02)
        bus.wait_array(chip)
        expect_failures(chip, planes, 0xE0, 0x02)
    end))
end

case("of two addresses in one plane, the later wins", { "onfi.multi-plane.same-plane" },
    with_pages(function(chip)
        store_pair(chip, 0x10, 30, 32, 0)
        expect.violation(chip, "onfi.multi-plane.same-plane")
        check.erased(chip, 30, 0)
        check.holds(chip, 32, 0)

        erase_pair(chip, 11, 21)
        expect.violation(chip, "onfi.multi-plane.same-plane")
        check.holds(chip, 11, 0)
        check.erased(chip, 21, 0)
    end))

case("of two page numbers, the later wins", { "onfi.multi-plane.page" }, with_pages(function(chip)
    bus.fetch(chip, 0x32, 10, 2)
    bus.fetch(chip, 0x30, 11, 1)
    expect.violation(chip, "onfi.multi-plane.page")
    expect_pair(chip, 10, 11, 1)

    bus.store(chip, 0x11, 30, 64, "even")
    bus.store(chip, 0x10, 31, 0, "odd")
    expect.violation(chip, "onfi.multi-plane.page")
    check.holds(chip, 30, 0, bus.padded("even"))
    check.erased(chip, 30, 64)
end))
