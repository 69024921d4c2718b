/* Reading a file of a bounded size. */
#include <nandrig/internal/file.h>

#include "files/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/stat.h>
#include <unistd.h>

/* A pipe has no size to ask for, so the limit is also applied to what is read. */
static int read_within(int descriptor, size_t limit, nr_text *out)
{
    struct stat file;
    if (fstat(descriptor, &file) == 0 && S_ISREG(file.st_mode) && (uintmax_t)file.st_size > limit) {
        return EFBIG;
    }
    nr_text_add(out, "");
    const int cause = nr_descriptor_read(descriptor, limit < SIZE_MAX ? limit + 1 : limit, out);
    return cause == 0 && out->length > limit ? EFBIG : cause;
}

nr_status nr_file_read(const char *path, size_t limit, nr_text *out, nr_error *error)
{
    *out = (nr_text){0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const int cause = descriptor < 0 ? errno : read_within(descriptor, limit, out);
    if (descriptor >= 0) {
        close(descriptor);
    }
    if (cause == 0) {
        return NR_OK;
    }
    nr_text_free(out);
    if (cause == EFBIG) {
        return nr_error_set(error, NR_ERR_RANGE, "%s: larger than the limit of %zu bytes", path,
                            limit);
    }
    const nr_status status = nr_system_error(error, cause, "read", path);
    return cause == ENOENT ? NR_ERR_NOT_FOUND : status;
}

nr_status nr_file_read_text(const char *path, size_t limit, nr_text *out, nr_error *error)
{
    *out = (nr_text){0};
    nr_text raw;
    nr_status status = nr_file_read(path, limit, &raw, error);
    if (status == NR_OK) {
        status = nr_file_decode_text(path, raw.bytes, raw.length, out, error);
    }
    nr_text_free(&raw);
    return status;
}
