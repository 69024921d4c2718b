/* The same seeds give the same bytes: seeded lives of each family, digested, on every processor
 * path. The digests say nothing of what is right. They are what the plain, untuned code gave, so a
 * change for speed must keep them. Only a deliberate change to a model, a driver or the failure
 * model may renew them, and it changes what every stored seed means. */
#include "support/chips.h"
#include "support/unit.h"

#include <inttypes.h>
#include <nandrig/internal/inspect.h>
#include <stdio.h>
#include <string.h>

enum {
    STEPS = 1500,
    BLOCKS = 6,
    FIRST_BLOCK = 61, /* the blocks straddle two groups of the array's tree */
    MOST_POLLS = 40
};

typedef struct life {
    nr_chip *chip;
    nr_flash *flash;
    nr_snapshot *snapshot;
    const nr_part_info *info;
    uint32_t wear_step;
    uint64_t random;
    uint64_t digest;
    uint32_t next_page[BLOCKS];
    uint8_t data[PAGE_ROOM];
    uint8_t meta[PAGE_ROOM];
} life;

static void note(life *self, uint64_t value)
{
    self->digest = (self->digest ^ value) * UINT64_C(0x9E3779B97F4A7C15);
    self->digest ^= self->digest >> 29;
}

static void note_bytes(life *self, const uint8_t *bytes, size_t count)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum = (sum ^ bytes[i]) * UINT64_C(0x100000001B3);
    }
    note(self, sum);
}

static uint32_t below(life *self, uint32_t limit)
{
    return (uint32_t)(unit_random(&self->random) % limit);
}

/* Mostly one that holds data. */
static uint32_t some_page(life *self, uint32_t slot)
{
    return below(self, self->next_page[slot] + 2) % self->info->pages_per_block;
}

static void restart(life *self)
{
    nr_flash_close(self->flash);
    const nr_cut never = {.size = sizeof never, .count = UINT64_C(1) << 60};
    nr_inject_cut(self->chip, &never);
    nr_inject_cut(self->chip, NULL);
    nr_inject_power_on(self->chip);
    self->flash = open_flash(self->chip);
}

static void erase(life *self, uint32_t slot)
{
    note(self, nr_flash_erase(self->flash, FIRST_BLOCK + slot));
    self->next_page[slot] = 0;
}

static void program(life *self, uint32_t slot)
{
    if (self->next_page[slot] == self->info->pages_per_block) {
        erase(self, slot);
    }
    uint64_t tag = unit_random(&self->random);
    const uint32_t random_bytes = below(self, 4) == 0 ? below(self, 600) : self->info->page_bytes;
    memset(self->data, below(self, 2) ? 0xFF : 0x00, self->info->page_bytes);
    unit_random_bytes(&tag, self->data, random_bytes);
    unit_random_bytes(&tag, self->meta, self->info->spare_bytes);
    note(self, nr_flash_program(self->flash, FIRST_BLOCK + slot, self->next_page[slot]++,
                                self->data, below(self, 2) ? self->meta : NULL));
}

static void program_again(life *self, uint32_t slot)
{
    memset(self->data, 0xFF, sizeof self->data);
    self->data[below(self, self->info->page_bytes)] = 0x0F;
    note(self,
         nr_flash_program_raw(self->flash, FIRST_BLOCK + slot, some_page(self, slot), self->data));
}

static void read_page(life *self, uint32_t slot)
{
    nr_read_result result = {.size = sizeof result};
    const nr_status status = nr_flash_read(self->flash, FIRST_BLOCK + slot, some_page(self, slot),
                                           self->data, self->meta, &result);
    note(self, status);
    if (status == NR_OK) {
        note(self, result.corrected << 8 | result.refresh << 1 | result.erased);
        note_bytes(self, self->data, self->info->page_bytes);
        note_bytes(self, self->meta, nr_flash_describe(self->flash)->meta_bytes);
    }
}

static void read_cells(life *self, uint32_t slot)
{
    const uint32_t page = some_page(self, slot);
    REQUIRE(nr_flash_read_raw(self->flash, FIRST_BLOCK + slot, page, self->data) == NR_OK);
    note_bytes(self, self->data, self->info->page_bytes + self->info->spare_bytes);
}

enum {
    ODD_SECTOR_BYTES = 517
};

typedef struct listing {
    life *life;
    nr_cell_damage damage;
    uint32_t by_sector[PAGE_ROOM / ODD_SECTOR_BYTES + 1];
} listing;

