#include "explore/powercut/story.h"

#include "explore/powercut/sandbox.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    OUTPUT_BYTES_KEPT = 1 << 16
};

typedef struct unfolding {
    nr_story *story;
    const nr_telling *telling;
    nr_plot *plot;
    void *context;
    const nr_board *board;
} unfolding;

nr_story *nr_story_new(void)
{
    return nr_shared_new(sizeof(nr_story));
}

void nr_story_free(nr_story *story)
{
    nr_shared_free(story, sizeof *story);
}

/* Kept current, since the target may not return. */
static void note_faults(nr_story *story, const nr_board *board)
{
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        story->fired[fault] = nr_truth_fired(board->chip, fault);
    }
}

static void will_run(void *context, uint32_t index, const nr_step *step)
{
    const unfolding *self = context;
    nr_story *story = self->story;
    if (index < NR_MOST_STEPS) {
        story->steps[index] = *step;
    }
    story->step_count = index + 1;
    note_faults(story, self->board);
    if (self->telling->output) {
        nr_timeline_add_step(&story->timeline, index, step);
    }
}

static void will_cut(void *context, const nr_moment *moment, uint32_t at)
{
    nr_story *story = ((const unfolding *)context)->story;
    nr_step *step = &story->steps[moment->step];
    story->step_count = moment->step + 1;
    if (moment->write > 0) {
        step->cut_write = moment->write;
        step->cut_at = at;
    } else {
        step->cut_write = NR_CUT_AT_END;
    }
}

static void tell(void *context, nr_news news, const char *text)
{
    nr_story *story = ((const unfolding *)context)->story;
    if (news == NR_NEWS_CALL) {
        snprintf(story->call, sizeof story->call, "%s", text);
    } else {
        nr_timeline_add_news(&story->timeline, news, text);
    }
}

static void unfold(void *context, size_t task)
{
    (void)task;
    unfolding *self = context;
    nr_story *story = self->story;
    nr_board board;
    story->status = nr_board_open(&board, self->telling->setup, &story->error);
    if (story->status == NR_OK) {
        board.hooks = (nr_board_hooks){
            .context = self,
            .will_run = will_run,
            .will_cut = will_cut,
            .tell = self->telling->output ? tell : NULL,
            .pulse = nr_sandbox_pulse,
        };
        self->board = &board;
        self->plot(self->context, &board);
        self->board = NULL;
        story->failure = board.failure;
        story->met = board.met;
        story->counts = board.counts;
        story->status = board.status;
        story->error = board.error;
        note_faults(story, &board);
    }
    nr_board_close(&board);
}

static void died(void *context, size_t task, bool hung, const char *how)
{
    (void)task;
    const unfolding *self = context;
    nr_story *story = self->story;
    nr_store_failure *failure = &story->failure;
    if (failure->cause != NR_CAUSE_NONE) {
        return;
    }
    const char *call = story->call[0] != '\0' ? story->call : "a call";
    *failure = (nr_store_failure){.cause = hung ? NR_CAUSE_HANG : NR_CAUSE_CRASH,
                                  .symptom = NR_SYMPTOM_MISCONDUCT};
    snprintf(failure->what, sizeof failure->what, "in %.64s, the target %s", call,
             hung ? "hung" : how);
}

static void read_end(FILE *file, nr_text *output)
{
    char bytes[OUTPUT_BYTES_KEPT];
    if (fseek(file, -(long)sizeof bytes, SEEK_END) != 0) {
        rewind(file);
    }
    nr_text_add_bytes(output, bytes, fread(bytes, 1, sizeof bytes, file));
}

static nr_status contain(unfolding *self, nr_error *error)
{
    const nr_telling *telling = self->telling;
    const nr_sandbox sandbox = {
        .tasks = 1,
        .hang_seconds = telling->hang_seconds,
        .output = telling->output ? tmpfile() : NULL,
        .context = self,
        .run = unfold,
        .died = died,
    };
    if (telling->output && !sandbox.output) {
        return nr_error_set(error, NR_ERR_INTERNAL, "cannot make a temporary file: %s",
                            strerror(errno));
    }
    const nr_status status = nr_sandbox_run(&sandbox, error);
    if (sandbox.output) {
        read_end(sandbox.output, telling->output);
        fclose(sandbox.output);
    }
    return status;
}

