/* Joins the results of a gate's runs into one record, and holds them to waivers and a baseline. */
#ifndef HARNESS_GATE_JUDGE_H
#define HARNESS_GATE_JUDGE_H

#include "gate/gate_file.h"

#include <nandrig/internal/result.h>

typedef struct nr_judge {
    const nr_gate *gate;
    const char *reproduce; /* the command that repeats the gate */
    nr_result *result;
    json_t *seen;   /* the baseline that these runs would make */
    json_t *waived; /* how many findings each waiver has matched, by id */
    bool failed;    /* for lack of memory; the caller must then give no verdict */
} nr_judge;

/* It borrows all three. */
nr_judge nr_judge_begin(const nr_gate *gate, const char *reproduce, nr_result *result);
void nr_judge_free(nr_judge *judge);

/* Each run, in order, is given to one of these: with its results, or with why it has none. */
void nr_judge_run(nr_judge *judge, const nr_gate_run *run, const nr_result *found);
void nr_judge_broken_run(nr_judge *judge, const nr_gate_run *run, const char *why,
                         const char *reproduce);

/* After the last run of the whole gate: reports the waivers, and fails if nothing passed. */
void nr_judge_end(nr_judge *judge);

/* Then: adds the checks that nothing was lost since `baseline`. If that is being replaced, each
 * loss is a notice and no failure. */
void nr_judge_compare(nr_judge *judge, json_t *baseline, bool replacing);

/* Whether a baseline keeps the measurement with this name. */
bool nr_is_kept_figure(const char *name);

#endif
