/* Programs and erases that a power cut or a reset tears. What the store above must do about them
 * is for `nandrig powercut` to judge. */
#include "explore/qualify/trial.h"

#include <inttypes.h>

enum {
    TORN_PAGE = 6, /* on MLC, its paired page holds no mark */
    PERCENT = 100
};

static const uint32_t PROGRESS[] = {5, 50, 95};

/* The host goes down with the chip, so what its call returns, or does next, is not judged. */
static void interrupt(nr_trial *trial, nr_spot at, uint32_t percent, bool by_reset)
{
    const bool is_erase = at.page == NR_NO_ADDRESS;
    const nr_cut cut = {
        .size = sizeof cut,
        .trigger = is_erase ? NR_CUT_ERASE : NR_CUT_PROGRAM,
        .count = 1,
        .fraction = (double)percent / PERCENT,
        .by_reset = by_reset,
    };
    nr_trial_given(trial, "After a %s %" PRIu32 "%% into %s", by_reset ? "reset" : "power cut",
                   percent, is_erase ? "an erase" : "a program");
    nr_trial_must(trial, nr_inject_cut(trial->chip, &cut));
    nr_trial_make(trial, nr_trial_content(trial, at), trial->data.bytes, trial->meta.bytes);
    nr_trial_begin(trial, "the interrupted %s", is_erase ? "erase" : "program");
    if (is_erase) {
        nr_flash_erase(trial->flash, at.block);
    } else {
        nr_flash_program(trial->flash, at.block, at.page, trial->data.bytes, trial->meta.bytes);
    }
    nr_trial_drop_violations(trial);
    if (by_reset) {
        nr_trial_stop(trial);
    } else {
        nr_trial_power_cycle(trial);
    }
    nr_trial_start(trial);
}

/* Halfway, every sector is far beyond its code. Nearer the ends, or with a code for one bit, the
 * code itself may miscorrect. */
static void expect_no_deceit(nr_trial *trial, nr_spot at, uint32_t percent)
{
    nr_read_result result;
    const nr_status status = nr_trial_try_read(trial, at, &result);
    if (status != NR_OK) {
        nr_trial_expect(trial, status, NR_ERR_ECC);
    } else if (percent == PERCENT / 2 && trial->info.ecc_bits > 1 && !result.erased &&
               !nr_trial_got(trial, nr_trial_content(trial, at))) {
        nr_trial_fail(trial, "reported success with wrong data, for a torn page");
    }
}

static void expect_reusable(nr_trial *trial, uint32_t block)
{
    if (nr_trial_is_bad(trial, block)) {
        nr_trial_note(trial, "%s, block %" PRIu32 " is taken for bad.", trial->given.message,
                      block);
        return;
    }
    nr_trial_erase(trial, block);
    nr_trial_fill(trial, block, 2);
    nr_trial_verify(trial, block, block, 2);
}

static void tear(nr_trial *trial, bool by_reset)
{
    const uint32_t partner = nr_part_paired_page(trial->options->part, TORN_PAGE);
    nr_trial_start(trial);
    for (size_t i = 0; i < sizeof PROGRESS / sizeof PROGRESS[0]; i++) {
        const uint32_t block = nr_trial_block(trial, 0);
        const uint32_t other = nr_trial_block(trial, 0);
        nr_trial_fill(trial, block, TORN_PAGE);
        nr_trial_fill(trial, other, 1);
        interrupt(trial, (nr_spot){block, TORN_PAGE}, PROGRESS[i], by_reset);
        for (nr_spot at = {block, 0}; at.page <= TORN_PAGE; at.page++) {
            if (at.page == TORN_PAGE || at.page == partner) {
                expect_no_deceit(trial, at, PROGRESS[i]);
            } else {
                nr_trial_read(trial, at, nr_trial_content(trial, at));
            }
        }
        interrupt(trial, (nr_spot){block, NR_NO_ADDRESS}, PROGRESS[i], by_reset);
        expect_no_deceit(trial, (nr_spot){block, 0}, PROGRESS[i]);
        nr_trial_verify(trial, other, other, 1);
        expect_reusable(trial, block);
    }
}

static void check_cuts(nr_trial *trial)
{
    tear(trial, false);
}

static void check_resets(nr_trial *trial)
{
    tear(trial, true);
}

/* A driver that returns before the chip has finished loses the write. */
static void check_done_on_return(nr_trial *trial)
{
    nr_trial_start(trial);
    const uint32_t block = nr_trial_block(trial, 0);
    nr_trial_fill(trial, block, 3);
    nr_trial_given(trial, "After a power cut just as program returned");
    nr_trial_restart(trial);
    nr_trial_verify(trial, block, block, 3);
    nr_trial_erase(trial, block);
    nr_trial_given(trial, "After a power cut just as erase returned");
    nr_trial_restart(trial);
    nr_trial_read(trial, (nr_spot){block, 0}, NR_BLANK);
}

const nr_requirement nr_power_requirements[] = {
    {"power.done-on-return", "a program or erase has ended when its call returns",
     "Wait for the array, and not only for the chip's cache, before returning.", NR_ON_PROGRAM,
     .check = check_done_on_return, .slowest = true},
    {"power.cut", "after a cut, other pages are intact and a torn one is not passed as good",
     "Give NR_ERR_ECC for a torn page, and let init start a chip that holds one.", NR_ON_POWER_UP,
     .check = check_cuts},
    {"power.reset", "the same holds after a reset in a program or an erase",
     "Give NR_ERR_ECC for a torn page, and let init start a chip that has kept its power.",
     NR_ON_RESET, .check = check_resets},
    {0},
};
