/* What happened on the way to a failure, in a few lines. It is plain data, and starts zeroed. */
#ifndef EXPLORE_POWERCUT_TIMELINE_H
#define EXPLORE_POWERCUT_TIMELINE_H

#include "explore/workload/board.h"

#include <nandrig/internal/result.h>

enum {
    NR_TIMELINE_LINES = 64
};

typedef struct nr_timeline_line {
    uint32_t first_step; /* counted from 1 */
    uint32_t last_step;
    uint32_t writes;
    bool notable; /* never folded into a count of steps */
    bool is_fault;
    char what[NR_PHRASE_BYTES];
} nr_timeline_line;

typedef struct nr_timeline {
    uint32_t count;
    nr_timeline_line lines[NR_TIMELINE_LINES];
} nr_timeline;

void nr_timeline_add_step(nr_timeline *timeline, uint32_t index, const nr_step *step);
/* News of the step that was added last. */
void nr_timeline_add_news(nr_timeline *timeline, nr_news news, const char *text);

/* Adds it to the record's last check. */
void nr_timeline_report(const nr_timeline *timeline, nr_result *result);

#endif
