/* A started driver. */
#ifndef DRIVERS_FLASH_H
#define DRIVERS_FLASH_H

#include <nandrig/flash.h>

struct nr_flash {
    nr_flash_driver driver;
    void *self;
    nr_flash_info info;
    /* For the calls that are made of other calls. */
    uint8_t *data;
    uint8_t *meta;
};

/* NR_ERR_ARGUMENT without a flash or if a pointer is `missing`; NR_ERR_RANGE outside the chip. */
static inline nr_status nr_flash_check(const nr_flash *flash, bool missing, uint32_t block,
                                       uint32_t page)
{
    if (!flash || missing) {
        return NR_ERR_ARGUMENT;
    }
    return block < flash->info.blocks && page < flash->info.pages_per_block ? NR_OK : NR_ERR_RANGE;
}

#endif
