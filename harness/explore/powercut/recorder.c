#include "explore/powercut/recorder.h"

#include "explore/powercut/aftermath.h"
#include "explore/powercut/sandbox.h"
#include "pool/meter.h"

#include <stdlib.h>

/* Snapshots wait in a batch, whose cuts then run side by side. A snapshot holds on to the pages
 * that are erased after it, and a larger process takes longer to fork. */
enum {
    BATCH_CUTS_PER_JOB = 512,
    BATCH_LEAST_CUTS_PER_JOB = 16,
    BATCH_BYTES = 128 << 20
};

/* Shared with the process that makes the cut. */
typedef struct outcome {
    bool made;
    bool untorn;
    bool again;
    _Atomic nr_cause cause;
    nr_cause_set met;
    uint64_t fired[NR_FAULT_KINDS];
    nr_status status;
} outcome;

/* Shared with the caller. */
typedef struct ledger {
    nr_sweep_tally tally;
    nr_sweep_tally at_hangs[NR_HANGS_TO_STOP];
    nr_status status;
    nr_error error;
} ledger;

typedef struct recorder {
    const nr_powercut_options *options;
    const nr_survey *survey;
    const nr_cut_list *list;
    ledger *ledger;
    nr_progress progress;

    nr_board board;
    uint32_t next_site;
    size_t next_cut;    /* in the list */
    size_t batch_start; /* likewise */
    uint64_t batch_start_programs;
    nr_moment *moments; /* for each cut of the batch; those of one site share the first's */
    size_t moment_room;
    outcome *outcomes; /* of the batch */
} recorder;

static const char NOT_DETERMINISTIC[] =
    "the target does not do the same when the workload runs again, so no cut could be repeated. "
    "Look for uninitialised memory, addresses and clocks";

static bool is_over(const recorder *self)
{
    return self->ledger->status != NR_OK ||
           self->ledger->tally.causes[NR_CAUSE_HANG].cuts >= NR_HANGS_TO_STOP ||
           (self->list->deadline_seconds > 0 && nr_meter_seconds() > self->list->deadline_seconds);
}

static bool follows_last_hang(const recorder *self, size_t task)
{
    uint32_t hangs = 0;
    for (size_t i = 0; i < task; i++) {
        hangs += self->outcomes[i].cause == NR_CAUSE_HANG;
    }
    return hangs >= NR_HANGS_TO_STOP;
}

static const nr_moment *moment_of(const recorder *self, size_t task)
{
    while (!self->moments[task].chip) {
        task--;
    }
    return &self->moments[task];
}

static void make_cut(void *context, size_t task)
{
    recorder *self = context;
    nr_board *board = &self->board;
    outcome *out = &self->outcomes[task];
    if (is_over(self) || follows_last_hang(self, task)) {
        return;
    }
    const uint32_t cut = self->list->cuts[self->batch_start + task];
    const uint32_t keys = nr_sweep_keys(self->options);
    nr_cut_plan plan =
        nr_cut_plan_of(nr_sites_find(self->survey->sites, cut), cut, board->setup.seed);
    uint64_t before[NR_FAULT_KINDS];
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        before[fault] = nr_truth_fired(board->chip, fault);
    }

    out->made = true;
    board->met = 0;
    out->again = nr_aftermath_run(board, moment_of(self, task), &plan, keys);
    out->met = board->met;
    out->cause = board->failure.cause;
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        out->fired[fault] = nr_truth_fired(board->chip, fault) - before[fault];
    }
    /* Torn cells are not to blame for what happens without them. */
    if (out->cause != NR_CAUSE_NONE && plan.at < NR_WHOLE) {
        plan.at = NR_WHOLE;
        out->untorn = true;
        nr_aftermath_run(board, moment_of(self, task), &plan, keys);
        out->untorn = board->failure.cause != NR_CAUSE_NONE;
        out->cause = out->untorn ? board->failure.cause : out->cause;
    }
    /* A store that has gone wrong may have overwritten memory too. */
    if (out->cause != NR_CAUSE_NONE) {
        nr_sandbox_retire();
    }
    out->status = board->status;
    if (board->status != NR_OK) {
        self->ledger->error = board->error;
    }
}

