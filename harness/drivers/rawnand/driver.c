/* Starting a raw NAND chip, and the operations on one page or block. */
#include "drivers/rawnand/driver.h"

#include <stdlib.h>

/* The part's marks and times are only right for a chip of the part's geometry. */
static bool is_the_part(const nr_flash_info *die, const nr_part_info *part)
{
    return die->page_bytes == part->page_bytes && die->spare_bytes == part->spare_bytes &&
           die->pages_per_block == part->pages_per_block &&
           die->blocks == part->blocks / part->chip_enables;
}

static nr_status start_dies(nr_raw_driver *self)
{
    nr_raw_link *link = &self->link;
    const nr_part_info *part = link->sheet.info;
    NR_TRY(nr_bus_set_synchronous(link->bus, false));
    NR_TRY(nr_bus_set_clock(link->bus, 0));
    for (uint32_t die = 0; die < part->chip_enables; die++) {
        NR_TRY(nr_raw_host_reset(link, die));
        NR_TRY(self->dialect->identify(self));
        if (!is_the_part(&self->info, part)) {
            return NR_ERR_DEVICE;
        }
    }
    link->blocks_per_die = self->info.blocks;
    self->info.blocks *= part->chip_enables;
    while (self->info.pages_per_block > 1u << link->page_bits) {
        link->page_bits++;
    }
    return nr_bus_set_pin(link->bus, NR_PIN_WP, true);
}

static nr_status start(nr_raw_driver *self)
{
    NR_TRY(start_dies(self));
    NR_TRY(nr_raw_codec_create(&self->codec, &self->link.sheet, &self->info));
    const nr_part_info *part = self->link.sheet.info;
    const size_t bytes = (size_t)part->page_bytes + part->spare_bytes;
    self->raw = malloc(bytes);
    self->fresh = malloc(bytes);
    self->plain = malloc(bytes);
    if (!self->raw || !self->fresh || !self->plain) {
        return NR_ERR_MEMORY;
    }
    return nr_bad_blocks_create(&self->bad_blocks, self->info.blocks, nr_raw_read_marks, self);
}

nr_status nr_raw_start(const nr_raw_dialect *dialect, nr_bus *bus, nr_flash_info *info,
                       void **context)
{
    nr_raw_driver *self = calloc(1, sizeof *self);
    if (!self) {
        return NR_ERR_MEMORY;
    }
    self->dialect = dialect;
    self->link = (nr_raw_link){.bus = bus, .sheet = nr_bus_datasheet(bus)};
    const nr_status status = start(self);
    if (status != NR_OK) {
        nr_raw_release(self);
        return status;
    }
    *info = self->info;
    *context = self;
    return NR_OK;
}

void nr_raw_release(void *context)
{
    nr_raw_driver *self = context;
    nr_bad_blocks_free(&self->bad_blocks);
    nr_raw_codec_free(&self->codec);
    free(self->raw);
    free(self->fresh);
    free(self->plain);
    free(self);
}

nr_status nr_raw_read_cells(void *context, uint32_t block, uint32_t page, uint8_t *raw)
{
    nr_raw_driver *self = context;
    NR_TRY(nr_raw_host_fetch(&self->link, RAW_READ_CONFIRM, block, page, 0));
    return nr_bus_data_out(self->link.bus, raw, nr_raw_bytes(self));
}

nr_status nr_raw_read(void *context, uint32_t block, uint32_t page, uint8_t *data, uint8_t *meta,
                      nr_read_result *result)
{
    nr_raw_driver *self = context;
    NR_TRY(nr_raw_read_cells(self, block, page, self->raw));
    return nr_raw_decode(&self->codec, page, self->raw, data, meta, result);
}

static nr_status send_cells(nr_raw_driver *self, uint8_t command, uint32_t block, uint32_t page,
                            const uint8_t *raw)
{
    NR_TRY(nr_raw_host_open_page(&self->link, command, block, page, 0));
    return nr_bus_data_in(self->link.bus, raw, nr_raw_bytes(self));
}

nr_status nr_raw_send_page(nr_raw_driver *self, uint8_t command, uint32_t block, uint32_t page,
                           const uint8_t *data, const uint8_t *meta)
{
    nr_raw_encode(&self->codec, page, data, meta, self->fresh);
    return send_cells(self, command, block, page, self->fresh);
}

nr_status nr_raw_program_cells(void *context, uint32_t block, uint32_t page, const uint8_t *raw)
{
    nr_raw_driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    NR_TRY(send_cells(self, RAW_PROGRAM, block, page, raw));
    return nr_raw_host_execute(&self->link);
}

nr_status nr_raw_program(void *context, uint32_t block, uint32_t page, const uint8_t *data,
                         const uint8_t *meta)
{
    nr_raw_driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    NR_TRY(nr_raw_send_page(self, RAW_PROGRAM, block, page, data, meta));
    return nr_raw_host_execute(&self->link);
}

nr_status nr_raw_erase(void *context, uint32_t block)
{
    nr_raw_driver *self = context;
    uint8_t status = 0;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    NR_TRY(nr_raw_host_open_block(&self->link, RAW_ERASE, block));
    NR_TRY(nr_raw_host_confirm(&self->link, RAW_ERASE_CONFIRM, &status));
    return status & RAW_FAIL ? NR_ERR_ERASE : NR_OK;
}
