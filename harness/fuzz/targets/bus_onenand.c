/* Traffic and oracles for OneNAND. Values and sections are those of Samsung's KFG1G16Q2C. */
#include "fuzz/targets/targets.h"

#include <inttypes.h>
#include <string.h>

enum {
    DATA_RAM_0 = 0x0200,
    SPARE_RAM_0 = 0x8010,
    OTP_LOCK_WORD = SPARE_RAM_0 + 7,
    BLOCK = 0xF100,
    COPY_BLOCK = 0xF102,
    COPY_PAGE = 0xF103,
    PAGE_COUNT = 0xF104,
    PAGE = 0xF107,
    BUFFER = 0xF200,
    COMMAND = 0xF220,
    CONFIGURATION = 0xF221,
    STATUS = 0xF240,
    INTERRUPT = 0xF241,
    LOCK_BLOCK = 0xF24C,
    LOCK_STATUS = 0xF24E,
    ECC_STATUS = 0xFF00
};

enum {
    LOAD = 0x00,
    PROGRAM = 0x80,
    PROGRAM_SPARE = 0x1A,
    COPY_BACK = 0x1B,
    UNLOCK = 0x23,
    UNLOCK_ALL = 0x27,
    CACHE_READ = 0x0E,
    BLOCK_READ = 0x0A,
    ERASE = 0x94,
    MULTI_ERASE = 0x95,
    RESUME = 0x30,
    CORE_RESET = 0xF0,
    HOT_RESET = 0xF3,
    OTP_ACCESS = 0x65
};

enum {
    ONGO = 0x8000,
    OTP_BITS = 0x0060,
    SUSPENDED = 0x0A00,
    UNDRIVEN = 0xFFFF,
    LOCKED = 2,
    LOCKED_TIGHT = 1,
    UNLOCKED = 4,
    ECC_RESERVED = 0x5555, /* the low bit of each field, which may not be set with its high one */
    LOCK_BOTH = 0xFFF0,    /* 3.14.5 */
    WHOLE_DATA_RAM_0 = 0x0800,
    SECTOR_BITS = 2,
    SPARE_BYTES = 64,
    WORD_BYTES = 2,
    SEAL_PAGE = 1
};

enum {
    CHOSEN = NR_BUS_OWN_STEPS, /* the operation's own command */
    SET_ADDRESS,
    SET_BUFFER,
    SET_DESTINATION,
    SET_LOCK_BLOCK,
    CLEAR_INT,
    FILL,
    DRAIN,
    WAIT = NR_BUS_WAIT
};

/* clang-format off */
static const uint32_t commands[] = {
    0x00, 0x13, 0x80, 0x1A, 0x1B, 0x23, 0x2A, 0x2C, 0x27, 0x71, 0x0E, 0x0C, 0x0A, 0x94, 0x95, 0xB0,
    0x30, 0xF0, 0xF3, 0x65, 0x01,
};
static const uint32_t loads[] = {0x00, 0x13, 0x0E, 0x0C, 0x0A};
static const uint32_t programs[] = {0x80, 0x1A};
static const uint32_t erases[] = {0x94, 0x95, 0x71};
static const uint32_t locks[] = {0x23, 0x2A, 0x2C, 0x27};
static const uint32_t interruptions[] = {0xB0, 0x30, 0xF0, 0xF3};
static const uint32_t boot_commands[] = {0xE0, 0x00, 0x90, 0xF0, 0x55};
static const uint32_t buffers[] = {
    0x0800, 0x0C00, 0x0800, 0x0801, 0x0902, 0x0B03, 0x0F01, 0x0000, 0x0101, 0x0400, 0xFFFF,
};
static const uint32_t configurations[] = {
    0x40C0, 0x41C0, 0x40E0, 0xC0E2, 0xC2E2, 0xC4E2, 0xC6E2, 0xC8E2, 0xCAE2, 0xB0E2, 0xE0E6, 0xC0E0,
    0x4020, 0xCEE2, 0x80E2,
};
static const uint32_t addresses[] = {
    0x0200, 0x0600, 0x0000, 0x0001, 0x01FE, 0x05FE, 0x09F0, 0x0A00, 0x7FFF, 0x8000, 0x8010, 0x8017,
    0x8030, 0x804E, 0x8050, 0xEFFF, 0xF000, 0xF100, 0xF101, 0xF102, 0xF103, 0xF104, 0xF107, 0xF200,
    0xF220, 0xF221, 0xF240, 0xF241, 0xF24C, 0xF24E, 0xFF00, 0xFFF0,
};
static const char *const accesses[] = {"read", "write", "burst read", "burst write"};

