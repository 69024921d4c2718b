/* Storing pages on a chip that makes no errors. */
#include "explore/qualify/trial.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum {
    RANDOM_BLOCKS = 16,
    MOST_BLOCKS = 512,
    PLANTED = 0xFE, /* an erased byte with its lowest bit flipped */
    CHECKERBOARD = 0x55,
    /* The share of ones that randomized data stays within, in percent. */
    FEWEST_ONES = 40,
    MOST_ONES = 60,
    PERCENT = 100
};

static void check_whole_block(nr_trial *trial)
{
    const uint32_t pages = trial->part->pages_per_block;
    nr_trial_start(trial);
    const uint32_t block = nr_trial_block(trial, 0);
    const uint32_t neighbour = nr_trial_block(trial, 0);
    nr_trial_fill(trial, block, pages);
    nr_trial_fill(trial, neighbour, 1);
    nr_trial_verify(trial, block, block, pages);

    nr_trial_given(trial, "After an erase of the block");
    nr_trial_erase(trial, block);
    for (nr_spot at = {block, pages}; at.page-- > 0;) {
        nr_trial_read(trial, at, NR_BLANK);
    }
    nr_trial_given(trial, "After an erase and a new program");
    nr_trial_program(trial, (nr_spot){block, 0}, (nr_content){0});
    nr_trial_read(trial, (nr_spot){block, 0}, (nr_content){0});
    nr_trial_verify(trial, neighbour, neighbour, 1);
}

static void check_patterns(nr_trial *trial)
{
    static const nr_content patterns[] = {
        {0, true, false}, {NR_ERASED, true, false},    {0, true, true},   {NR_ERASED, true, true},
        {1, false, true}, {CHECKERBOARD, true, false}, {2, false, false}, {3, false, false},
    };
    const uint32_t count = sizeof patterns / sizeof patterns[0];
    nr_trial_start(trial);
    const uint32_t block = nr_trial_block(trial, 0);
    for (uint32_t page = 0; page < count; page++) {
        nr_trial_program(trial, (nr_spot){block, page}, patterns[page]);
    }
    nr_trial_given(trial, "After a power cycle");
    nr_trial_restart(trial);
    for (uint32_t page = 0; page < count; page++) {
        nr_trial_read(trial, (nr_spot){block, page}, patterns[page]);
    }
}

typedef struct block_list {
    uint32_t blocks[MOST_BLOCKS];
    size_t count;
} block_list;

static void visit(nr_trial *trial, block_list *list, uint32_t block)
{
    bool wanted = list->count < MOST_BLOCKS && block < trial->info.blocks;
    for (size_t i = 0; i < list->count; i++) {
        wanted &= list->blocks[i] != block;
    }
    if (wanted && !nr_trial_is_bad(trial, block)) {
        nr_trial_erase(trial, block);
        nr_trial_fill(trial, block, 1);
        list->blocks[list->count++] = block;
    }
}

/* Each address bit alone, both ends of each die, and some blocks between. */
static void check_addresses(nr_trial *trial)
{
    block_list list = {0};
    nr_trial_start(trial);
    for (uint32_t first = 0; first < trial->part->blocks; first += trial->blocks_per_die) {
        for (uint32_t step = 1; step < trial->blocks_per_die; step *= 2) {
            visit(trial, &list, first + step - 1);
            visit(trial, &list, first + step);
            visit(trial, &list, first + trial->blocks_per_die - step);
        }
    }
    visit(trial, &list, trial->info.blocks - 1);
    for (uint32_t i = 0; i < RANDOM_BLOCKS; i++) {
        visit(trial, &list, nr_trial_below(trial, trial->part->blocks));
    }
    for (size_t i = 0; i < list.count; i++) {
        nr_trial_verify(trial, list.blocks[i], list.blocks[i], 1);
    }
}

/* Reads two pages of `source`, then programs page 0 of `block`, and gives its cells. */
static void program_after_reading(nr_trial *trial, uint32_t source, uint32_t block,
                                  nr_content content, uint8_t *cells)
{
    nr_trial_erase(trial, block);
    trial->may_be_cached = true;
    nr_trial_evict(trial, (nr_spot){source, 1});
    nr_trial_program(trial, (nr_spot){block, 0}, content);
    nr_trial_must(trial, nr_truth_cells(trial->chip, block, 0, cells));
}

