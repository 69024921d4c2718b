/* The reference driver for OneNAND. Sections are those of Samsung's KFG1G16Q2C datasheet.
 *
 * It adds no check of its own to the chip's ECC, so that a store above it meets the same silent
 * miscorrections as it would above any other OneNAND driver. */
#include "drivers/bad_blocks.h"
#include "drivers/onenand/commands.h"
#include "drivers/reference.h"

#include <nandrig/internal/erased.h>
#include <stdlib.h>
#include <string.h>

/* 2.7.2: the spare bytes of each sector that ECC protects. */
enum {
    META_OFFSET = 2,
    SECTOR_META_BYTES = 3,
    ECC_BITS = 1
};

/* 3.17.1 */
enum {
    GOOD_MARK = 0xFFFF
};

enum {
    PAGE_WORDS = ONE_PAGE_BYTES / ONE_WORD_BYTES,
    SPARE_WORDS = ONE_SPARE_BYTES / ONE_WORD_BYTES,
    META_BYTES = ONE_SECTORS * SECTOR_META_BYTES
};

typedef struct driver {
    nr_one_link link;
    nr_bad_blocks bad_blocks;
} driver;

/* A mark is one word, and so two of the sheet's cells. */
static uint32_t mark_places(const driver *self)
{
    return self->link.sheet.mark_count / ONE_WORD_BYTES;
}

static uint32_t mark_page(const driver *self, uint32_t place)
{
    return self->link.sheet.marks[(size_t)place * ONE_WORD_BYTES].page;
}

/* 3.17: a marked page may fail its load, and the mark is there all the same. */
static nr_status read_marks(void *context, uint32_t block, nr_mark *strongest)
{
    driver *self = context;
    *strongest = NR_MARK_NONE;
    for (uint32_t place = 0; place < mark_places(self) && *strongest != NR_MARK_FIRM; place++) {
        const uint32_t page = mark_page(self, place);
        bool corrected = false;
        uint16_t mark = 0;
        const nr_status status = nr_one_host_load(&self->link, ONE_MARK, block, page, &corrected);
        if (status != NR_OK && status != NR_ERR_ECC) {
            return status;
        }
        NR_TRY(nr_bus_read16(self->link.bus, ONE_SPARE_BUFFER, &mark));
        const uint32_t zeros = (uint32_t)__builtin_popcount(mark ^ GOOD_MARK);
        const nr_mark found = nr_mark_of(zeros, sizeof mark, self->link.sheet.mark_may_vary);
        *strongest = found > *strongest ? found : *strongest;
    }
    return NR_OK;
}

static void release(void *context)
{
    driver *self = context;
    nr_bad_blocks_free(&self->bad_blocks);
    free(self);
}

static nr_status init(nr_bus *bus, nr_flash_info *info, void **context)
{
    uint32_t blocks = 0;
    const nr_one_link link = {bus, nr_bus_datasheet(bus)};
    NR_TRY(nr_one_host_start(&link, &blocks));
    NR_TRY(nr_one_host_unlock(&link, blocks));
    driver *self = calloc(1, sizeof *self);
    if (!self) {
        return NR_ERR_MEMORY;
    }
    self->link = link;
    const nr_status status = nr_bad_blocks_create(&self->bad_blocks, blocks, read_marks, self);
    if (status != NR_OK) {
        release(self);
        return status;
    }
    *info = (nr_flash_info){
        .blocks = blocks,
        .pages_per_block = ONE_BLOCK_PAGES,
        .page_bytes = ONE_PAGE_BYTES,
        .spare_bytes = ONE_SPARE_BYTES,
        .meta_bytes = META_BYTES,
        .sector_bytes = ONE_SECTOR_BYTES,
        .ecc_bits = ECC_BITS,
        .planes = 1,
    };
    *context = self;
    return NR_OK;
}

static nr_status read_meta(driver *self, uint8_t *meta)
{
    uint8_t spare[ONE_SPARE_BYTES];
    NR_TRY(nr_bus_read_words(self->link.bus, ONE_SPARE_BUFFER, spare, SPARE_WORDS));
    for (size_t sector = 0; sector < ONE_SECTORS; sector++) {
        memcpy(meta + sector * SECTOR_META_BYTES,
               spare + sector * ONE_SECTOR_SPARE_BYTES + META_OFFSET, SECTOR_META_BYTES);
    }
    return NR_OK;
}

