/* The reference store on a chip, beside a shadow of what it must hold. */
#ifndef TESTS_HARNESS_STORE_SHADOW_H
#define TESTS_HARNESS_STORE_SHADOW_H

#include "support/chips.h"
#include "support/unit.h"

#include <nandrig/store.h>

enum {
    SHADOW_FIRST_BLOCK = 16,
    SHADOW_BLOCKS = 8,
    SHADOW_MAX_KEYS = 512,
    SHADOW_ABSENT = 0
};

typedef struct shadowed_store {
    nr_chip *chip;
    nr_partition partition;
    const nr_store *store;
    void *self;
    nr_store_limits limits;
    uint64_t random;
    uint64_t tags[SHADOW_MAX_KEYS]; /* a tag gives a value and its length */
    uint32_t flying_key;            /* of a write that failed, until a check has seen its outcome */
    uint64_t flying_tag;
    bool in_flight;
} shadowed_store;

/* A new chip with its driver started, and no store yet. */
void shadow_open_blank(shadowed_store *rig, const nr_part *part, const char *profile,
                       uint64_t seed);
void shadow_format(shadowed_store *rig);
/* Both, which leaves the store mounted. */
void shadow_open(shadowed_store *rig, const nr_part *part, const char *profile, uint64_t seed);
/* Checks that no rule was broken, but for reuse of a block whose failure a cut made it forget. */
void shadow_close(shadowed_store *rig, bool may_forget_failures);

uint32_t shadow_pick(shadowed_store *rig, uint32_t choices);
nr_status shadow_put(shadowed_store *rig, uint32_t key);
nr_status shadow_remove(shadowed_store *rig, uint32_t key);
nr_status shadow_get(shadowed_store *rig, uint32_t key);
/* Ends the test unless the store holds just what the shadow does. */
void shadow_verify(shadowed_store *rig);

void shadow_arm(shadowed_store *rig, nr_cut_trigger trigger, uint64_t count, double fraction);
/* Cuts the power and starts the driver again, which leaves the store unmounted. */
void shadow_power_cycle(shadowed_store *rig);
nr_status shadow_mount(shadowed_store *rig);
/* Both, and then a verify. */
void shadow_reboot(shadowed_store *rig);

/* Where the value of `key` is, found by reading the partition. */
void shadow_locate(shadowed_store *rig, uint32_t key, uint32_t *block, uint32_t *page);
/* Flips that many bits in the page's last sector. */
void shadow_flip(shadowed_store *rig, uint32_t block, uint32_t page, uint32_t bits);
uint32_t shadow_cycles(shadowed_store *rig, uint32_t block);

#endif
