/* Seeded random traffic, with faults and cuts, on the raw NAND parts and on relatives of theirs. */
#include "rawnand/table.h"
#include "support/chips.h"
#include "support/unit.h"

#include <nandrig/internal/crc.h>
#include <nandrig/internal/observe.h>
#include <string.h>

enum {
    STEPS = 6000,
    BLOCKS = 6,
    OPCODE_TEXT = 3
};

/* Two programs of the slowest part, one behind the other (K9GBG08U0A, 5.8). */
#define LONGEST_BUSY_NS UINT64_C(10000000)

typedef struct host {
    nr_chip *chip;
    nr_bus *bus;
    uint64_t random;
    bool may_write; /* else WP# stays low */
    bool synchronous;
    uint32_t digest; /* of all that the chip has output */
    uint32_t programs;
    uint32_t erases;
    uint32_t multi_plane_writes;
} host;

/* Two upper-case hexadecimal digits are a command. a is an address, r a row, c a column and f a
 * one-cycle address; i is input, p the parameters of a feature, and o output; a space waits. */
static const char *const sequences[] = {
    "00a30 o",
    "00a30 31 o31 o3F o",
    "00a31 o",
    "31 ",
    "00a32 00a30 ",
    "00a32 00a31 ",
    "00a35 o85ai10 ",
    "00a32 00a35 85a11 85a10 ",
    "06aE0o",
    "05cE0o",
    "00a05cE0o",
    "80ai10 70o",
    "80ai85ci10 ",
    "80ai15 ",
    "80ai11 80ai10 ",
    "80ai11 81ai15 ",
    "80ai05cE0o85c10",
    "85ai11 05cE0o",
    "60rD0 70o",
    "60rD1 60rD0 ",
    "60r60rD0 ",
    "60r60r30 ",
    "60r60r33 31 3F ",
    "60r60r35 85a11 81a10 ",
    "00a3A 8Ca15 ",
    "60r60r3A 8Ca11 8Ca15 ",
    "70o00o",
    "78ro",
    "F1o",
    "90fo",
    "ECf o",
    "EDf o",
    "EEf o",
    "EFfp ",
    "FC ",
    "FF ",
};

static uint32_t below(host *self, uint32_t limit)
{
    return (uint32_t)(unit_random(&self->random) >> 32) % limit;
}

static bool one_in(host *self, uint32_t odds)
{
    return below(self, odds) == 0;
}

static void survive(nr_status status)
{
    REQUIRE(status == NR_OK || status == NR_ERR_POWER);
}

static void send_number(host *self, uint32_t number, size_t cycles)
{
    const uint8_t bytes[] = {number, number >> 8, number >> 16, number >> 24};
    survive(nr_bus_address(self->bus, bytes, one_in(self, 200) ? below(self, 5) : cycles));
}

/* Successive rows tend to be one page of neighbouring blocks, as two-plane commands need. */
static void send_row(host *self, uint32_t base, uint32_t nth)
{
    const nr_part *part = nr_chip_part(self->chip);
    const nr_raw_table *table = part->table;
    const uint32_t pages = part->info.pages_per_block;
    uint32_t row = base ^ (nth % 2) * pages;
    if (one_in(self, 30)) {
        const uint32_t last = part->info.blocks / part->info.chip_enables * pages - 1;
        row = one_in(self, 2) ? last - below(self, 2) : below(self, UINT32_MAX);
    }
    send_number(self, row, table->row_cycles);
}

static void move_data(host *self, char kind)
{
    static const uint8_t values[] = {0x00, 0x00, 0x01, 0x02, 0x04, 0x10, 0x14, 0xFF};
    uint8_t data[PAGE_ROOM];
    size_t count = one_in(self, 10) ? below(self, PAGE_ROOM) : 2 + 2 * below(self, 8);
    memset(data, values[below(self, sizeof values)], sizeof data);
    if (kind == 'o') {
        survive(nr_bus_data_out(self->bus, data, count));
        self->digest = nr_crc32c(self->digest, data, count);
        return;
    }
    if (kind == 'p' && !one_in(self, 10)) {
        count = self->synchronous ? 8 : 4;
    }
    survive(nr_bus_data_in(self->bus, data, count));
}

static void wait_ready(host *self)
{
    if (one_in(self, 8)) {
        survive(nr_bus_delay(self->bus, below(self, 300000)));
    } else {
        survive(nr_bus_wait_ready(self->bus, LONGEST_BUSY_NS));
    }
}

static void run_sequence(host *self)
{
    static const uint8_t short_addresses[] = {0x00, 0x00, 0x01, 0x10, 0x20, 0x40, 0x81, 0x90};
    const uint32_t pages = nr_chip_part(self->chip)->info.pages_per_block;
    const uint32_t block = below(self, BLOCKS);
    const uint32_t base = block * pages + (pages - 2 + below(self, 8)) % pages;
    uint32_t rows = 0;
    for (const char *at = sequences[below(self, NR_COUNT(sequences))]; *at; at++) {
        if (*at == 'a' || *at == 'c') {
            send_number(self, one_in(self, 10) ? below(self, 1 << 14) : 0, 2);
        }
        if (*at == 'a' || *at == 'r') {
            send_row(self, base, rows++);
        } else if (*at == 'f') {
            send_number(self, short_addresses[below(self, sizeof short_addresses)], 1);
        } else if (strchr("ipo", *at)) {
            move_data(self, *at);
        } else if (*at == ' ') {
            wait_ready(self);
        } else if (*at != 'c') {
            const char digits[OPCODE_TEXT] = {at[0], at[1]};
            const uint32_t opcode =
                one_in(self, 100) ? below(self, 256) : strtoul(digits, NULL, 16);
            survive(nr_bus_command(self->bus, opcode));
            at++;
        }
    }
}

