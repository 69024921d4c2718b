/* Bit errors: corrected, counted, and reported when they are too many. */
#include "drivers/flash.h"
#include "explore/qualify/trial.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum {
    MAIN_STRIDE = 13,
    /* A weak code miscorrects now and then. A driver that drops the failure does so every time. */
    TRIES = 4,
    GROSS_FACTOR = 4
};

/* A programmed page that is not the first of its block, or any other that a mark would use. */
static nr_spot prepare(nr_trial *trial)
{
    nr_trial_start(trial);
    nr_trial_learn_layout(trial);
    const nr_spot at = {nr_trial_block(trial, 0), 2};
    nr_trial_fill(trial, at.block, at.page + 1);
    return at;
}

static nr_read_result read_back(nr_trial *trial, nr_spot at)
{
    return nr_trial_read(trial, at, nr_trial_content(trial, at));
}

static void expect_count(nr_trial *trial, nr_read_result result, uint32_t errors)
{
    const uint32_t upper = nr_part_reported_errors(trial->options->part, errors);
    const bool can_tell = trial->layout_known || errors == 0;
    if (can_tell && (result.corrected < errors || result.corrected > upper)) {
        nr_trial_fail(trial,
                      "reported %" PRIu32 " corrected bits, where the ECC status means %" PRIu32,
                      result.corrected, upper);
    }
}

static void check_corrected(nr_trial *trial)
{
    const nr_spot at = prepare(trial);
    for (uint32_t sector = 0; sector < trial->sectors; sector++) {
        for (uint32_t errors = 1; errors <= trial->info.ecc_bits; errors++) {
            nr_trial_given(trial, "With %" PRIu32 " flipped bit%s in sector %" PRIu32, errors,
                           errors == 1 ? "" : "s", sector);
            nr_trial_damage(trial, at, sector, 1);
            read_back(trial, at);
        }
        nr_trial_mend(trial);
    }
    nr_trial_given(trial, "With %" PRIu32 " flipped bits in every sector", trial->info.ecc_bits);
    nr_trial_damage_all(trial, at, trial->info.ecc_bits);
    read_back(trial, at);
}

static void check_count(nr_trial *trial)
{
    const nr_spot at = prepare(trial);
    if (!trial->layout_known) {
        nr_trial_skip(trial, "the driver's sectors cannot be told apart in the cells");
    }
    for (uint32_t sector = 0; sector < trial->sectors; sector++) {
        nr_trial_given(trial, "With no flipped bit");
        expect_count(trial, read_back(trial, at), 0);
        for (uint32_t errors = 1; errors <= trial->info.ecc_bits; errors++) {
            nr_trial_given(trial, "With %" PRIu32 " flipped bit%s in sector %" PRIu32, errors,
                           errors == 1 ? "" : "s", sector);
            nr_trial_damage(trial, at, sector, 1);
            expect_count(trial, read_back(trial, at), errors);
        }
        nr_trial_mend(trial);

        nr_trial_given(trial, "With %" PRIu32 " flipped in sector %" PRIu32 " and 1 in each other",
                       trial->info.ecc_bits, sector);
        nr_trial_damage_all(trial, at, 1);
        nr_trial_damage(trial, at, sector, trial->info.ecc_bits - 1);
        expect_count(trial, read_back(trial, at), trial->info.ecc_bits);
        nr_trial_mend(trial);
    }
}

/* Where the sectors are unknown, errors grow until the page is lost. The read before must warn. */
static void age_until_lost(nr_trial *trial, nr_spot at)
{
    nr_read_result result;
    nr_refresh latest = NR_REFRESH_NONE;
    uint32_t errors = 0;
    while (nr_trial_try_read(trial, at, &result) == NR_OK &&
           nr_trial_got(trial, nr_trial_content(trial, at))) {
        if (errors == GROSS_FACTOR * (trial->info.ecc_bits + 1)) {
            nr_trial_skip(trial, "the page could not be worn out");
        }
        latest = result.refresh;
        nr_trial_given(trial, "As a page aged to %" PRIu32 " flipped bits", ++errors);
        nr_trial_damage(trial, at, 0, 1);
    }
    if (latest == NR_REFRESH_NONE) {
        nr_trial_fail(trial, "lost the data, and the read before did not ask for a refresh");
    }
}

