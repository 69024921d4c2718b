/* One worker process, as the pool sees it. */
#ifndef HARNESS_POOL_WORKER_H
#define HARNESS_POOL_WORKER_H

#include "pool/pool.h"

#include <nandrig/internal/text.h>
#include <stdatomic.h>
#include <sys/types.h>

enum {
    NR_STEP_BYTES = 256
};

/* Memory that both processes share, so it outlives a crash. */
typedef struct nr_worker_board {
    _Atomic double started_seconds;
    bool retiring;
    char step[NR_STEP_BYTES];
} nr_worker_board;

struct nr_worker {
    pid_t pid;   /* 0 while there is no process */
    int channel; /* task numbers go out, and records come back */
    int output;  /* its stdout; -1 once that has closed */
    bool busy;
    size_t task;
    nr_worker_board *board;
};

/* Forks workers[index], which drops what it inherits of the other `count` - 1. */
nr_status nr_worker_start(const nr_task_pool *pool, nr_worker *workers, size_t count, size_t index,
                          nr_error *error);
void nr_worker_assign(nr_worker *worker, size_t task);
/* Adds what it has printed so far, without blocking. */
void nr_worker_read_output(nr_worker *worker, nr_text *output);
/* Asks an idle worker to exit, and waits a while for that. */
void nr_worker_dismiss(nr_worker *worker);
/* Kills it and all that it started. Returns its status as waitpid gives it. */
int nr_worker_stop(nr_worker *worker);

#endif
