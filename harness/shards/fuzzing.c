/* Joins the shards of a fuzzing campaign. Inputs are named by their content, so a copy is a union.
 */
#include "fuzz/folder.h"
#include "shards/merge.h"

#include <string.h>
#include <unistd.h>

enum {
    FIGURES = 2
};

static const char *const FIGURE_NAMES[FIGURES] = {"executions", "time fuzzed"};

static nr_status copy_inputs(const nr_shard_file *file, const char *out, nr_error *error)
{
    static const char *const folders[] = {"corpus", "findings"};
    nr_status status = NR_OK;
    for (size_t i = 0; i < sizeof folders / sizeof folders[0] && status == NR_OK; i++) {
        const bool is_there =
            access(nr_path_of("%s/%s", file->folder.bytes, folders[i]).text, F_OK) == 0;
        /* Every campaign has a corpus, so a shard without one was copied only in part. */
        if (is_there || i == 0) {
            status = nr_merge_copy(file->folder.bytes, out, folders[i], error);
        }
    }
    return status;
}

/* Adds `command`, with the folder `to` in place of `from` at the start of an input's path. */
static void add_moved(nr_text *moved, const char *command, const char *from, const char *to)
{
    nr_text word = {0};
    nr_command_path(&word, nr_path_of("%s/ ", from).text);
    const int length = word.length > strlen("'/ '") ? (int)(word.length - strlen("'/ '")) : 0;
    const char *inside = nr_text_string(&word) + (word.length > 0);
    const nr_path quoted = nr_path_of(" '%.*s/findings/", length, inside);
    const nr_path bare = nr_path_of(" %.*s/findings/", length, inside);
    const bool is_quoted = strstr(command, quoted.text) != NULL;
    const char *start = is_quoted ? quoted.text : bare.text;
    const char *at = strstr(command, start);
    if (at != NULL) {
        nr_text_add_bytes(moved, command, (size_t)(at - command));
        nr_command_path(moved, to);
        nr_text_add(moved, is_quoted ? "'/findings/" : "/findings/");
    }
    nr_text_add(moved, at != NULL ? at + strlen(start) : command);
    nr_text_free(&word);
}

static bool has_check(const nr_result *result, const char *name, nr_outcome outcome)
{
    const nr_result_data *data = nr_result_view(result);
    for (size_t i = 0; i < data->checks.count; i++) {
        if (data->checks.items[i].outcome == outcome &&
            strcmp(data->checks.items[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

/* A finding is called "TARGET: ID", and the target's own check "TARGET". */
static bool has_finding(const nr_result *result, const char *target)
{
    const nr_result_data *data = nr_result_view(result);
    const size_t length = strlen(target);
    for (size_t i = 0; i < data->checks.count; i++) {
        const nr_result_check *check = &data->checks.items[i];
        if (check->outcome == NR_OUTCOME_FAILED && strncmp(check->name, target, length) == 0 &&
            check->name[length] == ':') {
            return true;
        }
    }
    return false;
}

static bool is_told(const nr_result *result, const nr_result_check *check)
{
    return has_check(result, check->name, check->outcome) ||
           (check->outcome == NR_OUTCOME_PASSED && has_finding(result, check->name)) ||
           (check->outcome == NR_OUTCOME_SKIPPED &&
            has_check(result, check->name, NR_OUTCOME_PASSED));
}

static void add_checks(const nr_shard_file *file, nr_outcome outcome, const char *out,
                       nr_result *result)
{
    const nr_result_data *data = nr_result_view(file->record);
    const char *own_out = json_string_value(json_object_get(file->detail, "out"));
    for (size_t i = 0; i < data->checks.count; i++) {
        nr_result_check check = data->checks.items[i];
        if (check.outcome != outcome || is_told(result, &check)) {
            continue;
        }
        nr_text command = {0};
        add_moved(&command, check.reproduce, own_out != NULL ? own_out : "", out);
        check.reproduce = command.failed ? check.reproduce : nr_text_string(&command);
        nr_result_add_check(result, &check);
        nr_text_free(&command);
    }
}

static void add_figures(const nr_shard_file *file, double *sums, nr_result *result)
{
    const nr_result_data *data = nr_result_view(file->record);
    for (size_t i = 0; i < data->metrics.count; i++) {
        for (size_t j = 0; j < FIGURES; j++) {
            const nr_result_metric *metric = &data->metrics.items[i];
            sums[j] += strcmp(metric->name, FIGURE_NAMES[j]) == 0 ? metric->value : 0;
        }
    }
    for (size_t i = 0; i < data->faults.count; i++) {
        const nr_result_fault *fault = &data->faults.items[i];
        nr_result_add_fault(result, fault->name, 0, (uint64_t)fault->fired);
    }
    for (size_t i = 0; i < data->notices.count; i++) {
        nr_result_add_notice(result, "%s", data->notices.items[i]);
    }
}

nr_status nr_merge_fuzzing(const nr_shard_set *set, const char *out, nr_result *result,
                           nr_error *error)
{
    static const nr_outcome order[] = {NR_OUTCOME_FAILED, NR_OUTCOME_PASSED, NR_OUTCOME_SKIPPED};
    for (size_t i = 0; i < sizeof order / sizeof order[0] * set->count; i++) {
        add_checks(&set->files[i % set->count], order[i / set->count], out, result);
    }
    double sums[FIGURES] = {0};
    nr_status status = NR_OK;
    for (size_t i = 0; i < set->count && status == NR_OK; i++) {
        add_figures(&set->files[i], sums, result);
        status = copy_inputs(&set->files[i], out, error);
    }
    nr_result_add_metric(result, FIGURE_NAMES[0], sums[0], NULL);
    nr_result_add_metric(result, FIGURE_NAMES[1], sums[1], "s");
    nr_result_add_notice(
        result,
        "This is the union of %zu shards. nandrig fuzz, with this folder as --out, "
        "goes on from it and reports its coverage.",
        set->count);
    return status;
}
