/* Loading the code under test. */
#ifndef EXPLORE_TARGET_H
#define EXPLORE_TARGET_H

#include <limits.h>
#include <nandrig/internal/error.h>
#include <nandrig/target.h>
#include <sys/stat.h>

typedef enum nr_target_need {
    NR_NEEDS_DRIVER,
    NR_NEEDS_STORE
} nr_target_need;

/* A target stays loaded until the process ends. */
typedef struct nr_loaded_target {
    const nr_flash_driver *driver; /* NULL for the reference driver */
    const nr_store *store;         /* NULL for the reference store */
    char path[PATH_MAX];           /* empty for code that is part of the program */
    struct stat file;              /* as it was loaded */
    /* If set, nr_target_renew() calls this, and the target stays loaded. */
    void (*restore_globals)(void);
} nr_loaded_target;

/* `name` is a path, or "ref". It calls none of the target's functions, so a child forked later
 * starts with fresh globals. Any failure is the user's input, and `error` names the cause.
 *
 * For a target that was built with ASan, it starts the program again with that runtime. So call it
 * before anything is printed or written. */
nr_status nr_target_load(const char *name, nr_target_need need, nr_loaded_target *target,
                         nr_error *error);

/* Unloads the target and loads it again, which gives it and its libraries fresh globals, as a
 * board's restart would. Every earlier pointer into it is then void, those in copies of `target`
 * too. NR_ERR_IO if its file has changed. */
nr_status nr_target_renew(nr_loaded_target *target, nr_error *error);

/* The target's driver, or else the part's reference driver. */
const nr_flash_driver *nr_target_driver(const nr_loaded_target *target, const nr_part *part);

#endif
