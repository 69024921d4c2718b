/* The address map (2.7.3), and asynchronous reads and writes. */
#include "onenand/onenand.h"

#include <string.h>

/* clang-format off */
static const nr_one_region regions[] = {
    {0x0000, 0x0200, AREA_MAIN,      RAM_BOOT,   "BootRAM"},
    {0x0200, 0x0400, AREA_MAIN,      RAM_DATA_0, "DataRAM0"},
    {0x0600, 0x0400, AREA_MAIN,      RAM_DATA_1, "DataRAM1"},
    {0x0A00, 0x7600, AREA_RESERVED,  RAM_BOOT,   "reserved"},
    {0x8000, 0x0010, AREA_SPARE,     RAM_BOOT,   "BootRAM spare"},
    {0x8010, 0x0020, AREA_SPARE,     RAM_DATA_0, "DataRAM0 spare"},
    {0x8030, 0x0020, AREA_SPARE,     RAM_DATA_1, "DataRAM1 spare"},
    {0x8050, 0x6FB0, AREA_RESERVED,  RAM_BOOT,   "reserved"},
    {0xF000, 0x1000, AREA_REGISTERS, RAM_BOOT,   "reserved"},
};
/* clang-format on */

const nr_one_region *nr_one_region_of(uint16_t address)
{
    const nr_one_region *region = &regions[NR_COUNT(regions) - 1];
    while (address < region->first) {
        region--;
    }
    return region;
}

static uint8_t *ram_at(const nr_chip *chip, uint16_t address)
{
    if (address < SPARE_BASE) {
        return nr_one(chip)->main + (size_t)address * WORD_BYTES;
    }
    return nr_one(chip)->spare + (size_t)(address - SPARE_BASE) * WORD_BYTES;
}

static bool is_loading(nr_one_activity activity)
{
    return activity == ONE_LOADING || activity == ONE_BOOT_LOADING ||
           activity == ONE_CACHE_LOADING || activity == ONE_BLOCK_LOADING ||
           activity == ONE_COPY_LOADING;
}

/* 3.15 */
static void check_buffer_free(nr_chip *chip, const nr_one_region *region, bool writes)
{
    const nr_one_volatile *now = nr_one_now(chip);
    const bool loading = is_loading(now->activity);
    const bool clashes = loading || (writes && now->activity == ONE_PROGRAMMING);
    if (clashes && now->span.ram == region->ram) {
        nr_violate(chip, "onenand.rule.buffer-busy", now->span.place,
                   "a %s of %s while that buffer is being %s", writes ? "write" : "read",
                   region->name, loading ? "loaded" : "programmed");
    }
}

/* 3.1.3 */
static void read_identification(const nr_chip *chip, uint16_t address, uint8_t *data, size_t words)
{
    const nr_one_table *table = nr_one_table_of(chip);
    const uint16_t answers[] = {table->manufacturer_id, table->device_id,
                                nr_one_now(chip)->reg.lock_status};
    for (size_t i = 0; i < words; i++) {
        const size_t at = address + i;
        nr_one_put_word(data + i * WORD_BYTES, at < NR_COUNT(answers) ? answers[at] : 0);
    }
}

static void read_boot_partition(nr_chip *chip, uint16_t address, uint8_t *data, size_t words)
{
    const nr_one_volatile *now = nr_one_now(chip);
    if (chip->live.clock.now < now->reset.boot_ram_at) {
        nr_violate(chip, "onenand.rule.boot-early", NR_NOWHERE, "a read of BootRAM %s",
                   now->activity == ONE_BOOTING ? "during the boot copy"
                                                : "before tReady1 has passed since a reset");
    } else if (now->boot_mode == BOOT_MODE_ID) {
        read_identification(chip, address, data, words);
    } else {
        memcpy(data, ram_at(chip, address), words * WORD_BYTES);
    }
}

void nr_one_read_run(nr_chip *chip, uint16_t address, uint8_t *data, size_t words)
{
    const nr_one_region *region = nr_one_region_of(address);
    if (region->area == AREA_REGISTERS) {
        for (size_t i = 0; i < words; i++) {
            const uint16_t value = nr_one_read_register(chip, (uint16_t)(address + i));
            nr_one_put_word(data + i * WORD_BYTES, value);
        }
    } else if (region->area == AREA_RESERVED) {
        nr_violate(chip, "onenand.rule.reserved-address", NR_NOWHERE,
                   "a read of %04Xh, which is reserved", address);
        memset(data, 0, words * WORD_BYTES);
    } else if (region->ram == RAM_BOOT) {
        read_boot_partition(chip, address, data, words);
    } else {
        check_buffer_free(chip, region, false);
        memcpy(data, ram_at(chip, address), words * WORD_BYTES);
    }
}

