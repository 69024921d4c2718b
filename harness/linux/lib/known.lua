-- What Linux 6.1 is known to do wrong. docs/linux.md gives the evidence for each entry, and the
-- checks expect exactly these.
local known = {}

local UNDER_UBI = "ageing failure worn_out cuts unstable"

-- A rule, and the checks in which Linux breaks it: `always`, or `sometimes`, by where cuts fall.
local RULES = {
    spinand = {
        ["spi.program.partial-limit"] = { always = "nandbiterrs" },
        ["spi.block.failed"] = { always = "failure worn_out" },
        ["spi.program.torn"] = { always = "unstable", sometimes = "cuts" },
    },
    onenand = {
        ["onenand.rule.partial-programs"] = { always = "nandbiterrs" },
        ["onenand.rule.page-skip"] = { always = "oobtest" },
        ["onenand.rule.failed-block"] = { always = "failure worn_out" },
        ["onenand.rule.torn"] = { always = "unstable", sometimes = "cuts" },
    },
    onfi = {
        ["onfi.program.nop"] = { always = "nandbiterrs" },
        ["onfi.program.page-skip"] = { always = "oobtest" },
        ["onfi.block.failed"] = { always = "failure worn_out" },
        ["onfi.program.torn"] = { always = "unstable", sometimes = "cuts" },
    },
    mlc = {
        ["mlc.program.nop"] = { always = "nandbiterrs" },
        ["mlc.program.pair-order"] = { always = "oobtest" },
        ["mlc.program.page-gap"] = { always = "oobtest " .. UNDER_UBI },
        ["mlc.program.unrandomized"] = { always = "oobtest " .. UNDER_UBI },
        ["mlc.block.failed"] = { always = "failure worn_out" },
        ["mlc.program.torn"] = { always = "unstable", sometimes = "cuts" },
    },
}

local function names(list, check)
    return (" " .. (list or "") .. " "):find(" " .. check .. " ", 1, true) ~= nil
end

-- For each rule that Linux breaks in that check, whether it always does.
function known.rules(family, check)
    local rules = {}
    for id, where in pairs(RULES[family]) do
        if names(where.always, check) or names(where.sometimes, check) then
            rules[id] = names(where.always, check)
        end
    end
    return rules
end

local ONE_PROGRAM = {
    ["spi.program.sector-twice"] = true,
    ["onenand.rule.sector-reprogram"] = true,
    ["mlc.program.nop"] = true,
}

local function is_torn(violation)
    return violation.id:find("%.torn$") ~= nil
end

-- A program of a torn page is also that page's second. Nowhere else is that excused.
function known.follows_from_tear(violation, violations)
    for _, other in ipairs(violations) do
        if is_torn(other) and other.block == violation.block and other.page == violation.page then
            return ONE_PROGRAM[violation.id]
        end
    end
end

function known.misses_some_marks(family)
    return family == "mlc" or family == "spinand"
end

-- Whether Linux overlooks a factory's mark at that place.
function known.misses_mark(family, page, byte)
    if family == "mlc" then
        return page ~= 127 or byte ~= 8192
    end
    return family == "spinand" and page == 1
end

-- Whether UBI turns read-only when the chip reports that the program of a bad-block mark failed.
function known.gives_up_at_a_failed_mark(family)
    return family ~= "spinand"
end

-- The first page of a block that a cut has left with wrong cells, by the chip's own account.
local function torn_page(linux, block)
    for page = 0, linux.info.pages_per_block - 1 do
        for _, wrong in ipairs(linux.chip:errors(block, page)) do
            if wrong.fault == "torn_program" or wrong.fault == "torn_erase" then
                return page
            end
        end
    end
end

local function was_programmed_torn(linux, block)
    for _, violation in ipairs(linux.violations) do
        if is_torn(violation) and violation.block == block then
            return true
        end
    end
end

-- The name of the known loss that explains a failed boot, and the evidence; or nil. The kernel's
-- log and the chip must both bear it out.
function known.loss(linux)
    local unreadable = "ubi_io_read: error %-74 [^\n]* (%d+) bytes from PEB (%d+):%d+, read (%d+) "
    for wanted, peb, given in linux.log:gmatch(unreadable) do
        local block = linux.first_block + math.tointeger(peb)
        local page = torn_page(linux, block)
        local place = page and ("block %d page %d"):format(block, page)
        if page and given ~= wanted and linux.info.family == "mlc" then
            return "short read", place .. " is torn, and the read stopped there"
        elseif page and was_programmed_torn(linux, block) then
            return "unstable page", place .. " was torn, looked erased, and was programmed again"
        end
    end
end

return known
