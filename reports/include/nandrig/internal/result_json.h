/* A record as the JSON of result.json, for files that hold one inside them. */
#ifndef NANDRIG_INTERNAL_RESULT_JSON_H
#define NANDRIG_INTERNAL_RESULT_JSON_H

#include <jansson.h>
#include <nandrig/internal/result.h>

/* A new reference, or NULL without memory. */
json_t *nr_result_to_json(const nr_result *result);
/* `name` stands for the source in errors. */
nr_status nr_result_from_json(const char *name, json_t *root, nr_result **result, nr_error *error);

#endif
