/* Plays saved inputs again, with no engine and whatever the compiler. */
#ifndef FUZZ_REPLAY_H
#define FUZZ_REPLAY_H

#include "fuzz/subject.h"

typedef struct nr_fuzz_replay {
    nr_fuzz_subject subject;
    const char *const *paths; /* files and folders */
    size_t path_count;
    size_t jobs;
    bool in_process; /* for a debugger: a crash or a hang is not contained */
    bool sanitizers; /* through the libFuzzer program, which must then be there */
} nr_fuzz_replay;

/* The target of the nearest folder that is named after one, among `path` and its parents; NULL if
 * there is none. */
const nr_fuzz_target *nr_fuzz_target_of_path(const char *path);

/* Adds a failed check for each input with a finding, and a passed one for each target without.
 * A path that holds no input for the subject is NR_ERR_NOT_FOUND. */
nr_status nr_fuzz_replay_run(const nr_fuzz_replay *replay, nr_result *result, nr_error *error);

#endif
