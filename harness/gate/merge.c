/* Joins the shards of a gate: each run first, then the verdict as one machine gives it. */
#include "fuzz/folder.h"
#include "gate/baseline.h"
#include "gate/conclude.h"
#include "gate/runs.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct merger {
    const nr_shard_set *set;
    const char *out;
    nr_gate gate;
    json_t *baseline;
    const char *reproduce;
} merger;

static nr_status read_plan(merger *self, nr_error *error)
{
    const nr_shard_file *first = &self->set->files[0];
    const char *name = json_string_value(json_object_get(first->detail, "name"));
    const char *source = json_string_value(json_object_get(first->detail, "gate"));
    const char *baseline = json_string_value(json_object_get(first->detail, "baseline"));
    self->reproduce = json_string_value(json_object_get(first->detail, "reproduce"));
    if (name == NULL || source == NULL || baseline == NULL || self->reproduce == NULL) {
        return nr_merge_refuse_damage(first, error);
    }
    const nr_status status = nr_gate_parse(name, source, strlen(source), &self->gate, error);
    if (status != NR_OK || baseline[0] == '\0') {
        return status;
    }
    return nr_baseline_parse("the shards' baseline", baseline, strlen(baseline), &self->baseline,
                             error);
}

/* A folder that was copied in part over an older one holds runs that are not its shard's. */
static nr_status check_seals(const merger *self, const nr_shard_file *file, nr_error *error)
{
    json_t *seals = json_object();
    bool sealed = seals != NULL;
    for (size_t i = 0; i < self->gate.run_count && sealed; i++) {
        nr_shard share;
        if (nr_gate_run_share(&self->gate, i, file->shard, &share)) {
            sealed = nr_gate_run_seal(seals, file->folder.bytes, &self->gate.runs[i], share);
        }
    }
    nr_status status = sealed ? NR_OK : nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    for (void *at = json_object_iter(seals); at != NULL && status == NR_OK;
         at = json_object_iter_next(seals, at)) {
        const char *name = json_object_iter_key(at);
        if (!json_equal(json_object_iter_value(at), json_object_get(file->detail, name))) {
            status = nr_error_set(error, NR_ERR_CORRUPT,
                                  "%s/%s is missing, or is not the one that shard %" PRIu32
                                  "/%zu wrote; copy the shard's whole folder, or run it again",
                                  file->folder.bytes, name, file->shard.number, self->set->count);
        }
    }
    json_decref(seals);
    return status;
}

static nr_status load_pieces(const merger *self, const char *run, nr_shard_set *pieces,
                             nr_error *error)
{
    const size_t count = self->set->count;
    nr_path *folders = calloc(count, sizeof *folders);
    const char **paths = calloc(count, sizeof *paths);
    nr_status status = nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    if (folders != NULL && paths != NULL) {
        for (size_t i = 0; i < count; i++) {
            folders[i] = nr_path_of("%s/%s", self->set->files[i].folder.bytes, run);
            paths[i] = folders[i].text;
        }
        status = nr_shard_set_load(paths, count, pieces, error);
    }
    free(folders);
    free(paths);
    return status;
}

static nr_status merge_run(const merger *self, size_t index, nr_result **found, nr_error *error)
{
    const char *run = self->gate.runs[index].name;
    const nr_path folder = nr_path_of("%s/%s", self->out, run);
    nr_status status = nr_remove_reports(folder.text, error);
    const nr_shard_file *owner = self->set->files;
    nr_shard share;
    while (!nr_gate_run_share(&self->gate, index, owner->shard, &share)) {
        owner++;
    }
    if (status == NR_OK && share.count == 0) {
        status = nr_result_read(nr_path_of("%s/%s/result.json", owner->folder.bytes, run).text,
                                found, error);
        return status == NR_OK ? nr_merge_copy(owner->folder.bytes, self->out, run, error) : status;
    }
    nr_shard_set pieces = {0};
    if (status == NR_OK) {
        status = load_pieces(self, run, &pieces, error);
    }
    if (status == NR_OK) {
        status = nr_merge(&pieces, folder.text, found, error);
    }
    nr_shard_set_free(&pieces);
    return status == NR_OK ? nr_result_write(*found, folder.text, error) : status;
}

static nr_status judge_runs(const merger *self, nr_judge *judge, nr_error *error)
{
    for (size_t i = 0; i < self->gate.run_count; i++) {
        nr_result *found = NULL;
        const nr_status status = merge_run(self, i, &found, error);
        if (status == NR_OK) {
            nr_judge_run(judge, &self->gate.runs[i], found);
        }
        nr_result_free(found);
        if (status != NR_OK) {
            return nr_error_set(error, status, "run '%s': %s", self->gate.runs[i].name,
                                error->message);
        }
    }
    return NR_OK;
}

nr_exit nr_gate_merge(const nr_options *options, const nr_shard_set *set)
{
    merger self = {.set = set, .out = options->out};
    nr_error error;
    nr_status status = read_plan(&self, &error);
    nr_judge judge = nr_judge_begin(&self.gate, self.reproduce, nr_merge_begin(set));
    for (size_t i = 0; i < set->count && status == NR_OK; i++) {
        status = check_seals(&self, &set->files[i], &error);
    }
    if (status == NR_OK) {
        status = judge_runs(&self, &judge, &error);
    }
    nr_exit exit_status = NR_EXIT_BROKEN;
    if (status == NR_OK) {
        nr_gate_weigh(&judge, self.baseline, false);
        exit_status = nr_gate_finish(options, &judge, true);
    } else {
        nr_result_free(judge.result);
        exit_status = nr_refuse(status, &error);
    }
    nr_judge_free(&judge);
    nr_gate_free(&self.gate);
    json_decref(self.baseline);
    return exit_status;
}
