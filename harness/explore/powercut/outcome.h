/* The counts from which a sweep's report is made. They are plain data, so that those of shards can
 * be stored and added up. */
#ifndef EXPLORE_POWERCUT_OUTCOME_H
#define EXPLORE_POWERCUT_OUTCOME_H

#include "explore/powercut/recorder.h"

#include <jansson.h>

struct nr_sweep_outcome {
    const char *part;
    const char *command;
    bool is_piece; /* one cut or one shard, which need not cut any write */
    bool without_collection;

    /* Of the workload, with no cut in any write. */
    uint64_t possible[NR_SITE_KINDS];
    uint64_t fired[NR_FAULT_KINDS];
    uint64_t steps;
    uint64_t collections;
    nr_cause cause;
    nr_cause_set met;

    nr_sweep_tally tally;
    /* As it stood after each hang. Earlier shards' hangs may stop the whole sweep at any of these.
     */
    nr_sweep_tally at_hangs[NR_HANGS_TO_STOP];
};

/* Adds the failed check of a cause. A first cut of 0 is the workload's own failure. */
typedef nr_status nr_finding_teller(void *context, nr_cause cause, const nr_cause_tally *tally,
                                    nr_result *result, nr_error *error);

/* Adds the checks and figures that nr_powercut_sweep() promises. Fails only as `tell` does. */
nr_status nr_sweep_report(const nr_sweep_outcome *outcome, nr_finding_teller *tell, void *context,
                          nr_result *result, nr_error *error);

/* A new reference, or NULL without memory. */
json_t *nr_sweep_outcome_to_json(const nr_sweep_outcome *outcome);
/* False if `stored` is malformed. The outcome borrows its strings, and is no piece. */
bool nr_sweep_outcome_from_json(json_t *stored, nr_sweep_outcome *outcome);

/* Adds the cuts of the next shard to `whole`, as far as one machine would have gone. */
void nr_sweep_tally_extend(nr_sweep_tally *whole, const nr_sweep_outcome *next);

#endif
