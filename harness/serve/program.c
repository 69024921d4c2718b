/* Starts a program with the bus on a descriptor. */
#include "serve/server.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    NOT_STARTED = 127,
    SIGNALLED = 128
};

/* `news` closes unread if the program starts, and otherwise carries the reason. */
static _Noreturn void become(char *const *words, int socket, int news)
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    news = fcntl(news, F_DUPFD_CLOEXEC, NR_SERVE_DESCRIPTOR + 1);
    if (dup2(socket, NR_SERVE_DESCRIPTOR) >= 0 && fcntl(NR_SERVE_DESCRIPTOR, F_SETFD, 0) == 0) {
        execvp(words[0], words);
    }
    const int cause = errno;
    send(news, &cause, sizeof cause, MSG_NOSIGNAL);
    _exit(NOT_STARTED);
}

/* Returns 0 or an errno value. */
static int start(char *const *words, int socket, pid_t *program)
{
    int news[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, news) != 0) {
        return errno;
    }
    fflush(NULL);
    *program = fork();
    if (*program == 0) {
        become(words, socket, news[1]);
    }
    int cause = *program < 0 ? errno : 0;
    close(news[1]);
    recv(news[0], &cause, sizeof cause, MSG_WAITALL);
    close(news[0]);
    return cause;
}

static int reap(const nr_server *server)
{
    int status = 0;
    do {
        if (nr_server_is_stopped(server)) {
            kill(server->program, SIGTERM);
        }
    } while (waitpid(server->program, &status, 0) < 0 && errno == EINTR);
    return WIFSIGNALED(status) ? SIGNALLED + WTERMSIG(status) : WEXITSTATUS(status);
}

nr_status nr_serve_program(nr_server *server, char *const *words, int *exit_status, nr_error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return nr_error_set(error, NR_ERR_IO, "cannot make a socket: %s", strerror(errno));
    }
    /* If the caller ignores SIGCHLD, the exit status would be lost. */
    signal(SIGCHLD, SIG_DFL);
    const int cause = start(words, ends[1], &server->program);
    close(ends[1]);
    const nr_status status = cause == 0
                                 ? nr_serve_client(server, ends[0], error)
                                 : nr_error_set(error, NR_ERR_NOT_FOUND, "cannot start %s: %s",
                                                words[0], strerror(cause));
    close(ends[0]);
    *exit_status = server->program > 0 ? reap(server) : NOT_STARTED;
    server->program = 0;
    return status;
}
