/* A driver that spins on the status register through an erase. */
#include "bench/bench.h"

#include <nandrig/internal/inspect.h>
#include <stdio.h>

enum {
    ROUNDS = 7,
    ERASES = 10
};

typedef struct family {
    void (*start_erase)(nr_bus *bus);
    bool (*is_busy)(nr_bus *bus);
} family;

static void spi(nr_bus *bus, const uint8_t *header, size_t header_bytes, uint8_t *answer)
{
    const nr_spi_transfer transfer = {
        .size = sizeof transfer,
        .header = header,
        .header_bytes = header_bytes,
        .in = answer,
        .in_bytes = answer != NULL,
    };
    BENCH_REQUIRE(nr_bus_spi(bus, &transfer) == NR_OK);
}

static void spi_start_erase(nr_bus *bus)
{
    static const uint8_t write_enable[] = {0x06};
    static const uint8_t block_erase[] = {0xD8, 0, 0, 0};
    spi(bus, write_enable, sizeof write_enable, NULL);
    spi(bus, block_erase, sizeof block_erase, NULL);
}

static bool spi_is_busy(nr_bus *bus)
{
    static const uint8_t get_status[] = {0x0F, 0xC0};
    const uint8_t oip = 0x01;
    uint8_t status = 0;
    spi(bus, get_status, sizeof get_status, &status);
    return (status & oip) != 0;
}

enum {
    ONENAND_BLOCK = 0xF100,
    ONENAND_COMMAND = 0xF220,
    ONENAND_INTERRUPT = 0xF241,
    ONENAND_ERASE = 0x0094,
    ONENAND_INT = 0x8000
};

static void onenand_start_erase(nr_bus *bus)
{
    BENCH_REQUIRE(nr_bus_write16(bus, ONENAND_BLOCK, 0) == NR_OK);
    BENCH_REQUIRE(nr_bus_write16(bus, ONENAND_INTERRUPT, 0) == NR_OK);
    BENCH_REQUIRE(nr_bus_write16(bus, ONENAND_COMMAND, ONENAND_ERASE) == NR_OK);
}

static bool onenand_is_busy(nr_bus *bus)
{
    uint16_t interrupt = 0;
    BENCH_REQUIRE(nr_bus_read16(bus, ONENAND_INTERRUPT, &interrupt) == NR_OK);
    return (interrupt & ONENAND_INT) == 0;
}

enum {
    RAW_ERASE = 0x60,
    RAW_ERASE_CONFIRM = 0xD0,
    RAW_READ_STATUS = 0x70,
    RAW_READY = 0x40
};

static void raw_start_erase(nr_bus *bus)
{
    static const uint8_t row[] = {0, 0, 0};
    BENCH_REQUIRE(nr_bus_command(bus, RAW_ERASE) == NR_OK);
    BENCH_REQUIRE(nr_bus_address(bus, row, sizeof row) == NR_OK);
    BENCH_REQUIRE(nr_bus_command(bus, RAW_ERASE_CONFIRM) == NR_OK);
    BENCH_REQUIRE(nr_bus_command(bus, RAW_READ_STATUS) == NR_OK);
}

static bool raw_is_busy(nr_bus *bus)
{
    uint8_t status = 0;
    BENCH_REQUIRE(nr_bus_data_out(bus, &status, 1) == NR_OK);
    return (status & RAW_READY) == 0;
}

static const family families[BENCH_FAMILIES] = {
    {spi_start_erase, spi_is_busy},
    {onenand_start_erase, onenand_is_busy},
    {raw_start_erase, raw_is_busy},
    {raw_start_erase, raw_is_busy},
};

/* Each is for one erase. */
typedef struct cost {
    double real_ns;
    double simulated_ns;
    double polls;
} cost;

static cost spin(const family *kind, nr_bus *bus, bool skips)
{
    const double start = bench_cpu_ns();
    const uint64_t simulated_start = nr_bus_now(bus);
    double polls = 0;
    for (size_t erase = 0; erase < ERASES; erase++) {
        kind->start_erase(bus);
        while (kind->is_busy(bus)) {
            polls++;
            BENCH_REQUIRE(!skips || nr_bus_skip_polls(bus) == NR_OK);
        }
    }
    BENCH_REQUIRE(skips ? polls == ERASES : polls > ERASES);
    return (cost){(bench_cpu_ns() - start) / ERASES,
                  (double)(nr_bus_now(bus) - simulated_start) / ERASES, polls / ERASES};
}

static cost median_cost(const family *kind, nr_bus *bus, bool skips)
{
    double samples[ROUNDS];
    cost found = {0};
    for (size_t round = 0; round < ROUNDS; round++) {
        found = spin(kind, bus, skips);
        samples[round] = found.real_ns;
    }
    found.real_ns = bench_median(samples, ROUNDS);
    return found;
}

void bench_polling(const bench_paths *paths)
{
    (void)paths;
    bench_row poll = {
        .work = "One poll of a busy chip",
        .against = "on the real bus",
        .unit = "ns",
        .goal = BENCH_NO_GOAL,
        .cases = BENCH_FAMILIES,
        .case_names = bench_families,
    };
    bench_row erase = poll;
    snprintf(erase.work, sizeof erase.work, "A polled erase, with every poll made");
    erase.against = "with `nr_bus_skip_polls()`";
    for (size_t i = 0; i < BENCH_FAMILIES; i++) {
        bench_board board = bench_open_board(bench_parts[i], 1);
        /* The driver unlocks the block, where there is a lock. */
        bench_erase_all(&board);
        nr_chip_let_polls_skip(board.chip);
        const cost polled = median_cost(&families[i], nr_chip_bus(board.chip), false);
        poll.ours[i] = polled.real_ns / polled.polls;
        poll.baseline[i] = polled.simulated_ns / polled.polls;
        erase.ours[i] = polled.real_ns;
        erase.baseline[i] = median_cost(&families[i], nr_chip_bus(board.chip), true).real_ns;
        BENCH_REQUIRE(nr_chip_next_violation(board.chip) == NULL);
        bench_close_board(&board);
    }
    bench_add(&poll);
    bench_add(&erase);
}
