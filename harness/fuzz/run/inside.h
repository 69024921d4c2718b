/* What the files of a campaign share. */
#ifndef FUZZ_RUN_INSIDE_H
#define FUZZ_RUN_INSIDE_H

#include "fuzz/run/campaign.h"
#include "fuzz/run/examine.h"

#include <time.h>

#define NR_FUZZ_UNREPEATABLE NR_FUZZ_CRASH ".unrepeatable"

enum {
    NR_LANE_KEPT_INPUTS = 3 /* of each finding */
};

/* A target's share of the campaign. */
typedef struct nr_lane {
    nr_fuzz_runner runner;
    nr_path corpus;
    nr_path findings;
    nr_target_history history;
    double charged[NR_ENGINES]; /* seconds, with slices that crashed or still run counted whole */
    size_t running;
    size_t inputs;
    uint64_t disk_bytes;
    double executions; /* of this run, surveys included */
    bool has_had_turn; /* in this run */
    bool is_fuzzed;    /* likewise */
    bool is_surveyed;  /* since its corpus last changed */
    unsigned crashed_surveys;
    nr_text survey; /* what the last one printed */
} nr_lane;

/* One process of an engine. A survey only plays the corpus. */
typedef struct nr_slice {
    nr_lane *lane; /* NULL while the job is free */
    nr_engine engine;
    double seconds; /* 0 for a survey */
    double started;
    nr_path work;
    pid_t child;
    int log;
    bool is_stopping;
} nr_slice;

typedef struct nr_campaign {
    const nr_fuzz_plan *plan;
    nr_fuzz_programs programs;
    nr_path corpora; /* those that came with nandrig */
    nr_path work;
    bool engines[NR_ENGINES];
    nr_lane *lanes;
    size_t lane_count;
    nr_slice *slices; /* one for each job */
    uint64_t slices_started;
    json_t *history;
    double earlier_seconds;
    time_t began;
    nr_result *result;
    nr_error *error;
} nr_campaign;

/* slice.c */

nr_status nr_slice_start(nr_campaign *campaign, nr_slice *slice);

typedef struct nr_slice_counts {
    double executions;
    double edges; /* 0 if it has not said */
} nr_slice_counts;

nr_slice_counts nr_slice_count(const nr_slice *slice);

/* corpus.c */

nr_status nr_lane_seed(nr_campaign *campaign, nr_lane *lane);
/* Takes the new inputs and the crashes out of a work folder, which it then removes. */
nr_status nr_lane_harvest(nr_campaign *campaign, nr_lane *lane, const char *work, bool *crashed);
bool nr_lane_wants_pruning(const nr_campaign *campaign, const nr_lane *lane);
/* Keeps the inputs that add coverage, within the lane's share of the disk. Nothing may be running
 * on the lane. */
nr_status nr_lane_prune(nr_campaign *campaign, nr_lane *lane);
size_t nr_lane_count_findings(const nr_lane *lane);

/* schedule.c */

/* Plays the corpus of each lane that needs it. */
nr_status nr_campaign_survey(nr_campaign *campaign);
nr_status nr_campaign_fuzz(nr_campaign *campaign);

/* report.c */

nr_status nr_campaign_report(nr_campaign *campaign);

#endif