static bool is_reset(const nr_one_region *region, uint16_t address, uint16_t value)
{
    if (address == REG_COMMAND) {
        return value == CMD_CORE_RESET || value == CMD_HOT_RESET;
    }
    return nr_one_is_boot_partition(region) && value == BOOT_RESET;
}

/* Returns whether the write takes effect. */
static bool admit_write(nr_chip *chip, const nr_one_region *region, uint16_t address,
                        uint16_t value)
{
    nr_one_volatile *now = nr_one_now(chip);
    if (now->sequence == SEQUENCE_BLOCK_READ && !is_reset(region, address, value)) {
        nr_violate(chip, "onenand.rule.block-read-write", NR_NOWHERE,
                   "a write of %04Xh during a burst block read", address);
        return false;
    }
    /* Note 5 of 3.1. */
    if (now->boot_mode == BOOT_MODE_ID) {
        now->boot_mode = BOOT_MODE_DATA;
    }
    return true;
}

static void write_control(nr_chip *chip, const nr_one_region *region, uint16_t address,
                          uint16_t value)
{
    if (!admit_write(chip, region, address, value)) {
        return;
    }
    if (region->area == AREA_REGISTERS) {
        nr_one_write_register(chip, address, value);
    } else {
        nr_one_write_boot_partition(chip, address, value);
    }
}

static bool takes_commands(const nr_one_region *region)
{
    return region->area == AREA_REGISTERS || nr_one_is_boot_partition(region);
}

void nr_one_write_run(nr_chip *chip, uint16_t address, const uint8_t *data, size_t words)
{
    const nr_one_region *region = nr_one_region_of(address);
    if (takes_commands(region)) {
        for (size_t i = 0; i < words; i++) {
            const uint16_t value = nr_one_word(data + i * WORD_BYTES);
            write_control(chip, region, (uint16_t)(address + i), value);
        }
    } else if (!admit_write(chip, region, address, nr_one_word(data))) {
        return;
    } else if (region->area == AREA_RESERVED) {
        nr_violate(chip, "onenand.rule.reserved-address", NR_NOWHERE,
                   "a write of %04Xh, which is reserved", address);
    } else {
        check_buffer_free(chip, region, true);
        memcpy(ram_at(chip, address), data, words * WORD_BYTES);
    }
}

/* An injected reset does not lose the access: BufferRAM works on through a hot reset (3.3.3). */
bool nr_one_spend(nr_chip *chip, uint64_t nanoseconds)
{
    nr_clock_spend(chip, nanoseconds);
    return chip->live.powered && chip->live.host.rp_high;
}

/* How many of `words` can go at once: they lie in one region, and nothing falls due among them. */
static size_t run_length(const nr_chip *chip, uint16_t address, size_t words, uint64_t cycle_ns)
{
    const nr_one_region *region = nr_one_region_of(address);
    const uint64_t quiet_ns = nr_clock_next_event(chip) - chip->live.clock.now;
    if (words == 1 || quiet_ns <= cycle_ns) {
        return 1;
    }
    const size_t room = region->first + region->words - address;
    const size_t run = words < room ? words : room;
    return run * cycle_ns < quiet_ns ? run : (size_t)((quiet_ns - 1) / cycle_ns);
}

void nr_one_read_words(nr_chip *chip, uint16_t address, uint8_t *data, size_t words)
{
    const uint64_t t_rc = nr_one_table_of(chip)->t_rc;
    while (words > 0 && chip->live.powered) {
        const size_t run = run_length(chip, address, words, t_rc);
        if (nr_one_spend(chip, run * t_rc)) {
            nr_one_read_run(chip, address, data, run);
            nr_one_note_read(chip, address, run);
        }
        address = (uint16_t)(address + run);
        data += run * WORD_BYTES;
        words -= run;
    }
}

void nr_one_write_words(nr_chip *chip, uint16_t address, const uint8_t *data, size_t words)
{
    const uint64_t t_wc = nr_one_table_of(chip)->t_wc;
    while (words > 0 && chip->live.powered) {
        const bool one_by_one = takes_commands(nr_one_region_of(address));
        const size_t run = one_by_one ? 1 : run_length(chip, address, words, t_wc);
        if (nr_one_spend(chip, run * t_wc)) {
            nr_one_write_run(chip, address, data, run);
        }
        address = (uint16_t)(address + run);
        data += run * WORD_BYTES;
        words -= run;
    }
}
