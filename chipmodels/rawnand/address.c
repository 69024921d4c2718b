/* Address cycles, and the columns and rows that they spell. */
#include "rawnand/rawnand.h"

#include <inttypes.h>
#include <limits.h>

void nr_die_latch(nr_die *die, nr_latch command)
{
    die->latch = (nr_address_latch){.command = command};
}

uint32_t nr_die_full_cycles(const nr_chip *chip)
{
    return NR_RAW_COLUMN_CYCLES + nr_raw_table_of(chip)->row_cycles;
}

static void select_lun(nr_chip *chip, nr_die *die)
{
    nr_place place;
    die->latch.command = LATCH_NONE;
    die->ignoring = !nr_die_latched_row(chip, die, 0, &place);
    if (!die->ignoring) {
        die->status_view = STATUS_PLANE;
        die->status_plane = nr_die_plane_of(chip, place.block);
    }
}

void nr_die_take_address(nr_chip *chip, nr_die *die, uint8_t cycle)
{
    nr_address_latch *latch = &die->latch;
    const nr_latch command = latch->command;
    if (command == LATCH_NONE || latch->count > sizeof latch->cycles) {
        return;
    }
    if (latch->count < sizeof latch->cycles) {
        latch->cycles[latch->count] = cycle;
    }
    latch->count++;
    switch (command) {
    case LATCH_SELECT_LUN:
        if (latch->count == nr_raw_table_of(chip)->row_cycles) {
            select_lun(chip, die);
        }
        break;
    case LATCH_ID:
    case LATCH_PARAMETERS:
    case LATCH_UNIQUE_ID:
    case LATCH_GET_FEATURES:
        latch->command = LATCH_NONE;
        nr_dialect_of(chip)->identify(chip, die, command, cycle);
        break;
    default:
        break;
    }
}

bool nr_die_close_address(nr_chip *chip, nr_die *die, uint32_t cycles)
{
    const uint32_t count = die->latch.count;
    die->latch.command = LATCH_NONE;
    if (count == cycles || (count > cycles && nr_dialect_of(chip)->ignores_extra_addresses)) {
        return true;
    }
    nr_violate(chip, nr_die_rules_of(chip)->address_cycles, NR_NOWHERE,
               "%" PRIu32 "%s address cycles, where the command takes %" PRIu32, count,
               count > sizeof die->latch.cycles ? " or more" : "", cycles);
    return false;
}

static uint32_t value_of(const nr_die *die, uint32_t first_cycle, uint32_t cycles)
{
    uint32_t value = 0;
    for (uint32_t i = 0; i < cycles; i++) {
        value |= (uint32_t)die->latch.cycles[first_cycle + i] << (i * CHAR_BIT);
    }
    return value;
}

/* The block counts within the die, and may be past its last. */
static nr_place split_row(const nr_chip *chip, const nr_die *die, uint32_t first_cycle)
{
    const uint32_t row = value_of(die, first_cycle, nr_raw_table_of(chip)->row_cycles);
    uint32_t page_bits = 0;
    while ((UINT64_C(1) << page_bits) < chip->part->info.pages_per_block) {
        page_bits++;
    }
    const uint32_t block = row >> page_bits;
    return (nr_place){block, row - (block << page_bits)};
}

uint32_t nr_die_latched_plane(const nr_chip *chip, const nr_die *die, uint32_t first_cycle)
{
    return split_row(chip, die, first_cycle).block % chip->part->info.planes;
}

bool nr_die_latched_row(nr_chip *chip, const nr_die *die, uint32_t first_cycle, nr_place *place)
{
    const nr_place row = split_row(chip, die, first_cycle);
    const uint32_t blocks = nr_die_blocks(chip);
    if (row.block >= blocks || row.page >= chip->part->info.pages_per_block) {
        nr_violate(chip, nr_die_rules_of(chip)->row_range, NR_NOWHERE,
                   "the address of block %" PRIu32 " page %" PRIu32 "; the last block is %" PRIu32,
                   row.block, row.page, blocks - 1);
        return false;
    }
    *place = (nr_place){die->number * blocks + row.block, row.page};
    return true;
}

void nr_die_set_column(nr_die *die, uint32_t column)
{
    die->column = column;
    die->column_reported = false;
}

void nr_die_use_column(nr_chip *chip, nr_die *die)
{
    const uint32_t page_bytes = nr_raw_page_bytes(chip->part);
    const uint32_t column = value_of(die, 0, NR_RAW_COLUMN_CYCLES);
    nr_die_set_column(die, nr_die_is_synchronous(die) ? column - column % DDR_BYTES : column);
    if (column >= page_bytes) {
        nr_violate(chip, nr_die_rules_of(chip)->column_range, NR_NOWHERE,
                   "the address of column %" PRIu32 "; the last is %" PRIu32, column,
                   page_bytes - 1);
        die->column_reported = true;
    }
}