static void lose_cut(void *context, size_t task, bool hung, const char *how)
{
    (void)how;
    recorder *self = context;
    self->outcomes[task].made = true;
    self->outcomes[task].cause = hung ? NR_CAUSE_HANG : NR_CAUSE_CRASH;
}

static void count_cut(void *context, size_t task)
{
    recorder *self = context;
    const outcome *out = &self->outcomes[task];
    nr_sweep_tally *tally = &self->ledger->tally;
    nr_sandbox_show(&self->progress, self->batch_start + task);
    if (out->status != NR_OK) {
        self->ledger->status = out->status;
    }
    if (!out->made || tally->causes[NR_CAUSE_HANG].cuts >= NR_HANGS_TO_STOP) {
        return;
    }
    const uint32_t cut = self->list->cuts[self->batch_start + task];
    const nr_site_kind kind = nr_sites_find(self->survey->sites, cut)->kind;
    tally->made[kind]++;
    tally->recovery_cuts += out->again;
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        tally->fired[fault] += out->fired[fault];
    }
    if (out->cause == NR_CAUSE_NONE) {
        tally->met |= out->met;
        return;
    }
    nr_cause_tally *cause = &tally->causes[out->cause];
    tally->failed[kind]++;
    if (cause->cuts++ == 0 || cut < cause->first_cut) {
        cause->first_cut = cut;
        cause->untorn = out->untorn;
    }
    if (out->cause == NR_CAUSE_HANG) {
        self->ledger->at_hangs[cause->cuts - 1] = *tally;
    }
}

static void run_batch(recorder *self)
{
    const size_t tasks = self->next_cut - self->batch_start;
    const size_t bytes = (tasks + 1) * sizeof *self->outcomes;
    const nr_sandbox sandbox = {
        .tasks = tasks,
        .jobs = self->options->jobs,
        .hang_seconds = self->options->hang_seconds,
        .context = self,
        .run = make_cut,
        .died = lose_cut,
        .ended = count_cut,
    };
    ledger *shared = self->ledger;
    self->outcomes = nr_shared_new(bytes);
    if (!self->outcomes) {
        shared->status = nr_error_set(&shared->error, NR_ERR_MEMORY, "out of memory");
    } else if (nr_sandbox_run(&sandbox, &shared->error) != NR_OK) {
        shared->status = NR_ERR_INTERNAL;
    }
    nr_shared_free(self->outcomes, bytes);
    for (size_t i = 0; i < tasks; i++) {
        nr_moment_free(&self->moments[i]);
    }
    self->batch_start = self->next_cut;
    self->batch_start_programs = self->board.counts.programs;
}

static bool is_batch_ready(const recorder *self)
{
    const size_t cuts = self->next_cut - self->batch_start;
    const size_t jobs = self->options->jobs;
    const uint64_t bytes = (self->board.counts.programs - self->batch_start_programs) *
                           nr_part_describe(self->board.setup.part)->page_bytes;
    return self->next_cut == self->list->count || cuts >= BATCH_CUTS_PER_JOB * jobs ||
           (bytes >= BATCH_BYTES && cuts >= BATCH_LEAST_CUTS_PER_JOB * jobs);
}

static bool make_room(recorder *self)
{
    const size_t needed = self->next_cut - self->batch_start + NR_CUT_POINTS;
    if (needed <= self->moment_room) {
        return true;
    }
    nr_moment *moments = realloc(self->moments, 2 * needed * sizeof *moments);
    if (!moments) {
        self->board.status = nr_error_set(&self->board.error, NR_ERR_MEMORY, "out of memory");
        return false;
    }
    self->moments = moments;
    while (self->moment_room < 2 * needed) {
        moments[self->moment_room++] = (nr_moment){0};
    }
    return true;
}

