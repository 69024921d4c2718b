-- Loads, programs and copy-back, by page, sector and spare area (3.6, 3.11, 3.12).
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

-- Each count and each first sector, in both DataRAMs, with and without a buffer wrap.
local SPANS = {
    { sector = 0, count = 4, bsa = 0x8 },
    { sector = 0, count = 4, bsa = 0xD },
    { sector = 3, count = 1, bsa = 0x9 },
    { sector = 0, count = 1, bsa = 0xF },
    { sector = 2, count = 2, bsa = 0xB },
    { sector = 1, count = 2, bsa = 0xC },
    { sector = 1, count = 3, bsa = 0xE },
    { sector = 0, count = 3, bsa = 0xA },
}

local function ram_of(span)
    return span.bsa >> 2 & 1
end

local function loaded(span, page, buffer)
    return data.move_sectors(page, span.sector, buffer, span.bsa & 3, span.count)
end

local function programmed(span, buffer, page)
    return data.move_sectors(buffer, span.bsa & 3, page, span.sector, span.count)
end

local function expect_buffer(chip, ram, main, spare)
    expect.bytes(bus.main(chip, ram), main, "main of DataRAM" .. ram)
    expect.bytes(data.mask_codes(bus.spare(chip, ram)), spare, "spare of DataRAM" .. ram)
end

local function expect_page(chip, block, page, main, spare)
    bus.load(chip, block, page)
    check.status(chip, 0x0000)
    check.register(chip, reg.ECC_STATUS, 0x0000)
    expect_buffer(chip, 0, main, spare)
end

-- `time` is that of a sector or a page, or lies between the two (5.9, note 4).
local function expect_time(time, count, sector_time, page_time)
    if count == 1 or count == 4 then
        check.near(time, count == 1 and sector_time or page_time)
    else
        expect.between(time, sector_time + 1, page_time - 1, "time in ns")
    end
end

for _, span in ipairs(SPANS) do
    local name = ("%d from sector %d, BSA %X"):format(span.count, span.sector, span.bsa)
    local ram = ram_of(span)

    case("load " .. name, {
        "onenand.load.sectors", "onenand.load.spare", "onenand.load.buffer-wrap",
        "onenand.time.load",
    }, check.unlocked(function(chip)
        bus.program(chip, 1, 0, data.main(1), data.spare(1))
        bus.fill(chip, 1 - ram, data.main(3), data.spare(3))
        bus.address(chip, 1, 0, span)
        local spare = loaded(span, data.spare(1), data.spare(2))

        bus.fill(chip, ram, data.main(2), data.spare(2))
        check.took(bus.run(chip, cmd.LOAD_SPARE), 23, 35)
        expect_buffer(chip, ram, data.main(2), spare)

        bus.fill(chip, ram, data.main(2), data.spare(2))
        expect_time(bus.run(chip, cmd.LOAD), span.count, check.figure(23, 35), check.figure(30, 45))
        expect_buffer(chip, ram, loaded(span, data.main(1), data.main(2)), spare)
        expect_buffer(chip, 1 - ram, data.main(3), data.spare(3))
    end))

    case("program " .. name, {
        "onenand.program.sectors", "onenand.program.spare", "onenand.time.program",
    }, check.unlocked(function(chip)
        bus.fill(chip, ram, data.main(1), data.spare(1))
        bus.address(chip, 1, 0, span)
        local time = bus.run(chip, cmd.PROGRAM)
        expect_time(time, span.count, check.figure(205, 720), check.figure(220, 750))
        bus.address(chip, 1, 1, span)
        check.took(bus.run(chip, cmd.PROGRAM_SPARE), 205, 720)

        local spare = programmed(span, data.spare(1), data.ERASED_SPARE)
        expect_page(chip, 1, 0, programmed(span, data.main(1), data.ERASED_MAIN), spare)
        expect_page(chip, 1, 1, data.ERASED_MAIN, spare)
    end))

    case("copy " .. name, { "onenand.copy.sectors" }, check.unlocked(function(chip)
        local to = 4 - span.count - span.sector
        bus.program(chip, 1, 0, data.main(1), data.spare(1))
        bus.occupy(chip, 1022)
        bus.protect(chip, cmd.LOCK, 1)
        bus.fill(chip, ram, data.main(2))
        bus.address(chip, 1, 0, span)
        bus.copy_address(chip, 1022, 1, to)
        bus.run(chip, cmd.COPY_BACK)
        check.status(chip, 0x0000, 0x8040)
        expect.bytes(bus.main(chip, ram), loaded(span, data.main(1), data.main(2)), "buffer")

        local main = data.move_sectors(data.main(1), span.sector, data.ERASED_MAIN, to, span.count)
        local spare = data.ERASED_SPARE
        spare = data.move_sectors(data.spare(1), span.sector, spare, to, span.count)
        expect_page(chip, 1022, 1, main, spare)
    end))
end

