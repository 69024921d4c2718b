/* The ONFI parameter page: offsets of its fields, which are low byte first, and then bits. */
#ifndef NANDRIG_INTERNAL_ONFI_PAGE_H
#define NANDRIG_INTERNAL_ONFI_PAGE_H

#include <limits.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NR_ONFI_FEATURES = 6,
    NR_ONFI_MAKER = 32,
    NR_ONFI_MODEL = 44,
    NR_ONFI_MAKER_ID = 64,
    NR_ONFI_DATA_BYTES = 80,
    NR_ONFI_SPARE_BYTES = 84,
    NR_ONFI_PARTIAL_DATA_BYTES = 86,
    NR_ONFI_PARTIAL_SPARE_BYTES = 90,
    NR_ONFI_BLOCK_PAGES = 92,
    NR_ONFI_BLOCKS = 96,
    NR_ONFI_LUNS = 100,
    NR_ONFI_ADDRESS_CYCLES = 101,
    NR_ONFI_CELL_BITS = 102,
    NR_ONFI_BAD_BLOCKS = 103,
    NR_ONFI_ENDURANCE = 105, /* a value, then its power of ten */
    NR_ONFI_GUARANTEED_BLOCKS = 107,
    NR_ONFI_PROGRAMS = 110,
    NR_ONFI_ECC_BITS = 112,
    NR_ONFI_PLANE_BITS = 113,
    NR_ONFI_TIMING_MODES = 129,
    NR_ONFI_CACHE_TIMING_MODES = 131,
    NR_ONFI_T_PROG = 133, /* these three are in microseconds */
    NR_ONFI_T_BERS = 135,
    NR_ONFI_T_R = 137,
    NR_ONFI_ON_DIE_ECC_BITS = 248, /* where Micron's SPI-NAND keeps it */
    NR_ONFI_CRC = 254,

    NR_ONFI_MAKER_BYTES = 12,
    NR_ONFI_MODEL_BYTES = 20,
    NR_ONFI_ECC_SECTOR_BYTES = 512,
    NR_ONFI_ECC_ELSEWHERE = 0xFF, /* the code is for another size of sector */
    NR_ONFI_COLUMN_CYCLES_SHIFT = 4,

    NR_ONFI_HAS_16_BITS = 0x01,
    NR_ONFI_HAS_PLANES = 0x08,
    NR_ONFI_HAS_SYNCHRONOUS = 0x20
};

static inline uint32_t nr_onfi_field(const uint8_t *page, size_t offset, size_t bytes)
{
    uint32_t value = 0;
    while (bytes-- > 0) {
        value = value << CHAR_BIT | page[offset + bytes];
    }
    return value;
}

#endif
