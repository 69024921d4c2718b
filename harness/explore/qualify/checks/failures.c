/* Programs and erases that the chip does not carry out. */
#include "explore/qualify/checks/boot_stages.h"

#include <inttypes.h>

/* Every later program or erase of the block fails, so a retry gains nothing. */
static void doom(nr_trial *trial, uint32_t block, nr_fault fault)
{
    trial->doomed_block = block;
    nr_trial_must(trial, nr_inject_failure(trial->chip, fault, block));
}

static void expect_recovery(nr_trial *trial, uint32_t block)
{
    nr_trial_given(trial, "After a failure in another block");
    nr_trial_fill(trial, block, 1);
    nr_trial_verify(trial, block, block, 1);
    nr_trial_erase(trial, block);
}

/* Odd pages go without meta, which a driver may program by a path of its own. */
static void fail_program(nr_trial *trial, nr_spot at)
{
    nr_content content = nr_trial_content(trial, at);
    content.lacks_meta = at.page % 2 == 1;
    nr_trial_fill(trial, at.block, at.page);
    doom(trial, at.block, NR_FAULT_PROGRAM_FAIL);
    nr_trial_given(trial, "When the chip reports a program failure");
    nr_trial_expect(trial, nr_trial_try_program(trial, at, content), NR_ERR_PROGRAM);
}

static void check_program_failure(nr_trial *trial)
{
    const uint32_t pages[] = {0, 1, 2, trial->part->pages_per_block - 1};
    nr_trial_start(trial);
    for (uint32_t die = 0; die < trial->part->chip_enables; die++) {
        const uint32_t good = nr_trial_block(trial, die);
        for (size_t i = 0; i < sizeof pages / sizeof pages[0]; i++) {
            fail_program(trial, (nr_spot){nr_trial_block(trial, die), pages[i]});
            expect_recovery(trial, good);
        }
        fail_program(trial, (nr_spot){nr_trial_high_block(trial, die), 0});
    }
}

static void fail_erase(nr_trial *trial, uint32_t block)
{
    nr_trial_fill(trial, block, 2);
    doom(trial, block, NR_FAULT_ERASE_FAIL);
    nr_trial_given(trial, "When the chip reports an erase failure");
    nr_trial_expect(trial, nr_trial_try_erase(trial, block), NR_ERR_ERASE);
}

static void check_erase_failure(nr_trial *trial)
{
    nr_trial_start(trial);
    for (uint32_t die = 0; die < trial->part->chip_enables; die++) {
        const uint32_t good = nr_trial_block(trial, die);
        for (uint32_t plane = 0; plane < 2; plane++) {
            fail_erase(trial, nr_trial_block(trial, die));
            expect_recovery(trial, good);
        }
        fail_erase(trial, nr_trial_high_block(trial, die));
    }
}

static void expect_retired(nr_trial *trial, uint32_t block)
{
    nr_trial_given(trial, "After mark_bad on a failed block, and a power cycle");
    nr_trial_restart(trial);
    if (!nr_trial_is_bad(trial, block)) {
        nr_trial_fail(trial, "calls the block good");
    }
}

static void check_replacement(nr_trial *trial)
{
    nr_trial_start(trial);
    const nr_spot at = {nr_trial_block(trial, 0), trial->part->pages_per_block / 2 + 1};
    const uint32_t spare = nr_trial_block(trial, trial->part->chip_enables - 1);
    fail_program(trial, at);
    trial->doomed_block = NR_NO_ADDRESS;
    nr_trial_given(trial, "After a program failure in page %" PRIu32 ", for the pages before it",
                   at.page);
    trial->may_be_cached = true;
    nr_trial_verify(trial, at.block, at.block, at.page);

    nr_trial_make(trial, nr_trial_content(trial, at), trial->data.bytes, trial->meta.bytes);
    nr_trial_begin(trial, "nr_flash_replace(block %" PRIu32 ", by block %" PRIu32 ")", at.block,
                   spare);
    const nr_status status =
        nr_trial_end(trial, nr_flash_replace(trial->flash, at.block, at.page, spare,
                                             trial->data.bytes, trial->meta.bytes));
    nr_trial_expect(trial, status == NR_ERR_PROGRAM ? NR_OK : status, NR_OK);
    nr_trial_given(trial, "After the block's replacement, for the pages before the failed one");
    nr_trial_verify(trial, spare, at.block, at.page + 1);
    expect_retired(trial, at.block);
}

/* A flipped bit shows whether the ECC is back on. */
static void expect_unharmed(nr_trial *trial, nr_spot flipped)
{
    nr_trial_given(trial, "After mark_bad on a block that fails every program and erase");
    trial->may_be_cached = true;
    nr_trial_read(trial, flipped, nr_trial_content(trial, flipped));
}

/* The chip reports that the mark failed too, so mark_bad may say either. The cells still take it.
 */
static void check_retirement(nr_trial *trial)
{
    nr_trial_start(trial);
    const nr_spot flipped = {nr_trial_block(trial, 0), 0};
    nr_trial_fill(trial, flipped.block, 1);
    nr_trial_flip_cell(trial, flipped, trial->part->page_bytes / 2 + 1, 0);
    for (uint32_t by_erase = 0; by_erase < 2; by_erase++) {
        const uint32_t block = nr_trial_block(trial, 0);
        if (by_erase) {
            fail_erase(trial, block);
        } else {
            fail_program(trial, (nr_spot){block, 3});
        }
        doom(trial, block, by_erase ? NR_FAULT_PROGRAM_FAIL : NR_FAULT_ERASE_FAIL);
        nr_trial_given(trial, "On a block that fails every program and erase");
        nr_trial_try_mark_bad(trial, block);
        expect_unharmed(trial, flipped);
        expect_retired(trial, block);
    }
}

