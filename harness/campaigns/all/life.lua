-- A chip of the "datasheet" profile, from new to worn out, through its reference driver. No fault
-- is placed. The seed is fixed, as one chip need not pass through every status.
local PAGES = 8
local YEAR = 8766 -- hours

local function spi_status(chip)
    return chip:spi("\x0F\xC0", 1):byte()
end

local function raw_status(chip)
    chip:cmd(0x70)
    return chip:dout(1):byte() & 0xC1
end

local function host_ecc(_, result)
    if not result then
        return "too many errors"
    end
    return result.corrected > 0 and "corrected" or "no errors"
end

-- `ladder` is what a read can report, from best to worst. `celsius` is where data lasts a year
-- after the rated cycles.
local FAMILIES = {
    -- ECC Status Register Bit Descriptions; P_Fail and E_Fail
    spinand = {
        celsius = 55,
        ecc = function(chip)
            local status = spi_status(chip)
            return ("ECCS %d%d%d"):format(status >> 6 & 1, status >> 5 & 1, status >> 4 & 1)
        end,
        ladder = {
            "ECCS 000", "ECCS 001", "ECCS 011, refresh advised", "ECCS 101, refresh required",
            "ECCS 010, lost",
        },
        status = function(chip) return spi_status(chip) & 0x0F end,
        failed = { program = 0x08, erase = 0x04 },
    },
    -- 2.8.26, where each sector has two fields of two bits; 2.8.21
    onenand = {
        celsius = 55,
        ecc = function(chip)
            local fields = chip:read16(0xFF00)
            return fields & 0xAAAA ~= 0 and "ER 10" or fields ~= 0 and "ER 01" or "ER 00"
        end,
        ladder = { "ER 00", "ER 01, refresh advised", "ER 10, lost" },
        status = function(chip) return chip:read16(0xF240) end,
        failed = { program = 0x1400, erase = 0x0C00 },
    },
    onfi = {
        celsius = 55,
        ecc = host_ecc,
        ladder = {
            "no errors", "corrected", "corrected, refresh advised", "corrected, refresh required",
            "too many errors, lost",
        },
        status = raw_status,
        failed = { program = 0xC1, erase = 0xC1 },
    },
    -- Refresh is required only at exactly 40 errors, which a page can pass between two reads.
    mlc = {
        celsius = 30,
        ecc = host_ecc,
        any_refresh = "requested",
        ladder = {
            "no errors", "corrected", "corrected, refresh requested", "too many errors, lost",
        },
        status = raw_status,
        failed = { program = 0xC1, erase = 0xC1 },
    },
}

local function open()
    local chip = nandrig.open(nandrig.part, { profile = "datasheet", seed = 1 })
    local info = chip:info()
    return {
        chip = chip, flash = assert(chip:flash()), info = info, family = FAMILIES[info.family],
        next_block = 10,
    }
end

local function contents(rig, page)
    return nandrig.random(rig.info.page_bytes, page)
end

-- Whether the block will have gone bad by that many cycles.
local function is_bad_by(rig, block, cycles)
    local before = rig.chip:snapshot()
    rig.chip:wear(block, cycles - rig.chip:block(block).cycles)
    local truth = rig.chip:block(block)
    rig.chip:restore(before)
    return truth.grown_bad
end

-- The next unused block that fails by that many cycles, or else that outlasts them.
local function take_block(rig, cycles, fails)
    repeat
        rig.next_block = rig.next_block + 1
    until is_bad_by(rig, rig.next_block, cycles) == fails and not rig.flash:is_bad(rig.next_block)
    return rig.next_block
end

-- One cycle, which brings the block to `cycles`. A failure returns the operation and the page.
local function rewrite(rig, block, cycles, pages)
    rig.chip:wear(block, cycles - 1 - rig.chip:block(block).cycles)
    local ok, reason = rig.flash:erase(block)
    if not ok then
        expect.equal(reason, "erase failed")
        return "erase"
    end
    for page = 0, pages - 1 do
        ok, reason = rig.flash:program(block, page, contents(rig, page))
        if not ok then
            expect.equal(reason, "program failed")
            return "program", page
        end
    end
    return nil
