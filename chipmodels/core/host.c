/* The rest of the bus: pins, host settings, and waiting. */
#include "core/chip.h"

#include <nandrig/internal/inspect.h>

/* A host that spins on a pin must see time pass. */
enum {
    PIN_SAMPLE_NS = 10
};

static nr_status check_raw(const nr_bus *bus)
{
    if (!bus) {
        return NR_ERR_ARGUMENT;
    }
    return bus->chip->part->info.bus == NR_BUS_RAW ? NR_OK : NR_ERR_UNSUPPORTED;
}

nr_status nr_bus_select(nr_bus *bus, uint32_t chip_enable)
{
    const nr_status status = check_raw(bus);
    if (status != NR_OK) {
        return status;
    }
    nr_chip *chip = bus->chip;
    if (chip_enable != NR_SELECT_NONE && chip_enable >= chip->part->info.chip_enables) {
        return NR_ERR_RANGE;
    }
    if (chip->live.host.chip_enable != chip_enable) {
        chip->live.host.chip_enable = chip_enable;
        nr_trace_event(chip, NR_TRACE_SELECT, chip_enable, false);
    }
    return nr_chip_status(chip);
}

nr_status nr_bus_set_synchronous(nr_bus *bus, bool synchronous)
{
    const nr_status status = check_raw(bus);
    if (status != NR_OK) {
        return status;
    }
    nr_poll_forget(&bus->chip->poll);
    bus->chip->live.host.synchronous = synchronous;
    return nr_chip_status(bus->chip);
}

nr_status nr_bus_set_clock(nr_bus *bus, uint32_t hertz)
{
    if (!bus) {
        return NR_ERR_ARGUMENT;
    }
    nr_poll_forget(&bus->chip->poll);
    bus->chip->live.host.clock_hz = hertz;
    return nr_chip_status(bus->chip);
}

static bool has_pin(const nr_chip *chip, nr_pin pin)
{
    return (uint32_t)pin <= NR_PIN_RDY && (chip->part->model->pins & NR_PIN_BIT(pin)) != 0;
}

/* NULL for a pin that the chip drives. */
static bool *host_level(nr_chip *chip, nr_pin pin)
{
    if (pin == NR_PIN_WP) {
        return &chip->live.host.wp_high;
    }
    return pin == NR_PIN_RP ? &chip->live.host.rp_high : NULL;
}

nr_status nr_bus_set_pin(nr_bus *bus, nr_pin pin, bool level)
{
    if (!bus) {
        return NR_ERR_ARGUMENT;
    }
    nr_chip *chip = bus->chip;
    bool *driven = host_level(chip, pin);
    if (!driven || !has_pin(chip, pin)) {
        return NR_ERR_UNSUPPORTED;
    }
    if (*driven != level) {
        *driven = level;
        nr_trace_event(chip, NR_TRACE_PIN, pin, level);
        if (chip->live.powered && chip->part->model->pin_changed) {
            chip->part->model->pin_changed(chip, pin);
        }
    }
    return nr_chip_status(chip);
}

nr_status nr_bus_get_pin(nr_bus *bus, nr_pin pin, bool *level)
{
    if (!bus || !level) {
        return NR_ERR_ARGUMENT;
    }
    nr_chip *chip = bus->chip;
    if (!has_pin(chip, pin)) {
        return NR_ERR_UNSUPPORTED;
    }
    const bool *driven = host_level(chip, pin);
    if (driven) {
        *level = *driven;
    } else {
        *level = !chip->live.powered || chip->part->model->get_pin(chip, pin);
        nr_clock_spend(chip, PIN_SAMPLE_NS);
    }
    return nr_chip_status(chip);
}

static uint64_t time_left(const nr_chip *chip)
{
    const uint64_t now = chip->live.clock.now;
    return now < NR_END_OF_TIME ? NR_END_OF_TIME - now : 0;
}

nr_status nr_bus_delay(nr_bus *bus, uint64_t nanoseconds)
{
    if (!bus) {
        return NR_ERR_ARGUMENT;
    }
    if (nanoseconds > time_left(bus->chip)) {
        return NR_ERR_RANGE;
    }
    nr_clock_spend(bus->chip, nanoseconds);
    return nr_chip_status(bus->chip);
}

nr_status nr_bus_wait_ready(nr_bus *bus, uint64_t limit_ns)
{
    if (!bus) {
        return NR_ERR_ARGUMENT;
    }
    nr_chip *chip = bus->chip;
    const nr_clock *clock = &chip->live.clock;
    const bool limited = limit_ns <= time_left(chip);
    const uint64_t deadline = limited ? clock->now + limit_ns : NR_NEVER - 1;
    while (nr_chip_status(chip) == NR_OK && !chip->part->model->is_ready(chip)) {
        const uint64_t next = nr_clock_next_event(chip);
        if (next > deadline) {
            nr_clock_spend(chip, limited ? deadline - clock->now : 0);
            return NR_ERR_TIMEOUT;
        }
        nr_clock_spend(chip, next - clock->now);
    }
    return nr_chip_status(chip);
}

void nr_chip_let_polls_skip(nr_chip *chip)
{
    chip->bus.polls_may_skip = true;
}

nr_status nr_bus_skip_polls(nr_bus *bus)
{
    if (!bus) {
        return NR_ERR_ARGUMENT;
    }
    if (bus->polls_may_skip) {
        nr_bus_wait_ready(bus, NR_NO_LIMIT);
    }
    return nr_chip_status(bus->chip);
}

uint64_t nr_bus_now(const nr_bus *bus)
{
    return bus ? bus->chip->live.clock.now : 0;
}
