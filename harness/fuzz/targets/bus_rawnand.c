/* Traffic and oracles for raw NAND. Values are those of Micron's MT29F8G08ABABA and Samsung's
 * K9GBG08U0A datasheets. Each part gets the other's commands too, and must survive them. */
#include "fuzz/targets/targets.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum {
    RESET = 0xFF,
    READ_STATUS = 0x70,
    READ_STATUS_ENHANCED = 0x78,
    READ_STATUS_BY_PLANES = 0xF1,

    SR_FAIL = 0x01,
    SR_FAILC = 0x02,
    SR_RESERVED = 0x1C,
    SR_ARDY = 0x20,
    SR_RDY = 0x40,
    SR_WP = 0x80,
    UNDRIVEN = 0xFF,

    FEATURE_TIMING = 0x01,
    TIMING_SYNCHRONOUS = 0x10,
    FEATURE_ARRAY_MODE = 0x90,
    ARRAY_MODE_OTP = 0x01,
    OTP_PROTECT_PAGE = 1,
    FIRST_OTP_PAGE = 2,
    FEATURE_BYTES = 4,
    COLUMN_CYCLES = 2,
    MOST_CYCLES = 6,
    NO_CHIP_ENABLE = 4
};

enum {
    CHOSEN = NR_BUS_OWN_STEPS, /* the operation's own command */
    COLUMN,
    ROW,
    TWIN_ROW, /* the same page in the other plane */
    ADDRESS,
    TWIN_ADDRESS,
    ONE_CYCLE,
    INPUT,
    OUTPUT,
    PARAMETERS,
    WAIT = NR_BUS_WAIT
};

/* clang-format off */
static const uint32_t commands[] = {
    0x00, 0x05, 0x06, 0x10, 0x11, 0x15, 0x30, 0x31, 0x32, 0x33, 0x35, 0x3A, 0x3F, 0x60, 0x70, 0x78,
    0x80, 0x81, 0x85, 0x8C, 0x90, 0xD0, 0xD1, 0xE0, 0xEC, 0xED, 0xEE, 0xEF, 0xF1, 0xFC, 0xFF,
};
static const uint32_t read_confirms[] = {0x30, 0x35, 0x31, 0x3A, 0x33, 0x32};
static const uint32_t program_confirms[] = {0x10, 0x15, 0x11};
static const uint32_t cache_reads[] = {0x31, 0x3F};
static const uint32_t resets[] = {0xFF, 0xFC};
static const uint32_t identities[] = {0x90, 0xEC, 0xED, 0xEE};
static const uint32_t status_reads[] = {0x70, 0x78, 0xF1};
static const uint32_t short_addresses[] = {0x00, 0x01, 0x10, 0x20, 0x40, 0x80, 0x81, 0x90};
static const uint32_t parameters[] = {0x00, 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x10, 0x14, 0xFF};
static const char *const interfaces[] = {"asynchronous", "synchronous"};

static const nr_bus_status statuses[] = {
    {"busy", SR_RDY, 0}, {"ready", SR_RDY, SR_RDY}, {"array ready", SR_ARDY, SR_ARDY},
    {"write-protected", SR_WP, 0}, {"FAIL", SR_FAIL, SR_FAIL}, {"FAILC", SR_FAILC, SR_FAILC},
};
/* clang-format on */

static void command(nr_bus_host *host, uint32_t code)
{
    nr_bus_took(host, nr_bus_command(host->bus, (uint8_t)code));
    /* The array's own time may start only when that of a cache command has passed. */
    if (code == 0x15 || code == 0x31) {
        nr_bus_expect(host, code == 0x15 ? NR_BUS_PROGRAM : NR_BUS_READ);
    }
    if (code == 0x10 || code == 0x15) {
        nr_bus_expect(host, NR_BUS_PROGRAM);
    } else if (code == 0xD0) {
        nr_bus_expect(host, NR_BUS_ERASE);
    } else if (code == RESET || code == 0xFC) {
        nr_bus_expect(host, NR_BUS_RESET);
    } else if (code == 0x11 || code == 0xD1 || (code >= 0x30 && code <= 0x3F)) {
        nr_bus_expect(host, NR_BUS_READ);
    }
}

/* ECh to EFh go busy on an address or data cycle, whatever ignored commands came between. */
static void send(nr_bus_host *host, nr_status status, size_t count)
{
    nr_bus_took(host, status);
    const uint64_t ready_by = nr_bus_now(host->bus) + host->longest_ns[NR_BUS_READ];
    if (count > 0 && ready_by > host->belief.ready_by) {
        host->belief.ready_by = ready_by;
    }
}

