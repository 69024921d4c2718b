-- Power cuts under UBIFS, in series. Each boot mounts the file system, checks it, and works on it
-- until the next cut; the last only checks.
local here = debug.getinfo(1, "S").source:match("^@?(.*)/lib/")
local board = dofile(here .. "/lib/board.lua")

local series = {}

local CUTS_IN_A_SERIES = 5

-- The scripts of the built-in checks.
series.FILES = {
    workload = 'guest work "$NOTES/ledger" $SEED 100',
    check = 'guest check "$NOTES/ledger"',
}

series.BUILT_IN = { check = "cuts", chip = { off = { "factory_bad" } }, expects_losses = true }

local CHECK = [[
cd flash
export SEED=%d
%s
: >"$SHARED/checked"
]]

-- A workload is run again and again, so that it need not know how long the cut takes to come. If it
-- never does, power goes off between two operations, with nothing synced.
local RUNS = 25
local WORK = [[
last=$((SEED + %d))
while [ $SEED -lt $last ]; do
    %s
    SEED=$((SEED + 1))
done
echo 0 >"$SHARED/status"
guest power-off
]]

-- Mounting takes fewer programs than this, so such a cut needs the workload to write.
local EARLIEST_RETRY = 16

-- A quarter of the cuts fall in an erase, and some come early, while UBI and UBIFS recover.
local function choose_cut(info)
    local kind = math.random(4) == 1 and "erase" or "program"
    local most = kind == "erase" and 16 or 8 * info.pages_per_block
    local count = math.random(math.random(8) == 1 and 4 or most)
    return { [kind] = count, fraction = math.random(0, 1000) / 1000 }
end

local function in_words(cut)
    local kind = cut.erase and "erase" or "program"
    return ("%.1f%% into %s %d"):format(100 * cut.fraction, kind, cut[kind])
end

local function holds_ubi(linux)
    local first, last = linux:range()
    for block = first, last do
        if linux.chip:peek(block, 0):sub(1, 4) == "UBI#" then
            return true
        end
    end
end

-- A chip from an image may have a file system already. Left to itself, UBI would put a random
-- number in every block.
local function format(linux)
    local ubiformat = holds_ubi(linux) and "" or "ubiformat /dev/mtd1 --quiet --yes --image-seq 1\n"
    linux:run(ubiformat .. board.MOUNT .. "guest unmount flash")
end

local function start_again(linux)
    local first, last = linux:range()
    for block = first, last do
        if not linux.chip:block(block).factory_bad then
            linux.chip:wear(block, 1)
        end
    end
    board.shell(("rm -r %s/notes"):format(board.quote(linux.folder)))
    format(linux)
end

-- Returns the name of the known loss that the boot ended in, if it did. A cut that the workload
-- does not reach is tried again, earlier.
local function boot(linux, scripts, checks, cut)
    local seed = math.random(1000000) * 1000
    local script = board.MOUNT .. CHECK:format(seed, checks and scripts.check or "")
        .. (cut and WORK:format(RUNS, scripts.workload) or "")
    os.remove(linux.folder .. "/checked")
    local status = linux:boot(script, { cut = cut })
    if status == nil then
        nandrig.note(("boot %d was cut %s%s"):format(linux.boots, in_words(cut),
            linux:read("checked") and "" or ", before its check had ended"))
    elseif status ~= 0 then
        local loss, evidence = board.known.loss(linux)
        local cause = loss and ("Linux's known %s: %s"):format(loss, evidence) or linux:trouble()
        if not (loss and linux.setup.expects_losses) then
            error(("boot %d failed: %s"):format(linux.boots, cause), 0)
        end
        nandrig.note(("boot %d LOST DATA by %s"):format(linux.boots, cause))
        linux:keep(("boot-%d-"):format(linux.boots))
        return loss
    elseif cut then
        nandrig.note(("boot %d lost power at its end, short of a cut %s"):format(linux.boots,
            in_words(cut)))
        if cut.program and cut.program <= EARLIEST_RETRY then
            boot(linux, scripts, true)
            error(("%d runs of the workload wrote next to nothing"):format(RUNS), 0)
        end
        local count = math.max(EARLIEST_RETRY, (cut.program or linux.info.pages_per_block) // 4)
        return boot(linux, scripts, true, { program = count, fraction = cut.fraction })
    end
end

-- Makes every one of the cuts. After a known loss it goes on with a new file system. Returns how
-- often each such loss came.
function series.run(linux, scripts, cuts)
    local losses = {}
    format(linux)
    for index = 1, #cuts + 1 do
        local loss = boot(linux, scripts, index > 1, cuts[index])
        if loss then
            losses[loss] = (losses[loss] or 0) + 1
        end
        if loss and cuts[index] then
            start_again(linux)
            assert(not boot(linux, scripts, false, cuts[index]), "a new file system failed")
        end
    end
    return losses
end

-- Declares a case for each part and each series from `first` to `last`. `scripts` has `workload`
-- and `check`, each a shell command; `setup` is as for board.case.
function series.declare(first, last, scripts, setup)
    for number = first, last do
        board.case("power cuts, series " .. number, setup, function(linux)
            local family = string.unpack("<I3", linux.info.family)
            math.randomseed(nandrig.seed, number << 24 | family)
            local cuts = {}
            for index = 1, CUTS_IN_A_SERIES do
                cuts[index] = choose_cut(linux.info)
            end
            linux:repeat_marks()
            series.run(linux, scripts, cuts)
        end)
    end
end

-- The same for a user's own scripts, on the run's chip. Any loss then fails, known or not.
function series.declare_own(own)
    local function command(path)
        return "sh -e " .. board.quote(path)
    end
    local scripts = { workload = command(own.workload), check = command(own.check) }
    local setup = { check = "cuts", first_block = own.first_block, blocks = own.blocks }
    series.declare(1, math.ceil(own.cuts / CUTS_IN_A_SERIES), scripts, setup)
end

return series
