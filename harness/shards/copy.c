/* Copies what a shard left beside its reports. */
#include "fuzz/folder.h"
#include "shards/merge.h"

#include <errno.h>
#include <nandrig/internal/file.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CHUNK_BYTES = 1 << 16
};

static nr_status refuse(const char *path, nr_error *error)
{
    return nr_error_set(error, NR_ERR_IO, "cannot read %s: %s", path, strerror(errno));
}

static nr_status fill_from(const void *context, FILE *stream, nr_error *error)
{
    const char *path = context;
    FILE *source = fopen(path, "rb");
    if (source == NULL) {
        return refuse(path, error);
    }
    uint8_t chunk[CHUNK_BYTES];
    while (!feof(source) && !ferror(source) && !ferror(stream)) {
        const size_t count = fread(chunk, 1, sizeof chunk, source);
        fwrite(chunk, 1, count, stream);
    }
    const nr_status status = ferror(source) ? refuse(path, error) : NR_OK;
    fclose(source);
    return status;
}

/* A path that grows too long names nothing, which bounds the depth. */
nr_status nr_merge_copy(const char *from, const char *to, const char *name, nr_error *error)
{
    const nr_path source = nr_path_of("%s/%s", from, name);
    const nr_path copy = nr_path_of("%s/%s", to, name);
    struct stat about;
    if (lstat(source.text, &about) != 0) {
        return refuse(source.text, error);
    }
    if (S_ISREG(about.st_mode)) {
        return nr_file_fill(copy.text, fill_from, source.text, error);
    }
    if (!S_ISDIR(about.st_mode) ||
        access(nr_path_of("%s/" NR_SHARD_FILE, source.text).text, F_OK) == 0) {
        return NR_OK;
    }
    nr_listing listing;
    nr_status status = nr_folder_list(source.text, &listing, error);
    for (size_t i = 0; i < listing.count && status == NR_OK; i++) {
        status = nr_merge_copy(source.text, copy.text, listing.entries[i].name, error);
    }
    nr_listing_free(&listing);
    return status;
}
