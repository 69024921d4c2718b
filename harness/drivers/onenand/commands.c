/* Sections are those of Samsung's KFG1G16Q2C datasheet. */
#include "drivers/onenand/commands.h"

#include "drivers/reference.h"

#include <limits.h>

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

enum {
    MARGIN = 2, /* each wait is bounded by this many times the datasheet's maximum */
    T_RP = 200  /* 5.6, in nanoseconds */
};

typedef struct command {
    uint16_t code;
    uint16_t interrupt; /* what it sets beside INT */
    nr_status failure;  /* what the Error bit means */
} command;

/* clang-format off */
static const command LOAD          = {0x0000, RI, NR_ERR_ECC};
static const command LOAD_SPARE    = {0x0013, RI, NR_ERR_ECC};
static const command PROGRAM       = {0x0080, WI, NR_ERR_PROGRAM};
static const command PROGRAM_SPARE = {0x001A, WI, NR_ERR_PROGRAM};
static const command ERASE         = {0x0094, EI, NR_ERR_ERASE};
static const command RESUME        = {0x0030, EI, NR_ERR_ERASE};
static const command UNLOCK        = {0x0023, 0,  NR_ERR_DEVICE};
static const command UNLOCK_ALL    = {0x0027, 0,  NR_ERR_UNSUPPORTED};
/* clang-format on */

enum {
    CORE_RESET = 0x00F0,
    HOT_RESET = 0x00F3
};

static nr_status wait(const nr_one_link *link, uint64_t longest_ns)
{
    return nr_bus_wait_ready(link->bus, MARGIN * longest_ns);
}

static uint64_t longest_ns(const nr_datasheet *sheet, const command *sent)
{
    switch (sent->interrupt) {
    case RI:
        return sheet->longest_read_ns;
    case WI:
        return sheet->longest_program_ns;
    case EI:
        return sheet->longest_erase_ns;
    default:
        return sheet->longest_reset_ns;
    }
}

static nr_status reset(const nr_one_link *link, uint16_t code)
{
    NR_TRY(nr_bus_write16(link->bus, COMMAND, code));
    return wait(link, link->sheet.longest_reset_ns);
}

static nr_status run(const nr_one_link *link, const command *sent)
{
    NR_TRY(nr_bus_write16(link->bus, COMMAND, sent->code));
    const nr_status waited = wait(link, longest_ns(&link->sheet, sent));
    if (waited == NR_ERR_TIMEOUT) {
        /* A chip that is left busy would lose the next command, and then seem to answer it. */
        NR_TRY(reset(link, CORE_RESET));
    }
    NR_TRY(waited);

    uint16_t status = 0;
    uint16_t interrupts = 0;
    NR_TRY(nr_bus_read16(link->bus, CONTROLLER_STATUS, &status));
    NR_TRY(nr_bus_read16(link->bus, INTERRUPT_STATUS, &interrupts));
    if (interrupts != (INT | sent->interrupt) || (status & (ONGO | RSTB))) {
        NR_TRY(wait(link, link->sheet.longest_reset_ns));
        return NR_ERR_DEVICE;
    }
    return status & ERROR ? sent->failure : NR_OK;
}

static nr_status release_reset_pin(const nr_one_link *link)
{
    bool is_high = false;
    NR_TRY(nr_bus_get_pin(link->bus, NR_PIN_RP, &is_high));
    if (!is_high) {
        NR_TRY(nr_bus_delay(link->bus, T_RP));
    }
    return nr_bus_set_pin(link->bus, NR_PIN_RP, true);
}

/* A reset would tear a program or erase, so those that can end are let end (3.13.4). */
static nr_status let_work_end(const nr_one_link *link)
{
    /* INT stays low for good after a hang, or if an earlier boot stage cleared it. */
    nr_status status = wait(link, nr_longest_busy_ns(&link->sheet));
    if (status != NR_OK && status != NR_ERR_TIMEOUT) {
        return status;
    }
    uint16_t controller = 0;
    NR_TRY(nr_bus_read16(link->bus, CONTROLLER_STATUS, &controller));
    if (!(controller & SUS)) {
        return NR_OK;
    }
    NR_TRY(reset(link, CORE_RESET));
    status = run(link, &RESUME);
    return status == NR_ERR_ERASE || status == NR_ERR_TIMEOUT ? NR_OK : status;
}

