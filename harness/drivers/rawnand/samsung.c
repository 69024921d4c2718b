/* The reference driver for Samsung's MLC parts. Sections are those of the K9GBG08U0A datasheet. */
#include "drivers/rawnand/driver.h"

#include <string.h>

enum {
    OP_SECOND_PLANE = 0x81,
    OP_PLANE_STATUS = 0xF1,
    /* 5.19: I/O 1 and I/O 2 after F1h. */
    PLANE_FAIL_SHIFT = 1,
    PLANE_FAIL_MASK = 0x03
};

/* The ID has no block count, and the ID table of 5.26 has no checksum and the wrong geometry. So
 * the ID must be the part's, and the geometry is the datasheet's. */
static nr_status identify(nr_raw_driver *self)
{
    const nr_part_info *part = self->link.sheet.info;
    uint8_t id[NR_MOST_ID_BYTES];
    NR_TRY(nr_raw_host_read_id(&self->link, 0, id, self->link.sheet.id_bytes));
    if (memcmp(id, self->link.sheet.id, self->link.sheet.id_bytes) != 0) {
        return NR_ERR_DEVICE;
    }
    self->info = (nr_flash_info){
        .blocks = part->blocks / part->chip_enables,
        .pages_per_block = part->pages_per_block,
        .page_bytes = part->page_bytes,
        .spare_bytes = part->spare_bytes,
        .planes = part->planes,
    };
    self->link.row_cycles = self->link.sheet.row_cycles;
    self->can_cache = true;
    self->can_copy_back = true;
    self->can_copy_odd_to_even = true;
    return NR_OK;
}

static nr_status read_failed_planes(nr_raw_driver *self, uint32_t block, uint32_t *failed_planes)
{
    (void)block;
    uint8_t status = 0;
    NR_TRY(nr_bus_command(self->link.bus, OP_PLANE_STATUS));
    NR_TRY(nr_bus_data_out(self->link.bus, &status, 1));
    *failed_planes = status >> PLANE_FAIL_SHIFT & PLANE_FAIL_MASK;
    return NR_OK;
}

static const nr_raw_dialect dialect = {
    .identify = identify,
    .read_failed_planes = read_failed_planes,
    .second_plane_program = OP_SECOND_PLANE,
};

static nr_status init(nr_bus *bus, nr_flash_info *info, void **context)
{
    return nr_raw_start(&dialect, bus, info, context);
}

const nr_flash_driver nr_samsung_driver = {
    NR_RAW_OPERATIONS,
    .name = "reference Samsung MLC driver",
    .init = init,
};
