/* Gives a user's target fresh globals without unloading it, since an engine keeps pointers to its
 * coverage counters. */
#ifndef FUZZ_ENGINE_GLOBALS_H
#define FUZZ_ENGINE_GLOBALS_H

#include "explore/target.h"

/* Saves the target's globals as they are now, and sets its restore_globals. Once in a process.
 * `*has_coverage` says whether it was built with counters. */
nr_status nr_globals_save(nr_loaded_target *target, bool *has_coverage, nr_error *error);

#endif