static void send_number(nr_bus_host *host, uint64_t number, size_t count)
{
    uint8_t cycles[MOST_CYCLES] = {0};
    for (size_t i = 0; i < count; i++) {
        cycles[i] = (uint8_t)(number >> i * CHAR_BIT);
    }
    send(host, nr_bus_address(host->bus, cycles, count), count);
}

static void send_row(nr_bus_host *host, uint32_t block, uint32_t page)
{
    const nr_part_info *part = host->part;
    const uint32_t in_die = block % (part->blocks / part->chip_enables);
    send_number(host, in_die * part->pages_per_block + page, host->sheet.row_cycles);
}

static void send_parameters(nr_bus_host *host, uint32_t first)
{
    const bool doubled = host->belief.synchronous;
    const uint8_t bytes[2 * FEATURE_BYTES] = {(uint8_t)first, doubled ? (uint8_t)first : 0};
    send(host, nr_bus_data_in(host->bus, bytes, doubled ? sizeof bytes : FEATURE_BYTES), 1);
}

static bool output(nr_bus_host *host, size_t count)
{
    const bool powered = nr_bus_took(host, nr_bus_data_out(host->bus, host->buffer, count));
    nr_bus_heard(host, host->buffer, count);
    return powered;
}

static void step(nr_bus_host *host, const nr_fuzz_op *op, uint32_t which)
{
    if (which == COLUMN || which == ADDRESS || which == TWIN_ADDRESS) {
        send_number(host, op->column, COLUMN_CYCLES);
    }
    if (which >= ROW && which <= TWIN_ADDRESS) {
        send_row(host, op->block ^ (which == TWIN_ROW || which == TWIN_ADDRESS), op->page);
    } else if (which == ONE_CYCLE) {
        send_number(host, op->other, 1);
    } else if (which == INPUT) {
        const uint8_t *data = nr_bus_data(host, op->value, op->length);
        send(host, nr_bus_data_in(host->bus, data, op->length), op->length);
    } else if (which == OUTPUT) {
        output(host, op->length);
    } else if (which == PARAMETERS) {
        send_parameters(host, op->value);
    } else if (which != COLUMN) {
        command(host, which == CHOSEN ? op->code : which);
    }
}

static bool is_onfi(const nr_bus_host *host)
{
    return host->family == &nr_onfi_family;
}

static void judge_status(nr_bus_host *host, uint32_t code, uint32_t status, bool was_ready)
{
    const bool by_planes = code == READ_STATUS_BY_PLANES;
    const bool hasty = ((status & SR_ARDY) && !(status & SR_RDY)) ||
                       ((status & (SR_FAIL | SR_FAILC)) && !(status & SR_RDY));
    if (!by_planes) {
        nr_bus_saw_status(host, status);
    }
    if (hasty || (!by_planes && (status & SR_RESERVED))) {
        nr_fuzz_fail(host->session, "status.reserved",
                     "%02" PRIX32 "h gives %02" PRIX32 "h, which the datasheet does not define",
                     code, status);
    } else if ((was_ready && !(status & SR_RDY)) || (host->belief.wp_low && (status & SR_WP))) {
        nr_fuzz_fail(host->session, "status.wrong",
                     "%02" PRIX32 "h gives %02" PRIX32 "h with R/B# %s and WP# %s", code, status,
                     was_ready ? "high" : "low", host->belief.wp_low ? "low" : "high");
    }
}

/* A chip that has ignored the command drives nothing, and one that was reset may have lost it. */
static void read_status(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    const uint64_t resets_before = nr_truth_fired(host->chip, NR_FAULT_RESET);
    command(host, op->code);
    if (op->code == READ_STATUS_ENHANCED) {
        send_row(host, op->block, 0);
    }
    const bool was_ready = nr_bus_wait_ready(host->bus, 0) == NR_OK;
    if (output(host, 2) && host->buffer[0] != UNDRIVEN &&
        nr_truth_fired(host->chip, NR_FAULT_RESET) == resets_before) {
        judge_status(host, op->code, host->buffer[0], was_ready);
    }
}

static void run_any_command(void *host, const nr_fuzz_op *op)
{
    command(host, op->code);
}

static void run_any_address(void *host, const nr_fuzz_op *op)
{
    const uint64_t row = (uint64_t)op->value << 2 * CHAR_BIT | op->other;
    send_number(host, row << COLUMN_CYCLES * CHAR_BIT | op->column, op->count);
}

static void run_select(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    const uint32_t chip_enable =
        op->count == NO_CHIP_ENABLE ? NR_SELECT_NONE : op->count % host->part->chip_enables;
    nr_bus_took(host, nr_bus_select(host->bus, chip_enable));
}

static void run_interface(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    host->belief.synchronous = op->mode;
    nr_bus_took(host, nr_bus_set_synchronous(host->bus, op->mode));
}

