/* Traffic and oracles for SPI-NAND. Values are those of ESMT's F50L4G41XB datasheet. */
#include "fuzz/targets/targets.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum {
    RESET = 0xFF,
    GET_FEATURES = 0x0F,
    SET_FEATURES = 0x1F,
    READ_ID = 0x9F,
    PAGE_READ = 0x13,
    READ_CACHE_RANDOM = 0x30,
    READ_CACHE_LAST = 0x3F,
    READ_FROM_CACHE = 0x03,
    READ_QUAD_IO = 0xEB,
    WRITE_ENABLE = 0x06,
    WRITE_DISABLE = 0x04,
    BLOCK_ERASE = 0xD8,
    PROGRAM_EXECUTE = 0x10,
    PROGRAM_LOAD = 0x02,
    PROGRAM_LOAD_RANDOM = 0x84,
    PROTECT = 0x2C
};

enum {
    BLOCK_LOCK = 0xA0,
    A0_BRWD = 0x80,
    A0_BP = 0x78,
    A0_BP_SHIFT = 3,
    A0_TB = 0x04,
    A0_WP_DISABLE = 0x02,
    A0_RESERVED = 0x01,
    BP_HALF = 10,

    CONFIGURATION = 0xB0,
    B0_CFG = 0xC2,
    B0_LOT_EN = 0x20,
    B0_ECC_EN = 0x10,
    CFG_PROTECTION_STATUS = 0x02,
    CFG_OTP = 0x40,
    CFG_OTP_LOCK = 0xC0,
    CFG_DISABLE_PROTECTION = 0xC2,

    STATUS = 0xC0,
    C0_ECCS = 0x70,
    C0_WEL = 0x02,
    C0_OIP = 0x01,

    FIRST_OTP_PAGE = 2,
    MOST_HEADER_BYTES = 5
};

enum {
    CHOSEN = NR_BUS_OWN_STEPS, /* the operation's own opcode */
    NEXT_PAGE_INTO_CACHE
};

/* clang-format off */
static const uint32_t opcodes[] = {
    0x06, 0x04, 0xFF, 0x9F, 0x13, 0x30, 0x3F, 0xD8, 0x10, 0x2C, 0x03, 0x0B, 0x3B, 0x6B, 0xBB, 0xEB,
    0x02, 0xA2, 0x32, 0x84, 0x44, 0x34,
};
static const uint32_t reads[] = {0x03, 0x0B, 0x3B, 0x6B, 0xBB, 0xEB};
static const uint32_t loads[] = {0x02, 0xA2, 0x32, 0x84, 0x44, 0x34};
static const uint32_t features[] = {0xA0, 0xB0, 0xC0, 0xD0};
static const uint32_t configurations[] = {
    0x10, 0x00, 0x11, 0x30, 0x50, 0x40, 0xD0, 0x12, 0xD2, 0x90, 0x01, 0x1C,
};
static const uint32_t lane_counts[] = {0, 0, 0, 0, 0, 1, 2, 4};

static const nr_bus_status statuses[] = {
    {"ECCS 000: no errors", C0_ECCS, 0x00}, {"ECCS 001: 1 to 3 corrected", C0_ECCS, 0x10},
    {"ECCS 011: 4 to 6 corrected", C0_ECCS, 0x30}, {"ECCS 101: 7 or 8 corrected", C0_ECCS, 0x50},
    {"ECCS 010: uncorrectable", C0_ECCS, 0x20},
    {"CRBSY", 0x80, 0x80}, {"P_Fail", 0x08, 0x08}, {"E_Fail", 0x04, 0x04}, {"WEL", 0x02, 0x02},
    {"OIP", 0x01, 0x01},
};
/* clang-format on */

static void note_opcode(nr_bus_host *host, uint8_t opcode)
{
    switch (opcode) {
    case GET_FEATURES:
    case SET_FEATURES:
        break;
    case WRITE_ENABLE:
        host->belief.chip.write_enabled = true;
        break;
    case PROGRAM_EXECUTE:
    case PROTECT:
        nr_bus_expect(host, NR_BUS_PROGRAM);
        break;
    case BLOCK_ERASE:
        nr_bus_expect(host, NR_BUS_ERASE);
        break;
    default:
        nr_bus_expect(host, opcode == RESET ? NR_BUS_RESET : NR_BUS_READ);
        break;
    }
}

static bool transfer(nr_bus_host *host, nr_spi_transfer made)
{
    made.size = sizeof made;
    const bool powered = nr_bus_took(host, nr_bus_spi(host->bus, &made));
    if (made.header_bytes > 0) {
        note_opcode(host, made.header[0]);
    }
    nr_bus_heard(host, made.in, made.in_bytes);
    return powered;
}