/* 2.8.2-2.8.8. The two DataRAMs hold as many words as a page has bytes. */
static nr_status identify(const nr_one_link *link, uint32_t *blocks)
{
    uint16_t maker = 0;
    uint16_t device = 0;
    uint16_t buffer_words = 0;
    uint16_t technology = 0;
    NR_TRY(nr_bus_read16(link->bus, MANUFACTURER_ID, &maker));
    NR_TRY(nr_bus_read16(link->bus, DEVICE_ID, &device));
    NR_TRY(nr_bus_read16(link->bus, DATA_BUFFER_SIZE, &buffer_words));
    NR_TRY(nr_bus_read16(link->bus, TECHNOLOGY, &technology));
    const uint32_t density = (uint32_t)(device & DEVICE_DENSITY) >> DEVICE_DENSITY_SHIFT;
    if (maker != (link->sheet.id[0] | link->sheet.id[1] << CHAR_BIT) || (device & DEVICE_DDP) ||
        density > MOST_DENSITY || buffer_words != ONE_PAGE_BYTES || technology != SLC) {
        return NR_ERR_DEVICE;
    }
    *blocks = (uint32_t)LEAST_DENSITY_BLOCKS << density;
    return NR_OK;
}

static nr_status set_bypass(const nr_one_link *link, bool bypass)
{
    uint16_t configuration = 0;
    NR_TRY(nr_bus_read16(link->bus, CONFIGURATION, &configuration));
    configuration &= (uint16_t)~ECC_BYPASS;
    return nr_bus_write16(link->bus, CONFIGURATION,
                          bypass ? configuration | ECC_BYPASS : configuration);
}

nr_status nr_one_host_start(const nr_one_link *link, uint32_t *blocks)
{
    NR_TRY(release_reset_pin(link));
    NR_TRY(let_work_end(link));
    NR_TRY(reset(link, HOT_RESET));
    /* A reset brings back the part's default, which need not have ECC on. */
    NR_TRY(set_bypass(link, false));
    return identify(link, blocks);
}

nr_status nr_one_host_unlock(const nr_one_link *link, uint32_t blocks)
{
    NR_TRY(nr_bus_write16(link->bus, LOCK_ADDRESS, 0));
    const nr_status status = run(link, &UNLOCK_ALL);
    if (status != UNLOCK_ALL.failure) {
        return status;
    }
    /* 3.4.3: a block has been locked tight. RP# would free it, against its owner's wish. */
    for (uint32_t block = 0; block < blocks; block++) {
        NR_TRY(nr_bus_write16(link->bus, LOCK_ADDRESS, (uint16_t)block));
        NR_TRY(run(link, &UNLOCK));
    }
    return NR_OK;
}

static nr_status run_on_page(const nr_one_link *link, const command *sent, nr_one_access access,
                             uint32_t block, uint32_t page)
{
    NR_TRY(nr_bus_write16(link->bus, BLOCK_ADDRESS, (uint16_t)block));
    NR_TRY(nr_bus_write16(link->bus, PAGE_ADDRESS, (uint16_t)(page << FPA_SHIFT)));
    NR_TRY(nr_bus_write16(link->bus, START_BUFFER,
                          access == ONE_MARK ? BUFFER_ONE_SECTOR : BUFFER_FOUR_SECTORS));
    if (access != ONE_RAW_PAGE) {
        return run(link, sent);
    }
    NR_TRY(set_bypass(link, true));
    const nr_status status = run(link, sent);
    NR_TRY(set_bypass(link, false));
    return status;
}

nr_status nr_one_host_load(const nr_one_link *link, nr_one_access access, uint32_t block,
                           uint32_t page, bool *corrected)
{
    uint16_t ecc = 0;
    NR_TRY(run_on_page(link, access == ONE_MARK ? &LOAD_SPARE : &LOAD, access, block, page));
    NR_TRY(nr_bus_read16(link->bus, ECC_STATUS, &ecc));
    *corrected = (ecc & ECC_CORRECTED) != 0;
    return NR_OK;
}

nr_status nr_one_host_program(const nr_one_link *link, nr_one_access access, uint32_t block,
                              uint32_t page)
{
    return run_on_page(link, access == ONE_MARK ? &PROGRAM_SPARE : &PROGRAM, access, block, page);
}

nr_status nr_one_host_erase(const nr_one_link *link, uint32_t block)
{
    NR_TRY(nr_bus_write16(link->bus, BLOCK_ADDRESS, (uint16_t)block));
    return run(link, &ERASE);
}
