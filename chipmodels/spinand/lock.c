/* Which blocks refuse programs and erases. */
#include "spinand/spinand.h"

bool nr_spi_is_protected(const nr_chip *chip, uint32_t block)
{
    const nr_spi_table *table = nr_spi_table_of(chip);
    const uint32_t group = block / table->blocks_per_group;
    return group < table->protect_groups && (nr_spi(chip)->protected_groups >> group & 1u);
}

/* Block Protection Bits */
static uint32_t locked_blocks(const nr_chip *chip)
{
    const uint32_t blocks = chip->part->info.blocks;
    const uint32_t half = nr_spi_table_of(chip)->bp_for_half;
    const uint32_t bp = (uint32_t)(nr_spi(chip)->now.block_lock & A0_BP) >> A0_BP_SHIFT;
    if (bp == 0) {
        return 0;
    }
    return bp > half ? blocks : blocks / 2 >> (half - bp);
}

bool nr_spi_is_locked(const nr_chip *chip, uint32_t block)
{
    const bool from_bottom = (nr_spi(chip)->now.block_lock & A0_TB) != 0;
    const uint32_t distance = from_bottom ? block : chip->part->info.blocks - 1 - block;
    return distance < locked_blocks(chip) || nr_spi_is_protected(chip, block);
}
