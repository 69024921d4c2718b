#include "explore/powercut/brownout.h"

#include "explore/powercut/detour.h"

enum {
    LATE = 980, /* the page reads well, and decays */
    MOST_WRITES_IN = 3,
    MOST_RESTARTS = 2,
    MOST_RECOVERIES = 24
};

typedef struct episode {
    uint32_t restarts;    /* a store may write elsewhere after a mount that found nothing to mend */
    uint32_t first_write; /* that is cut, of the call that would make the put durable */
    uint32_t recoveries;
    uint32_t recovery_write; /* that is cut in each */
} episode;

static nr_step cut_late(nr_step step, uint32_t write)
{
    step.cut_write = write;
    step.cut_at = LATE;
    return step;
}

static bool restart(nr_errand *self, uint32_t count)
{
    bool going = true;
    for (uint32_t i = 0; i < count && going; i++) {
        going = nr_errand_do(self, NR_STEP_CUT) && nr_errand_do(self, NR_STEP_MOUNT);
    }
    return going;
}

/* Leaves the key's value, and the latest change, each in a block that nothing else keeps from being
 * erased. */
static bool scatter(nr_errand *self, uint32_t key, uint32_t restarts)
{
    const uint32_t other = key == 0 ? self->generator.last_key : 0;
    return nr_errand_put(self, other) && nr_errand_put(self, key) &&
           nr_errand_do(self, NR_STEP_SYNC) && restart(self, MOST_RESTARTS) &&
           nr_errand_run(self, (nr_step){.kind = NR_STEP_REMOVE, .key = other}) &&
           nr_errand_do(self, NR_STEP_SYNC) && restart(self, restarts);
}

/* Each restart loads the target again, perhaps elsewhere, so no pointer into it may be kept. */
static bool needs_sync(const nr_board *board)
{
    const nr_store *store = board->setup.target->store;
    return store && store->durability == NR_DURABLE_ON_SYNC;
}

static bool tear(nr_errand *self, const episode *plan)
{
    const uint32_t key = nr_generator_key(&self->generator);
    if (!scatter(self, key, plan->restarts)) {
        return false;
    }
    nr_step last = nr_generator_put(&self->generator, key, self->board->steps + 1);
    bool going = true;
    if (needs_sync(self->board)) {
        going = nr_errand_run(self, last);
        last = (nr_step){.kind = NR_STEP_SYNC};
    }
    going = going && nr_errand_run(self, cut_late(last, plan->first_write));
    for (uint32_t i = 0; i < plan->recoveries && going; i++) {
        going =
            nr_errand_run(self, cut_late((nr_step){.kind = NR_STEP_MOUNT}, plan->recovery_write));
    }
    return going;
}

/* Each torn page read well at the next mount, and now they all fade together. */
static bool fade(nr_errand *self, episode plan)
{
    return tear(self, &plan) && nr_board_expose(self->board, 1) &&
           nr_errand_do(self, NR_STEP_CHECK);
}

static bool flicker(nr_errand *self, episode plan)
{
    return tear(self, &plan) && nr_errand_do(self, NR_STEP_HIDE) &&
           nr_errand_do(self, NR_STEP_CHECK) && nr_errand_do(self, NR_STEP_CUT) &&
           nr_errand_do(self, NR_STEP_REVEAL) && nr_errand_do(self, NR_STEP_CHECK);
}

/* Enough recoveries are cut to use every block, if each takes one. */
static bool run_endings(nr_errand *self, const nr_moment *start, episode plan)
{
    nr_board *board = self->board;
    const uint32_t many =
        board->setup.blocks < MOST_RECOVERIES ? board->setup.blocks : MOST_RECOVERIES;
    bool going = nr_board_cut(board, start, NR_WHOLE) && flicker(self, plan);
    for (plan.recovery_write = 1; plan.recovery_write <= MOST_WRITES_IN && going;
         plan.recovery_write++) {
        plan.recoveries = 1;
        going = nr_board_cut(board, start, NR_WHOLE) && flicker(self, plan);
        plan.recoveries = many;
        going = going && nr_board_cut(board, start, NR_WHOLE) && fade(self, plan);
    }
    return going;
}

/* In an empty store, no garbage collection comes between the writes of an episode. */
void nr_brownouts_run(nr_errand *self)
{
    nr_moment start = {0};
    bool going = nr_detour_format_again(self) && nr_board_capture(self->board, &start);
    for (uint32_t restarts = 1; restarts <= MOST_RESTARTS && going; restarts++) {
        for (uint32_t write = 1; write <= MOST_WRITES_IN && going; write++) {
            going =
                run_endings(self, &start, (episode){.restarts = restarts, .first_write = write});
        }
    }
    nr_moment_free(&start);
}
