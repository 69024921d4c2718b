-- UBI and UBIFS on each family, through a remount, ageing, failing blocks and power cuts.
local board = require("lib.board")
local series = require("lib.series")

local WORK = '(cd flash && guest work "$NOTES/ledger" %d %d)\n'
local CHECK = '(cd flash && guest check "$NOTES/ledger")\n'
local UNMOUNT = "guest unmount flash\n"
local REMOUNT = UNMOUNT .. "guest mount /dev/ubi0_0 flash\n"

local function expect_files(linux)
    local sound = linux.log:match(".*guest: (%d+) files are sound")
    expect.between(tonumber(sound), 10, 24, "sound files")
end

-- A year after the rated cycles is a corner that each `datasheet` profile meets.
local HOURS, CELSIUS = 8766, { spinand = 55, onenand = 55, onfi = 55, mlc = 30 }

-- Bad blocks that Linux overlooks or cannot mark have cases of their own.
local AGEING = { check = "ageing", chip = { off = { "factory_bad", "grown_bad" } } }

board.case("UBIFS keeps files through a remount and ageing", AGEING, function(linux)
    local chip = linux.chip
    local first, last = linux:range()
    for block = first, last do
        chip:wear(block, linux.info.rated_cycles - 100)
    end
    linux:add_bad_block()
    linux:run(board.MOUNT .. WORK:format(nandrig.seed, 100) .. REMOUNT .. CHECK .. UNMOUNT)
    expect_files(linux)

    chip:age(HOURS, CELSIUS[linux.info.family])
    linux:run(board.MOUNT .. CHECK .. "cat /sys/class/mtd/mtd1/corrected_bits >corrected")
    expect_files(linux)
    -- The other parts' codes are so weak that a sound chip has next to no errors.
    if linux.info.family == "spinand" or linux.info.family == "mlc" then
        expect.between(tonumber(linux:read("corrected")), 100, math.huge, "corrected bits")
    end
end)

local function is_blank(cells)
    return not cells:find("[^\xFF]")
end

-- Past its two headers, and not yet full. Linux uses page 125 last where it emulates SLC.
local function is_being_filled(linux, block)
    return not is_blank(linux.chip:peek(block, 5))
        and is_blank(linux.chip:peek(block, linux.info.pages_per_block - 3))
end

local FAILURE = { check = "failure", chip = { profile = "ideal" } }

board.case("UBI moves data away from a failed program", FAILURE, function(linux)
    linux:run(board.MOUNT .. WORK:format(nandrig.seed, 40) .. UNMOUNT)
    local first, last = linux:range()
    for block = first, last do
        if is_being_filled(linux, block) then
            linux.chip:fail("program", block)
        end
    end
    linux:run(board.MOUNT .. WORK:format(nandrig.seed + 1, 10) .. UNMOUNT)
    local _, moves = linux.log:gsub("data was successfully recovered", "")
    expect.between(moves, 1, math.huge, "blocks whose data UBI moved")
    expect.equal(linux.chip:faults().program_fail, moves, "programs that failed")
    linux:run(board.MOUNT .. CHECK)
    expect_files(linux)
end)

-- One of those that the datasheet allows to fail before the rated cycles.
local function wear_out_a_block(linux)
    local chip = linux.chip
    local new = chip:snapshot()
    for block = linux.blocks, linux.info.blocks - 1 do
        chip:wear(block, linux.info.rated_cycles // 2)
        local fails_early = chip:block(block).grown_bad
        chip:restore(new)
        if fails_early then
            chip:wear(block, linux.info.rated_cycles)
            return block
        end
    end
    error("with this seed no block fails in the first half of its rated cycles")
end

local WORN_OUT = { check = "worn_out", chip = { off = { "factory_bad" } } }

board.case("UBI meets a block that has worn out", WORN_OUT, function(linux)
    linux.first_block = wear_out_a_block(linux) - (linux.blocks - 1)
    local status = linux:boot(board.MOUNT .. WORK:format(nandrig.seed, 40) .. UNMOUNT)
    linux:expect_log(("mark PEB %d as bad"):format(linux.blocks - 1))
    if board.known.gives_up_at_a_failed_mark(linux.info.family) then
        linux:expect_log("switch to read-only mode")
        nandrig.note("as is known, UBI became read-only until the next boot")
    else
        expect.equal(status, 0, "the exit status")
    end
    linux:run(board.MOUNT .. CHECK .. WORK:format(nandrig.seed, 40) .. REMOUNT .. CHECK)
    linux:expect_log("bad PEBs: 1,")
    expect_files(linux)
end)

board.case("a cut in the middle of a page", series.BUILT_IN, function(linux)
    local losses = series.run(linux, series.FILES, { { program = 150, fraction = 0.5 } })
    expect.equal(losses["short read"], linux.info.family == "mlc" and 1 or nil, "short reads")
end)

-- The first program of a mount writes the master node. About half the time a flipped cell gives the
-- torn page away, so this tries again. On MLC the short read hides the other loss.
local UNSTABLE = { check = "unstable", chip = series.BUILT_IN.chip, expects_losses = true }

board.case("a cut at the very start of a page", UNSTABLE, function(linux)
    local cuts = { { program = 1, fraction = 0.021 }, { program = 20, fraction = 1 } }
    local loss = linux.info.family == "mlc" and "short read" or "unstable page"
    for _ = 1, 20 do
        if series.run(linux, series.FILES, cuts)[loss] then
            return
        end
    end
    error("Linux is known to lose data here by the " .. loss .. ", and did not")
end)

series.declare(1, 1, series.FILES, series.BUILT_IN)
