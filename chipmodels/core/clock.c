#include "core/chip.h"

#define NS_PER_SECOND UINT64_C(1000000000)

static void set_due(nr_clock *clock, uint32_t timer, uint64_t due)
{
    clock->due[timer] = due;
    clock->earliest = NR_NEVER;
    for (uint32_t i = 0; i < NR_TIMERS; i++) {
        if (clock->due[i] < clock->earliest) {
            clock->earliest = clock->due[i];
        }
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
        nr_timer_stop(chip, timer);
    }
}

uint64_t nr_clock_next_event(const nr_chip *chip)
{
    const uint64_t timer_due = chip->live.clock.earliest;
    const uint64_t cut_due = nr_cut_due(&chip->live.cut);
    return timer_due < cut_due ? timer_due : cut_due;
}

/* Timers go before a cut, so an operation that is cut at its very end is whole. */
static void fire_next_event(nr_chip *chip)
{
    nr_clock *clock = &chip->live.clock;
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

bool nr_clock_spend(nr_chip *chip, uint64_t nanoseconds)
{
    nr_clock *clock = &chip->live.clock;
    const uint64_t interruptions = clock->interruptions;
    const uint64_t end = clock->now + nanoseconds;
    while (nr_clock_next_event(chip) <= end) {
        fire_next_event(chip);
    }
    clock->now = end;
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
    const uint64_t whole_seconds = cycles / hertz;
    const uint64_t rest = cycles % hertz;
    return whole_seconds * NS_PER_SECOND + (rest * NS_PER_SECOND + hertz - 1) / hertz;
}
