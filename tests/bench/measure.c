/* Clocks, medians and test data. */
#include "bench/bench.h"

#include <gsl/gsl_statistics_double.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

enum {
    EXIT_TOOL_FAILED = 3
};

void bench_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("bench: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_TOOL_FAILED);
}

static double read_clock(clockid_t clock)
{
    struct timespec now;
    BENCH_REQUIRE(clock_gettime(clock, &now) == 0);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

double bench_cpu_ns(void)
{
    return read_clock(CLOCK_THREAD_CPUTIME_ID);
}

double bench_children_cpu_ns(void)
{
    struct rusage used;
    BENCH_REQUIRE(getrusage(RUSAGE_CHILDREN, &used) == 0);
    return (double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) * 1e9 +
           (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec) * 1e3;
}

double bench_wall_ns(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double bench_median(double *samples, size_t count)
{
    return gsl_stats_median(samples, 1, count);
}

uint64_t bench_random(uint64_t *state)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return *state >> 32;
}

void bench_random_bytes(uint64_t *state, uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bytes[i] = (uint8_t)bench_random(state);
    }
}

void *bench_allocate(size_t bytes)
{
    const size_t line = 64;
    void *block = aligned_alloc(line, (bytes + line - 1) / line * line);
    if (!block) {
        bench_fail("there is no memory for %zu bytes", bytes);
    }
    return block;
}
