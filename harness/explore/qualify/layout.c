/* Placing bit errors in a page whose layout, code and randomizer are the driver's secret. */
#include "explore/qualify/trial.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum {
    SHORTEST_RUN = 8, /* parity does not come out inverted for so long by chance */
    MOST_FLIPS = 1 << 15
};

/* Rewrites page 0 with one sector's data inverted, or none, and gives the cells. */
static void rewrite(nr_trial *trial, uint32_t block, uint32_t sector, uint8_t *cells)
{
    nr_trial_erase(trial, block);
    nr_trial_make(trial, (nr_content){0}, trial->data.bytes, NULL);
    for (uint32_t i = 0; i < trial->info.page_bytes; i++) {
        trial->data.bytes[i] ^= i / trial->info.sector_bytes == sector ? UINT8_MAX : 0;
    }
    nr_trial_begin(trial, "program(block %" PRIu32 ", page 0, no meta)", block);
    const nr_status status = nr_flash_program(trial->flash, block, 0, trial->data.bytes, NULL);
    nr_trial_expect(trial, nr_trial_end(trial, status), NR_OK);
    nr_trial_must(trial, nr_truth_cells(trial->chip, block, 0, cells));
}

/* Gives the sector each long run of inverted bytes, less its ends, which may be chance. */
static uint32_t claim_runs(nr_trial *trial, uint32_t sector, const uint8_t *before,
                           const uint8_t *after)
{
    uint32_t claimed = 0;
    uint32_t start = 0;
    for (uint32_t end = 0; end <= trial->raw_bytes; end++) {
        if (end < trial->raw_bytes && (before[end] ^ after[end]) == UINT8_MAX) {
            continue;
        }
        for (uint32_t column = start + 1; end - start >= SHORTEST_RUN && column + 1 < end;
             column++) {
            trial->sector_at[column] = (uint16_t)sector;
            claimed++;
        }
        start = end + 1;
    }
    return claimed;
}

static void assume_order(nr_trial *trial)
{
    for (uint32_t column = 0; column < trial->raw_bytes; column++) {
        const uint32_t sector = column / trial->info.sector_bytes;
        trial->sector_at[column] = sector < trial->sectors ? (uint16_t)sector : NR_TRIAL_NO_SECTOR;
    }
    nr_trial_note(trial, "The cells do not follow the data, so errors went into one sector's worth "
                         "of columns at a time, and the corrected count was not judged.");
}

void nr_trial_learn_layout(nr_trial *trial)
{
    const uint32_t block = nr_trial_block(trial, 0);
    uint8_t *before = nr_trial_allocate(trial, trial->raw_bytes);
    trial->sectors = trial->info.page_bytes / trial->info.sector_bytes;
    trial->sector_at = nr_trial_allocate(trial, trial->raw_bytes * sizeof *trial->sector_at);
    memset(trial->sector_at, UINT8_MAX, trial->raw_bytes * sizeof *trial->sector_at);
    trial->layout_known = true;
    rewrite(trial, block, NR_TRIAL_NO_SECTOR, before);
    for (uint32_t sector = 0; sector < trial->sectors && trial->layout_known; sector++) {
        rewrite(trial, block, sector, trial->cells);
        const uint32_t claimed = claim_runs(trial, sector, before, trial->cells);
        trial->layout_known =
            claimed >= trial->info.sector_bytes / 2 && claimed <= trial->info.sector_bytes;
    }
    if (!trial->layout_known) {
        assume_order(trial);
    }
}

void nr_trial_flip_cell(nr_trial *trial, nr_spot at, uint32_t column, uint32_t bit)
{
    if (!trial->flips) {
        trial->flips = nr_trial_allocate(trial, MOST_FLIPS * sizeof *trial->flips);
    }
    nr_trial_must(trial, trial->flip_count < MOST_FLIPS ? NR_OK : NR_ERR_FULL);
    nr_trial_must(trial, nr_inject_flip(trial->chip, at.block, at.page, column, bit));
    trial->flips[trial->flip_count++] = (nr_trial_flip){at, column, bit};
    trial->may_be_cached = true;
}

void nr_trial_mend(nr_trial *trial)
{
    while (trial->flip_count > 0) {
        const nr_trial_flip *flip = &trial->flips[--trial->flip_count];
        nr_trial_must(trial, nr_inject_flip(trial->chip, flip->at.block, flip->at.page,
                                            flip->column, flip->bit));
        trial->may_be_cached = true;
    }
}

static bool is_free(const nr_trial *trial, nr_spot at, uint32_t column)
{
    for (size_t i = 0; i < trial->flip_count; i++) {
        const nr_trial_flip *flip = &trial->flips[i];
        if (flip->column == column && flip->at.block == at.block && flip->at.page == at.page) {
            return false;
        }
    }
    return !nr_is_mark_cell(&trial->sheet, at.page, column);
}

void nr_trial_damage(nr_trial *trial, nr_spot at, uint32_t sector, uint32_t count)
{
    enum {
        TRIES_PER_COLUMN = 64
    };
    for (uint32_t tries = 0; count > 0 && tries < TRIES_PER_COLUMN * trial->raw_bytes; tries++) {
        const uint32_t column = nr_trial_below(trial, trial->raw_bytes);
        if (trial->sector_at[column] == sector && is_free(trial, at, column)) {
            nr_trial_flip_cell(trial, at, column, nr_trial_below(trial, CHAR_BIT));
            count--;
        }
    }
    nr_trial_must(trial, count == 0 ? NR_OK : NR_ERR_FULL);
}

void nr_trial_damage_all(nr_trial *trial, nr_spot at, uint32_t count)
{
    for (uint32_t sector = 0; sector < (trial->layout_known ? trial->sectors : 1); sector++) {
        nr_trial_damage(trial, at, sector, count);
    }
}