/* The output modes of 2.8.21, without the OTP bits. */
#define ROW(value, name) {#value " " name, UNDRIVEN, value}
static const nr_bus_status statuses[] = {
    ROW(0x0000, "OK"), ROW(0xA000, "load ongoing"), ROW(0x9000, "program ongoing"),
    ROW(0x8800, "erase ongoing"), ROW(0x8080, "reset ongoing"), ROW(0x8000, "lock ongoing"),
    ROW(0x2400, "load fail"), ROW(0x1400, "program fail"), ROW(0x0C00, "erase fail"),
    ROW(0xA400, "fail in a cache read"), ROW(0x2480, "load reset"), ROW(0x1480, "program reset"),
    ROW(0x0C80, "erase reset"), ROW(0x0A00, "erase suspended"), ROW(0x5400, "program lock"),
    ROW(0x4C00, "erase lock"), ROW(0x6400, "load lock"), ROW(0x0400, "invalid command"),
    ROW(0x9A00, "program ongoing, suspended"), ROW(0xAA00, "load ongoing, suspended"),
    ROW(0x1E00, "program fail, suspended"), ROW(0x2E00, "load fail, suspended"),
    ROW(0x0E00, "invalid command, suspended"),
};
/* clang-format on */

static void note_command(nr_bus_host *host, uint32_t code)
{
    struct nr_bus_registers *chip = &host->belief.chip;
    chip->last_command = code;
    chip->in_sequence |= code == MULTI_ERASE || code == CACHE_READ || code == BLOCK_READ;
    if (code == UNLOCK || code == UNLOCK_ALL) {
        chip->may_be_unlocked = true;
        chip->locked = 0;
    }
}

/* Whether a run of words, which may wrap, includes `address`. */
static bool covers(uint32_t first, size_t words, uint32_t address)
{
    return (uint16_t)(address - first) < words;
}

static void expect_work(nr_bus_host *host, uint32_t code)
{
    const bool programs_page = code == PROGRAM || code == PROGRAM_SPARE || code == COPY_BACK;
    const bool erases_block = code == ERASE || code == RESUME;
    if (code == LOAD) {
        nr_bus_expect(host, NR_BUS_READ);
    } else {
        nr_bus_expect(host, programs_page  ? NR_BUS_PROGRAM
                            : erases_block ? NR_BUS_ERASE
                                           : NR_BUS_RESET);
    }
}

static void write16(nr_bus_host *host, uint32_t address, uint32_t value)
{
    if (address == COMMAND) {
        note_command(host, value);
    }
    nr_bus_took(host, nr_bus_write16(host->bus, (uint16_t)address, (uint16_t)value));
    if (address == COMMAND || address < BLOCK) {
        expect_work(host, value);
    }
}

static bool read16(nr_bus_host *host, uint32_t address, uint16_t *value)
{
    const bool powered = nr_bus_took(host, nr_bus_read16(host->bus, (uint16_t)address, value));
    nr_bus_heard(host, (const uint8_t *)value, sizeof *value);
    return powered && *value != UNDRIVEN;
}

static void run_access(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    const uint16_t address = (uint16_t)op->other;
    const size_t words = op->length / WORD_BYTES;
    const bool is_burst = op->mode >= 2;
    if (op->mode % 2 == 0) {
        nr_bus_took(host, (is_burst ? nr_bus_burst_read : nr_bus_read_words)(host->bus, address,
                                                                             host->buffer, words));
        nr_bus_heard(host, host->buffer, words * WORD_BYTES);
        return;
    }
    /* A run that may reach the command register may hold any command. */
    if (covers(address, words, COMMAND) || (is_burst && address >= BLOCK)) {
        note_command(host, UNLOCK_ALL);
        note_command(host, MULTI_ERASE);
        note_command(host, RESUME);
    }
    const uint8_t *data = nr_bus_data(host, op->value, op->length);
    nr_bus_took(host, (is_burst ? nr_bus_burst_write : nr_bus_write_words)(host->bus, address, data,
                                                                           words));
    nr_bus_expect(host, NR_BUS_RESET);
}

