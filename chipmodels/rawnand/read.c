/* From the array into the registers: page, multi-plane, cache and ROM reads. */
#include "rawnand/rawnand.h"

#include <inttypes.h>
#include <string.h>

void nr_die_read_mode(nr_chip *chip, nr_die *die)
{
    (void)chip;
    nr_die_latch(die, LATCH_READ);
}

/* Points the output at `pages`, which are on their way into the cache registers. */
static void offer(const nr_chip *chip, nr_die *die, const nr_pages *pages, nr_choice choice)
{
    const bool is_plain = choice == CHOICE_AFTER_READ && pages->last == 0 &&
                          nr_dialect_of(chip)->even_plane_needs_no_choice;
    die->output = (nr_output){
        .kind = OUTPUT_PAGE,
        .plane = pages->last,
        .choice = nr_pages_are_several(pages) && !is_plain ? choice : CHOICE_MADE,
    };
    if (!nr_dialect_of(chip)->keeps_registers) {
        die->registers.valid = 0;
        for (uint32_t plane = 0; plane < NR_RAW_MAX_PLANES; plane++) {
            if (!nr_pages_has(pages, plane)) {
                die->registers.filled[plane] = 0;
            }
        }
    }
    die->registers.valid |= pages->planes;
    die->registers.sources = pages->planes;
    die->registers.verified = 0;
    die->registers.for_copyback = false;
}

/* An address outside the OTP area becomes no place at all, which reads as FFh. */
static void map_to_otp(nr_chip *chip, nr_place *place)
{
    const nr_part *part = chip->part;
    if (place->block == 0 && place->page - part->otp_first_page < part->otp_pages) {
        place->block = nr_otp_block(part);
        return;
    }
    nr_violate(chip, nr_die_rules_of(chip)->otp_range, NR_NOWHERE,
               "a read of block %" PRIu32 " page %" PRIu32 " in OTP mode", place->block,
               place->page);
    *place = NR_NOWHERE;
}

bool nr_die_read_queued(nr_chip *chip, nr_die *die, nr_series_kind series)
{
    const bool has_column = die->latch.command == LATCH_READ;
    nr_job job = {.kind = JOB_READ, .continues = series == SERIES_INTELLIGENT};
    nr_die_enqueue_latched(chip, die, QUEUE_READ);
    if (!nr_die_dequeue(die, &job.pages)) {
        return false;
    }
    if (has_column) {
        nr_die_use_column(chip, die);
    } else {
        nr_die_set_column(die, 0);
    }
    if (nr_die_in_otp_mode(die)) {
        map_to_otp(chip, &job.pages.at[job.pages.last]);
    }
    /* An intelligent copy-back's reads leave its programs' results alone. */
    if (series != SERIES_INTELLIGENT || die->series.kind != SERIES_INTELLIGENT) {
        nr_die_clear_outcome(chip, die);
        die->series = (nr_series){.kind = series, .pages = job.pages};
    }
    offer(chip, die, &job.pages, CHOICE_AFTER_READ);
    die->registers.fetched = 0;
    nr_die_submit(chip, die, &job);
    return true;
}

void nr_die_read_page(nr_chip *chip, nr_die *die)
{
    nr_die_read_queued(chip, die, SERIES_READ);
}

void nr_die_read_for_copyback(nr_chip *chip, nr_die *die)
{
    if (nr_die_read_queued(chip, die, SERIES_NONE)) {
        die->registers.for_copyback = true;
    }
}

void nr_die_read_multi_plane(nr_chip *chip, nr_die *die)
{
    nr_die_enqueue_latched(chip, die, QUEUE_READ);
    nr_die_dummy_busy(chip, die);
}

const char *nr_die_needs_read(const nr_chip *chip, const nr_die *die)
{
    (void)chip;
    const bool follows = die->series.kind == SERIES_READ || die->series.kind == SERIES_CACHE_READ;
    return follows ? NULL : "without a page read before it";
}

static void fetch(nr_chip *chip, nr_die *die, const nr_pages *next)
{
    const nr_job job = {
        .kind = JOB_FETCH,
        .pages = *next,
        .cached = true,
        .transfer_ns = nr_chip_busy_ns(chip, nr_raw_times_of(chip)->t_rcbsy),
    };
    nr_die_latch(die, LATCH_NONE);
    nr_die_set_column(die, 0);
    offer(chip, die, &die->series.pages, CHOICE_AFTER_FETCH);
    die->series = (nr_series){
        .kind = next->planes != 0 ? SERIES_CACHE_READ : SERIES_NONE,
        .pages = *next,
    };
    nr_die_submit(chip, die, &job);
}

/* The family has made sure that each plane has a next page. */
void nr_die_read_cache_sequential(nr_chip *chip, nr_die *die)
{
    nr_pages next = die->series.pages;
    for (uint32_t plane = 0; plane < NR_RAW_MAX_PLANES; plane++) {
        nr_place *place = &next.at[plane];
        if (++place->page == chip->part->info.pages_per_block) {
            *place = (nr_place){place->block + chip->part->info.planes, 0};
        }
    }
    fetch(chip, die, &next);
}

void nr_die_read_cache_random(nr_chip *chip, nr_die *die)
{
    nr_pages next;
    nr_die_enqueue_latched(chip, die, QUEUE_READ);
    if (nr_die_dequeue(die, &next)) {
        fetch(chip, die, &next);
    }
}

void nr_die_read_cache_last(nr_chip *chip, nr_die *die)
{
    fetch(chip, die, &(nr_pages){0});
}

/* A page of NR_NO_ADDRESS reads as FFh. */
void nr_die_read_rom(nr_chip *chip, nr_die *die, nr_output_kind kind, uint32_t page)
{
    nr_job job = {.kind = JOB_READ, .pages = {.planes = PLANE_BIT(0)}};
    job.pages.at[0] = (nr_place){nr_rom_block(chip->part), page};
    die->registers.valid = job.pages.planes;
    die->output = (nr_output){.kind = kind};
    nr_die_set_column(die, 0);
    nr_die_submit(chip, die, &job);
}

uint64_t nr_die_begin_read(nr_chip *chip, nr_die *die)
{
    for (uint32_t plane = 0; plane < chip->part->info.planes; plane++) {
        if (die->registers.fetched & PLANE_BIT(plane)) {
            memcpy(nr_die_cache_to_fill(chip, die, plane), nr_die_data_register(chip, die, plane),
                   nr_raw_page_bytes(chip->part));
        }
    }
    die->registers.fetched = 0;
    return nr_chip_busy_ns(chip, nr_raw_times_of(chip)->t_r);
}

void nr_die_end_read(nr_chip *chip, nr_die *die)
{
    const nr_job *job = &die->running;
    for (uint32_t plane = 0; plane < chip->part->info.planes; plane++) {
        if (!nr_pages_has(&job->pages, plane)) {
            continue;
        }
        const nr_place place = job->pages.at[plane];
        uint8_t *cells = job->cached ? nr_die_data_register(chip, die, plane)
                                     : nr_die_cache_to_fill(chip, die, plane);
        if (place.page == NR_NO_ADDRESS) {
            memset(cells, NR_ERASED, nr_raw_page_bytes(chip->part));
        } else {
            nr_chip_sense(chip, place.block, place.page, cells);
        }
    }
    die->registers.fetched = job->cached ? job->pages.planes : 0;
}
