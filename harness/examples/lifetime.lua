-- A chip's life, through its reference driver: wear, wearing out, old age and power cuts. It runs
-- on every part, or on the one that --part names, and notes what it saw.

local PAGES = 4 -- of a block, enough to meet errors and still be quick
local YEAR = 8766 -- hours

local function contents(flash, block, page)
    return nandrig.random(flash:info().page_bytes, block * 1000 + page)
end

-- The "harsh" profile lives a whole life in a few hundred cycles.
local function rated_cycles(chip)
    return nandrig.profile == "harsh" and 300 or chip:info().rated_cycles
end

local function good_block(flash, from)
    local block = from
    while flash:is_bad(block) do
        block = block + 1
    end
    return block
end

-- Returns true, or nil and the chip's reason.
local function fill(flash, block)
    for page = 0, PAGES - 1 do
        local ok, reason = flash:program(block, page, contents(flash, block, page))
        if not ok then
            return nil, reason
        end
    end
    return true
end

-- Wears and fills the first good block from `from`. One that fails is marked, as firmware would.
local function worn_block(chip, flash, from, cycles)
    for block = from, from + 50 do
        if not flash:is_bad(block) then
            chip:wear(block, cycles)
            if fill(flash, block) then
                return block
            end
            flash:mark_bad(block)
        end
    end
    return nil
end

-- Reads the block back. A page may be lost, but the driver must say so: wrong data fails the case.
local function survey(flash, block)
    local seen = { lost = 0, corrected = 0 }
    for page = 0, PAGES - 1 do
        local data, result = flash:read(block, page)
        if data and result.erased then -- all its charge has leaked away
            seen.lost = seen.lost + 1
        elseif data then
            expect.bytes(data, contents(flash, block, page), "page " .. page)
            seen.corrected = math.max(seen.corrected, result.corrected)
            seen.refresh = seen.refresh or result.refresh
        else
            expect.equal(result, "uncorrectable", "why page " .. page .. " was lost")
            seen.lost = seen.lost + 1
        end
    end
    return seen
end

local function note(when, flash, seen)
    local text = ("%s: up to %d of %d bits corrected"):format(
        when, seen.corrected, flash:info().ecc_bits)
    if seen.refresh then
        text = text .. ", refresh " .. seen.refresh
    end
    if seen.lost > 0 then
        text = text .. (", %d of %d pages lost"):format(seen.lost, PAGES)
    end
    nandrig.note(text)
end

local function wear(part)
    local chip = nandrig.open(part)
    local flash = assert(chip:flash())
    local rated = rated_cycles(chip)
    for step, share in ipairs({ 0, 0.5, 1 }) do
        local cycles = math.floor(rated * share)
        local block = assert(worn_block(chip, flash, step * 100, cycles), "no block took the data")
        local seen = survey(flash, block)
        note(cycles .. " cycles", flash, seen)
        if nandrig.profile ~= "harsh" then
            expect.equal(seen.lost, 0, "pages lost within the rated cycles")
        end
    end
    expect.clean(chip)
end

-- The worst that a read of the block shows. Far past its rating, a weak code can be fooled.
local function health(flash, block)
    local worst = "the data is sound"
    for page = 0, PAGES - 1 do
        local data, result = flash:read(block, page)
        if not data then
            return "data is lost", true
        elseif data ~= contents(flash, block, page) then
            return "the ECC passes wrong data as sound", true
        elseif result.refresh then
            worst = "the driver asks for a refresh"
        end
    end
    return worst, false
end

-- Wears one block in steps until it fails, if the profile lets it, and moves on to a spare.
local function wearing_out(part)
    local chip = nandrig.open(part)
    local flash = assert(chip:flash())
    local rated = rated_cycles(chip)
    local block = good_block(flash, 100)
    local noted, is_lost = {}, false
    repeat
        local cycles = chip:block(block).cycles
        local ok, reason = flash:erase(block)
        if ok and not is_lost then
            ok, reason = fill(flash, block)
        end
        if not ok then
            assert(flash:mark_bad(block))
            local spare = assert(worn_block(chip, flash, block, 1), "no block took the data")
            expect.equal(survey(flash, spare).lost, 0, "pages lost in the spare")
            nandrig.note(("%d cycles: %s, so block %d takes over"):format(cycles, reason, spare))
            break
        end
        if not is_lost then
            local state
            state, is_lost = health(flash, block)
            if not noted[state] then
                noted[state] = true
                nandrig.note(("%d cycles: %s"):format(cycles, state))
            end
        end
        chip:wear(block, rated // 10 - 1)
    until cycles > 30 * rated
    expect.clean(chip)
end

local function ageing(part)
    local chip = nandrig.open(part)
    local flash = assert(chip:flash())
    local cycles = rated_cycles(chip) // 10
    local block = assert(worn_block(chip, flash, 100, cycles), "no block took the data")

    -- The data moves to another block whenever the chip asks for that.
    local years = 0
    for _, age in ipairs({ 1, 3, 10 }) do
        chip:age((age - years) * YEAR, 40)
        years = age
        local seen = survey(flash, block)
        note(("%d cycles, year %d at 40 C"):format(cycles, age), flash, seen)
        if seen.refresh and seen.lost == 0 then
            local spare = good_block(flash, block + 1)
            assert(flash:refresh(block, spare))
            assert(flash:erase(block))
            assert(flash:refresh(spare, block))
            nandrig.note("refreshed")
        end
    end
    expect.clean(chip)
end

local function power_cut(part)
    local chip = nandrig.open(part)
    local flash = assert(chip:flash())
    local kept = good_block(flash, 100)
    local torn = good_block(flash, kept + 1)
    assert(fill(flash, kept))

    chip:cut({ program = 1, fraction = 0.5 })
    local _, reason = flash:program(torn, 0, contents(flash, torn, 0))
    expect.equal(reason, "no power", "the program that was cut")

    chip:power_on()
    flash = assert(chip:flash())
    local data, result = flash:read(torn, 0)
    expect.differs(data, contents(flash, torn, 0), "the half-programmed page")
    nandrig.note(("the torn page has %d wrong cells, and reads as %s"):format(
        #chip:errors(torn, 0), data and "sound, with the wrong data" or result))
    expect.equal(survey(flash, kept).lost, 0, "pages lost in another block")

    assert(flash:erase(torn))
    assert(fill(flash, torn))
    note("erased and written again", flash, survey(flash, torn))
    expect.clean(chip)
end

for _, part in ipairs(nandrig.part and { nandrig.part } or nandrig.parts()) do
    case(part .. " holds data up to its rated cycles", function() wear(part) end)
    case(part .. " can be worn out without a broken rule", function() wearing_out(part) end)
    case(part .. " never returns wrong data in ten years", function() ageing(part) end)
    case(part .. " recovers from a power cut in a program", function() power_cut(part) end)
end