nr_status nr_story_run(nr_story *story, const nr_telling *telling, nr_plot *plot, void *context,
                       nr_error *error)
{
    memset(story, 0, offsetof(nr_story, steps));
    unfolding self = {story, telling, plot, context, NULL};
    if (telling->in_process) {
        unfold(&self, 0);
    } else if (contain(&self, error) != NR_OK) {
        return NR_ERR_INTERNAL;
    }
    if (story->status != NR_OK) {
        return nr_error_set(error, story->status, "%s", story->error.message);
    }
    return NR_OK;
}

static void play(void *context, nr_board *board)
{
    const nr_scenario *scenario = context;
    for (size_t i = 0; i < scenario->count && nr_board_run(board, &scenario->steps[i]); i++) {
    }
}

nr_status nr_story_play(nr_story *story, const nr_telling *telling, const nr_scenario *scenario,
                        nr_error *error)
{
    nr_scenario borrowed = *scenario;
    return nr_story_run(story, telling, play, &borrowed, error);
}

nr_status nr_story_scenario(const nr_story *story, nr_scenario *scenario, nr_error *error)
{
    const size_t count = story->step_count < NR_MOST_STEPS ? story->step_count : NR_MOST_STEPS;
    nr_step *steps = malloc((count + 1) * sizeof *steps);
    if (!steps) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    memcpy(steps, story->steps, count * sizeof *steps);
    free(scenario->steps);
    *scenario = (nr_scenario){steps, count};
    return NR_OK;
}

void nr_story_report_faults(const nr_story *story, nr_result *result)
{
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        if (story->fired[fault] > 0) {
            nr_result_add_fault(result, nr_fault_name(fault), 0, story->fired[fault]);
        }
    }
}

/* The rest of a sanitizer's report holds addresses and process ids, which differ between runs. */
static void add_last_words(const nr_text *output, nr_result *result)
{
    static const char *const SIGNS[] = {"SUMMARY: ", "runtime error: ", "Assertion "};
    const char *text = nr_text_string(output);
    for (size_t i = 0; i < sizeof SIGNS / sizeof SIGNS[0]; i++) {
        const char *line = strstr(text, SIGNS[i]);
        if (!line) {
            continue;
        }
        while (line > text && line[-1] != '\n') {
            line--;
        }
        nr_text note = {0};
        nr_text_add(&note, "It printed: ");
        nr_text_add_bytes(&note, line, strcspn(line, "\n"));
        nr_result_add_note(result, nr_text_string(&note));
        nr_text_free(&note);
    }
}

void nr_story_report(const nr_story *story, const nr_text *output, const nr_result_check *heading,
                     nr_result *result)
{
    const nr_store_failure *failure = &story->failure;
    const nr_cause_words *words = nr_cause_describe(failure->cause);
    nr_text message = {0};
    nr_text finding = {0};
    nr_text_printf(&message, "%s.%s%s", failure->what, failure->why[0] != '\0' ? " " : "",
                   failure->why);
    nr_text_printf(&finding, "%s.%s", heading->suite, words->id);

    nr_result_check check = *heading;
    check.name = heading->name ? heading->name : words->check;
    check.outcome = NR_OUTCOME_FAILED;
    check.message = nr_text_string(&message);
    check.finding = nr_text_string(&finding);
    check.expected = failure->expected;
    check.actual = failure->actual;
    nr_result_add_check(result, &check);
    nr_text_free(&message);
    nr_text_free(&finding);

    if (failure->cause == NR_CAUSE_CRASH) {
        add_last_words(output, result);
    }
    nr_result_add_note(result, words->mend);
    for (uint32_t i = 0; i < failure->trace_lines; i++) {
        nr_result_add_trace(result, failure->trace[i]);
    }
    nr_timeline_report(&story->timeline, result);
    if (story->timeline.count > 0) {
        nr_result_add_event(result, "then", failure->what);
    }
}
