-- READ ID, the parameter page and the unique ID.
local bus = require("lib.bus")
local check = require("lib.check")

-- The parameter table's bytes that are not 00h, by offset.
local PARAMETERS = {
    [0] = "\x4F\x4E\x46\x49",
    [8] = "\x06\x00",
    [32] = "\x4D\x49\x43\x52\x4F\x4E\x20\x20\x20\x20\x20\x20",
    [44] = "\x4D\x54\x32\x39\x46\x34\x47\x30\x31\x41\x42\x41\x46\x44\x33\x57\x20\x20\x20\x20",
    [64] = "\x2C",
    [80] = "\x00\x10\x00\x00",
    [84] = "\x00\x01",
    [86] = "\x00\x04\x00\x00",
    [90] = "\x40\x00",
    [92] = "\x40\x00\x00\x00",
    [96] = "\x00\x08\x00\x00",
    [100] = "\x01",
    [102] = "\x01",
    [103] = "\x28\x00",
    [105] = "\x01\x05",
    [107] = "\x08",
    [110] = "\x04",
    [128] = "\x09",
    [133] = "\x58\x02",
    [135] = "\x10\x27",
    [137] = "\x73\x00",
    [175] = "\x02\x02\xB0\x0A\xB0",
    [248] = "\x08",
}

local function onfi_crc(bytes)
    local crc = 0x4F4E
    for index = 1, #bytes do
        crc = crc ~ (bytes:byte(index) << 8)
        for _ = 1, 8 do
            crc = ((crc << 1) ~ (crc & 0x8000 ~= 0 and 0x8005 or 0)) & 0xFFFF
        end
    end
    return crc
end

local function read_id_page(chip, row, count)
    bus.set(chip, bus.CONFIG, 0x40)
    return (bus.read(chip, 0, row, count))
end

case("READ ID answers whether its dummy byte is sent or read", { "spi.id.bytes" },
    bus.fresh(function(chip)
        expect.bytes(chip:spi("\x9F\x00", 2), "\x2C\x34")
        expect.bytes(chip:spi("\x9F\xFF", 4), "\x2C\x34\xFF\xFF")
        expect.bytes(chip:spi("\x9F", 4), "\xFF\x2C\x34\xFF")
        expect.bytes(chip:spi("\x9F\x00\x00", 1), "\x34")
    end))

case("the parameter table is as printed", { "spi.parameters.table", "spi.parameters.crc" },
    bus.fresh(function(chip)
        local printed = bus.zeros(254)
        for offset, bytes in pairs(PARAMETERS) do
            printed = bus.patched(printed, offset, bytes)
        end
        expect.bytes(read_id_page(chip, 1, 256), printed .. string.pack("<I2", onfi_crc(printed)))
    end))

case("the parameter table has eight copies and no ECC", { "spi.parameters.copies" },
    bus.fresh(function(chip)
        local page = read_id_page(chip, 1, 4352)
        expect.bytes(page, page:sub(1, 256):rep(8) .. bus.ones(2304))
        chip:flip("parameters", 0, 300, 2)
        bus.set(chip, bus.CONFIG, 0x50)
        check.page(chip, 0, 1, bus.flipped(page, 300, 2))
    end))

case("the unique ID has 16 copies with complements and no ECC", { "spi.unique-id.copies" },
    bus.fresh(function(chip)
        local page = read_id_page(chip, 0, 4352)
        for index = 1, 16 do
            expect.equal(page:byte(index) ~ page:byte(index + 16), 0xFF, "byte XOR complement")
        end
        expect.bytes(page, page:sub(1, 32):rep(16) .. bus.ones(3840))
        chip:flip("unique_id", 0, 40, 7)
        bus.set(chip, bus.CONFIG, 0x50)
        check.page(chip, 0, 0, bus.flipped(page, 40, 7))
    end))

case("the unique ID belongs to one chip for good", { "spi.unique-id.unique" }, function()
    local chip = bus.open({ profile = "ideal", seed = 1 })
    local id = read_id_page(chip, 0, 16)
    expect.differs(read_id_page(bus.open({ profile = "ideal", seed = 2 }), 0, 16), id)
    bus.power_cycle(chip)
    bus.unlock(chip)
    bus.erase(chip, 0)
    expect.bytes(read_id_page(chip, 0, 16), id)
    expect.clean(chip)
end)
