/* What detours and long runs share: seeded steps on a board that has recovered from a cut. */
#ifndef EXPLORE_POWERCUT_ERRAND_H
#define EXPLORE_POWERCUT_ERRAND_H

#include "explore/workload/board.h"
#include "explore/workload/generator.h"

typedef struct nr_errand {
    nr_board *board;
    nr_generator generator;
    uint32_t keys;
    uint64_t last_step;
} nr_errand;

/* It has time for so many steps for each page of the partition, as far as a story holds them. */
static inline nr_errand nr_errand_start(nr_board *board, uint64_t salt, uint32_t keys,
                                        uint32_t steps_per_page)
{
    const nr_part_info *part = nr_part_describe(board->setup.part);
    const uint64_t steps = (uint64_t)steps_per_page * board->setup.blocks * part->pages_per_block;
    const uint64_t most = NR_MOST_STEPS / 4;
    return (nr_errand){
        .board = board,
        .generator = nr_generator_start(~salt, &board->limits, keys, part->page_bytes),
        .keys = keys,
        .last_step = board->steps + (steps < most ? steps : most),
    };
}

static inline bool nr_errand_run(nr_errand *self, nr_step step)
{
    return nr_board_run(self->board, &step);
}

static inline bool nr_errand_do(nr_errand *self, nr_step_kind kind)
{
    return nr_errand_run(self, (nr_step){.kind = kind});
}

static inline bool nr_errand_put(nr_errand *self, uint32_t key)
{
    return nr_errand_run(self, nr_generator_put(&self->generator, key, self->board->steps + 1));
}

static inline nr_step nr_errand_next(nr_errand *self)
{
    return nr_generator_next(&self->generator, self->board->steps + 1);
}

static inline bool nr_errand_has_time(const nr_errand *self)
{
    return self->board->steps < self->last_step;
}

static inline bool nr_errand_restart(nr_errand *self)
{
    return nr_errand_do(self, NR_STEP_SYNC) && nr_errand_do(self, NR_STEP_CUT) &&
           nr_errand_do(self, NR_STEP_CHECK);
}

#endif
