/* Drops the steps that a failure does not need. */
#ifndef EXPLORE_POWERCUT_SHRINK_H
#define EXPLORE_POWERCUT_SHRINK_H

#include "explore/powercut/story.h"

/* `scenario` fails by `cause`, before and after. The work is bounded by `effort`, in what the chip
 * is asked to do, so the outcome is the same on any host. `story` is overwritten. */
nr_status nr_shrink(nr_scenario *scenario, nr_cause cause, uint64_t effort,
                    const nr_telling *telling, nr_story *story, nr_error *error);

#endif