/* A status that covers several counts stands for the worst of them. */
static void check_refresh(nr_trial *trial)
{
    const nr_spot at = prepare(trial);
    const uint32_t strength = trial->info.ecc_bits;
    const bool chip_asks = trial->part->bus == NR_BUS_SPI && strength == trial->sheet.ecc_bits;
    const nr_refresh least = chip_asks ? NR_REFRESH_REQUIRED : NR_REFRESH_ADVISED;
    if (!trial->layout_known) {
        age_until_lost(trial, at);
        return;
    }
    for (uint32_t sector = 0; sector < trial->sectors; sector++) {
        nr_trial_given(trial, "With no flipped bit");
        if (read_back(trial, at).refresh != NR_REFRESH_NONE) {
            nr_trial_fail(trial, "asked for a refresh");
        }
        for (uint32_t errors = 1; errors <= strength; errors++) {
            const uint32_t meant =
                chip_asks ? nr_part_reported_errors(trial->options->part, errors) : errors;
            nr_trial_given(trial,
                           "As sector %" PRIu32 " aged to %" PRIu32 " flipped bits of %" PRIu32,
                           sector, errors, strength);
            nr_trial_damage(trial, at, sector, 1);
            if (read_back(trial, at).refresh < least && meant == strength) {
                nr_trial_fail(trial, "did not %s a refresh", chip_asks ? "require" : "ask for");
            }
        }
        nr_trial_mend(trial);
    }
}

/* Whether the read passed wrong data for good. */
static bool is_deceived(nr_trial *trial, nr_spot at)
{
    nr_read_result result;
    const nr_status status = nr_trial_try_read(trial, at, &result);
    if (status != NR_OK) {
        nr_trial_expect(trial, status, NR_ERR_ECC);
        return false;
    }
    return !nr_trial_got(trial, nr_trial_content(trial, at));
}

static void overwhelm(nr_trial *trial, nr_spot at, uint32_t sector, uint32_t errors, bool others)
{
    uint32_t deceived = 0;
    nr_trial_given(trial, "With %" PRIu32 " flipped bits in sector %" PRIu32 "%s", errors, sector,
                   others ? " and 1 in each other" : "");
    for (uint32_t attempt = 0; attempt < TRIES; attempt++) {
        if (others) {
            nr_trial_damage_all(trial, at, 1);
        }
        nr_trial_damage(trial, at, sector, errors - (others ? 1 : 0));
        deceived += is_deceived(trial, at);
        if (deceived == TRIES - 1) {
            nr_trial_fail(trial, "reported success with wrong data, for an uncorrectable page");
        }
        nr_trial_mend(trial);
    }
    if (deceived > 0) {
        nr_trial_note(trial,
                      "%" PRIu32 " of %d patterns of %" PRIu32 " errors in sector %" PRIu32
                      " were miscorrected, as a weak code allows. A checksum would catch them.",
                      deceived, TRIES, errors, sector);
    }
}

static void check_uncorrectable(nr_trial *trial)
{
    const nr_spot at = prepare(trial);
    const uint32_t beyond = trial->info.ecc_bits + 1;
    for (uint32_t sector = 0; sector < trial->sectors; sector++) {
        overwhelm(trial, at, sector, beyond, false);
        if (trial->layout_known) {
            overwhelm(trial, at, sector, beyond, true);
        }
        /* A code for one bit promises nothing past two. */
        if (trial->info.ecc_bits > 1) {
            overwhelm(trial, at, sector, GROSS_FACTOR * beyond, false);
        }
    }
    nr_trial_given(trial, "After an uncorrectable read of another page");
    nr_trial_damage(trial, at, 0, beyond);
    is_deceived(trial, at);
    expect_count(trial, read_back(trial, (nr_spot){at.block, 0}), 0);
}

