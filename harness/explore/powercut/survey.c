#include "explore/powercut/survey.h"

#include "explore/powercut/sandbox.h"
#include "explore/powercut/script.h"
#include "explore/workload/generator.h"

#include <stdlib.h>

enum {
    RESTART_CHANCE = 256, /* one step in so many is followed by a restart */
    MOST_STEPS_PER_PAGE = 16,
    STEPS_AFTER_FAULT = 4,
    FAILING_PAGE = 3, /* so that there are pages before it to lose */
    FADES = 2
};

/* The bits of a site's flavour, above its kind of step. */
enum {
    FLAVOUR_FIRST = 1 << 4,
    FLAVOUR_LAST = 1 << 5,
    FLAVOUR_COLLECTS = 1 << 6,
    FLAVOUR_ENDS_BLOCK = 1 << 7
};

typedef struct surveying {
    const nr_powercut_options *options;
    nr_survey *survey;
    nr_board *board;
    nr_generator generator;
    uint64_t most_steps;
    bool allows_detours;
} surveying;

static nr_site_kind kind_of(const nr_board *board, const nr_write_event *write)
{
    const nr_evidence *evidence = &board->evidence;
    if (!evidence->formatted) {
        return NR_SITE_FORMAT;
    }
    if (evidence->faded_bits > 0 ||
        (evidence->block_failure != NR_CAUSE_NONE && !evidence->restarted_since)) {
        return NR_SITE_RESCUE;
    }
    if (write->is_erase || write->page == 0) {
        return write->is_erase ? NR_SITE_ERASE : NR_SITE_FIRST_PAGE;
    }
    const bool is_upper = nr_part_paired_page(board->setup.part, write->page) < write->page;
    return is_upper ? NR_SITE_UPPER_PAGE : NR_SITE_PROGRAM;
}

static void add_site(surveying *self, nr_site site)
{
    nr_board *board = self->board;
    site.step = board->steps - 1;
    site.allows_detour = self->allows_detours;
    if (!nr_sites_add(self->survey->sites, site)) {
        board->status = nr_error_set(&board->error, NR_ERR_RANGE,
                                     "a workload may make at most %d programs, erases and calls",
                                     NR_MOST_SITES);
    }
}

static void note_write(void *context, const nr_write_event *first)
{
    surveying *self = context;
    const nr_board *board = self->board;
    const bool ends_block = first->page + 1 == nr_part_describe(board->setup.part)->pages_per_block;
    add_site(self, (nr_site){
                       .write = board->writes,
                       .block = first->block,
                       .page = first->page,
                       .is_erase = first->is_erase,
                       .kind = (uint8_t)kind_of(board, first),
                       .flavour = ends_block ? FLAVOUR_ENDS_BLOCK : 0,
                   });
}

static bool run(surveying *self, nr_step step)
{
    nr_board *board = self->board;
    nr_sites *sites = self->survey->sites;
    const uint32_t first = sites->count;
    const uint64_t collections = board->counts.collections;
    if (board->steps >= self->most_steps || !nr_board_run(board, &step)) {
        return false;
    }
    const unsigned shared =
        step.kind | (board->counts.collections > collections ? FLAVOUR_COLLECTS : 0);
    for (uint32_t i = first; i < sites->count; i++) {
        sites->items[i].flavour |= (uint8_t)(shared | (i == first ? FLAVOUR_FIRST : 0) |
                                             (i + 1 == sites->count ? FLAVOUR_LAST : 0));
    }
    if (board->writes > 0 || step.kind == NR_STEP_PUT || step.kind == NR_STEP_REMOVE ||
        step.kind == NR_STEP_SYNC) {
        add_site(self, (nr_site){.kind = NR_SITE_BETWEEN_CALLS, .flavour = (uint8_t)shared});
    }
    return true;
}

static bool run_kind(surveying *self, nr_step_kind kind)
{
    return run(self, (nr_step){.kind = kind});
}

static bool restart(surveying *self)
{
    return run_kind(self, NR_STEP_CUT) && run_kind(self, NR_STEP_CHECK);
}

static bool put(surveying *self, uint32_t key)
{
    return run(self, nr_generator_put(&self->generator, key, self->board->steps + 1));
}

static bool run_any(surveying *self)
{
    return run(self, nr_generator_next(&self->generator, self->board->steps + 1));
}

static bool run_ordinary(surveying *self)
{
    return run_any(self) &&
           (nr_generator_draw(&self->generator, RESTART_CHANCE) > 0 || restart(self));
}

static uint64_t pages_of(const nr_board *board)
{
    return (uint64_t)board->setup.blocks * nr_part_describe(board->setup.part)->pages_per_block;
}

/* Faults come late, so that a store which handles none still has its cuts tried. */
static bool is_time_for_faults(const surveying *self)
{
    const nr_board *board = self->board;
    if (self->options->steps > 0) {
        return board->steps >= self->options->steps / 2;
    }
    return board->steps >= MOST_STEPS_PER_PAGE * pages_of(board) ||
           (board->counts.collections > board->setup.blocks / 2 &&
            board->counts.programs >= pages_of(board) / 2);
}

/* Each takes the cut that a sync offers, while no block has been made to fail. */
static bool offer_long_runs(surveying *self)
{
    nr_sites *sites = self->survey->sites;
    for (nr_long_run which = NR_LONG_RUN_NONE + 1; which < NR_LONG_RUNS; which++) {
        if (!run_kind(self, NR_STEP_SYNC)) {
            return false;
        }
        sites->items[sites->count - 1].kind = NR_SITE_LONG_RUN;
        sites->items[sites->count - 1].flavour = (uint8_t)which;
    }
    return true;
}

