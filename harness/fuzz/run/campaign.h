/* A fuzzing campaign: slices of time for each target and engine in turn, on one corpus.
 *
 * Under `out`, corpus/TARGET/ and findings/TARGET/ID/ hold inputs that are named by their content,
 * and history.json the counts. Each is written whole as soon as it is known. */
#ifndef FUZZ_RUN_CAMPAIGN_H
#define FUZZ_RUN_CAMPAIGN_H

#include "fuzz/run/history.h"
#include "fuzz/subject.h"

typedef struct nr_fuzz_plan {
    nr_fuzz_subject subject;
    const char *out;
    const char *only;  /* starts of targets' names, between commas; NULL for all */
    const char *seeds; /* a folder laid out like corpora/; NULL for that one */
    bool engines[NR_ENGINES];
    bool afl_is_optional; /* if it is missing, the report says so */
    bool stops_at_finding;
    double seconds;
    size_t jobs;
    uint64_t seed;
    uint64_t disk_bytes;
} nr_fuzz_plan;

/* SIGINT, SIGTERM and SIGHUP end the fuzzing early, and the report is still made. NR_ERR_INTERNAL
 * or NR_ERR_MEMORY if an engine or the host fails; any other failure is the user's to mend. */
nr_status nr_fuzz_campaign_run(const nr_fuzz_plan *plan, nr_result *result, nr_error *error);

#endif
