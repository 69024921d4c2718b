-- What a cut leaves, as a host sees it through the part's real ECC: the four unstable states, and
-- operations on several pages or blocks at once. The seed is fixed, as unstable cells may flicker
-- past a weak code in any read.
local BLOCK = 10
local YEAR = 8766 -- hours

local function contents(chip, tag)
    return nandrig.random(chip:info().page_bytes, tag)
end

-- Runs `operation` into the cut, and returns the driver after the restart.
local function interrupt(chip, cut, operation)
    chip:cut(cut)
    operation()
    chip:wait()
    expect.equal(chip:faults()[cut.by == "reset" and "reset" or "power_cut"], 1, "cuts")
    chip:power_on()
    return assert(chip:flash())
end

local function expect_lost(flash, block, page, data)
    expect.differs(flash:read(block, page), data, ("block %d, page %d"):format(block, page))
end

local function expect_erased(flash)
    local _, result = assert(flash:read(BLOCK, 0))
    expect.equal(result.erased, true, "the page passes as erased")
end

-- Page 0 reads well, and is then lost to reads alone, and to age alone.
local function expect_decay(chip, flash, data)
    expect.bytes(flash:read(BLOCK, 0), data, "the page at first")
    local fresh = chip:snapshot()
    chip:disturb(BLOCK, 3000)
    expect_lost(flash, BLOCK, 0, data)
    chip:restore(fresh)
    chip:age(YEAR, 25)
    expect_lost(flash, BLOCK, 0, data)
end

-- The host cannot know that it should erase first, and so breaks a rule.
local function expect_unsafe(chip, flash, data)
    assert(flash:program(BLOCK, 0, data))
    expect.differs(#chip:violations(), 0, "violations")
    expect_decay(chip, flash, data)
end

local function with_driver(body)
    return function()
        local chip = nandrig.open(nandrig.part, { profile = "ideal", seed = 1 })
        body(chip, assert(chip:flash()), contents(chip, 1))
    end
end

for _, by in ipairs({ "power", "reset" }) do
    local function name(text)
        return text .. (by == "power" and ", after a power cut" or ", after a reset")
    end

    case(name("a nearly finished program decays"), with_driver(function(chip, flash, data)
        flash = interrupt(chip, { program = 1, fraction = 0.98, by = by }, function()
            flash:program(BLOCK, 0, data)
        end)
        expect_decay(chip, flash, data)
    end))

    case(name("a barely begun program looks erased"), with_driver(function(chip, flash, data)
        flash = interrupt(chip, { program = 1, fraction = 0.01, by = by }, function()
            flash:program(BLOCK, 0, contents(chip, 2))
        end)
        expect_erased(flash)
        expect_unsafe(chip, flash, data)
    end))

    case(name("a nearly finished erase looks whole"), with_driver(function(chip, flash, data)
        assert(flash:program(BLOCK, 0, contents(chip, 2)))
        flash = interrupt(chip, { erase = 1, fraction = 0.98, by = by }, function()
            flash:erase(BLOCK)
        end)
        expect_erased(flash)
        expect_unsafe(chip, flash, data)
    end))

    case(name("a barely begun erase leaves decaying data"), with_driver(function(chip, flash, data)
        assert(flash:program(BLOCK, 0, data))
        flash = interrupt(chip, { erase = 1, fraction = 0.02, by = by }, function()
            flash:erase(BLOCK)
        end)
        expect_decay(chip, flash, data)
    end))

    case(name("a run of pages is torn where it was"), with_driver(function(chip, flash, data)
        local second = contents(chip, 2)
        flash = interrupt(chip, { program = 2, fraction = 0.5, by = by }, function()
            flash:program_run(BLOCK, 0, { data, second })
        end)
        expect.bytes(flash:read(BLOCK, 0), data, "the page before")
        expect_lost(flash, BLOCK, 1, second)
        expect.equal(chip:faults().torn_program, 1, "torn programs")
    end))

    if nandrig.open(nandrig.part, { profile = "ideal" }):info().planes > 1 then
        case(name("both planes' programs are torn"), with_driver(function(chip, flash, data)
            flash = interrupt(chip, { program = 1, fraction = 0.5, by = by }, function()
                flash:program_planes(BLOCK, 0, data, data)
            end)
            expect_lost(flash, BLOCK, 0, data)
            expect_lost(flash, BLOCK + 1, 0, data)
            expect.equal(chip:faults().torn_program, 2, "torn programs")
        end))

        case(name("both planes' erases are torn"), with_driver(function(chip, flash, data)
            assert(flash:program_planes(BLOCK, 0, data, data))
            flash = interrupt(chip, { erase = 1, fraction = 0.5, by = by }, function()
                flash:erase_planes(BLOCK)
            end)
            expect_lost(flash, BLOCK, 0, data)
            expect_lost(flash, BLOCK + 1, 0, data)
            expect.equal(chip:faults().torn_erase, 2, "torn erases")
        end))
    end
end
