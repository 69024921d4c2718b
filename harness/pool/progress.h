/* Progress on stderr: a bar on a terminal, and elsewhere a line every ten seconds. */
#ifndef HARNESS_POOL_PROGRESS_H
#define HARNESS_POOL_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct nr_progress {
    const char *label; /* what is counted, such as "cases"; NULL shows nothing */
    size_t total;
    double next_seconds;
    bool terminal;
    bool drawn;
} nr_progress;

nr_progress nr_progress_start(const char *label, size_t total);
/* Cheap enough to call at every step. */
void nr_progress_show(nr_progress *progress, size_t done);
/* Takes the bar away: at the end, and before other output. */
void nr_progress_clear(nr_progress *progress);

#endif
