/* A store under workloads and cuts, judged by the durability oracle of nandrig powercut. */
#include "explore/powercut/powercut.h"
#include "explore/workload/board.h"
#include "explore/workload/generator.h"
#include "fuzz/targets/targets.h"

#include <nandrig/internal/law.h>
#include <stdio.h>

enum {
    MOST_RECORDS = 24,
    KEYS = 8,
    MOST_FAILURES = 2,    /* of blocks, which a small partition can spare */
    MOST_BULK_PUTS = 600, /* in one input */
    SIZES = UINT8_MAX,    /* steps from the least size to the most */
    CUT_POINTS = 20,
    PROFILES = 2 /* the harsh one loses data that no store could keep */
};

/* As for nandrig powercut. A store that takes its first block to be 0 fails at once. */
static const nr_fuzz_blocks DEFAULT_BLOCKS = {.first = 20, .count = 12};

typedef struct workload {
    nr_fuzz_session *session;
    nr_profile *profiles[NR_FUZZ_MOST_PARTS][PROFILES];
    nr_board board;
    nr_step cut; /* its cut is for the next step */
    uint32_t failures;
    uint32_t bulk_puts;
    double hours_left;
} workload;

static bool run(workload *self, nr_step step)
{
    step.cut_write = self->cut.cut_write;
    step.cut_at = self->cut.cut_at;
    self->cut = (nr_step){0};
    return nr_board_run(&self->board, &step);
}

static nr_generator generator_of(const workload *self, uint64_t seed)
{
    const uint32_t page_bytes = nr_part_describe(self->session->part)->page_bytes;
    return nr_generator_start(seed, &self->board.limits, KEYS, page_bytes);
}

static void run_keyed(void *state, const nr_fuzz_op *op)
{
    workload *self = state;
    const nr_generator range = generator_of(self, 0);
    const uint64_t span = range.most_bytes - range.least_bytes;
    run(self, (nr_step){.kind = (nr_step_kind)op->form->script[0],
                        .key = nr_generator_key_at(&range, op->other % range.keys),
                        .bytes = range.least_bytes + (uint32_t)(span * op->length / SIZES),
                        .value = self->board.steps + 1});
}

/* Enough to make a store collect garbage. */
static void run_bulk(void *state, const nr_fuzz_op *op)
{
    workload *self = state;
    nr_generator generator = generator_of(self, op->value);
    const nr_step cut = self->cut;
    self->cut = (nr_step){0};
    for (uint32_t i = 0; i < op->count && self->bulk_puts < MOST_BULK_PUTS; i++) {
        self->bulk_puts++;
        run(self, nr_generator_next(&generator, self->board.steps + 1));
    }
    self->cut = cut;
}

static void arm_cut(void *state, const nr_fuzz_op *op)
{
    workload *self = state;
    self->cut = (nr_step){.cut_write = op->count + 1, .cut_at = op->value * NR_WHOLE / CUT_POINTS};
}

static void run_age(void *state, const nr_fuzz_op *op)
{
    workload *self = state;
    if (op->count <= self->hours_left) {
        self->hours_left -= op->count;
        run(self, (nr_step){.kind = NR_STEP_AGE, .hours = op->count});
    }
}

static void run_failure(void *state, const nr_fuzz_op *op)
{
    workload *self = state;
    if (self->failures++ < MOST_FAILURES) {
        run(self, (nr_step){.kind = (nr_step_kind)op->form->script[0], .page = op->page});
    }
}

#define KEY        NR_FUZZ_BELOW("key", other, KEYS)
#define STEP(kind) ((const uint32_t[]){kind})

/* clang-format off */
static const nr_fuzz_form forms[] = {
    {"put", run_keyed, {KEY, NR_FUZZ_BELOW("size in 255ths", length, SIZES + 1)}, STEP(NR_STEP_PUT)},
    {"get", run_keyed, {KEY}, STEP(NR_STEP_GET)},
    {"remove", run_keyed, {KEY}, STEP(NR_STEP_REMOVE)},
    {"sync", run_keyed, NR_FUZZ_NO_FIELDS, STEP(NR_STEP_SYNC)},
    {"get every key", run_keyed, NR_FUZZ_NO_FIELDS, STEP(NR_STEP_CHECK)},
    {"mount", run_keyed, NR_FUZZ_NO_FIELDS, STEP(NR_STEP_MOUNT)},
    {"cut power", run_keyed, NR_FUZZ_NO_FIELDS, STEP(NR_STEP_CUT)},
    {"arm a cut in the next step", arm_cut,
     {NR_FUZZ_BELOW("writes to let pass", count, 6), NR_FUZZ_BELOW("twentieths", value, CUT_POINTS + 1)}, NULL},
    {"seeded steps", run_bulk, {NR_FUZZ_AMOUNT("count", count, 9), NR_FUZZ_BELOW("seed", value, 256)}, NULL},
    {"age", run_age, {NR_FUZZ_AMOUNT("hours", count, 13)}, NULL},
    {"fail a program", run_failure, {NR_FUZZ_ANY("from page", page, NR_FUZZ_PAGE)}, STEP(NR_STEP_FAIL_PROGRAM)},
    {"fail the next erase", run_failure, NR_FUZZ_NO_FIELDS, STEP(NR_STEP_FAIL_ERASE)},
};

