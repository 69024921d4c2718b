#include "fuzz/replay.h"

#include "fuzz/run/examine.h"
#include "pool/pool.h"

#include <nandrig/internal/file.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_INPUTS = 1 << 20,
    DEEPEST_FOLDER = 4
};

typedef struct saved_input {
    char *path;
    const nr_fuzz_target *target;
    bool failed;
} saved_input;

typedef struct player {
    const nr_fuzz_replay *replay;
    nr_result *result;
    saved_input *inputs;
    size_t count;
    nr_loaded_target code;
    nr_fuzz_programs programs;
    nr_fuzz_session session; /* of the target that was played last */
} player;

const nr_fuzz_target *nr_fuzz_target_of_path(const char *path)
{
    nr_path whole;
    const nr_fuzz_target *target = NULL;
    if (!realpath(path, whole.text)) {
        return NULL;
    }
    for (char *slash; !target && (slash = strrchr(whole.text, '/')); *slash = '\0') {
        target = nr_fuzz_target_find(slash + 1);
    }
    return target;
}

static nr_status add_input(player *self, const char *path, nr_error *error)
{
    const nr_fuzz_target *target = nr_fuzz_target_of_path(path);
    if (!target || !nr_fuzz_concerns(&self->replay->subject, target)) {
        return NR_OK;
    }
    if (self->count == MOST_INPUTS) {
        return nr_error_set(error, NR_ERR_RANGE, "there are more than %d inputs", MOST_INPUTS);
    }
    self->inputs[self->count] = (saved_input){strdup(path), target, false};
    return self->inputs[self->count++].path ? NR_OK
                                            : nr_error_set(error, NR_ERR_MEMORY, "out of memory");
}

static nr_status gather(player *self, const char *path, unsigned depth, nr_error *error)
{
    struct stat file;
    if (stat(path, &file) != 0 || !S_ISDIR(file.st_mode)) {
        return add_input(self, path, error);
    }
    nr_listing listing = {0};
    nr_status status = depth < DEEPEST_FOLDER ? nr_folder_list(path, &listing, error) : NR_OK;
    for (size_t i = 0; i < listing.count && status == NR_OK; i++) {
        const bool has_slash = path[strlen(path) - 1] == '/';
        const nr_path inner =
            nr_path_of("%s%s%s", path, has_slash ? "" : "/", listing.entries[i].name);
        status = gather(self, inner.text, depth + 1, error);
    }
    nr_listing_free(&listing);
    return status;
}

static nr_status judge_here(player *self, const nr_fuzz_case *input, nr_fuzz_finding *finding)
{
    const nr_fuzz_subject *subject = &self->replay->subject;
    nr_fuzz_session *session = &self->session;
    if (session->target != input->target || !session->state) {
        nr_fuzz_close(session);
        if (nr_fuzz_open(session, input->target, subject->part, &self->code, &finding->message)) {
            nr_fuzz_close(session);
            return NR_ERR_ARGUMENT;
        }
        session->blocks = subject->blocks;
    }
    if (nr_fuzz_play(session, (const uint8_t *)nr_text_string(input->input),
                     input->input->length)) {
        *finding = session->finding;
    }
    return NR_OK;
}

static void add_faults(nr_reach *reach, nr_result *record)
{
    for (nr_reach_item *item = reach->items; item < reach->items + reach->count; item++) {
        if (item->kind == NR_REACH_FAULT && item->count > 0) {
            nr_result_add_fault(record, item->name, 0, item->count);
            item->count = 0;
        }
    }
}

/* With `known`, it only tells that finding. */
static void play(player *self, size_t task, const nr_fuzz_finding *known, nr_result *record)
{
    const nr_fuzz_replay *replay = self->replay;
    const saved_input *saved = &self->inputs[task];
    nr_text bytes = {0};
    nr_fuzz_finding finding = known ? *known : (nr_fuzz_finding){0};
    const nr_fuzz_case input = {saved->target, saved->path, &bytes, replay->sanitizers};
    nr_status status =
        nr_file_read(saved->path, NR_FUZZ_MOST_INPUT_BYTES, &bytes, &finding.message);
    if (status == NR_OK && !known) {
        const nr_fuzz_runner runner = {&self->programs, &replay->subject, saved->target};
        nr_error error;
        status = replay->sanitizers ? nr_fuzz_examine(&runner, saved->path, true, &finding, &error)
                                    : judge_here(self, &input, &finding);
        finding.message = status != NR_OK && replay->sanitizers ? error : finding.message;
    }
    if (status != NR_OK) {
        snprintf(finding.id, sizeof finding.id, "not-played");
    }
    if (finding.id[0] != '\0') {
        nr_fuzz_add_finding(&replay->subject, &input, &finding, record);
    }
    add_faults(&self->session.reach, record);
    nr_text_free(&bytes);
}

