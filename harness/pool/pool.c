/* Hands out tasks, watches the workers, and puts their records in order. */
#include "pool/pool.h"

#include "pool/meter.h"
#include "pool/progress.h"
#include "pool/worker.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

enum {
    WATCH_MS = 50,
    CAUSE_BYTES = 128,
    STOP_SIGNALS = 4
};

static const int stop_signals[STOP_SIGNALS] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
static volatile sig_atomic_t caught_signal;

/* What a task left, until its turn comes. */
typedef struct outcome {
    bool done;
    nr_result *record;
    nr_text output;
} outcome;

typedef struct run {
    const nr_task_pool *pool;
    nr_task_pool_taker *take;
    void *take_context;
    nr_worker *workers;
    size_t worker_count;
    struct pollfd *watches; /* each worker's channel, then its output */
    outcome *outcomes;
    size_t assigned;
    size_t finished;
    size_t delivered;
    nr_progress progress;
} run;

static void catch_signal(int number)
{
    caught_signal = number;
}

static void catch_signals(struct sigaction *previous)
{
    const struct sigaction action = {.sa_handler = catch_signal};
    caught_signal = 0;
    /* If SIGCHLD was inherited as ignored, no worker's status could be had. */
    signal(SIGCHLD, SIG_DFL);
    for (size_t i = 0; i < STOP_SIGNALS; i++) {
        sigaction(stop_signals[i], NULL, &previous[i]);
        if (previous[i].sa_handler != SIG_IGN) {
            sigaction(stop_signals[i], &action, NULL);
        }
    }
}

static void pass_on_signals(const struct sigaction *previous)
{
    for (size_t i = 0; i < STOP_SIGNALS; i++) {
        sigaction(stop_signals[i], &previous[i], NULL);
    }
    if (caught_signal != 0) {
        raise(caught_signal);
    }
}

