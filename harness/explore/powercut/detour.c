#include "explore/powercut/detour.h"

#include "explore/workload/generator.h"

enum {
    SKIP_SCALES = 4, /* a failure comes within two blocks' programs, or a quarter of that, ... */
    MOST_PROGRAMS_TO_SECOND_FAILURE = 4,
    STEPS_AFTER_FAULT = 4,
    STEPS_PER_PAGE = 2 /* of the partition, at most */
};

typedef struct detour {
    nr_board *board;
    nr_generator generator;
    uint32_t keys;
    uint64_t last_step;
} detour;

static bool run(detour *self, nr_step step)
{
    return nr_board_run(self->board, &step);
}

static bool run_kind(detour *self, nr_step_kind kind)
{
    return run(self, (nr_step){.kind = kind});
}

static uint32_t draw(detour *self, uint32_t bound)
{
    return nr_generator_draw(&self->generator, bound);
}

static nr_step next_step(detour *self)
{
    return nr_generator_next(&self->generator, self->board->steps + 1);
}

static bool has_time(const detour *self)
{
    return self->board->steps < self->last_step;
}

/* Later writes may mend what the fault did, or be the ones to suffer from it. */
static void finish(detour *self)
{
    bool going = true;
    for (uint32_t left = draw(self, 2) * STEPS_AFTER_FAULT; left > 0 && going; left--) {
        going = run(self, next_step(self));
    }
    if (going && run_kind(self, NR_STEP_SYNC) && run_kind(self, NR_STEP_CUT)) {
        run_kind(self, NR_STEP_CHECK);
    }
}

/* After a restart, the failure may fall in the mount. */
static void fail_block(detour *self, nr_step failure)
{
    const nr_evidence *evidence = &self->board->evidence;
    bool going = (draw(self, 2) == 0 || run_kind(self, NR_STEP_CUT)) && run(self, failure);
    while (going && (evidence->program_to_fail || evidence->erase_to_fail) && has_time(self)) {
        going = run(self, next_step(self));
    }
    if (going) {
        finish(self);
    }
}

static nr_step program_failure(detour *self)
{
    const uint32_t pages = nr_part_describe(self->board->setup.part)->pages_per_block;
    const uint32_t span = 2 * pages >> 2 * draw(self, SKIP_SCALES);
    return (nr_step){.kind = NR_STEP_FAIL_PROGRAM, .skip = draw(self, span + 1)};
}

static void fail_program(detour *self)
{
    fail_block(self, program_failure(self));
}

static void fail_replacement(detour *self)
{
    nr_step failure = program_failure(self);
    failure.again = 1 + draw(self, 1 + draw(self, MOST_PROGRAMS_TO_SECOND_FAILURE));
    fail_block(self, failure);
}

static void fail_erase(detour *self)
{
    fail_block(self, (nr_step){.kind = NR_STEP_FAIL_ERASE});
}

/* Other keys are written until garbage collection has dealt with the page. There is no restart,
 * since at a mount no store can tell a lost page from a torn one. */
static void lose_page(detour *self)
{
    const nr_spoiled_page *spoiled = &self->board->evidence.spoiled;
    const uint32_t key = nr_generator_key(&self->generator);
    bool going = run(self, nr_generator_put(&self->generator, key, self->board->steps + 1)) &&
                 run(self, (nr_step){.kind = NR_STEP_SPOIL, .key = key}) &&
                 run_kind(self, NR_STEP_CHECK);
    while (going && spoiled->exists && !spoiled->erased && has_time(self)) {
        const nr_step step = next_step(self);
        going = step.key == key || run(self, step);
        self->last_step -= step.key == key;
    }
    if (going) {
        run_kind(self, NR_STEP_CHECK);
    }
}

/* The store may declare fewer keys than it did before. */
static bool format_again(detour *self)
{
    const nr_board *board = self->board;
    if (!run_kind(self, NR_STEP_CUT) || !run_kind(self, NR_STEP_FORMAT) ||
        !run_kind(self, NR_STEP_CHECK)) {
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

static void reformat(detour *self)
{
    if (format_again(self)) {
        finish(self);
    }
}

/* No maker ships a chip whose block 0 is bad. */
static void add_factory_bad(detour *self)
{
    const nr_board *board = self->board;
    const uint32_t block = board->setup.first_block + draw(self, board->setup.blocks);
    const uint64_t erases = board->counts.erases + board->setup.blocks;
    bool going =
        (block == 0 || run(self, (nr_step){.kind = NR_STEP_FACTORY_BAD, .block = block})) &&
        format_again(self);
    while (going && board->counts.erases < erases && has_time(self)) {
        going = run(self, next_step(self));
    }
    if (going) {
        finish(self);
    }
}

bool nr_detour_run(nr_board *board, uint64_t salt, uint32_t keys)
{
    static void (*const detours[])(detour *) = {fail_program, fail_program,     fail_program,
                                                fail_program, fail_program,     fail_program,
                                                fail_erase,   fail_replacement, fail_replacement,
                                                lose_page,    reformat,         add_factory_bad};
    const nr_part_info *part = nr_part_describe(board->setup.part);
    const uint64_t pages = (uint64_t)board->setup.blocks * part->pages_per_block;
    detour self = {
        .board = board,
        .generator = nr_generator_start(~salt, &board->limits, keys, part->page_bytes),
        .keys = keys,
        .last_step = board->steps + STEPS_PER_PAGE * pages,
    };
    detours[draw(&self, sizeof detours / sizeof detours[0])](&self);
    return board->status == NR_OK && board->failure.cause == NR_CAUSE_NONE;
}
