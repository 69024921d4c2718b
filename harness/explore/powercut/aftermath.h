/* What a store is put through after one cut. */
#ifndef EXPLORE_POWERCUT_AFTERMATH_H
#define EXPLORE_POWERCUT_AFTERMATH_H

#include "explore/powercut/cuts.h"
#include "explore/workload/board.h"

/* Cuts power at `moment`, and runs steps until the store fails or has shown that it recovered. New
 * writes go to `keys` of its keys. Returns whether its recovery was cut too. */
bool nr_aftermath_run(nr_board *board, const nr_moment *moment, const nr_cut_plan *plan,
                      uint32_t keys);

#endif
