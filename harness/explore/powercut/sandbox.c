#define _DEFAULT_SOURCE /* NOLINT: the C library's switch for MAP_NORESERVE */
#include "explore/powercut/sandbox.h"

#include "pool/pool.h"

#include <fcntl.h>
#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

enum {
    TICKS_TO_HANG = 4,
    REAL_TIME_FACTOR = 10,
    PULSES_PER_REPORT = 256,
    /* A fork costs as much as a cut. A process that lived for ever would gather a target's leaks.
     */
    TASKS_PER_PROCESS = 1024,
    HEAP_KEPT_BYTES = 256 << 20,
    LARGEST_HEAP_BLOCK = 16 << 20,
    MICROSECONDS = 1000000
};

/* The state of the task that this process runs, which a signal handler has to reach. */
static volatile sig_atomic_t quiet_ticks;
static bool *volatile hung_flag;
static nr_worker *own_worker;
static unsigned pulses;
static bool in_task;
static int program_stderr = -1;

typedef struct running {
    const nr_sandbox *sandbox;
    bool *hung;         /* shared, for each task */
    unsigned tasks_run; /* by this process */
} running;

void *nr_shared_new(size_t bytes)
{
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

void nr_shared_free(void *memory, size_t bytes)
{
    if (memory) {
        munmap(memory, bytes);
    }
}

void nr_sandbox_pulse(void)
{
    quiet_ticks = 0;
    if (own_worker && ++pulses % PULSES_PER_REPORT == 0) {
        nr_worker_step(own_worker, "%s", "");
    }
}

void nr_sandbox_retire(void)
{
    nr_worker_retire(own_worker);
}

void nr_sandbox_show(nr_progress *progress, size_t done)
{
    const int own = dup(STDERR_FILENO);
    dup2(program_stderr, STDERR_FILENO);
    if (done < progress->total) {
        nr_progress_show(progress, done);
    } else {
        nr_progress_clear(progress);
    }
    dup2(own, STDERR_FILENO);
    close(own);
}

static void on_tick(int number)
{
    (void)number;
    quiet_ticks = quiet_ticks + 1;
    if (quiet_ticks > TICKS_TO_HANG) {
        *hung_flag = true;
        _exit(EXIT_FAILURE);
    }
}

/* Processor time, so that a busy host makes no findings. */
static void watch_for_hang(double seconds, bool *hung)
{
    hung_flag = hung;
    quiet_ticks = 0;
    sigaction(SIGPROF, &(struct sigaction){.sa_handler = on_tick, .sa_flags = SA_RESTART}, NULL);
    const double tick = fmin(seconds / TICKS_TO_HANG, INT32_MAX);
    const struct timeval period = {(time_t)tick, (suseconds_t)(fmod(tick, 1) * MICROSECONDS) | 1};
    setitimer(ITIMER_PROF, &(struct itimerval){period, period}, NULL);
}

static void divert_output(FILE *output)
{
    if (program_stderr < 0) {
        program_stderr = dup(STDERR_FILENO);
    }
    const int sink = output ? dup(fileno(output)) : open("/dev/null", O_WRONLY);
    dup2(sink, STDOUT_FILENO);
    dup2(sink, STDERR_FILENO);
    close(sink);
    if (output) {
        setvbuf(stdout, NULL, _IONBF, 0);
    }
}

/* What a target has leaked is no failure of the process, as a sanitizer would have it. */
static void end_quietly(void)
{
    if (!in_task) {
        _exit(EXIT_SUCCESS);
    }
}

static void prepare_process(const nr_sandbox *sandbox)
{
    /* A sweep may crash a thousand times. */
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    /* Each cut frees a chip's worth of pages, which the next would have to fault in again. */
    mallopt(M_TRIM_THRESHOLD, HEAP_KEPT_BYTES);
    mallopt(M_MMAP_THRESHOLD, LARGEST_HEAP_BLOCK);
    atexit(end_quietly);
    divert_output(sandbox->output);
}

static void run_task(void *context, size_t task, nr_worker *worker, nr_result *record)
{
    (void)record;
    running *self = context;
    own_worker = worker;
    if (self->tasks_run++ == 0) {
        prepare_process(self->sandbox);
    }
    if (self->tasks_run == TASKS_PER_PROCESS || self->sandbox->tasks == 1) {
        nr_worker_retire(worker);
    }
    in_task = true;
    watch_for_hang(self->sandbox->hang_seconds, &self->hung[task]);
    self->sandbox->run(self->sandbox->context, task);
    in_task = false;
}

static void lose_task(void *context, size_t task, const nr_task_pool_loss *loss, nr_result *record)
{
    (void)record;
    const running *self = context;
    self->sandbox->died(self->sandbox->context, task, loss->hung || self->hung[task], loss->cause);
}

static void end_task(void *context, size_t task, const nr_result *record)
{
    (void)record;
    const running *self = context;
    nr_sandbox_pulse();
    if (self->sandbox->ended) {
        self->sandbox->ended(self->sandbox->context, task);
    }
}

nr_status nr_sandbox_run(const nr_sandbox *sandbox, nr_error *error)
{
    running self = {sandbox, nr_shared_new(sandbox->tasks + 1), 0};
    if (!self.hung) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    const nr_task_pool pool = {
        .tasks = sandbox->tasks,
        .jobs = sandbox->jobs,
        .seconds = sandbox->may_wait ? 0 : REAL_TIME_FACTOR * sandbox->hang_seconds,
        .context = &self,
        .run = run_task,
        .lost = lose_task,
    };
    const nr_status status = nr_task_pool_each(&pool, end_task, error);
    nr_shared_free(self.hung, sandbox->tasks + 1);
    return status;
}
