#include "fuzz/folder.h"

#include "explore/workload/steps.h"
#include "fuzz/session.h"

#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <inttypes.h>
#include <nandrig/internal/file.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    OPEN_FOLDERS = 8
};

nr_path nr_path_of(const char *format, ...)
{
    nr_path path;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    if (length < 0 || (size_t)length >= sizeof path.text) {
        path.text[0] = '\0';
    }
    return path;
}

static int is_shown(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int compare_entries(const void *first, const void *second)
{
    const nr_entry *one = first;
    const nr_entry *other = second;
    if (one->bytes != other->bytes) {
        return one->bytes < other->bytes ? -1 : 1;
    }
    return strcmp(one->name, other->name);
}

/* Another process may have taken the file away meanwhile. */
static bool add_entry(nr_listing *listing, const char *folder, const char *name)
{
    struct stat file;
    if (stat(nr_path_of("%s/%s", folder, name).text, &file) != 0 ||
        !(S_ISDIR(file.st_mode) || S_ISREG(file.st_mode))) {
        return true;
    }
    const bool is_folder = S_ISDIR(file.st_mode);
    const nr_entry entry = {strdup(name), is_folder ? 0 : (uint64_t)file.st_size, is_folder};
    listing->entries[listing->count] = entry;
    listing->count += entry.name != NULL;
    return entry.name != NULL;
}

nr_status nr_folder_list(const char *folder, nr_listing *listing, nr_error *error)
{
    *listing = (nr_listing){0};
    struct dirent **names = NULL;
    const int count = scandir(folder, &names, is_shown, NULL);
    if (count < 0) {
        return errno == ENOENT
                   ? NR_OK
                   : nr_error_set(error, NR_ERR_IO, "cannot list %s: %s", folder, strerror(errno));
    }
    listing->entries = calloc((size_t)count + 1, sizeof *listing->entries);
    bool whole = listing->entries != NULL;
    for (int i = 0; i < count; i++) {
        whole = whole && add_entry(listing, folder, names[i]->d_name);
        free(names[i]);
    }
    free(names);
    if (!whole) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    qsort(listing->entries, listing->count, sizeof *listing->entries, compare_entries);
    return NR_OK;
}

void nr_listing_free(nr_listing *listing)
{
    for (size_t i = 0; i < listing->count; i++) {
        free(listing->entries[i].name);
    }
    free(listing->entries);
    *listing = (nr_listing){0};
}

nr_path nr_folder_place(const char *folder, const void *bytes, size_t count)
{
    uint64_t hash = count;
    for (size_t i = 0; i < count; i++) {
        hash = nr_mix(hash, ((const uint8_t *)bytes)[i]);
    }
    return nr_path_of("%s/%016" PRIx64, folder, hash);
}

nr_status nr_folder_keep(const char *folder, const void *bytes, size_t count, nr_error *error)
{
    const nr_path path = nr_folder_place(folder, bytes, count);
    return access(path.text, F_OK) == 0 ? NR_OK : nr_file_write(path.text, bytes, count, error);
}

nr_status nr_folder_keep_all(const char *folder, const char *from, nr_error *error)
{
    nr_listing listing;
    nr_status status = nr_folder_list(from, &listing, error);
    for (size_t i = 0; i < listing.count && status == NR_OK; i++) {
        const nr_entry *entry = &listing.entries[i];
        nr_text input = {0};
        if (entry->bytes > 0) {
            status = nr_file_read(nr_path_of("%s/%s", from, entry->name).text,
                                  NR_FUZZ_MOST_INPUT_BYTES, &input, error);
        }
        if (input.length > 0) {
            status = nr_folder_keep(folder, input.bytes, input.length, error);
        }
        nr_text_free(&input);
    }
    nr_listing_free(&listing);
    return status;
}

static int remove_one(const char *path, const struct stat *file, int kind, struct FTW *walk)
{
    (void)file;
    (void)kind;
    (void)walk;
    remove(path);
    return 0;
}

void nr_folder_remove(const char *folder)
{
    nftw(folder, remove_one, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
