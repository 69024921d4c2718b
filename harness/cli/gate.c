/* nandrig gate: the one command for CI. */
#include "gate/baseline.h"
#include "gate/conclude.h"
#include "gate/runs.h"

#include <nandrig/internal/file.h>
#include <string.h>

typedef struct own_flags {
    const char *baseline;
    bool update;
    bool show;
} own_flags;

static const nr_flag flags[] = {
    {"--baseline", "FILE.json", NULL, "in place of the one that the gate file names",
     nr_flag_string, offsetof(own_flags, baseline)},
    {"--update-baseline", NULL, NULL, "write the baseline from this run", nr_flag_switch,
     offsetof(own_flags, update)},
    {"--show-default", NULL, NULL, "print the built-in gate file, and stop", nr_flag_switch,
     offsetof(own_flags, show)},
    {0},
};

typedef struct session {
    const nr_options *options;
    const own_flags *own;
    const char *name;
    nr_text source;
    nr_gate gate;
    json_t *lines; /* the words of each run */
    nr_text baseline_path;
    nr_text baseline_source;
    json_t *baseline; /* NULL if there is none */
    nr_text reproduce;
} session;

static nr_status load_gate(session *self, nr_error *error)
{
    if (self->options->operand_count > 1) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "gate takes one file, and '%s' is a second",
                            self->options->operands[1]);
    }
    if (self->own->update && self->options->shard.count > 0) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "one shard cannot update the baseline; take the new-baseline.json that "
                            "nandrig merge writes");
    }
    nr_status status = NR_OK;
    nr_options_begin_repeat(self->options, &self->reproduce);
    if (self->options->operand_count == 0) {
        self->name = "built-in";
        nr_text_add(&self->source, nr_default_gate);
    } else {
        self->name = self->options->operands[0];
        nr_command_path(&self->reproduce, self->name);
        status = nr_file_read_text(self->name, NR_GATE_FILE_BYTES, &self->source, error);
    }
    nr_options_repeat(self->options, "--baseline", &self->reproduce);
    return status != NR_OK ? status
                           : nr_gate_parse(self->name, nr_text_string(&self->source),
                                           self->source.length, &self->gate, error);
}

/* A mistake in the last step is told before the first one runs. */
static nr_status plan_runs(session *self, nr_error *error)
{
    self->lines = json_array();
    for (size_t i = 0; i < self->gate.run_count; i++) {
        const nr_gate_run *run = &self->gate.runs[i];
        json_t *words = NULL;
        const nr_status status = nr_gate_run_words(&self->gate, run, &words, error);
        if (status != NR_OK) {
            return nr_error_set(error, status, "%s: step '%s': %s", self->name, run->step,
                                error->message);
        }
        if (json_array_append_new(self->lines, words) != 0) {
            return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
        }
    }
    return NR_OK;
}

static nr_status load_baseline(session *self, nr_error *error)
{
    if (self->own->baseline != NULL) {
        nr_text_add(&self->baseline_path, self->own->baseline);
    } else if (self->gate.baseline != NULL) {
        nr_gate_add_path(&self->gate, self->gate.baseline, &self->baseline_path);
    } else if (self->own->update) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "--update-baseline needs --baseline, or \"baseline\" in the gate file");
    } else {
        return NR_OK;
    }
    const char *path = nr_text_string(&self->baseline_path);
    nr_text *source = &self->baseline_source;
    const nr_status status = nr_file_read_text(path, NR_BASELINE_BYTES, source, error);
    if (status == NR_ERR_NOT_FOUND) {
        return self->own->update
                   ? NR_OK
                   : nr_error_set(error, status, "%s; --update-baseline makes it", error->message);
    }
    /* Even an update reads it: a slip of the path must not replace some other file. */
    return status != NR_OK ? status
                           : nr_baseline_parse(path, nr_text_string(source), source->length,
                                               &self->baseline, error);
}

/* Returns NR_EXIT_PASSED if the run gave a result, whatever that holds. */
static nr_exit carry_out(const session *self, nr_judge *judge, size_t index, nr_shard share)
{
    const nr_gate_run *run = &self->gate.runs[index];
    const json_t *words = json_array_get(self->lines, index);
    fprintf(stderr, "[%zu/%zu] %s\n", index + 1, self->gate.run_count, run->name);
    nr_result *found = NULL;
    nr_error error;
    const nr_exit status = nr_gate_run_execute(self->options, run, words, share, &found, &error);
    if (found != NULL) {
        nr_judge_run(judge, run, found);
        nr_result_free(found);
        return NR_EXIT_PASSED;
    }
    nr_text command = {0};
    nr_gate_run_command(self->options->program, run, words, &command);
    nr_judge_broken_run(judge, run, error.message, nr_text_string(&command));
    nr_text_free(&command);
    return status;
}

static nr_exit carry_out_all(const session *self, nr_judge *judge)
{
    nr_exit worst = NR_EXIT_PASSED;
    for (size_t i = 0; i < self->gate.run_count; i++) {
        nr_shard share;
        if (nr_gate_run_share(&self->gate, i, self->options->shard, &share)) {
            const nr_exit status = carry_out(self, judge, i, share);
            worst = status > worst ? status : worst;
        }
    }
    return worst;
}

