/* What the factory wrote outside the array: parameter pages and the unique ID. Each is a page of
 * the ROM block, which a model senses like any other. */
#ifndef CORE_ROM_H
#define CORE_ROM_H

#include <nandrig/chip.h>

enum {
    NR_ROM_UNIQUE_ID_PAGE = 0,
    NR_ROM_PARAMETER_PAGE = 1
};

/* Writes the part's copies of `record`, which is part->parameters.copy_bytes long. */
nr_status nr_rom_write_parameters(nr_chip *chip, const uint8_t *record);

/* Writes the part's copies of an ID that the seed picks, each followed by its complement. */
nr_status nr_rom_write_unique_id(nr_chip *chip);

enum {
    NR_ONFI_PAGE_BYTES = 256
};

/* Computes the integrity CRC of an ONFI parameter page into its last two bytes. */
void nr_onfi_seal(uint8_t page[NR_ONFI_PAGE_BYTES]);

#endif
