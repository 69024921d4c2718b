-- Moving a page through the cache register.

local bus = require("lib.bus")
local check = require("lib.check")

local SOURCE = bus.pattern(10, 1)

-- Runs `body` once page 1 of block 10 has been read for copyback, and checked.
local function with_source(body)
    return bus.with_chip(function(chip)
        bus.fill(chip, 10, 2)
        check.time(bus.fetch(chip, 0x35, 10, 1), check.tR, "tR")
        check.outputs(chip, 10, 1)
        body(chip)
    end)
end

-- 85h, an address, and 10h, 11h or 15h. Returns the busy time.
local function copy_to(chip, closing, block, page)
    bus.address(chip, 0x85, block, page)
    return bus.run(chip, closing)
end

case("a page copies within its plane, from odd to even", { "onfi.copyback.copy" },
    with_source(function(chip)
        expect.equal(bus.status(chip), 0xE0, "70h in between")
        expect.equal(bus.plane_status(chip, 10), 0xE0, "78h in between")
        bus.select_register(chip, 10, 1, 7)
        check.time(copy_to(chip, 0x10, 2046, 0), check.tPROG, "tPROG")
        expect.equal(bus.status(chip), 0xE0, "status")
        check.holds(chip, 2046, 0, SOURCE)
        check.holds(chip, 10, 1)
    end))

case("a failed copyback sets FAIL", { "onfi.status.fail" }, with_source(function(chip)
    chip:fail("program", 20)
    copy_to(chip, 0x10, 20, 0)
    expect.equal(bus.status(chip), 0xE1, "status")
    check.holds(chip, 10, 1)
end))

case("a copyback keeps the page order", { "onfi.program.page-order" }, with_source(function(chip)
    copy_to(chip, 0x10, 10, 0)
    expect.violation(chip, "onfi.program.page-order")
end))

case("a blind copy carries errors along", { "onfi.copyback.errors", "onfi.copyback.unverified" },
    bus.with_chip(function(chip)
        bus.program(chip, 11, 0, "\x55\x55")
        chip:flip(11, 0, 0, 0)
        chip:flip(11, 0, 1, 1)
        bus.fetch(chip, 0x35, 11, 0)
        bus.status(chip)
        copy_to(chip, 0x10, 21, 0)
        expect.violation(chip, "onfi.copyback.unverified")
        check.holds(chip, 21, 0, bus.padded("\x54\x57"))
    end))

case("the host can change the page on its way", { "onfi.copyback.edit", "onfi.column.write" },
    with_source(function(chip)
        bus.change_read_column(chip, 4096)
        expect.bytes(chip:dout(4), SOURCE:sub(4097, 4100))
        bus.address(chip, 0x85, 20, 0, 5)
        chip:din("\xFF\x00\xFF")
        bus.change_write_column(chip, 4316, "last")
        bus.run(chip, 0x10)
        check.holds(chip, 20, 0, bus.patched(bus.patched(SOURCE, 5, "\xFF\x00\xFF"), 4316, "last"))
    end))

case("a page can be edited in sections", { "onfi.column.sections" }, with_source(function(chip)
    bus.address(chip, 0x85, 20, 0, 0)
    chip:din("one")
    check.time(bus.run(chip, 0x11), check.tDBSY, "tDBSY")
    bus.change_read_column(chip, 0)
    expect.bytes(chip:dout(8), "one" .. SOURCE:sub(4, 8))

    bus.address(chip, 0x85, 20, 0, 3)
    chip:din("two")
    bus.run(chip, 0x11)
    bus.select_register(chip, 20, 0, 0)
    expect.bytes(chip:dout(8), "onetwo" .. SOURCE:sub(7, 8))
    check.erased(chip, 20, 0)

    copy_to(chip, 0x10, 20, 0)
    check.holds(chip, 20, 0, bus.patched(SOURCE, 0, "onetwo"))
end))

