/* Sections are those of Samsung's KFG1G16Q2C datasheet. */
#include "drivers/onenand/commands.h"

#include "drivers/reference.h"

/* 2.8.1 */
enum {
    MANUFACTURER_ID = 0xF000,
    DEVICE_ID = 0xF001,
    DATA_BUFFER_SIZE = 0xF003,
    TECHNOLOGY = 0xF006,
    BLOCK_ADDRESS = 0xF100,
    PAGE_ADDRESS = 0xF107,
    START_BUFFER = 0xF200,
    COMMAND = 0xF220,
    CONFIGURATION = 0xF221,
    CONTROLLER_STATUS = 0xF240,
    INTERRUPT_STATUS = 0xF241,
    LOCK_ADDRESS = 0xF24C,
    ECC_STATUS = 0xFF00
};

enum {
    SAMSUNG = 0x00EC,
    DEVICE_DDP = 0x0008,
    DEVICE_DENSITY = 0x00F0,
    DEVICE_DENSITY_SHIFT = 4,
    LEAST_DENSITY_BLOCKS = 128, /* 128 Mb */
    MOST_DENSITY = 5,           /* 4 Gb */
    SLC = 0x0000,

    FPA_SHIFT = 2,
    BUFFER_ONE_SECTOR = 0x0801,
    BUFFER_FOUR_SECTORS = 0x0800,
    ECC_BYPASS = 0x0100,
    ECC_CORRECTED = 0x5555,

    ONGO = 0x8000,
    ERROR = 0x0400,
    SUS = 0x0200,
    RSTB = 0x0080,

    INT = 0x8000,
    RI = 0x0080,
    WI = 0x0040,
    EI = 0x0020
};

/* Twice the maxima of 5.6 and 5.9, in nanoseconds. */
enum {
    LOAD_TIMEOUT = 2 * 45000,
    PROGRAM_TIMEOUT = 2 * 750000,
    ERASE_TIMEOUT = 2 * 2000000,
    MULTI_ERASE_TIMEOUT = 2 * 6000000,
    UNLOCK_TIMEOUT = 2 * 3000,
    RESET_TIMEOUT = 2 * 500000,
    T_RP = 200
};

typedef struct command {
    uint16_t code;
    uint16_t interrupt; /* what it sets beside INT */
    uint32_t timeout_ns;
    nr_status failure; /* what the Error bit means */
} command;

/* clang-format off */
static const command LOAD          = {0x0000, RI, LOAD_TIMEOUT,        NR_ERR_ECC};
static const command LOAD_SPARE    = {0x0013, RI, LOAD_TIMEOUT,        NR_ERR_ECC};
static const command PROGRAM       = {0x0080, WI, PROGRAM_TIMEOUT,     NR_ERR_PROGRAM};
static const command PROGRAM_SPARE = {0x001A, WI, PROGRAM_TIMEOUT,     NR_ERR_PROGRAM};
static const command ERASE         = {0x0094, EI, ERASE_TIMEOUT,       NR_ERR_ERASE};
static const command RESUME        = {0x0030, EI, MULTI_ERASE_TIMEOUT, NR_ERR_ERASE};
static const command UNLOCK        = {0x0023, 0,  UNLOCK_TIMEOUT,      NR_ERR_DEVICE};
static const command UNLOCK_ALL    = {0x0027, 0,  UNLOCK_TIMEOUT,      NR_ERR_UNSUPPORTED};
/* clang-format on */

enum {
    CORE_RESET = 0x00F0,
    HOT_RESET = 0x00F3
};

static nr_status reset(nr_bus *bus, uint16_t code)
{
    NR_TRY(nr_bus_write16(bus, COMMAND, code));
    return nr_bus_wait_ready(bus, RESET_TIMEOUT);
}

static nr_status run(nr_bus *bus, const command *sent)
{
    NR_TRY(nr_bus_write16(bus, COMMAND, sent->code));
    const nr_status waited = nr_bus_wait_ready(bus, sent->timeout_ns);
    if (waited == NR_ERR_TIMEOUT) {
        /* A chip that is left busy would lose the next command, and then seem to answer it. */
        NR_TRY(reset(bus, CORE_RESET));
    }
    NR_TRY(waited);

    uint16_t status = 0;
    uint16_t interrupts = 0;
    NR_TRY(nr_bus_read16(bus, CONTROLLER_STATUS, &status));
    NR_TRY(nr_bus_read16(bus, INTERRUPT_STATUS, &interrupts));
    if (interrupts != (INT | sent->interrupt) || (status & (ONGO | RSTB))) {
        NR_TRY(nr_bus_wait_ready(bus, RESET_TIMEOUT));
        return NR_ERR_DEVICE;
    }
    return status & ERROR ? sent->failure : NR_OK;
}

static nr_status release_reset_pin(nr_bus *bus)
{
    bool is_high = false;
    NR_TRY(nr_bus_get_pin(bus, NR_PIN_RP, &is_high));
    if (!is_high) {
        NR_TRY(nr_bus_delay(bus, T_RP));
    }
    return nr_bus_set_pin(bus, NR_PIN_RP, true);
}

