/* Virtual time: a nanosecond clock, and the timers that end a model's busy periods. */
#ifndef CORE_CLOCK_H
#define CORE_CLOCK_H

#include <nandrig/chip.h>

#define NR_NEVER UINT64_MAX

/* Half the range, so that adding a busy time cannot wrap. */
#define NR_END_OF_TIME (UINT64_MAX / 2)

enum {
    NR_TIMERS = 12
};

typedef struct nr_clock {
    uint64_t now;
    uint64_t due[NR_TIMERS]; /* NR_NEVER when stopped */
    uint64_t earliest;       /* of those */
    uint64_t interruptions;  /* power cuts and injected resets */
} nr_clock;

/* The model numbers its own timers, and gets on_timer() when one is due; of two that are due
 * together, the lower number first. A delay of NR_NEVER stops it. */
void nr_timer_start(nr_chip *chip, uint32_t timer, uint64_t delay_ns);
void nr_timer_stop(nr_chip *chip, uint32_t timer);
void nr_clock_stop_timers(nr_chip *chip);

/* The part of nr_clock_spend() in which something is due. */
bool nr_clock_fire_until(nr_chip *chip, uint64_t end);

/* Lets time pass until nothing more is due. */
void nr_clock_run_out(nr_chip *chip);

/* The time of `cycles` at `hertz`, rounded up. */
uint64_t nr_cycles_ns(uint64_t cycles, uint32_t hertz);

#endif
