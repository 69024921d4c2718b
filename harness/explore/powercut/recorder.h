/* Makes a list of cuts. One process runs the workload, and keeps a snapshot at each of them; it
 * forks others, which for every cut go back to its snapshot and load the target afresh. */
#ifndef EXPLORE_POWERCUT_RECORDER_H
#define EXPLORE_POWERCUT_RECORDER_H

#include "explore/powercut/survey.h"

enum {
    NR_HANGS_TO_STOP = 3
};

typedef struct nr_cause_tally {
    uint64_t cuts;
    uint32_t first_cut;
    bool untorn; /* that cut fails as well if its write is left to end, and is judged so */
} nr_cause_tally;

typedef struct nr_sweep_tally {
    uint64_t made[NR_SITE_KINDS];
    uint64_t failed[NR_SITE_KINDS];
    uint64_t recovery_cuts;
    uint64_t fired[NR_FAULT_KINDS];
    nr_cause_set met; /* in cuts that passed */
    nr_cause_tally causes[NR_CAUSES];
} nr_sweep_tally;

typedef struct nr_cut_list {
    const uint32_t *cuts; /* in rising order */
    size_t count;
    double deadline_seconds;  /* on nr_meter_seconds(); 0 for none */
    nr_sweep_tally *at_hangs; /* NR_HANGS_TO_STOP of them, for the tally after each hang */
} nr_cut_list;

/* Adds to `tally`. Each hang costs real time, so the cuts after NR_HANGS_TO_STOP are left out. */
nr_status nr_record_cuts(const nr_powercut_options *options, const nr_survey *survey,
                         const nr_cut_list *list, nr_sweep_tally *tally, nr_error *error);

#endif
