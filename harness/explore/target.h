/* Loading the code under test. */
#ifndef EXPLORE_TARGET_H
#define EXPLORE_TARGET_H

#include <nandrig/internal/error.h>
#include <nandrig/target.h>

typedef enum nr_target_need {
    NR_NEEDS_DRIVER,
    NR_NEEDS_STORE
} nr_target_need;

/* A target stays loaded until the process ends. */
typedef struct nr_loaded_target {
    const nr_flash_driver *driver; /* NULL for the reference driver */
    const nr_store *store;         /* NULL for the reference store */
} nr_loaded_target;

/* `name` is a path, or "ref". It calls none of the target's functions, so a child forked later
 * starts with fresh globals. Any failure is the user's input, and `error` names the cause. */
nr_status nr_target_load(const char *name, nr_target_need need, nr_loaded_target *target,
                         nr_error *error);

/* The target's driver, or else the part's reference driver. */
const nr_flash_driver *nr_target_driver(const nr_loaded_target *target, const nr_part *part);

#endif
