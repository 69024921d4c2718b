/* The power-cut sweep and the soak, for any command to call. docs/powercut.md describes both. */
#ifndef EXPLORE_POWERCUT_POWERCUT_H
#define EXPLORE_POWERCUT_POWERCUT_H

#include "explore/powercut/replay_chip.h"
#include "explore/workload/board.h"
#include "lua/campaign.h"
#include "pool/shard.h"

#include <nandrig/internal/result.h>

#define NR_POWERCUT_SUITE "powercut"
#define NR_EVERY_CUT      UINT64_MAX

enum {
    NR_MOST_WORKLOAD_STEPS = NR_MOST_STEPS / 2 /* the rest is for what follows a cut */
};

typedef struct nr_sweep_outcome nr_sweep_outcome;

typedef struct nr_powercut_options {
    nr_board_setup setup;
    /* For the replay files. */
    const char *target_name;
    nr_chip_origin origin;

    const nr_script *workload; /* NULL for the seeded one */
    uint64_t steps;            /* of the seeded one; 0 until garbage collection has begun */
    uint32_t keys;             /* the most to use; 0 for the default */
    bool without_collection;   /* a workload need not reach garbage collection */

    uint64_t cuts;     /* the size of the sample, or NR_EVERY_CUT; 0 for a few seconds' worth */
    uint64_t only_cut; /* unless 0, the sample is that one */
    double seconds;    /* unless 0, the sample grows until this much real time has passed */
    nr_shard shard;    /* of the sample; not with `only_cut` or `seconds` */
    nr_sweep_outcome *outcome; /* unless NULL, a sweep leaves its counts there */

    size_t jobs;
    double hang_seconds;
    uint64_t shrink_effort; /* 0 for none */
    const char *out;        /* findings are saved in its folder "replays" */
    const char *command;    /* repeats the run, without a choice of cuts */
} nr_powercut_options;

/* The wear of a partition, unless the user says otherwise. */
uint32_t nr_powercut_default_wear(const nr_profile *profile);

/* Adds a check for each cause, two for coverage, and figures. A check's name, and its finding, are
 * fixed by its cause. A failed one comes wholly from the cause's lowest cut, which the table
 * "Findings" gives; so that of a whole sample is the lowest of its shards'.
 *
 * The caller never runs the target. NR_ERR_MEMORY and NR_ERR_INTERNAL are the host's failures, and
 * any other is the user's input. */
nr_status nr_powercut_sweep(const nr_powercut_options *options, nr_result *result, nr_error *error);

/* Runs the seeded workload until the store fails, for at most `steps` or `seconds` if they are not
 * 0. It makes no choice of cuts. A `cycles_per_erase` of 0 suits the profile. Fails as above. */
nr_status nr_powercut_soak(const nr_powercut_options *options, nr_result *result, nr_error *error);

#endif
