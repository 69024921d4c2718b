#include "explore/powercut/detour.h"

enum {
    SKIP_SCALES = 4, /* a failure comes within two blocks' programs, or a quarter of that, ... */
    MOST_PROGRAMS_TO_SECOND_FAILURE = 4,
    STEPS_AFTER_FAULT = 4,
    STEPS_PER_PAGE = 2 /* of the partition, at most */
};

static uint32_t draw(nr_errand *self, uint32_t bound)
{
    return nr_generator_draw(&self->generator, bound);
}

/* Later writes may mend what the fault did, or be the ones to suffer from it. */
static void finish(nr_errand *self)
{
    bool going = true;
    for (uint32_t left = draw(self, 2) * STEPS_AFTER_FAULT; left > 0 && going; left--) {
        going = nr_errand_run(self, nr_errand_next(self));
    }
    if (going) {
        nr_errand_restart(self);
    }
}

/* After a restart, the failure may fall in the mount. */
static void fail_block(nr_errand *self, nr_step failure)
{
    const nr_evidence *evidence = &self->board->evidence;
    bool going =
        (draw(self, 2) == 0 || nr_errand_do(self, NR_STEP_CUT)) && nr_errand_run(self, failure);
    while (going && (evidence->program_to_fail || evidence->erase_to_fail) &&
           nr_errand_has_time(self)) {
        going = nr_errand_run(self, nr_errand_next(self));
    }
    if (going) {
        finish(self);
    }
}

static nr_step program_failure(nr_errand *self)
{
    const uint32_t pages = nr_part_describe(self->board->setup.part)->pages_per_block;
    const uint32_t span = 2 * pages >> 2 * draw(self, SKIP_SCALES);
    return (nr_step){.kind = NR_STEP_FAIL_PROGRAM, .skip = draw(self, span + 1)};
}

static void fail_program(nr_errand *self)
{
    fail_block(self, program_failure(self));
}

static void fail_replacement(nr_errand *self)
{
    nr_step failure = program_failure(self);
    failure.again = 1 + draw(self, 1 + draw(self, MOST_PROGRAMS_TO_SECOND_FAILURE));
    fail_block(self, failure);
}

static void fail_erase(nr_errand *self)
{
    fail_block(self, (nr_step){.kind = NR_STEP_FAIL_ERASE});
}

/* There is no restart, since at a mount no store can tell a lost page from a torn one. */
bool nr_detour_lose_page(nr_errand *self, uint32_t key)
{
    const nr_spoiled_page *spoiled = &self->board->evidence.spoiled;
    bool going = nr_errand_run(self, (nr_step){.kind = NR_STEP_SPOIL, .key = key}) &&
                 nr_errand_do(self, NR_STEP_CHECK);
    while (going && spoiled->exists && !spoiled->erased && !spoiled->refused &&
           nr_errand_has_time(self)) {
        const nr_step step = nr_errand_next(self);
        going = step.key == key || nr_errand_run(self, step);
        self->last_step -= step.key == key;
    }
    return going && (spoiled->refused || nr_errand_do(self, NR_STEP_CHECK));
}

static void lose_page(nr_errand *self)
{
    const uint32_t key = nr_generator_key(&self->generator);
    if (nr_errand_put(self, key)) {
        nr_detour_lose_page(self, key);
    }
}

/* The store may declare fewer keys than it did before. */
bool nr_detour_format_again(nr_errand *self)
{
    const nr_board *board = self->board;
    if (!nr_errand_do(self, NR_STEP_CUT) || !nr_errand_do(self, NR_STEP_FORMAT) ||
        !nr_errand_do(self, NR_STEP_CHECK)) {
        return false;
    }
    nr_store_limits limits = board->limits;
    if (board->evidence.declared_keys < limits.keys) {
        limits.keys = board->evidence.declared_keys;
    }
    self->generator = nr_generator_start(self->generator.seed, &limits, self->keys,
                                         nr_part_describe(board->setup.part)->page_bytes);
    return true;
}

static void reformat(nr_errand *self)
{
    if (nr_detour_format_again(self)) {
        finish(self);
    }
}

/* No maker ships a chip whose block 0 is bad. */
void nr_detour_add_factory_bad(nr_errand *self)
{
    const nr_board *board = self->board;
    const uint32_t block = board->setup.first_block + draw(self, board->setup.blocks);
    const uint64_t erases = board->counts.erases + board->setup.blocks;
    bool going = (block == 0 ||
                  nr_errand_run(self, (nr_step){.kind = NR_STEP_FACTORY_BAD, .block = block})) &&
                 nr_detour_format_again(self);
    while (going && board->counts.erases < erases && nr_errand_has_time(self)) {
        going = nr_errand_run(self, nr_errand_next(self));
    }
    if (going) {
        finish(self);
    }
}

bool nr_detour_run(nr_board *board, uint64_t salt, uint32_t keys)
{
    static void (*const detours[])(nr_errand *) = {
        fail_program,     fail_program, fail_program, fail_program,
        fail_program,     fail_program, fail_erase,   fail_replacement,
        fail_replacement, lose_page,    reformat,     nr_detour_add_factory_bad};
    nr_errand self = nr_errand_start(board, salt, keys, STEPS_PER_PAGE);
    detours[draw(&self, sizeof detours / sizeof detours[0])](&self);
    return board->status == NR_OK && board->failure.cause == NR_CAUSE_NONE;
}
