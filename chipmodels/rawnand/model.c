/* Power, RESET and the pins. */
#include "rawnand/rawnand.h"

_Static_assert(NR_RAW_MAX_DIES *TIMERS_PER_DIE <= NR_TIMERS, "each die has its own timers");

static size_t state_bytes(const nr_part *part)
{
    return sizeof(nr_raw_state) + nr_die_register_bytes(part);
}

static bool is_within_limits(const nr_part *part)
{
    const nr_raw_table *table = part->table;
    const uint32_t mode = table->features_at_power_up.timing_mode;
    return part->info.chip_enables <= NR_RAW_MAX_DIES && part->info.planes > 0 &&
           part->info.planes <= NR_RAW_MAX_PLANES && table->row_cycles <= NR_RAW_MAX_ROW_CYCLES &&
           table->id.count <= NR_RAW_MAX_ID_BYTES &&
           table->signature.count <= NR_RAW_MAX_ID_BYTES && mode < NR_RAW_TIMING_MODES &&
           table->modes[mode].t_wc > 0 && table->modes[mode].t_rc > 0;
}

static nr_status create(nr_chip *chip)
{
    return is_within_limits(chip->part) ? nr_dialect_of(chip)->write_rom(chip) : NR_ERR_RANGE;
}

static void for_each_die(nr_chip *chip, nr_die_handler *handler)
{
    for (uint32_t number = 0; number < chip->part->info.chip_enables; number++) {
        handler(chip, &nr_raw_state_of(chip)->dies[number]);
    }
}

static void power_on(nr_chip *chip)
{
    const nr_raw_table *table = nr_raw_table_of(chip);
    for (uint32_t number = 0; number < chip->part->info.chip_enables; number++) {
        nr_die *die = &nr_raw_state_of(chip)->dies[number];
        *die = (nr_die){.number = number, .features = table->features_at_power_up};
        if (table->dialect->latches_read_at_power_up) {
            nr_die_latch(die, LATCH_READ);
        }
        if (table->times.t_power_up > 0) {
            nr_die_hold(chip, die, HOLD_POWER_UP, table->times.t_power_up);
        }
    }
}

static void power_off(nr_chip *chip)
{
    for_each_die(chip, nr_die_abort);
}

static uint64_t reset_ns(const nr_chip *chip, const nr_die *die)
{
    const nr_raw_times *times = nr_raw_times_of(chip);
    if (!die->has_been_reset) {
        return times->t_por;
    }
    if (die->hold == HOLD_FIRST_RESET || die->hold == HOLD_RESET) {
        const nr_clock *clock = &chip->live.clock;
        const uint64_t left = clock->due[nr_die_timer(die, TIMER_RDY)] - clock->now;
        return left > times->t_rst_read ? left : times->t_rst_read;
    }
    if (die->running.kind == JOB_ERASE) {
        return times->t_rst_erase;
    }
    const bool programs = nr_job_writes(&die->running) || nr_job_writes(&die->waiting);
    return programs ? times->t_rst_program : times->t_rst_read;
}

void nr_die_synchronous_reset(nr_chip *chip, nr_die *die)
{
    const uint64_t busy_ns = reset_ns(chip, die);
    const bool is_first = !die->has_been_reset || die->hold == HOLD_FIRST_RESET;
    nr_die_abort(chip, die);
    *die = (nr_die){
        .number = die->number,
        .has_been_reset = true,
        .has_had_command = true,
        .itc_ends = die->itc_ends,
        .features = die->features,
    };
    die->features.array_mode = 0;
    nr_die_hold(chip, die, is_first ? HOLD_FIRST_RESET : HOLD_RESET, busy_ns);
}

void nr_die_reset(nr_chip *chip, nr_die *die)
{
    if (nr_die_is_synchronous(die)) {
        die->features.timing_mode = 0;
        die->itc_ends = chip->live.clock.now + nr_raw_times_of(chip)->t_itc;
    }
    nr_die_synchronous_reset(chip, die);
}

/* The host cannot know of this RESET, so the rest of its command breaks no rule. */
static void reset_unawares(nr_chip *chip, nr_die *die)
{
    nr_die_reset(chip, die);
    die->ignoring = true;
}

static void reset(nr_chip *chip)
{
    for_each_die(chip, reset_unawares);
}

/* With no die selected, the R/B# lines count as tied together. */
static bool is_ready(const nr_chip *chip)
{
    const nr_die *selected = nr_die_selected(chip);
    if (selected) {
        return nr_die_rdy(selected);
    }
    for (uint32_t number = 0; number < chip->part->info.chip_enables; number++) {
        if (!nr_die_rdy(&nr_raw_state_of(chip)->dies[number])) {
            return false;
        }
    }
    return true;
}

static bool get_pin(const nr_chip *chip, nr_pin pin)
{
    (void)pin;
    return is_ready(chip);
}

static void pin_changed(nr_chip *chip, nr_pin pin)
{
    (void)pin;
    for_each_die(chip, nr_dialect_of(chip)->wp_changed);
}

static bool is_poll(const nr_chip *chip, const nr_trace_entry *entry)
{
    const nr_die *die = nr_die_selected(chip);
    return entry->kind == NR_TRACE_DATA_OUT && die && die->status_view != STATUS_OFF;
}

const nr_model nr_rawnand_model = {
    .state_bytes = state_bytes,
    .create = create,
    .power_on = power_on,
    .power_off = power_off,
    .reset = reset,
    .on_timer = nr_die_on_timer,
    .is_ready = is_ready,
    .is_poll = is_poll,
    .pins = NR_PIN_BIT(NR_PIN_WP) | NR_PIN_BIT(NR_PIN_RB),
    .pin_changed = pin_changed,
    .get_pin = get_pin,
    .describe = nr_die_describe,
    .fields = nr_die_fields,
    .is_possible = nr_die_is_possible,
    .command = nr_die_bus_command,
    .address = nr_die_bus_address,
    .data_in = nr_die_bus_data_in,
    .data_out = nr_die_bus_data_out,
};
