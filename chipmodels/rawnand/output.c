/* Data output, and the commands that steer it. */
#include "rawnand/rawnand.h"

void nr_die_change_read_column(nr_chip *chip, nr_die *die)
{
    (void)chip;
    nr_die_latch(die, LATCH_READ_COLUMN);
}

void nr_die_select_cache_register(nr_chip *chip, nr_die *die)
{
    (void)chip;
    nr_die_latch(die, LATCH_SELECT_CACHE);
}

static bool is_from_registers(nr_output_kind kind)
{
    return kind == OUTPUT_PAGE || kind == OUTPUT_PARAMETERS || kind == OUTPUT_UNIQUE_ID;
}

/* Returns whether the address can be used. */
static bool choose_register(nr_chip *chip, nr_die *die)
{
    const nr_latch command = die->latch.command;
    uint32_t plane = die->latch.plane;
    if (command == LATCH_SELECT_CACHE) {
        nr_place place;
        if (!nr_die_close_address(chip, die, nr_die_full_cycles(chip)) ||
            !nr_die_latched_row(chip, die, NR_RAW_COLUMN_CYCLES, &place)) {
            return false;
        }
        plane = nr_die_plane_of(chip, place.block);
    } else if (!nr_die_close_address(chip, die, NR_RAW_COLUMN_CYCLES)) {
        return false;
    }
    if (command != LATCH_READ_COLUMN) {
        die->output.plane = plane;
        die->output.choice = CHOICE_MADE;
    }
    return true;
}

void nr_die_confirm_column(nr_chip *chip, nr_die *die)
{
    if (!choose_register(chip, die)) {
        die->ignoring = true;
        return;
    }
    if (!is_from_registers(die->output.kind)) {
        die->output.kind = OUTPUT_PAGE;
    }
    die->load.in_sections = true;
    nr_die_use_column(chip, die);
}

void nr_die_leave_array(nr_die *die)
{
    die->series = (nr_series){0};
    die->output = (nr_output){0};
    die->outcome.otp_refused = false;
    die->outcome.of_cache_operation = false;
    nr_die_clear_registers(die);
}

void nr_die_offer_record(nr_die *die, nr_output_kind kind, const nr_raw_id *record)
{
    die->output = (nr_output){.kind = kind, .record = *record};
    nr_die_set_column(die, 0);
}

static void output_record(nr_die *die, uint8_t *data, size_t count)
{
    const nr_raw_id *record = &die->output.record;
    const uint32_t repeats = nr_die_is_synchronous(die) ? DDR_BYTES : 1;
    for (size_t i = 0; record->count > 0 && i < count; i++) {
        data[i] = record->bytes[die->column / repeats];
        die->column = (die->column + 1) % (record->count * repeats);
    }
}

static void check_choice(nr_chip *chip, nr_die *die)
{
    const nr_die_rules *rules = nr_die_rules_of(chip);
    if (die->output.choice != CHOICE_MADE) {
        nr_violate(chip,
                   die->output.choice == CHOICE_AFTER_READ ? rules->choice_after_read
                                                           : rules->choice_after_fetch,
                   NR_NOWHERE, "output after a read of several planes, with no plane chosen");
        die->output.choice = CHOICE_MADE;
    }
}

/* Why there is nothing to output, or NULL. */
static const char *lack_of_output(const nr_die *die)
{
    if (die->latch.command != LATCH_NONE) {
        return "in the middle of a command";
    }
    if (die->output.kind == OUTPUT_NONE) {
        return "after no command that provides any";
    }
    const bool is_valid = (die->registers.valid & PLANE_BIT(die->output.plane)) != 0;
    return is_valid || !is_from_registers(die->output.kind) ? NULL
                                                            : "from a register that holds no page";
}

/* Output ends a command that has no closing cycle. Returns whether the command was whole. */
static bool close_latch(nr_chip *chip, nr_die *die)
{
    switch (die->latch.command) {
    case LATCH_READ:
        if (die->latch.count == 0) {
            nr_die_latch(die, LATCH_NONE);
        }
        return true;
    case LATCH_SELECT_LUN:
        return nr_die_close_address(chip, die, nr_raw_table_of(chip)->row_cycles);
    case LATCH_ID:
    case LATCH_PARAMETERS:
    case LATCH_UNIQUE_ID:
    case LATCH_GET_FEATURES:
        return nr_die_close_address(chip, die, 1);
    default:
        return true;
    }
}

void nr_die_output(nr_chip *chip, nr_die *die, uint8_t *data, size_t count)
{
    if (!close_latch(chip, die)) {
        die->ignoring = true;
        return;
    }
    const char *lack = lack_of_output(die);
    if (lack) {
        nr_violate(chip, nr_die_rules_of(chip)->out_invalid, NR_NOWHERE, "data output %s", lack);
    } else if (is_from_registers(die->output.kind)) {
        check_choice(chip, die);
        nr_die_read_cache(chip, die, data, count);
    } else {
        output_record(die, data, count);
    }
}
