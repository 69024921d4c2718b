/* What nandrig replay shares with nandrig fuzz. */
#ifndef HARNESS_CLI_FUZZ_H
#define HARNESS_CLI_FUZZ_H

#include "cli/command.h"
#include "fuzz/replay.h"

/* Whether the operand is a folder, or an input of a fuzz target. */
bool nr_is_fuzz_operand(const char *path);

/* Replays the operands. Of `replay`, the caller sets only the two switches. */
nr_exit nr_replay_fuzz_inputs(const nr_options *options, const char *target, nr_block_range blocks,
                              nr_fuzz_replay replay);

#endif
