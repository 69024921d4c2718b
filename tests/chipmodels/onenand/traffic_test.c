/* Any traffic at all on a OneNAND's bus. Values are those of the KFG1G16Q2C datasheet. */
#include "support/chips.h"
#include "support/unit.h"

#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum {
    SEEDS = 8,
    STEPS = 2500,
    MOST_WORDS = 1100,
    RAW_PAGE_BYTES = 2112,
    PLAYED_BLOCKS = 4,
    LONGEST_BUSY_NS = 6000000,

    COMMAND = 0xF220,
    STATUS = 0xF240
};

/* The output modes of 2.8.21, without the OTP bits. */
static const uint16_t STATUSES[] = {
    0x0000, 0xA000, 0x9000, 0x8800, 0x8080, 0x8000, 0x2400, 0x1400, 0x0C00, 0xA400, 0x2480, 0x1480,
    0x0C80, 0x0A00, 0x5400, 0x4C00, 0x6400, 0x9A00, 0xAA00, 0x1E00, 0x2E00, 0x0400, 0x0E00,
};

/* Loads, programs and erases come twice, so that they often get past the other commands. */
static const uint16_t COMMANDS[] = {
    0x00, 0x13, 0x80, 0x1A, 0x1B, 0x23, 0x2A, 0x2C, 0x27, 0x71, 0x0E, 0x0C, 0x0A, 0x94,
    0x95, 0xB0, 0x30, 0xF0, 0xF3, 0x65, 0x00, 0x80, 0x94, 0x23, 0x27, 0xB0, 0xF0, 0x01,
};

/* Writes that steer the chip into its modes, which random values would seldom do. */
static const uint16_t SETTINGS[][2] = {
    {0xF200, 0x0800}, {0xF200, 0x0C00}, {0xF200, 0x0B02}, {0xF107, 0x0000}, {0xF107, 0x00F4},
    {0xF103, 0x0004}, {0xF104, 0x0003}, {0xF221, 0xC0E2}, {0xF221, 0xC8E2}, {0xF221, 0x41C0},
    {0xF241, 0x0000}, {0x0000, 0x00E0}, {0x0000, 0x0000}, {0x0000, 0x0090}, {0x8000, 0x00F0},
};

static const uint16_t BLOCK_REGISTERS[] = {0xF100, 0xF102, 0xF24C};
static const uint16_t EDGES[] = {0x0000, 0x01FE, 0x0200, 0x0600, 0x09F0, 0x7FFF, 0x8010,
                                 0x804E, 0xEFFF, 0xF100, 0xF200, 0xF220, 0xFF00, 0xFFF0};

typedef struct host {
    nr_chip *chip;
    nr_bus *bus;
    uint64_t random;
    uint64_t digest;   /* of all that was read */
    bool word_by_word; /* instead of in runs */
} host;

static uint32_t below(host *self, size_t limit)
{
    return (uint32_t)(unit_random(&self->random) % limit);
}

static void digest(host *self, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        self->digest = self->digest * 1099511628211u + bytes[i];
    }
}

static void move_run(host *self, bool writes, uint16_t address, uint8_t *data, size_t words)
{
    const size_t step = self->word_by_word ? 1 : words;
    for (size_t at = 0; at < words; at += step) {
        const uint16_t where = (uint16_t)(address + at);
        if (writes) {
            nr_bus_write_words(self->bus, where, data + 2 * at, step);
        } else {
            nr_bus_read_words(self->bus, where, data + 2 * at, step);
        }
    }
}

