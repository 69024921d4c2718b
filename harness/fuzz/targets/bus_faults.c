/* The operations that every bus has: time, pins, power, faults and snapshots. */
#include "fuzz/targets/bus.h"

#include <limits.h>
#include <nandrig/internal/image.h>
#include <nandrig/internal/inspect.h>

enum {
    TENTHS = 10,
    HERTZ_PER_UNIT = 250000,
    HOTTEST_CELSIUS = 100,
    IMAGE_ODDS = 16 /* loading one takes as long as many inputs */
};

static const char *const levels[] = {"low", "high"};
static const char *const pins[] = {"WP#", "RP#", "R/B#", "INT", "RDY"};
static const char *const areas[] = {"OTP", "parameters", "unique ID"};
static const char *const means[] = {"power", "reset"};
static const char *const triggers[] = {"ns", "bus calls", "programs", "erases"};
static const char *const failures[] = {"program", "erase", "stuck busy"};

/* An injector may refuse an address, which is no fault of the model's. */
static void injected(nr_bus_host *host, nr_status status)
{
    nr_bus_took(host, status == NR_ERR_RANGE ? NR_OK : status);
}

static void await(void *host, const nr_fuzz_op *op)
{
    (void)op;
    nr_bus_await(host);
}

static void delay(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    nr_bus_took(host, nr_bus_delay(host->bus, op->count));
}

static void set_clock(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    nr_bus_took(host, nr_bus_set_clock(host->bus, op->count * HERTZ_PER_UNIT));
}

static void set_pin(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    const nr_status status = nr_bus_set_pin(host->bus, (nr_pin)op->code, op->value);
    if (status != NR_ERR_UNSUPPORTED && op->code == NR_PIN_WP) {
        host->belief.wp_low = !op->value;
    } else if (status != NR_ERR_UNSUPPORTED) {
        host->belief.rp_low = !op->value;
        host->belief.chip.locked_tight = 0;
        nr_bus_expect(host, NR_BUS_RESET);
    }
    nr_bus_took(host, status);
}

static void get_pin(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    bool level = false;
    nr_bus_took(host, nr_bus_get_pin(host->bus, (nr_pin)op->code, &level));
    nr_bus_heard(host, &(uint8_t){level}, 1);
}

static void power_on(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    nr_bus_took(host, nr_inject_power_on(host->chip));
    nr_bus_expect(host, NR_BUS_RESET);
    if (op->mode == 0) {
        nr_bus_await(host);
    }
}

static void power_cycle(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    nr_bus_took(host, nr_inject_cut(host->chip, NULL));
    power_on(host, op);
}

static void arm_cut(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    const nr_cut cut = {
        .size = sizeof cut,
        .trigger = (nr_cut_trigger)op->code,
        .count = op->code == NR_CUT_AFTER_NS ? op->length : op->count,
        .fraction = (double)op->value / TENTHS,
        .by_reset = op->mode,
    };
    injected(host, nr_inject_cut(host->chip, &cut));
}

static void flip(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    for (uint32_t i = 0; i <= op->count; i++) {
        injected(host, nr_inject_flip(host->chip, op->block, op->page, op->column + i, op->value));
    }
}

static void flip_area(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    host->belief.otp_flipped |= op->code == NR_AREA_OTP;
    injected(host,
             nr_inject_flip_area(host->chip, (nr_area)op->code, op->page, op->column, op->value));
}

static void fail(void *state, const nr_fuzz_op *op)
{
    static const nr_fault faults[] = {NR_FAULT_PROGRAM_FAIL, NR_FAULT_ERASE_FAIL,
                                      NR_FAULT_STUCK_BUSY};
    nr_bus_host *host = state;
    injected(host, nr_inject_failure(host->chip, faults[op->code], op->block));
}

static void factory_bad(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    const uint32_t column = op->column == 0 ? NR_NO_ADDRESS : op->column;
    const uint32_t page = op->page == 0 ? NR_NO_ADDRESS : op->page;
    const nr_status status = nr_inject_factory_bad(host->chip, op->block, page, column);
    injected(host, status == NR_ERR_FULL ? NR_OK : status);
}

static void wear(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    injected(host, nr_inject_wear(host->chip, op->block, op->count));
}

static void age(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    injected(host, nr_inject_age(host->chip, op->count, op->value));
}

static void disturb(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    injected(host, nr_inject_reads(host->chip, op->block, op->count));
}

static bool add_to_image(void *image, const void *bytes, size_t count)
{
    nr_text_add_bytes(image, bytes, count);
    return !((nr_text *)image)->failed;
}