end

local function worst_onenand_sector(rig, block, page)
    local counts, most = {}, 0
    for _, cell in ipairs(rig.chip:errors(block, page)) do
        local sector = cell.byte < 2048 and cell.byte // 512 or (cell.byte - 2048) // 16
        counts[sector] = (counts[sector] or 0) + 1
        most = math.max(most, counts[sector])
    end
    return most
end

-- Reads a page, and returns its place on the ladder.
local function rung_of(rig, block, page)
    local errors = rig.info.family == "onenand" and worst_onenand_sector(rig, block, page)
    local data, result = rig.flash:read(block, page)
    local report = rig.family.ecc(rig.chip, data and result)
    if not data then
        expect.equal(result, "uncorrectable")
        report = report .. ", lost"
    elseif data ~= contents(rig, page) then
        -- A code that corrects one bit can take three for one (OneNAND, 3.16).
        expect.equal(rig.info.family, "onenand", "the family that gave wrong data")
        expect.between(errors, 3, math.huge, "the errors that fooled it")
        return #rig.family.ladder
    elseif result.refresh then
        report = report .. ", refresh " .. (rig.family.any_refresh or result.refresh)
    end
    for rung, expected in ipairs(rig.family.ladder) do
        if report == expected then
            return rung
        end
    end
    error("the datasheet has no such outcome of a read: " .. report)
end

local function asks_for_refresh(rig, rung)
    return rig.family.ladder[rung]:find("refresh") ~= nil
end