/* Two clean programs tell the bytes that the driver leaves erased from those that it fills. */
static void look_for_planted_bytes(nr_trial *trial, uint32_t clean, uint32_t planted,
                                   nr_content content)
{
    const uint32_t block = nr_trial_block(trial, 0);
    uint8_t *first = nr_trial_allocate(trial, trial->raw_bytes);
    uint8_t *second = nr_trial_allocate(trial, trial->raw_bytes);
    program_after_reading(trial, clean, block, content, first);
    program_after_reading(trial, clean, block, content, second);
    program_after_reading(trial, planted, block, content, trial->cells);
    for (uint32_t column = trial->part->page_bytes; column < trial->raw_bytes; column++) {
        if ((first[column] & second[column]) == NR_ERASED && trial->cells[column] == PLANTED) {
            nr_trial_fail(trial,
                          "stored stale bytes of that page in the spare area, from column %" PRIu32,
                          column);
        }
    }
}

static void check_stale_bytes(nr_trial *trial)
{
    nr_trial_start(trial);
    const uint32_t clean = nr_trial_block(trial, 0);
    const uint32_t planted = nr_trial_block(trial, 0);
    const uint32_t written = nr_trial_block(trial, 0);
    for (nr_spot at = {planted, 2}; at.page < 4; at.page++) {
        for (uint32_t column = trial->part->page_bytes; column < trial->raw_bytes; column++) {
            nr_trial_flip_cell(trial, at, column, 0);
        }
    }
    nr_trial_given(trial, "After a read of another page");
    look_for_planted_bytes(trial, clean, planted, (nr_content){.lacks_meta = true});
    look_for_planted_bytes(trial, clean, planted, (nr_content){0});

    nr_trial_given(trial, "Where a page without meta followed one with, stale bytes must not stay");
    const nr_content bare = {.lacks_meta = true};
    nr_trial_fill(trial, written, 2);
    nr_trial_program(trial, (nr_spot){written, 2}, bare);
    nr_trial_verify(trial, written, written, 2);
    nr_trial_program(trial, (nr_spot){written, 3}, bare);
    nr_trial_read(trial, (nr_spot){written, 2}, bare);
    nr_trial_read(trial, (nr_spot){written, 3}, bare);
}

static bool is_multi_level(const nr_datasheet *sheet)
{
    return sheet->bits_per_cell > 1;
}

static bool is_balanced(const uint8_t *bytes, const uint8_t *mask, uint32_t count)
{
    uint32_t ones = 0;
    for (uint32_t i = 0; i < count; i++) {
        ones += (uint32_t)__builtin_popcount(bytes[i] ^ (mask ? mask[i] : 0));
    }
    const uint32_t cells = count * CHAR_BIT;
    return ones * PERCENT >= FEWEST_ONES * cells && ones * PERCENT <= MOST_ONES * cells;
}

static void check_randomizer(nr_trial *trial)
{
    const uint32_t step = trial->sheet.sector_bytes;
    uint8_t *before = nr_trial_allocate(trial, trial->raw_bytes);
    nr_trial_start(trial);
    nr_trial_given(trial, "With data of all zeros");
    for (nr_spot at = {nr_trial_block(trial, 0), 0}; at.page < 4; at.page++) {
        nr_trial_program(trial, at, (nr_content){0, true, true});
        nr_trial_must(trial, nr_truth_cells(trial->chip, at.block, at.page, trial->cells));
        for (uint32_t column = 0; column < trial->part->page_bytes; column += step) {
            if (!is_balanced(trial->cells + column, NULL, step)) {
                nr_trial_fail(trial, "left the cells from column %" PRIu32 " unrandomized", column);
            }
        }
        if (at.page > 0 && !is_balanced(trial->cells, before, trial->part->page_bytes)) {
            nr_trial_fail(trial, "stored much the same cells as in the page before it");
        }
        memcpy(before, trial->cells, trial->raw_bytes);
    }
}

/* A flipped bit in an ordinary page shows whether the ECC is back on. */
static void expect_ecc_on(nr_trial *trial, nr_spot at)
{
    nr_trial_given(trial, "After a raw operation");
    trial->may_be_cached = true;
    nr_trial_read(trial, at, nr_trial_content(trial, at));
}

static nr_spot start_with_flip(nr_trial *trial)
{
    nr_trial_start(trial);
    const nr_spot at = {nr_trial_block(trial, 0), 0};
    nr_trial_fill(trial, at.block, 1);
    nr_trial_flip_cell(trial, at, trial->part->page_bytes / 2 + 1, 0);
    return at;
}

static void expect_cells(nr_trial *trial, nr_spot at)
{
    nr_trial_must(trial, nr_truth_cells(trial->chip, at.block, at.page, trial->cells));
    for (uint32_t column = 0; column < trial->raw_bytes; column++) {
        if (trial->raw.bytes[column] != trial->cells[column]) {
            nr_trial_fail(trial, "has %02Xh at column %" PRIu32 ", and the cells hold %02Xh",
                          trial->raw.bytes[column], column, trial->cells[column]);
        }
    }
}