static void save(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    if (host->saved_record > 0) {
        return;
    }
    const bool as_image = op->mode == IMAGE_ODDS - 1 && host->is_built_in;
    host->saved_record = host->record;
    host->saved_belief = host->belief;
    nr_fuzz_must(host->session, as_image
                                    ? nr_image_save(host->chip, NULL, add_to_image, &host->image)
                                    : nr_chip_snapshot(host->chip, &host->snapshot));
}

static void count_error(void *count, uint32_t byte, uint32_t bit, nr_fault cause)
{
    *(uint32_t *)count += byte ^ bit ^ (uint32_t)cause;
}

/* Looking must not change the chip, and a restored chip must look the same. */
static void look(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    nr_block_truth truth = {.size = sizeof truth};
    uint32_t errors = 0;
    injected(host, nr_truth_block(host->chip, op->block, &truth));
    injected(host, nr_truth_errors(host->chip, op->block, op->page, count_error, &errors));
    const nr_block_use use = nr_chip_block_use(host->chip, op->block);
    const uint64_t seen[] = {errors, truth.reads, truth.cycles, use.programmed_pages,
                             use.torn_pages};
    nr_bus_heard(host, (const uint8_t *)seen, sizeof seen);
}

static void decode_trace(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    char line[NR_TRACE_LINE_BYTES];
    nr_chip_trace(host->chip, op->count, line, sizeof line);
    const nr_violation *violation = nr_chip_next_violation(host->chip);
    if (violation) {
        nr_reach_item_of(&host->session->reach, NR_REACH_CLAUSE, violation->clause->id)->count++;
    }
}

#define BIT   NR_FUZZ_BELOW("bit", value, CHAR_BIT)
#define HASTE NR_FUZZ_BELOW("hasty", mode, 2)

static const nr_fuzz_form forms[] = {
    {"wait", await, NR_FUZZ_NO_FIELDS, NULL},
    {"delay", delay, {NR_FUZZ_AMOUNT("ns", count, 24)}, NULL},
    {"set the clock", set_clock, {NR_FUZZ_AMOUNT("quarter MHz", count, 10)}, NULL},
    {"drive a pin",
     set_pin,
     {NR_FUZZ_FIELD("pin", code, NR_FUZZ_NUMBER, NR_PIN_RP + 1, NULL, pins),
      NR_FUZZ_NAMED("level", value, levels)},
     NULL},
    {"sample a pin", get_pin, {NR_FUZZ_NAMED("pin", code, pins)}, NULL},
    {"power on", power_on, {HASTE}, NULL},
    {"power off and on", power_cycle, {HASTE}, NULL},
    {"arm a cut",
     arm_cut,
     {NR_FUZZ_NAMED("by", mode, means), NR_FUZZ_NAMED("counting", code, triggers),
      NR_FUZZ_BELOW("count", count, 4), NR_FUZZ_AMOUNT("ns", length, 22),
      NR_FUZZ_BELOW("tenths", value, TENTHS + 1)},
     NULL},
    {"flip", flip, {NR_FUZZ_AT_COLUMN, BIT, NR_FUZZ_BELOW("more bytes", count, 10)}, NULL},
    {"flip outside the array",
     flip_area,
     {NR_FUZZ_NAMED("area", code, areas), NR_FUZZ_ANY("page", page, NR_FUZZ_PAGE),
      NR_FUZZ_ANY("column", column, NR_FUZZ_COLUMN), BIT},
     NULL},
    {"arm a failure", fail, {NR_FUZZ_AT_BLOCK, NR_FUZZ_NAMED("of", code, failures)}, NULL},
    {"make factory-bad", factory_bad, {NR_FUZZ_AT_COLUMN}, NULL},
    {"wear", wear, {NR_FUZZ_AT_BLOCK, NR_FUZZ_AMOUNT("cycles", count, 18)}, NULL},
    {"age",
     age,
     {NR_FUZZ_AMOUNT("hours", count, 14), NR_FUZZ_BELOW("celsius", value, HOTTEST_CELSIUS)},
     NULL},
    {"disturb", disturb, {NR_FUZZ_AT_BLOCK, NR_FUZZ_AMOUNT("reads", count, 21)}, NULL},
    {"save, to replay from here", save, {NR_FUZZ_BELOW("as an image if 15", mode, IMAGE_ODDS)}, 0},
    {"look at the cells", look, {NR_FUZZ_AT_PAGE}, NULL},
    {"decode the trace", decode_trace, {NR_FUZZ_BELOW("back", count, NR_TRACE_DEPTH + 2)}, NULL},
};

const nr_fuzz_forms nr_bus_shared_forms = {forms, NR_FUZZ_COUNT(forms)};
