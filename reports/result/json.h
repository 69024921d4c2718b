/* A record as JSON. */
#ifndef REPORTS_RESULT_JSON_H
#define REPORTS_RESULT_JSON_H

#include <nandrig/internal/json_file.h>
#include <nandrig/internal/result_json.h>

#define NR_RESULT_FORMAT "nandrig-result"

enum {
    NR_RESULT_VERSION = 1,
    NR_RESULT_MAX_BYTES = 64 * 1024 * 1024
};

void nr_render_json(nr_text *out, const nr_result *result);

#endif
