/* A record as JSON. */
#ifndef REPORTS_RESULT_JSON_H
#define REPORTS_RESULT_JSON_H

#include <nandrig/internal/json_file.h>
#include <nandrig/internal/result.h>

#define NR_RESULT_FORMAT "nandrig-result"

enum {
    NR_RESULT_VERSION = 1,
    NR_RESULT_MAX_BYTES = 64 * 1024 * 1024
};

/* A new reference, or NULL without memory. */
json_t *nr_result_to_json(const nr_result *result);
void nr_render_json(nr_text *out, const nr_result *result);
/* `name` stands for the source in errors. */
nr_status nr_result_from_json(const char *name, json_t *root, nr_result **result, nr_error *error);

#endif
