/* Draws progress. */
#include "pool/progress.h"

#include "pool/meter.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    BAR_CELLS = 30
};

static void schedule(nr_progress *progress)
{
    const double bar_seconds = 0.1;
    const double line_seconds = 10;
    progress->next_seconds = nr_meter_seconds() + (progress->terminal ? bar_seconds : line_seconds);
}

nr_progress nr_progress_start(const char *label, size_t total)
{
    nr_progress progress = {.label = label, .total = total, .terminal = isatty(STDERR_FILENO)};
    schedule(&progress);
    return progress;
}

void nr_progress_show(nr_progress *progress, size_t done)
{
    if (progress->label == NULL || done >= progress->total ||
        nr_meter_seconds() < progress->next_seconds) {
        return;
    }
    schedule(progress);
    if (!progress->terminal) {
        fprintf(stderr, "%zu of %zu %s\n", done, progress->total, progress->label);
        return;
    }
    char bar[BAR_CELLS + 1] = {0};
    memset(bar, '#', done * BAR_CELLS / progress->total);
    fprintf(stderr, "\r[%-*s] %zu of %zu %s", BAR_CELLS, bar, done, progress->total,
            progress->label);
    progress->drawn = true;
}

void nr_progress_clear(nr_progress *progress)
{
    if (progress->drawn) {
        fputs("\r\033[K", stderr);
        progress->drawn = false;
    }
}
