/* Carries out a gate's runs. Each is an ordinary command, in a process of its own. */
#ifndef HARNESS_GATE_RUNS_H
#define HARNESS_GATE_RUNS_H

#include "cli/command.h"
#include "gate/gate_file.h"

/* Sets *words to a new list of the words after the command's name, once its flags have accepted
 * them. They lack --out, --jobs and --shard. */
nr_status nr_gate_run_words(const nr_gate *gate, const nr_gate_run *run, json_t **words,
                            nr_error *error);

/* Adds the command as a user would type it. */
void nr_gate_run_command(const char *program, const nr_gate_run *run, const json_t *words,
                         nr_text *command);

/* The share of the run at `index` that falls to `shard`: the same shard, a count of 0 for the whole
 * run, or false for none of it. */
bool nr_gate_run_share(const nr_gate *gate, size_t index, nr_shard shard, nr_shard *share);

/* Adds to `seals` a checksum of the file that holds the outcome of that share, in the shard's
 * `folder`. False without memory. */
bool nr_gate_run_seal(json_t *seals, const char *folder, const nr_gate_run *run, nr_shard share);

/* Runs it into its folder under --out, and reads what it found. Otherwise *found is NULL, and the
 * status is NR_EXIT_USAGE or NR_EXIT_BROKEN. */
nr_exit nr_gate_run_execute(const nr_options *options, const nr_gate_run *run, const json_t *words,
                            nr_shard share, nr_result **found, nr_error *error);

#endif