static void check_raw_read(nr_trial *trial)
{
    if (!trial->driver->read_raw) {
        nr_trial_skip(trial, "the driver has no read_raw");
    }
    const nr_spot at = start_with_flip(trial);
    nr_trial_evict(trial, at);
    nr_trial_begin(trial, "read_raw(block %" PRIu32 ", page 0)", at.block);
    const nr_status status = nr_flash_read_raw(trial->flash, at.block, 0, trial->raw.bytes);
    nr_trial_expect(trial, nr_trial_end(trial, status), NR_OK);
    expect_cells(trial, at);
    expect_ecc_on(trial, at);
}

static void check_raw_program(nr_trial *trial)
{
    if (!trial->driver->program_raw) {
        nr_trial_skip(trial, "the driver has no program_raw");
    }
    const nr_spot kept = start_with_flip(trial);
    for (uint32_t column = 0; column < trial->raw_bytes; column++) {
        const bool is_mark = nr_is_mark_cell(&trial->sheet, 1, column);
        trial->raw.bytes[column] =
            (uint8_t)(is_mark ? NR_ERASED : nr_trial_below(trial, NR_ERASED));
    }
    nr_trial_begin(trial, "program_raw(block %" PRIu32 ", page 1)", kept.block);
    nr_status status = nr_flash_program_raw(trial->flash, kept.block, 1, trial->raw.bytes);
    nr_trial_expect(trial, nr_trial_end(trial, status), NR_OK);
    expect_cells(trial, (nr_spot){kept.block, 1});
    expect_ecc_on(trial, kept);

    nr_trial_given(trial, "When the chip reports a program failure");
    nr_trial_must(trial, nr_inject_failure(trial->chip, NR_FAULT_PROGRAM_FAIL, kept.block));
    nr_trial_begin(trial, "program_raw(block %" PRIu32 ", page 2)", kept.block);
    status = nr_flash_program_raw(trial->flash, kept.block, 2, trial->raw.bytes);
    nr_trial_expect(trial, nr_trial_end(trial, status), NR_ERR_PROGRAM);
    expect_ecc_on(trial, kept);
}

static void check_slow_pages(nr_trial *trial)
{
    nr_trial_given(trial, "On the slowest chip");
    check_whole_block(trial);
    nr_trial_given(trial, "On the slowest chip");
    const uint32_t block = nr_trial_block(trial, 0);
    nr_trial_expect(trial, nr_trial_try_mark_bad(trial, block), NR_OK);
    if (trial->driver->read_raw) {
        check_raw_read(trial);
    }
    if (trial->driver->program_raw) {
        check_raw_program(trial);
    }
}

const nr_requirement nr_page_requirements[] = {
    {"page.whole-block", "every page of a block can be programmed, erased and used again",
     "Check the page bits of the row address, and drop any cached page at a program or erase.",
     NR_ON_ERASE, .check = check_whole_block},
    {"page.addresses", "each block number reaches that block of the part, on every die",
     "Check the high bits of the row address and the chip enable, and unlock every block.",
     NR_ON_ADDRESSES, .check = check_addresses},
    {"page.patterns", "constant data, with and without meta, outlasts a power cycle",
     "Do not take data of all ones or all zeros to mean anything. NULL meta is all FFh.",
     NR_ON_PROGRAM, .check = check_patterns},
    {"page.stale-bytes", "a program stores nothing from an earlier page",
     "Start each program with the load that clears the chip's cache, or fill the whole spare area.",
     NR_ON_PROGRAM, .check = check_stale_bytes},
    {"page.randomized", "constant data reaches the cells randomized, differently in each page",
     "Scramble each page with a sequence that depends on its number.", NR_ON_ECC,
     .check = check_randomizer, .applies = is_multi_level},
    {"raw.read", "read_raw gives the cells as they are",
     "Turn the ECC off for the read, and on again afterwards.", NR_ON_ECC, .check = check_raw_read},
    {"raw.program", "program_raw stores the bytes as they are",
     "Turn the ECC off for the program, check its status, and turn the ECC on again either way.",
     NR_ON_ECC, .check = check_raw_program},
    {"timing.slowest-pages",
     "reads, programs and erases work when the chip takes its maximum times", NR_TIMEOUT_ADVICE,
     NR_ON_TIMES, .check = check_slow_pages, .slowest = true},
    {0},
};
