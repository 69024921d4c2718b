-- READ ID, the parameter page and the unique ID.

local bus = require("lib.bus")
local check = require("lib.check")
local parameters = require("lib.parameters")

local OWN_PAGE = parameters.own_page()

local function read_area(chip, opcode, count)
    bus.ask(chip, opcode, 0x00)
    chip:wait()
    return chip:dout(count)
end

case("90h at 00h gives the device ID, over and over", { "onfi.id.device" },
    bus.with_chip(function(chip)
        bus.ask(chip, 0x90, 0x00)
        expect.equal(bus.busy_time(chip), 0, "busy time")
        expect.bytes(chip:dout(2), "\x2C\x28")
        expect.bytes(chip:dout(8), "\x00\x26\x85\x2C\x28\x00\x26\x85")
    end))

case("90h at 20h gives the signature, and at 40h nothing", { "onfi.id.onfi" },
    bus.with_chip(function(chip)
        expect.bytes(bus.read_id(chip, 0x20, 4), "\x4F\x4E\x46\x49")
        expect.bytes(bus.read_id(chip, 0x40, 5), ("\xFF"):rep(5))
    end))

for _, name in ipairs({
    "MT29F8G08ABABAWP", "MT29F8G08ABABAC3", "MT29F8G08ABCBBWP", "MT29F8G08ABCBBH1",
}) do
    case("the parameter page of " .. name .. " is as printed",
        { "onfi.parameters.contents", "onfi.parameters.crc" }, bus.with_chip(function(chip)
            expect.bytes(read_area(chip, 0xEC, 256), parameters.page(name))
        end, { part = name }))
end

case("the package's page comes 16 times, then FFh", { "onfi.parameters.copies" },
    bus.with_chip(function(chip)
        expect.bytes(read_area(chip, 0xEC, bus.PAGE), bus.padded(OWN_PAGE:rep(16)))
    end))

case("05h-E0h reaches a sound copy of the parameter page", { "onfi.parameters.column" },
    bus.with_chip(function(chip)
        chip:flip("parameters", 0, 0, 0)
        expect.bytes(read_area(chip, 0xEC, 4), "NNFI", "the damaged copy")
        bus.change_read_column(chip, 15 * 256)
        expect.bytes(chip:dout(256), OWN_PAGE, "the last copy")
        bus.change_read_column(chip, 32)
        expect.bytes(chip:dout(6), "MICRON")
    end))

case("the unique ID comes 16 times with its complement", { "onfi.unique-id.copies" },
    bus.with_chip(function(chip)
        local copies = read_area(chip, 0xED, 512)
        for index = 1, 16 do
            expect.equal(copies:byte(index) ~ copies:byte(index + 16), 0xFF, "byte " .. index)
        end
        expect.bytes(copies, copies:sub(1, 32):rep(16))
        expect.bytes(chip:dout(32), ("\xFF"):rep(32), "after the copies")
    end))

case("the unique ID belongs to one chip for good", { "onfi.unique-id.unique" },
    bus.with_chip(function(chip)
        local id = read_area(chip, 0xED, 16)
        expect.differs(read_area(bus.open({ seed = 2 }), 0xED, 16), id, "another chip's ID")
        bus.erase(chip, 0)
        bus.power_cycle(chip)
        expect.bytes(read_area(chip, 0xED, 16), id)
    end, { seed = 1 }))

case("05h-E0h reaches a sound copy of the unique ID", { "onfi.unique-id.column" },
    bus.with_chip(function(chip)
        local copy = read_area(chip, 0xED, 32)
        chip:flip("unique_id", 0, 0, 0)
        expect.equal(read_area(chip, 0xED, 1):byte(), copy:byte() ~ 1, "the damaged copy")
        bus.change_read_column(chip, 15 * 32 + 3)
        expect.bytes(chip:dout(29), copy:sub(4))
    end))

for _, area in ipairs({
    { name = "ECh", opcode = 0xEC, clause = "onfi.parameters.time" },
    { name = "EDh", opcode = 0xED, clause = "onfi.unique-id.time" },
}) do
    case(area.name .. " takes tR and can be polled", { area.clause }, bus.with_chip(function(chip)
        bus.ask(chip, area.opcode, 0x00)
        check.time(bus.busy_time(chip), check.tR, "tR")
        local data = chip:dout(32)

        bus.ask(chip, area.opcode, 0x00)
        expect.equal(bus.status(chip), 0x80, "status in tR")
        chip:wait()
        expect.bytes(chip:dout(2), "\xE0\xE0", "output before 00h")
        chip:cmd(0x00)
        expect.bytes(chip:dout(32), data)
    end))

    case(area.name .. " needs the address 00h", { "onfi.address.identification" },
        bus.with_chip(function(chip)
            bus.ask(chip, area.opcode, 0x01)
            expect.equal(bus.busy_time(chip), 0, "busy time")
            expect.violation(chip, "onfi.address.identification")
        end))

    case("06h-E0h is prohibited after " .. area.name, { "onfi.column.select-prohibited" },
        bus.with_chip(function(chip)
            read_area(chip, area.opcode, 4)
            chip:cmd(0x06)
            expect.violation(chip, "onfi.column.select-prohibited")
        end))
end

for _, request in ipairs({
    { name = "ECh", opcode = 0xEC, address = 0x00 },
    { name = "EEh", opcode = 0xEE, address = 0x01 },
}) do
    case("78h is prohibited during " .. request.name .. " and its output",
        { "onfi.status.select-prohibited" }, bus.with_chip(function(chip)
            bus.ask(chip, request.opcode, request.address)
            chip:cmd(0x78)
            expect.violation(chip, "onfi.status.select-prohibited")

            chip:wait()
            bus.ask(chip, request.opcode, request.address)
            chip:wait()
            chip:dout(1)
            expect.equal(bus.plane_status(chip, 0), 0xFF, "output of the ignored 78h")
            expect.violation(chip, "onfi.status.select-prohibited")

            bus.read(chip, 0, 0)
            expect.equal(bus.plane_status(chip, 0), 0xE0, "78h after a page read")
        end))
end