case("an ordinary read can be copied too", { "onfi.copyback.after-read" },
    bus.with_chip(function(chip)
        bus.fill(chip, 11, 1)
        bus.read(chip, 11, 0)
        copy_to(chip, 0x10, 11, 1)
        check.holds(chip, 11, 1, bus.pattern(11, 0))
    end))

case("15h can close a copyback", { "onfi.copyback.cache" }, with_source(function(chip)
    check.time(copy_to(chip, 0x15, 20, 0), check.tCBSY, "tCBSY")
    check.array_busy(chip, check.tPROG)
    check.holds(chip, 20, 0, SOURCE)
end))

case("the host can carry a page to the other plane", { "onfi.copyback.by-host" },
    with_source(function(chip)
        bus.address(chip, 0x85, 21, 0)
        chip:din(SOURCE)
        bus.run(chip, 0x10)
        check.holds(chip, 21, 0, SOURCE)
    end))

case("the register does not reach the other plane", { "onfi.copyback.plane" },
    with_source(function(chip)
        bus.address(chip, 0x85, 21, 0)
        chip:din(SOURCE:sub(1, 100))
        bus.run(chip, 0x10)
        expect.violation(chip, "onfi.copyback.plane")
        expect.equal(bus.status(chip), 0xE0, "status")
        check.holds(chip, 21, 0, bus.padded(SOURCE:sub(1, 100)))
    end))

for _, spoiler in ipairs({
    { name = "RESET", run = function(chip) bus.run(chip, 0xFF) end },
    { name = "an erase", run = function(chip) bus.erase(chip, 20) end },
    { name = "READ ID", run = function(chip) bus.read_id(chip, 0x00, 5) end },
    { name = "GET FEATURES", run = function(chip) bus.feature(chip, 0x01) end },
    { name = "an earlier copy", run = function(chip) copy_to(chip, 0x10, 30, 0) end },
}) do
    case("the source is gone after " .. spoiler.name, { "onfi.copyback.source" },
        with_source(function(chip)
            spoiler.run(chip)
            expect.clean(chip)
            copy_to(chip, 0x10, 20, 0)
            expect.violation(chip, "onfi.copyback.source")
            check.erased(chip, 20, 0)
        end))
end

for _, closing in ipairs({ 0x10, 0x15 }) do
    case(("both planes copy together, closed by %02Xh"):format(closing),
        { "onfi.multi-plane.copyback" }, bus.with_chip(function(chip)
            bus.fill(chip, 10, 2)
            bus.fill(chip, 11, 2)
            bus.fetch(chip, 0x32, 10, 1)
            check.time(bus.fetch(chip, 0x35, 11, 1), check.tR, "tR")
            for block = 10, 11 do
                bus.select_register(chip, block, 1)
                check.outputs(chip, block, 1)
            end

            check.time(copy_to(chip, 0x11, 20, 0), check.tDBSY, "tDBSY")
            bus.address(chip, 0x85, 31, 0)
            chip:din("odd")
            check.time(bus.run(chip, closing), closing == 0x10 and check.tPROG or check.tCBSY)
            expect.equal(bus.wait_array(chip), 0xE0, "status")
            check.holds(chip, 20, 0, SOURCE)
            check.holds(chip, 31, 0, bus.patched(bus.pattern(11, 1), 0, "odd"))
        end))
end

case("a multi-plane copyback names each plane once", {
    "onfi.multi-plane.same-plane",
}, bus.with_chip(function(chip)
    bus.fill(chip, 10, 1)
    bus.read(chip, 10, 0)
    bus.address(chip, 0x85, 12, 0)
    bus.run(chip, 0x11)
    bus.address(chip, 0x85, 14, 0)
    bus.run(chip, 0x10)
    expect.violation(chip, "onfi.multi-plane.same-plane")
    check.erased(chip, 12, 0)
    check.holds(chip, 14, 0, bus.pattern(10, 0))
end))
