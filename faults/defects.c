/* Bad blocks, stuck operations and damaged copies. */
#include <nandrig/internal/defects.h>

#include "draw.h"

#include <limits.h>
#include <math.h>

/* A share that came from dividing a count must give that count back. */
#define ROUNDING 1e-6
/* Half of the blocks first fail programs, and go on erasing for this much more of their life. */
#define PROGRAM_FIRST_CHANCE 0.5
#define ERASE_GRACE          0.1

enum {
    DRAW_MODE,
    DRAW_FIRST_PAGE
};

enum {
    COPIES_WITH_ONE_WHOLE = 3
};

/* Ranks in a shuffle, unlike independent draws, give exact counts for every seed. */
nr_block_destiny nr_defects_destiny(const nr_medium *medium, uint32_t block,
                                    uint32_t blocks_per_die, uint32_t guaranteed)
{
    const nr_profile *profile = &medium->profile;
    /* Factory-bad blocks keep their ranks when they are off, so that the same others fail early. */
    const double factory_share = profile->value[NR_P_FACTORY_BAD_SHARE];
    const double bad_share = factory_share + profile->value[NR_P_EARLY_BAD_SHARE];
    const uint32_t place = block % blocks_per_die;
    nr_block_destiny destiny = {.life = INFINITY};
    bool early = false;
    if (place >= guaranteed && bad_share > 0) {
        const uint64_t key = nr_draw_key(medium->seed, NR_TOPIC_RANK, block / blocks_per_die);
        const uint32_t rank = nr_draw_rank(key, place - guaranteed, blocks_per_die - guaranteed);
        destiny.mark_number = rank;
        const bool is_flawed = rank + 1.0 <= factory_share * blocks_per_die + ROUNDING;
        destiny.factory_bad = is_flawed && nr_profile_is_enabled(profile, NR_FAULT_FACTORY_BAD);
        early = !is_flawed && rank + 1.0 <= bad_share * blocks_per_die + ROUNDING;
    }
    if (!destiny.factory_bad && nr_profile_is_enabled(profile, NR_FAULT_GROWN_BAD)) {
        const uint64_t key = nr_draw_key(medium->seed, NR_TOPIC_LIFE, block);
        destiny.life = nr_law_life(profile, early, nr_draw_uniform(key, 0));
    }
    return destiny;
}

static double failure_draw(const nr_medium *medium, uint32_t block, unsigned which)
{
    return nr_draw_uniform(nr_draw_key(medium->seed, NR_TOPIC_FAILURE_MODE, block), which);
}

bool nr_defects_erase_fails(const nr_medium *medium, uint32_t block, uint32_t cycles, double life)
{
    const double cycle = cycles + 1.0;
    if (cycle < life) {
        return false;
    }
    return cycle > life * (1 + ERASE_GRACE) ||
           failure_draw(medium, block, DRAW_MODE) >= PROGRAM_FIRST_CHANCE;
}

/* While a block still erases, its first pages still program, so a failure finds data to rescue. */
bool nr_defects_program_fails(const nr_medium *medium, uint32_t block, uint32_t cycles, double life,
                              double place_in_block)
{
    if (cycles < life) {
        return false;
    }
    return nr_defects_erase_fails(medium, block, cycles - 1, life) ||
           place_in_block >= failure_draw(medium, block, DRAW_FIRST_PAGE);
}

bool nr_defects_sticks_busy(const nr_medium *medium, uint32_t block,
                            const nr_block_history *history)
{
    const nr_profile *profile = &medium->profile;
    if (!nr_profile_is_enabled(profile, NR_FAULT_STUCK_BUSY) ||
        history->cycles < profile->value[NR_P_STUCK_BUSY_CYCLES]) {
        return false;
    }
    const uint64_t key = nr_draw_key(medium->seed, NR_TOPIC_STUCK_BUSY, block);
    return nr_draw_uniform(nr_mix(key, history->cycles), history->operations) <
           profile->value[NR_P_STUCK_BUSY_CHANCE];
}

bool nr_defects_damaged_copy(const nr_medium *medium, uint32_t page, uint32_t copy, uint32_t copies,
                             uint32_t copy_bytes, uint32_t *cell)
{
    if (!nr_profile_is_enabled(&medium->profile, NR_FAULT_DAMAGED_COPY)) {
        return false;
    }
    const double chance = medium->profile.value[NR_P_DAMAGED_COPY_CHANCE];
    const uint64_t key = nr_draw_key(medium->seed, NR_TOPIC_DAMAGED_COPY, page);
    const uint32_t last_resort =
        (copies < COPIES_WITH_ONE_WHOLE ? copies : COPIES_WITH_ONE_WHOLE) - 1;
    bool must_be_whole = copy == last_resort;
    for (uint32_t earlier = 0; must_be_whole && earlier < copy; earlier++) {
        must_be_whole = nr_draw_uniform(key, earlier) < chance;
    }
    *cell = nr_draw_index(nr_mix(key, copy), 0, copy_bytes * CHAR_BIT);
    return !must_be_whole && nr_draw_uniform(key, copy) < chance;
}
