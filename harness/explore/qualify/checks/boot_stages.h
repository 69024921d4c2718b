/* States in which a boot ROM, a boot loader or a watchdog can leave a chip that keeps its power. */
#ifndef EXPLORE_QUALIFY_CHECKS_BOOT_STAGES_H
#define EXPLORE_QUALIFY_CHECKS_BOOT_STAGES_H

#include "explore/qualify/trial.h"

typedef struct nr_boot_stage {
    const char *state; /* follows "a chip left" */
    nr_bus_kind bus;
    const char *family; /* NULL for all on that bus */
    /* Starts from a chip that is ready, reset and unlocked, and may spoil `block`. */
    void (*enter)(nr_trial *trial, uint32_t block);
} nr_boot_stage;

/* Those of the trial's part in turn; NULL past the last. */
const nr_boot_stage *nr_boot_stage_at(const nr_trial *trial, size_t index);

/* Cycles the power, and leaves each die in that state. False if the part has no such state. */
bool nr_boot_stage_run(nr_trial *trial, const nr_boot_stage *stage, uint32_t block);

/* Behind the driver's back, starts an erase of `block`, on the die last used, that never ends.
 * False if the chip would not begin it. */
bool nr_hang_chip(nr_trial *trial, uint32_t block);

#endif
