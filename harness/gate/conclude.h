/* The end of a gate, which nandrig gate and nandrig merge share. */
#ifndef HARNESS_GATE_CONCLUDE_H
#define HARNESS_GATE_CONCLUDE_H

#include "cli/command.h"
#include "gate/judge.h"
#include "shards/merge.h"

/* Removes the verdict that an earlier gate left in `folder`, so that none outlives a kill. */
nr_status nr_gate_remove_reports(const char *folder, nr_error *error);

/* After the last run of a whole gate: reports the waivers, and compares with `baseline`, which may
 * be NULL. */
void nr_gate_weigh(nr_judge *judge, json_t *baseline, bool replacing);

/* Writes the baseline that the runs would make. */
nr_status nr_gate_write_baseline(const nr_judge *judge, const char *path, nr_error *error);

/* As nr_judging_finish(), with the gate's own reports; new-baseline.json only if `is_whole`. */
nr_exit nr_gate_finish(const nr_options *options, nr_judge *judge, bool is_whole);

/* Does all of nandrig merge for a gate's shards. The "detail" of the first has the texts "name",
 * "gate", "baseline" (which may be empty) and "reproduce". */
nr_exit nr_gate_merge(const nr_options *options, const nr_shard_set *set);

#endif
