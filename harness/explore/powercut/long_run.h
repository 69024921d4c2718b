/* What takes too long to follow many cuts. A seeded workload has one cut for each of these. */
#ifndef EXPLORE_POWERCUT_LONG_RUN_H
#define EXPLORE_POWERCUT_LONG_RUN_H

#include "explore/powercut/cuts.h"
#include "explore/workload/board.h"

/* On a board that has recovered. Returns whether neither the store nor the host failed. */
bool nr_long_run_make(nr_board *board, nr_long_run which, uint64_t salt, uint32_t keys);

#endif
