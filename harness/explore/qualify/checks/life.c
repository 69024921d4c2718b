/* A chip with its profile's own faults, worn and aged to its ratings. The ground truth says what
 * the driver could have known. */
#include "explore/qualify/trial.h"

#include <inttypes.h>
#include <math.h>
#include <nandrig/internal/part_ratings.h>
#include <string.h>

enum {
    BLOCKS = 12,
    PAGES = 16,
    AGE_STEPS = 5,
    STEP_RATIO = 8, /* from one age or wear to the next */
    HOURS_PER_YEAR = 8766
};

typedef struct error_tally {
    const nr_trial *trial;
    uint32_t *by_sector; /* the last entry is the spare area's */
    uint32_t sectors;
} error_tally;

static void count_error(void *context, uint32_t byte, uint32_t bit, nr_fault cause)
{
    (void)bit;
    (void)cause;
    const error_tally *tally = context;
    const uint32_t sector = byte / tally->trial->info.sector_bytes;
    tally->by_sector[sector < tally->sectors ? sector : tally->sectors]++;
}

/* The most that a codeword can hold, even one that straddles two sectors and all of the spare. */
static uint32_t most_errors(const error_tally *tally, nr_spot at)
{
    uint32_t *counts = tally->by_sector;
    uint32_t most = 0;
    memset(counts, 0, (tally->sectors + 1) * sizeof *counts);
    nr_truth_errors(tally->trial->chip, at.block, at.page, count_error, (void *)tally);
    for (uint32_t sector = 0; sector < tally->sectors; sector++) {
        const uint32_t pair = counts[sector] + (sector > 0 ? counts[sector - 1] : 0);
        most = pair > most ? pair : most;
    }
    return most + counts[tally->sectors];
}

/* Returns whether the page was within the code's strength, and so had to be read. */
static bool judge_read(nr_trial *trial, const error_tally *tally, nr_spot at)
{
    nr_trial_evict(trial, at);
    const bool is_sure = most_errors(tally, at) <= trial->info.ecc_bits;
    if (is_sure) {
        nr_trial_read(trial, at, nr_trial_content(trial, at));
    }
    return is_sure;
}

static uint64_t failures(const nr_trial *trial)
{
    return nr_truth_fired(trial->chip, NR_FAULT_GROWN_BAD) +
           nr_truth_fired(trial->chip, NR_FAULT_STUCK_BUSY);
}

/* Returns false if the block has worn out, which the driver must then have reported. */
static bool write_worn(nr_trial *trial, uint32_t block, uint32_t pages)
{
    const uint64_t before = failures(trial);
    nr_status status = nr_trial_try_erase(trial, block);
    for (nr_spot at = {block, 0}; at.page < pages && failures(trial) == before; at.page++) {
        nr_trial_expect(trial, status, NR_OK);
        status = nr_trial_try_program(trial, at, nr_trial_content(trial, at));
    }
    if (failures(trial) == before) {
        nr_trial_expect(trial, status, NR_OK);
        return true;
    }
    if (status == NR_OK) {
        nr_trial_fail(trial, "reported success, though the block failed");
    }
    nr_trial_restart(trial);
    return false;
}

static bool is_factory_bad(nr_trial *trial, uint32_t block)
{
    nr_block_truth truth = {.size = sizeof truth};
    nr_trial_must(trial, nr_truth_block(trial->chip, block, &truth));
    return truth.factory_bad;
}

/* Half get the rated cycles, and the rest ever fewer, so that some outlast any profile. */
static size_t write_blocks(nr_trial *trial, uint32_t cycles, uint32_t pages, uint32_t *blocks)
{
    size_t count = 0;
    size_t tried = 0;
    for (uint32_t block = NR_TRIAL_FIRST_BLOCK;
         !nr_trial_may_reserve(trial, block) && tried < BLOCKS; block++) {
        if (!is_factory_bad(trial, block) && !nr_trial_is_bad(trial, block)) {
            cycles /= tried++ < BLOCKS / 2 ? 1 : STEP_RATIO;
            nr_trial_given(trial, "After %" PRIu32 " cycles", cycles);
            nr_trial_must(trial, nr_inject_wear(trial->chip, block, cycles));
            if (write_worn(trial, block, pages)) {
                blocks[count++] = block;
            }
        }
    }
    return count;
}

static void check_factory_blocks(nr_trial *trial)
{
    uint32_t found = 0;
    nr_trial_given(trial, "On a chip as the factory ships it");
    nr_trial_start(trial);
    for (uint32_t block = 0; block < trial->info.blocks; block++) {
        if (is_factory_bad(trial, block)) {
            found++;
            if (!nr_trial_is_bad(trial, block)) {
                nr_trial_fail(trial, "calls a factory-bad block good");
            }
        }
    }
    if (found == 0) {
        nr_trial_skip(trial, "this profile has no factory-bad blocks");
    }
}

static nr_corner most_worn_corner(const nr_part *part)
{
    const nr_ratings *ratings = nr_part_ratings(part);
    nr_corner worst = {.cycles = ratings->corner_count == 0 ? ratings->rated_cycles : 0};
    for (uint32_t i = 0; i < ratings->corner_count; i++) {
        worst = ratings->corners[i].cycles >= worst.cycles ? ratings->corners[i] : worst;
    }
    return worst;
}

static void check_end_of_life(nr_trial *trial)
{
    const nr_corner corner = most_worn_corner(trial->options->part);
    const uint32_t pages =
        trial->part->pages_per_block < PAGES ? trial->part->pages_per_block : PAGES;
    uint32_t blocks[BLOCKS];
    uint32_t judged = 0;
    nr_trial_start(trial);
    error_tally tally = {trial, NULL, trial->info.page_bytes / trial->info.sector_bytes};
    tally.by_sector = nr_trial_allocate(trial, (tally.sectors + 1) * sizeof *tally.by_sector);
    const size_t count = write_blocks(trial, corner.cycles, pages, blocks);
    double aged = 0;
    for (int step = 1; step <= AGE_STEPS; step++) {
        const double years = corner.years * pow(STEP_RATIO, step - AGE_STEPS);
        nr_trial_must(trial,
                      nr_inject_age(trial->chip, (years - aged) * HOURS_PER_YEAR, corner.celsius));
        aged = years;
        nr_trial_given(trial, "On a worn block, after %.3g years at %g C", years, corner.celsius);
        nr_trial_restart(trial);
        for (size_t i = 0; i < count * pages; i++) {
            judged +=
                judge_read(trial, &tally, (nr_spot){blocks[i / pages], (uint32_t)(i % pages)});
        }
    }
    if (judged == 0) {
        nr_trial_skip(trial, "under this profile no page stayed correctable");
    }
    nr_trial_note(trial, "%" PRIu32 " reads were surely within the code's strength, and right.",
                  judged);
}

const nr_requirement nr_life_requirements[] = {
    {"life.as-shipped", "the driver starts on a chip as shipped, and finds its bad blocks",
     "Allow for marks in every place, for zeros in the rest of a marked page, and for damaged "
     "parameter pages.",
     NR_ON_MARKS, .check = check_factory_blocks, .worn = true},
    {"life.worn-out", "correctable data is read right, up to the rated cycles and age",
     "Correct errors in data, meta and parity alike, and check every status.", NR_ON_ECC,
     .check = check_end_of_life, .worn = true},
    {0},
};