case("status through a program and a load", {
    "onenand.status.program-ongoing", "onenand.status.program-ok",
    "onenand.status.load-ongoing", "onenand.status.load-ok",
}, check.unlocked(function(chip)
    bus.fill(chip, 0, data.main(1))
    bus.address(chip, 1, 0)
    local steps = {
        { cmd.PROGRAM, 0x9000 }, { cmd.PROGRAM_SPARE, 0x9000 },
        { cmd.LOAD, 0xA000 }, { cmd.LOAD_SPARE, 0xA000 },
    }
    for _, step in ipairs(steps) do
        local command, ongoing = table.unpack(step)
        bus.start(chip, command)
        check.status(chip, ongoing, 0x0000)
        chip:wait()
        check.status(chip, 0x0000)
    end
end))

case("copy-back takes a load and a program", { "onenand.time.copy" }, check.unlocked(function(chip)
    bus.occupy(chip, 1)
    bus.copy_address(chip, 2, 0)
    check.took(bus.run(chip, cmd.COPY_BACK), 250, 795)
    bus.address(chip, 1, 0, { count = 1 })
    bus.copy_address(chip, 3, 0)
    check.took(bus.run(chip, cmd.COPY_BACK), 228, 755)
end))

case("copy-back does not pass errors on", { "onenand.copy.corrects" }, check.unlocked(function(chip)
    bus.program(chip, 1, 0, data.main(1), data.spare(1))
    local sound = chip:peek(1, 0)
    chip:flip(1, 0, 700, 2)
    chip:flip(1, 0, 2048 + 3, 7)
    bus.copy_address(chip, 2, 0)
    bus.run(chip, cmd.COPY_BACK)
    check.status(chip, 0x0000, 0x8040)
    check.register(chip, reg.ECC_STATUS, 0x0041)
    expect.bytes(chip:peek(2, 0), sound)

    bus.spoil(chip, 1, 0)
    bus.copy_address(chip, 3, 0)
    bus.run(chip, cmd.COPY_BACK)
    check.status(chip, 0x2400, 0x8040)
    check.erased(chip, 3, 0)
end))

case("copy-back wants its source first", {
    "onenand.rule.copy-order",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 1)
    for index, register in ipairs({ reg.BLOCK, reg.PAGE }) do
        bus.copy_address(chip, 1 + index, 0)
        chip:write16(register, chip:read16(register))
        bus.run(chip, cmd.COPY_BACK)
        expect.violation(chip, "onenand.rule.copy-order")
        check.holds(chip, 1 + index, 0, main)
    end
    bus.copy_address(chip, 4, 0)
    chip:write16(reg.BUFFER, 0x0C00)
    bus.run(chip, cmd.COPY_BACK)
end))

case("copy-back with random data input", {
    "onenand.copy.random-input",
}, check.unlocked(function(chip)
    bus.program(chip, 1, 0, data.main(1), data.spare(1))
    chip:flip(1, 0, 5, 5)
    bus.load(chip, 1, 0)
    chip:write16(reg.MAIN[0] + 400, 0xBEEF)
    chip:write_words(reg.SPARE[0], data.mask_codes(bus.spare(chip, 0)))
    bus.run_on_block(chip, cmd.PROGRAM, 2)
    expect_page(chip, 2, 0, data.patch(data.main(1), 800, "\xEF\xBE"), data.spare(1))
end))

case("sectors past the page's end wrap", {
    "onenand.rule.sector-overrun",
}, check.unlocked(function(chip)
    local main = bus.occupy(chip, 1)
    local span = { sector = 3, count = 2, bsa = 0x8 }
    bus.fill(chip, 0, data.main(1))
    expect.bytes(bus.load(chip, 1, 0, span), loaded(span, main, data.main(1)))
    expect.violation(chip, "onenand.rule.sector-overrun")

    bus.fill(chip, 0, data.main(1))
    bus.run_on_block(chip, cmd.PROGRAM, 2)
    expect.violation(chip, "onenand.rule.sector-overrun")
    check.holds(chip, 2, 0, programmed(span, data.main(1), data.ERASED_MAIN))
    check.erased(chip, 2, 1)
end))

case("a program from BootRAM stores the boot code", {
    "onenand.rule.program-from-bootram",
}, check.unlocked(function(chip)
    -- In bypass, so that BootRAM's spare area holds no codes to break another rule with.
    chip:write16(reg.CONFIG, 0x41C0)
    bus.occupy(chip, 0)
    bus.reset(chip, "cold")
    bus.unlock_all(chip)
    chip:write16(reg.CONFIG, 0x41C0)
    local boot = chip:read_words(reg.BOOT_MAIN, 512)
    expect.differs(boot, ("\xFF"):rep(1024))
    bus.address(chip, 1, 0, { bsa = 0x0, count = 2 })
    bus.run(chip, cmd.PROGRAM)
    expect.violation(chip, "onenand.rule.program-from-bootram")
    check.holds(chip, 1, 0, data.patch(data.ERASED_MAIN, 0, boot))
end))
