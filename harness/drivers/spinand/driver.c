/* The reference driver for the ESMT F50L4G41XB. Sections are those of its datasheet. */
#include "drivers/bad_blocks.h"
#include "drivers/copies.h"
#include "drivers/reference.h"
#include "drivers/spinand/commands.h"

#include <nandrig/internal/erased.h>
#include <stdlib.h>
#include <string.h>

static const uint8_t DEVICE_ID[] = {0x2C, 0x34};

/* ECC Protection */
enum {
    SECTOR_BYTES = 512,
    ECC_BITS = 8,
    META_COLUMN = 0x1040,
    META_BYTES = 64
};

/* Error Management */
enum {
    MARK_COLUMN = 0x1000,
    MARK_PAGES = 2,
    BAD_MARK = 0x00
};

enum {
    UNIQUE_ID_ROW = 0,
    PARAMETER_ROW = 1,
    PARAMETER_COPIES = 8,
    ALL_UNLOCKED = 0x00,
    RAW_MODE = 0x00
};

typedef struct driver {
    nr_bus *bus;
    nr_flash_info info;
    nr_bad_blocks bad_blocks;
    uint8_t drive_strength; /* the board's choice, which is kept */
} driver;

static uint32_t row_of(const driver *self, uint32_t block, uint32_t page)
{
    return block * self->info.pages_per_block + page;
}

static size_t raw_bytes(const driver *self)
{
    return (size_t)self->info.page_bytes + self->info.spare_bytes;
}

static nr_status use_mode(driver *self, uint8_t mode)
{
    return nr_spi_host_set(self->bus, SPI_CONFIGURATION, mode | self->drive_strength);
}

/* Between calls the chip is in the array with ECC on, whatever `outcome` the last one had. */
static nr_status back_to_normal(driver *self, nr_status outcome)
{
    NR_TRY(use_mode(self, SPI_ECC_EN));
    return outcome;
}

static nr_status read_without_ecc(driver *self, uint8_t mode, uint32_t row, uint32_t column,
                                  uint8_t *data, size_t count)
{
    nr_spi_eccs ignored = SPI_ECCS_CLEAN;
    NR_TRY(use_mode(self, mode));
    nr_status status = nr_spi_host_fetch(self->bus, row, &ignored);
    if (status == NR_OK) {
        status = nr_spi_host_read_cache(self->bus, column, data, count);
    }
    return back_to_normal(self, status);
}

static nr_status read_marks(void *context, uint32_t block, bool *bad)
{
    driver *self = context;
    *bad = false;
    for (uint32_t page = 0; page < MARK_PAGES && !*bad; page++) {
        uint8_t mark = 0;
        NR_TRY(read_without_ecc(self, RAW_MODE, row_of(self, block, page), MARK_COLUMN, &mark, 1));
        *bad = mark != NR_ERASED;
    }
    return NR_OK;
}

static nr_status identify(driver *self)
{
    uint8_t id[sizeof DEVICE_ID];
    NR_TRY(nr_spi_host_read_id(self->bus, id, sizeof id));
    if (memcmp(id, DEVICE_ID, sizeof id) != 0) {
        return NR_ERR_DEVICE;
    }
    uint8_t copies[PARAMETER_COPIES * NR_PARAMETER_BYTES];
    uint8_t parameters[NR_PARAMETER_BYTES];
    NR_TRY(read_without_ecc(self, SPI_CFG_OTP, PARAMETER_ROW, 0, copies, sizeof copies));
    NR_TRY(nr_pick_parameters(copies, PARAMETER_COPIES, parameters, &self->info));
    self->info.meta_bytes = META_BYTES;
    self->info.sector_bytes = SECTOR_BYTES;
    self->info.ecc_bits = ECC_BITS;
    self->info.planes = 1;
    return NR_OK;
}

static nr_status start(driver *self)
{
    uint8_t configuration = 0;
    NR_TRY(nr_spi_host_reset(self->bus));
    NR_TRY(nr_spi_host_get(self->bus, SPI_CONFIGURATION, &configuration));
    self->drive_strength = configuration & SPI_DRIVE_STRENGTH;
    /* RESET has kept ECC_EN and CONTI_RD as an earlier boot stage left them. */
    NR_TRY(use_mode(self, SPI_ECC_EN));
    NR_TRY(identify(self));
    NR_TRY(nr_spi_host_set(self->bus, SPI_BLOCK_LOCK, ALL_UNLOCKED));
    return nr_bad_blocks_create(&self->bad_blocks, self->info.blocks, read_marks, self);
}

static void release(void *context)
{
    driver *self = context;
    nr_bad_blocks_free(&self->bad_blocks);
    free(self);
}

static nr_status init(nr_bus *bus, nr_flash_info *info, void **context)
{
    driver *self = calloc(1, sizeof *self);
    if (!self) {
        return NR_ERR_MEMORY;
    }
    self->bus = bus;
    const nr_status status = start(self);
    if (status != NR_OK) {
        release(self);
        return status;
    }
    *info = self->info;
    *context = self;
    return NR_OK;
}

