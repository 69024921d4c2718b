/* Counter-based random draws: each is a function of its key, so none depends on any other. */
#ifndef FAULTS_DRAW_H
#define FAULTS_DRAW_H

#include <nandrig/internal/mix.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    NR_WORD_CELLS = 64
};

/* The first part of every key. Renumbering these would change the faults of every stored seed. */
typedef enum nr_topic {
    NR_TOPIC_CELLS = 1,
    NR_TOPIC_STUCK_CELLS,
    NR_TOPIC_BLOCK_SPREAD,
    NR_TOPIC_PAGE_SPREAD,
    NR_TOPIC_RANK,
    NR_TOPIC_LIFE,
    NR_TOPIC_FAILURE_MODE,
    NR_TOPIC_STUCK_BUSY,
    NR_TOPIC_DAMAGED_COPY
} nr_topic;

static inline uint64_t nr_draw_key(uint64_t seed, nr_topic topic, uint32_t block)
{
    return nr_mix(nr_mix(nr_mix(seed, 0), topic), block);
}

/* Strictly between 0 and 1. */
static inline double nr_draw_uniform(uint64_t key, uint64_t counter)
{
    return ((double)(int64_t)(nr_mix(key, counter) >> 12) + 0.5) * 0x1p-52;
}

/* Below `count`. */
static inline uint32_t nr_draw_index(uint64_t key, uint64_t counter, uint32_t count)
{
    return (uint32_t)(((nr_mix(key, counter) >> 32) * count) >> 32);
}

/* A word in which each bit is set with chance `share`. A greater share only sets more. */
uint64_t nr_draw_mask(uint64_t key, uint32_t word, double share);

/* Where `index` lands in a shuffle of 0 to count - 1. */
uint32_t nr_draw_rank(uint64_t key, uint32_t index, uint32_t count);

/* Walks the cells whose threshold lies under a hazard: each does with chance 1 - exp(-hazard),
 * and a greater hazard only adds cells. A cell may come up twice. */
typedef struct nr_weak_cells {
    uint64_t key;
    uint32_t words;
    uint32_t counter;
    uint32_t next_word;
    double budget;      /* expected cells not yet passed in the ordered part */
    double dense_share; /* of the hazard beyond that part */
} nr_weak_cells;

/* Above this hazard, a mask for each word costs less than a draw for each cell. */
#define NR_DENSE_HAZARD (1.0 / 64)

/* False only if there are none, which is the common case. An exponential gap is never less than the
 * uniform draw that it comes from. */
static inline bool nr_weak_cells_are_likely(uint64_t key, uint32_t words, double hazard)
{
    return hazard > NR_DENSE_HAZARD || nr_draw_uniform(key, 0) < hazard * words * NR_WORD_CELLS;
}

void nr_weak_cells_start(nr_weak_cells *walk, uint64_t key, uint32_t words, double hazard);
bool nr_weak_cells_next(nr_weak_cells *walk, uint32_t *word, uint64_t *mask);

#endif
