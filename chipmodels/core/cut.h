/* The one cut that a chip can have armed. */
#ifndef CORE_CUT_H
#define CORE_CUT_H

#include "core/clock.h"

#include <nandrig/inject.h>

typedef struct nr_armed_cut {
    uint64_t countdown; /* occurrences of the trigger still to come; 0 once it has a time */
    nr_cut_trigger trigger;
    double fraction;
    bool by_reset;
    bool timed;
    uint64_t due;
} nr_armed_cut;

static inline uint64_t nr_cut_due(const nr_armed_cut *cut)
{
    return cut->timed ? cut->due : NR_NEVER;
}

/* Counts an occurrence of `trigger` that starts now and is to last `duration_ns`. */
void nr_cut_count(nr_chip *chip, nr_cut_trigger trigger, uint64_t duration_ns);

/* Carries out the armed cut. */
void nr_cut_fire(nr_chip *chip);

#endif
