/* Runs the workload with no cut in any write, and lists the places where there could be one. */
#ifndef EXPLORE_POWERCUT_SURVEY_H
#define EXPLORE_POWERCUT_SURVEY_H

#include "explore/powercut/cuts.h"
#include "explore/powercut/powercut.h"
#include "explore/powercut/story.h"

enum {
    NR_DEFAULT_KEYS = 96
};

typedef struct nr_survey {
    nr_story *story; /* its steps are the workload, as far as the store got */
    nr_sites *sites; /* of the steps that passed */
    nr_store_limits *limits;
} nr_survey;

static inline uint32_t nr_sweep_keys(const nr_powercut_options *options)
{
    return options->keys > 0 ? options->keys : NR_DEFAULT_KEYS;
}

/* Free it whether or not this fails. A failure of the store is no failure here. */
nr_status nr_survey_run(const nr_powercut_options *options, nr_survey *survey, nr_error *error);
void nr_survey_free(nr_survey *survey);

#endif
