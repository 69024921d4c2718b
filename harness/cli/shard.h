/* What every command does differently under --shard. */
#ifndef HARNESS_CLI_SHARD_H
#define HARNESS_CLI_SHARD_H

#include "cli/command.h"

/* Removes an earlier run's shard.json, which a merge would take for this one's if this one were
 * refused or killed. The options may be those of a failed parse. */
nr_status nr_shard_withdraw(const nr_options *options, nr_error *error);

/* Notes what must be the same in every shard: flags, operands, their files, and the program. */
nr_status nr_shard_begin(const nr_options *options, nr_error *error);

/* A new record for the shard's own reports. It judges no coverage, and an idle shard passes. */
nr_result *nr_shard_view(const nr_options *options, const nr_result *result);

/* Writes shard.json. */
nr_status nr_shard_end(const nr_options *options, nr_result *result, nr_error *error);

#endif