static void fill(nr_bus_host *host, const nr_fuzz_op *op)
{
    const size_t bytes = op->length < host->part->page_bytes ? op->length : host->part->page_bytes;
    const uint8_t *data = nr_bus_data(host, op->value, bytes);
    nr_bus_took(host, nr_bus_write_words(host->bus, DATA_RAM_0, data, bytes / WORD_BYTES));
    data = nr_bus_data(host, UINT8_MAX, SPARE_BYTES);
    nr_bus_took(host, nr_bus_write_words(host->bus, SPARE_RAM_0, data, SPARE_BYTES / WORD_BYTES));
}

static void step(nr_bus_host *host, const nr_fuzz_op *op, uint32_t which)
{
    switch (which) {
    case SET_ADDRESS:
        write16(host, BLOCK, op->block);
        write16(host, PAGE,
                op->page << SECTOR_BITS | (op->other == WHOLE_DATA_RAM_0 ? 0 : op->value % 4));
        break;
    case SET_BUFFER:
        write16(host, BUFFER, op->other);
        break;
    case SET_DESTINATION:
        write16(host, COPY_BLOCK, op->count);
        write16(host, COPY_PAGE, op->column << SECTOR_BITS);
        break;
    case SET_LOCK_BLOCK:
        write16(host, LOCK_BLOCK, op->block);
        break;
    case CLEAR_INT:
        write16(host, INTERRUPT, 0);
        break;
    case FILL:
        fill(host, op);
        break;
    case DRAIN:
        run_access(host, &(nr_fuzz_op){.other = DATA_RAM_0, .length = op->length});
        break;
    default:
        write16(host, COMMAND, which == CHOSEN ? op->code : which);
        break;
    }
}

static void run_write(void *host, const nr_fuzz_op *op)
{
    write16(host, op->other, op->value);
}

static void run_configure(void *host, const nr_fuzz_op *op)
{
    write16(host, CONFIGURATION, op->value);
}

static void run_block_read(void *host, const nr_fuzz_op *op)
{
    write16(host, PAGE_COUNT, op->count);
    nr_bus_follow(host,
                  (nr_fuzz_op){.block = op->block, .page = op->page, .other = WHOLE_DATA_RAM_0},
                  NR_BUS_SCRIPT(SET_ADDRESS, SET_BUFFER, BLOCK_READ));
}

/* More latches than an input has operations, to pass the limit of 3.13. */
static void run_many_latches(void *host, const nr_fuzz_op *op)
{
    for (uint32_t i = 0; i < op->count; i++) {
        write16(host, BLOCK, i + 1);
        write16(host, COMMAND, MULTI_ERASE);
        nr_bus_await(host);
    }
}

static uint8_t bit_of(const nr_bus_host *host, uint32_t block)
{
    uint8_t bits = 0;
    for (uint32_t i = 0; i < NR_FUZZ_BLOCKS; i++) {
        bits |= (uint8_t)((nr_fuzz_block(host->part, i) == block) << i);
    }
    return bits;
}

/* 2.8.25. From then on the chip is held to what it said. */
static void ask_lock(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    struct nr_bus_registers *chip = &host->belief.chip;
    const uint8_t bit = bit_of(host, op->block);
    const uint64_t resets = nr_truth_fired(host->chip, NR_FAULT_RESET);
    uint16_t value = 0;
    if (!read16(host, STATUS, &value) || (value & ONGO)) {
        return;
    }
    write16(host, BLOCK, op->block);
    if (!read16(host, LOCK_STATUS, &value) ||
        resets != nr_truth_fired(host->chip, NR_FAULT_RESET)) {
        return;
    }
    if (value != LOCKED && value != LOCKED_TIGHT && value != UNLOCKED) {
        nr_fuzz_fail(host->session, "status.reserved", "F24Eh is %04Xh", value);
    } else if (value == UNLOCKED ? (chip->locked | chip->locked_tight) & bit
                                 : value == LOCKED && (chip->locked_tight & bit)) {
        nr_fuzz_fail(host->session, "lock.released", "block %" PRIu32 " has lost its lock",
                     op->block);
    }
    chip->locked |= value == LOCKED ? bit : 0;
    chip->locked_tight |= value == LOCKED_TIGHT ? bit : 0;
}

