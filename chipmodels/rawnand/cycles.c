/* Bus cycles: their time, and whether they reach a die. */
#include "rawnand/rawnand.h"

#include <inttypes.h>
#include <string.h>

#define NS_PER_SECOND UINT64_C(1000000000)

typedef enum direction {
    TO_CHIP,
    FROM_CHIP
} direction;

/* While every CE# is high, the host is taken to keep the first die's pace. */
static const nr_die *pacing_die(const nr_chip *chip)
{
    const nr_die *die = nr_die_selected(chip);
    return die ? die : &nr_raw_state_of(chip)->dies[0];
}

static const nr_raw_timing_mode *mode_of(const nr_chip *chip, const nr_die *die)
{
    return &nr_raw_table_of(chip)->modes[die->features.timing_mode & TIMING_MODE_NUMBER];
}

static uint64_t shortest_cycle(const nr_chip *chip, direction way)
{
    const nr_die *die = pacing_die(chip);
    const nr_raw_timing_mode *mode = mode_of(chip, die);
    if (nr_die_is_synchronous(die)) {
        return mode->t_ck_min;
    }
    return way == TO_CHIP ? mode->t_wc : mode->t_rc;
}

static uint64_t cycles_ns(const nr_chip *chip, direction way, uint64_t cycles)
{
    const uint32_t hertz = chip->live.host.clock_hz;
    return hertz ? nr_cycles_ns(cycles, hertz) : cycles * shortest_cycle(chip, way);
}

static size_t bytes_per_cycle(const nr_chip *chip)
{
    return chip->live.host.synchronous ? DDR_BYTES : 1;
}

static uint64_t data_ns(const nr_chip *chip, direction way, size_t bytes)
{
    return cycles_ns(chip, way, chip->live.host.synchronous ? (bytes + 1) / DDR_BYTES : bytes);
}

static void check_speed(nr_chip *chip, const nr_die *die, direction way)
{
    const uint64_t hertz = chip->live.host.clock_hz;
    if (hertz == 0) {
        return;
    }
    const uint64_t shortest = shortest_cycle(chip, way);
    const uint64_t longest = mode_of(chip, die)->t_ck_max;
    if (hertz * shortest > NS_PER_SECOND) {
        nr_violate(chip, nr_die_rules_of(chip)->too_fast, NR_NOWHERE,
                   "a cycle at %" PRIu64 " Hz, where each needs %" PRIu64 " ns", hertz, shortest);
    } else if (nr_die_is_synchronous(die) && hertz * longest < NS_PER_SECOND) {
        nr_violate(chip, nr_die_rules_of(chip)->too_slow, NR_NOWHERE,
                   "CLK at %" PRIu64 " Hz, where tCK is at most %" PRIu64 " ns", hertz, longest);
    }
}

/* The die that sees the cycle, or NULL. */
static nr_die *listener(nr_chip *chip, direction way)
{
    nr_die *die = nr_die_selected(chip);
    if (!die) {
        return NULL;
    }
    if (chip->live.host.synchronous != nr_die_is_synchronous(die)) {
        nr_violate(chip, nr_die_rules_of(chip)->interface, NR_NOWHERE, "%s",
                   chip->live.host.synchronous ? "a synchronous cycle to an asynchronous chip"
                                               : "an asynchronous cycle to a synchronous chip");
        return NULL;
    }
    check_speed(chip, die, way);
    return die;
}

static nr_die *data_listener(nr_chip *chip, direction way, size_t count)
{
    nr_die *die = listener(chip, way);
    if (die && nr_die_is_synchronous(die) && count % DDR_BYTES != 0) {
        nr_violate(chip, nr_die_rules_of(chip)->odd_length, NR_NOWHERE,
                   "%zu bytes on the synchronous interface", count);
    }
    return die && !die->ignoring ? die : NULL;
}

void nr_die_bus_command(nr_chip *chip, uint8_t opcode)
{
    nr_die *die = nr_die_selected(chip);
    if (!nr_clock_spend(chip, cycles_ns(chip, TO_CHIP, 1)) || !die) {
        return;
    }
    /* An asynchronous FFh gets through to a synchronous chip, and during tITC the chip has no
     * interface to disagree with. */
    const bool rescues =
        opcode == OPCODE_RESET && !chip->live.host.synchronous && nr_die_is_synchronous(die);
    if (rescues || chip->live.clock.now < die->itc_ends || listener(chip, TO_CHIP)) {
        nr_die_decode(chip, die, opcode);
    }
}

void nr_die_bus_address(nr_chip *chip, const uint8_t *cycles, size_t count)
{
    if (!nr_clock_spend(chip, cycles_ns(chip, TO_CHIP, count))) {
        return;
    }
    nr_die *die = listener(chip, TO_CHIP);
    for (size_t i = 0; die && !die->ignoring && i < count; i++) {
        nr_die_take_address(chip, die, cycles[i]);
    }
}

void nr_die_bus_data_in(nr_chip *chip, const uint8_t *data, size_t count)
{
    if (!nr_clock_spend(chip, data_ns(chip, TO_CHIP, count))) {
        return;
    }
    nr_die *die = data_listener(chip, TO_CHIP, count);
    if (die) {
        nr_die_input(chip, die, data, count);
    }
}

/* Status is live, so a long read is answered in pieces, between the events that can change it. */
static void output_status(nr_chip *chip, nr_die *die, uint8_t *data, size_t count)
{
    const uint64_t start = chip->live.clock.now;
    const uint64_t cycle_ns = cycles_ns(chip, FROM_CHIP, 1);
    for (size_t done = 0; done < count;) {
        const uint64_t quiet_ns = nr_clock_next_event(chip) - chip->live.clock.now;
        size_t piece = count - done;
        if (piece > bytes_per_cycle(chip) && quiet_ns <= piece * cycle_ns) {
            const size_t cycles = quiet_ns > cycle_ns ? (size_t)((quiet_ns - 1) / cycle_ns) : 1;
            const size_t bytes = cycles * bytes_per_cycle(chip);
            piece = bytes < piece ? bytes : piece;
        }
        const uint64_t end = start + data_ns(chip, FROM_CHIP, done + piece);
        if (!nr_clock_spend(chip, end - chip->live.clock.now)) {
            return;
        }
        memset(data + done, nr_die_status(chip, die), piece);
        done += piece;
    }
}

void nr_die_bus_data_out(nr_chip *chip, uint8_t *data, size_t count)
{
    nr_die *die = data_listener(chip, FROM_CHIP, count);
    if (die && die->status_view != STATUS_OFF) {
        output_status(chip, die, data, count);
        return;
    }
    /* The first cycle counts, or a whole page's bus time would pass for a wait. */
    if (die && !nr_die_rdy(die) && die->latch.command != LATCH_SELECT_LUN) {
        nr_violate(chip, nr_die_rules_of(chip)->out_while_busy, NR_NOWHERE,
                   "data output while the chip is busy");
        die = NULL;
    }
    if (nr_clock_spend(chip, data_ns(chip, FROM_CHIP, count)) && die) {
        nr_die_output(chip, die, data, count);
    }
}
