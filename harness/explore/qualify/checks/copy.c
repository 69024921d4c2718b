/* The optional copy, which on most chips moves a page without the host seeing it. */
#include "explore/qualify/trial.h"

#include <inttypes.h>

enum {
    MOVES = 6,
    TRIES = 4 /* a weak code miscorrects now and then */
};

static nr_status try_copy(nr_trial *trial, nr_spot from, nr_spot to)
{
    nr_trial_evict(trial, from);
    nr_trial_begin(
        trial, "copy(block %" PRIu32 ", page %" PRIu32 " to block %" PRIu32 ", page %" PRIu32 ")",
        from.block, from.page, to.block, to.page);
    return nr_trial_end(trial,
                        nr_flash_copy(trial->flash, from.block, from.page, to.block, to.page));
}

static nr_spot prepare(nr_trial *trial)
{
    if (!trial->driver->copy) {
        nr_trial_skip(trial, "the driver has no copy");
    }
    nr_trial_start(trial);
    nr_trial_learn_layout(trial);
    const nr_spot at = {nr_trial_block_pair(trial, 0), 2};
    nr_trial_fill(trial, at.block, at.page + 1);
    return at;
}

static nr_spot destination(nr_trial *trial, uint32_t die, uint32_t plane, uint32_t page)
{
    const nr_spot to = {nr_trial_block_pair(trial, die) + plane, page};
    nr_trial_fill(trial, to.block, page);
    return to;
}

static void check_anywhere(nr_trial *trial)
{
    const nr_spot from = prepare(trial);
    const uint32_t last_die = trial->part->chip_enables - 1;
    const nr_spot places[] = {
        destination(trial, 0, 0, 2),        destination(trial, 0, 0, 0),
        destination(trial, 0, 0, 1),        destination(trial, 0, 1, 0),
        destination(trial, last_die, 0, 2), {from.block, from.page + 1},
    };
    for (size_t i = 0; i < sizeof places / sizeof places[0]; i++) {
        nr_trial_expect(trial, try_copy(trial, from, places[i]), NR_OK);
        nr_trial_read(trial, places[i], nr_trial_content(trial, from));
    }
    nr_trial_given(trial, "After a copy into the block, and a power cycle");
    nr_trial_restart(trial);
    for (size_t i = 0; i < sizeof places / sizeof places[0]; i++) {
        if (nr_trial_is_bad(trial, places[i].block)) {
            nr_trial_fail(trial, "calls a good block bad");
        }
    }
}

/* Errors go into the data and into the rest in turn, and the page moves within its plane. */
static void check_corrects(nr_trial *trial)
{
    nr_spot from = prepare(trial);
    const nr_content content = nr_trial_content(trial, from);
    for (uint32_t move = 1; move <= MOVES; move++) {
        const nr_spot to = destination(trial, 0, move == MOVES ? 1 : 0, from.page);
        nr_trial_given(trial, "After move %" PRIu32 " of a page with correctable errors", move);
        if (move % 2 == 1) {
            nr_trial_damage_all(trial, from, trial->info.ecc_bits);
        } else {
            nr_trial_damage(trial, from, NR_TRIAL_NO_SECTOR, trial->info.ecc_bits);
        }
        nr_trial_expect(trial, try_copy(trial, from, to), NR_OK);
        const uint32_t corrected = nr_trial_read(trial, to, content).corrected;
        if (corrected > 0) {
            nr_trial_fail(trial, "found that the copy kept the errors, so that they pile up");
        }
        from = to;
    }
}

static void check_lost_source(nr_trial *trial)
{
    const nr_spot from = prepare(trial);
    uint32_t deceived = 0;
    nr_trial_given(trial, "With an uncorrectable source page");
    for (uint32_t attempt = 0; attempt < TRIES; attempt++) {
        const nr_spot to = destination(trial, 0, 0, from.page);
        nr_read_result result;
        nr_trial_damage(trial, from, nr_trial_below(trial, trial->sectors),
                        trial->info.ecc_bits + 1);
        const bool is_lost = nr_trial_try_read(trial, from, &result) == NR_ERR_ECC;
        const nr_status status = try_copy(trial, from, to);
        if (is_lost) {
            nr_trial_expect(trial, status, NR_ERR_ECC);
        }
        if (is_lost && nr_trial_wrote(trial, to)) {
            nr_trial_fail(trial, "programmed the destination all the same");
        }
        deceived += !is_lost;
        nr_trial_mend(trial);
    }
    if (deceived == TRIES) {
        nr_trial_skip(trial, "no read of the damaged page gave NR_ERR_ECC");
    }
}

static void check_failure(nr_trial *trial)
{
    const nr_spot from = prepare(trial);
    for (uint32_t plane = 0; plane < 2; plane++) {
        const nr_spot to = destination(trial, 0, plane, from.page);
        trial->doomed_block = to.block;
        nr_trial_must(trial, nr_inject_failure(trial->chip, NR_FAULT_PROGRAM_FAIL, to.block));
        nr_trial_given(trial, "When the chip reports a program failure");
        nr_trial_expect(trial, try_copy(trial, from, to), NR_ERR_PROGRAM);
    }
}

const nr_requirement nr_copy_requirements[] = {
    {"copy.anywhere", "copy moves data and meta to any page, plane or die",
     "Use copy-back only where the chip allows it, and else go through the host. Redo any "
     "scrambling that depends on the address.",
     NR_ON_COPY, .check = check_anywhere},
    {"copy.corrects", "a copy holds none of its source's errors",
     "Read the page out and correct it before the copy-back program.", NR_ON_COPY,
     .check = check_corrects},
    {"copy.lost-source", "copy refuses an uncorrectable page, and programs nothing",
     "Check the ECC status between the read and the program, or bad data gets good parity.",
     NR_ON_COPY, .check = check_lost_source},
    {"copy.failure", "a failed copy gives NR_ERR_PROGRAM",
     "Read the program status after a copy-back too.", NR_ON_COPY, .check = check_failure},
    {"timing.slowest-copy", "copy works when the chip takes its maximum times", NR_TIMEOUT_ADVICE,
     NR_ON_TIMES, .check = check_anywhere, .slowest = true},
    {0},
};