static bool get_feature(nr_bus_host *host, uint32_t address, uint8_t *value)
{
    const uint8_t header[] = {GET_FEATURES, (uint8_t)address};
    return transfer(
        host, (nr_spi_transfer){.header = header, .header_bytes = 2, .in = value, .in_bytes = 1});
}

static void set_feature(nr_bus_host *host, uint32_t address, uint32_t value)
{
    const uint8_t header[] = {SET_FEATURES, (uint8_t)address, (uint8_t)value};
    transfer(host, (nr_spi_transfer){.header = header, .header_bytes = sizeof header});
}

static bool is_among(uint32_t opcode, const uint32_t *list, size_t count)
{
    while (count > 0 && list[count - 1] != opcode) {
        count--;
    }
    return count > 0;
}

/* One well-formed command. */
static void step(nr_bus_host *host, const nr_fuzz_op *op, uint32_t which)
{
    const uint32_t opcode = which == CHOSEN                 ? op->code
                            : which == NEXT_PAGE_INTO_CACHE ? READ_CACHE_RANDOM
                                                            : which;
    const uint32_t row =
        op->block * host->part->pages_per_block + op->page + (which == NEXT_PAGE_INTO_CACHE);
    const uint32_t column = op->column ^ (op->block % 2 == 1 ? host->sheet.spi.plane_select : 0);
    uint8_t header[MOST_HEADER_BYTES] = {(uint8_t)opcode, (uint8_t)(column >> CHAR_BIT),
                                         (uint8_t)column};
    nr_spi_transfer made = {.header = header, .header_bytes = 1};
    if (is_among(opcode, reads, NR_FUZZ_COUNT(reads)) || opcode == READ_ID) {
        made.header_bytes = opcode == READ_ID ? 2 : MOST_HEADER_BYTES - (opcode != READ_QUAD_IO);
        made.in = host->buffer;
        made.in_bytes = op->length;
    } else if (is_among(opcode, loads, NR_FUZZ_COUNT(loads))) {
        made.header_bytes = 3;
        made.out = nr_bus_data(host, op->value, op->length);
        made.out_bytes = op->length;
    } else if (opcode != RESET && opcode != READ_CACHE_LAST && opcode > WRITE_ENABLE) {
        header[1] = (uint8_t)(row >> 2 * CHAR_BIT);
        header[2] = (uint8_t)(row >> CHAR_BIT);
        header[3] = (uint8_t)row;
        made.header_bytes = 4;
    }
    transfer(host, made);
}

static void run_set_feature(void *host, const nr_fuzz_op *op)
{
    set_feature(host, op->code, op->value);
}

static void run_configure(void *host, const nr_fuzz_op *op)
{
    set_feature(host, CONFIGURATION, op->value);
}

static void run_get_feature(void *host, const nr_fuzz_op *op)
{
    uint8_t value = 0;
    get_feature(host, op->code, &value);
}

static void run_any_bytes(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    const uint8_t header[MOST_HEADER_BYTES] = {(uint8_t)op->code, (uint8_t)(op->other >> CHAR_BIT),
                                               (uint8_t)op->other, (uint8_t)op->value};
    transfer(host, (nr_spi_transfer){.header = header,
                                     .header_bytes = op->count,
                                     .in = host->buffer,
                                     .in_bytes = op->length});
}

static void run_on_lanes(void *state, const nr_fuzz_op *op)
{
    nr_bus_host *host = state;
    const uint8_t header[MOST_HEADER_BYTES] = {(uint8_t)op->code};
    transfer(host, (nr_spi_transfer){.header = header,
                                     .header_bytes = op->count,
                                     .in = host->buffer,
                                     .in_bytes = op->length,
                                     .opcode_lanes = op->mode,
                                     .address_lanes = op->other,
                                     .data_lanes = op->value});
}

static bool is_mode(uint32_t cfg)
{
    return cfg == 0 || cfg == CFG_PROTECTION_STATUS || cfg == CFG_OTP || cfg == CFG_OTP_LOCK ||
           cfg == CFG_DISABLE_PROTECTION;
}

static void judge_values(nr_bus_host *host, uint8_t lock, uint8_t configuration, uint8_t status)
{
    static const uint32_t eccs[] = {0x00, 0x10, 0x30, 0x50, 0x20};
    nr_bus_saw_status(host, status);
    if ((lock & A0_RESERVED) || !is_mode(configuration & B0_CFG) ||
        (host->is_built_in && !is_among(status & C0_ECCS, eccs, NR_FUZZ_COUNT(eccs)))) {
        nr_fuzz_fail(host->session, "status.reserved",
                     "a register has a reserved value: A0h is %02Xh, B0h %02Xh and C0h %02Xh", lock,
                     configuration, status);
    }
}

