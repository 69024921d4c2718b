/* Part files. docs/own-part.md gives the format. */
#ifndef HARNESS_INPUT_PART_FILE_H
#define HARNESS_INPUT_PART_FILE_H

#include <nandrig/internal/part_keys.h>
#include <nandrig/internal/text.h>

#define NR_PART_FORMAT "nandrig-part"

enum {
    NR_PART_VERSION = 1,
    NR_PART_FILE_BYTES = 1 << 20
};

/* Builds the part that a file's bytes define, and calls it `name`, with which errors start too.
 * Any bytes at all are safe. The caller frees the part with nr_part_free(). */
nr_status nr_part_file_parse(const char *name, const void *bytes, size_t count, nr_part **part,
                             nr_error *error);

/* Refuses a name that no built-in part has, with a suggestion. */
nr_status nr_refuse_part_name(const char *name, nr_error *error);

/* Adds the file that gives every key of the part, built in or not. */
void nr_part_file_render(nr_text *text, const nr_part *part);
/* Adds a file with only these settings, which are valid and in the order of the keys. */
void nr_part_file_render_settings(nr_text *text, const nr_part *base, const nr_part_labels *labels,
                                  const nr_part_setting *settings, size_t count);

/* Adds a file for the chip whose parameter page is in the dump, and to `guesses` a line for each
 * thing that the page does not say. `name` stands for the dump in errors. Any bytes are safe. */
nr_status nr_part_file_from_onfi(const char *name, const void *bytes, size_t count, nr_text *text,
                                 nr_text *guesses, nr_error *error);

#endif
