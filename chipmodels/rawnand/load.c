/* A program's addresses and data, from its first command to its last. */
#include "rawnand/rawnand.h"

#include <inttypes.h>

void nr_die_open_load(nr_die *die, nr_load_kind kind)
{
    if (die->queue.kind != QUEUE_PROGRAM) {
        die->load = (nr_load){0};
        if (kind == LOAD_NEW) {
            nr_die_clear_registers(die);
        }
    }
    die->load.open = true;
    die->load.kind = kind;
    die->output.kind = OUTPUT_NONE;
    nr_die_latch(die, LATCH_PROGRAM);
}

void nr_die_program_page(nr_chip *chip, nr_die *die)
{
    (void)chip;
    nr_die_open_load(die, LOAD_NEW);
}

void nr_die_copyback_program(nr_chip *chip, nr_die *die)
{
    (void)chip;
    nr_die_open_load(die, LOAD_COPYBACK);
}

void nr_die_change_write_column(nr_chip *chip, nr_die *die)
{
    (void)chip;
    die->output.kind = OUTPUT_NONE;
    nr_die_latch(die, LATCH_WRITE_COLUMN);
}

/* Returns whether the address can be used. */
static bool aim(nr_chip *chip, nr_die *die)
{
    nr_load *load = &die->load;
    if (!nr_die_close_address(chip, die, nr_die_full_cycles(chip)) ||
        !nr_die_latched_row(chip, die, NR_RAW_COLUMN_CYCLES, &load->target)) {
        return false;
    }
    const uint32_t plane = nr_die_plane_of(chip, load->target.block);
    if (load->kind != LOAD_NEW && !nr_pages_has(&die->queue.pages, plane)) {
        load->copied |= PLANE_BIT(plane);
    }
    die->registers.valid |= PLANE_BIT(plane);
    die->output.plane = plane;
    die->output.choice = CHOICE_MADE;
    return true;
}

/* CHANGE WRITE COLUMN, or with a row CHANGE ROW ADDRESS. */
static bool aim_again(nr_chip *chip, nr_die *die)
{
    const char *rule = nr_die_rules_of(chip)->row_plane;
    if (!rule || die->latch.count <= NR_RAW_COLUMN_CYCLES) {
        return nr_die_close_address(chip, die, NR_RAW_COLUMN_CYCLES);
    }
    nr_place place;
    if (!nr_die_close_address(chip, die, nr_die_full_cycles(chip)) ||
        !nr_die_latched_row(chip, die, NR_RAW_COLUMN_CYCLES, &place) || die->queue.doomed) {
        return false;
    }
    if (nr_die_plane_of(chip, place.block) != nr_die_plane_of(chip, die->load.target.block)) {
        nr_violate(chip, rule, place, "85h moves a program of block %" PRIu32 " to another plane",
                   die->load.target.block);
        return false;
    }
    die->load.target = place;
    return true;
}

void nr_die_settle_load(nr_chip *chip, nr_die *die)
{
    const nr_latch command = die->latch.command;
    if (command != LATCH_PROGRAM && command != LATCH_WRITE_COLUMN) {
        return;
    }
    if (command == LATCH_PROGRAM ? aim(chip, die) : aim_again(chip, die)) {
        nr_die_use_column(chip, die);
    } else {
        die->queue.doomed = true;
    }
}

void nr_die_input(nr_chip *chip, nr_die *die, const uint8_t *data, size_t count)
{
    if (die->latch.command == LATCH_SET_FEATURES) {
        nr_die_input_features(chip, die, data, count);
        return;
    }
    nr_die_settle_load(chip, die);
    if (!die->load.open || die->latch.command != LATCH_NONE || die->output.kind != OUTPUT_NONE) {
        nr_violate(chip, nr_die_rules_of(chip)->in_unexpected, NR_NOWHERE,
                   "input of %zu bytes that no command takes", count);
    } else if (!die->queue.doomed) {
        nr_die_write_cache(chip, die, nr_die_plane_of(chip, die->load.target.block), data, count);
    }
}

static void enqueue_load(nr_chip *chip, nr_die *die)
{
    die->queue.kind = QUEUE_PROGRAM;
    if (!die->queue.doomed) {
        nr_die_enqueue(chip, die, QUEUE_PROGRAM, die->load.target);
    }
    die->load.open = false;
    die->load.in_sections = false;
    die->output.kind = OUTPUT_NONE;
}

void nr_die_program_multi_plane(nr_chip *chip, nr_die *die)
{
    enqueue_load(chip, die);
    nr_die_dummy_busy(chip, die);
}

bool nr_die_close_load(nr_chip *chip, nr_die *die, nr_pages *pages)
{
    enqueue_load(chip, die);
    return nr_die_dequeue(die, pages);
}