static bool is_listed_when_suspended(uint32_t status)
{
    for (size_t i = 0; i < NR_FUZZ_COUNT(statuses); i++) {
        if ((statuses[i].value | SUSPENDED) == status) {
            return true;
        }
    }
    return false;
}

static void inspect(nr_bus_host *host)
{
    uint16_t value = 0;
    if (read16(host, ECC_STATUS, &value) && (value & value >> 1 & ECC_RESERVED)) {
        nr_fuzz_fail(host->session, "status.reserved", "FF00h is %04Xh", value);
    }
    const uint64_t resets = nr_truth_fired(host->chip, NR_FAULT_RESET);
    if (!read16(host, STATUS, &value)) {
        return;
    }
    const uint32_t mode = value & ~(uint32_t)OTP_BITS;
    if (!nr_bus_saw_status(host, mode) && !is_listed_when_suspended(mode)) {
        nr_fuzz_fail(host->session, "status.reserved", "F240h is %04Xh, which 2.8.21 does not list",
                     value);
    }
    if (!(value & ONGO) && resets == nr_truth_fired(host->chip, NR_FAULT_RESET)) {
        host->belief.chip.in_sequence = false;
        host->belief.ready_by = 0;
    }
}

/* The host can hold INT low, and OnGo stays set between the commands of a sequence. */
static bool is_busy(nr_bus_host *host)
{
    uint16_t status = 0;
    return read16(host, STATUS, &status) && (status & ONGO) && !host->belief.chip.in_sequence &&
           !host->belief.rp_low && nr_bus_now(host->bus) > host->belief.ready_by;
}

static void judge_write(nr_bus_host *host, const nr_write_event *write)
{
    const struct nr_bus_registers *chip = &host->belief.chip;
    const bool resumes = write->is_erase && chip->last_command == RESUME;
    const bool locked = !chip->may_be_unlocked ||
                        ((chip->locked | chip->locked_tight) & bit_of(host, write->block));
    if (write->block < host->part->blocks &&
        ((locked && !resumes) || (host->sealed && write->block == 0))) {
        nr_fuzz_fail(host->session, "protected.written",
                     "the chip starts to write block %" PRIu32 ", which is locked", write->block);
    }
}

#define WRITE_PAGE NR_BUS_SCRIPT(FILL, SET_ADDRESS, SET_BUFFER, PROGRAM)

static void seal(nr_bus_host *host, nr_fuzz_op op)
{
    op.page = SEAL_PAGE;
    nr_bus_follow(host, op, WRITE_PAGE);
    op.page = 0;
    nr_bus_follow(host, op, NR_BUS_SCRIPT(FILL, SET_ADDRESS));
    write16(host, OTP_LOCK_WORD, LOCK_BOTH);
    nr_bus_follow(host, op, NR_BUS_SCRIPT(PROGRAM_SPARE));
    nr_bus_took(host, nr_inject_cut(host->chip, NULL));
    nr_inject_power_on(host->chip);
    nr_bus_wait_ready(host->bus, NR_NO_LIMIT);
    nr_bus_follow(host, op, NR_BUS_SCRIPT(UNLOCK_ALL));
}

static void prepare(nr_bus_host *host, nr_bus_stage stage)
{
    nr_fuzz_op op = {.length = NR_BUS_SEAL_BYTES, .value = NR_BUS_SEAL, .other = WHOLE_DATA_RAM_0};
    nr_bus_follow(host, op, NR_BUS_SCRIPT(UNLOCK_ALL));
    for (op.page = 0; op.page < NR_BUS_PREPARED_PAGES; op.page++) {
        nr_bus_follow(host, op, WRITE_PAGE);
    }
    if (stage != NR_BUS_WRITABLE) {
        nr_bus_follow(host, op, NR_BUS_SCRIPT(OTP_ACCESS));
    }
    if (stage == NR_BUS_SEALED) {
        seal(host, op);
    }
}

static bool read_seal(nr_bus_host *host, uint8_t *bytes)
{
    const nr_fuzz_op op = {
        .page = SEAL_PAGE, .length = NR_BUS_SEAL_BYTES, .other = WHOLE_DATA_RAM_0};
    nr_bus_follow(host, op,
                  NR_BUS_SCRIPT(OTP_ACCESS, WAIT, SET_ADDRESS, SET_BUFFER, LOAD, WAIT, DRAIN));
    memcpy(bytes, host->buffer, NR_BUS_SEAL_BYTES);
    return host->is_built_in;
}