static void check_stuck_busy(nr_trial *trial)
{
    nr_trial_start(trial);
    for (uint32_t by_erase = 0; by_erase < 2; by_erase++) {
        const nr_spot at = {nr_trial_block(trial, 0), 0};
        nr_trial_must(trial, nr_inject_failure(trial->chip, NR_FAULT_STUCK_BUSY, at.block));
        nr_trial_given(trial, "When the chip stays busy for ever");
        const nr_status status = by_erase ? nr_trial_try_erase(trial, at.block)
                                          : nr_trial_try_program(trial, at, (nr_content){0});
        if (status == NR_OK && (!by_erase || trial->write_count < 2)) {
            nr_trial_expect(trial, status, NR_ERR_TIMEOUT);
        }
        nr_trial_restart(trial);
    }
}

static void hang_chip(nr_trial *trial)
{
    if (!nr_hang_chip(trial, nr_trial_block(trial, 0))) {
        nr_trial_skip(trial, "the driver leaves the chip protected, so it cannot be made to hang");
    }
    nr_trial_given(trial, "When the chip stays busy for ever");
}

/* The driver cannot know that the chip is busy, so its commands break no rule. It may reset the
 * chip, and then give the right answer. */
static void check_stuck_read(nr_trial *trial)
{
    const uint32_t marked = trial->next_block++;
    nr_trial_must(trial, nr_inject_factory_bad(trial->chip, marked, NR_NO_ADDRESS, NR_NO_ADDRESS));
    nr_trial_start(trial);
    const nr_spot at = {nr_trial_block(trial, 0), 0};
    nr_trial_fill(trial, at.block, 3);
    hang_chip(trial);
    nr_trial_begin(trial, "read(block %" PRIu32 ", page 0)", at.block);
    nr_status status =
        nr_flash_read(trial->flash, at.block, at.page, trial->data.bytes, trial->meta.bytes, NULL);
    nr_trial_drop_violations(trial);
    if (status == NR_OK && !nr_trial_got(trial, nr_trial_content(trial, at))) {
        nr_trial_fail(trial, "reported success with wrong data");
    }

    nr_trial_restart(trial);
    hang_chip(trial);
    bool bad = false;
    nr_trial_begin(trial, "is_bad(block %" PRIu32 ")", marked);
    status = nr_flash_is_bad(trial->flash, marked, &bad);
    nr_trial_drop_violations(trial);
    if (status == NR_OK && !bad) {
        nr_trial_fail(trial, "calls a marked block good");
    }
    nr_trial_given(trial, "After the chip had stayed busy, and a power cycle");
    nr_trial_restart(trial);
}

static bool has_write_protect_pin(const nr_datasheet *sheet)
{
    return sheet->info->bus == NR_BUS_RAW;
}

/* A driver may raise the pin itself. */
static void check_write_protect(nr_trial *trial)
{
    nr_trial_start(trial);
    for (uint32_t by_erase = 0; by_erase < 2; by_erase++) {
        const uint32_t block = nr_trial_block(trial, 0);
        const nr_spot at = {block, by_erase ? NR_NO_ADDRESS : 1};
        nr_trial_fill(trial, block, 1);
        nr_trial_must(trial, nr_bus_set_pin(trial->bus, NR_PIN_WP, false));
        nr_trial_given(trial, "With WP# low");
        const nr_status status = by_erase ? nr_trial_try_erase(trial, block)
                                          : nr_trial_try_program(trial, at, (nr_content){0});
        if (status == NR_OK && !nr_trial_wrote(trial, at)) {
            nr_trial_fail(trial, "reported success, though the chip wrote nothing");
        }
        nr_trial_restart(trial);
    }
}

const nr_requirement nr_failure_requirements[] = {
    {"failure.program", "a failed program gives NR_ERR_PROGRAM, and the next one works",
     "Read the program status once the chip is ready, and test only its fail bit.", NR_ON_FAILURES,
     .check = check_program_failure},
    {"failure.erase", "a failed erase gives NR_ERR_ERASE, and the next one works",
     "Read the erase status once the chip is ready, and pass its fail bit on.", NR_ON_FAILURES,
     .check = check_erase_failure},
    {"failure.replacement", "the pages before a failed one survive the block's replacement",
     "Leave a failed block readable and unerased until its earlier pages have been copied.",
     NR_ON_FAILURES, .check = check_replacement},
    {"failure.retirement", "a block that fails everything can still be marked bad",
     "In mark_bad, write the mark even if an erase before it fails, and turn the ECC on again even "
     "if the mark fails.",
     NR_ON_FAILURES, .check = check_retirement},
    {"failure.stuck-busy", "a chip that stays busy gives an error, and no hang",
     "Bound every wait, and give NR_ERR_TIMEOUT when it runs out.", NR_ON_TIMES,
     .check = check_stuck_busy},
    {"failure.stuck-read", "a read or is_bad that times out gives no wrong answer",
     "Pass on the timeout of every wait, in read and is_bad too.", NR_ON_TIMES,
     .check = check_stuck_read},
    {"failure.write-protect", "a write that WP# stops is not reported as done",
     "Test bit 7 of the status: with WP# low the chip writes nothing, and sets no fail bit.",
     NR_ON_WRITE_PROTECT, .check = check_write_protect, .applies = has_write_protect_pin},
    {0},
};
