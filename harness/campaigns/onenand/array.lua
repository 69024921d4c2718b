-- The array: its size, the order and number of programs, and bad blocks (3.11, 3.17, 5.3).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local MARK = data.spare_with(0, "\0\0")

local function user_word(value)
    return data.spare_with(14, string.pack("<I2", value))
end

case("every address bit selects its own cells", {
    "onenand.array.geometry",
}, check.unlocked(function(chip)
    local info = chip:info()
    expect.equal(info.blocks, 1024)
    expect.equal(info.pages_per_block, 64)
    expect.equal(info.page_bytes, 2048)
    expect.equal(info.spare_bytes, 64)

    local blocks = { 0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512 }
    local firsts = {}
    for _, block in ipairs(blocks) do
        firsts[block] = bus.occupy(chip, block)
    end
    local pages = bus.program_pages(chip, 1023, 64)
    for _, block in ipairs(blocks) do
        check.holds(chip, block, 0, firsts[block])
        expect.bytes(bus.load(chip, block, 0), firsts[block])
    end
    for _, page in ipairs({ 0, 1, 2, 4, 8, 16, 32, 63 }) do
        check.holds(chip, 1023, page, pages[page])
        expect.bytes(bus.load(chip, 1023, page), pages[page])
    end
end))

case("a new chip has few invalid blocks, all marked", {
    "onenand.array.valid-blocks", "onenand.array.factory-mark",
}, function()
    local marked = 0
    for seed = nandrig.seed, nandrig.seed + 3 do
        local chip = nandrig.open(nandrig.part, { profile = "datasheet", seed = seed })
        expect.equal(chip:info().min_valid_blocks, 1004)
        expect.equal(chip:block(0).factory_bad, false, "block 0 is invalid")
        local invalid = 0
        for block = 1, 1023 do
            if chip:block(block).factory_bad then
                invalid = invalid + 1
                local marks = 0xFFFF
                for page = 0, 1 do
                    bus.address(chip, block, page, { count = 1 })
                    bus.run(chip, cmd.LOAD_SPARE)
                    marks = marks & chip:read16(reg.SPARE[0])
                end
                expect.differs(marks, 0xFFFF, "the mark of block " .. block)
            end
        end
        expect.between(invalid, 0, 20, "invalid blocks")
        expect.clean(chip)
        marked = marked + invalid
    end
    expect.differs(marked, 0, "invalid blocks in four chips")
end)

case("an invalid block is left alone", {
    "onenand.array.factory-mark", "onenand.rule.factory-bad",
}, check.unlocked(function(chip)
    for block = 9, 11 do
        chip:factory_bad(block)
    end
    bus.load(chip, 9, 0)
    expect.differs(chip:read16(reg.SPARE[0]), 0xFFFF, "the mark")
    expect.clean(chip)

    bus.erase(chip, 9)
    expect.violation(chip, "onenand.rule.factory-bad")
    bus.load(chip, 9, 0)
    check.register(chip, reg.SPARE[0], 0xFFFF)
    bus.occupy(chip, 10)
    expect.violation(chip, "onenand.rule.factory-bad")
    bus.run_on_block(chip, cmd.MULTI_ERASE, 11)
    bus.erase(chip, 12)
    expect.violation(chip, "onenand.rule.factory-bad")
end))

case("pages are programmed in order", {
    "onenand.rule.page-order", "onenand.rule.page-skip",
}, check.unlocked(function(chip)
    bus.program_pages(chip, 1, 2)
    expect.clean(chip)
    bus.program(chip, 1, 3, data.main(3))
    expect.violation(chip, "onenand.rule.page-skip")
    bus.program(chip, 1, 2, data.main(2))
    expect.violation(chip, "onenand.rule.page-order")
    check.status(chip, 0x0000)

    bus.address(chip, 1, 0)
    bus.copy_address(chip, 2, 1)
    bus.run(chip, cmd.COPY_BACK)
    expect.violation(chip, "onenand.rule.page-skip")
    bus.program_spare(chip, 2, 0, user_word(0))
    expect.violation(chip, "onenand.rule.page-order")

    bus.erase(chip, 1)
    bus.program_pages(chip, 1, 2)
end))

case("a page takes four programs", {
    "onenand.program.partial", "onenand.rule.partial-programs",
}, check.unlocked(function(chip)
    for _ = 1, 2 do
        bus.erase(chip, 1)
        bus.fill(chip, 0, data.main(1))
        for _, sector in ipairs({ 2, 0, 3, 1 }) do
            bus.address(chip, 1, 0, { sector = sector, count = 1, bsa = 0x8 + sector })
            bus.run(chip, cmd.PROGRAM)
        end
        expect.bytes(bus.load(chip, 1, 0), data.main(1))
        check.register(chip, reg.ECC_STATUS, 0x0000)
        expect.clean(chip)
        bus.program_spare(chip, 1, 0, user_word(0))
        expect.violation(chip, "onenand.rule.partial-programs")
    end
end))

case("a program only clears bits", { "onenand.program.partial" }, check.unlocked(function(chip)
    bus.program_spare(chip, 1, 0, user_word(0x0FF5))
    bus.program_spare(chip, 1, 0, user_word(0xF0FC))
    bus.load(chip, 1, 0)
    check.register(chip, reg.SPARE[0] + 7, 0x00F4)
end))

case("a bad-block mark may be written at any time", {
    "onenand.rule.mark-place",
}, check.unlocked(function(chip)
    bus.program_pages(chip, 1, 3)
    for _ = 1, 4 do
        bus.program_spare(chip, 1, 0, MARK)
    end
    bus.program_spare(chip, 2, 1, MARK)
    bus.load(chip, 1, 0)
    check.status(chip, 0x0000)
    check.register(chip, reg.SPARE[0], 0x0000)
    expect.clean(chip)

    for page = 0, 1 do
        bus.program(chip, 3, page, data.main(1), data.spare_with(page, "\x7F"))
        expect.violation(chip, "onenand.rule.mark-place")
    end
    bus.program(chip, 3, 2, data.main(1), MARK)
end))

case("a failed program spares the other pages", {
    "onenand.status.program-fail", "onenand.program.failure-contained", "onenand.rule.failed-block",
}, check.unlocked(function(chip)
    local pages = bus.program_pages(chip, 1, 2)
    chip:fail("program", 1)
    check.took(bus.program(chip, 1, 2, data.main(1)), 220, 750)
    check.status(chip, 0x1400, 0x8040)
    expect.bytes(bus.main(chip, 0), data.main(1), "the buffer, for the replacement block")
    for page = 0, 1 do
        expect.bytes(bus.load(chip, 1, page), pages[page])
        check.status(chip, 0x0000)
    end
    check.erased(chip, 1, 3)
    bus.program_spare(chip, 1, 0, MARK)
    expect.clean(chip)

    bus.program(chip, 1, 3, data.main(2))
    expect.violation(chip, "onenand.rule.failed-block")
    bus.erase(chip, 1)
    expect.violation(chip, "onenand.rule.failed-block")
end))

case("a copy-back can fail", { "onenand.status.program-fail" }, check.unlocked(function(chip)
    local main = bus.occupy(chip, 1)
    chip:fail("program", 2)
    bus.copy_address(chip, 2, 0)
    bus.run(chip, cmd.COPY_BACK)
    check.status(chip, 0x1400, 0x8040)
    check.holds(chip, 1, 0, main)
end))
