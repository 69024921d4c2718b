/* A socket in the file system, and its clients in turn. */
#include "serve/server.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    LOOK_MS = 100,
    WAITING_CLIENTS = 16,
    OWNER_ONLY_MASK = 0177
};

/* As a server that was killed leaves it. */
static bool is_abandoned(const struct sockaddr_un *address)
{
    struct stat found;
    if (lstat(address->sun_path, &found) != 0 || !S_ISSOCK(found.st_mode)) {
        return false;
    }
    const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
    const bool refused = connect(probe, (const struct sockaddr *)address, sizeof *address) != 0 &&
                         errno == ECONNREFUSED;
    close(probe);
    return refused;
}

static nr_status bind_to(int listener, const char *path, nr_error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address.sun_path) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s: a socket's path is at most %zu bytes long",
                            path, sizeof address.sun_path - 1);
    }
    memcpy(address.sun_path, path, strlen(path));
    if (is_abandoned(&address)) {
        unlink(path);
    }
    const mode_t mask = umask(OWNER_ONLY_MASK);
    const int bound = bind(listener, (const struct sockaddr *)&address, sizeof address);
    umask(mask);
    if (bound != 0) {
        return nr_error_set(error, NR_ERR_IO, "cannot make the socket %s: %s", path,
                            errno == EADDRINUSE ? "it exists" : strerror(errno));
    }
    return NR_OK;
}

static nr_status take_clients(nr_server *server, int listener, nr_error *error)
{
    if (listen(listener, WAITING_CLIENTS) != 0) {
        return nr_error_set(error, NR_ERR_IO, "cannot listen: %s", strerror(errno));
    }
    if (server->listening != NULL) {
        server->listening();
    }
    nr_status status = NR_OK;
    while (status == NR_OK && !nr_server_is_stopped(server)) {
        struct pollfd waiting = {.fd = listener, .events = POLLIN};
        const int client = poll(&waiting, 1, LOOK_MS) > 0 ? accept(listener, NULL, NULL) : -1;
        if (client >= 0) {
            status = nr_serve_client(server, client, error);
            close(client);
        }
    }
    return status;
}

nr_status nr_serve_path(nr_server *server, const char *path, nr_error *error)
{
    const int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener < 0) {
        return nr_error_set(error, NR_ERR_IO, "cannot make a socket: %s", strerror(errno));
    }
    nr_status status = bind_to(listener, path, error);
    if (status == NR_OK) {
        status = take_clients(server, listener, error);
        unlink(path);
    }
    close(listener);
    return status;
}
