/* Finding and starting the engines' programs. */
#ifndef FUZZ_RUN_PROGRAMS_H
#define FUZZ_RUN_PROGRAMS_H

#include "fuzz/folder.h"
#include "fuzz/subject.h"

#include <sys/types.h>

typedef struct nr_fuzz_programs {
    nr_path folder; /* holds libfuzzer, afl and afl-mutator.so */
    bool is_stale;  /* they are older than nandrig itself */
} nr_fuzz_programs;

/* The corpora that come with this build or installation; empty if they are not there. */
nr_path nr_fuzz_find_corpora(void);

/* Each gives NR_ERR_NOT_FOUND, with a message that names what to install. */
nr_status nr_fuzz_find_programs(nr_fuzz_programs *programs, nr_error *error);
nr_status nr_fuzz_find_afl(const nr_fuzz_programs *programs, nr_error *error);

typedef struct nr_fuzz_runner {
    const nr_fuzz_programs *programs;
    const nr_fuzz_subject *subject;
    const nr_fuzz_target *target;
} nr_fuzz_runner;

typedef struct nr_fuzz_launch {
    const char *const *words;     /* ends with NULL */
    const char *const *variables; /* a name and its value in turn, then NULL; may be NULL */
    const char *findings;         /* where inputs with findings go; empty for nowhere */
    bool symbols;                 /* in a sanitizer's report, which takes time */
    bool is_afl;
    int output; /* a descriptor for all that it prints */
} nr_fuzz_launch;

/* Starts it in a process group of its own. It ends if nandrig does. */
nr_status nr_fuzz_start(const nr_fuzz_runner *runner, const nr_fuzz_launch *launch, pid_t *child,
                        nr_error *error);

/* Adds the last part of what a program has printed to `output`, with no NUL in it. */
void nr_fuzz_read_output(int descriptor, nr_text *output);

/* Runs it to its end, in place of `launch.output` into `output`. `*succeeded` is by its status. */
nr_status nr_fuzz_run(const nr_fuzz_runner *runner, nr_fuzz_launch launch, nr_text *output,
                      bool *succeeded, nr_error *error);

/* What follows `start` where it first occurs, or NULL. */
const char *nr_fuzz_after(const char *text, const char *start);
/* Copies up to the end of the line, as far as it fits. */
void nr_fuzz_copy_line(char *to, size_t room, const char *line);

#endif
