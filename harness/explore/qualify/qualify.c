/* Runs each requirement's trial in a process of its own. */
#include "explore/qualify/qualify.h"

#include "explore/qualify/trial.h"
#include "input/suggest.h"

#include <string.h>
#include <unistd.h>

enum {
    MOST_REQUIREMENTS = 128
};

typedef struct batch {
    const nr_qualify_options *options;
    const nr_requirement *requirements[MOST_REQUIREMENTS];
    size_t count;
} batch;

static void run_task(void *context, size_t task, nr_worker *worker, nr_result *record)
{
    const batch *tasks = context;
    /* The pool keeps stdout, in order, and so then the report of a sanitizer or an assertion. */
    dup2(STDOUT_FILENO, STDERR_FILENO);
    nr_trial_run(tasks->options, tasks->requirements[task], worker, record);
}

/* The line of a sanitizer's or an assertion's report that says what and where; else "". */
static void find_last_words(const char *output, nr_error *words)
{
    static const char *const signs[] = {"runtime error: ", "SUMMARY: ", "Assertion "};
    *words = (nr_error){""};
    for (size_t i = 0; i < sizeof signs / sizeof signs[0]; i++) {
        const char *line = strstr(output, signs[i]);
        if (line) {
            while (line > output && line[-1] != '\n') {
                line--;
            }
            nr_error_set(words, NR_OK, "%.*s", (int)strcspn(line, "\n"), line);
            return;
        }
    }
}

static void lose_task(void *context, size_t task, const nr_task_pool_loss *loss, nr_result *record)
{
    const batch *tasks = context;
    nr_error detail;
    find_last_words(loss->output, &detail);
    if (detail.message[0] == '\0') {
        nr_error_set(&detail, NR_OK, "Mend: %s",
                     loss->hung
                         ? "Bound every wait, or raise --time-limit if the driver is only slow."
                         : "Build it with -g -fsanitize=address,undefined to see where.");
    }
    nr_error message;
    nr_error_set(&message, NR_ERR_DEVICE, "%s%sthe driver %s.\n%s", loss->step,
                 loss->step[0] != '\0' ? ", " : "", loss->cause, detail.message);
    const nr_result_check check = {
        .message = message.message,
        .finding = loss->hung ? "driver.hang" : "driver.crash",
    };
    nr_qualify_add_check(tasks->options, tasks->requirements[task], check, record);
}

/* A trial that nandrig could not carry out is no finding about the driver. */
static nr_status find_own_failure(const nr_result *result, size_t first, nr_error *error)
{
    const nr_result_data *data = nr_result_view(result);
    for (size_t i = first; i < data->checks.count; i++) {
        const nr_result_check *check = &data->checks.items[i];
        if (strcmp(check->finding, NR_TRIAL_BROKEN) == 0) {
            return nr_error_set(error, NR_ERR_INTERNAL, "%s: %s", check->name, check->message);
        }
    }
    return NR_OK;
}

static nr_status run_batch(batch *tasks, nr_result *result, nr_error *error)
{
    const nr_task_pool pool = {
        .tasks = tasks->count,
        .jobs = tasks->options->jobs,
        .seconds = tasks->options->seconds,
        .isolate = true,
        .label = tasks->count > 1 ? "requirements" : NULL,
        .context = tasks,
        .run = run_task,
        .lost = lose_task,
    };
    const size_t before = nr_result_view(result)->checks.count;
    if (tasks->options->in_process) {
        nr_trial_run(tasks->options, tasks->requirements[0], NULL, result);
        return find_own_failure(result, before, error);
    }
    const nr_status status = nr_task_pool_run(&pool, result, error);
    return status == NR_OK ? find_own_failure(result, before, error) : status;
}

static bool is_in_shard(const nr_qualify_options *options, size_t index)
{
    size_t count = index + 1;
    while (nr_requirement_at(options->part, count) != NULL) {
        count++;
    }
    return nr_shard_has(options->shard, index, count);
}

/* Every shard runs these, since they decide whether the rest mean anything. */
static nr_status run_basic(const nr_qualify_options *options, size_t index, nr_result *result,
                           bool *passed, nr_error *error)
{
    batch one = {options, {nr_requirement_at(options->part, index)}, 1};
    nr_result *record = nr_result_new("qualify", "");
    const nr_status status = run_batch(&one, record, error);
    *passed = nr_result_verdict(record).passed;
    if (is_in_shard(options, index)) {
        nr_result_append(result, record);
    }
    nr_result_free(record);
    return status;
}

static void skip(const nr_qualify_options *options, const nr_requirement *requirement,
                 const nr_requirement *failed, nr_result *result)
{
    nr_error message;
    nr_error_set(&message, NR_OK, "not run until %s passes", failed->id);
    const nr_result_check check = {.outcome = NR_OUTCOME_SKIPPED, .message = message.message};
    nr_qualify_add_check(options, requirement, check, result);
}

static nr_status run_only(const nr_qualify_options *options, nr_result *result, nr_error *error)
{
    batch one = {options, {nr_requirement_find(options->part, options->only)}, 1};
    if (one.requirements[0]) {
        return nr_shard_has(options->shard, 0, 1) ? run_batch(&one, result, error) : NR_OK;
    }
    nr_suggestion suggestion = {.typed = options->only};
    for (size_t i = 0; nr_requirement_at(options->part, i); i++) {
        nr_suggestion_offer(&suggestion, nr_requirement_at(options->part, i)->id);
    }
    return nr_suggestion_refuse(&suggestion, "requirement for this part",
                                "a run without --case lists them", error);
}

nr_status nr_qualify(const nr_qualify_options *options, nr_result *result, nr_error *error)
{
    if (options->only) {
        return run_only(options, result, error);
    }
    batch rest = {.options = options};
    const nr_requirement *failed = NULL;
    const nr_requirement *next = NULL;
    for (size_t i = 0; (next = nr_requirement_at(options->part, i)) != NULL; i++) {
        if (next->basic && !failed) {
            bool passed = false;
            const nr_status status = run_basic(options, i, result, &passed, error);
            if (status != NR_OK) {
                return status;
            }
            failed = passed ? NULL : next;
        } else if (!is_in_shard(options, i)) {
            continue;
        } else if (failed) {
            skip(options, next, failed, result);
        } else if (rest.count < MOST_REQUIREMENTS) {
            rest.requirements[rest.count++] = next;
        } else {
            return nr_error_set(error, NR_ERR_INTERNAL, "there are too many requirements");
        }
    }
    return run_batch(&rest, result, error);
}
