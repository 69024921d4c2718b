/* Faults other than cuts. Each spends a block or a key, so a workload can afford few of them; after
 * a cut, whose outcome is thrown away, they can be tried at many places. */
#ifndef EXPLORE_POWERCUT_DETOUR_H
#define EXPLORE_POWERCUT_DETOUR_H

#include "explore/workload/board.h"

/* Runs the one that `salt` chooses on a mounted store. False if the store failed, or the host. */
bool nr_detour_run(nr_board *board, uint64_t salt, uint32_t keys);

#endif
