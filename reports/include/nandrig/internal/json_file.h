/* JSON files that carry the name and version of their format. */
#ifndef NANDRIG_INTERNAL_JSON_FILE_H
#define NANDRIG_INTERNAL_JSON_FILE_H

#include <jansson.h>
#include <nandrig/internal/error.h>
#include <nandrig/internal/text.h>

enum {
    NR_JSON_VALUES = 2000000 /* the most in a file; more is NR_ERR_RANGE */
};

/* Reads a JSON object as nr_file_read_text does, and fails as it does. Bad syntax or a repeated key
 * is NR_ERR_CORRUPT, with "PATH:LINE:COLUMN: cause". The caller releases *root with json_decref; it
 * is NULL after a failure. */
nr_status nr_json_load(const char *path, size_t limit, json_t **root, nr_error *error);
/* The same from UTF-8 in memory. `name` stands for the file in errors. */
nr_status nr_json_parse(const char *name, const nr_text *text, json_t **root, nr_error *error);
/* The same with another limit. */
nr_status nr_json_parse_up_to(const char *name, const nr_text *text, size_t most_values,
                              json_t **root, nr_error *error);

/* Requires "format": `format` and a "version" from 1 to `newest`. A later version is
 * NR_ERR_UNSUPPORTED, and anything else NR_ERR_CORRUPT. */
nr_status nr_json_check_format(const char *name, const json_t *root, const char *format, int newest,
                               nr_error *error);

/* Adds `root`, indented, keys in the order they were set, and a newline. NULL fails `text`. */
void nr_text_add_json(nr_text *text, const json_t *root);

#endif
