/* Puts a driver through the conditions that its part's datasheet allows. docs/qualify.md lists the
 * requirements. */
#ifndef EXPLORE_QUALIFY_QUALIFY_H
#define EXPLORE_QUALIFY_QUALIFY_H

#include "explore/target.h"
#include "pool/shard.h"

#include <nandrig/internal/result.h>

typedef struct nr_qualify_options {
    const nr_loaded_target *target;
    const nr_part *part;
    const nr_profile *profile; /* for the worn chip; the other requirements place their faults */
    uint64_t seed;
    const char *only; /* the id of one requirement; NULL for all */
    bool in_process;  /* `only` runs in the caller, with no time limit */
    nr_shard shard;   /* a check's outcome does not depend on the split */
    size_t jobs;
    double seconds;     /* of real time for each call of the driver; 0 for no limit */
    const char *repeat; /* the command that repeats the run; a check adds its own --case */
} nr_qualify_options;

/* Adds a check for each requirement that applies to the part, named by its stable id. But for
 * `in_process`, the driver runs only in forked processes. NR_ERR_ARGUMENT if `only` names none of
 * them; otherwise it fails only if the host does. */
nr_status nr_qualify(const nr_qualify_options *options, nr_result *result, nr_error *error);

#endif
