-- Figures from the Samsung K9GBG08U0A datasheet, and the few that docs/parts/mlc.md assumes.
local US = 1000
local MS = 1000 * US
local DIES_OF = { K9GBG08U0A = 1, K9LCG08U1A = 2, K9HDG08U5A = 4 }

local function by_timing(typical, maximum)
    return nandrig.timing == "max" and maximum or typical
end

local sheet = {
    US = US,
    MS = MS,
    MAIN = 8192,
    PAGE = 8832,
    DIES = assert(DIES_OF[nandrig.part], "these campaigns need --part with a Samsung MLC part"),
    ID = "\xEC\xD7\x94\x76\x64\x43",
    JEDEC_ID = "\x4A\x45\x44\x45\x43\x01",
    ERASED = ("\xFF"):rep(8832),

    tR = by_timing(250 * US, 300 * US),
    tPROG_A = by_timing(700 * US, 5 * MS),
    tPROG_B = by_timing(1900 * US, 5 * MS),
    tBERS = by_timing(1500 * US, 10 * MS),
    tDBSY = by_timing(500, 1 * US),
    tCBSY = 3 * US,
    tCBSY2 = 500 * US,
    tDCBSYR = 90 * US,
}

-- Section 3.4: the group A page of each group B page.
sheet.PAIR_OF = { [0x02] = 0x00, [0x7F] = 0x7D }
for page = 0x04, 0x7E, 2 do
    sheet.PAIR_OF[page] = page - 3
end

-- Section 3.2.
sheet.MARK_PLACES = {
    { page = 0, column = 0 },
    { page = 0, column = 8192 },
    { page = 127, column = 0 },
    { page = 127, column = 8192 },
}

function sheet.tPROG(page)
    return sheet.PAIR_OF[page] and sheet.tPROG_B or sheet.tPROG_A
end

return sheet
