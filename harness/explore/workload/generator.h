/* Seeded steps. A few keys are written often and most seldom, so that garbage collection has live
 * data to move. */
#ifndef EXPLORE_WORKLOAD_GENERATOR_H
#define EXPLORE_WORKLOAD_GENERATOR_H

#include "explore/workload/steps.h"

#include <nandrig/store.h>

typedef struct nr_generator {
    uint64_t seed;
    uint64_t draws;
    uint32_t keys;
    uint32_t last_key;
    uint32_t least_bytes;
    uint32_t most_bytes;
} nr_generator;

/* It uses at most `keys` of the store's, spread over their whole range. */
nr_generator nr_generator_start(uint64_t seed, const nr_store_limits *limits, uint32_t keys,
                                uint32_t page_bytes);

/* From 0 to one less than `bound`. */
uint32_t nr_generator_draw(nr_generator *generator, uint32_t bound);
/* `index` is from 0 to one less than `keys`, which gives the store's last key. */
uint32_t nr_generator_key_at(const nr_generator *generator, uint32_t index);
uint32_t nr_generator_key(nr_generator *generator);

/* No two puts of a workload may get the same `value`. */
nr_step nr_generator_put(nr_generator *generator, uint32_t key, uint32_t value);
/* A put, a get, a remove or a sync. A few of the puts are of constant bytes. */
nr_step nr_generator_next(nr_generator *generator, uint32_t value);

#endif
