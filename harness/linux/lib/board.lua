-- A chip on a board that boots Linux. A case that fails keeps its folder, with each boot's log and
-- the chip as it was before and after the last boot.
local here = debug.getinfo(1, "S").source:match("^@?(.*)/lib/")
local known = dofile(here .. "/lib/known.lua")

local board = {}
board.__index = board
board.known = known

-- One of each family, unless the run names a part.
board.parts = nandrig.part and { nandrig.part }
    or { "F50L4G41XB", "KFG1G16Q2C", "MT29F8G08ABABA", "K9GBG08U0A" }

-- Where mtd1 lies, unless a case says otherwise. It is small, so that UBIFS soon collects garbage.
local FIRST_BLOCK, BLOCKS = 16, 40

-- UBI keeps blocks in reserve by the size of the whole chip, which would take all of mtd1.
board.MOUNT = [[
ubiattach -m 1 --max-beb-per1024 1
[ -e /dev/ubi0_0 ] || ubimkvol /dev/ubi0 -N files -m
guest mount /dev/ubi0_0 flash
]]

function board.quote(word)
    return "'" .. word:gsub("'", [['\'']]) .. "'"
end

function board.shell(command)
    local pipe = assert(io.popen(command))
    local output = pipe:read("a")
    assert(pipe:close(), "this failed: " .. command)
    return (output:gsub("\n$", ""))
end

function board:write(name, text)
    local file <close> = assert(io.open(self.folder .. "/" .. name, "wb"))
    assert(file:write(text))
end

-- nil if there is no such file.
function board:read(name)
    local file <close> = io.open(self.folder .. "/" .. name, "rb")
    return file and file:read("a")
end

function board:keep(label)
    local now = self.chip:snapshot()
    self.chip:save(("%s/%safter.img"):format(self.folder, label))
    if self.before then
        self.chip:restore(self.before)
        self.chip:save(("%s/%sbefore.img"):format(self.folder, label))
        self.chip:restore(now)
    end
    self.is_kept = true
    nandrig.note(("beside this report, %s/ has boot-%d.log, %sbefore.img and %safter.img"):format(
        self.place, self.boots, label, label))
end

function board:__close(failure)
    if failure ~= nil then
        self:keep("")
    elseif not self.is_kept then
        board.shell("rm -r " .. board.quote(self.folder))
    end
end

-- The line of the log that best tells what went wrong.
function board:trouble()
    for _, pattern in ipairs({ "guest: lost ", "UBIFS error", "guest: cannot ", "Kernel panic" }) do
        local line = self.log:match("[^\n]*" .. pattern .. "[^\n]*")
        if line then
            return line
        end
    end
    return (self.log:gsub("reboot: System halted", ""):match("([^\n]*)\n*$"))
end

local function check_kernel(log)
    for line in log:gmatch("[^\n]+") do
        local is_fault = line:find("^WARNING: ") or line:find("BUG") or line:find("Kernel panic")
        if is_fault and not line:find("nandrig: the power is cut") then
            error("the kernel went wrong: " .. line, 0)
        end
    end
end

-- Boots, and runs a script of `sh -e` in the folder. Returns its exit status, or nil if the power
-- was cut first; `log` then holds what was printed since the first process started. `options` may
-- have `cut`, to arm, and `all_pages`, to use an MLC part's upper pages too.
function board:boot(script, options)
    options = options or {}
    if self.chip:powered() then
        -- This also takes the place of a cut that is still armed.
        self.chip:cut({ after = 0 })
    end
    self.before = self.chip:snapshot()
    if options.cut then
        self.chip:cut(options.cut)
    end
    self.boots = self.boots + 1
    self:write("script", script)
    os.remove(self.folder .. "/status")
    self.chip:serve({
        "env", "NANDRIG_TOOLS=" .. self.tools, here .. "/boot.sh", self.folder,
        self.folder .. "/script", "first_block=" .. self.first_block, "blocks=" .. self.blocks,
        options.all_pages and "slc=0" or "slc=1",
    })
    local log = assert(self:read("log"), "boot.sh could not start Linux"):gsub("\r", "")
    assert(os.rename(self.folder .. "/log", ("%s/boot-%d.log"):format(self.folder, self.boots)))
    self.log = log:match(" as init process\n(.*)")
    if not (self.log and self.log:find("nandrig: loading")) then
        error("Linux cannot run on this host (see docs/linux.md): " .. log:match("[^\n]*\n*$"), 0)
    end
    check_kernel(self.log)
    for _, violation in ipairs(self.chip:violations()) do
        table.insert(self.violations, violation)
    end
    local status = tonumber(self:read("status") or "")
    assert(status or not self.chip:powered(), "Linux stopped: " .. self:trouble())
    return status
