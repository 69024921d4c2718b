/* Headings in comments are those of the datasheet, revision 1.2. */
#include "spinand.h"

#include "board.h"

#include <string.h>

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const spinand_result tried = (call);                                                       \
        if (tried != SPINAND_OK) {                                                                 \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

/* Command Set */
enum {
    RESET = 0xFF,
    GET_FEATURES = 0x0F,
    SET_FEATURES = 0x1F,
    READ_ID = 0x9F,
    PAGE_READ = 0x13,
    READ_FROM_CACHE = 0x0B,
    WRITE_ENABLE = 0x06,
    PROGRAM_LOAD = 0x02,
    PROGRAM_LOAD_RANDOM = 0x84,
    PROGRAM_EXECUTE = 0x10,
    BLOCK_ERASE = 0xD8,
    DUMMY = 0x00
};

/* Feature Settings */
enum {
    BLOCK_LOCK = 0xA0,
    ALL_UNLOCKED = 0x00,
    CONFIGURATION = 0xB0,
    ECC_ON = 0x10,
    ECC_OFF = 0x00,
    STATUS = 0xC0,
    ECCS = 0x70,
    P_FAIL = 0x08,
    E_FAIL = 0x04,
    OIP = 0x01
};

/* ECC Protection, and Error Management */
enum {
    META_COLUMN = 0x1040,
    MARK_COLUMN = 0x1000,
    MARK_PAGES = 2,
    GOOD_MARK = 0xFF,
    BAD_MARK = 0x00
};

/* Twice the datasheet's maxima. Its typical times would fail on a slow chip. */
enum {
    READ_US = 2 * 135,
    PROGRAM_US = 2 * 600,
    ERASE_US = 2 * 10000,
    RESET_US = 2 * 1250,
    POLL_US = 30
};

static const uint8_t DEVICE_ID[] = {0x2C, 0x34};

static enum {
    UNREAD,
    GOOD,
    BAD
} block_states[SPINAND_BLOCKS];

static spinand_result transfer(const uint8_t *header, size_t header_bytes, const uint8_t *out,
                               uint8_t *in, size_t count)
{
    const bool done = board_spi_transfer(header, header_bytes, out, in, count);
    return done ? SPINAND_OK : SPINAND_BUS_ERROR;
}

static spinand_result command(uint8_t opcode)
{
    return transfer(&opcode, 1, NULL, NULL, 0);
}

static spinand_result set_feature(uint8_t address, uint8_t value)
{
    const uint8_t header[] = {SET_FEATURES, address, value};
    return transfer(header, sizeof header, NULL, NULL, 0);
}

static spinand_result wait_ready(uint32_t timeout_us, uint8_t *status)
{
    const uint8_t header[] = {GET_FEATURES, STATUS};
    for (uint32_t waited = 0; waited <= timeout_us; waited += POLL_US) {
        TRY(transfer(header, sizeof header, NULL, status, 1));
        if (!(*status & OIP)) {
            return SPINAND_OK;
        }
        board_delay_us(POLL_US);
    }
    return SPINAND_TIMEOUT;
}

static spinand_result reset(void)
{
    uint8_t status = 0;
    TRY(command(RESET));
    return wait_ready(RESET_US, &status);
}

/* A chip that is left busy would lose the next command, so a timeout resets it. */
static spinand_result run(uint8_t opcode, uint32_t block, uint32_t page, uint32_t timeout_us,
                          uint8_t *status)
{
    const uint32_t row = block * SPINAND_PAGES_PER_BLOCK + page;
    const uint8_t header[] = {opcode, (uint8_t)(row >> 16), (uint8_t)(row >> 8), (uint8_t)row};
    TRY(transfer(header, sizeof header, NULL, NULL, 0));
    const spinand_result result = wait_ready(timeout_us, status);
    if (result == SPINAND_TIMEOUT) {
        TRY(reset());
    }
    return result;
}

static spinand_result read_cache(uint32_t column, uint8_t *data, size_t count)
{
    const uint8_t header[] = {READ_FROM_CACHE, (uint8_t)(column >> 8), (uint8_t)column, DUMMY};
    return transfer(header, sizeof header, NULL, data, count);
}

static spinand_result load_cache(uint8_t opcode, uint32_t column, const uint8_t *data, size_t count)
{
    const uint8_t header[] = {opcode, (uint8_t)(column >> 8), (uint8_t)column};
    return transfer(header, sizeof header, data, NULL, count);
}

spinand_result spinand_init(void)
{
    /* Power-up, or an earlier boot stage's erase, may be under way. RESET cures one that hangs. */
    uint8_t status = 0;
    if (wait_ready(ERASE_US, &status) == SPINAND_BUS_ERROR) {
        return SPINAND_BUS_ERROR;
    }
    TRY(reset());

    const uint8_t header[] = {READ_ID, DUMMY};
    uint8_t id[sizeof DEVICE_ID];
    TRY(transfer(header, sizeof header, NULL, id, sizeof id));
    if (memcmp(id, DEVICE_ID, sizeof id) != 0) {
        return SPINAND_WRONG_CHIP;
    }
    memset(block_states, UNREAD, sizeof block_states);
    /* The whole register, as RESET keeps ECC_EN and CONTI_RD. */
    TRY(set_feature(CONFIGURATION, ECC_ON));
    return set_feature(BLOCK_LOCK, ALL_UNLOCKED);
}

/* ECC Status Register Bit Descriptions. A reserved code is not trusted. */
static spinand_result count_flips(uint8_t status, uint32_t *flips)
{
    static const struct {
        uint8_t eccs;
        uint8_t flips;
    } codes[] = {{0x00, 0}, {0x10, 3}, {0x30, 6}, {0x50, 8}};
    for (size_t i = 0; i < sizeof codes / sizeof codes[0]; i++) {
        if ((status & ECCS) == codes[i].eccs) {
            *flips = codes[i].flips;
            return SPINAND_OK;
        }
    }
    return SPINAND_UNCORRECTABLE;
}

spinand_result spinand_read(uint32_t block, uint32_t page, uint8_t *data, uint8_t *meta,
                            uint32_t *flips)
{
    uint8_t status = 0;
    TRY(run(PAGE_READ, block, page, READ_US, &status));
    TRY(count_flips(status, flips));
    TRY(read_cache(0, data, SPINAND_PAGE_BYTES));
    return meta ? read_cache(META_COLUMN, meta, SPINAND_META_BYTES) : SPINAND_OK;
}

/* ECC does not cover the mark, so the page's ECC status says nothing about it. */
static spinand_result read_marks(uint32_t block, bool *bad)
{
    *bad = false;
    for (uint32_t page = 0; page < MARK_PAGES && !*bad; page++) {
        uint8_t status = 0;
        uint8_t mark = 0;
        TRY(run(PAGE_READ, block, page, READ_US, &status));
        TRY(read_cache(MARK_COLUMN, &mark, 1));
        *bad = mark != GOOD_MARK;
    }
    return SPINAND_OK;
}

spinand_result spinand_is_bad(uint32_t block, bool *bad)
{
    if (block_states[block] == UNREAD) {
        TRY(read_marks(block, bad));
        block_states[block] = *bad ? BAD : GOOD;
    }
    *bad = block_states[block] == BAD;
    return SPINAND_OK;
}

static spinand_result enable_write(uint32_t block)
{
    bool bad = false;
    TRY(spinand_is_bad(block, &bad));
    return bad ? SPINAND_BAD_BLOCK : command(WRITE_ENABLE);
}

spinand_result spinand_program(uint32_t block, uint32_t page, const uint8_t *data,
                               const uint8_t *meta)
{
    uint8_t status = 0;
    TRY(enable_write(block));
    TRY(load_cache(PROGRAM_LOAD, 0, data, SPINAND_PAGE_BYTES));
    if (meta) {
        TRY(load_cache(PROGRAM_LOAD_RANDOM, META_COLUMN, meta, SPINAND_META_BYTES));
    }
    TRY(run(PROGRAM_EXECUTE, block, page, PROGRAM_US, &status));
    return status & P_FAIL ? SPINAND_PROGRAM_FAILED : SPINAND_OK;
}

spinand_result spinand_erase(uint32_t block)
{
    uint8_t status = 0;
    TRY(enable_write(block));
    TRY(run(BLOCK_ERASE, block, 0, ERASE_US, &status));
    return status & E_FAIL ? SPINAND_ERASE_FAILED : SPINAND_OK;
}

/* A failing block may report failure and still take the mark, so only reading it back tells. */
static spinand_result write_mark(uint32_t block, uint32_t page)
{
    const uint8_t mark = BAD_MARK;
    uint8_t status = 0;
    TRY(set_feature(CONFIGURATION, ECC_OFF));
    TRY(command(WRITE_ENABLE));
    TRY(load_cache(PROGRAM_LOAD, MARK_COLUMN, &mark, 1));
    if (run(PROGRAM_EXECUTE, block, page, PROGRAM_US, &status) == SPINAND_BUS_ERROR) {
        return SPINAND_BUS_ERROR;
    }
    return set_feature(CONFIGURATION, ECC_ON);
}

spinand_result spinand_mark_bad(uint32_t block)
{
    bool marked = false;
    block_states[block] = BAD;
    TRY(read_marks(block, &marked));
    for (uint32_t page = 0; page < MARK_PAGES && !marked; page++) {
        TRY(write_mark(block, page));
        TRY(read_marks(block, &marked));
    }
    return marked ? SPINAND_OK : SPINAND_PROGRAM_FAILED;
}
