/* What a gate's runs checked and measured. It holds no outcome: only a waiver excuses a finding. */
#ifndef HARNESS_GATE_BASELINE_H
#define HARNESS_GATE_BASELINE_H

#include <jansson.h>
#include <nandrig/internal/text.h>

enum {
    NR_BASELINE_BYTES = 64 << 20
};

/* In memory, a baseline is a JSON object of runs by name. A run has the sets "checks" and
 * "clauses", as objects whose values are true, and "figures", whose values are numbers as text. */

/* Adds an empty run, and returns a borrowed reference to it; NULL without memory. */
json_t *nr_baseline_add_run(json_t *baseline, const char *name);

/* The caller releases *baseline, which is NULL after a failure. `name` starts each error. */
nr_status nr_baseline_parse(const char *name, const void *bytes, size_t count, json_t **baseline,
                            nr_error *error);

/* Adds the file: sorted, one fact to a line. */
void nr_baseline_render(nr_text *text, json_t *baseline);

#endif
