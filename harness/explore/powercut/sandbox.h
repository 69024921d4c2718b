/* Runs the target's code in processes of its own, so that a crash or a hang is only a result. */
#ifndef EXPLORE_POWERCUT_SANDBOX_H
#define EXPLORE_POWERCUT_SANDBOX_H

#include "pool/progress.h"

#include <nandrig/internal/error.h>
#include <stdio.h>

/* Zeroed memory that a task shares with its caller, and that costs only what is touched. NULL
 * without memory. */
void *nr_shared_new(size_t bytes);
void nr_shared_free(void *memory, size_t bytes);

typedef struct nr_sandbox {
    size_t tasks;
    size_t jobs;
    double hang_seconds; /* of processor time without a pulse; ten times that of real time */
    bool may_wait;       /* for tasks of its own, so that real time is not limited */
    FILE *output;        /* gets what the tasks print; NULL drops it */
    void *context;

    /* In another process, which may go on to later tasks. */
    void (*run)(void *context, size_t task);
    /* In the caller, as soon as it is known that a task did not return. */
    void (*died)(void *context, size_t task, bool hung, const char *how);
    /* In the caller, after that, in task order; may be NULL. */
    void (*ended)(void *context, size_t task);
} nr_sandbox;

nr_status nr_sandbox_run(const nr_sandbox *sandbox, nr_error *error);

/* For a task: it is making progress. */
void nr_sandbox_pulse(void);
/* For a task: its process is to take no other. */
void nr_sandbox_retire(void);
/* For a task: shows progress on the program's stderr, and takes the bar away when all is done. */
void nr_sandbox_show(nr_progress *progress, size_t done);

#endif