static void note_error(void *context, uint32_t byte, uint32_t bit, nr_fault cause)
{
    listing *list = context;
    note(list->life, (uint64_t)cause << 32 | byte << 3 | bit);
    list->damage.cells++;
    list->damage.stressed += cause <= NR_FAULT_MARGINAL_CELL;
    if (++list->by_sector[byte / ODD_SECTOR_BYTES] > list->damage.worst_sector) {
        list->damage.worst_sector++;
    }
}

/* The quick count, which the sweep uses, must agree with the list. */
static void list_errors(life *self, uint32_t slot)
{
    const uint32_t page = some_page(self, slot);
    listing list = {.life = self};
    nr_cell_damage counted = {0};
    nr_truth_errors(self->chip, FIRST_BLOCK + slot, page, note_error, &list);
    nr_chip_damage(self->chip, FIRST_BLOCK + slot, page, ODD_SECTOR_BYTES, &counted);
    CHECK_BYTES(&counted, &list.damage, sizeof counted);
}

static void copy(life *self, uint32_t slot)
{
    const uint32_t to = below(self, BLOCKS);
    const uint32_t page = some_page(self, slot);
    if (self->next_page[to] < self->info->pages_per_block) {
        note(self, nr_flash_copy(self->flash, FIRST_BLOCK + slot, page, FIRST_BLOCK + to,
                                 self->next_page[to]++));
    }
}

static void cut(life *self, uint32_t slot)
{
    static const double fractions[] = {0.01, 0.03, 0.2, 0.5, 0.8, 0.9, 0.97};
    const bool in_erase = below(self, 4) == 0;
    const nr_cut armed = {
        .size = sizeof armed,
        .trigger = in_erase ? NR_CUT_ERASE : NR_CUT_PROGRAM,
        .count = 1,
        .fraction = fractions[below(self, sizeof fractions / sizeof fractions[0])],
    };
    nr_inject_cut(self->chip, &armed);
    if (in_erase) {
        note(self, nr_flash_erase(self->flash, FIRST_BLOCK + slot));
    } else {
        program(self, slot);
    }
    restart(self);
}

static void wear(life *self, uint32_t slot)
{
    nr_inject_wear(self->chip, FIRST_BLOCK + slot, below(self, self->wear_step));
    self->next_page[slot] = 0;
}

static void stress(life *self, uint32_t slot)
{
    const uint32_t block = FIRST_BLOCK + slot;
    const uint32_t page = some_page(self, slot);
    const uint32_t byte = below(self, self->info->page_bytes + self->info->spare_bytes);
    nr_inject_flip(self->chip, block, page, byte, byte % 8);
    nr_inject_age(self->chip, below(self, 4), 55);
    nr_inject_reads(self->chip, block, below(self, 1000));
    if (below(self, 8) == 0) {
        nr_inject_failure(self->chip, below(self, 2) ? NR_FAULT_PROGRAM_FAIL : NR_FAULT_ERASE_FAIL,
                          block);
    }
}

static void go_back_or_save(life *self, uint32_t slot)
{
    if (self->snapshot && slot == 0) {
        REQUIRE(nr_chip_restore(self->chip, self->snapshot) == NR_OK);
        restart(self);
        return;
    }
    nr_snapshot_free(self->snapshot);
    REQUIRE(nr_chip_snapshot(self->chip, &self->snapshot) == NR_OK);
}

static nr_status poll_once(life *self, uint8_t *status)
{
    static const uint8_t get_status[] = {0x0F, 0xC0};
    const nr_spi_transfer transfer = {.size = sizeof transfer,
                                      .header = get_status,
                                      .header_bytes = sizeof get_status,
                                      .in = status,
                                      .in_bytes = 1};
    nr_bus *bus = nr_chip_bus(self->chip);
    if (self->info->bus == NR_BUS_SPI) {
        return nr_bus_spi(bus, &transfer);
    }
    return self->info->bus == NR_BUS_RAW ? nr_bus_data_out(bus, status, 1)
                                         : nr_bus_read_words(bus, 0xF241, status, 1);
}

