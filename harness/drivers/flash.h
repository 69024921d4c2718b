/* A started driver. */
#ifndef DRIVERS_FLASH_H
#define DRIVERS_FLASH_H

#include <nandrig/flash.h>

typedef enum nr_flash_act {
    /* Told before the driver is called. */
    NR_FLASH_PROGRAM,
    NR_FLASH_ERASE,
    NR_FLASH_MARK,
    /* Told after it. */
    NR_FLASH_MARKED,
    NR_FLASH_READ,
    NR_FLASH_READ_NO_DATA /* a raw read, or one of a page that looks erased */
} nr_flash_act;

/* Lets a tool see what a store asks of its driver. `status` is that of a read. */
typedef void nr_flash_watcher(void *context, nr_flash_act act, uint32_t block, uint32_t page,
                              nr_status status);

struct nr_flash {
    nr_flash_driver driver;
    void *self;
    nr_flash_info info;
    /* For the calls that are made of other calls. `data` has room for a raw page, over `meta`. */
    uint8_t *data;
    uint8_t *meta;
    nr_flash_watcher *watcher; /* may be NULL */
    void *watcher_context;
};

static inline void nr_flash_tell(const nr_flash *flash, nr_flash_act act, uint32_t block,
                                 uint32_t page, nr_status status)
{
    if (flash->watcher) {
        flash->watcher(flash->watcher_context, act, block, page, status);
    }
}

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
