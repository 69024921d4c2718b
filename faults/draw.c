/* Masks, shuffles and weakest cells, built on the keyed generator. */
#include "draw.h"

#include <gsl/gsl_cdf.h>

enum {
    SHARE_BITS = 32,
    STEPS_AT_ONCE = 8,
    SHUFFLE_ROUNDS = 6
};

/* Each cell has a 32-bit threshold. All 64 are compared with the share at once, from the top bit
 * down, and half of those still undecided drop out at each step. */
uint64_t nr_draw_mask(uint64_t key, uint32_t word, double share)
{
    if (!(share > 0)) {
        return 0;
    }
    if (share >= 1) {
        return UINT64_MAX;
    }
    const uint32_t limit = (uint32_t)(share * 0x1p32);
    uint64_t below = 0;
    uint64_t undecided = UINT64_MAX;
    /* Steps past the last decision change nothing, and cost less than a mispredicted branch. */
    for (uint32_t first = 0; first < SHARE_BITS && undecided != 0; first += STEPS_AT_ONCE) {
#pragma GCC unroll 8
        for (uint32_t i = 0; i < STEPS_AT_ONCE; i++) {
            const uint32_t step = first + i;
            const uint64_t ones = nr_mix(key, (uint64_t)word * SHARE_BITS + step);
            const uint64_t in_limit = 0 - (uint64_t)(limit >> (SHARE_BITS - 1 - step) & 1U);
            below |= undecided & in_limit & ~ones;
            undecided &= ~(in_limit ^ ones);
        }
    }
    return below;
}

/* A Feistel network permutes the next power of four. Following it until it lands in range again
 * permutes the range, and must end because `index` itself lies on the cycle. */
uint32_t nr_draw_rank(uint64_t key, uint32_t index, uint32_t count)
{
    unsigned half_bits = 1;
    while (UINT64_C(1) << (2 * half_bits) < count) {
        half_bits++;
    }
    const uint32_t half_mask = (1U << half_bits) - 1;
    do {
        uint32_t left = index >> half_bits;
        uint32_t right = index & half_mask;
        for (uint64_t round = 0; round < SHUFFLE_ROUNDS; round++) {
            const uint32_t mixed = left ^ ((uint32_t)nr_mix(key, round << 32 | right) & half_mask);
            left = right;
            right = mixed;
        }
        index = left << half_bits | right;
    } while (index >= count);
    return index;
}

void nr_weak_cells_start(nr_weak_cells *walk, uint64_t key, uint32_t words, double hazard)
{
    const bool dense = hazard > NR_DENSE_HAZARD;
    const double budget = (dense ? NR_DENSE_HAZARD : hazard) * words * NR_WORD_CELLS;
    *walk = (nr_weak_cells){
        .key = key,
        .words = words,
        .next_word = dense ? 0 : words,
        .budget = budget,
        .dense_share = dense ? gsl_cdf_exponential_P(hazard - NR_DENSE_HAZARD, 1) : 0,
    };
}

bool nr_weak_cells_next(nr_weak_cells *walk, uint32_t *word, uint64_t *mask)
{
    if (walk->budget > 0) {
        walk->budget -= gsl_cdf_exponential_Pinv(nr_draw_uniform(walk->key, walk->counter++), 1);
    }
    if (walk->budget > 0) {
        const uint32_t cell =
            nr_draw_index(walk->key, walk->counter++, walk->words * NR_WORD_CELLS);
        *word = cell / NR_WORD_CELLS;
        *mask = UINT64_C(1) << (cell % NR_WORD_CELLS);
        return true;
    }
    if (walk->next_word == walk->words) {
        return false;
    }
    *word = walk->next_word++;
    *mask = nr_draw_mask(nr_mix(walk->key, UINT32_MAX), *word, walk->dense_share);
    return true;
}
