/* What the benchmarks share: the clock, medians, and the table of results. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include <nandrig/flash.h>
#include <nandrig/inject.h>

enum {
    BENCH_MAX_CASES = 4,
    BENCH_MAX_ROUNDS = 15,
    BENCH_TEXT_BYTES = 160,
    BENCH_FAMILIES = 4
};

#define BENCH_MIB ((size_t)1 << 20)

/* Every figure is a cost, so less is better. */
typedef enum bench_goal {
    BENCH_FASTER, /* baseline / ours is at least the target */
    BENCH_WITHIN, /* ours / baseline is at most the target */
    BENCH_NO_GOAL /* ours / baseline, for information */
} bench_goal;

/* A line of the table. Each of its cases is one target. */
typedef struct bench_row {
    char work[BENCH_TEXT_BYTES];
    const char *against;
    const char *unit;
    bench_goal goal;
    double target;
    size_t cases;
    const char *const *case_names; /* NULL if there is only one */
    double ours[BENCH_MAX_CASES];  /* NAN if this machine cannot run it */
    double baseline[BENCH_MAX_CASES];
} bench_row;

void bench_add(const bench_row *row);
/* Prints the table and writes the JSON file. */
void bench_report(const char *json_path);

/* Ends the run: a wrong result has no speed. */
_Noreturn void bench_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
#define BENCH_REQUIRE(condition)                                                                   \
    ((condition) ? (void)0 : bench_fail("%s:%d: not so: %s", __FILE__, __LINE__, #condition))

/* In nanoseconds. Processor time counts the kernel's too, and so page faults. */
double bench_cpu_ns(void);
double bench_children_cpu_ns(void);
double bench_wall_ns(void);
/* Reorders the samples. */
double bench_median(double *samples, size_t count);

uint64_t bench_random(uint64_t *state);
void bench_random_bytes(uint64_t *state, uint8_t *bytes, size_t count);
void *bench_allocate(size_t bytes);

/* One part of each family, and the short names that the table gives them. */
extern const char *const bench_parts[BENCH_FAMILIES];
extern const char *const bench_families[BENCH_FAMILIES];

/* A chip with the default profile, under its reference driver. */
typedef struct bench_board {
    nr_chip *chip;
    nr_flash *flash;
    const nr_flash_info *info;
    uint32_t *blocks; /* good ones */
    uint32_t block_count;
    uint8_t *buffer; /* one block of data */
} bench_board;

/* Finds good blocks for `bytes` of data, or all of them if the chip is smaller. */
bench_board bench_open_board(const char *name, size_t bytes);
/* Hands the memory back to the system, so that the next board starts as the first did. */
void bench_close_board(bench_board *board);
size_t bench_board_pages(const bench_board *board);
/* Each page gets its place in the buffer, stamped with its number. */
void bench_program_all(bench_board *board);
void bench_read_all(bench_board *board);
void bench_erase_all(bench_board *board);
/* Compares every byte, and requires that no rule was broken. */
void bench_verify_all(bench_board *board);

/* Where the programs that a benchmark needs are. */
typedef struct bench_paths {
    const char *build;
    const char *linux_tools; /* from linux/build.sh; NULL if no chosen row needs them */
} bench_paths;

void bench_bch(const bench_paths *paths);
void bench_pages(const bench_paths *paths);
void bench_snapshot(const bench_paths *paths);
void bench_memory(const bench_paths *paths);
void bench_polling(const bench_paths *paths);
void bench_sweep(const bench_paths *paths);

#endif