static void describe_exit(int status, char *cause)
{
    if (WIFSIGNALED(status)) {
        snprintf(cause, CAUSE_BYTES, "crashed with signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    } else {
        snprintf(cause, CAUSE_BYTES, "exited with status %d", WEXITSTATUS(status));
    }
}

static void finish_task(run *self, size_t task, nr_result *record)
{
    self->outcomes[task].record = record;
    self->outcomes[task].done = true;
    self->finished++;
}

static void lose_task(run *self, nr_worker *worker, bool hung)
{
    const size_t task = worker->task;
    char step[NR_STEP_BYTES] = {0};
    memcpy(step, worker->board->step, sizeof step - 1);

    char cause[CAUSE_BYTES];
    describe_exit(nr_worker_stop(worker), cause);
    if (hung) {
        snprintf(cause, sizeof cause, "did not end within %g s", self->pool->seconds);
    }

    nr_result *record = nr_result_new("task", "");
    const nr_task_pool_loss loss = {.hung = hung,
                                    .cause = cause,
                                    .step = step,
                                    .output = nr_text_string(&self->outcomes[task].output)};
    self->pool->lost(self->pool->context, task, &loss, record);
    finish_task(self, task, record);
}

static nr_status receive_record(run *self, nr_worker *worker, nr_error *error)
{
    nr_result *record = NULL;
    const nr_status status = nr_result_receive(worker->channel, &record, error);
    if (status == NR_ERR_MEMORY) {
        return status;
    }
    nr_worker_read_output(worker, &self->outcomes[worker->task].output);
    if (status != NR_OK) {
        lose_task(self, worker, false);
        return NR_OK;
    }

    finish_task(self, worker->task, record);
    worker->busy = false;
    if (worker->board->retiring) {
        nr_worker_stop(worker);
    }
    return NR_OK;
}

static nr_status assign_tasks(run *self, nr_error *error)
{
    for (size_t i = 0; i < self->worker_count && self->assigned < self->pool->tasks; i++) {
        nr_worker *worker = &self->workers[i];
        if (worker->pid == 0) {
            const nr_status status =
                nr_worker_start(self->pool, self->workers, self->worker_count, i, error);
            if (status != NR_OK) {
                return status;
            }
        }
        if (!worker->busy) {
            nr_worker_assign(worker, self->assigned++);
        }
    }
    return NR_OK;
}

static bool is_overdue(const run *self, const nr_worker *worker)
{
    return worker->busy && self->pool->seconds > 0 &&
           nr_meter_seconds() - worker->board->started_seconds > self->pool->seconds;
}

static nr_status watch_workers(run *self, nr_error *error)
{
    struct pollfd *channels = self->watches;
    struct pollfd *outputs = self->watches + self->worker_count;
    for (size_t i = 0; i < self->worker_count; i++) {
        const nr_worker *worker = &self->workers[i];
        channels[i] = (struct pollfd){.fd = worker->busy ? worker->channel : -1, .events = POLLIN};
        outputs[i] = (struct pollfd){.fd = worker->busy ? worker->output : -1, .events = POLLIN};
    }
    poll(self->watches, 2 * self->worker_count, WATCH_MS);

    nr_status status = NR_OK;
    for (size_t i = 0; i < self->worker_count && status == NR_OK; i++) {
        nr_worker *worker = &self->workers[i];
        if (outputs[i].revents != 0) {
            nr_worker_read_output(worker, &self->outcomes[worker->task].output);
        }
        if (channels[i].revents != 0) {
            status = receive_record(self, worker, error);
        } else if (is_overdue(self, worker) && poll(&channels[i], 1, 0) == 0) {
            lose_task(self, worker, true);
        }
    }
    return status;
}

static void discard(outcome *left)
{
    nr_result_free(left->record);
    left->record = NULL;
    nr_text_free(&left->output);
}

static void deliver_in_order(run *self)
{
    while (self->delivered < self->pool->tasks && self->outcomes[self->delivered].done) {
        outcome *next = &self->outcomes[self->delivered];
        if (next->output.length > 0) {
            nr_progress_clear(&self->progress);
            fwrite(next->output.bytes, 1, next->output.length, stdout);
            fflush(stdout);
        }
        self->take(self->take_context, self->delivered++, next->record);
        discard(next);
    }
}

static nr_status stop_workers(run *self, nr_status status, nr_error *error)
{
    for (size_t i = 0; i < self->worker_count; i++) {
        nr_worker *worker = &self->workers[i];
        if (worker->pid == 0) {
            continue;
        }
        if (status == NR_OK) {
            nr_worker_dismiss(worker);
        }
        const int exit_status = nr_worker_stop(worker);
        if (status == NR_OK && exit_status != 0) {
            char cause[CAUSE_BYTES];
            describe_exit(exit_status, cause);
            status = nr_error_set(error, NR_ERR_INTERNAL, "after its tasks, a worker %s", cause);
        }
    }
    return status;
}

static nr_status run_tasks(run *self, nr_error *error)
{
    struct sigaction previous[STOP_SIGNALS];
    catch_signals(previous);
    self->progress = nr_progress_start(self->pool->label, self->pool->tasks);

    nr_status status = NR_OK;
    while (status == NR_OK && self->delivered < self->pool->tasks) {
        status = assign_tasks(self, error);
        if (status == NR_OK) {
            status = watch_workers(self, error);
        }
        if (caught_signal != 0) {
            status = nr_error_set(error, NR_ERR_IO, "interrupted");
        }
        deliver_in_order(self);
        nr_progress_show(&self->progress, self->finished);
    }

    nr_progress_clear(&self->progress);
    status = stop_workers(self, status, error);
    for (size_t task = self->delivered; task < self->assigned; task++) {
        discard(&self->outcomes[task]);
    }
    pass_on_signals(previous);
    return status;
}

static nr_status run_pool(const nr_task_pool *pool, nr_task_pool_taker *take, void *context,
                          nr_error *error)
{
    if (pool->tasks == 0) {
        return NR_OK;
    }
    const size_t jobs = pool->jobs > 0 ? pool->jobs : 1;
    run self = {.pool = pool, .take = take, .take_context = context};
    self.worker_count = jobs < pool->tasks ? jobs : pool->tasks;
    self.workers = calloc(self.worker_count, sizeof *self.workers);
    self.watches = calloc(2 * self.worker_count, sizeof *self.watches);
    self.outcomes = calloc(pool->tasks, sizeof *self.outcomes);

    const bool allocated = self.workers != NULL && self.watches != NULL && self.outcomes != NULL;
    const nr_status status =
        allocated ? run_tasks(&self, error) : nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    free(self.workers);
    free(self.watches);
    free(self.outcomes);
    return status;
}

static void append_record(void *result, size_t task, const nr_result *record)
{
    (void)task;
    nr_result_append(result, record);
}

nr_status nr_task_pool_run(const nr_task_pool *pool, nr_result *result, nr_error *error)
{
    return run_pool(pool, append_record, result, error);
}

nr_status nr_task_pool_each(const nr_task_pool *pool, nr_task_pool_taker *take, nr_error *error)
{
    return run_pool(pool, take, pool->context, error);
}
