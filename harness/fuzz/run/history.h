/* What the runs in one folder have done so far. docs/fuzzing.md gives the format. */
#ifndef FUZZ_RUN_HISTORY_H
#define FUZZ_RUN_HISTORY_H

#include <jansson.h>
#include <nandrig/internal/error.h>
#include <stddef.h>

typedef enum nr_engine {
    NR_LIBFUZZER,
    NR_AFL,
    NR_ENGINES
} nr_engine;

enum {
    NR_HISTORY_POINTS = 64
};

typedef struct nr_coverage_point {
    double seconds; /* of the whole campaign */
    double edges;
} nr_coverage_point;

typedef struct nr_target_history {
    double executions[NR_ENGINES];
    double seconds[NR_ENGINES];
    double cpu_seconds;   /* libFuzzer's; that of AFL++ is spread over processes that it lets go */
    double pruned_inputs; /* that the last pruning left */
    size_t point_count;
    nr_coverage_point points[NR_HISTORY_POINTS];
} nr_target_history;

/* Reads the file, or starts a history if there is none. `subject` names what is fuzzed, and must be
 * the file's unless it is NULL. The caller releases *root with json_decref. */
nr_status nr_history_load(const char *path, const char *subject, json_t **root, nr_error *error);
nr_status nr_history_save(const char *path, const json_t *root, nr_error *error);

double nr_history_seconds(const json_t *root);
nr_target_history nr_history_get(const json_t *root, const char *target);
void nr_history_put(json_t *root, double seconds, const char *target, const nr_target_history *of);

/* Keeps only changes, and thins out the older points to make room. */
void nr_history_add_point(nr_target_history *history, nr_coverage_point point);

#endif
