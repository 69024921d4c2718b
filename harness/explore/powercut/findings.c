#include "explore/powercut/findings.h"

#include "explore/powercut/aftermath.h"
#include "explore/powercut/replay_file.h"
#include "explore/powercut/shrink.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    EARLIER_SITES = 4
};

typedef struct finding {
    const nr_powercut_options *options;
    const nr_survey *survey;
    nr_cause cause;
    const nr_cause_tally *tally;
    nr_story *story;
    nr_scenario scenario;
    size_t unshrunk_steps;
    nr_text output;

    nr_board *board;
    const nr_site *site;
    nr_cut_plan plan;
    nr_moment moment;
} finding;

void nr_finding_path(nr_text *path, const char *out, nr_cause cause)
{
    nr_text_printf(path, "%s%sreplays/%s.json", out ? out : "", out ? "/" : "",
                   nr_cause_describe(cause)->id);
}

static void capture_site(void *context, const nr_write_event *write)
{
    finding *self = context;
    nr_board *board = self->board;
    if (board->steps == self->site->step + 1 && self->site->write == (write ? board->writes : 0)) {
        nr_board_capture(board, &self->moment);
    }
}

static void cut_again(void *context, nr_board *board)
{
    finding *self = context;
    self->board = board;
    board->hooks.wrote = capture_site;
    board->hooks.wrote_context = self;
    while (board->steps <= self->site->step &&
           nr_board_run(board, &self->survey->story->steps[board->steps])) {
        capture_site(self, NULL);
    }
    if (self->moment.chip) {
        board->limits = *self->survey->limits;
        nr_aftermath_run(board, &self->moment, &self->plan, nr_sweep_keys(self->options));
    }
    nr_moment_free(&self->moment);
}

/* Dropping steps moves the writes after them, so a cut that needs a certain page shrinks badly.
 * The same cut in an earlier write of the same sort may fail as well. */
static nr_status try_earlier_sites(finding *self, const nr_telling *telling, nr_error *error)
{
    const nr_site *found = self->site;
    uint32_t same_pages = 0;
    uint32_t same_flavours = 0;
    for (const nr_site *site = self->survey->sites->items; site->step < found->step; site++) {
        if (site->kind != found->kind || site->is_erase != found->is_erase ||
            !((site->page == found->page && same_pages++ < EARLIER_SITES) ||
              (site->flavour == found->flavour && same_flavours++ < EARLIER_SITES))) {
            continue;
        }
        self->site = site;
        const nr_status status = nr_story_run(self->story, telling, cut_again, self, error);
        if (status != NR_OK) {
            return status;
        }
        if (self->story->failure.cause == self->cause &&
            self->story->step_count < self->scenario.count) {
            return nr_story_scenario(self->story, &self->scenario, error);
        }
    }
    return NR_OK;
}

static nr_status make_first_cut(finding *self, const nr_telling *telling, nr_error *error)
{
    const uint32_t cut = self->tally->first_cut;
    self->site = nr_sites_find(self->survey->sites, cut);
    self->plan = nr_cut_plan_of(self->site, cut, self->options->setup.seed);
    self->plan.at = self->tally->untorn ? NR_WHOLE : self->plan.at;
    return nr_story_run(self->story, telling, cut_again, self, error);
}

static nr_status retell(finding *self, nr_error *error)
{
    const nr_powercut_options *options = self->options;
    nr_telling telling = {&options->setup, options->hang_seconds, false, NULL};
    const bool has_cut = self->tally->first_cut > 0;
    const nr_story *source = has_cut ? self->story : self->survey->story;
    nr_status status = has_cut ? make_first_cut(self, &telling, error) : NR_OK;
    if (status == NR_OK) {
        status = nr_story_scenario(source, &self->scenario, error);
    }
    self->unshrunk_steps = self->scenario.count;
    const bool shrinks = source->failure.cause == self->cause && options->shrink_effort > 0;
    if (status == NR_OK && shrinks && has_cut && self->cause != NR_CAUSE_HANG) {
        status = try_earlier_sites(self, &telling, error);
    }
    if (status == NR_OK && shrinks) {
        status = nr_shrink(&self->scenario, self->cause, options->shrink_effort, &telling,
                           self->story, error);
    }
    telling.output = &self->output;
    return status == NR_OK ? nr_story_play(self->story, &telling, &self->scenario, error) : status;
}

static nr_status save(const finding *self, nr_error *error)
{
    const nr_powercut_options *options = self->options;
    nr_replay replay = {
        .target = options->target_name,
        .chip.origin = options->origin,
        .finding = nr_cause_describe(self->cause)->id,
        .setup = options->setup,
        .scenario = self->scenario,
    };
    nr_text path = {0};
    nr_finding_path(&path, options->out, self->cause);
    const nr_status status = nr_replay_write(nr_text_string(&path), &replay, error);
    nr_text_free(&path);
    return status == NR_OK ? NR_OK : NR_ERR_INTERNAL;
}

static void add_check(finding *self, nr_result *result)
{
    const nr_powercut_options *options = self->options;
    nr_text command = {0};
    nr_text_add(&command, options->command);
    if (self->tally->first_cut > 0) {
        nr_command_option(&command, "--cut", "%" PRIu32, self->tally->first_cut);
    } else {
        nr_command_option(&command, "--cuts", "1");
    }
    /* A target that reads stale memory may fail once only. That is still a finding. */
    nr_store_failure *failure = &self->story->failure;
    if (failure->cause != self->cause) {
        *failure = (nr_store_failure){.cause = self->cause};
        snprintf(failure->what, sizeof failure->what,
                 "it failed so in the sweep, and not when the same steps ran again");
        snprintf(failure->why, sizeof failure->why,
                 "Look for uninitialised or overwritten memory, with -fsanitize=address.");
    }
    const nr_result_check heading = {
        .suite = NR_POWERCUT_SUITE,
        .part = nr_part_describe(options->setup.part)->name,
        .reproduce = nr_text_string(&command),
    };
    nr_story_report(self->story, &self->output, &heading, result);
    nr_text_free(&command);

    const nr_cause uncut = self->survey->story->failure.cause;
    if (uncut != self->cause && (uncut == NR_CAUSE_NO_FAULT || uncut == NR_CAUSE_NOT_DURABLE)) {
        nr_result_add_note(result,
                           "The store also fails with no write cut and no fault placed, and "
                           "this may be the same defect. Mend that one first.");
    }
    nr_text note = {0};
    nr_text_printf(&note, "Shrunk from %zu steps to %zu, and saved beside the report as ",
                   self->unshrunk_steps, self->scenario.count);
    nr_finding_path(&note, NULL, self->cause);
    nr_result_add_note(result, nr_text_string(&note));
    nr_text_free(&note);
}

nr_status nr_finding_report(const nr_powercut_options *options, const nr_survey *survey,
                            nr_cause cause, const nr_cause_tally *tally, nr_result *result,
                            nr_error *error)
{
    finding self = {
        .options = options,
        .survey = survey,
        .cause = cause,
        .tally = tally,
        .story = nr_story_new(),
    };
    if (!self.story) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    nr_status status = retell(&self, error);
    if (status == NR_OK) {
        status = save(&self, error);
    }
    if (status == NR_OK) {
        add_check(&self, result);
    }
    nr_text_free(&self.output);
    free(self.scenario.steps);
    nr_story_free(self.story);
    return status;
}