-- Reads the block, logs each status that is new, and returns the worst.
local function survey(rig, block, log, when)
    local seen, worst = {}, 1
    for page = 0, PAGES - 1 do
        seen[rung_of(rig, block, page)] = true
    end
    for rung, report in ipairs(rig.family.ladder) do
        worst = seen[rung] and rung or worst
        if seen[rung] and not log[report] then
            log[report], log[#log + 1] = true, report
            nandrig.note(when .. ": " .. report)
        end
    end
    return worst
end

local function keeps_its_guarantee(rig, block, log)
    for _, share in ipairs({ 0, 0.1, 0.5, 1 }) do
        local cycles = math.max(1, math.floor(share * rig.info.rated_cycles))
        expect.equal(rewrite(rig, block, cycles, PAGES), nil, "the operation that failed")
        survey(rig, block, log, cycles .. " cycles")
        rig.chip:age(YEAR, rig.family.celsius)
        local worst = survey(rig, block, log, cycles .. " cycles and a year")
        expect.between(worst, 1, #rig.family.ladder - 1, "the worst status within the ratings")
    end
end

-- Page by page, as the block's blank pages are disturbed twice as fast and may be unreadable.
local function refresh(rig, block)
    local copy = take_block(rig, 2, false)
    assert(rig.flash:erase(copy))
    for page = 0, PAGES - 1 do
        assert(rig.flash:program(copy, page, (assert(rig.flash:read(block, page)))))
        local data, result = rig.flash:read(copy, page)
        expect.bytes(data, contents(rig, page), "a refreshed page")
        expect.equal(result.refresh, nil, "the refresh that it asks for")
    end
end

-- Years and reads mount up until data is lost. Only a copy is refreshed.
local function loses_neglected_data(rig, block, log)
    local reads, years, refreshed = rig.info.rated_cycles, 1, false
    local worst
    repeat
        local growth = refreshed and 0.02 or 0.05
        rig.chip:disturb(block, math.ceil(reads * growth))
        rig.chip:age(years * growth / 4 * YEAR, rig.family.celsius)
        reads, years = reads * (1 + growth), years * (1 + growth / 4)
        local when = ("%.1f years and %d reads"):format(years, rig.chip:block(block).reads)
        worst = survey(rig, block, log, when)
        if asks_for_refresh(rig, worst) and not refreshed then
            refresh(rig, block)
            refreshed = true
        end
    until worst == #rig.family.ladder or reads > 1e9
    expect.equal(refreshed, true, "a refresh before the loss")
end

local function life_of(rig, block, at_most)
    local good = 0
    while at_most - good > 1 do
        local middle = (good + at_most) // 2
        if is_bad_by(rig, block, middle) then
            at_most = middle
        else
            good = middle
        end
    end
    return at_most
end

local function replace(rig, block, failed_page)
    local spare = take_block(rig, 2, false)
    assert(rig.flash:replace(block, failed_page, spare, contents(rig, failed_page)))
    for page = 0, failed_page do
        expect.bytes(rig.flash:read(spare, page), contents(rig, page), "a page that was moved")
    end
end

-- Takes the blocks that fail within the ratings through their last two cycles, until one has failed
-- in each way.
local function replaces_failing_blocks(rig)
    local rated, pages = rig.info.rated_cycles, rig.info.pages_per_block
    local retired = {}
    repeat
        local block = take_block(rig, rated, true)
        local life = life_of(rig, block, rated)
        expect.equal(rewrite(rig, block, life - 1, pages), nil, "the operation that failed early")
        local operation, page = rewrite(rig, block, life, pages)
        expect.equal(rig.family.status(rig.chip), rig.family.failed[operation], "status")
        if operation == "program" then
            replace(rig, block, page)
        else
            assert(rig.flash:mark_bad(block))
        end
        retired[operation] = block
        nandrig.note(("%d cycles: block %d failed its %s, and was replaced"):format(
            life, block, operation))
    until retired.program and retired.erase

    rig.chip:cut()
    rig.chip:power_on()
    rig.flash = assert(rig.chip:flash())
    expect.equal(rig.flash:is_bad(retired.program), true, "the mark after a program failure")
    expect.equal(rig.flash:is_bad(retired.erase), true, "the mark after an erase failure")
end

case("each ECC status comes in order, then refresh, loss and block replacement", function()
    local rig, log = open(), {}
    local block = take_block(rig, rig.info.rated_cycles, false)
    keeps_its_guarantee(rig, block, log)
    loses_neglected_data(rig, block, log)
    expect.equal(table.concat(log, "; "), table.concat(rig.family.ladder, "; "), "the statuses")
    replaces_failing_blocks(rig)
    expect.clean(rig.chip)
end)

-- Each cycle has other weak cells, so the statuses overlap, and only their mean wear is in order.
case("wear alone brings each ECC status, and in the end the block fails", function()
    local rig = open()
    local ladder, rated = rig.family.ladder, rig.info.rated_cycles
    local block = take_block(rig, 10 * rated, false)
    local counts, sums = {}, {}
    local cycles, failure = 1, nil
    while not failure and cycles < 100 * rated do
        local is_ruined = (counts[#ladder] or 0) >= 2 * PAGES
        failure = rewrite(rig, block, cycles, is_ruined and 0 or PAGES)
        for page = 0, (failure or is_ruined) and -1 or PAGES - 1 do
            local rung = rung_of(rig, block, page)
            counts[rung], sums[rung] = (counts[rung] or 0) + 1, (sums[rung] or 0) + cycles
        end
        cycles = cycles + rated // (is_ruined and 1 or 10)
    end

    local previous = 0
    for rung, report in ipairs(ladder) do
        expect.differs(counts[rung], nil, "the reads that gave " .. report)
        local mean = sums[rung] // counts[rung]
        expect.between(mean, previous + 1, math.huge, "the mean wear at " .. report)
        nandrig.note(("about %d cycles: %s"):format(mean, report))
        previous = mean
    end
    expect.equal(failure, "erase", "the operation that failed")
    expect.equal(rig.family.status(rig.chip), rig.family.failed.erase, "status")
    nandrig.note(("%d cycles: the erase failed"):format(rig.chip:block(block).cycles))
    expect.clean(rig.chip)
end)
