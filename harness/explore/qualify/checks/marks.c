/* Bad-block marks: the factory's, and the driver's own. */
#include "explore/qualify/trial.h"

#include <inttypes.h>
#include <limits.h>

enum {
    STRIDE = 2, /* leaves a good block beside each bad one */
    FAINT_ZEROS = 5
};

static void expect_bad(nr_trial *trial, uint32_t block, bool expected)
{
    if (nr_trial_is_bad(trial, block) != expected) {
        nr_trial_fail(trial, "%s", expected ? "calls the block good" : "calls a good block bad");
    }
}

/* The chip is marked before the driver first sees it, so a table built once is right too. */
static uint32_t marked_block(const nr_trial *trial, uint32_t die, uint32_t index)
{
    return die * trial->blocks_per_die + NR_TRIAL_FIRST_BLOCK + STRIDE * index;
}

static void clear_bits(nr_trial *trial, uint32_t block, nr_mark_cell cell, uint32_t count)
{
    for (uint32_t bit = 0; bit < count; bit++) {
        nr_trial_must(trial, nr_inject_flip(trial->chip, block, cell.page, cell.column, bit));
    }
}

static void mark_each_place(nr_trial *trial, uint32_t zeros)
{
    for (uint32_t die = 0; die < trial->part->chip_enables; die++) {
        for (uint32_t i = 0; i < trial->sheet.mark_count; i++) {
            clear_bits(trial, marked_block(trial, die, i), trial->sheet.marks[i], zeros);
        }
    }
}

static void expect_each_place(nr_trial *trial, uint32_t zeros)
{
    for (uint32_t die = 0; die < trial->part->chip_enables; die++) {
        for (uint32_t i = 0; i < trial->sheet.mark_count; i++) {
            const nr_mark_cell *cell = &trial->sheet.marks[i];
            nr_trial_given(trial,
                           "With a factory mark of %02Xh at column %" PRIu32 " of page %" PRIu32,
                           (uint8_t)(NR_ERASED << zeros), cell->column, cell->page);
            expect_bad(trial, marked_block(trial, die, i), true);
            nr_trial_given(trial, "Beside a marked block");
            expect_bad(trial, marked_block(trial, die, i) + 1, false);
        }
    }
}

static void check_places(nr_trial *trial)
{
    mark_each_place(trial, CHAR_BIT);
    nr_trial_start(trial);
    expect_each_place(trial, CHAR_BIT);
    nr_trial_restart(trial);
    expect_each_place(trial, CHAR_BIT);
}

/* ESMT promises 00h, and still tells the host to look for anything but FFh. */
static bool has_faint_marks(const nr_datasheet *sheet)
{
    return sheet->mark_may_vary || sheet->info->bus == NR_BUS_SPI;
}

/* A driver may outvote a stray zero or two, so the mark has more zeros than ones. */
static void check_faint_marks(nr_trial *trial)
{
    mark_each_place(trial, FAINT_ZEROS);
    nr_trial_start(trial);
    expect_each_place(trial, FAINT_ZEROS);
}

static void check_unreadable_page(nr_trial *trial)
{
    const uint32_t step = trial->sheet.sector_bytes / (2 * (trial->sheet.ecc_bits + 1));
    mark_each_place(trial, CHAR_BIT);
    for (uint32_t i = 0; i < trial->sheet.mark_count; i++) {
        nr_mark_cell cell = {trial->sheet.marks[i].page, 1};
        for (; cell.column<trial->sheet.sector_bytes; cell.column += step> 0 ? step : 1) {
            clear_bits(trial, marked_block(trial, 0, i), cell, 1);
        }
    }
    nr_trial_start(trial);
    nr_trial_given(trial, "With a factory mark in a page that the ECC cannot correct");
    for (uint32_t i = 0; i < trial->sheet.mark_count; i++) {
        expect_bad(trial, marked_block(trial, 0, i), true);
    }
}

/* Writing to such a block breaks a rule, which fails the trial by itself. */
static void check_marks_kept(nr_trial *trial)
{
    const uint32_t count = trial->sheet.mark_count;
    for (uint32_t i = 0; i < count; i++) {
        const nr_mark_cell *cell = &trial->sheet.marks[i];
        nr_trial_must(trial, nr_inject_factory_bad(trial->chip, marked_block(trial, 0, i),
                                                   cell->page, cell->column));
    }
    nr_trial_given(trial, "With factory-marked blocks that would erase well");
    nr_trial_start(trial);
    for (uint32_t i = 0; i < count; i++) {
        if (nr_trial_try_erase(trial, marked_block(trial, 0, i)) == NR_OK) {
            nr_trial_fail(trial, "reported success");
        }
        nr_trial_try_mark_bad(trial, marked_block(trial, 0, i));
    }
    nr_trial_restart(trial);
    for (uint32_t i = 0; i < count; i++) {
        expect_bad(trial, marked_block(trial, 0, i), true);
    }
}

/* Marks at each address bit show a table that is too small, or is indexed wrongly. */
static bool is_marked_for_scan(const nr_trial *trial, uint32_t block)
{
    const uint32_t place = block % trial->blocks_per_die;
    const uint32_t die = block / trial->blocks_per_die;
    const bool is_power = place > die && ((place - die) & (place - die - 1)) == 0;
    return place + 1 == trial->blocks_per_die || (is_power && place >= NR_TRIAL_RESERVED);
}

