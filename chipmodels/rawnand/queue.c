/* The pages that the host addresses, plane by plane, for one array operation. */
#include "rawnand/rawnand.h"

void nr_die_enqueue(nr_chip *chip, nr_die *die, nr_queue_kind kind, nr_place place)
{
    nr_pages *pages = &die->queue.pages;
    const uint32_t plane = nr_die_plane_of(chip, place.block);
    die->queue.kind = kind;
    if (pages->planes != 0 && !die->queue.doomed) {
        nr_dialect_of(chip)->check_planes(chip, die, place);
    }
    pages->planes |= PLANE_BIT(plane);
    pages->last = plane;
    pages->at[plane] = place;
}

void nr_die_enqueue_latched(nr_chip *chip, nr_die *die, nr_queue_kind kind)
{
    const uint32_t first_cycle = die->latch.command == LATCH_ROW ? 0 : NR_RAW_COLUMN_CYCLES;
    const uint32_t cycles = first_cycle + nr_raw_table_of(chip)->row_cycles;
    nr_place place;
    if (nr_die_close_address(chip, die, cycles) &&
        nr_die_latched_row(chip, die, first_cycle, &place)) {
        nr_die_enqueue(chip, die, kind, place);
    } else {
        die->queue.kind = kind;
        die->queue.doomed = true;
    }
}

bool nr_die_dequeue(nr_die *die, nr_pages *pages)
{
    const bool starts = !die->queue.doomed;
    *pages = die->queue.pages;
    die->queue = (nr_queue){0};
    /* The planes share one page decoder. */
    for (uint32_t plane = 0; plane < NR_RAW_MAX_PLANES; plane++) {
        pages->at[plane].page = pages->at[pages->last].page;
    }
    /* What the host sends or reads for an operation that never started is no second violation. */
    die->ignoring = !starts;
    return starts;
}

void nr_die_dummy_busy(nr_chip *chip, nr_die *die)
{
    nr_die_hold(chip, die, HOLD_TIMER, nr_chip_busy_ns(chip, nr_raw_times_of(chip)->t_dbsy));
}
