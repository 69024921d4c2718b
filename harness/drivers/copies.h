/* Picking a sound copy of an ONFI parameter page or unique ID, which no ECC covers. */
#ifndef DRIVERS_COPIES_H
#define DRIVERS_COPIES_H

#include <nandrig/flash.h>

enum {
    NR_PARAMETER_BYTES = 256,
    NR_ID_COPY_BYTES = 2 * NR_UNIQUE_ID_BYTES,
    NR_ID_COPIES = 16
};

/* Fills in the geometry from the first of `count` copies that has a good CRC, or else from their
 * bitwise majority; `page` gets that copy. NR_ERR_DEVICE if neither is sound. */
nr_status nr_pick_parameters(const uint8_t *copies, size_t count, uint8_t page[NR_PARAMETER_BYTES],
                             nr_flash_info *info);

/* From NR_ID_COPIES copies. NR_ERR_CORRUPT if none matches its complement. */
nr_status nr_pick_unique_id(const uint8_t *copies, uint8_t id[NR_UNIQUE_ID_BYTES]);

#endif