/* Hardware Write Protection; Device Lock Tight */
static void judge_locks(nr_bus_host *host, uint8_t lock, uint8_t configuration)
{
    const struct nr_bus_registers *was = &host->belief.chip;
    const bool tight = was->configuration & B0_LOT_EN;
    const bool held =
        host->belief.wp_low && (was->block_lock & (A0_BRWD | A0_WP_DISABLE)) == A0_BRWD;
    if (tight && !(configuration & B0_LOT_EN)) {
        nr_fuzz_fail(host->session, "lock.released", "LOT_EN cleared without a loss of power");
    } else if ((tight || held) && ((lock ^ was->block_lock) & (A0_BRWD | A0_BP | A0_TB))) {
        nr_fuzz_fail(host->session, "lock.released", "A0h went from %02Xh to %02Xh under %s",
                     was->block_lock, lock, tight ? "lock tight" : "BRWD with WP# low");
    }
}

static void inspect(nr_bus_host *host)
{
    uint8_t lock = 0;
    uint8_t configuration = 0;
    uint8_t status = 0;
    if (!get_feature(host, BLOCK_LOCK, &lock) ||
        !get_feature(host, CONFIGURATION, &configuration)) {
        return;
    }
    const bool was_ready = nr_bus_wait_ready(host->bus, 0) == NR_OK;
    const uint64_t resets = nr_truth_fired(host->chip, NR_FAULT_RESET);
    if (!get_feature(host, STATUS, &status)) {
        return;
    }
    if (resets == nr_truth_fired(host->chip, NR_FAULT_RESET) && was_ready == (status & C0_OIP)) {
        nr_fuzz_fail(host->session, "status.wrong", "C0h is %02Xh while the chip is %s", status,
                     was_ready ? "ready" : "busy");
    }
    judge_values(host, lock, configuration, status);
    judge_locks(host, lock, configuration);
    host->belief.chip = (struct nr_bus_registers){.known = true,
                                                  .block_lock = lock,
                                                  .configuration = configuration,
                                                  .write_enabled = status & C0_WEL};
    if (!(status & C0_OIP) && resets == nr_truth_fired(host->chip, NR_FAULT_RESET)) {
        host->belief.ready_by = 0;
    }
}

/* Block Protection Bits. Of another part's ranges, only the first block is sure. */
static bool is_locked(const nr_bus_host *host, uint32_t block)
{
    const uint32_t lock = host->belief.chip.block_lock;
    const uint32_t blocks = host->part->blocks;
    const uint32_t bp = (lock & A0_BP) >> A0_BP_SHIFT;
    const uint32_t distance = lock & A0_TB ? block : blocks - 1 - block;
    if (!host->is_built_in) {
        return (lock & A0_BP) == A0_BP;
    }
    return bp > BP_HALF || (bp > 0 && distance < 1u << bp);
}

static void judge_write(nr_bus_host *host, const nr_write_event *write)
{
    const struct nr_bus_registers *chip = &host->belief.chip;
    const bool in_array = write->block < host->part->blocks;
    if (chip->known && !chip->write_enabled) {
        nr_fuzz_fail(host->session, "write.not-enabled", "the chip starts to write with WEL clear");
    } else if (host->sealed && host->is_built_in && write->block == 0) {
        nr_fuzz_fail(host->session, "protected.written",
                     "the chip starts to write block 0, which is protected for good");
    } else if (chip->known && in_array && is_locked(host, write->block)) {
        nr_fuzz_fail(host->session, "protected.written",
                     "the chip starts to write block %" PRIu32 ", which A0h = %02Xh locks",
                     write->block, chip->block_lock);
    }
}

#define PROGRAM NR_BUS_SCRIPT(WRITE_ENABLE, PROGRAM_LOAD, PROGRAM_EXECUTE)

static void prepare(nr_bus_host *host, nr_bus_stage stage)
{
    nr_fuzz_op op = {.length = NR_BUS_SEAL_BYTES, .value = NR_BUS_SEAL};
    nr_bus_follow(host, op, NR_BUS_SCRIPT(RESET));
    set_feature(host, BLOCK_LOCK, 0);
    for (op.page = 0; op.page < NR_BUS_PREPARED_PAGES; op.page++) {
        nr_bus_follow(host, op, PROGRAM);
    }
    if (stage == NR_BUS_SPECIAL) {
        set_feature(host, CONFIGURATION, CFG_OTP | B0_ECC_EN);
    } else if (stage == NR_BUS_SEALED) {
        nr_bus_follow(host, op, NR_BUS_SCRIPT(WRITE_ENABLE, PROTECT));
        set_feature(host, CONFIGURATION, CFG_OTP | B0_ECC_EN);
        op.page = FIRST_OTP_PAGE;
        nr_bus_follow(host, op, PROGRAM);
        set_feature(host, CONFIGURATION, CFG_OTP_LOCK);
        nr_bus_follow(host, (nr_fuzz_op){0}, NR_BUS_SCRIPT(WRITE_ENABLE, PROGRAM_EXECUTE));
        set_feature(host, CONFIGURATION, B0_ECC_EN);
    }
}

