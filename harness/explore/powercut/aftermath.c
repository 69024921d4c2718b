#include "explore/powercut/aftermath.h"

#include "explore/powercut/detour.h"
#include "explore/powercut/long_run.h"
#include "explore/workload/generator.h"

enum {
    NEW_WRITES = 3,
    KEY_TRIES = 8,
    CELLS_TO_MISCORRECT = 3,
    EDGE_LEAST_PERCENT = 35,
    EDGE_MOST_PERCENT = 65,
    ERASES_WITHOUT_DAMAGE = 2,
    /* Writing on ends after this many programs, or steps, for each page of the partition. */
    PROGRAMS_PER_PAGE = 2,
    STEPS_PER_PAGE = 8
};

enum {
    RETURN_AT_ONCE,
    RETURN_AGED,
    WAYS_TO_RETURN = 4 /* the others are miscorrected, if the code is that weak */
};

typedef struct aftermath {
    nr_board *board;
    nr_generator generator;
    /* The write of the recovery at which power is to fail again. */
    nr_moment second;
    uint32_t writes_seen;
    bool writing_anew;
    bool mount_wrote;
} aftermath;

static bool run(aftermath *self, nr_step step)
{
    return nr_board_run(self->board, &step);
}

static bool run_kind(aftermath *self, nr_step_kind kind)
{
    return run(self, (nr_step){.kind = kind});
}

/* Each write has the same chance. A store that repairs nothing at mount does so as it writes. */
static void consider_write(void *context, const nr_write_event *first)
{
    (void)first;
    aftermath *self = context;
    self->mount_wrote |= !self->writing_anew;
    if (self->writing_anew && self->mount_wrote) {
        return;
    }
    self->writes_seen++;
    if (nr_mix(self->generator.seed, ~(uint64_t)self->writes_seen) % self->writes_seen == 0) {
        nr_moment_free(&self->second);
        nr_board_capture(self->board, &self->second);
    }
}

/* Overwriting a key that was in flight, or one just written, would hide its later loss. */
static uint32_t choose_key(aftermath *self, uint32_t first_value)
{
    uint32_t key = 0;
    for (uint32_t i = 0; i < KEY_TRIES; i++) {
        key = nr_generator_key(&self->generator);
        const nr_oracle_key entry = nr_oracle_find(&self->board->oracle, key);
        if (entry.state == NR_KEY_ACKNOWLEDGED && entry.value.number < first_value) {
            break;
        }
    }
    return key;
}

static bool write_anew(aftermath *self)
{
    const uint32_t first_value = self->board->steps + 1;
    self->writing_anew = true;
    for (uint32_t i = 0; i < NEW_WRITES; i++) {
        const uint32_t key = choose_key(self, first_value);
        if (!run(self, nr_generator_put(&self->generator, key, first_value + i))) {
            return false;
        }
    }
    return run_kind(self, NR_STEP_SYNC);
}

static bool restart_and_check(aftermath *self, bool after_ageing)
{
    return run_kind(self, NR_STEP_CUT) && (!after_ageing || nr_board_expose(self->board, 1)) &&
           run_kind(self, NR_STEP_CHECK);
}

static bool is_reused(const nr_evidence *evidence)
{
    for (uint32_t i = 0; i < evidence->cut_write_count; i++) {
        if (evidence->cut_writes[i].reused) {
            return true;
        }
    }
    return false;
}

static bool is_past_damage(const nr_board *board, uint64_t erases)
{
    const nr_evidence *evidence = &board->evidence;
    bool erased = evidence->cut_write_count > 0 || erases >= ERASES_WITHOUT_DAMAGE;
    for (uint32_t i = 0; i < evidence->cut_write_count; i++) {
        erased &= evidence->cut_writes[i].erased;
    }
    return erased || is_reused(evidence);
}

static bool write_on(aftermath *self)
{
    nr_board *board = self->board;
    const uint64_t pages =
        (uint64_t)board->setup.blocks * nr_part_describe(board->setup.part)->pages_per_block;
    const nr_board_counts start = board->counts;
    for (uint64_t steps = 0; steps < STEPS_PER_PAGE * pages; steps++) {
        if (is_past_damage(board, board->counts.erases - start.erases) ||
            board->counts.programs - start.programs >= PROGRAMS_PER_PAGE * pages) {
            break;
        }
        if (!run(self, nr_generator_next(&self->generator, board->steps + 1))) {
            return false;
        }
    }
    return write_anew(self) && restart_and_check(self, is_reused(&board->evidence));
}

/* A page that was cut late may be on the edge of its code when power returns: it passes one read
 * and fails the next. A code for one bit passes three wrong ones as corrected, and age alone would
 * seldom leave just those. */
static bool stay_off(aftermath *self, uint32_t at)
{
    const uint32_t way = nr_generator_draw(&self->generator, WAYS_TO_RETURN);
    if (at < NR_LATE_CUT || at == NR_WHOLE || way == RETURN_AT_ONCE) {
        return true;
    }
    if (way != RETURN_AGED && self->board->ecc_bits == 1) {
        return run(self, (nr_step){.kind = NR_STEP_WEAKEN,
                                   .skip = nr_generator_draw(&self->generator, NR_WHOLE),
                                   .cells = CELLS_TO_MISCORRECT});
    }
    const uint32_t span = EDGE_MOST_PERCENT - EDGE_LEAST_PERCENT;
    return nr_board_expose(
        self->board, (EDGE_LEAST_PERCENT + nr_generator_draw(&self->generator, span)) / 100.0);
}

static bool recover(aftermath *self, bool deep, bool idle)
{
    const bool sound = run_kind(self, NR_STEP_MOUNT) && run_kind(self, NR_STEP_CHECK) &&
                       (idle || write_anew(self));
    self->board->hooks.wrote = NULL;
    return sound && restart_and_check(self, true) && (!deep || write_on(self));
}

static bool go_further(nr_board *board, const nr_cut_plan *plan, uint32_t keys)
{
    if (plan->long_run != NR_LONG_RUN_NONE) {
        return nr_long_run_make(board, plan->long_run, plan->salt, keys);
    }
    return !plan->detour || nr_detour_run(board, plan->salt, keys);
}

bool nr_aftermath_run(nr_board *board, const nr_moment *moment, const nr_cut_plan *plan,
                      uint32_t keys)
{
    const uint32_t page_bytes = nr_part_describe(board->setup.part)->page_bytes;
    aftermath self = {.board = board};
    board->hooks.wrote = NULL;
    if (!nr_board_cut(board, moment, plan->at)) {
        return false;
    }
    self.generator = nr_generator_start(plan->salt, &board->limits, keys, page_bytes);
    board->hooks.wrote = plan->again ? consider_write : NULL;
    board->hooks.wrote_context = &self;

    /* Some stores are left idle after their first mount, as a board may be. */
    const bool idle = plan->deep && nr_generator_draw(&self.generator, 2) == 0;
    const bool recovered = stay_off(&self, plan->at) && recover(&self, plan->deep, idle);
    const bool again = recovered && go_further(board, plan, keys) && self.second.chip;
    if (again) {
        const uint32_t point = nr_generator_draw(&self.generator, NR_CUT_POINTS);
        if (nr_board_cut(board, &self.second, nr_cut_point(point, plan->salt))) {
            recover(&self, false, false);
        }
    }
    nr_moment_free(&self.second);
    return again;
}
