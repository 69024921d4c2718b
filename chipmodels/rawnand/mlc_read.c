/* The MLC parts' two-plane and cache reads, and register read-out. */
#include "rawnand/mlc.h"

/* 4.13, 4.22 */
void nr_mlc_check_terminated(nr_chip *chip, nr_die *die, const char *what)
{
    const nr_series_kind kind = die->series.kind;
    if ((kind == SERIES_CACHE_READ || kind == SERIES_CACHE_PROGRAM) &&
        nr_pages_are_several(&die->series.pages)) {
        nr_violate(chip, "mlc.cache.unterminated", NR_NOWHERE,
                   "%s after a two-plane %s, with no RESET between", what,
                   kind == SERIES_CACHE_READ ? "31h" : "15h");
        die->series = (nr_series){0};
    }
}

void nr_mlc_next_row(nr_chip *chip, nr_die *die)
{
    nr_die_enqueue_latched(chip, die, QUEUE_ROWS);
    nr_die_latch(die, LATCH_ROW);
}

/* 5.3 */
static void check_sources(nr_chip *chip, const nr_pages *pages)
{
    for (uint32_t plane = 0; nr_pages_are_several(pages) && plane < NR_RAW_MAX_PLANES; plane++) {
        const nr_place place = pages->at[plane];
        if (nr_pages_has(pages, plane) &&
            (nr_array_page_state(chip->array, place.block, place.page).regions &
             PROGRAMMED_ALONE)) {
            nr_violate(chip, "mlc.plane.read-source", place,
                       "a two-plane read of a page that was programmed alone");
            return;
        }
    }
}

static bool start_read(nr_chip *chip, nr_die *die, nr_series_kind series)
{
    nr_mlc_check_terminated(chip, die, "a read");
    if (!nr_die_read_queued(chip, die, series)) {
        return false;
    }
    check_sources(chip, die->waiting.kind == JOB_READ ? &die->waiting.pages : &die->running.pages);
    return true;
}

/* Of two planes, only 33h opens a cache read. */
void nr_mlc_read(nr_chip *chip, nr_die *die)
{
    start_read(chip, die, die->latch.command == LATCH_READ ? SERIES_READ : SERIES_NONE);
}

void nr_mlc_read_for_copyback(nr_chip *chip, nr_die *die)
{
    if (start_read(chip, die, SERIES_NONE)) {
        die->registers.for_copyback = true;
    }
}

void nr_mlc_read_intelligent(nr_chip *chip, nr_die *die)
{
    start_read(chip, die, SERIES_INTELLIGENT);
}

void nr_mlc_read_for_cache(nr_chip *chip, nr_die *die)
{
    if (start_read(chip, die, SERIES_READ)) {
        die->outcome.of_cache_operation = true;
    }
}

/* 5.2 */
void nr_mlc_cache_read(nr_chip *chip, nr_die *die)
{
    const nr_place place = die->series.pages.at[die->series.pages.last];
    if (place.page + 1 == chip->part->info.pages_per_block) {
        nr_violate(chip, "mlc.cache.read-block", place, "31h after a block's last page");
        nr_die_read_cache_last(chip, die);
    } else {
        nr_die_read_cache_sequential(chip, die);
        check_sources(chip, &die->series.pages);
    }
}

/* 5.9 to 5.12. Once a series is seen to be over, the next program is no part of it. */
static void check_read_out(nr_chip *chip, const nr_die *die)
{
    if (die->series.kind == SERIES_CACHE_PROGRAM && !(die->series.settled && die->load.open)) {
        nr_violate(chip, "mlc.register.during-cache", NR_NOWHERE,
                   "a register read-out during a cache program");
    }
}

void nr_mlc_output_column(nr_chip *chip, nr_die *die)
{
    check_read_out(chip, die);
    nr_die_latch(die, LATCH_READ_COLUMN);
}

void nr_mlc_output_plane(nr_chip *chip, nr_die *die)
{
    check_read_out(chip, die);
    const bool is_whole = nr_die_close_address(chip, die, nr_die_full_cycles(chip));
    const uint32_t plane = nr_die_latched_plane(chip, die, NR_RAW_COLUMN_CYCLES);
    nr_die_latch(die, LATCH_PLANE_COLUMN);
    die->latch.plane = is_whole ? plane : die->output.plane;
}
