/* The chips that inputs start from. Opening one is slow, so each start is kept as a snapshot. */
#ifndef FUZZ_TARGETS_BENCH_H
#define FUZZ_TARGETS_BENCH_H

#include "fuzz/session.h"

#include <nandrig/inject.h>

typedef enum nr_bench_profile {
    NR_BENCH_IDEAL,
    NR_BENCH_DATASHEET,
    NR_BENCH_HARSH,
    NR_BENCH_PROFILES
} nr_bench_profile;

enum {
    NR_BENCH_TIMINGS = 2,
    NR_BENCH_SEEDS = 2,
    NR_BENCH_STAGES = 4
};

extern const char *const nr_bench_profiles[NR_BENCH_PROFILES];
extern const char *const nr_bench_timings[NR_BENCH_TIMINGS];

/* The fields of a setup that choose the chip. Its `count` may choose a stage. */
#define NR_BENCH_FIELDS                                                                            \
    NR_FUZZ_NAMED("profile", mode, nr_bench_profiles),                                             \
        NR_FUZZ_NAMED("timing", code, nr_bench_timings),                                           \
        NR_FUZZ_BELOW("chip", value, NR_BENCH_SEEDS)

/* Start from { 0 }, and set the first three. */
typedef struct nr_bench {
    nr_fuzz_session *session;
    void (*prepare)(nr_chip *chip, uint32_t stage, void *context); /* may be NULL */
    bool steady; /* no marginal cells, so that two reads agree */
    nr_chip *chips[NR_FUZZ_MOST_PARTS];
    nr_snapshot *starts[NR_FUZZ_MOST_PARTS][NR_BENCH_PROFILES][NR_BENCH_TIMINGS][NR_BENCH_SEEDS]
                       [NR_BENCH_STAGES];
    uint64_t fired[NR_FUZZ_MOST_PARTS][NR_FAULT_KINDS]; /* as last counted */
} nr_bench;

/* The chip that `setup` asks for, which the bench owns. NULL after a finding. */
nr_chip *nr_bench_start(nr_bench *bench, const nr_fuzz_op *setup);
/* Counts the faults that the input fired as reached. */
void nr_bench_finish(nr_bench *bench);
void nr_bench_free(nr_bench *bench);

/* Lists the kinds of fault that the session's parts can have, less a set of NR_BENCH_FAULT bits. */
#define NR_BENCH_FAULT(fault) (1u << (fault))
void nr_bench_declare_faults(nr_fuzz_session *session, uint32_t excluded);

#endif
