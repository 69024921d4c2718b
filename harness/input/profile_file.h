/* Profile files. docs/endurance.md gives the format. */
#ifndef HARNESS_INPUT_PROFILE_FILE_H
#define HARNESS_INPUT_PROFILE_FILE_H

#include <nandrig/internal/text.h>
#include <nandrig/internal/uncertainty.h>
#include <nandrig/part.h>

enum {
    NR_PROFILE_FILE_BYTES = 1 << 20
};

typedef struct nr_profile_file {
    nr_profile profile;
    nr_uncertainty uncertainty;
    char base[NR_PROFILE_NAME_BYTES];
    char part[NR_PROFILE_NAME_BYTES]; /* the part that it describes; empty if it does not say */
} nr_profile_file;

/* Builds a built-in profile, as a file that changes nothing. */
nr_status nr_profile_file_builtin(const nr_part *part, const char *name, nr_profile_file *file,
                                  nr_error *error);

/* Reads a file over its base, which is built for `part`. Errors start with the file's name. */
nr_status nr_profile_file_load(const char *path, const nr_part *part, nr_profile_file *file,
                               nr_error *error);
/* The same from the file's bytes. */
nr_status nr_profile_file_parse(const char *name, const void *bytes, size_t count,
                                const nr_part *part, nr_profile_file *file, nr_error *error);

/* Adds the file's text, with the law of bit errors and all else that differs from its base for
 * `part`. */
void nr_profile_file_render(nr_text *text, const nr_profile_file *file, const nr_part *part);

#endif
