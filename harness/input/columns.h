/* Which column of a sheet holds which measurement, and in what unit. */
#ifndef HARNESS_INPUT_COLUMNS_H
#define HARNESS_INPUT_COLUMNS_H

#include <stdbool.h>

typedef enum nr_column_kind {
    NR_COLUMN_CYCLES,
    NR_COLUMN_HOURS,
    NR_COLUMN_CELSIUS,
    NR_COLUMN_READS,
    NR_COLUMN_BITS,
    NR_COLUMN_ERRORS,
    NR_COLUMN_KINDS
} nr_column_kind;

/* A cell's number, times `scale` and plus `offset`, is in the kind's own unit. */
typedef struct nr_column {
    nr_column_kind kind;
    double scale;
    double offset;
} nr_column;

/* Letter case, spaces and punctuation do not matter. False for a heading that is not known whole:
 * "cycles (k)" must not pass for cycles. */
bool nr_column_named(const char *heading, nr_column *column);
const char *nr_column_name(nr_column_kind kind);

#endif
