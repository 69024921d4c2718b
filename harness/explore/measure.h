/* Counts errors and lost pages on the chip model, through its reference driver. */
#ifndef HARNESS_EXPLORE_MEASURE_H
#define HARNESS_EXPLORE_MEASURE_H

#include <nandrig/internal/projection.h>

typedef struct nr_bench {
    const nr_part *part;
    const nr_profile *profile;
    uint64_t seed;
    uint32_t blocks; /* at most; each good one gives a page */
} nr_bench;

/* An nr_prober, whose context is an nr_bench. Each index gets a new chip. */
nr_prober nr_measure;

#endif
