-- The parameter page of each package, as Table 8 prints it.

local parameters = {}

-- Bytes 6-7, 141-150 and 254-255.
parameters.VARIANTS = {
    MT29F8G08ABABAWP = {
        features = "18 00",
        electrical = "00 00 00 00 00 00 00 00 00 0A",
        crc = "92 15",
    },
    MT29F8G08ABABAC3 = {
        features = "18 00",
        electrical = "00 00 00 00 00 00 00 00 00 0A",
        crc = "46 07",
    },
    MT29F8G08ABCBBWP = {
        features = "38 00",
        electrical = "1F 00 02 3F 00 1C 00 3F 00 0A",
        crc = "A9 1F",
    },
    MT29F8G08ABCBBH1 = {
        features = "38 00",
        electrical = "1F 00 02 24 00 2D 00 28 00 05",
        crc = "A7 20",
    },
}

local function hex(text)
    return (text:gsub("(%x%x) ?", function(digits)
        return string.char(tonumber(digits, 16))
    end))
end

function parameters.page(name)
    local variant = parameters.VARIANTS[name]
    local fields = {
        [0] = "ONFI",
        [4] = hex("06 00"),
        [6] = hex(variant.features),
        [8] = hex("3F 00"),
        [32] = "MICRON      ",
        [44] = name .. "    ",
        [64] = hex("2C"),
        [80] = hex("00 10 00 00 E0 00 00 02 00 00 1C 00 80 00 00 00 00 08 00 00"),
        [100] = hex("01 23 01 28 00 01 05 01 00 00 04 00 04 01 0E"),
        [128] = hex("05 1F 00 1F 00 F4 01 B8 0B 19 00 C8 00"),
        [141] = hex(variant.electrical),
        [151] = hex("07"),
        [164] = hex("01 00 01 00 00 00 04 10 01 81 04 02 02 01 1E 90"),
        [253] = hex("01"),
        [254] = hex(variant.crc),
    }
    local page = ""
    while #page < 256 do
        page = page .. (fields[#page] or "\0")
    end
    return page
end

-- A plain name means the WP package.
function parameters.own_page()
    local name = nandrig.part
    return parameters.page(parameters.VARIANTS[name] and name or name .. "WP")
end

return parameters