static const char *const conditions[] = {"new", "worn"};

static const nr_fuzz_form setup_form = {
    "format and mount", NULL,
    {NR_FUZZ_FIELD("profile", mode, NR_FUZZ_NUMBER, PROFILES, NULL, nr_bench_profiles),
     NR_FUZZ_NAMED("timing", code, nr_bench_timings), NR_FUZZ_BELOW("chip", value, 256),
     NR_FUZZ_NAMED("blocks", count, conditions)}, NULL};
/* clang-format on */

const nr_fuzz_grammar nr_store_grammar = {
    &setup_form, &(const nr_fuzz_forms){forms, NR_FUZZ_COUNT(forms)}, NULL, MOST_RECORDS};

static void report(workload *self)
{
    nr_fuzz_session *session = self->session;
    const nr_board *board = &self->board;
    const nr_store_failure *failure = &board->failure;
    if (failure->cause != NR_CAUSE_NONE) {
        const nr_cause_words *words = nr_cause_describe(failure->cause);
        nr_fuzz_fail(session, words->id, "%s. %s%s%s", failure->what, failure->why,
                     failure->why[0] ? " " : "", words->mend);
    } else if (board->status != NR_OK) {
        nr_fuzz_fail(session, "internal", "%s", board->error.message);
    }
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        if (nr_truth_fired(board->chip, fault) > 0) {
            nr_reach_item_of(&session->reach, NR_REACH_FAULT, nr_fault_name(fault))->count++;
        }
    }
}

static void play(nr_fuzz_session *session, const uint8_t *input, size_t bytes)
{
    workload *self = session->state;
    const nr_fuzz_op chosen = nr_fuzz_op_at(&nr_store_grammar, session->part, input, 0);
    const nr_profile *profile = self->profiles[session->part_index][chosen.mode];
    const nr_fuzz_blocks blocks = session->blocks.count > 0 ? session->blocks : DEFAULT_BLOCKS;
    const nr_board_setup setup = {
        .part = session->part,
        .profile = profile,
        .wear_cycles = chosen.count ? nr_powercut_default_wear(profile) : 0,
        .timing = (nr_timing)chosen.code,
        .seed = 1 + chosen.value,
        .target = session->code,
        .first_block = blocks.first,
        .blocks = blocks.count,
    };
    self->cut = (nr_step){0};
    self->failures = 0;
    self->bulk_puts = 0;
    /* As long as cells that nothing has harmed surely last. */
    self->hours_left = setup.profile->value[NR_P_REFERENCE_DAYS] * NR_HOURS_PER_DAY / 2;
    if (nr_fuzz_must(session, nr_board_open(&self->board, &setup, NULL)) &&
        run(self, (nr_step){.kind = NR_STEP_FORMAT}) &&
        run(self, (nr_step){.kind = NR_STEP_MOUNT})) {
        nr_fuzz_run_all(session, input, bytes);
        self->cut = (nr_step){0};
        run(self, (nr_step){.kind = NR_STEP_CUT});
        run(self, (nr_step){.kind = NR_STEP_CHECK});
    }
    report(self);
    nr_board_close(&self->board);
}

static nr_status open_workload(nr_fuzz_session *session, nr_error *error)
{
    workload *self = session->state;
    self->session = session;
    nr_bench_declare_faults(session, NR_BENCH_FAULT(NR_FAULT_RESET) |
                                         NR_BENCH_FAULT(NR_FAULT_STUCK_BUSY) |
                                         NR_BENCH_FAULT(NR_FAULT_PLACED_FLIP));
    for (size_t i = 0; i < (size_t)NR_FUZZ_MOST_PARTS * PROFILES && session->parts[i / PROFILES];
         i++) {
        const nr_status status =
            nr_part_profile(session->parts[i / PROFILES], nr_bench_profiles[i % PROFILES],
                            &self->profiles[i / PROFILES][i % PROFILES]);
        if (status != NR_OK) {
            return nr_error_set(error, status, "%s", nr_status_text(status));
        }
    }
    return NR_OK;
}

static void close_workload(nr_fuzz_session *session)
{
    workload *self = session->state;
    for (size_t i = 0; i < (size_t)NR_FUZZ_MOST_PARTS * PROFILES; i++) {
        nr_profile_free(self->profiles[i / PROFILES][i % PROFILES]);
    }
}

const nr_fuzz_player nr_store_player = {sizeof(workload), NR_FUZZ_STORE_SEAM, open_workload,
                                        close_workload, play};
