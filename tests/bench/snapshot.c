/* Snapshots of the 32 Gb part with every good page programmed, and with one block. */
#include "bench/bench.h"

#include <stdint.h>
#include <string.h>

enum {
    ROUNDS = 9,
    TURNS = 2000
};

static const char *const PART = "K9GBG08U0A";
static const double TARGET = 2;

/* With `changes`, a block is erased and a page programmed in between, as a use of it would. */
static double time_turns(bench_board *board, bool changes)
{
    const uint32_t block = board->blocks[0];
    const double start = bench_cpu_ns();
    for (size_t turn = 0; turn < TURNS; turn++) {
        nr_snapshot *snapshot = NULL;
        BENCH_REQUIRE(nr_chip_snapshot(board->chip, &snapshot) == NR_OK);
        if (changes) {
            BENCH_REQUIRE(nr_flash_erase(board->flash, block) == NR_OK);
            BENCH_REQUIRE(nr_flash_program(board->flash, block, 0,
                                           board->buffer + board->info->page_bytes, NULL) == NR_OK);
        }
        BENCH_REQUIRE(nr_chip_restore(board->chip, snapshot) == NR_OK);
        nr_snapshot_free(snapshot);
    }
    return (bench_cpu_ns() - start) / TURNS;
}

static void compare(bench_board *full, bench_board *empty, bool changes, const char *work)
{
    double ours[ROUNDS];
    double baseline[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        ours[round] = time_turns(full, changes);
        baseline[round] = time_turns(empty, changes);
    }
    bench_row row = {
        .against = "nearly empty",
        .unit = "ns",
        .goal = BENCH_WITHIN,
        .target = TARGET,
        .cases = 1,
        .ours = {bench_median(ours, ROUNDS)},
        .baseline = {bench_median(baseline, ROUNDS)},
    };
    strncpy(row.work, work, sizeof row.work - 1);
    bench_add(&row);
}

void bench_snapshot(const bench_paths *paths)
{
    (void)paths;
    bench_board empty = bench_open_board(PART, 1);
    bench_board full = bench_open_board(PART, SIZE_MAX);
    bench_program_all(&empty);
    bench_program_all(&full);
    compare(&full, &empty, false, "Snapshot and restore, full 32 Gb chip");
    compare(&full, &empty, true, "The same, with an erase and a program between");
    bench_verify_all(&empty);
    bench_verify_all(&full);
    bench_close_board(&empty);
    bench_close_board(&full);
}
