/* Recoveries that are cut again and again, and torn pages that come and go. */
#ifndef EXPLORE_POWERCUT_BROWNOUT_H
#define EXPLORE_POWERCUT_BROWNOUT_H

#include "explore/powercut/errand.h"

/* Runs short episodes, each from the same newly formatted store, until it fails one. */
void nr_brownouts_run(nr_errand *self);

#endif
