/* Page reads and programs beside nandsim's, and beside memcpy. All three follow mtd_speedtest: the
 * data comes from, and goes to, a buffer of one block, and the store has been filled once before.
 * That first filling, in which the system must supply the memory, has a row of its own. */
#include "bench/bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROUNDS = 5,
    NANDSIM_ROUNDS = 3,
    UNIT_BYTES = 4096,
    KIB = 1024
};

static const size_t VOLUME = 256 * BENCH_MIB;
static const double NANDSIM_TARGET = 5;
static const double MEMCPY_TARGET = 4;

typedef enum pass {
    READ,
    PROGRAM,
    FIRST_PROGRAM,
    PASSES
} pass;

static const char *const pass_names[PASSES] = {"Page read", "Page program",
                                               "Page program, into new memory"};

static double per_unit(const bench_board *board, double start)
{
    const double bytes = (double)bench_board_pages(board) * board->info->page_bytes;
    return (bench_cpu_ns() - start) * UNIT_BYTES / bytes;
}

static double time_chip(bench_board *board, void (*run)(bench_board *board))
{
    const double start = bench_cpu_ns();
    run(board);
    return per_unit(board, start);
}

static double time_memcpy(const bench_board *board, uint8_t *store, bool to_store)
{
    /* The compiler may neither drop nor merge these copies. */
    void *(*volatile copy)(void *, const void *, size_t) = memcpy;
    const size_t page_bytes = board->info->page_bytes;
    const double start = bench_cpu_ns();
    uint64_t number = 0;
    for (uint32_t block = 0; block < board->block_count; block++) {
        uint8_t *data = board->buffer;
        for (uint32_t page = 0; page < board->info->pages_per_block; page++, number++) {
            if (to_store) {
                memcpy(data, &number, sizeof number);
                copy(store, data, page_bytes);
            } else {
                copy(data, store, page_bytes);
                BENCH_REQUIRE(memcmp(data, &number, sizeof number) == 0);
            }
            data += page_bytes;
            store += page_bytes;
        }
    }
    return per_unit(board, start);
}

static void measure(size_t family, bench_row rows[PASSES])
{
    double ours[PASSES][ROUNDS];
    double copies[PASSES][ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        bench_board board = bench_open_board(bench_parts[family], VOLUME);
        uint8_t *store = bench_allocate(bench_board_pages(&board) * board.info->page_bytes);
        ours[FIRST_PROGRAM][round] = time_chip(&board, bench_program_all);
        copies[FIRST_PROGRAM][round] = time_memcpy(&board, store, true);
        bench_erase_all(&board);
        ours[PROGRAM][round] = time_chip(&board, bench_program_all);
        copies[PROGRAM][round] = time_memcpy(&board, store, true);
        ours[READ][round] = time_chip(&board, bench_read_all);
        copies[READ][round] = time_memcpy(&board, store, false);
        bench_verify_all(&board);
        free(store);
        bench_close_board(&board);
    }
    for (pass kind = 0; kind < PASSES; kind++) {
        rows[kind].ours[family] = bench_median(ours[kind], ROUNDS);
        rows[kind].baseline[family] = bench_median(copies[kind], ROUNDS);
    }
}

/* NAN, after the script's own words, where User-Mode Linux does not run. */
static void measure_nandsim(const char *tools, double costs[PASSES])
{
    BENCH_REQUIRE(setenv("BENCH_TOOLS", tools, 1) == 0);
    costs[READ] = costs[PROGRAM] = NAN;
    double samples[PASSES][NANDSIM_ROUNDS];
    for (size_t round = 0; round < NANDSIM_ROUNDS; round++) {
        const double cpu_start = bench_children_cpu_ns();
        const double wall_start = bench_wall_ns();
        FILE *script = popen("tests/bench/linux/nandsim.sh \"$BENCH_TOOLS\"", "r");
        BENCH_REQUIRE(script != NULL);
        double kib_per_second[PASSES];
        const int found =
            fscanf(script, "%lf %lf", &kib_per_second[PROGRAM], &kib_per_second[READ]);
        if (pclose(script) != 0 || found != 2) {
            return;
        }
        /* It goes by the wall clock, so on a busy machine it would seem slow, and flatter us. */
        const double share_of_processor =
            fmin(1, (bench_children_cpu_ns() - cpu_start) / (bench_wall_ns() - wall_start));
        for (pass kind = READ; kind <= PROGRAM; kind++) {
            samples[kind][round] =
                share_of_processor * 1e9 * UNIT_BYTES / KIB / kib_per_second[kind];
        }
    }
    for (pass kind = READ; kind <= PROGRAM; kind++) {
        costs[kind] = bench_median(samples[kind], NANDSIM_ROUNDS);
    }
}

static void add_row(bench_row row, pass kind, const char *against, bench_goal goal, double target)
{
    snprintf(row.work, sizeof row.work, "%s, each 4 KiB", pass_names[kind]);
    row.against = against;
    row.unit = "ns";
    row.goal = goal;
    row.target = target;
    row.cases = BENCH_FAMILIES;
    row.case_names = bench_families;
    bench_add(&row);
}

void bench_pages(const bench_paths *paths)
{
    bench_row rows[PASSES] = {0};
    double nandsim[PASSES];
    for (size_t family = 0; family < BENCH_FAMILIES; family++) {
        measure(family, rows);
    }
    measure_nandsim(paths->linux_tools, nandsim);
    for (pass kind = READ; kind <= PROGRAM; kind++) {
        bench_row row = rows[kind];
        for (size_t family = 0; family < BENCH_FAMILIES; family++) {
            row.baseline[family] = nandsim[kind];
        }
        add_row(row, kind, "nandsim", BENCH_FASTER, NANDSIM_TARGET);
    }
    for (pass kind = READ; kind <= PROGRAM; kind++) {
        add_row(rows[kind], kind, "memcpy", BENCH_WITHIN, MEMCPY_TARGET);
    }
    /* No target: a chip asks for huge pages and the baseline does not, so this would flatter. */
    add_row(rows[FIRST_PROGRAM], FIRST_PROGRAM, "memcpy", BENCH_NO_GOAL, 0);
}
