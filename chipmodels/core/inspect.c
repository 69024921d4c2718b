#include <nandrig/internal/inspect.h>

#include "core/array/tree.h"
#include "core/chip.h"

nr_chip_options nr_chip_settings(const nr_chip *chip)
{
    return (nr_chip_options){
        .size = sizeof(nr_chip_options),
        .seed = chip->live.seed,
        .profile = &chip->array->setup->medium.profile,
        .timing = chip->live.timing,
    };
}

double nr_chip_age_days(const nr_chip *chip)
{
    return chip->array->clock;
}

nr_block_use nr_chip_block_use(const nr_chip *chip, uint32_t block)
{
    const nr_block_state state = nr_array_block_state(chip->array, block);
    nr_block_use use = {.torn_erase = state.torn_erase};
    for (uint32_t page = 0; page < state.next_page; page++) {
        const nr_page_state found = nr_array_page_state(chip->array, block, page);
        use.programmed_pages += found.programs > 0;
        use.torn_pages += found.torn;
    }
    return use;
}

nr_status nr_chip_damage(const nr_chip *chip, uint32_t block, uint32_t page, uint32_t sector_bytes,
                         nr_cell_damage *damage)
{
    if (block >= chip->part->info.blocks || page >= chip->part->info.pages_per_block) {
        return NR_ERR_RANGE;
    }
    return nr_array_damage(chip->array, block, page, sector_bytes, damage);
}

void nr_chip_encode_page(const nr_chip *chip, uint8_t *page)
{
    if (chip->part->model->encode) {
        chip->part->model->encode(chip, page);
    }
}

bool nr_chip_correct_page(const nr_chip *chip, uint8_t *page)
{
    return !chip->part->model->correct || chip->part->model->correct(chip, page);
}
