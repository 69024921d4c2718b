/* What the two raw NAND drivers share. Each supplies a dialect, and its own init. */
#ifndef DRIVERS_RAWNAND_DRIVER_H
#define DRIVERS_RAWNAND_DRIVER_H

#include "drivers/bad_blocks.h"
#include "drivers/rawnand/codec.h"
#include "drivers/rawnand/commands.h"
#include "drivers/reference.h"

typedef struct nr_raw_driver nr_raw_driver;

typedef struct nr_raw_dialect {
    /* Identifies the selected die, which has just been reset. Sets the geometry of one die in
     * `info`, the row cycles, and the `can_` flags. */
    nr_status (*identify)(nr_raw_driver *self);
    /* After a two-plane operation on `block` and the next: bit 0 and bit 1 say which failed. */
    nr_status (*read_failed_planes)(nr_raw_driver *self, uint32_t block, uint32_t *failed_planes);
    uint8_t second_plane_program; /* opens the page after 11h */
    uint8_t first_plane_erase;    /* closes the first block of an erase; 0 if nothing does */
} nr_raw_dialect;

struct nr_raw_driver {
    const nr_raw_dialect *dialect;
    nr_raw_link link;
    nr_flash_info info;
    nr_raw_codec codec;
    nr_bad_blocks bad_blocks;
    bool can_cache;
    bool can_copy_back;
    bool can_copy_odd_to_even;
    uint8_t *raw;   /* a page of cells */
    uint8_t *fresh; /* another */
    uint8_t *plain; /* data, then meta */
};

static inline size_t nr_raw_bytes(const nr_raw_driver *self)
{
    return (size_t)self->info.page_bytes + self->info.spare_bytes;
}

nr_status nr_raw_start(const nr_raw_dialect *dialect, nr_bus *bus, nr_flash_info *info,
                       void **context);

/* Opens a program with `command`, and sends the encoded page. */
nr_status nr_raw_send_page(nr_raw_driver *self, uint8_t command, uint32_t block, uint32_t page,
                           const uint8_t *data, const uint8_t *meta);
nr_mark_reader nr_raw_read_marks;

/* As in nr_flash_driver. */
void nr_raw_release(void *context);
nr_status nr_raw_read(void *context, uint32_t block, uint32_t page, uint8_t *data, uint8_t *meta,
                      nr_read_result *result);
nr_status nr_raw_program(void *context, uint32_t block, uint32_t page, const uint8_t *data,
                         const uint8_t *meta);
nr_status nr_raw_erase(void *context, uint32_t block);
nr_status nr_raw_is_bad(void *context, uint32_t block, bool *bad);
nr_status nr_raw_mark_bad(void *context, uint32_t block);
nr_status nr_raw_copy(void *context, uint32_t block, uint32_t page, uint32_t to_block,
                      uint32_t to_page);
nr_status nr_raw_read_cells(void *context, uint32_t block, uint32_t page, uint8_t *raw);
nr_status nr_raw_program_cells(void *context, uint32_t block, uint32_t page, const uint8_t *raw);
nr_status nr_raw_program_run(void *context, uint32_t block, uint32_t page, uint32_t count,
                             const uint8_t *data, uint32_t *failed_page);
nr_status nr_raw_program_planes(void *context, uint32_t block, uint32_t page, const uint8_t *data,
                                uint32_t *failed_planes);
nr_status nr_raw_erase_planes(void *context, uint32_t block, uint32_t *failed_planes);

#define NR_RAW_OPERATIONS                                                                          \
    .size = sizeof(nr_flash_driver), .release = nr_raw_release, .read = nr_raw_read,               \
    .program = nr_raw_program, .erase = nr_raw_erase, .is_bad = nr_raw_is_bad,                     \
    .mark_bad = nr_raw_mark_bad, .copy = nr_raw_copy, .read_raw = nr_raw_read_cells,               \
    .program_raw = nr_raw_program_cells, .program_run = nr_raw_program_run,                        \
    .program_planes = nr_raw_program_planes, .erase_planes = nr_raw_erase_planes

#endif
