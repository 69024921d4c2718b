/* A user's workload: a Lua script whose calls become steps. docs/powercut.md lists them. */
#ifndef EXPLORE_POWERCUT_SCRIPT_H
#define EXPLORE_POWERCUT_SCRIPT_H

#include "explore/powercut/story.h"
#include "lua/campaign.h"

/* Runs the script for a board that has been mounted, and overwrites `scenario`, which the caller
 * frees. It takes at most `most` steps. A script's error is NR_ERR_ARGUMENT. */
nr_status nr_script_steps(const nr_script *script, const nr_board *board, size_t most,
                          nr_scenario *scenario, nr_error *error);

#endif