/* Resets the chip and polls it, as a user's driver would, and sometimes into a cut. */
static void poll(life *self, uint32_t slot)
{
    static const uint8_t reset = 0xFF;
    const nr_spi_transfer transfer = {.size = sizeof transfer, .header = &reset, .header_bytes = 1};
    nr_bus *bus = nr_chip_bus(self->chip);
    nr_bus_spi(bus, &transfer);
    nr_bus_command(bus, reset);
    nr_bus_command(bus, 0x70);
    nr_bus_write16(bus, 0xF241, 0x0000);
    nr_bus_write16(bus, 0xF220, 0x00F0);
    const nr_cut armed = {
        .size = sizeof armed,
        .trigger = slot % 2 ? NR_CUT_BUS_CALL : NR_CUT_AFTER_NS,
        .count = 1 + below(self, slot % 2 ? 2 * MOST_POLLS : 100000),
    };
    nr_inject_cut(self->chip, &armed);
    const uint32_t pause_ns = slot < 2 ? 0 : below(self, 4000);
    for (uint32_t i = 0; i < MOST_POLLS; i++) {
        uint8_t status[2] = {0};
        note(self, poll_once(self, status));
        note_bytes(self, status, sizeof status);
        note(self, nr_bus_now(bus));
        nr_bus_delay(bus, pause_ns);
    }
    restart(self);
}

static void take_a_step(life *self)
{
    static const struct {
        uint32_t in_1000;
        void (*act)(life *self, uint32_t slot);
    } steps[] = {
        {330, program},        {370, read_page},    {100, read_cells},
        {15, list_errors},     {40, copy},          {20, cut},
        {15, erase},           {20, wear},          {50, stress},
        {20, go_back_or_save}, {10, program_again}, {10, poll},
    };
    size_t step = 0;
    for (uint32_t draw = below(self, 1000); draw >= steps[step].in_1000; step++) {
        draw -= steps[step].in_1000;
    }
    steps[step].act(self, below(self, BLOCKS));
    note(self, nr_bus_now(nr_chip_bus(self->chip)));
}

static uint64_t digest_of(const char *part, const char *profile, uint64_t seed)
{
    life self = {.chip = open_chip(nr_part_find(part), profile, seed), .random = seed};
    self.info = nr_part_describe(nr_chip_part(self.chip));
    self.wear_step = strcmp(profile, "harsh") == 0 ? 200 : self.info->rated_cycles;
    self.flash = open_flash(self.chip);
    for (uint32_t step = 0; step < STEPS; step++) {
        take_a_step(&self);
    }
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        const uint64_t fired = nr_truth_fired(self.chip, fault);
        if (fired > 0) {
            note(&self, fired << 8 | fault);
        }
    }
    note(&self, nr_truth_extrapolated(self.chip));
    nr_snapshot_free(self.snapshot);
    nr_flash_close(self.flash);
    nr_chip_close(self.chip);
    return self.digest;
}

static const struct {
    const char *part;
    const char *profile;
    uint64_t digest;
} recorded[] = {
    {"F50L4G41XB", "harsh", 0x79FF730886488A59},
    {"F50L4G41XB", "datasheet", 0x30E21BAF7BB87678},
    {"KFG1G16Q2C", "harsh", 0x9C578F094C52B86E},
    {"KFG1G16Q2C", "datasheet", 0x50B4F8985F492A65},
    {"MT29F8G08ABABA", "harsh", 0x83954B817C303EEB},
    {"MT29F8G08ABABA", "datasheet", 0x94E95C8DFF531E7B},
    {"K9GBG08U0A", "harsh", 0x0EDE36B9855EB7B3},
    {"K9GBG08U0A", "datasheet", 0x31271766D9C18FF6},
};

/* A path that this processor lacks falls back to the best that it has. */
static void check_on(const char *path)
{
    const char *chosen = getenv("NANDRIG_CPU");
    char *kept = chosen ? strdup(chosen) : NULL;
    setenv("NANDRIG_CPU", path, 1);
    for (size_t i = 0; i < sizeof recorded / sizeof recorded[0]; i++) {
        const uint64_t digest = digest_of(recorded[i].part, recorded[i].profile, i + 1);
        if (digest != recorded[i].digest) {
            printf("\n%s gives {\"%s\", \"%s\", 0x%016" PRIX64 "},\n", path, recorded[i].part,
                   recorded[i].profile, digest);
        }
        CHECK(digest == recorded[i].digest);
    }
    setenv("NANDRIG_CPU", kept ? kept : "", 1);
    free(kept);
}

TEST(digest, portable_gives_the_recorded_results)
{
    check_on("portable");
}

TEST(digest, avx2_gives_the_recorded_results)
{
    check_on("avx2");
}

TEST(digest, avx512_gives_the_recorded_results)
{
    check_on("avx512");
}
