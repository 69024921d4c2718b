/* Faults other than cuts. Each spends a block or a key, so a workload can afford few of them; after
 * a cut, whose outcome is thrown away, they can be tried at many places. */
#ifndef EXPLORE_POWERCUT_DETOUR_H
#define EXPLORE_POWERCUT_DETOUR_H

#include "explore/powercut/errand.h"

/* Runs the one that `salt` chooses on a mounted store. False if the store failed, or the host. */
bool nr_detour_run(nr_board *board, uint64_t salt, uint32_t keys);

/* Puts the key's page past its ECC, and writes other keys until garbage collection has dealt with
 * it, or the store refuses a call. Returns whether the board can go on. */
bool nr_detour_lose_page(nr_errand *self, uint32_t key);

/* Formats, and checks that no key is left. Returns the same. */
bool nr_detour_format_again(nr_errand *self);

/* Makes a block factory-bad, formats, and writes for a lap. */
void nr_detour_add_factory_bad(nr_errand *self);

#endif
