-- Synchronous burst reads and writes (3.7.2, 3.10).
local burst = require("lib.burst")
local bus = require("lib.bus")
local check = require("lib.check")
local cmd = require("lib.cmd")
local data = require("lib.data")
local reg = require("lib.reg")

local function words(...)
    return string.pack("<" .. ("I2"):rep(select("#", ...)), ...)
end

local function run_of(first, last)
    local run = {}
    for word = first, last do
        table.insert(run, words(word))
    end
    return table.concat(run)
end

-- A case body whose chip has each DataRAM word holding its own address.
local function numbered(body)
    return check.fresh(function(chip)
        chip:write_words(0x0200, run_of(0x0200, 0x09FF))
        chip:write_words(0x8010, run_of(0x8010, 0x804F))
        body(chip)
    end)
end

case("a continuous burst wraps within its buffer", {
    "onenand.burst.continuous",
}, numbered(function(chip)
    burst.configure(chip, {})
    expect.bytes(chip:burst_read(0x0200, 1024), run_of(0x0200, 0x05FF))
    expect.bytes(chip:burst_read(0x05FE, 4), words(0x05FE, 0x05FF, 0x0200, 0x0201))
    expect.bytes(chip:burst_read(0x0601, 1024), run_of(0x0601, 0x09FF) .. words(0x0600))
    expect.bytes(chip:burst_read(0x802F, 2), words(0x802F, 0x8010))
    expect.bytes(chip:burst_read(0x804F, 2), words(0x804F, 0x8030))
    expect.bytes(chip:burst_read(0x01FF, 2), words(0xFFFF, 0xFFFF))
    expect.bytes(chip:burst_read(0x800F, 2), words(0xFFFF, 0xFFFF))
    expect.bytes(chip:burst_read(0xF000, 2), words(0x00EC, 0x0034))
end))

for _, length in ipairs({ 4, 8, 16, 32 }) do
    local group = 0x0640
    local last = group + length - 1

    case(("a burst read of %d words wraps"):format(length), {
        "onenand.burst.wrap", "onenand.rule.burst-overrun",
    }, numbered(function(chip)
        burst.configure(chip, { length = length })
        for _, start in ipairs({ group, group + 1, group + 2, last }) do
            local order = run_of(start, last) .. run_of(group, start - 1)
            expect.bytes(chip:burst_read(start, length), order)
        end
        expect.clean(chip)
        expect.bytes(chip:burst_read(group, length + 1), run_of(group, last) .. words(group))
        expect.violation(chip, "onenand.rule.burst-overrun")
    end))

    case(("a burst write of %d words wraps"):format(length), {
        "onenand.burst.write",
    }, numbered(function(chip)
        burst.configure(chip, { length = length, write = true })
        chip:burst_write(last, run_of(1, length))
        local stored = words(group - 1) .. run_of(2, length) .. words(1, last + 1)
        expect.bytes(chip:read_words(group - 1, length + 2), stored)
    end))
end

case("continuous burst writes can fill a page and program it", {
    "onenand.burst.write",
}, check.unlocked(function(chip)
    burst.configure(chip, { write = true })
    local main = data.main(1)
    chip:burst_write(reg.MAIN[0] + 1000, data.slice(main, 2000, 48) .. data.slice(main, 0, 2000))
    chip:burst_write(reg.SPARE[0], data.ERASED_SPARE)
    bus.address(chip, 1, 0)
    chip:burst_write(reg.COMMAND, words(cmd.PROGRAM))
    chip:wait()
    check.holds(chip, 1, 0, main)
end))

case("a burst takes its latency and a clock a word", {
    "onenand.burst.latency",
}, check.fresh(function(chip)
    local function expect_time(read_and_write_ns)
        local start = chip:now()
        chip:burst_write(reg.MAIN[0], chip:burst_read(reg.MAIN[0], 16))
        expect.equal(chip:now() - start, 2 * read_and_write_ns, "time in ns")
    end

    burst.configure(chip, { write = true })
    expect_time(20 * 15)
    burst.configure(chip, { write = true, latency = 6, hf = true })
    expect_time(22 * 12)
    chip:clock(25000000)
    for latency = 3, 7 do
        burst.configure(chip, { write = true, latency = latency })
        expect_time((latency + 16) * 40)
    end
end))

case("BRWL and HF limit the clock", { "onenand.rule.burst-clock" }, numbered(function(chip)
    local limits = {
        { latency = 3, legal = 40000000, illegal = 41000000 },
        { latency = 4, legal = 66000000, illegal = 67000000 },
        { latency = 7, legal = 66000000, illegal = 67000000 },
        { latency = 5, hf = true, legal = 66000000, illegal = 67000000 },
        { latency = 6, hf = true, legal = 83000000, illegal = 84000000 },
        { latency = 4, legal = 1000000, illegal = 999000 },
    }
    for _, limit in ipairs(limits) do
        burst.configure(chip, { latency = limit.latency, hf = limit.hf, write = true })
        chip:clock(limit.illegal)
        expect.differs(chip:burst_read(0x0200, 4), run_of(0x0200, 0x0203))
        expect.violation(chip, "onenand.rule.burst-clock")
        chip:burst_write(0x0200, words(0, 0, 0, 0))
        expect.violation(chip, "onenand.rule.burst-clock")
        chip:clock(limit.legal)
        expect.bytes(chip:burst_read(0x0200, 4), run_of(0x0200, 0x0203))
        expect.clean(chip)
    end
end))

case("in asynchronous mode only a burst's first word moves", {
    "onenand.rule.burst-mode",
}, numbered(function(chip)
    expect.bytes(chip:burst_read(0x0300, 1), words(0x0300))
    expect.clean(chip)
    expect.bytes(chip:burst_read(0x0300, 2), words(0x0300, 0x0300))
    expect.violation(chip, "onenand.rule.burst-mode")

    burst.configure(chip, {})
    chip:burst_write(0x0300, words(1, 2))
    expect.violation(chip, "onenand.rule.burst-mode")
    expect.bytes(chip:read_words(0x0300, 2), words(1, 0x0301))
end))

case("some areas take no bursts", { "onenand.rule.burst-area" }, numbered(function(chip)
    burst.configure(chip, { write = true })
    for _, address in ipairs({ 0x0A00, 0x8050, 0xEFF0 }) do
        chip:burst_read(address, 4)
        expect.violation(chip, "onenand.rule.burst-area")
    end
    chip:burst_write(reg.BOOT_MAIN, words(0x00F0))
    expect.violation(chip, "onenand.rule.burst-area")
    check.status(chip, 0x0000, 0x8080)
end))

case("some lengths do not suit every read", { "onenand.rule.burst-length" }, numbered(function(chip)
    burst.configure(chip, { length = 16 })
    expect.bytes(chip:burst_read(0x8011, 16), run_of(0x8011, 0x801F) .. words(0x8010))
    expect.clean(chip)
    burst.configure(chip, { length = 32 })
    chip:burst_read(0x8010, 32)
    expect.violation(chip, "onenand.rule.burst-length")
    burst.configure(chip, { length = 1024 })
    chip:burst_read(0x0200, 1024)
    expect.violation(chip, "onenand.rule.burst-length")
end))
