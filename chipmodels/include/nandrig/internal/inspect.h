/* What tools that describe, fill or dump a chip need to know, beyond the ground truth. */
#ifndef NANDRIG_INTERNAL_INSPECT_H
#define NANDRIG_INTERNAL_INSPECT_H

#include <nandrig/chip.h>
#include <nandrig/internal/cells.h>

/* What it was opened with. The profile lasts until the chip is closed or restored. */
nr_chip_options nr_chip_settings(const nr_chip *chip);

/* All its ageing, in days at the profile's reference temperature. */
double nr_chip_age_days(const nr_chip *chip);

/* Makes nr_bus_skip_polls() wait from now on. Snapshots do not carry that. */
void nr_chip_let_polls_skip(nr_chip *chip);

/* As nr_chip_next_violation(), but gives only the rule, which takes far less time. */
const nr_clause *nr_chip_drop_violation(nr_chip *chip);

typedef struct nr_block_use {
    uint32_t programmed_pages; /* since its last whole erase */
    uint32_t torn_pages;
    bool torn_erase;
} nr_block_use;

/* `block` must be one of the part's. */
nr_block_use nr_chip_block_use(const nr_chip *chip, uint32_t block);

/* Counts what nr_truth_errors() would visit, and fails as it does. `sector_bytes` is not 0. */
nr_status nr_chip_damage(const nr_chip *chip, uint32_t block, uint32_t page, uint32_t sector_bytes,
                         nr_cell_damage *damage);

/* The chip's own ECC, on a page of main and spare bytes outside the chip. The first fills in the
 * parity, and the second returns false if a sector is lost. On a part without on-die ECC they
 * change nothing. */
void nr_chip_encode_page(const nr_chip *chip, uint8_t *page);
bool nr_chip_correct_page(const nr_chip *chip, uint8_t *page);

#endif
