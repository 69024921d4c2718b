/* The peak resident memory of a whole process that fills a chip twice and reads it back. */
#include "bench/bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    KIB_PER_MIB = 1024
};

/* Large, so that the fixed allowance hides little. */
static const size_t VOLUME = 1024 * BENCH_MIB;
static const double ALLOWED_SHARE = 1.15;
static const double ALLOWED_EXTRA_MIB = 16;

typedef struct usage {
    double data_mib; /* main areas only: the spare and its parity count as overhead */
    double peak_mib;
} usage;

static usage fill(const char *part)
{
    bench_board board = bench_open_board(part, VOLUME);
    bench_program_all(&board);
    bench_erase_all(&board);
    bench_program_all(&board);
    bench_verify_all(&board);
    struct rusage used;
    BENCH_REQUIRE(getrusage(RUSAGE_SELF, &used) == 0);
    const usage found = {
        .data_mib = (double)bench_board_pages(&board) * board.info->page_bytes / BENCH_MIB,
        .peak_mib = (double)used.ru_maxrss / KIB_PER_MIB,
    };
    bench_close_board(&board);
    return found;
}

static usage fill_in_own_process(const char *part)
{
    int ends[2];
    usage found;
    BENCH_REQUIRE(pipe(ends) == 0);
    const pid_t child = fork();
    BENCH_REQUIRE(child >= 0);
    if (child == 0) {
        found = fill(part);
        _exit(write(ends[1], &found, sizeof found) == sizeof found ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    close(ends[1]);
    BENCH_REQUIRE(read(ends[0], &found, sizeof found) == sizeof found);
    close(ends[0]);
    BENCH_REQUIRE(waitpid(child, NULL, 0) == child);
    return found;
}

void bench_memory(const bench_paths *paths)
{
    (void)paths;
    bench_row row = {
        .work = "Peak memory, less 16 MiB",
        .against = "data programmed",
        .unit = "MiB",
        .goal = BENCH_WITHIN,
        .target = ALLOWED_SHARE,
        .cases = BENCH_FAMILIES,
        .case_names = bench_families,
    };
    for (size_t family = 0; family < BENCH_FAMILIES; family++) {
        const usage found = fill_in_own_process(bench_parts[family]);
        row.ours[family] = found.peak_mib - ALLOWED_EXTRA_MIB;
        row.baseline[family] = found.data_mib;
    }
    bench_add(&row);
}
