/* The reference driver for SPI-NAND. Sections are those of ESMT's F50L4G41XB datasheet. */
#include "drivers/bad_blocks.h"
#include "drivers/copies.h"
#include "drivers/reference.h"
#include "drivers/spinand/commands.h"

#include <nandrig/internal/erased.h>
#include <stdlib.h>
#include <string.h>

/* Error Management */
enum {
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
    nr_spi_link link;
    nr_flash_info info;
    nr_bad_blocks bad_blocks;
    uint8_t drive_strength; /* the board's choice, which is kept */
    uint8_t *page;          /* as long as a raw one */
} driver;

static uint32_t row_of(const driver *self, uint32_t block, uint32_t page)
{
    return block * self->info.pages_per_block + page;
}

/* What every column address of that row carries. */
static uint32_t plane_select(const driver *self, uint32_t row)
{
    return row / self->info.pages_per_block % 2 != 0 ? self->link.sheet.spi.plane_select : 0;
}

static uint32_t sectors(const driver *self)
{
    return self->info.page_bytes / self->info.sector_bytes;
}

/* The meta bytes that one transfer reaches: all, unless other bytes lie between the sectors'. */
static uint32_t meta_run(const driver *self)
{
    const nr_sector_field *field = &self->link.sheet.spi.metadata;
    return field->stride == field->bytes ? self->info.meta_bytes : field->bytes;
}

static uint32_t meta_column(const driver *self, uint32_t row, uint32_t offset)
{
    const nr_sector_field field = self->link.sheet.spi.metadata;
    return plane_select(self, row) | nr_sector_column(field, offset / field.bytes);
}

static size_t raw_bytes(const driver *self)
{
    return (size_t)self->info.page_bytes + self->info.spare_bytes;
}

static nr_status use_mode(driver *self, uint8_t mode)
{
    return nr_spi_host_set(&self->link, SPI_CONFIGURATION, mode | self->drive_strength);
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
    uint8_t ignored = 0;
    NR_TRY(use_mode(self, mode));
    nr_status status = nr_spi_host_fetch(&self->link, row, &ignored);
    if (status == NR_OK) {
        status = nr_spi_host_read_cache(&self->link, plane_select(self, row) | column, data, count);
    }
    return back_to_normal(self, status);
}

static nr_status read_marks(void *context, uint32_t block, nr_mark *strongest)
{
    driver *self = context;
    *strongest = NR_MARK_NONE;
    for (uint32_t i = 0; i < self->link.sheet.mark_count && *strongest != NR_MARK_FIRM; i++) {
        const nr_mark_cell *cell = &self->link.sheet.marks[i];
        const uint32_t row = row_of(self, block, cell->page);
        uint8_t mark = 0;
        NR_TRY(read_without_ecc(self, RAW_MODE, row, cell->column, &mark, 1));
        const uint32_t zeros = (uint32_t)__builtin_popcount(mark ^ NR_ERASED);
        const nr_mark found = nr_mark_of(zeros, sizeof mark, self->link.sheet.mark_may_vary);
        *strongest = found > *strongest ? found : *strongest;
    }
    return NR_OK;
}

static nr_status identify(driver *self)
{
    const nr_datasheet *sheet = &self->link.sheet;
    uint8_t id[NR_MOST_ID_BYTES];
    NR_TRY(nr_spi_host_read_id(&self->link, id, sheet->id_bytes));
    if (memcmp(id, sheet->id, sheet->id_bytes) != 0) {
        return NR_ERR_DEVICE;
    }
    uint8_t copies[PARAMETER_COPIES * NR_PARAMETER_BYTES];
    uint8_t parameters[NR_PARAMETER_BYTES];
    NR_TRY(read_without_ecc(self, SPI_CFG_OTP, PARAMETER_ROW, 0, copies, sizeof copies));
    NR_TRY(nr_pick_parameters(copies, PARAMETER_COPIES, parameters, &self->info));
    self->info.sector_bytes = sheet->sector_bytes;
    self->info.meta_bytes = sectors(self) * sheet->spi.metadata.bytes;
    self->info.ecc_bits = sheet->ecc_bits;
    self->info.planes = sheet->info->planes;
    self->page = malloc(raw_bytes(self));
    return self->page ? NR_OK : NR_ERR_MEMORY;
}

static nr_status start(driver *self)
{
    uint8_t configuration = 0;
    NR_TRY(nr_spi_host_reset(&self->link));
    NR_TRY(nr_spi_host_get(&self->link, SPI_CONFIGURATION, &configuration));
    self->drive_strength = configuration & SPI_DRIVE_STRENGTH;
    /* RESET has kept ECC_EN and CONTI_RD as an earlier boot stage left them. */
    NR_TRY(use_mode(self, SPI_ECC_EN));
    NR_TRY(identify(self));
    NR_TRY(nr_spi_host_set(&self->link, SPI_BLOCK_LOCK, ALL_UNLOCKED));
    return nr_bad_blocks_create(&self->bad_blocks, self->info.blocks, read_marks, self);
}

static void release(void *context)
{
    driver *self = context;
    nr_bad_blocks_free(&self->bad_blocks);
    free(self->page);
    free(self);
}

static nr_status init(nr_bus *bus, nr_flash_info *info, void **context)
{
    driver *self = calloc(1, sizeof *self);
    if (!self) {
        return NR_ERR_MEMORY;
    }
    self->link = (nr_spi_link){bus, nr_bus_datasheet(bus)};
    self->info.pages_per_block = self->link.sheet.info->pages_per_block;
    const nr_status status = start(self);
    if (status != NR_OK) {
        release(self);
        return status;
    }
    *info = self->info;
    *context = self;
    return NR_OK;
}

