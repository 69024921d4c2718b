/* A bare-metal driver for the ESMT F50L4G41XB. It knows nothing of nandrig. */
#ifndef SPINAND_H
#define SPINAND_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SPINAND_BLOCKS = 2048,
    SPINAND_PAGES_PER_BLOCK = 64,
    SPINAND_PAGE_BYTES = 4096,
    SPINAND_SPARE_BYTES = 256,
    SPINAND_META_BYTES = 64,
    SPINAND_SECTOR_BYTES = 512,
    SPINAND_ECC_BITS = 8
};

typedef enum spinand_result {
    SPINAND_OK,
    SPINAND_BUS_ERROR,
    SPINAND_TIMEOUT,
    SPINAND_WRONG_CHIP,
    SPINAND_UNCORRECTABLE,
    SPINAND_PROGRAM_FAILED,
    SPINAND_ERASE_FAILED,
    SPINAND_BAD_BLOCK
} spinand_result;

spinand_result spinand_init(void);

/* `meta` may be NULL. `*flips` is the most that the chip may have corrected in one sector. */
spinand_result spinand_read(uint32_t block, uint32_t page, uint8_t *data, uint8_t *meta,
                            uint32_t *flips);

/* These two refuse a marked block. */
spinand_result spinand_program(uint32_t block, uint32_t page, const uint8_t *data,
                               const uint8_t *meta);
spinand_result spinand_erase(uint32_t block);

spinand_result spinand_is_bad(uint32_t block, bool *bad);
spinand_result spinand_mark_bad(uint32_t block);

#endif