static void try_both_limits(nr_trial *trial, nr_spot at)
{
    const uint32_t strength = trial->info.ecc_bits;
    const uint32_t sector = nr_trial_below(trial, trial->sectors);
    nr_trial_given(trial, "With %" PRIu32 " flipped in sector %" PRIu32, strength, sector);
    nr_trial_damage(trial, at, sector, strength);
    const nr_read_result result = read_back(trial, at);
    expect_count(trial, result, strength);
    if (trial->layout_known && result.refresh == NR_REFRESH_NONE) {
        nr_trial_fail(trial, "did not ask for a refresh");
    }
    nr_trial_mend(trial);
    overwhelm(trial, at, sector, strength + 1, false);
}

/* The first two pages of a block in each plane, and the last page of a high block, on each die. */
static void check_every_place(nr_trial *trial)
{
    const uint32_t pages = trial->part->pages_per_block;
    nr_trial_start(trial);
    nr_trial_learn_layout(trial);
    for (uint32_t die = 0; die < trial->part->chip_enables; die++) {
        const uint32_t pair = nr_trial_block_pair(trial, die);
        for (uint32_t block = pair; block <= pair + 1; block++) {
            nr_trial_fill(trial, block, 2);
            try_both_limits(trial, (nr_spot){block, 0});
            try_both_limits(trial, (nr_spot){block, 1});
        }
        const uint32_t high = nr_trial_high_block(trial, die);
        nr_trial_fill(trial, high, pages);
        try_both_limits(trial, (nr_spot){high, pages - 1});
    }
}

/* Straight to the driver, since nr_flash_read() always asks for meta. Returns whether the data is
 * right. */
static bool read_data_alone(nr_trial *trial, nr_spot at, nr_status *status)
{
    nr_read_result result = {.size = sizeof result};
    nr_trial_evict(trial, at);
    nr_trial_make(trial, nr_trial_content(trial, at), NULL, trial->meta.bytes);
    memset(trial->data.bytes, 0, trial->data.count);
    nr_trial_begin(trial, "read(block %" PRIu32 ", page %" PRIu32 ", no meta)", at.block, at.page);
    *status = nr_trial_end(trial, trial->flash->driver.read(trial->flash->self, at.block, at.page,
                                                            trial->data.bytes, NULL, &result));
    return nr_trial_got(trial, nr_trial_content(trial, at));
}

static void check_without_meta(nr_trial *trial)
{
    const nr_spot at = prepare(trial);
    const uint32_t strength = trial->info.ecc_bits;
    nr_status status = NR_OK;
    nr_trial_given(trial, "With %" PRIu32 " flipped in sector 0", strength);
    nr_trial_damage(trial, at, 0, strength);
    const bool is_right = read_data_alone(trial, at, &status);
    nr_trial_expect(trial, status, NR_OK);
    if (!is_right) {
        nr_trial_fail(trial, "reported success with wrong data");
    }
    nr_trial_given(trial, "With %" PRIu32 " flipped bits in sector 0", strength + 1);
    uint32_t deceived = 0;
    for (uint32_t attempt = 0; attempt < TRIES; attempt++) {
        nr_trial_mend(trial);
        nr_trial_damage(trial, at, 0, strength + 1);
        deceived += !read_data_alone(trial, at, &status) && status == NR_OK;
    }
    if (deceived >= TRIES - 1) {
        nr_trial_fail(trial, "reported success with wrong data, for an uncorrectable page");
    }
}