static void move_words(host *self)
{
    uint8_t data[2 * MOST_WORDS];
    const uint16_t address = below(self, 8) ? EDGES[below(self, COUNT(EDGES))] : below(self, 65536);
    const bool is_buffer = address == 0x0200 || address == 0x0600;
    const size_t words = is_buffer ? 1000 + below(self, MOST_WORDS - 1000) : 1 + below(self, 40);
    const uint32_t kind = below(self, 4);
    unit_random_bytes(&self->random, data, 2 * words);
    if (kind < 2) {
        move_run(self, kind == 0, address, data, words);
    } else if (kind == 2) {
        nr_bus_burst_read(self->bus, address, data, words);
    } else {
        nr_bus_burst_write(self->bus, address, data, words);
    }
    /* A call that loses power gives all ones, even for the words before the cut. */
    digest(self, data, nr_truth_powered(self->chip) ? 2 * words : 0);
}

static void inject(host *self)
{
    const uint32_t block = below(self, PLAYED_BLOCKS);
    const nr_cut cut = {sizeof cut, NR_CUT_AFTER_NS, below(self, 1000000), 0, below(self, 2)};
    switch (below(self, 6)) {
    case 0:
        nr_inject_cut(self->chip, &cut);
        break;
    case 1:
        nr_inject_failure(self->chip, below(self, 2) ? NR_FAULT_PROGRAM_FAIL : NR_FAULT_ERASE_FAIL,
                          block);
        break;
    case 2:
        nr_inject_flip(self->chip, block, 0, below(self, RAW_PAGE_BYTES), below(self, 8));
        break;
    case 3:
        nr_bus_set_pin(self->bus, NR_PIN_RP, false);
        break;
    default:
        nr_bus_set_clock(self->bus, below(self, 2) ? 0 : 500000 + below(self, 90000000));
        break;
    }
}

static void step(host *self)
{
    const uint32_t choice = below(self, 40);
    if (choice < 12) {
        nr_bus_write16(self->bus, COMMAND, COMMANDS[below(self, COUNT(COMMANDS))]);
    } else if (choice < 18) {
        const uint16_t *setting = SETTINGS[below(self, COUNT(SETTINGS))];
        nr_bus_write16(self->bus, setting[0], setting[1]);
    } else if (choice < 21) {
        const uint16_t address = BLOCK_REGISTERS[below(self, COUNT(BLOCK_REGISTERS))];
        nr_bus_write16(self->bus, address, below(self, PLAYED_BLOCKS));
    } else if (choice < 25) {
        move_words(self);
    } else if (choice < 35) {
        nr_bus_wait_ready(self->bus, below(self, 4) ? LONGEST_BUSY_NS : below(self, 300000));
    } else if (choice < 39) {
        nr_inject_power_on(self->chip);
        nr_bus_set_pin(self->bus, NR_PIN_RP, true);
    } else {
        inject(self);
    }
}

static host start(uint64_t seed)
{
    nr_chip *chip = open_chip(nr_part_find("KFG1G16Q2C"), "ideal", seed);
    return (host){chip, nr_chip_bus(chip), seed, 0, false};
}

static uint64_t play(host *self, size_t steps)
{
    for (size_t i = 0; i < steps; i++) {
        step(self);
    }
    for (uint32_t block = 0; block < PLAYED_BLOCKS; block++) {
        uint8_t cells[RAW_PAGE_BYTES];
        REQUIRE(nr_truth_cells(self->chip, block, 0, cells) == NR_OK);
        digest(self, cells, sizeof cells);
    }
    return self->digest ^ nr_bus_now(self->bus);
}

/* Returns COUNT(STATUSES) for a value that is not there. A suspended erase adds to any row. */
static size_t find_status(uint16_t status)
{
    for (size_t row = 0; row < COUNT(STATUSES); row++) {
        if (STATUSES[row] == status) {
            return row;
        }
    }
    for (size_t row = 0; row < COUNT(STATUSES); row++) {
        if ((STATUSES[row] | 0x0A00) == status) {
            return row;
        }
    }
    return COUNT(STATUSES);
}

