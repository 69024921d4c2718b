/* Reads and writes that go on after a signal or a short count. */
#include "files/descriptor.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum {
    CHUNK_BYTES = 16384
};

int nr_descriptor_write(int descriptor, const void *bytes, size_t count)
{
    const char *next = bytes;
    while (count > 0) {
        const ssize_t written = write(descriptor, next, count);
        if (written > 0) {
            next += written;
            count -= (size_t)written;
        } else if (written == 0) {
            return EIO;
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

int nr_descriptor_read(int descriptor, size_t count, nr_text *out)
{
    char chunk[CHUNK_BYTES];
    while (count > 0 && !out->failed) {
        const ssize_t got = read(descriptor, chunk, count < sizeof chunk ? count : sizeof chunk);
        if (got > 0) {
            nr_text_add_bytes(out, chunk, (size_t)got);
            count -= (size_t)got;
        } else if (got == 0) {
            break;
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return out->failed ? ENOMEM : 0;
}

nr_status nr_system_error(nr_error *error, int cause, const char *action, const char *name)
{
    const nr_status status = cause == ENOMEM ? NR_ERR_MEMORY : NR_ERR_IO;
    nr_error_set(error, status, "cannot %s %s: %s", action, name, strerror(cause));
    return status;
}
