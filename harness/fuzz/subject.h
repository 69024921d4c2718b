/* What inputs are played on, and how a finding is told. */
#ifndef FUZZ_SUBJECT_H
#define FUZZ_SUBJECT_H

#include "fuzz/session.h"

#include <nandrig/internal/result.h>

#define NR_FUZZ_SUITE "fuzz"
#define NR_FUZZ_CRASH "crash" /* starts the id of each */
#define NR_FUZZ_HANG  "hang"

enum {
    NR_FUZZ_HANG_SECONDS = 30 /* of real time, for one input */
};

/* Zeroed but for `program`, it is the built-in parts with the reference drivers and store. */
typedef struct nr_fuzz_subject {
    const char *program; /* as commands that reproduce should name nandrig */
    const nr_part *part;
    const char *part_name; /* as it was typed */
    const char *code;      /* the user's shared object */
    nr_fuzz_blocks blocks;
} nr_fuzz_subject;

/* Whether the target has any bearing on the subject. */
bool nr_fuzz_concerns(const nr_fuzz_subject *subject, const nr_fuzz_target *target);

/* Adds the flags that name the subject. */
void nr_fuzz_subject_flags(const nr_fuzz_subject *subject, nr_text *command);

typedef struct nr_fuzz_case {
    const nr_fuzz_target *target;
    const char *path;
    const nr_text *input;
    bool needs_sanitizers; /* to be reproduced */
} nr_fuzz_case;

/* Adds the failed check, with the input's operations and the command that replays it. */
void nr_fuzz_add_finding(const nr_fuzz_subject *subject, const nr_fuzz_case *failed,
                         const nr_fuzz_finding *finding, nr_result *result);

#endif