TEST(onenand, random_traffic_gives_only_the_listed_statuses)
{
    uint32_t seen = 0;
    for (uint64_t seed = 1; seed <= 2 * SEEDS; seed++) {
        host self = start(seed);
        for (size_t i = 0; i < STEPS; i++) {
            step(&self);
            uint16_t status = 0;
            const nr_status result = nr_bus_read16(self.bus, STATUS, &status);
            REQUIRE(result == NR_OK || result == NR_ERR_POWER);
            if (status != 0xFFFF) {
                const size_t row = find_status(status & ~0x0060);
                REQUIRE(row < COUNT(STATUSES));
                seen |= 1u << row;
            }
        }
        nr_chip_close(self.chip);
    }
    CHECK(__builtin_popcount(seen) >= 20);
}

TEST(onenand, random_traffic_never_leaves_the_chip_stuck)
{
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        host self = start(seed);
        for (size_t round = 0; round < STEPS / 25; round++) {
            play(&self, 25);
            /* A cut may be armed for up to 1 ms from now. */
            nr_bus_delay(self.bus, 1000000);
            nr_inject_power_on(self.chip);
            nr_bus_set_pin(self.bus, NR_PIN_RP, true);
            nr_bus_delay(self.bus, LONGEST_BUSY_NS);
            nr_bus_write16(self.bus, COMMAND, 0x00F0);
            /* 5.6: had a program or an erase been left, the reset would take longer. */
            CHECK_EQUAL(nr_bus_wait_ready(self.bus, 10000), NR_OK);
        }
        nr_chip_close(self.chip);
    }
}

TEST(onenand, a_run_of_words_equals_its_words_one_by_one)
{
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        host in_runs = start(seed);
        host singly = start(seed);
        singly.word_by_word = true;
        CHECK_EQUAL(play(&in_runs, STEPS), play(&singly, STEPS));
        nr_chip_close(in_runs.chip);
        nr_chip_close(singly.chip);
    }
}

TEST(onenand, a_snapshot_replays_random_traffic)
{
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        host self = start(seed);
        host other = start(99);
        for (size_t round = 0; round < STEPS / 100; round++) {
            nr_snapshot *snapshot = NULL;
            REQUIRE(nr_chip_snapshot(self.chip, &snapshot) == NR_OK);
            REQUIRE(nr_chip_restore(other.chip, snapshot) == NR_OK);
            nr_snapshot_free(snapshot);
            other.random = self.random;
            other.digest = self.digest;
            CHECK_EQUAL(play(&other, 100), play(&self, 100));
        }
        nr_chip_close(self.chip);
        nr_chip_close(other.chip);
    }
}

static void run(nr_bus *bus, uint16_t command)
{
    nr_bus_write16(bus, COMMAND, command);
    REQUIRE(nr_bus_wait_ready(bus, LONGEST_BUSY_NS) == NR_OK);
}

/* 3.14.5 */
static void lock_otp_and_first_block(host *self)
{
    uint8_t spare[16];
    memset(spare, 0xFF, sizeof spare);
    spare[14] = 0xF0;
    run(self->bus, 0x0065);
    nr_bus_write_words(self->bus, 0x8010, spare, sizeof spare / 2);
    nr_bus_write16(self->bus, 0xF200, 0x0801);
    run(self->bus, 0x001A);
    nr_inject_cut(self->chip, NULL);
    nr_inject_power_on(self->chip);
}

TEST(onenand, random_traffic_never_changes_a_block_locked_as_otp)
{
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        host self = start(seed);
        nr_flash *flash = open_flash(self.chip);
        CHECK_EQUAL(program_tagged(flash, 0, 1, seed), NR_OK);
        nr_flash_close(flash);
        nr_bus_write16(self.bus, 0xF107, 0x0000);
        lock_otp_and_first_block(&self);
        play(&self, STEPS);

        nr_bus_delay(self.bus, 1000000);
        nr_inject_power_on(self.chip);
        flash = open_flash(self.chip);
        CHECK(holds_tagged(flash, 0, 1, seed));
        nr_flash_close(flash);
        nr_chip_close(self.chip);
    }
}
