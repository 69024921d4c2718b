-- Linux's MTD drivers and their own tests, on each family. Expected values are the datasheets'.
local board = require("lib.board")

local IDEAL = { profile = "ideal" }
local ALL_PAGES = { all_pages = true }

-- What Linux calls the part, and the size, block, page and spare that it should find. It cannot
-- address the MLC part's spare blocks.
local IDENTITY = {
    spinand = { "Micron SPI NAND was found", "536870912 262144 4096 256" },
    onenand = { "OneNAND 128MB 1.8V 16-bit (0x34)", "134217728 131072 2048 64" },
    onfi = { "Micron MT29F8G08AB", "1073741824 524288 4096 224" },
    mlc = { "Manufacturer ID: 0xec, Chip ID: 0xd7", "4294967296 1048576 8192 640" },
}

-- Each place, as page and byte, where the datasheet lets the factory mark a bad block.
local MARKS = {
    spinand = { { 0, 4096 }, { 1, 4096 } },
    onenand = { { 0, 2048 }, { 1, 2048 } },
    onfi = { { 0, 4096 } },
    mlc = { { 0, 0 }, { 0, 8192 }, { 127, 0 }, { 127, 8192 } },
}

local LIST_BAD_BLOCKS = "guest bad-blocks /dev/mtd0 >bad\n"

local function listed_bad_blocks(linux)
    local blocks = {}
    for block in linux:read("bad"):gmatch("%d+") do
        blocks[tonumber(block)] = true
    end
    return blocks
end

local function is_marked_where_linux_looks(linux, block)
    for _, place in ipairs(MARKS[linux.info.family]) do
        local width = linux.info.family == "onenand" and 2 or 1
        local mark = linux.chip:peek(block, place[1]):sub(place[2] + 1, place[2] + width)
        local is_marked = mark:find("[^\xFF]")
        if is_marked and not board.known.misses_mark(linux.info.family, place[1], place[2]) then
            return true
        end
    end
    return false
end

board.case("Linux identifies it, and finds its bad blocks", { check = "probe" }, function(linux)
    local family, chip = linux.info.family, linux.chip
    for index, place in ipairs(MARKS[family]) do
        chip:factory_bad(100 + index, place[1], place[2])
    end
    linux:run(LIST_BAD_BLOCKS .. [[
cd /sys/class/mtd/mtd0
cat size erasesize writesize oobsize >"$SHARED/geometry"
]])
    linux:expect_log(IDENTITY[family][1])
    local size, rest = IDENTITY[family][2]:match("(%d+) (.*)")
    size = tonumber(size) * linux.info.chip_enables
    expect.equal(linux:read("geometry"):gsub("\n", " "), ("%d %s "):format(size, rest), "geometry")

    local listed, found, missed = listed_bad_blocks(linux), 0, 0
    local die_blocks = linux.info.blocks // linux.info.chip_enables
    local seen_blocks = size // tonumber(rest:match("%d+")) // linux.info.chip_enables
    for number = 0, seen_blocks * linux.info.chip_enables - 1 do
        local block = number // seen_blocks * die_blocks + number % seen_blocks
        local is_bad = chip:block(block).factory_bad
        local should_list = is_bad and is_marked_where_linux_looks(linux, block)
        expect.equal(listed[number] or false, should_list, "whether block " .. block .. " is bad")
        found = found + (should_list and 1 or 0)
        missed = missed + (is_bad and not should_list and 1 or 0)
    end
    nandrig.note(("Linux found %d bad blocks, and is known to miss %d"):format(found, missed))
end)

-- Later 6.1 releases keep what the tests share in a module of its own.
local LOAD_TEST = [[
cd "$TOOLS/tests"
[ ! -e mtd_test.ko ] || guest insmod mtd_test.ko ""
guest insmod %s.ko "dev=1 %s"
]]

-- The modules report a failure only in the log.
local function test_module(name, check, module, success)
    board.case(name, { check = check, chip = IDEAL, blocks = 3 }, function(linux)
        linux:run(LOAD_TEST:format(module, ""), ALL_PAGES)
        linux:expect_log(success)
    end)
end

test_module("mtd_pagetest passes", "pagetest", "mtd_pagetest", "finished with 0 errors")
test_module("mtd_oobtest passes", "oobtest", "mtd_oobtest", "finished with 0 errors")
test_module("mtd_subpagetest passes", "subpagetest", "mtd_subpagetest", "finished with 0 errors")

-- For each family: the bits that its code corrects, a codeword's main bytes, and what Linux adds to
-- its count of corrected bits for a page with those numbers of flips in its codewords.
local function sum(flips)
    return flips[1] + (flips[2] or 0)
end

local ECC = {
    -- ECCS gives the worst sector's range: 1-3, 4-6 or 7-8. Linux takes its upper end.
    spinand = { 8, 512, function(flips)
        return ({ 3, 3, 3, 6, 6, 6, 8, 8 })[math.max(table.unpack(flips))] or 0
    end },
    -- Linux counts a load once, however many of its sectors were corrected.
    onenand = { 1, 512, function(flips)
        return math.min(sum(flips), 1)
    end },
    onfi = { 4, 512, sum },
    mlc = { 40, 1024, sum },
}

-- The test clears one more bit at a time by raw programs, until a read fails. Linux's OneNAND
-- driver has no raw programs, which leaves the mode that programs the same data again and again.
board.case("mtd_nandbiterrs passes", { check = "nandbiterrs", chip = IDEAL }, function(linux)
    local overwrites = linux.info.family == "onenand"
    -- The module refuses to load even when it passes.
    linux:boot(LOAD_TEST:format("mtd_nandbiterrs", overwrites and "mode=1" or "mode=0"), ALL_PAGES)
    linux:expect_log("finished successfully")
    if not overwrites then
        local failure = "After %d biterrors per subpage, read reported error -74"
        linux:expect_log(failure:format(ECC[linux.info.family][1] + 1))
    end
end)

board.case("flips show in Linux's counts", { check = "flips", chip = IDEAL }, function(linux)
    local strength, sector_bytes, corrected = table.unpack(ECC[linux.info.family])
    local pages = { { 1, 1 }, { strength, strength }, { 1, strength } }
    for flips = 0, strength + 1 do
        table.insert(pages, { flips })
    end
    local page_bytes = linux.info.page_bytes
    local data = nandrig.random(#pages * page_bytes)
    linux:write("data", data)
    linux:run("nandwrite -q /dev/mtd1 data", ALL_PAGES)

    for index, flips in ipairs(pages) do
        for sector, count in ipairs(flips) do
            for flip = 1, count do
                local byte = sector * sector_bytes + flip * 11
                linux.chip:flip(linux.first_block, index - 1, byte, flip % 8)
            end
        end
    end
    linux:run(("guest read-pages /dev/mtd1 %d copy >counts"):format(#pages), ALL_PAGES)
    local next_counts = linux:read("counts"):gmatch("corrected (%d+), failed (%d+)")
    for _, flips in ipairs(pages) do
        local is_lost = flips[1] > strength
        local bits, failures = next_counts()
        local label = " with " .. table.concat(flips, " and ") .. " flips"
        expect.equal(tonumber(bits), is_lost and 0 or corrected(flips), "bits corrected" .. label)
        expect.equal(tonumber(failures), is_lost and 1 or 0, "failures" .. label)
    end
    local sound_bytes = (#pages - 1) * page_bytes
    expect.bytes(linux:read("copy"):sub(1, sound_bytes), data:sub(1, sound_bytes))
end)
