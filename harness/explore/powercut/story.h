/* One run of a board from a new chip, and all that came of it. A story is kept in shared memory as
 * it unfolds, so it survives a crash of the target. */
#ifndef EXPLORE_POWERCUT_STORY_H
#define EXPLORE_POWERCUT_STORY_H

#include "explore/powercut/timeline.h"

#include <nandrig/internal/text.h>

/* Steps that their owner frees. */
typedef struct nr_scenario {
    nr_step *steps;
    size_t count;
} nr_scenario;

typedef struct nr_story {
    nr_store_failure failure; /* its cause is NR_CAUSE_NONE if the store did not fail */
    nr_cause_set met;
    nr_board_counts counts;
    uint64_t fired[NR_FAULT_KINDS];
    nr_timeline timeline;
    char call[NR_PHRASE_BYTES]; /* the last of the target's */
    nr_status status;
    nr_error error;
    uint32_t step_count; /* that were begun; as many as fit are in `steps` */
    nr_step steps[NR_MOST_STEPS];
} nr_story;

/* Runs steps on the board, which is open. */
typedef void nr_plot(void *context, nr_board *board);

typedef struct nr_telling {
    const nr_board_setup *setup;
    double hang_seconds;
    bool in_process; /* for a debugger: nothing is contained, and nothing is captured */
    nr_text *output; /* unless NULL, it gets what the target prints, and a timeline is kept */
} nr_telling;

/* NULL without memory. */
nr_story *nr_story_new(void);
void nr_story_free(nr_story *story);

/* Overwrites the story. Fails if the host does, or with the board's status. */
nr_status nr_story_run(nr_story *story, const nr_telling *telling, nr_plot *plot, void *context,
                       nr_error *error);
/* The same with the plot of a scenario. */
nr_status nr_story_play(nr_story *story, const nr_telling *telling, const nr_scenario *scenario,
                        nr_error *error);

/* Replaces `scenario` with the steps that ran, cuts included. */
nr_status nr_story_scenario(const nr_story *story, nr_scenario *scenario, nr_error *error);

void nr_story_report_faults(const nr_story *story, nr_result *result);

/* Adds the failed check for the story's failure. `output` is the target's. */
void nr_story_report(const nr_story *story, const nr_text *output, const nr_result_check *heading,
                     nr_result *result);

#endif
