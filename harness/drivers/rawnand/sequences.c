/* The operations on several pages or blocks: copy-back, cache program and two planes at once. */
#include "drivers/rawnand/driver.h"

#include <string.h>

enum {
    PATCH_BYTES = 512,
    PLANE_PAIR = 2
};

static bool share_a_die(const nr_raw_driver *self, uint32_t block, uint32_t other)
{
    return block / self->link.blocks_per_die == other / self->link.blocks_per_die;
}

static bool may_copy_back(const nr_raw_driver *self, uint32_t block, uint32_t page,
                          uint32_t to_block, uint32_t to_page)
{
    const bool same_plane = share_a_die(self, block, to_block) &&
                            block % self->info.planes == to_block % self->info.planes;
    const bool same_parity = page % 2 == to_page % 2;
    return self->can_copy_back && same_plane && (same_parity || self->can_copy_odd_to_even);
}

/* Sends the stretches in which the register, which holds `raw`, differs from `fresh`. */
static nr_status patch_register(nr_raw_driver *self)
{
    const size_t total = nr_raw_bytes(self);
    for (uint32_t column = 0; column < total; column += PATCH_BYTES) {
        const size_t count = total - column < PATCH_BYTES ? total - column : PATCH_BYTES;
        if (memcmp(self->raw + column, self->fresh + column, count) != 0) {
            NR_TRY(nr_raw_host_patch(&self->link, column, self->fresh + column, count));
        }
    }
    return NR_OK;
}

/* Micron's COPYBACK Operations and Samsung's 5.6. The page is always read out and corrected, since
 * the chip would copy its errors too. */
nr_status nr_raw_copy(void *context, uint32_t block, uint32_t page, uint32_t to_block,
                      uint32_t to_page)
{
    nr_raw_driver *self = context;
    uint8_t *meta = self->plain + self->info.page_bytes;
    nr_read_result ignored = {.size = sizeof ignored};
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, to_block));
    if (!may_copy_back(self, block, page, to_block, to_page)) {
        NR_TRY(nr_raw_read(self, block, page, self->plain, meta, &ignored));
        return nr_raw_program(self, to_block, to_page, self->plain, meta);
    }
    NR_TRY(nr_raw_host_fetch(&self->link, RAW_READ_FOR_COPY, block, page, 0));
    NR_TRY(nr_bus_data_out(self->link.bus, self->raw, nr_raw_bytes(self)));
    memcpy(self->fresh, self->raw, nr_raw_bytes(self));
    NR_TRY(nr_raw_decode(&self->codec, page, self->fresh, self->plain, meta, &ignored));
    nr_raw_encode(&self->codec, to_page, self->plain, meta, self->fresh);

    NR_TRY(nr_raw_host_open_page(&self->link, RAW_CHANGE_WRITE, to_block, to_page, 0));
    NR_TRY(patch_register(self));
    return nr_raw_host_execute(&self->link);
}

/* The page after the failed one is in the array, and R/B# does not show it. */
static nr_status abandon_run(nr_raw_driver *self, uint32_t block)
{
    NR_TRY(nr_raw_host_reset(&self->link, block / self->link.blocks_per_die));
    return NR_ERR_PROGRAM;
}

/* After 15h only the previous page's outcome is known; after the closing 10h, both are. The first
 * page of a run has no previous one, and its bit speaks of some earlier operation. */
nr_status nr_raw_program_run(void *context, uint32_t block, uint32_t page, uint32_t count,
                             const uint8_t *data, uint32_t *failed_page)
{
    nr_raw_driver *self = context;
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    for (uint32_t i = 0; i < count; i++) {
        const bool cached = self->can_cache && i + 1 < count;
        uint8_t status = 0;
        NR_TRY(nr_raw_send_page(self, RAW_PROGRAM, block, page + i,
                                data + (size_t)i * self->info.page_bytes, NULL));
        NR_TRY(nr_raw_host_confirm(&self->link, cached ? RAW_PROGRAM_CACHE : RAW_PROGRAM_CONFIRM,
                                   &status));
        if (self->can_cache && i > 0 && (status & RAW_FAIL_PREVIOUS)) {
            *failed_page = page + i - 1;
            return cached ? abandon_run(self, block) : NR_ERR_PROGRAM;
        }
        if (!cached && (status & RAW_FAIL)) {
            *failed_page = page + i;
            return NR_ERR_PROGRAM;
        }
    }
    return NR_OK;
}

static nr_status guard_pair(nr_raw_driver *self, uint32_t block)
{
    if (self->info.planes < PLANE_PAIR || !share_a_die(self, block, block + 1)) {
        return NR_ERR_UNSUPPORTED;
    }
    NR_TRY(nr_bad_blocks_guard(&self->bad_blocks, block));
    return nr_bad_blocks_guard(&self->bad_blocks, block + 1);
}

static nr_status finish_pair(nr_raw_driver *self, uint8_t command, uint32_t block,
                             uint32_t *failed_planes)
{
    uint8_t status = 0;
    NR_TRY(nr_raw_host_confirm(&self->link, command, &status));
    if (!(status & RAW_FAIL)) {
        return NR_OK;
    }
    NR_TRY(self->dialect->read_failed_planes(self, block, failed_planes));
    return command == RAW_ERASE_CONFIRM ? NR_ERR_ERASE : NR_ERR_PROGRAM;
}

nr_status nr_raw_program_planes(void *context, uint32_t block, uint32_t page, const uint8_t *data,
                                uint32_t *failed_planes)
{
    nr_raw_driver *self = context;
    uint8_t ignored = 0;
    NR_TRY(guard_pair(self, block));
    NR_TRY(nr_raw_send_page(self, RAW_PROGRAM, block, page, data, NULL));
    NR_TRY(nr_raw_host_confirm(&self->link, RAW_PROGRAM_PLANE, &ignored));
    NR_TRY(nr_raw_send_page(self, self->dialect->second_plane_program, block + 1, page,
                            data + self->info.page_bytes, NULL));
    return finish_pair(self, RAW_PROGRAM_CONFIRM, block, failed_planes);
}

nr_status nr_raw_erase_planes(void *context, uint32_t block, uint32_t *failed_planes)
{
    nr_raw_driver *self = context;
    uint8_t ignored = 0;
    NR_TRY(guard_pair(self, block));
    NR_TRY(nr_raw_host_open_block(&self->link, RAW_ERASE, block));
    if (self->dialect->first_plane_erase != 0) {
        NR_TRY(nr_raw_host_confirm(&self->link, self->dialect->first_plane_erase, &ignored));
    }
    NR_TRY(nr_raw_host_open_block(&self->link, RAW_ERASE, block + 1));
    return finish_pair(self, RAW_ERASE_CONFIRM, block, failed_planes);
}