/* Among puts, a remove that a sync would overlook is saved along with them. */
static bool remove_alone(surveying *self)
{
    const uint32_t key = nr_generator_key(&self->generator);
    return put(self, key) && run_kind(self, NR_STEP_SYNC) &&
           run(self, (nr_step){.kind = NR_STEP_REMOVE, .key = key}) &&
           run_kind(self, NR_STEP_SYNC) && restart(self);
}

static bool fade_keys(surveying *self)
{
    bool going = true;
    for (uint32_t i = 0; i < FADES && going; i++) {
        const uint32_t key = nr_generator_key(&self->generator);
        going = put(self, key) && run_kind(self, NR_STEP_SYNC) && restart(self) &&
                run(self, (nr_step){.kind = NR_STEP_FADE, .key = key});
    }
    return going && restart(self);
}

/* The restart that follows shows whether the store dropped anything on the way. */
static bool fail_block(surveying *self, nr_step step)
{
    const nr_board *board = self->board;
    const nr_evidence *evidence = &board->evidence;
    const uint64_t end = board->steps + MOST_STEPS_PER_PAGE * pages_of(board);
    bool going = run(self, step);
    while (going && (evidence->program_to_fail || evidence->erase_to_fail) && board->steps < end) {
        going = put(self, nr_generator_key(&self->generator));
    }
    for (uint32_t i = 0; i < STEPS_AFTER_FAULT && going; i++) {
        going = run_any(self);
    }
    return going && run_kind(self, NR_STEP_SYNC) && restart(self);
}

/* A store that never gets as far as that page has its first fail instead. */
static uint32_t choose_failing_page(const nr_sites *sites)
{
    for (uint32_t i = 0; i < sites->count; i++) {
        if (sites->items[i].page >= FAILING_PAGE && sites->items[i].kind != NR_SITE_FORMAT) {
            return FAILING_PAGE;
        }
    }
    return 0;
}

static void run_seeded(surveying *self)
{
    const nr_board *board = self->board;
    self->generator =
        nr_generator_start(board->setup.seed, &board->limits, nr_sweep_keys(self->options),
                           nr_part_describe(board->setup.part)->page_bytes);
    self->allows_detours = true;
    /* A loop that stops one short misses the last key. That shows soonest where no other key keeps
     * its block alive. */
    const uint32_t last = self->generator.keys - 1;
    bool going = put(self, nr_generator_key_at(&self->generator, last)) &&
                 run_kind(self, NR_STEP_SYNC) && restart(self);
    for (uint32_t i = 0; i < last && going && !is_time_for_faults(self); i++) {
        going = put(self, nr_generator_key_at(&self->generator, i));
    }
    while (going && !is_time_for_faults(self)) {
        going = run_ordinary(self);
    }
    const uint32_t page = choose_failing_page(self->survey->sites);
    self->allows_detours = false;
    going = going && offer_long_runs(self) && remove_alone(self) && fade_keys(self) &&
            fail_block(self, (nr_step){.kind = NR_STEP_FAIL_PROGRAM, .page = page}) &&
            fail_block(self, (nr_step){.kind = NR_STEP_FAIL_ERASE});
    while (going && self->options->steps > 0) {
        going = run_ordinary(self);
    }
}

static void run_scripted(surveying *self)
{
    nr_board *board = self->board;
    nr_story *story = self->survey->story;
    nr_scenario scenario = {0};
    /* If the script never returns, this stands. */
    story->status =
        nr_error_set(&story->error, NR_ERR_ARGUMENT,
                     "%s: the workload exited, or ran for %g s without a step; --hang-time raises "
                     "that limit",
                     self->options->workload->path, self->options->hang_seconds);
    board->status =
        nr_script_steps(self->options->workload, board, NR_MOST_WORKLOAD_STEPS - board->steps,
                        &scenario, &board->error);
    story->status = NR_OK;
    for (size_t i = 0; i < scenario.count && run(self, scenario.steps[i]); i++) {
    }
    free(scenario.steps);
}

static void plot(void *context, nr_board *board)
{
    surveying *self = context;
    self->board = board;
    board->hooks.wrote = note_write;
    board->hooks.wrote_context = self;
    if (!run_kind(self, NR_STEP_FORMAT) || !run_kind(self, NR_STEP_MOUNT)) {
        return;
    }
    *self->survey->limits = board->limits;
    if (self->options->workload) {
        run_scripted(self);
    } else {
        run_seeded(self);
    }
}

nr_status nr_survey_run(const nr_powercut_options *options, nr_survey *survey, nr_error *error)
{
    *survey = (nr_survey){nr_story_new(), nr_shared_new(sizeof *survey->sites),
                          nr_shared_new(sizeof *survey->limits)};
    if (!survey->story || !survey->sites || !survey->limits) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    surveying self = {
        .options = options,
        .survey = survey,
        .most_steps = options->steps > 0 ? options->steps : NR_MOST_WORKLOAD_STEPS,
    };
    const nr_telling telling = {&options->setup, options->hang_seconds, false, NULL};
    const nr_status status = nr_story_run(survey->story, &telling, plot, &self, error);

    const bool failed = survey->story->failure.cause != NR_CAUSE_NONE;
    const uint32_t passed = survey->limits->keys > 0 ? survey->story->step_count - failed : 0;
    nr_sites *sites = survey->sites;
    while (sites->count > 0 && sites->items[sites->count - 1].step >= passed) {
        sites->count--;
    }
    return status;
}

void nr_survey_free(nr_survey *survey)
{
    nr_story_free(survey->story);
    nr_shared_free(survey->sites, sizeof *survey->sites);
    nr_shared_free(survey->limits, sizeof *survey->limits);
    *survey = (nr_survey){0};
}
