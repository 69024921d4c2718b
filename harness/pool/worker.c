/* The life of a worker process, on both sides of the fork. */
#include "pool/worker.h"

#include "pool/meter.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    POOL_END,
    WORKER_END,
    OUTPUT_LIMIT = 1 << 20,
    PIPE_BYTES = 1 << 16,
    DISMISSAL_MS = 20000
};

void nr_worker_step(nr_worker *worker, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(worker->board->step, sizeof worker->board->step, format, arguments);
    va_end(arguments);
    worker->board->started_seconds = nr_meter_seconds();
}

void nr_worker_retire(nr_worker *worker)
{
    worker->board->retiring = true;
}

static _Noreturn void serve(const nr_task_pool *pool, nr_worker *worker)
{
    size_t task = 0;
    while (recv(worker->channel, &task, sizeof task, MSG_WAITALL) == (ssize_t)sizeof task) {
        nr_result *record = nr_result_new("task", "");
        worker->board->retiring = pool->isolate;
        pool->run(pool->context, task, worker, record);
        fflush(NULL);

        const bool retiring = worker->board->retiring;
        if (nr_result_send(record, worker->channel, NULL) != NR_OK) {
            _exit(EXIT_FAILURE);
        }
        if (retiring) {
            _exit(EXIT_SUCCESS);
        }
        nr_result_free(record);
    }
    /* Unlike _exit, this lets a sanitizer look for leaks and a coverage build write its counts. */
    exit(EXIT_SUCCESS);
}

/* A process group of its own lets the pool kill whatever a task starts. */
static void detach(pid_t parent, int output)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (getppid() != parent || dup2(nothing, STDIN_FILENO) < 0 || dup2(output, STDOUT_FILENO) < 0) {
        _exit(EXIT_FAILURE);
    }
    close(nothing);
    close(output);
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
    signal(SIGHUP, SIG_DFL);
    signal(SIGQUIT, SIG_DFL);
}

static void release(nr_worker *worker)
{
    close(worker->channel);
    close(worker->output);
    if (worker->board != NULL) {
        munmap(worker->board, sizeof *worker->board);
    }
    *worker = (nr_worker){0};
}

static nr_worker_board *map_board(void)
{
    const int zeros = open("/dev/zero", O_RDWR);
    if (zeros < 0) {
        return NULL;
    }
    void *board = mmap(NULL, sizeof(nr_worker_board), PROT_READ | PROT_WRITE, MAP_SHARED, zeros, 0);
    close(zeros);
    return board == MAP_FAILED ? NULL : board;
}

nr_status nr_worker_start(const nr_task_pool *pool, nr_worker *workers, size_t count, size_t index,
                          nr_error *error)
{
    int channel[2] = {-1, -1};
    int output[2] = {-1, -1};
    nr_worker_board *board = map_board();
    const bool connected = board != NULL &&
                           socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, channel) == 0 &&
                           pipe(output) == 0 && fcntl(output[POOL_END], F_SETFL, O_NONBLOCK) == 0;

    fflush(NULL);
    const pid_t parent = getpid();
    const pid_t pid = connected ? fork() : -1;
    const int cause = errno;
    if (pid == 0) {
        for (size_t i = 0; i < count; i++) {
            if (workers[i].pid != 0) {
                release(&workers[i]);
            }
        }
        close(channel[POOL_END]);
        close(output[POOL_END]);
        detach(parent, output[WORKER_END]);
        serve(pool, &(nr_worker){.channel = channel[WORKER_END], .board = board});
    }

    close(channel[WORKER_END]);
    close(output[WORKER_END]);
    workers[index] = (nr_worker){
        .pid = pid, .channel = channel[POOL_END], .output = output[POOL_END], .board = board};
    if (pid < 0) {
        release(&workers[index]);
        return nr_error_set(error, NR_ERR_IO, "cannot start a worker: %s", strerror(cause));
    }
    setpgid(pid, pid);
    return NR_OK;
}

void nr_worker_assign(nr_worker *worker, size_t task)
{
    worker->busy = true;
    worker->task = task;
    worker->board->step[0] = '\0';
    worker->board->started_seconds = nr_meter_seconds();
    /* If the worker has died, the pool learns of it from the closed channel. */
    send(worker->channel, &task, sizeof task, MSG_NOSIGNAL);
}

void nr_worker_read_output(nr_worker *worker, nr_text *output)
{
    char bytes[PIPE_BYTES];
    const ssize_t count = read(worker->output, bytes, sizeof bytes);
    if (count == 0) {
        close(worker->output);
        worker->output = -1;
    }
    if (count <= 0 || output->length > OUTPUT_LIMIT) {
        return;
    }

    const size_t room = OUTPUT_LIMIT - output->length;
    nr_text_add_bytes(output, bytes, (size_t)count < room ? (size_t)count : room);
    if ((size_t)count > room) {
        nr_text_add(output, "\n[output past 1 MiB is left out]\n");
    }
}

void nr_worker_dismiss(nr_worker *worker)
{
    shutdown(worker->channel, SHUT_WR);
    poll(&(struct pollfd){.fd = worker->channel, .events = POLLIN}, 1, DISMISSAL_MS);
}

int nr_worker_stop(nr_worker *worker)
{
    /* A process that is already exiting keeps its status. */
    kill(-worker->pid, SIGKILL);
    kill(worker->pid, SIGKILL);
    int status = 0;
    pid_t reaped = 0;
    do {
        reaped = waitpid(worker->pid, &status, 0);
    } while (reaped < 0 && errno == EINTR);
    release(worker);
    return status;
}