static void check_scan(nr_trial *trial)
{
    uint32_t reserved = 0;
    for (uint32_t block = 0; block < trial->part->blocks; block++) {
        if (is_marked_for_scan(trial, block)) {
            nr_trial_must(trial,
                          nr_inject_factory_bad(trial->chip, block, NR_NO_ADDRESS, NR_NO_ADDRESS));
        }
    }
    nr_trial_given(trial, "On a new chip with a few marked blocks");
    nr_trial_start(trial);
    for (uint32_t block = 0; block < trial->info.blocks; block++) {
        if (!is_marked_for_scan(trial, block) && nr_trial_may_reserve(trial, block)) {
            reserved += nr_trial_is_bad(trial, block);
        } else {
            expect_bad(trial, block, is_marked_for_scan(trial, block));
        }
    }
    if (reserved > 0) {
        nr_trial_note(trial, "The driver keeps %" PRIu32 " good blocks for itself.", reserved);
    }
}

static void check_data_is_no_mark(nr_trial *trial)
{
    enum {
        KINDS = 3
    };
    uint32_t blocks[KINDS];
    nr_trial_start(trial);
    for (uint32_t kind = 0; kind < KINDS; kind++) {
        blocks[kind] = nr_trial_block(trial, 0);
        for (nr_spot at = {blocks[kind], 0}; at.page < trial->part->pages_per_block; at.page++) {
            const nr_content zeros = {0, true, kind == 1};
            nr_trial_program(trial, at, kind < 2 ? zeros : nr_trial_content(trial, at));
        }
    }
    nr_trial_given(trial, "After the block was filled with data, and a power cycle");
    nr_trial_restart(trial);
    for (uint32_t kind = 0; kind < KINDS; kind++) {
        expect_bad(trial, blocks[kind], false);
    }
}

static void check_own_marks(nr_trial *trial)
{
    enum {
        KINDS = 3
    };
    const uint32_t pages[KINDS] = {0, 3, trial->part->pages_per_block};
    uint32_t blocks[KINDS];
    uint32_t neighbours[KINDS];
    nr_trial_start(trial);
    for (uint32_t kind = 0; kind < KINDS; kind++) {
        const uint32_t die = kind == 0 ? 0 : trial->part->chip_enables - 1;
        blocks[kind] = nr_trial_block(trial, die);
        neighbours[kind] = nr_trial_block(trial, die);
        nr_trial_fill(trial, blocks[kind], pages[kind]);
        nr_trial_fill(trial, neighbours[kind], 1);
        nr_trial_flip_cell(trial, (nr_spot){neighbours[kind], 0}, trial->part->page_bytes / 2 + 1,
                           0);
        nr_trial_given(trial, "With mark_bad on a block of %" PRIu32 " pages", pages[kind]);
        nr_trial_expect(trial, nr_trial_try_mark_bad(trial, blocks[kind]), NR_OK);
        expect_bad(trial, blocks[kind], true);
        nr_trial_verify(trial, neighbours[kind], neighbours[kind], 1);
    }
    nr_trial_restart(trial);
    for (uint32_t kind = 0; kind < KINDS; kind++) {
        nr_trial_given(trial, "After mark_bad on a block of %" PRIu32 " pages, and a power cycle",
                       pages[kind]);
        expect_bad(trial, blocks[kind], true);
        expect_bad(trial, neighbours[kind], false);
    }
}

/* Its number has nearly every address bit set. */
static void check_high_mark(nr_trial *trial)
{
    nr_trial_start(trial);
    const uint32_t block = nr_trial_high_block(trial, trial->part->chip_enables - 1);
    nr_trial_expect(trial, nr_trial_try_mark_bad(trial, block), NR_OK);
    nr_trial_given(trial, "After mark_bad on that block, and a power cycle");
    nr_trial_restart(trial);
    expect_bad(trial, block, true);
}

const nr_requirement nr_mark_requirements[] = {
    {"bad.every-place", "a factory mark is found in each place that the datasheet names",
     "Read every page and column in which the factory may put the mark.", NR_ON_MARKS,
     .check = check_places},
    {"bad.any-value", "a factory mark need not be 00h", "Compare the mark with FFh, not with 00h.",
     NR_ON_MARKS, .check = check_faint_marks, .applies = has_faint_marks},
    {"bad.unreadable-page", "a factory mark is found in a page that fails its ECC",
     "Read marks without ECC, or ignore its status there.", NR_ON_MARKS,
     .check = check_unreadable_page},
    {"bad.marks-kept", "a factory mark is never erased",
     "Make erase refuse a marked block, with NR_ERR_BAD_BLOCK: once erased, the mark is gone for "
     "good.",
     NR_ON_MARKS, .check = check_marks_kept},
    {"bad.whole-chip", "is_bad is right for every block of the chip",
     "Check the size and indexing of the bad-block table.", NR_ON_MARKS, .check = check_scan},
    {"bad.data-is-no-mark", "data and meta are never taken for a mark",
     "Keep the mark's cells at FFh in good blocks, or keep a table on the chip.", NR_ON_MARKS,
     .check = check_data_is_no_mark},
    {"bad.own-marks", "mark_bad lasts through a power cycle, and harms no other block",
     "Write the mark to the chip, alone and without ECC, where is_bad looks for it.", NR_ON_MARKS,
     .check = check_own_marks},
    {"bad.high-block", "mark_bad reaches a block at the top of the chip",
     "Check the high bits of the row address, and the chip enable, in mark_bad.", NR_ON_ADDRESSES,
     .check = check_high_mark},
    {0},
};
