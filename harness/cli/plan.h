/* The campaigns of one run: finds their cases, and runs those in the pool. */
#ifndef HARNESS_CLI_PLAN_H
#define HARNESS_CLI_PLAN_H

#include "cli/command.h"
#include "lua/campaign.h"

enum {
    NR_FLAGS_CAMPAIGN = (NR_FLAGS_JUDGING & ~NR_FLAG_SEED) | NR_FLAG_SEEDS | NR_FLAG_TIMING |
                        NR_FLAG_CASE | NR_FLAG_TIME_LIMIT | NR_FLAG_MEMORY_LIMIT | NR_FLAG_SHARD
};

typedef struct nr_plan_entry nr_plan_entry;

/* Start from { .options = options }. */
typedef struct nr_plan {
    const nr_options *options;
    nr_plan_entry *entries;
    size_t count;
    bool failed; /* for lack of memory, which nr_plan_run() reports */
} nr_plan;

/* Adds a script for a part, which may be NULL. `library` is as in nr_campaign, and with one the
 * script is conformance: its cases speak for `part`, whatever chips they open. The plan borrows
 * the script's strings. */
void nr_plan_add(nr_plan *plan, const nr_script *script, const nr_script *library,
                 const nr_part *part, nr_timing timing);

/* Adds a check for each case to `result`, and frees the plan. Returns NR_EXIT_PASSED if the cases
 * ran, whatever they found, and otherwise complains. */
nr_exit nr_plan_run(nr_plan *plan, nr_result *result);

/* Whether `path` is that of a built-in campaign for `part`, and not of a helper or another part's.
 */
bool nr_is_campaign_for(const char *path, const nr_part *part);

/* Adds a built-in campaign's topic: its file name without ".lua". */
void nr_add_topic(nr_text *text, const char *path);

#endif
