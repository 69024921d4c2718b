/* One client's connection. */
#include "serve/request.h"
#include "serve/server.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>

enum {
    /* A blocked call returns this often, to see whether serving should end. */
    LOOK_MS = 100,
    US_PER_MS = 1000,
    REQUEST_ROOM = NR_HEADER_BYTES + NR_WIRE_MOST_BYTES
};

typedef struct client {
    nr_server *server;
    int socket;
    size_t held; /* bytes of this request, and perhaps of the next */
    uint8_t request[REQUEST_ROOM];
    uint8_t reply[NR_REPLY_ROOM];
} client;

/* Something that the program started may hold its socket open after it has ended. */
static bool should_end(const nr_server *server)
{
    siginfo_t ended = {0};
    if (server->program != 0) {
        waitid(P_PID, (id_t)server->program, &ended, WEXITED | WNOHANG | WNOWAIT);
    }
    return ended.si_pid != 0 || nr_server_is_stopped(server);
}

static bool would_block(ssize_t result)
{
    return result < 0 && (errno == EAGAIN || errno == EINTR);
}

/* NR_ERR_NOT_FOUND if serving ends between requests; NR_ERR_CORRUPT if it ends inside one. */
static nr_status receive(client *peer, size_t count, nr_error *cause)
{
    unsigned waited_ms = 0;
    while (peer->held < count) {
        const ssize_t got =
            recv(peer->socket, peer->request + peer->held, REQUEST_ROOM - peer->held, 0);
        if (got > 0) {
            peer->held += (size_t)got;
            continue;
        }
        waited_ms += peer->held > 0 ? LOOK_MS : 0;
        if (would_block(got) && !should_end(peer->server) &&
            waited_ms <= peer->server->patience_ms) {
            continue;
        }
        if (peer->held == 0) {
            return NR_ERR_NOT_FOUND;
        }
        return nr_error_set(cause, NR_ERR_CORRUPT, "a request stopped after %zu of its %zu bytes",
                            peer->held, count);
    }
    return NR_OK;
}

static bool send_reply(client *peer, size_t count)
{
    unsigned waited_ms = 0;
    for (size_t sent = 0; sent < count;) {
        const ssize_t put = send(peer->socket, peer->reply + sent, count - sent, MSG_NOSIGNAL);
        if (put > 0) {
            sent += (size_t)put;
            continue;
        }
        waited_ms += LOOK_MS;
        if (!would_block(put) || should_end(peer->server) ||
            waited_ms > peer->server->patience_ms) {
            return false;
        }
    }
    return true;
}

static bool refuse(client *peer, const nr_error *cause)
{
    nr_server *server = peer->server;
    if (server->refusals++ == 0) {
        server->first_refusal = *cause;
    }
    return send_reply(peer, nr_request_refuse(server->chip, cause, peer->reply));
}

/* Returns whether the next request can be found. */
static bool answer(client *peer)
{
    nr_error cause;
    size_t length = 0;
    nr_status status = receive(peer, NR_HEADER_BYTES, &cause);
    if (status == NR_OK) {
        status = nr_request_length(peer->request, &length, &cause);
    }
    if (status == NR_OK) {
        status = receive(peer, NR_HEADER_BYTES + length, &cause);
    }
    if (status != NR_OK) {
        if (status == NR_ERR_CORRUPT) {
            refuse(peer, &cause);
        }
        return false;
    }
    size_t reply_bytes = 0;
    status = nr_request_run(peer->server->chip, peer->request + NR_HEADER_BYTES, length,
                            peer->reply, &reply_bytes, &cause);
    peer->held -= NR_HEADER_BYTES + length;
    memmove(peer->request, peer->request + NR_HEADER_BYTES + length, peer->held);
    peer->server->requests += status == NR_OK;
    return status == NR_OK ? send_reply(peer, reply_bytes) : refuse(peer, &cause);
}

static bool prepare(int socket)
{
    struct sockaddr_storage address;
    socklen_t address_bytes = sizeof address;
    int type = 0;
    socklen_t type_bytes = sizeof type;
    const struct timeval look = {.tv_usec = LOOK_MS * US_PER_MS};
    return getpeername(socket, (struct sockaddr *)&address, &address_bytes) == 0 &&
           address.ss_family == AF_UNIX &&
           getsockopt(socket, SOL_SOCKET, SO_TYPE, &type, &type_bytes) == 0 &&
           type == SOCK_STREAM &&
           fcntl(socket, F_SETFL, fcntl(socket, F_GETFL) & ~O_NONBLOCK) == 0 &&
           setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &look, sizeof look) == 0 &&
           setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &look, sizeof look) == 0;
}

nr_status nr_serve_client(nr_server *server, int socket, nr_error *error)
{
    if (!prepare(socket)) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "descriptor %d is not a connected UNIX stream socket", socket);
    }
    client *peer = calloc(1, sizeof *peer);
    if (peer == NULL) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    peer->server = server;
    peer->socket = socket;
    for (bool goes_on = true; goes_on;) {
        goes_on = answer(peer) && !nr_server_is_stopped(server);
    }
    free(peer);
    return NR_OK;
}
