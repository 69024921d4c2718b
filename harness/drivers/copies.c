#include "drivers/copies.h"

#include <limits.h>
#include <nandrig/internal/crc.h>
#include <string.h>

/* Offsets in the parameter page. */
enum {
    PAGE_BYTES = 80,
    SPARE_BYTES = 84,
    PAGES_PER_BLOCK = 92,
    BLOCKS = 96,
    CRC = 254
};

static const char SIGNATURE[] = {'O', 'N', 'F', 'I'};

static uint32_t little_endian(const uint8_t *bytes, size_t count)
{
    uint32_t value = 0;
    while (count-- > 0) {
        value = value << CHAR_BIT | bytes[count];
    }
    return value;
}

static bool is_sound(const uint8_t *page)
{
    return memcmp(page, SIGNATURE, sizeof SIGNATURE) == 0 &&
           nr_crc16_onfi(page, CRC) == little_endian(page + CRC, sizeof(uint16_t));
}

static uint8_t majority(const uint8_t *copies, size_t count, size_t offset)
{
    uint32_t value = 0;
    for (uint32_t bit = 0; bit < CHAR_BIT; bit++) {
        size_t ones = 0;
        for (size_t copy = 0; copy < count; copy++) {
            ones += (size_t)(copies[copy * NR_PARAMETER_BYTES + offset] >> bit & 1);
        }
        value |= (ones > count / 2 ? 1u : 0u) << bit;
    }
    return (uint8_t)value;
}

static bool pick(const uint8_t *copies, size_t count, uint8_t *page)
{
    for (size_t copy = 0; copy < count; copy++) {
        memcpy(page, copies + copy * NR_PARAMETER_BYTES, NR_PARAMETER_BYTES);
        if (is_sound(page)) {
            return true;
        }
    }
    for (size_t offset = 0; offset < NR_PARAMETER_BYTES; offset++) {
        page[offset] = majority(copies, count, offset);
    }
    return is_sound(page);
}

nr_status nr_pick_parameters(const uint8_t *copies, size_t count, uint8_t page[NR_PARAMETER_BYTES],
                             nr_flash_info *info)
{
    if (!pick(copies, count, page)) {
        return NR_ERR_DEVICE;
    }
    info->page_bytes = little_endian(page + PAGE_BYTES, sizeof(uint32_t));
    info->spare_bytes = little_endian(page + SPARE_BYTES, sizeof(uint16_t));
    info->pages_per_block = little_endian(page + PAGES_PER_BLOCK, sizeof(uint32_t));
    info->blocks = little_endian(page + BLOCKS, sizeof(uint32_t));
    return NR_OK;
}

static bool matches_complement(const uint8_t *copy)
{
    for (size_t i = 0; i < NR_UNIQUE_ID_BYTES; i++) {
        if ((copy[i] ^ copy[NR_UNIQUE_ID_BYTES + i]) != UINT8_MAX) {
            return false;
        }
    }
    return true;
}

nr_status nr_pick_unique_id(const uint8_t *copies, uint8_t id[NR_UNIQUE_ID_BYTES])
{
    for (size_t copy = 0; copy < NR_ID_COPIES; copy++) {
        if (matches_complement(copies + copy * NR_ID_COPY_BYTES)) {
            memcpy(id, copies + copy * NR_ID_COPY_BYTES, NR_UNIQUE_ID_BYTES);
            return NR_OK;
        }
    }
    return NR_ERR_CORRUPT;
}
