/* The inside of a chip, which the core and the bus models share. */
#ifndef CORE_CHIP_H
#define CORE_CHIP_H

#include "core/clock.h"
#include "core/cut.h"
#include "core/model.h"
#include "core/observer.h"
#include "core/part.h"
#include "core/poll.h"
#include "core/requests.h"
#include "core/violation.h"

/* What the host drives, apart from cycles. It outlasts the chip's power. */
typedef struct nr_host {
    uint32_t chip_enable; /* or NR_SELECT_NONE */
    uint32_t clock_hz;    /* 0 for the fastest allowed */
    bool synchronous;
    bool wp_high;
    bool rp_high;
} nr_host;

/* The core's share of a snapshot. */
typedef struct nr_live {
    uint64_t seed;
    nr_timing timing;
    nr_status failure; /* the model's first failure of its own */
    bool powered;
    nr_host host;
    nr_clock clock;
    nr_armed_cut cut;
    nr_trace trace;
} nr_live;

struct nr_bus {
    nr_chip *chip;
    bool polls_may_skip;
    /* See mishap.h. */
    const nr_part *expected_part;
    uint32_t transfers_to_failure;
    size_t least_failing_bytes;
};

struct nr_chip {
    const nr_part *part;
    nr_bus bus;
    void *codec; /* the model's, and unchanging */

    nr_live live;
    nr_array *array;
    void *state; /* the model's */
    nr_poll poll;

    /* The record of the run, which no snapshot rolls back. */
    nr_violation_log violations;
    nr_fault_tally fired;
    nr_fault_tally requested;
    nr_requests requests;
    nr_observer observer;
};

/* Keeps `status` if it is the first failure, and returns whether it is NR_OK. */
bool nr_chip_note(nr_chip *chip, nr_status status);

/* What a bus call returns: that failure, or else whether there is power. */
static inline nr_status nr_chip_status(const nr_chip *chip)
{
    if (chip->live.failure != NR_OK) {
        return chip->live.failure;
    }
    return chip->live.powered ? NR_OK : NR_ERR_POWER;
}

/* When the next timer or armed cut is due, or NR_NEVER. */
static inline uint64_t nr_clock_next_event(const nr_chip *chip)
{
    const uint64_t timer_due = chip->live.clock.earliest;
    const uint64_t cut_due = nr_cut_due(&chip->live.cut);
    return timer_due < cut_due ? timer_due : cut_due;
}

/* Lets time pass, firing what falls due. Returns false if a cut or an injected reset came in
 * between, so that the bus cycle in hand is lost. Not to be called from on_timer(). */
static inline bool nr_clock_spend(nr_chip *chip, uint64_t nanoseconds)
{
    const uint64_t end = chip->live.clock.now + nanoseconds;
    const bool is_whole = nr_clock_next_event(chip) > end || nr_clock_fire_until(chip, end);
    chip->live.clock.now = end;
    return is_whole;
}

/* Senses a page, main and spare, into `cells`. */
void nr_chip_sense(nr_chip *chip, uint32_t block, uint32_t page, uint8_t *cells);

/* The typical or the maximum figure, as the chip was opened. */
uint64_t nr_chip_busy_ns(const nr_chip *chip, nr_busy_time time);

#endif
