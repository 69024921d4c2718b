/* nandrig merge: joins the shards of a run. */
#include "shards/merge.h"

#include "fuzz/folder.h"
#include "gate/conclude.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_within(const char *inner, const char *outer)
{
    nr_path real_inner;
    nr_path real_outer;
    if (realpath(inner, real_inner.text) == NULL || realpath(outer, real_outer.text) == NULL) {
        return false;
    }
    const size_t length = strlen(real_outer.text);
    return strncmp(real_inner.text, real_outer.text, length) == 0 &&
           (real_inner.text[length] == '\0' || real_inner.text[length] == '/');
}

static nr_exit check_set(const nr_options *options, const nr_shard_set *set)
{
    const char *version = nr_result_view(set->files[0].record)->tool_version;
    if (strcmp(version, NR_TOOL_VERSION) != 0) {
        return nr_complain(NR_EXIT_USAGE,
                           "%s is a shard of nandrig %s, and this is " NR_TOOL_VERSION
                           ", which may share out and judge the work otherwise; merge with that "
                           "release, or run the shards again with this one",
                           set->files[0].folder.bytes, version);
    }
    const nr_exit status = nr_prepare_out(options->out);
    for (size_t i = 0; i < set->count && status == NR_EXIT_PASSED; i++) {
        if (is_within(options->out, set->files[i].folder.bytes)) {
            return nr_complain(NR_EXIT_USAGE, "--out must lie outside the shard in %s",
                               set->files[i].folder.bytes);
        }
    }
    return status;
}

static nr_exit merge_set(const nr_options *options, const nr_shard_set *set)
{
    if (strcmp(nr_result_view(set->files[0].record)->command, "gate") == 0) {
        return nr_gate_merge(options, set);
    }
    nr_result *result = NULL;
    nr_error error;
    const nr_status status = nr_merge(set, options->out, &result, &error);
    if (status != NR_OK) {
        nr_result_free(result);
        return nr_refuse(status, &error);
    }
    return nr_judging_finish(options, result, NULL);
}

/* Or a merge that is refused would leave an old pass. Its inputs keep their reports. */
static nr_status remove_old_reports(const nr_options *options, nr_error *error)
{
    bool is_input = access(nr_path_of("%s/" NR_SHARD_FILE, options->out).text, F_OK) == 0;
    for (size_t i = 0; i < options->operand_count; i++) {
        is_input |= is_within(options->out, options->operands[i]);
    }
    return is_input ? NR_OK : nr_gate_remove_reports(options->out, error);
}

static nr_exit run_merge(const nr_options *options)
{
    nr_error error;
    if (remove_old_reports(options, &error) != NR_OK) {
        return nr_complain(NR_EXIT_BROKEN, "%s", error.message);
    }
    nr_shard_set set;
    const nr_status loaded =
        nr_shard_set_load(options->operands, options->operand_count, &set, &error);
    nr_exit status = loaded == NR_OK ? check_set(options, &set) : nr_refuse(loaded, &error);
    if (status == NR_EXIT_PASSED) {
        status = merge_set(options, &set);
    }
    nr_shard_set_free(&set);
    return status;
}

const nr_command nr_merge_command = {
    .name = "merge",
    .summary = "join the shards of a run into one result",
    .description =
        "Takes the --out folder of each run that had --shard, in any order, and writes the\n"
        "reports that one machine would have. Of fuzzing, it makes the union of corpora and\n"
        "findings. It refuses missing, repeated or mismatched shards, and runs no code of\n"
        "yours. docs/gate.md has the details, and a script for Slurm.\n",
    .example = "shards/1 shards/2 shards/3 --out out",
    .operands = "DIR...",
    .least_operands = 1,
    .shared_flags = NR_FLAG_OUT,
    .run = run_merge,
};
