/* Joins the shards of campaigns, of a qualification and of a sweep. */
#include "shards/merge.h"

#include "explore/powercut/findings.h"
#include "explore/powercut/outcome.h"
#include "fuzz/folder.h"

#include <string.h>

nr_status nr_merge_refuse_damage(const nr_shard_file *file, nr_error *error)
{
    return nr_error_set(error, NR_ERR_CORRUPT,
                        "%s/" NR_SHARD_FILE " is damaged, or from another build of nandrig",
                        nr_text_string(&file->folder));
}

nr_result *nr_merge_begin(const nr_shard_set *set)
{
    const nr_result_data *first = nr_result_view(set->files[0].record);
    nr_result *result = nr_result_new(first->command, first->tool_version);
    for (size_t i = 0; i < first->settings.count; i++) {
        nr_result_set(result, first->settings.items[i].name, "%s", first->settings.items[i].value);
    }
    return result;
}

static bool is_report(const char *name)
{
    return strcmp(name, "result.json") == 0 || strcmp(name, "junit.xml") == 0 ||
           strcmp(name, "index.html") == 0 || strcmp(name, NR_SHARD_FILE) == 0;
}

/* A campaign may write files of its own. A later case's replaces an earlier one's. */
static nr_status merge_tasks(const nr_shard_set *set, const char *out, nr_result *result,
                             nr_error *error)
{
    nr_status status = NR_OK;
    for (size_t i = 0; i < set->count && status == NR_OK; i++) {
        const char *folder = set->files[i].folder.bytes;
        nr_result_append(result, set->files[i].record);
        nr_listing listing;
        status = nr_folder_list(folder, &listing, error);
        for (size_t j = 0; j < listing.count && status == NR_OK; j++) {
            const char *name = listing.entries[j].name;
            status = is_report(name) ? NR_OK : nr_merge_copy(folder, out, name, error);
        }
        nr_listing_free(&listing);
    }
    return status;
}

typedef struct sweeps {
    const char *out;
    const nr_shard_file *first_with[NR_CAUSES];
} sweeps;

/* A finding comes wholly from its cause's lowest cut, and so from the first shard that met it. */
static nr_status copy_finding(void *context, nr_cause cause, const nr_cause_tally *tally,
                              nr_result *result, nr_error *error)
{
    (void)tally;
    const sweeps *self = context;
    const nr_shard_file *file = self->first_with[cause];
    const nr_result_data *data = nr_result_view(file->record);
    for (size_t i = 0; i < data->checks.count; i++) {
        const nr_result_check *check = &data->checks.items[i];
        if (check->outcome == NR_OUTCOME_FAILED &&
            strcmp(check->name, nr_cause_describe(cause)->check) == 0) {
            nr_result_add_check(result, check);
            nr_text name = {0};
            nr_finding_path(&name, NULL, cause);
            const nr_status status =
                name.failed ? nr_error_set(error, NR_ERR_MEMORY, "out of memory")
                            : nr_merge_copy(file->folder.bytes, self->out, name.bytes, error);
            nr_text_free(&name);
            return status;
        }
    }
    return nr_merge_refuse_damage(file, error);
}

/* Every shard has run the same workload, so one that saw another is not to be added to the rest. */
static bool has_same_workload(const nr_sweep_outcome *a, const nr_sweep_outcome *b)
{
    return a->steps == b->steps && a->cause == b->cause && a->collections == b->collections &&
           memcmp(a->possible, b->possible, sizeof a->possible) == 0;
}

nr_status nr_merge_sweeps(const nr_shard_set *set, const char *out, nr_result *result,
                          nr_error *error)
{
    sweeps self = {.out = out};
    nr_sweep_outcome whole = {0};
    for (const nr_shard_file *file = set->files; file < set->files + set->count; file++) {
        nr_sweep_outcome next;
        if (!nr_sweep_outcome_from_json(json_object_get(file->detail, "sweep"), &next)) {
            return nr_merge_refuse_damage(file, error);
        }
        if (file == set->files) {
            whole = next;
            whole.tally = (nr_sweep_tally){0};
            self.first_with[whole.cause] = file;
        } else if (!has_same_workload(&whole, &next)) {
            return nr_error_set(error, NR_ERR_ARGUMENT,
                                "the shards in %s and %s do not match: the workload ran otherwise",
                                set->files[0].folder.bytes, file->folder.bytes);
        }
        nr_sweep_tally_extend(&whole.tally, &next);
        for (size_t cause = 0; cause < NR_CAUSES; cause++) {
            if (self.first_with[cause] == NULL && whole.tally.causes[cause].cuts > 0) {
                self.first_with[cause] = file;
            }
        }
    }
    return nr_sweep_report(&whole, copy_finding, &self, result, error);
}

nr_status nr_merge(const nr_shard_set *set, const char *out, nr_result **result, nr_error *error)
{
    static const struct {
        const char *command;
        nr_status (*merge)(const nr_shard_set *, const char *, nr_result *, nr_error *);
    } ways[] = {
        {"run", merge_tasks},          {"conform", merge_tasks},   {"qualify", merge_tasks},
        {"powercut", nr_merge_sweeps}, {"fuzz", nr_merge_fuzzing},
    };
    *result = nr_merge_begin(set);
    for (size_t i = 0; i < sizeof ways / sizeof ways[0]; i++) {
        if (strcmp(nr_result_view(set->files[0].record)->command, ways[i].command) == 0) {
            return ways[i].merge(set, out, *result, error);
        }
    }
    return nr_merge_refuse_damage(&set->files[0], error);
}