#define SET_FEATURES NR_BUS_SCRIPT(0xEF, ONE_CYCLE, PARAMETERS)
#define PROGRAM      NR_BUS_SCRIPT(0x80, ADDRESS, INPUT, 0x10)

static void set_feature(nr_bus_host *host, uint32_t address, uint32_t value)
{
    nr_bus_follow(host, (nr_fuzz_op){.other = address, .value = value}, SET_FEATURES);
}

static void run_go_synchronous(void *host, const nr_fuzz_op *op)
{
    set_feature(host, FEATURE_TIMING, TIMING_SYNCHRONOUS | op->value);
    run_interface(host, &(nr_fuzz_op){.mode = true});
}

static void judge_write(nr_bus_host *host, const nr_write_event *write)
{
    if (host->belief.wp_low) {
        nr_fuzz_fail(host->session, "protected.written",
                     "the chip starts to write block %" PRIu32 " while WP# is low", write->block);
    }
}

static void reset_every_die(nr_bus_host *host)
{
    for (uint32_t die = host->part->chip_enables; die-- > 0;) {
        nr_bus_select(host->bus, die);
        nr_bus_follow(host, (nr_fuzz_op){0}, NR_BUS_SCRIPT(RESET));
    }
}

static void prepare(nr_bus_host *host, nr_bus_stage stage)
{
    nr_fuzz_op op = {.length = NR_BUS_SEAL_BYTES, .value = NR_BUS_SEAL};
    reset_every_die(host);
    for (op.page = 0; op.page < NR_BUS_PREPARED_PAGES; op.page++) {
        nr_bus_follow(host, op, PROGRAM);
    }
    if (stage == NR_BUS_WRITABLE || !is_onfi(host)) {
        return;
    }
    set_feature(host, FEATURE_ARRAY_MODE, ARRAY_MODE_OTP);
    if (stage == NR_BUS_SEALED) {
        op.page = FIRST_OTP_PAGE;
        nr_bus_follow(host, op, PROGRAM);
        nr_bus_follow(host, (nr_fuzz_op){.page = OTP_PROTECT_PAGE, .length = 1}, PROGRAM);
    }
}

static bool read_seal(nr_bus_host *host, uint8_t *bytes)
{
    const nr_fuzz_op op = {.page = FIRST_OTP_PAGE, .length = NR_BUS_SEAL_BYTES};
    if (!is_onfi(host) || !host->is_built_in) {
        return false;
    }
    reset_every_die(host);
    set_feature(host, FEATURE_ARRAY_MODE, ARRAY_MODE_OTP);
    nr_bus_follow(host, op, NR_BUS_SCRIPT(0x00, ADDRESS, 0x30, WAIT, OUTPUT));
    memcpy(bytes, host->buffer, NR_BUS_SEAL_BYTES);
    return true;
}

/* clang-format off */
#define WITH(list) {NR_FUZZ_AT_COLUMN, NR_BUS_DATA, NR_BUS_MANNER, NR_FUZZ_ONE_OF("with", code, list)}
#define ANYWHERE {NR_FUZZ_AT_COLUMN, NR_BUS_DATA, NR_BUS_MANNER}
#define AT_ROW {NR_FUZZ_AT_PAGE, NR_BUS_MANNER}
#define SHORT_ADDRESS NR_FUZZ_ONE_OF("address", other, short_addresses)
#define LENGTH NR_FUZZ_ANY("length", length, NR_FUZZ_LENGTH)
#define SEQUENCE(name, fields, ...) {name, nr_bus_run_script, fields, NR_BUS_SCRIPT(__VA_ARGS__)}