/* clang-format off */
#define WITH(list) NR_BUS_MANNER, NR_FUZZ_ONE_OF("with", code, list)
#define IN_BUFFER NR_FUZZ_ONE_OF("F200h", other, buffers)
#define AT_EDGE NR_FUZZ_ONE_OF("address", other, addresses)
#define ACCESS NR_FUZZ_NAMED("by", mode, accesses)
#define VALUE NR_FUZZ_ANY("value", value, NR_FUZZ_WORD)

static const nr_fuzz_form forms[] = {
    {"load", nr_bus_run_script, {NR_FUZZ_AT_PAGE, NR_BUS_DATA, IN_BUFFER, WITH(loads)},
     NR_BUS_SCRIPT(SET_ADDRESS, SET_BUFFER, CHOSEN, WAIT, DRAIN)},
    {"program", nr_bus_run_script, {NR_FUZZ_AT_PAGE, NR_BUS_DATA, IN_BUFFER, WITH(programs)},
     NR_BUS_SCRIPT(FILL, SET_ADDRESS, SET_BUFFER, CHOSEN)},
    {"erase", nr_bus_run_script, {NR_FUZZ_AT_BLOCK, WITH(erases)}, NR_BUS_SCRIPT(SET_ADDRESS, CHOSEN)},
    {"copy back", nr_bus_run_script,
     {NR_FUZZ_AT_PAGE, NR_FUZZ_ANY("to block", count, NR_FUZZ_BLOCK),
      NR_FUZZ_ANY("to page", column, NR_FUZZ_PAGE), IN_BUFFER, NR_BUS_MANNER},
     NR_BUS_SCRIPT(SET_ADDRESS, SET_DESTINATION, SET_BUFFER, COPY_BACK)},
    {"lock or unlock", nr_bus_run_script, {NR_FUZZ_AT_BLOCK, WITH(locks)},
     NR_BUS_SCRIPT(SET_LOCK_BLOCK, CHOSEN)},
    {"ask for a lock", ask_lock, {NR_FUZZ_AT_BLOCK}, NULL},
    {"one command", nr_bus_run_script, {WITH(commands)}, NR_BUS_SCRIPT(CHOSEN)},
    {"one command, clearing INT", nr_bus_run_script, {WITH(commands)}, NR_BUS_SCRIPT(CLEAR_INT, CHOSEN)},
    {"suspend, resume or reset", nr_bus_run_script, {WITH(interruptions)}, NR_BUS_SCRIPT(CHOSEN)},
    {"boot-partition command", run_write, {NR_FUZZ_ONE_OF("value", value, boot_commands)}, NULL},
    {"set F221h", run_configure, {NR_FUZZ_ONE_OF("to", value, configurations)}, NULL},
    {"block read", run_block_read, {NR_FUZZ_AT_PAGE, NR_FUZZ_BELOW("F104h", count, 5)}, NULL},
    {"latch blocks", run_many_latches, {NR_FUZZ_AMOUNT("count", count, 7)}, NULL},
    {"write a word", run_write, {AT_EDGE, VALUE}, NULL},
    {"write any word", run_write, {NR_FUZZ_ANY("address", other, NR_FUZZ_WORD), VALUE}, NULL},
    {"move words", run_access, {ACCESS, AT_EDGE, NR_BUS_DATA}, NULL},
    {"move any words", run_access, {ACCESS, NR_FUZZ_ANY("address", other, NR_FUZZ_WORD), NR_BUS_DATA}, 0},
};
/* clang-format on */

const nr_fuzz_grammar nr_onenand_grammar = {&nr_bus_setup,
                                            &(const nr_fuzz_forms){forms, NR_FUZZ_COUNT(forms)},
                                            &nr_bus_shared_forms, NR_BUS_MOST_RECORDS};

/* 5.6 to 5.8. A copy-back is a load and a program, and the boot copy starts after 400 us (6.15). */
const nr_bus_family nr_onenand_family = {
    .longest_ns = {NR_BUS_US(45), NR_BUS_US(45 + 750), NR_BUS_US(6000), NR_BUS_US(400 + 2000)},
    .statuses = statuses,
    .status_count = NR_FUZZ_COUNT(statuses),
    .prepare = prepare,
    .step = step,
    .inspect = inspect,
    .is_busy = is_busy,
    .judge_write = judge_write,
    .read_seal = read_seal,
};