/* ECC Status Register Bit Descriptions. A reserved code is not trusted. */
static nr_status judge(nr_spi_eccs eccs, nr_read_result *result)
{
    static const struct {
        nr_spi_eccs eccs;
        uint32_t corrected;
        nr_refresh refresh;
    } codes[] = {
        {SPI_ECCS_CLEAN, 0, NR_REFRESH_NONE},
        {SPI_ECCS_1_TO_3, 3, NR_REFRESH_NONE},
        {SPI_ECCS_4_TO_6, 6, NR_REFRESH_ADVISED},
        {SPI_ECCS_7_TO_8, 8, NR_REFRESH_REQUIRED},
    };
    for (size_t i = 0; i < sizeof codes / sizeof codes[0]; i++) {
        if (codes[i].eccs == eccs) {
            result->corrected = codes[i].corrected;
            result->refresh = codes[i].refresh;
            return NR_OK;
        }
    }
    return NR_ERR_ECC;
}

static nr_status fetch_corrected(driver *self, uint32_t row, nr_read_result *result)
{
    nr_spi_eccs eccs = SPI_ECCS_LOST;
    NR_TRY(nr_spi_host_fetch(self->bus, row, &eccs));
    return judge(eccs, result);
}

static nr_status read_page(void *context, uint32_t block, uint32_t page, uint8_t *data,
                           uint8_t *meta, nr_read_result *result)
{
    driver *self = context;
    NR_TRY(fetch_corrected(self, row_of(self, block, page), result));
    NR_TRY(nr_spi_host_read_cache(self->bus, 0, data, self->info.page_bytes));
    return meta ? nr_spi_host_read_cache(self->bus, META_COLUMN, meta, META_BYTES) : NR_OK;
}

static nr_status read_raw(void *context, uint32_t block, uint32_t page, uint8_t *raw)
{
    driver *self = context;
    return read_without_ecc(self, RAW_MODE, row_of(self, block, page), 0, raw, raw_bytes(self));
}

static nr_status program_page(void *context, uint32_t block, uint32_t page, const uint8_t *data,
                              const uint8_t *meta)
{
    driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    NR_TRY(nr_spi_host_write_enable(self->bus));
    NR_TRY(nr_spi_host_load(self->bus, 0, data, self->info.page_bytes));
    if (meta) {
        NR_TRY(nr_spi_host_patch(self->bus, META_COLUMN, meta, META_BYTES));
    }
    return nr_spi_host_execute(self->bus, row_of(self, block, page));
}

static nr_status program_without_ecc(driver *self, uint32_t row, uint32_t column,
                                     const uint8_t *data, size_t count)
{
    NR_TRY(use_mode(self, RAW_MODE));
    NR_TRY(nr_spi_host_write_enable(self->bus));
    NR_TRY(nr_spi_host_load(self->bus, column, data, count));
    return back_to_normal(self, nr_spi_host_execute(self->bus, row));
}

static nr_status program_raw(void *context, uint32_t block, uint32_t page, const uint8_t *raw)
{
    driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    return program_without_ecc(self, row_of(self, block, page), 0, raw, raw_bytes(self));
}

/* INTERNAL DATA MOVE */
static nr_status copy_page(void *context, uint32_t block, uint32_t page, uint32_t to_block,
                           uint32_t to_page)
{
    driver *self = context;
    nr_read_result found = {.size = sizeof found};
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, to_block));
    NR_TRY(fetch_corrected(self, row_of(self, block, page), &found));

    /* ECC has not corrected these bytes, and they may hold the source block's mark. */
    uint8_t unprotected[META_COLUMN - MARK_COLUMN];
    memset(unprotected, NR_ERASED, sizeof unprotected);
    NR_TRY(nr_spi_host_write_enable(self->bus));
    NR_TRY(nr_spi_host_patch(self->bus, MARK_COLUMN, unprotected, sizeof unprotected));
    return nr_spi_host_execute(self->bus, row_of(self, to_block, to_page));
}

static nr_status erase_block(void *context, uint32_t block)
{
    driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    NR_TRY(nr_spi_host_write_enable(self->bus));
    return nr_spi_host_erase(self->bus, row_of(self, block, 0));
}

static nr_status is_bad(void *context, uint32_t block, bool *bad)
{
    driver *self = context;
    return nr_bad_blocks_lookup(&self->bad_blocks, block, bad);
}

static nr_status write_mark(void *context, uint32_t block, uint32_t page)
{
    driver *self = context;
    const uint8_t mark = BAD_MARK;
    return program_without_ecc(self, row_of(self, block, page), MARK_COLUMN, &mark, 1);
}

static nr_status mark_bad(void *context, uint32_t block)
{
    driver *self = context;
    return nr_bad_blocks_mark(&self->bad_blocks, block, MARK_PAGES, write_mark);
}

static nr_status unique_id(void *context, uint8_t *id)
{
    driver *self = context;
    uint8_t copies[NR_ID_COPIES * NR_ID_COPY_BYTES];
    NR_TRY(read_without_ecc(self, SPI_CFG_OTP, UNIQUE_ID_ROW, 0, copies, sizeof copies));
    return nr_pick_unique_id(copies, id);
}

const nr_flash_driver nr_spinand_driver = {
    .size = sizeof(nr_flash_driver),
    .name = "reference SPI-NAND driver",
    .init = init,
    .release = release,
    .read = read_page,
    .program = program_page,
    .erase = erase_block,
    .is_bad = is_bad,
    .mark_bad = mark_bad,
    .copy = copy_page,
    .read_raw = read_raw,
    .program_raw = program_raw,
    .unique_id = unique_id,
};
