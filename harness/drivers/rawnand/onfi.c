/* The reference driver for ONFI parts. Sections are those of Micron's MT29F8G08ABABA datasheet. */
#include "drivers/copies.h"
#include "drivers/rawnand/driver.h"

#include <stdlib.h>
#include <string.h>

enum {
    OP_READ_PARAMETERS = 0xEC,
    OP_READ_UNIQUE_ID = 0xED,
    OP_SET_FEATURES = 0xEF,
    OP_PLANE_STATUS = 0x78,
    OP_ERASE_PLANE = 0xD1,
    ONFI_ID_ADDRESS = 0x20,
    TIMING_MODE_FEATURE = 0x01,
    FEATURE_BYTES = 4,
    FASTEST_MODE = 4
};

/* Table 8: offsets, and then bits. */
enum {
    FEATURES = 6,
    OPTIONAL_COMMANDS = 8,
    ADDRESS_CYCLES = 101,
    PLANE_BITS = 113,
    TIMING_MODES = 129,

    HAS_PLANES = 0x08,
    HAS_ODD_TO_EVEN = 0x10,

    HAS_CACHE_PROGRAM = 0x01,
    HAS_FEATURES = 0x04,
    HAS_COPYBACK = 0x10,

    LOW_NIBBLE = 0x0F
};

static const uint8_t SIGNATURE[] = {'O', 'N', 'F', 'I'};

static nr_status read_parameters(nr_raw_driver *self, uint8_t *parameters)
{
    const size_t count = self->link.sheet.parameter_copies;
    uint8_t *copies = malloc(count * NR_PARAMETER_BYTES);
    if (!copies) {
        return NR_ERR_MEMORY;
    }
    nr_status status =
        nr_raw_host_ask(&self->link, OP_READ_PARAMETERS, 0, copies, count * NR_PARAMETER_BYTES);
    if (status == NR_OK) {
        status = nr_pick_parameters(copies, count, parameters, &self->info);
    }
    free(copies);
    return status;
}

/* Table 10 */
static nr_status use_fastest_mode(const nr_raw_link *link, uint8_t supported)
{
    const uint8_t address = TIMING_MODE_FEATURE;
    uint8_t feature[FEATURE_BYTES] = {FASTEST_MODE};
    while (feature[0] > 0 && !(supported >> feature[0] & 1)) {
        feature[0]--;
    }
    NR_TRY(nr_bus_command(link->bus, OP_SET_FEATURES));
    NR_TRY(nr_bus_address(link->bus, &address, 1));
    NR_TRY(nr_bus_data_in(link->bus, feature, sizeof feature));
    return nr_bus_wait_ready(link->bus, link->sheet.longest_reset_ns);
}

static nr_status identify(nr_raw_driver *self)
{
    uint8_t id[sizeof SIGNATURE];
    uint8_t parameters[NR_PARAMETER_BYTES];
    NR_TRY(nr_raw_host_read_id(&self->link, ONFI_ID_ADDRESS, id, sizeof id));
    if (memcmp(id, SIGNATURE, sizeof id) != 0) {
        return NR_ERR_DEVICE;
    }
    NR_TRY(read_parameters(self, parameters));

    const uint8_t commands = parameters[OPTIONAL_COMMANDS];
    const bool has_planes = parameters[FEATURES] & HAS_PLANES;
    self->info.planes = has_planes ? 1u << (parameters[PLANE_BITS] & LOW_NIBBLE) : 1;
    self->link.row_cycles = parameters[ADDRESS_CYCLES] & LOW_NIBBLE;
    self->can_cache = commands & HAS_CACHE_PROGRAM;
    self->can_copy_back = commands & HAS_COPYBACK;
    self->can_copy_odd_to_even = parameters[FEATURES] & HAS_ODD_TO_EVEN;
    if (self->link.row_cycles > RAW_MOST_ROW_CYCLES) {
        return NR_ERR_DEVICE;
    }
    return commands & HAS_FEATURES ? use_fastest_mode(&self->link, parameters[TIMING_MODES])
                                   : NR_OK;
}

/* SELECT LUN WITH STATUS (78h) */
static nr_status read_failed_planes(nr_raw_driver *self, uint32_t block, uint32_t *failed_planes)
{
    for (uint32_t plane = 0; plane < 2; plane++) {
        uint8_t status = 0;
        NR_TRY(nr_raw_host_open_block(&self->link, OP_PLANE_STATUS, block + plane));
        NR_TRY(nr_bus_data_out(self->link.bus, &status, 1));
        *failed_planes |= status & RAW_FAIL ? 1u << plane : 0;
    }
    return NR_OK;
}

static const nr_raw_dialect dialect = {
    .identify = identify,
    .read_failed_planes = read_failed_planes,
    .second_plane_program = RAW_PROGRAM,
    .first_plane_erase = OP_ERASE_PLANE,
};

static nr_status init(nr_bus *bus, nr_flash_info *info, void **context)
{
    return nr_raw_start(&dialect, bus, info, context);
}

static nr_status unique_id(void *context, uint8_t *id)
{
    nr_raw_driver *self = context;
    uint8_t copies[NR_ID_COPIES * NR_ID_COPY_BYTES];
    if (self->link.sheet.unique_id_copies == 0) {
        return NR_ERR_UNSUPPORTED;
    }
    NR_TRY(nr_bus_select(self->link.bus, 0));
    NR_TRY(nr_raw_host_ask(&self->link, OP_READ_UNIQUE_ID, 0, copies, sizeof copies));
    return nr_pick_unique_id(copies, id);
}

const nr_flash_driver nr_onfi_driver = {
    NR_RAW_OPERATIONS,
    .name = "reference ONFI driver",
    .init = init,
    .unique_id = unique_id,
};