static void recover(host *self)
{
    REQUIRE(nr_inject_power_on(self->chip) == NR_OK);
    self->synchronous = false;
    survive(nr_bus_set_synchronous(self->bus, false));
    survive(nr_bus_set_pin(self->bus, NR_PIN_WP, self->may_write));
    survive(nr_bus_select(self->bus, below(self, nr_chip_part(self->chip)->info.chip_enables)));
    wait_ready(self);
    survive(nr_bus_command(self->bus, 0xFF));
    wait_ready(self);
}

static void disturb(host *self)
{
    const nr_cut cut = {sizeof cut, below(self, 4), 1 + below(self, 5), below(self, 11) / 10.0,
                        one_in(self, 2)};
    const nr_fault failure = one_in(self, 2) ? NR_FAULT_PROGRAM_FAIL : NR_FAULT_ERASE_FAIL;
    switch (below(self, 6)) {
    case 0:
        REQUIRE(nr_inject_cut(self->chip, &cut) == NR_OK);
        break;
    case 1:
        REQUIRE(nr_inject_failure(self->chip, failure, below(self, BLOCKS)) == NR_OK);
        break;
    case 2:
        survive(nr_bus_set_pin(self->bus, NR_PIN_WP, false));
        break;
    case 3:
        self->synchronous = !self->synchronous;
        survive(nr_bus_set_synchronous(self->bus, self->synchronous));
        break;
    case 4:
        survive(nr_bus_set_clock(self->bus, below(self, 3) * 33000000));
        break;
    default:
        survive(nr_bus_select(self->bus, NR_SELECT_NONE));
        break;
    }
}

static void run(host *self, uint32_t steps)
{
    for (uint32_t step = 0; step < steps; step++) {
        if (one_in(self, 6)) {
            recover(self);
        } else if (one_in(self, 12)) {
            disturb(self);
        } else {
            run_sequence(self);
        }
        /* Or else an image could not hold the chip as it is now. */
        REQUIRE(nr_rawnand_model.is_possible(self->chip));
    }
}

static void count_writes(void *context, const nr_chip *chip, const nr_write_event *events,
                         size_t count)
{
    (void)chip;
    host *self = context;
    self->erases += events[0].is_erase;
    self->programs += !events[0].is_erase;
    self->multi_plane_writes += count > 1;
}

static void start(host *self, const nr_part *part, uint64_t seed, bool may_write)
{
    *self = (host){.chip = open_chip(part, "ideal", seed), .random = seed, .may_write = may_write};
    self->bus = nr_chip_bus(self->chip);
    nr_chip_observe(self->chip, count_writes, self);
    recover(self);
}

/* No call fails, every busy period ends in time, and the second half replays from a snapshot. */
static void exercise(const nr_part *part, uint64_t seed)
{
    host self;
    start(&self, part, seed, true);
    run(&self, STEPS / 2);
    nr_snapshot *snapshot = NULL;
    REQUIRE(nr_chip_snapshot(self.chip, &snapshot) == NR_OK);
    const host halfway = self;
    run(&self, STEPS / 2);
    const uint32_t digest = self.digest;
    const uint64_t end = nr_bus_now(self.bus);
    CHECK(self.programs > 50 && self.erases > 50);
    CHECK(part->info.planes == 1 ? self.multi_plane_writes == 0 : self.multi_plane_writes > 20);
    CHECK(nr_truth_fired(self.chip, NR_FAULT_TORN_PROGRAM) > 0);
    CHECK(nr_truth_fired(self.chip, NR_FAULT_TORN_ERASE) > 0);

    self = halfway;
    REQUIRE(nr_chip_restore(self.chip, snapshot) == NR_OK);
    run(&self, STEPS / 2);
    CHECK_EQUAL(self.digest, digest);
    CHECK_EQUAL(nr_bus_now(self.bus), end);
    nr_snapshot_free(snapshot);
    nr_chip_close(self.chip);
}

static const char *const names[] = {"MT29F8G08ABABA", "MT29F8G08ABCBB", "K9GBG08U0A", "K9HDG08U5A"};

TEST(rawnand, survives_any_traffic)
{
    for (size_t i = 0; i < NR_COUNT(names); i++) {
        exercise(nr_part_find(names[i]), 1 + i);
    }
}

TEST(rawnand, survives_any_traffic_with_another_geometry)
{
    for (size_t i = 0; i < NR_COUNT(names); i++) {
        nr_part part = *nr_part_find(names[i]);
        nr_raw_table table = *(const nr_raw_table *)part.table;
        part.table = &table;
        table.row_cycles = 2;
        part.info.blocks = 512 * part.info.chip_enables;
        part.info.planes = i % 2 ? 4 : 1;
        exercise(&part, 11 + i);
    }
}

TEST(rawnand, no_traffic_writes_while_wp_is_low)
{
    for (size_t i = 0; i < NR_COUNT(names); i++) {
        host self;
        start(&self, nr_part_find(names[i]), 21 + i, false);
        run(&self, STEPS / 2);
        CHECK_EQUAL(self.programs + self.erases, 0);
        nr_chip_close(self.chip);
    }
}
