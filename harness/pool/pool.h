/* Runs numbered tasks in forked workers, and hands back their records in task order.
 *
 * A worker is a copy of the caller as it was at some time during nr_task_pool_run(). It reads
 * nothing from stdin. What a task writes to stdout appears in task order too, up to 1 MiB of it. A
 * worker and all that it started end with the run, also on SIGINT, SIGTERM, SIGHUP or SIGQUIT. */
#ifndef HARNESS_POOL_POOL_H
#define HARNESS_POOL_POOL_H

#include <nandrig/internal/result.h>

typedef struct nr_worker nr_worker;

/* Why a task gave no record. */
typedef struct nr_task_pool_loss {
    bool hung;          /* it passed the time limit; otherwise it crashed or exited */
    const char *cause;  /* such as "crashed with signal 11 (Segmentation fault)" */
    const char *step;   /* from the task's last nr_worker_step(), or "" */
    const char *output; /* what it had written to stdout */
} nr_task_pool_loss;

typedef struct nr_task_pool {
    size_t tasks;
    size_t jobs;       /* the most workers at once; at least 1 */
    double seconds;    /* for each task, or each step of it; 0 for no limit */
    bool isolate;      /* a new process for each task, so that none sees what another left */
    const char *label; /* what progress calls the tasks; NULL for no progress */
    void *context;

    /* In a worker: adds the task's findings to the empty `record`. */
    void (*run)(void *context, size_t task, nr_worker *worker, nr_result *record);
    /* In the caller: adds a failed check to the empty `record`. All that `run` added is gone. */
    void (*lost)(void *context, size_t task, const nr_task_pool_loss *loss, nr_result *record);
} nr_task_pool;

/* Appends each task's record to `result`. Fails only if the host does: NR_ERR_MEMORY, NR_ERR_IO,
 * or NR_ERR_INTERNAL for a worker that failed after its tasks, as one that leaks does under ASan.
 */
nr_status nr_task_pool_run(const nr_task_pool *pool, nr_result *result, nr_error *error);

/* The same, but gives each record to `take`, which borrows it, with the pool's context. */
typedef void nr_task_pool_taker(void *context, size_t task, const nr_result *record);
nr_status nr_task_pool_each(const nr_task_pool *pool, nr_task_pool_taker *take, nr_error *error);

/* For `run`. Names what the task does next, and starts the time limit again. */
void nr_worker_step(nr_worker *worker, const char *format, ...) NR_PRINTF(2, 3);
/* For `run`. The process ends after this task, because its state can no longer be trusted. */
void nr_worker_retire(nr_worker *worker);

#endif