/* A reset would tear a program or erase, so those that can end are let end (3.13.4). */
static nr_status let_work_end(nr_bus *bus)
{
    /* INT stays low for good after a hang, or if an earlier boot stage cleared it. */
    nr_status status = nr_bus_wait_ready(bus, MULTI_ERASE_TIMEOUT);
    if (status != NR_OK && status != NR_ERR_TIMEOUT) {
        return status;
    }
    uint16_t controller = 0;
    NR_TRY(nr_bus_read16(bus, CONTROLLER_STATUS, &controller));
    if (!(controller & SUS)) {
        return NR_OK;
    }
    NR_TRY(reset(bus, CORE_RESET));
    status = run(bus, &RESUME);
    return status == NR_ERR_ERASE || status == NR_ERR_TIMEOUT ? NR_OK : status;
}

/* 2.8.2-2.8.8. The two DataRAMs hold as many words as a page has bytes. */
static nr_status identify(nr_bus *bus, uint32_t *blocks)
{
    uint16_t maker = 0;
    uint16_t device = 0;
    uint16_t buffer_words = 0;
    uint16_t technology = 0;
    NR_TRY(nr_bus_read16(bus, MANUFACTURER_ID, &maker));
    NR_TRY(nr_bus_read16(bus, DEVICE_ID, &device));
    NR_TRY(nr_bus_read16(bus, DATA_BUFFER_SIZE, &buffer_words));
    NR_TRY(nr_bus_read16(bus, TECHNOLOGY, &technology));
    const uint32_t density = (device & DEVICE_DENSITY) >> DEVICE_DENSITY_SHIFT;
    if (maker != SAMSUNG || (device & DEVICE_DDP) || density > MOST_DENSITY ||
        buffer_words != ONE_PAGE_BYTES || technology != SLC) {
        return NR_ERR_DEVICE;
    }
    *blocks = (uint32_t)LEAST_DENSITY_BLOCKS << density;
    return NR_OK;
}

nr_status nr_one_host_start(nr_bus *bus, uint32_t *blocks)
{
    NR_TRY(release_reset_pin(bus));
    NR_TRY(let_work_end(bus));
    NR_TRY(reset(bus, HOT_RESET));
    return identify(bus, blocks);
}

nr_status nr_one_host_unlock(nr_bus *bus, uint32_t blocks)
{
    NR_TRY(nr_bus_write16(bus, LOCK_ADDRESS, 0));
    const nr_status status = run(bus, &UNLOCK_ALL);
    if (status != UNLOCK_ALL.failure) {
        return status;
    }
    /* 3.4.3: a block has been locked tight. RP# would free it, against its owner's wish. */
    for (uint32_t block = 0; block < blocks; block++) {
        NR_TRY(nr_bus_write16(bus, LOCK_ADDRESS, (uint16_t)block));
        NR_TRY(run(bus, &UNLOCK));
    }
    return NR_OK;
}

static nr_status set_bypass(nr_bus *bus, bool bypass)
{
    uint16_t configuration = 0;
    NR_TRY(nr_bus_read16(bus, CONFIGURATION, &configuration));
    configuration &= (uint16_t)~ECC_BYPASS;
    return nr_bus_write16(bus, CONFIGURATION, bypass ? configuration | ECC_BYPASS : configuration);
}

static nr_status run_on_page(nr_bus *bus, const command *sent, nr_one_access access, uint32_t block,
                             uint32_t page)
{
    NR_TRY(nr_bus_write16(bus, BLOCK_ADDRESS, (uint16_t)block));
    NR_TRY(nr_bus_write16(bus, PAGE_ADDRESS, (uint16_t)(page << FPA_SHIFT)));
    NR_TRY(nr_bus_write16(bus, START_BUFFER,
                          access == ONE_MARK ? BUFFER_ONE_SECTOR : BUFFER_FOUR_SECTORS));
    if (access != ONE_RAW_PAGE) {
        return run(bus, sent);
    }
    NR_TRY(set_bypass(bus, true));
    const nr_status status = run(bus, sent);
    NR_TRY(set_bypass(bus, false));
    return status;
}

nr_status nr_one_host_load(nr_bus *bus, nr_one_access access, uint32_t block, uint32_t page,
                           bool *corrected)
{
    uint16_t ecc = 0;
    NR_TRY(run_on_page(bus, access == ONE_MARK ? &LOAD_SPARE : &LOAD, access, block, page));
    NR_TRY(nr_bus_read16(bus, ECC_STATUS, &ecc));
    *corrected = (ecc & ECC_CORRECTED) != 0;
    return NR_OK;
}

nr_status nr_one_host_program(nr_bus *bus, nr_one_access access, uint32_t block, uint32_t page)
{
    return run_on_page(bus, access == ONE_MARK ? &PROGRAM_SPARE : &PROGRAM, access, block, page);
}

nr_status nr_one_host_erase(nr_bus *bus, uint32_t block)
{
    NR_TRY(nr_bus_write16(bus, BLOCK_ADDRESS, (uint16_t)block));
    return run(bus, &ERASE);
}
