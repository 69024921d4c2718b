/* Opening and closing a chip. */
#include "core/chip.h"

#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_SEED = 1
};

bool nr_chip_note(nr_chip *chip, nr_status status)
{
    if (chip->live.failure == NR_OK) {
        chip->live.failure = status;
    }
    return status == NR_OK;
}

void nr_chip_sense(nr_chip *chip, uint32_t block, uint32_t page, uint8_t *cells)
{
    const uint64_t *fired = chip->fired.count;
    const uint64_t flips = fired[NR_FAULT_PLACED_FLIP];
    const uint64_t marks = fired[NR_FAULT_FACTORY_BAD];
    nr_chip_note(chip, nr_array_read(chip->array, block, page, cells, &chip->fired));
    nr_requests_meet(chip, NR_FAULT_PLACED_FLIP, (nr_place){block, page},
                     fired[NR_FAULT_PLACED_FLIP] - flips);
    if (fired[NR_FAULT_FACTORY_BAD] != marks) {
        nr_requests_meet(chip, NR_FAULT_FACTORY_BAD, (nr_place){block, 0}, UINT64_MAX);
    }
}

uint64_t nr_chip_busy_ns(const nr_chip *chip, nr_busy_time time)
{
    return chip->live.timing == NR_TIMING_TYP && time.typ != 0 ? time.typ : time.max;
}

static nr_status create_array(nr_chip *chip, const nr_profile *profile)
{
    const nr_part *part = chip->part;
    const nr_array_layout layout = {
        .blocks = part->info.blocks,
        .blocks_per_die = part->info.blocks / part->info.chip_enables,
        .pages_per_block = part->info.pages_per_block,
        .page_bytes = nr_raw_page_bytes(part),
        .marks = part->marks,
        .paired_pages = part->paired_pages,
    };
    nr_profile *fallback = NULL;
    nr_status status = profile ? NR_OK : nr_part_profile(part, "datasheet", &fallback);
    if (status == NR_OK) {
        status =
            nr_array_create(&layout, profile ? profile : fallback, chip->live.seed, &chip->array);
    }
    nr_profile_free(fallback);
    return status;
}

static nr_status build(nr_chip *chip, const nr_profile *profile)
{
    const nr_model *model = chip->part->model;
    chip->state = calloc(1, model->state_bytes(chip->part));
    if (!chip->state) {
        return NR_ERR_MEMORY;
    }
    nr_status status = create_array(chip, profile);
    if (status == NR_OK) {
        status = model->create(chip);
    }
    if (status != NR_OK) {
        return status;
    }
    nr_clock_stop_timers(chip);
    nr_inject_power_on(chip);
    nr_clock_run_out(chip);
    return chip->live.failure;
}

nr_status nr_chip_open(const nr_part *part, const nr_chip_options *options, nr_chip **chip)
{
    const nr_chip_options defaults = {.size = sizeof defaults, .seed = DEFAULT_SEED};
    if (!options) {
        options = &defaults;
    }
    if (!part || !chip || options->size < sizeof defaults) {
        return NR_ERR_ARGUMENT;
    }
    if (options->size > sizeof defaults) {
        return NR_ERR_UNSUPPORTED;
    }
    if (options->timing != NR_TIMING_TYP && options->timing != NR_TIMING_MAX) {
        return NR_ERR_RANGE;
    }
    nr_chip *opened = calloc(1, sizeof *opened);
    if (!opened) {
        return NR_ERR_MEMORY;
    }
    opened->part = part;
    opened->bus.chip = opened;
    opened->live.seed = options->seed;
    opened->live.timing = options->timing;
    opened->live.host = (nr_host){.wp_high = true, .rp_high = true};

    const nr_status status = build(opened, options->profile);
    if (status != NR_OK) {
        nr_chip_close(opened);
        return status;
    }
    *chip = opened;
    return NR_OK;
}

void nr_chip_close(nr_chip *chip)
{
    if (!chip) {
        return;
    }
    if (chip->part->model->destroy) {
        chip->part->model->destroy(chip);
    }
    nr_violation_log_free(&chip->violations);
    nr_requests_free(chip);
    nr_array_destroy(chip->array);
    free(chip->state);
    free(chip);
}

const nr_part *nr_chip_part(const nr_chip *chip)
{
    return chip ? chip->part : NULL;
}

nr_bus *nr_chip_bus(nr_chip *chip)
{
    return chip ? &chip->bus : NULL;
}
