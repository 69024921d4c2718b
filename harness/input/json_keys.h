/* The first steps of reading a JSON file that a user wrote. */
#ifndef HARNESS_INPUT_JSON_KEYS_H
#define HARNESS_INPUT_JSON_KEYS_H

#include <nandrig/internal/json_file.h>

/* Decodes and parses a file's bytes, and checks its format and version. The caller releases *root,
 * which is NULL after a failure. */
nr_status nr_json_from_bytes(const char *name, const void *bytes, size_t count, const char *format,
                             int newest, json_t **root, nr_error *error);
/* The same, for a format that may have more than NR_JSON_VALUES. */
nr_status nr_json_from_bytes_up_to(const char *name, const void *bytes, size_t count,
                                   const char *format, int newest, size_t most_values,
                                   json_t **root, nr_error *error);

/* Refuses, with a suggestion, the first key that is not among `keys`, which end with NULL. */
nr_status nr_json_known_keys(json_t *object, const char *const *keys, nr_error *error);

#endif
