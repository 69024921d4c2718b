/* Files that appear whole or not at all. */
#include <nandrig/internal/file.h>

#include "files/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FOLDER_MODE = 0777,
    FILE_MODE = 0666,
    PERMISSION_BITS = 0777,
    TEMPORARY_NAMES = 1000
};

static int make_one_folder(const char *path)
{
    if (mkdir(path, FOLDER_MODE) == 0) {
        return 0;
    }
    const int cause = errno;
    struct stat found;
    if (stat(path, &found) != 0) {
        return cause;
    }
    return S_ISDIR(found.st_mode) ? 0 : ENOTDIR;
}

nr_status nr_file_make_folder(const char *path, nr_error *error)
{
    if (!*path) {
        return nr_error_set(error, NR_ERR_IO, "cannot make a folder with an empty name");
    }
    char *prefix = strdup(path);
    if (!prefix) {
        return nr_system_error(error, ENOMEM, "make the folder", path);
    }
    nr_status status = NR_OK;
    const size_t length = strlen(path);
    for (size_t end = 1; end <= length && status == NR_OK; end++) {
        if (end == length || path[end] == '/') {
            prefix[end] = '\0';
            const int cause = make_one_folder(prefix);
            status = cause ? nr_system_error(error, cause, "make the folder", prefix) : NR_OK;
            prefix[end] = path[end];
        }
    }
    free(prefix);
    return status;
}

/* The caller frees the answer, which ends with a slash. NULL without memory. */
static char *folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? strndup(path, (size_t)(slash - path) + 1) : strdup("./");
}

/* Not mkstemp, whose files ignore the umask and so cannot be read by a CI server's other users. */
static int open_temporary(const char *folder, nr_text *name, int *descriptor)
{
    for (int attempt = 0; attempt < TEMPORARY_NAMES; attempt++) {
        nr_text_free(name);
        nr_text_printf(name, "%s.nandrig-%ld-%d.tmp", folder, (long)getpid(), attempt);
        if (name->failed) {
            return ENOMEM;
        }
        *descriptor = open(name->bytes, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);
        if (*descriptor >= 0) {
            return 0;
        }
        if (errno != EEXIST) {
            return errno;
        }
    }
    return EEXIST;
}

typedef struct content {
    nr_file_filler *fill;
    const void *context;
    nr_error *error;
    nr_status status; /* the filler's */
} content;

static int fill_and_close(int descriptor, const char *replaced, content *what)
{
    struct stat old;
    if (stat(replaced, &old) == 0) {
        /* Some file systems have no permissions to keep. */
        (void)fchmod(descriptor, old.st_mode & PERMISSION_BITS);
    }
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream) {
        close(descriptor);
        return ENOMEM;
    }
    int cause = 0;
    what->status = what->fill(what->context, stream, what->error);
    if (ferror(stream) || fflush(stream) != 0 || fsync(descriptor) != 0) {
        cause = errno != 0 ? errno : EIO;
    }
    if (fclose(stream) != 0 && cause == 0) {
        cause = errno;
    }
    return cause;
}

/* Not every file system can, and the file is whole either way. */
static void sync_folder(const char *folder)
{
    const int descriptor = open(folder, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        (void)fsync(descriptor);
        close(descriptor);
    }
}

static int replace(const char *folder, const char *path, content *what)
{
    nr_text temporary = {0};
    int descriptor = -1;
    int cause = open_temporary(folder, &temporary, &descriptor);
    if (cause == 0) {
        cause = fill_and_close(descriptor, path, what);
        if (cause == 0 && what->status == NR_OK && rename(temporary.bytes, path) != 0) {
            cause = errno;
        }
        if (cause == 0 && what->status == NR_OK) {
            sync_folder(folder);
        } else {
            unlink(temporary.bytes);
        }
    }
    nr_text_free(&temporary);
    return cause;
}

nr_status nr_file_fill(const char *path, nr_file_filler *fill, const void *context, nr_error *error)
{
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        return nr_error_set(error, NR_ERR_IO, "cannot write %s: it is %s", path,
                            S_ISDIR(old.st_mode) ? "a folder" : "not a regular file");
    }
    /* A symbolic link stays one, and the file behind it is replaced. */
    char *target = exists ? realpath(path, NULL) : strdup(path);
    if (!target) {
        return nr_system_error(error, errno, "write", path);
    }
    char *folder = folder_of(target);
    if (!folder) {
        free(target);
        return nr_system_error(error, ENOMEM, "write", path);
    }
    nr_status status = nr_file_make_folder(folder, error);
    if (status == NR_OK) {
        content what = {fill, context, error, NR_OK};
        const int cause = replace(folder, target, &what);
        status = cause ? nr_system_error(error, cause, "write", path) : what.status;
    }
    free(folder);
    free(target);
    return status;
}

typedef struct span {
    const void *bytes;
    size_t count;
} span;

static nr_status fill_from_span(const void *context, FILE *stream, nr_error *error)
{
    (void)error;
    const span *from = context;
    return from->count == 0 || fwrite(from->bytes, from->count, 1, stream) == 1 ? NR_OK : NR_ERR_IO;
}

nr_status nr_file_write(const char *path, const void *bytes, size_t count, nr_error *error)
{
    return nr_file_fill(path, fill_from_span, &(span){bytes, count}, error);
}

nr_status nr_file_write_text(const char *path, const nr_text *text, nr_error *error)
{
    if (text->failed) {
        return nr_system_error(error, ENOMEM, "write", path);
    }
    return nr_file_write(path, text->bytes, text->length, error);
}

nr_status nr_file_write_in(const char *folder, const char *name, const nr_text *text,
                           nr_error *error)
{
    nr_text path = {0};
    const bool has_slash = folder[0] != '\0' && folder[strlen(folder) - 1] == '/';
    nr_text_printf(&path, "%s%s%s", folder, has_slash ? "" : "/", name);
    const nr_status status = path.failed ? nr_system_error(error, ENOMEM, "write", folder)
                                         : nr_file_write_text(path.bytes, text, error);
    nr_text_free(&path);
    return status;
}