/* The rest of the spare buffer becomes FFh, as note 1 of 2.8.18 asks. */
static nr_status write_meta(driver *self, const uint8_t *meta)
{
    uint8_t spare[ONE_SPARE_BYTES];
    memset(spare, NR_ERASED, sizeof spare);
    for (size_t sector = 0; meta && sector < ONE_SECTORS; sector++) {
        memcpy(spare + sector * ONE_SECTOR_SPARE_BYTES + META_OFFSET,
               meta + sector * SECTOR_META_BYTES, SECTOR_META_BYTES);
    }
    return nr_bus_write_words(self->link.bus, ONE_SPARE_BUFFER, spare, SPARE_WORDS);
}

static nr_status read_page(void *context, uint32_t block, uint32_t page, uint8_t *data,
                           uint8_t *meta, nr_read_result *result)
{
    driver *self = context;
    bool corrected = false;
    NR_TRY(nr_one_host_load(&self->link, ONE_PAGE, block, page, &corrected));
    if (corrected) {
        result->corrected = ECC_BITS;
        result->refresh = NR_REFRESH_ADVISED;
    }
    NR_TRY(nr_bus_read_words(self->link.bus, ONE_MAIN_BUFFER, data, PAGE_WORDS));
    return meta ? read_meta(self, meta) : NR_OK;
}

static nr_status read_raw(void *context, uint32_t block, uint32_t page, uint8_t *raw)
{
    driver *self = context;
    bool corrected = false;
    NR_TRY(nr_one_host_load(&self->link, ONE_RAW_PAGE, block, page, &corrected));
    NR_TRY(nr_bus_read_words(self->link.bus, ONE_MAIN_BUFFER, raw, PAGE_WORDS));
    return nr_bus_read_words(self->link.bus, ONE_SPARE_BUFFER, raw + ONE_PAGE_BYTES, SPARE_WORDS);
}

static nr_status program_page(void *context, uint32_t block, uint32_t page, const uint8_t *data,
                              const uint8_t *meta)
{
    driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    NR_TRY(nr_bus_write_words(self->link.bus, ONE_MAIN_BUFFER, data, PAGE_WORDS));
    NR_TRY(write_meta(self, meta));
    return nr_one_host_program(&self->link, ONE_PAGE, block, page);
}

static nr_status program_raw(void *context, uint32_t block, uint32_t page, const uint8_t *raw)
{
    driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    NR_TRY(nr_bus_write_words(self->link.bus, ONE_MAIN_BUFFER, raw, PAGE_WORDS));
    NR_TRY(nr_bus_write_words(self->link.bus, ONE_SPARE_BUFFER, raw + ONE_PAGE_BYTES, SPARE_WORDS));
    return nr_one_host_program(&self->link, ONE_RAW_PAGE, block, page);
}

/* 3.12.1. A plain copy-back would carry over the unprotected bytes, and the source's mark. */
static nr_status copy_page(void *context, uint32_t block, uint32_t page, uint32_t to_block,
                           uint32_t to_page)
{
    driver *self = context;
    bool corrected = false;
    uint8_t meta[META_BYTES];
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, to_block));
    NR_TRY(nr_one_host_load(&self->link, ONE_PAGE, block, page, &corrected));
    NR_TRY(read_meta(self, meta));
    NR_TRY(write_meta(self, meta));
    return nr_one_host_program(&self->link, ONE_PAGE, to_block, to_page);
}

static nr_status erase_block(void *context, uint32_t block)
{
    driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    return nr_one_host_erase(&self->link, block);
}

static nr_status is_bad(void *context, uint32_t block, bool *bad)
{
    driver *self = context;
    return nr_bad_blocks_lookup(&self->bad_blocks, block, bad);
}

static nr_status write_mark(void *context, uint32_t block, uint32_t place)
{
    driver *self = context;
    NR_TRY(write_meta(self, NULL));
    NR_TRY(nr_bus_write16(self->link.bus, ONE_SPARE_BUFFER, (uint16_t)~GOOD_MARK));
    return nr_one_host_program(&self->link, ONE_MARK, block, mark_page(self, place));
}

static nr_status mark_bad(void *context, uint32_t block)
{
    driver *self = context;
    return nr_bad_blocks_mark(&self->bad_blocks, block, mark_places(self), write_mark);
}

const nr_flash_driver nr_onenand_driver = {
    .size = sizeof(nr_flash_driver),
    .name = "reference OneNAND driver",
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
};
