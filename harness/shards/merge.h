/* Joins the shards of a run. It reads their files, and runs nothing. */
#ifndef HARNESS_SHARDS_MERGE_H
#define HARNESS_SHARDS_MERGE_H

#include "shards/shard_file.h"

typedef struct nr_shard_set {
    nr_shard_file *files; /* by number */
    size_t count;
} nr_shard_set;

/* Refuses, by name, a shard that is missing, repeated, or from another run. Free `set` whether or
 * not this fails. */
nr_status nr_shard_set_load(const char *const *paths, size_t count, nr_shard_set *set,
                            nr_error *error);
void nr_shard_set_free(nr_shard_set *set);

/* Puts the files that go with the whole run's record into `out`, and sets *result to that record,
 * which the caller frees even after a failure. A gate's shards go to nr_gate_merge(). */
nr_status nr_merge(const nr_shard_set *set, const char *out, nr_result **result, nr_error *error);

/* For the files of this folder. */

/* A new record with the command, version and settings of the shards. */
nr_result *nr_merge_begin(const nr_shard_set *set);
nr_status nr_merge_sweeps(const nr_shard_set *set, const char *out, nr_result *result,
                          nr_error *error);
nr_status nr_merge_fuzzing(const nr_shard_set *set, const char *out, nr_result *result,
                           nr_error *error);
/* Says that a shard's own data make no sense. */
nr_status nr_merge_refuse_damage(const nr_shard_file *file, nr_error *error);

/* Copies the file or folder `name` from one folder to another, each file whole or not at all. It
 * follows no link, and leaves out folders that hold a shard. */
nr_status nr_merge_copy(const char *from, const char *to, const char *name, nr_error *error);

#endif