static bool read_seal(nr_bus_host *host, uint8_t *bytes)
{
    const nr_fuzz_op op = {.page = FIRST_OTP_PAGE, .length = NR_BUS_SEAL_BYTES};
    set_feature(host, CONFIGURATION, CFG_OTP);
    nr_bus_follow(host, op, NR_BUS_SCRIPT(PAGE_READ, NR_BUS_WAIT, READ_FROM_CACHE));
    memcpy(bytes, host->buffer, NR_BUS_SEAL_BYTES);
    return host->is_built_in;
}

#define WITH(list)                                                                                 \
    {                                                                                              \
        NR_FUZZ_AT_COLUMN, NR_BUS_DATA, NR_BUS_MANNER, NR_FUZZ_ONE_OF("with", code, list)          \
    }
#define AT_ROW                                                                                     \
    {                                                                                              \
        NR_FUZZ_AT_PAGE, NR_BUS_MANNER                                                             \
    }
#define SENT_READ                                                                                  \
    NR_FUZZ_BELOW("bytes sent", count, MOST_HEADER_BYTES + 1),                                     \
        NR_FUZZ_BELOW("bytes read", length, 4)

static const nr_fuzz_form forms[] = {
    {"one command", nr_bus_run_script, WITH(opcodes), NR_BUS_SCRIPT(CHOSEN)},
    {"read", nr_bus_run_script, WITH(reads), NR_BUS_SCRIPT(PAGE_READ, NR_BUS_WAIT, CHOSEN)},
    {"program", nr_bus_run_script, WITH(loads),
     NR_BUS_SCRIPT(WRITE_ENABLE, CHOSEN, PROGRAM_EXECUTE)},
    {"erase", nr_bus_run_script, AT_ROW, NR_BUS_SCRIPT(WRITE_ENABLE, BLOCK_ERASE)},
    {"program the cache", nr_bus_run_script, AT_ROW, NR_BUS_SCRIPT(WRITE_ENABLE, PROGRAM_EXECUTE)},
    {"protect", nr_bus_run_script, AT_ROW, NR_BUS_SCRIPT(WRITE_ENABLE, PROTECT)},
    {"cache read", nr_bus_run_script, WITH(reads),
     NR_BUS_SCRIPT(PAGE_READ, NR_BUS_WAIT, NEXT_PAGE_INTO_CACHE, NR_BUS_WAIT, CHOSEN)},
    {"end a cache read", nr_bus_run_script, WITH(reads),
     NR_BUS_SCRIPT(READ_CACHE_LAST, NR_BUS_WAIT, CHOSEN)},
    {"reset", nr_bus_run_script, {NR_BUS_MANNER}, NR_BUS_SCRIPT(RESET)},
    {"set B0h", run_configure, {NR_FUZZ_ONE_OF("to", value, configurations)}, NULL},
    {"set a feature",
     run_set_feature,
     {NR_FUZZ_ONE_OF("address", code, features), NR_FUZZ_ANY("to", value, NR_FUZZ_BYTE)},
     NULL},
    {"get a feature", run_get_feature, {NR_FUZZ_ONE_OF("address", code, features)}, NULL},
    {"any bytes",
     run_any_bytes,
     {NR_FUZZ_ANY("opcode", code, NR_FUZZ_BYTE), NR_FUZZ_ANY("then", other, NR_FUZZ_WORD),
      NR_FUZZ_ANY("then", value, NR_FUZZ_BYTE), SENT_READ},
     NULL},
    {"any lanes",
     run_on_lanes,
     {NR_FUZZ_ONE_OF("opcode", code, opcodes), NR_FUZZ_ONE_OF("on", mode, lane_counts),
      NR_FUZZ_ONE_OF("address on", other, lane_counts),
      NR_FUZZ_ONE_OF("data on", value, lane_counts), SENT_READ},
     NULL},
};

const nr_fuzz_grammar nr_spinand_grammar = {&nr_bus_setup,
                                            &(const nr_fuzz_forms){forms, NR_FUZZ_COUNT(forms)},
                                            &nr_bus_shared_forms, NR_BUS_MOST_RECORDS};

const nr_bus_family nr_spinand_family = {
    .longest_ns = {NR_BUS_US(135), NR_BUS_US(600), NR_BUS_US(10000), NR_BUS_US(1250)},
    .statuses = statuses,
    .status_count = NR_FUZZ_COUNT(statuses),
    .prepare = prepare,
    .step = step,
    .inspect = inspect,
    .judge_write = judge_write,
    .read_seal = read_seal,
};