static void run_task(void *context, size_t task, nr_worker *worker, nr_result *record)
{
    (void)worker;
    play(context, task, NULL, record);
}

static void lose_task(void *context, size_t task, const nr_task_pool_loss *loss, nr_result *record)
{
    nr_fuzz_finding finding = {0};
    snprintf(finding.id, sizeof finding.id, loss->hung ? NR_FUZZ_HANG : NR_FUZZ_CRASH);
    nr_error_set(&finding.message, NR_OK, "playing it %s", loss->cause);
    play(context, task, &finding, record);
}

static void take(void *context, size_t task, const nr_result *record)
{
    player *self = context;
    const nr_result_data *data = nr_result_view(record);
    self->inputs[task].failed = !data || data->checks.count > 0;
    nr_result_append(self->result, record);
}

static void add_passes(const player *self)
{
    const nr_fuzz_target *target = NULL;
    for (size_t index = 0; (target = nr_fuzz_target_at(index)); index++) {
        size_t played = 0;
        bool failed = false;
        for (size_t i = 0; i < self->count; i++) {
            played += self->inputs[i].target == target;
            failed |= self->inputs[i].target == target && self->inputs[i].failed;
        }
        if (played > 0 && !failed) {
            nr_result_add_check(self->result, &(nr_result_check){.suite = NR_FUZZ_SUITE,
                                                                 .name = target->name,
                                                                 .outcome = NR_OUTCOME_PASSED});
        }
    }
    nr_result_add_metric(self->result, "inputs replayed", (double)self->count, NULL);
}

static nr_status play_all(player *self, nr_error *error)
{
    const nr_fuzz_replay *replay = self->replay;
    for (size_t task = 0; replay->in_process && task < self->count; task++) {
        nr_result *record = nr_result_new(NR_FUZZ_SUITE, "");
        play(self, task, NULL, record);
        take(self, task, record);
        nr_result_free(record);
    }
    const nr_task_pool pool = {
        .tasks = self->count,
        .jobs = replay->jobs,
        .seconds = NR_FUZZ_HANG_SECONDS * (replay->sanitizers ? 2 : 1),
        .label = "inputs",
        .context = self,
        .run = run_task,
        .lost = lose_task,
    };
    return replay->in_process ? NR_OK : nr_task_pool_each(&pool, take, error);
}

/* Inputs for a seam that the code lacks would pass on the reference, so they are left out. */
static nr_status load_code(player *self, nr_error *error)
{
    const char *name = self->replay->subject.code;
    nr_status status = NR_ERR_ARGUMENT;
    for (nr_target_need need = NR_NEEDS_DRIVER; need <= NR_NEEDS_STORE && status != NR_OK; need++) {
        status = nr_target_load(name, need, &self->code, error);
    }
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++) {
        const bool is_store = self->inputs[i].target->player->seam == NR_FUZZ_STORE_SEAM;
        if (is_store ? self->code.store != NULL : self->code.driver != NULL) {
            self->inputs[kept++] = self->inputs[i];
        } else {
            free(self->inputs[i].path);
        }
    }
    self->count = kept;
    if (status == NR_OK && kept == 0) {
        return nr_error_set(error, NR_ERR_NOT_FOUND, "%s has no %s, which these inputs are for",
                            name, self->code.store ? "driver" : "store");
    }
    return status;
}

static nr_status prepare(player *self, nr_error *error)
{
    const nr_fuzz_replay *replay = self->replay;
    for (size_t i = 0; i < replay->path_count; i++) {
        const size_t before = self->count;
        const nr_status status = gather(self, replay->paths[i], 0, error);
        if (status != NR_OK) {
            return status;
        }
        if (self->count == before) {
            return nr_error_set(error, NR_ERR_NOT_FOUND,
                                "%s holds no input to replay. Inputs lie in a folder that is named "
                                "after their fuzz target, which must suit --part and --target",
                                replay->paths[i]);
        }
    }
    if (replay->sanitizers) {
        return nr_fuzz_find_programs(&self->programs, error);
    }
    return replay->subject.code ? load_code(self, error) : NR_OK;
}

nr_status nr_fuzz_replay_run(const nr_fuzz_replay *replay, nr_result *result, nr_error *error)
{
    player *self = calloc(1, sizeof *self);
    saved_input *inputs = malloc(MOST_INPUTS * sizeof *inputs);
    nr_status status = nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    if (self && inputs && replay->path_count > 0) {
        *self = (player){.replay = replay, .result = result, .inputs = inputs};
        status = prepare(self, error);
        status = status == NR_OK ? play_all(self, error) : status;
        if (status == NR_OK) {
            add_passes(self);
        }
        nr_fuzz_close(&self->session);
        for (size_t i = 0; i < self->count; i++) {
            free(inputs[i].path);
        }
    }
    free(inputs);
    free(self);
    return status;
}
