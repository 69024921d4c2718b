/* Folders of inputs. An input is named by its content, so the union of two folders is a copy. */
#ifndef FUZZ_FOLDER_H
#define FUZZ_FOLDER_H

#include <limits.h>
#include <nandrig/internal/text.h>
#include <stdint.h>

typedef struct nr_path {
    char text[PATH_MAX];
} nr_path;

/* A path that does not fit is left empty, and so names no file. */
nr_path nr_path_of(const char *format, ...) NR_PRINTF(1, 2);

typedef struct nr_entry {
    char *name;
    uint64_t bytes;
    bool is_folder;
} nr_entry;

typedef struct nr_listing {
    nr_entry *entries; /* the smallest file first, then by name; folders count as empty */
    size_t count;
} nr_listing;

/* Leaves out names that start with a dot. A folder that does not exist is empty. Free the listing
 * whether or not this fails. */
nr_status nr_folder_list(const char *folder, nr_listing *listing, nr_error *error);
void nr_listing_free(nr_listing *listing);

/* Where an input with these bytes belongs. */
nr_path nr_folder_place(const char *folder, const void *bytes, size_t count);
/* Writes it there, whole, unless it is there already. */
nr_status nr_folder_keep(const char *folder, const void *bytes, size_t count, nr_error *error);
/* The same for each file directly in `from`. */
nr_status nr_folder_keep_all(const char *folder, const char *from, nr_error *error);

/* With all that is in it. It follows no link. */
void nr_folder_remove(const char *folder);

#endif
