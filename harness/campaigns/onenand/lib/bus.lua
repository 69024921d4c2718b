-- The OneNAND's command sequences, in auto INT mode and through DataRAM0 unless they say otherwise.
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local bus = {}

-- Waits for INT, and returns how long that took.
function bus.finish(chip)
    local start = chip:now()
    assert(chip:wait(), "the chip lost power")
    return chip:now() - start
end

function bus.start(chip, command)
    chip:write16(reg.COMMAND, command)
end

function bus.run(chip, command)
    bus.start(chip, command)
    return bus.finish(chip)
end

-- `span` may give the first `sector` (FSA), the `count`, and the buffer sector `bsa`.
function bus.address(chip, block, page, span)
    span = span or {}
    chip:write16(reg.BLOCK, block)
    chip:write16(reg.PAGE, page << 2 | (span.sector or 0))
    chip:write16(reg.BUFFER, (span.bsa or 0x8) << 8 | (span.count or 4) % 4)
end

function bus.copy_address(chip, block, page, sector)
    chip:write16(reg.COPY_BLOCK, block)
    chip:write16(reg.COPY_PAGE, page << 2 | (sector or 0))
end

function bus.fill(chip, ram, main, spare)
    chip:write_words(reg.MAIN[ram], main)
    chip:write_words(reg.SPARE[ram], spare or data.ERASED_SPARE)
end

function bus.main(chip, ram)
    return chip:read_words(reg.MAIN[ram], 1024)
end

function bus.spare(chip, ram)
    return chip:read_words(reg.SPARE[ram], 32)
end

function bus.start_load(chip, block, page, span)
    bus.address(chip, block, page, span)
    bus.start(chip, cmd.LOAD)
end

-- Returns the main data of DataRAM0.
function bus.load(chip, block, page, span)
    bus.start_load(chip, block, page, span)
    bus.finish(chip)
    return bus.main(chip, 0)
end

function bus.start_program(chip, block, page, main, spare)
    bus.fill(chip, 0, main, spare)
    bus.address(chip, block, page)
    bus.start(chip, cmd.PROGRAM)
end

function bus.program(chip, block, page, main, spare)
    bus.start_program(chip, block, page, main, spare)
    return bus.finish(chip)
end

function bus.program_spare(chip, block, page, spare)
    chip:write_words(reg.SPARE[0], spare)
    bus.address(chip, block, page)
    return bus.run(chip, cmd.PROGRAM_SPARE)
end

-- Programs the first `count` pages of a block, and returns their main data by page number.
function bus.program_pages(chip, block, count)
    local pages = {}
    for page = 0, count - 1 do
        pages[page] = data.main(block * 64 + page)
        bus.program(chip, block, page, pages[page])
    end
    return pages
end

-- Programs page 0 of a block, and returns its main data.
function bus.occupy(chip, block)
    return bus.program_pages(chip, block, 1)[0]
end

-- Two wrong bits in sector 0: more than ECC corrects.
function bus.spoil(chip, block, page)
    chip:flip(block, page, 10, 0)
    chip:flip(block, page, 300, 5)
end

function bus.start_on_block(chip, command, block)
    chip:write16(reg.BLOCK, block)
    bus.start(chip, command)
end

function bus.run_on_block(chip, command, block)
    bus.start_on_block(chip, command, block)
    return bus.finish(chip)
end

function bus.erase(chip, block)
    return bus.run_on_block(chip, cmd.ERASE, block)
end

-- Suspends an erase 0.8 ms in, which is near its middle under either timing.
function bus.suspend_erase(chip, block)
    bus.start_on_block(chip, cmd.ERASE, block)
    chip:advance(800000)
    return bus.run(chip, cmd.SUSPEND)
end

function bus.protect(chip, command, block)
    chip:write16(reg.LOCK_BLOCK, block)
    return bus.run(chip, command)
end

function bus.unlock_all(chip)
    return bus.protect(chip, cmd.UNLOCK_ALL, 0)
end

function bus.lock_state(chip, block)
    chip:write16(reg.BLOCK, block)
    return chip:read16(reg.LOCK_STATUS)
end

-- Each starts one kind of reset, and returns as its busy time begins.
bus.start_reset = {
    cold = function(chip)
        chip:cut()
        chip:power_on()
    end,
    warm = function(chip)
        chip:pin("RP#", 0)
        chip:advance(200)
        chip:pin("RP#", 1)
    end,
    hot = function(chip)
        bus.start(chip, cmd.HOT_RESET)
    end,
    boot = function(chip)
        chip:write16(reg.BOOT_MAIN, 0x00F0)
    end,
    core = function(chip)
        bus.start(chip, cmd.CORE_RESET)
    end,
}

function bus.reset(chip, kind)
    bus.start_reset[kind](chip)
    return bus.finish(chip)
end

return bus