end

-- The same, for a script that must succeed.
function board:run(script, options)
    if self:boot(script, options) ~= 0 then
        error("the script failed: " .. self:trouble(), 2)
    end
end

function board:expect_log(text)
    assert(self.log:find(text, 1, true), ("the log lacks '%s': %s"):format(text, self:trouble()))
end

-- The blocks of mtd1, as `for` takes them.
function board:range()
    return self.first_block, self.first_block + self.blocks - 1
end

-- The page and the byte in which Linux looks for a mark.
local function mark_place(info)
    return info.family == "mlc" and info.pages_per_block - 1 or 0, info.page_bytes
end

-- Marks one block of mtd1 bad, in a place where Linux looks.
function board:add_bad_block()
    self.chip:factory_bad(self.first_block + 7, mark_place(self.info))
end

-- Does for mtd1 what production must do for a board: repeats there each mark that Linux overlooks.
function board:repeat_marks()
    local page, byte = mark_place(self.info)
    local first, last = self:range()
    for block = first, math.min(last, self.info.blocks - 1) do
        if known.misses_some_marks(self.info.family) and self.chip:block(block).factory_bad
            and self.chip:peek(block, page):byte(byte + 1) == 0xFF then
            self.chip:factory_bad(block, page, byte)
            nandrig.note(("Linux overlooks the factory's mark of block %d, so it was repeated in "
                .. "page %d. A real board needs the same"):format(block, page))
        end
    end
end

-- Linux must have broken the rules that known.lua gives for this check, and no others.
function board:judge_rules()
    local listed = known.rules(self.info.family, self.setup.check)
    local seen = {}
    for _, violation in ipairs(self.violations) do
        local is_excused = known.follows_from_tear(violation, self.violations)
        if listed[violation.id] == nil and not is_excused then
            error(("Linux broke %s, which is not known of it: %s (block %s, page %s)\n%s"):format(
                violation.id, violation.message, violation.block, violation.page,
                table.concat(violation.trace, "\n", math.max(1, #violation.trace - 11))), 0)
        end
        seen[violation.id] = (seen[violation.id] or 0) + violation.count
    end
    for id, always in pairs(listed) do
        assert(seen[id] or not always, "Linux is known to break " .. id .. " here, and did not")
    end
    for id, count in pairs(seen) do
        nandrig.note(("as is known, Linux broke %s (%d times)"):format(id, count))
    end
end

-- Declares a case for each part. `setup` has `check`, its name in known.lua, and may have `chip`,
-- the options of nandrig.open, `first_block` and `blocks`.
function board.case(name, setup, body)
    for _, part in ipairs(board.parts) do
        case(part .. ": " .. name, function()
            local chip = nandrig.open(part, setup.chip)
            local place = "linux/" .. part .. "-" .. name:gsub("%W+", "-")
            local self <close> = setmetatable({
                chip = chip,
                info = chip:info(),
                setup = setup,
                first_block = setup.first_block or FIRST_BLOCK,
                blocks = setup.blocks or BLOCKS,
                place = place,
                folder = nandrig.out .. "/" .. place,
                boots = 0,
                violations = {},
            }, board)
            local folder = board.quote(self.folder)
            board.shell(("rm -rf %s && mkdir -p %s/flash"):format(folder, folder))
            self.tools = os.getenv("NANDRIG_TOOLS") or board.shell(board.quote(here .. "/tools.sh"))
            body(self)
            self:judge_rules()
        end)
    end
end

return board
