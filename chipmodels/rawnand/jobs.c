/* The array runs one job at a time, and one more can wait behind a cached one. */
#include "rawnand/rawnand.h"

void nr_die_hold(nr_chip *chip, nr_die *die, nr_hold hold, uint64_t busy_ns)
{
    die->hold = hold;
    nr_timer_start(chip, nr_die_timer(die, TIMER_RDY), busy_ns);
}

static void begin_if_free(nr_chip *chip, nr_die *die)
{
    if (die->waiting.kind == JOB_NONE || die->running.kind != JOB_NONE ||
        die->hold == HOLD_TRANSFER) {
        return;
    }
    const nr_job job = die->waiting;
    die->running = job;
    die->waiting = (nr_job){0};
    const uint64_t array_ns =
        nr_job_writes(&job) ? nr_die_begin_write(chip, die) : nr_die_begin_read(chip, die);
    if (job.pages.planes != 0) {
        nr_timer_start(chip, nr_die_timer(die, TIMER_ARRAY), array_ns);
    } else {
        die->running = (nr_job){0};
    }
    if (job.cached && nr_dialect_of(chip)->transfers_after_wait) {
        nr_die_hold(chip, die, HOLD_TIMER, job.transfer_ns);
    } else if (job.cached) {
        die->hold = HOLD_NONE;
    }
}

void nr_die_submit(nr_chip *chip, nr_die *die, const nr_job *job)
{
    die->waiting = *job;
    die->outcome.otp_refused = false;
    die->outcome.of_cache_operation = job->cached || job->continues;
    if (job->cached && !nr_dialect_of(chip)->transfers_after_wait) {
        nr_die_hold(chip, die, HOLD_TRANSFER, job->transfer_ns);
    } else {
        die->hold = HOLD_ARRAY;
        begin_if_free(chip, die);
    }
}

static void end_job(nr_chip *chip, nr_die *die)
{
    if (nr_job_writes(&die->running)) {
        nr_die_end_write(chip, die);
    } else {
        nr_die_end_read(chip, die);
    }
    if (!die->running.cached) {
        die->hold = HOLD_NONE;
    }
    die->running = (nr_job){0};
}

void nr_die_on_timer(nr_chip *chip, uint32_t timer)
{
    nr_die *die = &nr_raw_state_of(chip)->dies[timer / TIMERS_PER_DIE];
    if (timer % TIMERS_PER_DIE == TIMER_ARRAY) {
        end_job(chip, die);
    } else {
        die->hold = die->hold == HOLD_TRANSFER ? HOLD_ARRAY : HOLD_NONE;
    }
    begin_if_free(chip, die);
}

void nr_die_abort(nr_chip *chip, nr_die *die)
{
    nr_die_tear_write(chip, die);
    die->running = (nr_job){0};
    die->waiting = (nr_job){0};
    nr_timer_stop(chip, nr_die_timer(die, TIMER_ARRAY));
}

void nr_die_abort_and_fail(nr_chip *chip, nr_die *die)
{
    nr_outcome *outcome = &die->outcome;
    if (nr_job_writes(&die->waiting)) {
        outcome->failc = outcome->fail | die->running.pages.planes;
        outcome->fail = die->waiting.pages.planes;
    } else {
        outcome->fail = die->running.pages.planes;
    }
    if (die->waiting.kind == JOB_READ) {
        nr_die_clear_registers(die);
    }
    die->series = (nr_series){0};
    nr_die_abort(chip, die);
    nr_die_hold(chip, die, HOLD_NONE, NR_NEVER);
}