/* ECC Status Register Bit Descriptions. A code stands for the most errors that it can mean, and a
 * reserved one is not trusted. */
static nr_status judge(const nr_datasheet *sheet, uint8_t eccs, nr_read_result *result)
{
    for (uint32_t errors = sheet->ecc_bits + 1; errors-- > 0;) {
        if (sheet->spi.eccs_corrected[errors] == eccs) {
            result->corrected = errors;
            result->refresh = nr_refresh_for(errors, sheet->ecc_bits);
            return NR_OK;
        }
    }
    return NR_ERR_ECC;
}

static nr_status fetch_corrected(driver *self, uint32_t row, nr_read_result *result)
{
    uint8_t eccs = 0;
    NR_TRY(nr_spi_host_fetch(&self->link, row, &eccs));
    return judge(&self->link.sheet, eccs, result);
}

static nr_status read_page(void *context, uint32_t block, uint32_t page, uint8_t *data,
                           uint8_t *meta, nr_read_result *result)
{
    driver *self = context;
    const uint32_t row = row_of(self, block, page);
    const uint32_t run = meta_run(self);
    NR_TRY(fetch_corrected(self, row, result));
    NR_TRY(
        nr_spi_host_read_cache(&self->link, plane_select(self, row), data, self->info.page_bytes));
    for (uint32_t at = 0; meta && at < self->info.meta_bytes; at += run) {
        NR_TRY(nr_spi_host_read_cache(&self->link, meta_column(self, row, at), meta + at, run));
    }
    return NR_OK;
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
    const uint32_t row = row_of(self, block, page);
    const uint32_t run = meta_run(self);
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    NR_TRY(nr_spi_host_write_enable(&self->link));
    NR_TRY(nr_spi_host_load(&self->link, plane_select(self, row), data, self->info.page_bytes));
    for (uint32_t at = 0; meta && at < self->info.meta_bytes; at += run) {
        NR_TRY(nr_spi_host_patch(&self->link, meta_column(self, row, at), meta + at, run));
    }
    return nr_spi_host_execute(&self->link, row);
}

static nr_status program_without_ecc(driver *self, uint32_t row, uint32_t column,
                                     const uint8_t *data, size_t count)
{
    NR_TRY(use_mode(self, RAW_MODE));
    NR_TRY(nr_spi_host_write_enable(&self->link));
    NR_TRY(nr_spi_host_load(&self->link, plane_select(self, row) | column, data, count));
    return back_to_normal(self, nr_spi_host_execute(&self->link, row));
}

static nr_status program_raw(void *context, uint32_t block, uint32_t page, const uint8_t *raw)
{
    driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    return program_without_ecc(self, row_of(self, block, page), 0, raw, raw_bytes(self));
}

static bool is_protected(const driver *self, uint32_t column)
{
    const nr_spi_sheet *layout = &self->link.sheet.spi;
    return nr_is_in_field(layout->metadata, sectors(self), column) ||
           nr_is_in_field(layout->parity, sectors(self), column);
}

/* ECC has not corrected these bytes of the cache, and they may hold the source block's mark. */
static nr_status clear_unprotected(driver *self, uint32_t row)
{
    memset(self->page, NR_ERASED, self->info.spare_bytes);
    uint32_t first = self->info.page_bytes;
    for (uint32_t column = first; column <= raw_bytes(self); column++) {
        if (column < raw_bytes(self) && !is_protected(self, column)) {
            continue;
        }
        if (column > first) {
            NR_TRY(nr_spi_host_patch(&self->link, plane_select(self, row) | first, self->page,
                                     column - first));
        }
        first = column + 1;
    }
    return NR_OK;
}

/* INTERNAL DATA MOVE, which stays within a plane. */
static nr_status copy_page(void *context, uint32_t block, uint32_t page, uint32_t to_block,
                           uint32_t to_page)
{
    driver *self = context;
    nr_read_result found = {.size = sizeof found};
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, to_block));
    if (block % self->info.planes != to_block % self->info.planes) {
        uint8_t *meta = self->page + self->info.page_bytes;
        NR_TRY(read_page(self, block, page, self->page, meta, &found));
        return program_page(self, to_block, to_page, self->page, meta);
    }
    NR_TRY(fetch_corrected(self, row_of(self, block, page), &found));
    NR_TRY(nr_spi_host_write_enable(&self->link));
    NR_TRY(clear_unprotected(self, row_of(self, block, page)));
    return nr_spi_host_execute(&self->link, row_of(self, to_block, to_page));
}

static nr_status erase_block(void *context, uint32_t block)
{
    driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    NR_TRY(nr_spi_host_write_enable(&self->link));
    return nr_spi_host_erase(&self->link, row_of(self, block, 0));
}

static nr_status is_bad(void *context, uint32_t block, bool *bad)
{
    driver *self = context;
    return nr_bad_blocks_lookup(&self->bad_blocks, block, bad);
}

static nr_status write_mark(void *context, uint32_t block, uint32_t place)
{
    driver *self = context;
    const nr_mark_cell *cell = &self->link.sheet.marks[place];
    const uint8_t mark = BAD_MARK;
    return program_without_ecc(self, row_of(self, block, cell->page), cell->column, &mark, 1);
}

static nr_status mark_bad(void *context, uint32_t block)
{
    driver *self = context;
    return nr_bad_blocks_mark(&self->bad_blocks, block, self->link.sheet.mark_count, write_mark);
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
