/* Offers a chip's bus to clients, one at a time. A client's mistakes are counted and told to it;
 * only a failure of the host's gives a status other than NR_OK. */
#ifndef HARNESS_SERVE_SERVER_H
#define HARNESS_SERVE_SERVER_H

#include <nandrig/chip.h>
#include <nandrig/internal/error.h>
#include <signal.h>
#include <sys/types.h>

enum {
    NR_SERVE_DESCRIPTOR = 3, /* where a program that the server starts finds its socket */
    NR_SERVE_PATIENCE_MS = 10000
};

typedef struct nr_server {
    nr_chip *chip;
    const volatile sig_atomic_t *stop; /* optional: serving ends once it is not 0 */
    void (*listening)(void);           /* optional: called once a client can connect to the path */
    unsigned patience_ms;              /* with a client that stalls inside a message */

    uint64_t requests;
    uint64_t refusals;
    nr_error first_refusal;
    pid_t program; /* while nr_serve_program() runs one */
} nr_server;

/* Until the client hangs up, or sends what cannot be followed. The caller closes the socket.
 * NR_ERR_ARGUMENT if `socket` is not a connected UNIX stream socket. */
nr_status nr_serve_client(nr_server *server, int socket, nr_error *error);

/* Makes a socket at `path` that only its owner may use, serves until `stop`, and removes it. It
 * replaces nothing but a socket that no one listens on. */
nr_status nr_serve_path(nr_server *server, const char *path, nr_error *error);

/* Starts a program, found as the shell would, and serves it until it ends. It gets SIGTERM at
 * `stop`, or if this process dies. `exit_status` is as the shell's $?. NR_ERR_NOT_FOUND if it could
 * not be started. */
nr_status nr_serve_program(nr_server *server, char *const *words, int *exit_status,
                           nr_error *error);

static inline bool nr_server_is_stopped(const nr_server *server)
{
    return server->stop != NULL && *server->stop != 0;
}

#endif