/* Every spare byte, both ends of each sector, and a sample of the rest. */
static void sweep(nr_trial *trial, nr_spot at, nr_content content, const char *page)
{
    const uint32_t sector_bytes = trial->info.sector_bytes;
    for (uint32_t column = 0; column < trial->raw_bytes; column++) {
        const bool is_edge = column % sector_bytes == 0 || (column + 1) % sector_bytes == 0;
        const bool wanted =
            column >= trial->part->page_bytes || is_edge || column % MAIN_STRIDE == 0;
        if (wanted && !nr_is_mark_cell(&trial->sheet, at.page, column)) {
            const uint32_t bit = nr_trial_below(trial, CHAR_BIT);
            nr_trial_given(trial, "With bit %" PRIu32 " of column %" PRIu32 " flipped in %s page",
                           bit, column, page);
            nr_trial_flip_cell(trial, at, column, bit);
            nr_trial_read(trial, at, content);
            nr_trial_mend(trial);
        }
    }
}

static void check_any_cell(nr_trial *trial)
{
    const nr_spot at = prepare(trial);
    const nr_spot first = {at.block, 0};
    sweep(trial, first, nr_trial_content(trial, first), "a programmed");
    nr_trial_given(trial, "With %" PRIu32 " flipped bits among the meta and parity",
                   trial->info.ecc_bits);
    for (uint32_t attempt = 0; attempt < TRIES * trial->sectors; attempt++) {
        nr_trial_damage(trial, at, NR_TRIAL_NO_SECTOR, trial->info.ecc_bits);
        read_back(trial, at);
        nr_trial_mend(trial);
    }
}

/* Refusing a page with more zeros than half the code's strength is caution, and no fault. */
static void check_erased(nr_trial *trial)
{
    const nr_spot at = {prepare(trial).block, 3};
    const uint32_t few = (trial->info.ecc_bits + 1) / 2;
    nr_trial_given(trial, "In an erased page");
    expect_count(trial, nr_trial_read(trial, at, NR_BLANK), 0);
    sweep(trial, at, NR_BLANK, "an erased");
    nr_trial_given(trial, "With %" PRIu32 " stray zeros in each sector of an erased page", few);
    nr_trial_damage_all(trial, at, few);
    nr_trial_read(trial, at, NR_BLANK);
}

const nr_requirement nr_ecc_requirements[] = {
    {"ecc.corrected",
     "every count of errors up to the code's strength is corrected, in each sector",
     "Decode the whole ECC status field as the datasheet's table gives it. A corrected read is a "
     "success.",
     NR_ON_ECC, .check = check_corrected},
    {"ecc.count", "read reports the errors in the worst sector",
     "Check the shift and mask of the ECC status field. Report the worst sector and not the sum, "
     "and the upper end of a range.",
     NR_ON_ECC, .check = check_count},
    {"ecc.refresh", "read asks for a refresh before the next error would lose the data",
     "Set result->refresh from the ECC status, or the caller never rewrites ageing data.",
     NR_ON_ECC, .check = check_refresh},
    {"ecc.uncorrectable", "one error too many gives NR_ERR_ECC, in each sector",
     "Check the ECC status of every sector, and let no later sector hide a failure.", NR_ON_ECC,
     .check = check_uncorrectable},
    {"ecc.every-place", "errors are corrected and reported in each kind of page, plane and die",
     "Take the ECC status from the die and plane that were read, on every path through read.",
     NR_ON_ECC, .check = check_every_place},
    {"ecc.without-meta", "a read that wants no meta is corrected and checked too",
     "Allow NULL for meta in read, and check the ECC status on that path as well.", NR_ON_ECC,
     .check = check_without_meta},
    {"ecc.any-cell", "a flip in any column harms neither data nor meta",
     "Keep meta, and any flag that a read relies on, in bytes that the ECC covers.", NR_ON_ECC,
     .check = check_any_cell},
    {"ecc.erased", "an erased page reads as FFh, even with a few stray zeros",
     "Where the ECC fails, count the zeros in the sector and its parity. If they are few, the page "
     "is erased: return all FFh.",
     NR_ON_ECC, .check = check_erased},
    {0},
};
