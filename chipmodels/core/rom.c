#include "core/rom.h"

#include "core/chip.h"

#include <limits.h>
#include <nandrig/internal/crc.h>
#include <stdlib.h>
#include <string.h>

enum {
    ID_BYTES = 16,
    ONFI_CRC_OFFSET = 254
};

static nr_status write_copies(nr_chip *chip, uint32_t page, nr_rom_area area, const uint8_t *record)
{
    const size_t page_bytes = nr_raw_page_bytes(chip->part);
    uint8_t *cells = malloc(page_bytes);
    if (!cells) {
        return NR_ERR_MEMORY;
    }
    memset(cells, NR_ERASED, page_bytes);
    for (size_t copy = 0; copy < area.copies; copy++) {
        memcpy(cells + copy * area.copy_bytes, record, area.copy_bytes);
    }
    const nr_array_effect whole = {.progress = 1};
    const nr_status status =
        nr_array_program(chip->array, nr_rom_block(chip->part), page, cells, &whole, &chip->fired);
    free(cells);
    if (status != NR_OK || area.copies == 1) {
        return status;
    }
    return nr_array_damage_copies(chip->array, page, area.copy_bytes, area.copies);
}

nr_status nr_rom_write_parameters(nr_chip *chip, const uint8_t *record)
{
    return write_copies(chip, NR_ROM_PARAMETER_PAGE, chip->part->parameters, record);
}

/* The first half is the seed, so that no two seeds share an ID; the rest is a checksum run on. */
static void pick_id(uint64_t seed, uint8_t id[ID_BYTES])
{
    uint32_t crc = 0;
    for (size_t i = 0; i < sizeof seed; i++) {
        id[i] = (uint8_t)(seed >> (i * CHAR_BIT));
    }
    for (size_t i = sizeof seed; i < ID_BYTES; i++) {
        crc = nr_crc32c(crc, id, i);
        id[i] = (uint8_t)crc;
    }
}

nr_status nr_rom_write_unique_id(nr_chip *chip)
{
    uint8_t record[2 * ID_BYTES];
    pick_id(chip->live.seed, record);
    for (size_t i = 0; i < ID_BYTES; i++) {
        record[ID_BYTES + i] = (uint8_t)~record[i];
    }
    return write_copies(chip, NR_ROM_UNIQUE_ID_PAGE, chip->part->unique_id, record);
}

void nr_onfi_seal(uint8_t page[NR_ONFI_PAGE_BYTES])
{
    const uint16_t crc = nr_crc16_onfi(page, ONFI_CRC_OFFSET);
    page[ONFI_CRC_OFFSET] = (uint8_t)crc;
    page[ONFI_CRC_OFFSET + 1] = (uint8_t)(crc >> CHAR_BIT);
}
