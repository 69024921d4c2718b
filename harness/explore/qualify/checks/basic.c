/* What every other requirement builds on. */
#include "explore/qualify/trial.h"

#include <inttypes.h>

enum {
    PAGES = 4
};

static void check_cold_start(nr_trial *trial)
{
    nr_trial_given(trial, "Straight after power-up");
    nr_trial_power_cycle(trial);
    nr_trial_expect(trial, nr_trial_try_start(trial), NR_OK);
}

static void check_geometry(nr_trial *trial)
{
    nr_trial_start(trial);
    const nr_datasheet *sheet = &trial->sheet;
    const uint32_t spanned =
        (trial->info.sector_bytes + sheet->sector_bytes - 1) / sheet->sector_bytes;
    if (trial->info.ecc_bits < sheet->ecc_bits * spanned) {
        nr_trial_fail(trial,
                      "declared an ECC of %" PRIu32 " bits per %" PRIu32 " bytes, and the part "
                      "needs %" PRIu32 " per %" PRIu32,
                      trial->info.ecc_bits, trial->info.sector_bytes, sheet->ecc_bits,
                      sheet->sector_bytes);
    }
    if (trial->info.blocks < trial->part->blocks) {
        nr_trial_note(trial, "The driver leaves the last %" PRIu32 " blocks unused.",
                      trial->part->blocks - trial->info.blocks);
    }
}

static void check_round_trip(nr_trial *trial)
{
    nr_trial_start(trial);
    const uint32_t blocks[] = {nr_trial_block(trial, 0), nr_trial_block(trial, 0)};
    for (size_t i = 0; i < sizeof blocks / sizeof blocks[0]; i++) {
        nr_trial_fill(trial, blocks[i], PAGES);
    }
    for (size_t i = 0; i < sizeof blocks / sizeof blocks[0]; i++) {
        nr_trial_verify(trial, blocks[i], blocks[i], PAGES);
    }
}

const nr_requirement nr_basic_requirements[] = {
    {"init.cold-start", "init brings up a chip that is still powering up",
     "Wait until the chip is ready, reset it, and only then identify it.", NR_ON_POWER_UP,
     .check = check_cold_start, .basic = true},
    {"init.geometry", "init reports the part's geometry, and an ECC as strong as it needs",
     "Fill in every field of nr_flash_info from the datasheet.", NR_ON_ADDRESSES,
     .check = check_geometry, .basic = true},
    {"page.round-trip", "data and meta read back as they were programmed",
     "Unlock the blocks in init. Program each page in one operation, and wait for ready before "
     "reading status or data.",
     NR_ON_PROGRAM, .check = check_round_trip, .basic = true},
    {0},
};