static nr_exit update_baseline(const session *self, nr_judge *judge)
{
    const char *path = nr_text_string(&self->baseline_path);
    nr_error error;
    if (nr_gate_write_baseline(judge, path, &error) != NR_OK) {
        return nr_complain(NR_EXIT_BROKEN, "%s", error.message);
    }
    nr_result_add_notice(judge->result, "The baseline is now in %s.%s", path,
                         nr_result_verdict(judge->result).passed
                             ? ""
                             : " It excuses no finding: mend each one, or waive it by its id.");
    return NR_EXIT_PASSED;
}

/* A run that falls to another shard must have had the same files there. */
static bool note_for_merge(const session *self)
{
    json_t *facts = self->options->shard_facts;
    bool noted = nr_shard_note_file(facts, nr_text_string(&self->baseline_path));
    for (size_t i = 0; i < json_array_size(self->lines); i++) {
        const json_t *words = json_array_get(self->lines, i);
        for (size_t j = 0; j < json_array_size(words); j++) {
            noted &= nr_shard_note_file(facts, json_string_value(json_array_get(words, j)));
        }
    }
    json_t *detail = self->options->shard_detail;
    return noted && (self->options->shard.number > 1 ||
                     (nr_shard_note(detail, "name", self->name) &&
                      nr_shard_note(detail, "gate", nr_text_string(&self->source)) &&
                      nr_shard_note(detail, "baseline", nr_text_string(&self->baseline_source)) &&
                      nr_shard_note(detail, "reproduce", nr_text_string(&self->reproduce))));
}

static bool seal_runs(const session *self)
{
    bool sealed = true;
    for (size_t i = 0; i < self->gate.run_count; i++) {
        nr_shard share;
        if (nr_gate_run_share(&self->gate, i, self->options->shard, &share)) {
            sealed &= nr_gate_run_seal(self->options->shard_detail, self->options->out,
                                       &self->gate.runs[i], share);
        }
    }
    return sealed;
}

/* A shard with a broken run leaves no shard.json, and so is missing from the merge. */
static nr_exit judge_shard(const session *self, nr_judge *judge)
{
    nr_options options = *self->options;
    const bool noted = note_for_merge(self);
    const nr_exit trouble = carry_out_all(self, judge);
    if (!noted || !seal_runs(self) || judge->failed) {
        nr_result_free(judge->result);
        return nr_complain(NR_EXIT_BROKEN, "out of memory");
    }
    options.shard = trouble == NR_EXIT_PASSED ? options.shard : (nr_shard){0};
    const nr_exit status = nr_judging_finish(&options, judge->result, NULL);
    return trouble > status ? trouble : status;
}

static nr_exit judge_whole(const session *self, nr_judge *judge)
{
    nr_exit trouble = carry_out_all(self, judge);
    const bool is_whole = trouble == NR_EXIT_PASSED;
    if (is_whole) {
        nr_gate_weigh(judge, self->baseline, self->own->update);
        trouble = self->own->update ? update_baseline(self, judge) : trouble;
    } else {
        nr_result_add_notice(judge->result,
                             "A run is broken, so no baseline was compared or written.");
    }
    const nr_exit status = nr_gate_finish(self->options, judge, is_whole);
    return trouble > status ? trouble : status;
}

static nr_exit judge_gate(const session *self, nr_result *result)
{
    nr_result_set(result, "gate", "%s", self->name);
    if (self->baseline_path.length > 0) {
        nr_result_set(result, "baseline", "%s", self->baseline_path.bytes);
    }
    nr_judge judge = nr_judge_begin(&self->gate, nr_text_string(&self->reproduce), result);
    const nr_exit status =
        (self->options->shard.count > 0 ? judge_shard : judge_whole)(self, &judge);
    nr_judge_free(&judge);
    return status;
}

static nr_exit load_and_judge(session *self)
{
    nr_error error;
    nr_status status = load_gate(self, &error);
    if (status == NR_OK) {
        status = plan_runs(self, &error);
    }
    if (status == NR_OK) {
        status = load_baseline(self, &error);
    }
    /* Not before the baseline is read, which may be the last run's new-baseline.json. */
    const nr_status removed = nr_gate_remove_reports(self->options->out, &error);
    if (status != NR_OK || removed != NR_OK) {
        return nr_refuse(status != NR_OK ? status : removed, &error);
    }
    nr_exit exit_status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(self->options, &exit_status);
    return result != NULL ? judge_gate(self, result) : exit_status;
}

static nr_exit run_gate(const nr_options *options)
{
    session self = {.options = options, .own = options->own};
    if (self.own->show) {
        fputs(nr_default_gate, stdout);
        return NR_EXIT_PASSED;
    }
    const nr_exit status = load_and_judge(&self);
    nr_gate_free(&self.gate);
    json_decref(self.lines);
    json_decref(self.baseline);
    nr_text_free(&self.source);
    nr_text_free(&self.baseline_path);
    nr_text_free(&self.baseline_source);
    nr_text_free(&self.reproduce);
    return status;
}

const nr_command nr_gate_command = {
    .name = "gate",
    .summary = "run all your checks for CI, and compare with a baseline",
    .description =
        "Runs the steps of a gate file, or with none tests nandrig's own models, drivers\n"
        "and store. It fails on a finding that is not waived, and on a check, a clause or\n"
        "a life that was lost since the baseline. The campaigns and targets that the file\n"
        "names are code, and run with your rights. docs/gate.md describes the file.\n",
    .example = "ci/gate.json --out out/gate",
    .operands = "[FILE.json]",
    .shared_flags = NR_FLAG_JOBS | NR_FLAG_OUT | NR_FLAG_SHARD,
    .flags = flags,
    .own_size = sizeof(own_flags),
    .run = run_gate,
};
