/* Starting a chip that is not as it left the factory, and reading its identity. */
#include "explore/qualify/checks/boot_stages.h"

#include <inttypes.h>
#include <string.h>

enum {
    PAGES = 2,
    PARAMETER_BYTES = 256,
    BLOCK_COUNT_BYTE = 97,
    ID_COPY_BYTES = 2 * NR_UNIQUE_ID_BYTES,
    PROMISED_COPIES = 3 /* by ONFI, so a driver may read no more */
};

static void use_every_die(nr_trial *trial, uint32_t kept)
{
    nr_trial_verify(trial, kept, kept, PAGES);
    for (uint32_t die = 0; die < trial->part->chip_enables; die++) {
        const uint32_t block = nr_trial_block(trial, die);
        nr_trial_fill(trial, block, PAGES);
        nr_trial_verify(trial, block, block, PAGES);
    }
}

/* The page that is kept has a flipped bit, which shows whether the ECC is on. */
static void check_any_mode(nr_trial *trial)
{
    nr_trial_start(trial);
    const uint32_t kept = nr_trial_block(trial, 0);
    nr_trial_fill(trial, kept, PAGES);
    nr_trial_flip_cell(trial, (nr_spot){kept, 1}, trial->part->page_bytes / 2 + 1, 0);

    const nr_boot_stage *stage = NULL;
    for (size_t i = 0; (stage = nr_boot_stage_at(trial, i)) != NULL; i++) {
        const uint32_t spoiled = nr_trial_block(trial, 0);
        if (nr_boot_stage_run(trial, stage, spoiled)) {
            nr_trial_given(trial, "On a chip left %s by an earlier boot stage", stage->state);
        } else {
            nr_trial_note(trial, "This part cannot be left %s.", stage->state);
            nr_trial_given(trial, "After a power cycle");
            nr_trial_power_cycle(trial);
        }
        nr_trial_start(trial);
        use_every_die(trial, kept);
    }
    nr_trial_given(trial, "On a chip left as the driver itself leaves it");
    nr_trial_stop(trial);
    nr_trial_start(trial);
    use_every_die(trial, kept);
}

static void check_slow_start(nr_trial *trial)
{
    nr_trial_given(trial, "Straight after the slowest power-up");
    nr_trial_restart(trial);
    check_any_mode(trial);
}

static bool has_parameter_copies(const nr_datasheet *sheet)
{
    return sheet->parameter_copies >= PROMISED_COPIES && strcmp(sheet->info->family, "mlc") != 0;
}

/* The damaged copies agree, so only the CRC can tell. */
static void check_parameter_copies(nr_trial *trial)
{
    nr_trial_start(trial);
    for (uint32_t copy = 0; copy < trial->sheet.parameter_copies; copy++) {
        const uint32_t byte = copy * PARAMETER_BYTES + BLOCK_COUNT_BYTE;
        nr_trial_must(trial, nr_inject_flip_area(trial->chip, NR_AREA_PARAMETERS, 0, byte, 0));
        if (copy + 1 < PROMISED_COPIES) {
            nr_trial_given(trial, "With damage in the first %" PRIu32 " of the parameter pages",
                           copy + 1);
            nr_trial_restart(trial);
        }
    }
    nr_trial_given(trial, "With every parameter page damaged");
    nr_trial_power_cycle(trial);
    if (nr_trial_try_start(trial) == NR_OK) {
        nr_trial_start(trial);
    }
}

static bool has_unique_id(const nr_datasheet *sheet)
{
    return sheet->unique_id_copies > 0;
}

static void read_true_id(nr_trial *trial, uint8_t *id)
{
    nr_flash *flash = NULL;
    nr_trial_must(trial,
                  nr_flash_open(nr_reference_driver(trial->options->part), trial->bus, &flash));
    const nr_status status = nr_flash_unique_id(flash, id);
    nr_flash_close(flash);
    nr_trial_must(trial, status);
}

static void check_unique_id(nr_trial *trial)
{
    uint8_t truth[NR_UNIQUE_ID_BYTES];
    const nr_lent id = nr_trial_lend(trial, sizeof truth);
    if (!trial->driver->unique_id) {
        nr_trial_skip(trial, "the driver has no unique_id");
    }
    read_true_id(trial, truth);
    for (uint32_t damaged = 0; damaged <= trial->sheet.unique_id_copies; damaged++) {
        const bool lost = damaged == trial->sheet.unique_id_copies;
        nr_trial_given(trial, "With damage in the first %" PRIu32 " copies of the ID", damaged);
        nr_trial_restart(trial);
        nr_trial_begin(trial, "unique_id");
        const nr_status status = nr_trial_end(trial, nr_flash_unique_id(trial->flash, id.bytes));
        nr_trial_check_guards(trial, id, "ID");
        if (!lost) {
            const uint32_t byte = damaged * ID_COPY_BYTES + damaged % NR_UNIQUE_ID_BYTES;
            nr_trial_expect(trial, status, NR_OK);
            nr_trial_must(trial, nr_inject_flip_area(trial->chip, NR_AREA_UNIQUE_ID, 0, byte, 0));
        }
        if (status == NR_OK && memcmp(id.bytes, truth, sizeof truth) != 0) {
            nr_trial_fail(trial, "reported success with the wrong ID");
        }
        const uint32_t block = nr_trial_block(trial, 0);
        nr_trial_fill(trial, block, 1);
        nr_trial_verify(trial, block, block, 1);
    }
}

const nr_requirement nr_startup_requirements[] = {
    {"init.any-mode", "init brings up a chip in any state that a boot stage left it in",
     "In init, reset every die and then write each setting that the driver relies on. A reset "
     "does not restore them all.",
     NR_ON_RESET, .check = check_any_mode},
    {"timing.slowest-init", "init works when the chip takes its maximum times", NR_TIMEOUT_ADVICE,
     NR_ON_TIMES, .check = check_slow_start, .slowest = true},
    {"init.parameter-copies", "a damaged parameter page is never believed",
     "Check each copy's CRC, and go on to the next.", NR_ON_IDENTITY,
     .check = check_parameter_copies, .applies = has_parameter_copies},
    {"id.copies", "unique_id comes from a sound copy",
     "Check each copy against its complement, go on to the next, and leave the ID mode afterwards.",
     NR_ON_IDENTITY, .check = check_unique_id, .applies = has_unique_id},
    {0},
};
