/* Power cuts and injected resets, now or on a trigger. */
#include "core/chip.h"

static void cut_power(nr_chip *chip)
{
    if (!chip->live.powered) {
        return;
    }
    chip->part->model->power_off(chip);
    nr_clock_stop_timers(chip);
    chip->live.powered = false;
    chip->live.clock.interruptions++;
    chip->fired.count[NR_FAULT_POWER_CUT]++;
    nr_trace_event(chip, NR_TRACE_POWER_CUT, 0, 0);
}

static void inject_reset(nr_chip *chip)
{
    if (!chip->live.powered) {
        return;
    }
    nr_trace_event(chip, NR_TRACE_INJECTED_RESET, 0, 0);
    chip->part->model->reset(chip);
    chip->live.clock.interruptions++;
    chip->fired.count[NR_FAULT_RESET]++;
}

void nr_cut_fire(nr_chip *chip)
{
    const bool by_reset = chip->live.cut.by_reset;
    chip->live.cut = (nr_armed_cut){0};
    if (by_reset) {
        inject_reset(chip);
    } else {
        cut_power(chip);
    }
}

static void set_time(nr_chip *chip, uint64_t delay_ns)
{
    nr_armed_cut *cut = &chip->live.cut;
    cut->countdown = 0;
    cut->timed = true;
    cut->due = chip->live.clock.now + delay_ns;
}

void nr_cut_count(nr_chip *chip, nr_cut_trigger trigger, uint64_t duration_ns)
{
    nr_armed_cut *cut = &chip->live.cut;
    if (cut->countdown == 0 || cut->trigger != trigger) {
        return;
    }
    cut->countdown--;
    if (cut->countdown == 0) {
        set_time(chip, (uint64_t)(cut->fraction * (double)duration_ns));
    }
}

static nr_status check_cut(const nr_cut *cut)
{
    if (cut->size != sizeof *cut) {
        return cut->size < sizeof *cut ? NR_ERR_ARGUMENT : NR_ERR_UNSUPPORTED;
    }
    switch (cut->trigger) {
    case NR_CUT_AFTER_NS:
        return cut->count < NR_END_OF_TIME ? NR_OK : NR_ERR_RANGE;
    case NR_CUT_BUS_CALL:
    case NR_CUT_PROGRAM:
    case NR_CUT_ERASE:
        return cut->count > 0 && cut->fraction >= 0 && cut->fraction <= 1 ? NR_OK : NR_ERR_RANGE;
    }
    return NR_ERR_ARGUMENT;
}

nr_status nr_inject_cut(nr_chip *chip, const nr_cut *cut)
{
    if (!chip) {
        return NR_ERR_ARGUMENT;
    }
    if (!cut) {
        chip->requested.count[NR_FAULT_POWER_CUT]++;
        cut_power(chip);
        return chip->live.failure;
    }
    const nr_status status = check_cut(cut);
    if (status != NR_OK) {
        return status;
    }
    chip->requested.count[cut->by_reset ? NR_FAULT_RESET : NR_FAULT_POWER_CUT]++;
    chip->live.cut = (nr_armed_cut){
        .countdown = cut->count,
        .trigger = cut->trigger,
        .fraction = cut->fraction,
        .by_reset = cut->by_reset,
    };
    if (cut->trigger == NR_CUT_AFTER_NS) {
        set_time(chip, cut->count);
        nr_clock_spend(chip, 0);
    }
    return chip->live.failure;
}

nr_status nr_inject_power_on(nr_chip *chip)
{
    if (!chip) {
        return NR_ERR_ARGUMENT;
    }
    if (!chip->live.powered) {
        chip->live.powered = true;
        nr_trace_event(chip, NR_TRACE_POWER_ON, 0, 0);
        chip->part->model->power_on(chip);
    }
    return chip->live.failure;
}

bool nr_truth_powered(const nr_chip *chip)
{
    return chip && chip->live.powered;
}