/* `write` is NULL at the end of a step. */
static void reach_site(void *context, const nr_write_event *write)
{
    recorder *self = context;
    nr_board *board = &self->board;
    const nr_sites *sites = self->survey->sites;
    const nr_site *site = self->next_site < sites->count ? &sites->items[self->next_site] : NULL;
    const bool in_step = site && site->step + 1 == board->steps;
    if (!in_step && !write) {
        return;
    }
    if (!in_step || site->write != (write ? board->writes : 0) ||
        (write && (site->block != write->block || site->page != write->page))) {
        board->status = nr_error_set(&board->error, NR_ERR_ARGUMENT, "%s", NOT_DETERMINISTIC);
        return;
    }
    self->next_site++;
    const nr_cut_list *list = self->list;
    const uint32_t end = site->first_cut + nr_site_cuts(site);
    if (self->next_cut < list->count && list->cuts[self->next_cut] < end && make_room(self)) {
        nr_board_capture(board, &self->moments[self->next_cut - self->batch_start]);
    }
    while (self->next_cut < list->count && list->cuts[self->next_cut] < end) {
        self->next_cut++;
    }
}

static void record_steps(recorder *self)
{
    nr_board *board = &self->board;
    ledger *shared = self->ledger;
    board->hooks =
        (nr_board_hooks){.pulse = nr_sandbox_pulse, .wrote = reach_site, .wrote_context = self};
    while (self->batch_start < self->list->count && !is_over(self)) {
        if (nr_board_run(board, &self->survey->story->steps[board->steps])) {
            reach_site(self, NULL);
        } else if (board->status == NR_OK) {
            board->status = nr_error_set(&board->error, NR_ERR_ARGUMENT, "%s", NOT_DETERMINISTIC);
        }
        if (board->status != NR_OK) {
            shared->status =
                nr_error_set(&shared->error, board->status, "%s", board->error.message);
        } else if (is_batch_ready(self)) {
            /* A cut in format comes before the mount that declares them. */
            board->limits = *self->survey->limits;
            run_batch(self);
        }
    }
    nr_sandbox_show(&self->progress, self->list->count);
}

static void record(void *context, size_t task)
{
    (void)task;
    recorder *self = context;
    ledger *shared = self->ledger;
    shared->status = nr_board_open(&self->board, &self->options->setup, &shared->error);
    if (shared->status == NR_OK) {
        record_steps(self);
    }
}

static void lose_recording(void *context, size_t task, bool hung, const char *how)
{
    (void)task;
    ledger *shared = ((recorder *)context)->ledger;
    shared->status = nr_error_set(&shared->error, NR_ERR_INTERNAL,
                                  "the process that records the workload %s, though the same steps "
                                  "had passed",
                                  hung ? "hung" : how);
}

nr_status nr_record_cuts(const nr_powercut_options *options, const nr_survey *survey,
                         const nr_cut_list *list, nr_sweep_tally *tally, nr_error *error)
{
    recorder self = {
        .options = options,
        .survey = survey,
        .list = list,
        .ledger = nr_shared_new(sizeof(ledger)),
        .progress = nr_progress_start("cuts", list->count),
    };
    if (!self.ledger) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    self.ledger->tally = *tally;
    const nr_sandbox sandbox = {
        .tasks = list->count > 0,
        .hang_seconds = options->hang_seconds,
        .may_wait = true,
        .context = &self,
        .run = record,
        .died = lose_recording,
    };
    nr_status status = nr_sandbox_run(&sandbox, error) == NR_OK ? NR_OK : NR_ERR_INTERNAL;
    if (status == NR_OK && self.ledger->status != NR_OK) {
        status = nr_error_set(error, self.ledger->status, "%s", self.ledger->error.message);
    }
    const uint64_t hangs = self.ledger->tally.causes[NR_CAUSE_HANG].cuts;
    for (uint64_t i = tally->causes[NR_CAUSE_HANG].cuts; i < hangs; i++) {
        list->at_hangs[i] = self.ledger->at_hangs[i];
    }
    *tally = self.ledger->tally;
    nr_shared_free(self.ledger, sizeof(ledger));
    return status;
}
