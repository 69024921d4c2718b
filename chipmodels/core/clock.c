#include "core/chip.h"

#define NS_PER_SECOND UINT64_C(1000000000)

static void set_due(nr_clock *clock, uint32_t timer, uint64_t due)
{
    const bool was_earliest = clock->due[timer] == clock->earliest;
    clock->due[timer] = due;
    if (due <= clock->earliest) {
        clock->earliest = due;
    } else if (was_earliest) {
        uint64_t earliest = NR_NEVER;
#pragma GCC unroll 12
        for (uint32_t i = 0; i < NR_TIMERS; i++) {
            earliest = clock->due[i] < earliest ? clock->due[i] : earliest;
        }
        clock->earliest = earliest;
    }
}

void nr_timer_start(nr_chip *chip, uint32_t timer, uint64_t delay_ns)
{
    nr_clock *clock = &chip->live.clock;
    set_due(clock, timer, delay_ns == NR_NEVER ? NR_NEVER : clock->now + delay_ns);
}

void nr_timer_stop(nr_chip *chip, uint32_t timer)
{
    set_due(&chip->live.clock, timer, NR_NEVER);
}

void nr_clock_stop_timers(nr_chip *chip)
{
    for (uint32_t timer = 0; timer < NR_TIMERS; timer++) {
        chip->live.clock.due[timer] = NR_NEVER;
    }
    chip->live.clock.earliest = NR_NEVER;
}

/* Timers go before a cut, so an operation that is cut at its very end is whole. */
static void fire_next_event(nr_chip *chip)
{
    nr_clock *clock = &chip->live.clock;
    nr_poll_forget(&chip->poll);
    clock->now = nr_clock_next_event(chip);
    for (uint32_t timer = 0; timer < NR_TIMERS; timer++) {
        if (clock->due[timer] == clock->now) {
            nr_timer_stop(chip, timer);
            chip->part->model->on_timer(chip, timer);
            nr_observer_deliver(chip);
            return;
        }
    }
    nr_cut_fire(chip);
}

bool nr_clock_fire_until(nr_chip *chip, uint64_t end)
{
    nr_clock *clock = &chip->live.clock;
    const uint64_t interruptions = clock->interruptions;
    while (nr_clock_next_event(chip) <= end) {
        fire_next_event(chip);
    }
    return clock->interruptions == interruptions;
}

void nr_clock_run_out(nr_chip *chip)
{
    while (nr_clock_next_event(chip) != NR_NEVER) {
        fire_next_event(chip);
    }
}

uint64_t nr_cycles_ns(uint64_t cycles, uint32_t hertz)
{
    if (cycles <= UINT32_MAX) {
        return (cycles * NS_PER_SECOND + hertz - 1) / hertz;
    }
    const uint64_t whole_seconds = cycles / hertz;
    const uint64_t rest = cycles % hertz;
    return whole_seconds * NS_PER_SECOND + (rest * NS_PER_SECOND + hertz - 1) / hertz;
}