static const nr_fuzz_form forms[] = {
    SEQUENCE("read (00h)", WITH(read_confirms), 0x00, ADDRESS, CHOSEN, WAIT, OUTPUT),
    SEQUENCE("program (80h)", WITH(program_confirms), 0x80, ADDRESS, INPUT, CHOSEN),
    SEQUENCE("erase (60h-D0h)", AT_ROW, 0x60, ROW, 0xD0),
    {"read status", read_status, {NR_FUZZ_ONE_OF("with", code, status_reads), NR_FUZZ_AT_BLOCK}, 0},
    SEQUENCE("one command", WITH(commands), CHOSEN),
    SEQUENCE("a command and an address", WITH(commands), CHOSEN, ADDRESS),
    SEQUENCE("input", ANYWHERE, INPUT),
    SEQUENCE("output", ANYWHERE, OUTPUT),
    SEQUENCE("cache read", WITH(cache_reads), CHOSEN, WAIT, OUTPUT),
    SEQUENCE("change the read column (05h-E0h)", ANYWHERE, 0x05, COLUMN, 0xE0, OUTPUT),
    SEQUENCE("select a register (06h-E0h)", ANYWHERE, 0x06, ADDRESS, 0xE0, OUTPUT),
    SEQUENCE("select a register (00h-05h-E0h)", ANYWHERE, 0x00, ADDRESS, 0x05, COLUMN, 0xE0, OUTPUT),
    SEQUENCE("change the write column (85h)", WITH(program_confirms), 0x85, COLUMN, INPUT, CHOSEN),
    SEQUENCE("copyback program (85h)", WITH(program_confirms), 0x85, ADDRESS, INPUT, CHOSEN),
    SEQUENCE("second plane (81h)", WITH(program_confirms), 0x81, ADDRESS, INPUT, CHOSEN),
    SEQUENCE("intelligent copy-back (8Ch)", WITH(program_confirms), 0x8C, ADDRESS, INPUT, CHOSEN),
    SEQUENCE("two-plane read (00h-32h-00h)", WITH(read_confirms),
             0x00, ADDRESS, 0x32, WAIT, 0x00, TWIN_ADDRESS, CHOSEN),
    SEQUENCE("two-plane read (60h-60h)", WITH(read_confirms), 0x60, ROW, 0x60, TWIN_ROW, CHOSEN),
    SEQUENCE("two-plane program (80h-11h-80h)", WITH(program_confirms),
             0x80, ADDRESS, INPUT, 0x11, WAIT, 0x80, TWIN_ADDRESS, INPUT, CHOSEN),
    SEQUENCE("two-plane copyback (85h-11h-85h)", WITH(program_confirms),
             0x85, ADDRESS, 0x11, WAIT, 0x85, TWIN_ADDRESS, CHOSEN),
    SEQUENCE("two-plane copy-back (8Ch-11h-8Ch)", WITH(program_confirms),
             0x8C, ADDRESS, 0x11, WAIT, 0x8C, TWIN_ADDRESS, CHOSEN),
    SEQUENCE("two-plane erase (60h-D1h-60h-D0h)", AT_ROW, 0x60, ROW, 0xD1, WAIT, 0x60, TWIN_ROW, 0xD0),
    SEQUENCE("two-plane erase (60h-60h-D0h)", AT_ROW, 0x60, ROW, 0x60, TWIN_ROW, 0xD0),
    SEQUENCE("a row (60h)", AT_ROW, 0x60, ROW),
    {"identify", nr_bus_run_script,
     {NR_FUZZ_ONE_OF("with", code, identities), SHORT_ADDRESS, LENGTH, NR_BUS_MANNER},
     NR_BUS_SCRIPT(CHOSEN, ONE_CYCLE, WAIT, OUTPUT)},
    {"set a feature (EFh)", nr_bus_run_script,
     {SHORT_ADDRESS, NR_FUZZ_ONE_OF("to", value, parameters), NR_BUS_MANNER}, SET_FEATURES},
    {"reset", nr_bus_run_script, {NR_FUZZ_ONE_OF("with", code, resets), NR_BUS_MANNER},
     NR_BUS_SCRIPT(CHOSEN)},
    {"any command", run_any_command, {NR_FUZZ_ANY("code", code, NR_FUZZ_BYTE)}, NULL},
    {"any address", run_any_address,
     {NR_FUZZ_BELOW("cycles", count, MOST_CYCLES + 1), NR_FUZZ_ANY("first", column, NR_FUZZ_WORD),
      NR_FUZZ_ANY("then", other, NR_FUZZ_WORD), NR_FUZZ_ANY("then", value, NR_FUZZ_WORD)}, NULL},
    {"select", run_select, {NR_FUZZ_BELOW("chip enable, or 4 for none", count, NO_CHIP_ENABLE + 1)}, 0},
    {"drive the bus", run_interface, {NR_FUZZ_NAMED("as", mode, interfaces)}, NULL},
    {"go synchronous", run_go_synchronous, {NR_FUZZ_BELOW("mode", value, 6)}, NULL},
};
/* clang-format on */

const nr_fuzz_grammar nr_rawnand_grammar = {&nr_bus_setup,
                                            &(const nr_fuzz_forms){forms, NR_FUZZ_COUNT(forms)},
                                            &nr_bus_shared_forms, NR_BUS_MOST_RECORDS};

#define FAMILY(read_us, program_us, erase_us, reset_us)                                            \
    {                                                                                              \
        .longest_ns = {NR_BUS_US(read_us), NR_BUS_US(program_us), NR_BUS_US(erase_us),             \
                       NR_BUS_US(reset_us)},                                                       \
        .queues = true, .statuses = statuses, .status_count = NR_FUZZ_COUNT(statuses),             \
        .prepare = prepare, .step = step, .judge_write = judge_write, .read_seal = read_seal,      \
    }

const nr_bus_family nr_onfi_family = FAMILY(25, 500, 3000, 1000);
const nr_bus_family nr_mlc_family = FAMILY(300, 5000, 10000, 5000);
