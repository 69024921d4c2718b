/* The MLC parts' rules on programs, copy-back and planes. */
#include "rawnand/mlc.h"

#include <inttypes.h>
#include <string.h>

enum {
    SECTOR_BYTES = 1024 /* 3.3 */
};

void nr_mlc_next_plane(nr_chip *chip, nr_die *die)
{
    (void)chip;
    nr_die_open_load(die, die->load.kind);
}

void nr_mlc_program_intelligent(nr_chip *chip, nr_die *die)
{
    (void)chip;
    nr_die_open_load(die, LOAD_INTELLIGENT);
}

/* 5.3, 5.13, 5.18. An erase, which closes its queue as rows, has no page. */
void nr_mlc_check_planes(nr_chip *chip, nr_die *die, nr_place place)
{
    const nr_pages *queued = &die->queue.pages;
    const nr_place last = queued->at[queued->last];
    const uint32_t plane = nr_die_plane_of(chip, place.block);
    const bool same_page = die->queue.kind == QUEUE_ROWS || last.page == place.page;
    if (nr_pages_has(queued, plane) || place.block - plane != last.block - queued->last ||
        !same_page) {
        nr_violate(chip, "mlc.plane.address", place,
                   "block %" PRIu32 " page %" PRIu32 " together with block %" PRIu32
                   " page %" PRIu32,
                   place.block, place.page, last.block, last.page);
        die->queue.doomed = true;
    }
}

/* 3.3, 5.5 */
static void check_randomized(nr_chip *chip, nr_place place, const uint8_t *data)
{
    for (uint32_t sector = 0; sector < chip->part->info.page_bytes / SECTOR_BYTES; sector++) {
        const uint8_t *bytes = data + (size_t)sector * SECTOR_BYTES;
        if (memcmp(bytes, bytes + 1, SECTOR_BYTES - 1) == 0) {
            nr_violate(chip, "mlc.program.unrandomized", place, "sector %" PRIu32 " is all %02Xh",
                       sector, bytes[0]);
            return;
        }
    }
}

/* 3.4 */
void nr_mlc_check_program(nr_chip *chip, const nr_write_request *request)
{
    const nr_place place = {request->block, request->page};
    const uint32_t next_page = nr_array_block_state(chip->array, place.block).next_page;
    const uint32_t partner = nr_part_paired_page(chip->part, place.page);
    if (next_page > 0 && place.page > next_page) {
        nr_violate(chip, "mlc.program.page-gap", place,
                   "page %" PRIu32 " programmed while page %" PRIu32 " is the next", place.page,
                   next_page);
    }
    if (partner < place.page &&
        nr_array_page_state(chip->array, place.block, partner).programs == 0) {
        nr_violate(chip, "mlc.program.pair-order", place,
                   "page %" PRIu32 " programmed before page %" PRIu32 ", which shares its cells",
                   place.page, partner);
    }
    check_randomized(chip, place, request->data);
}

static bool are_same_blocks(const nr_pages *one, const nr_pages *other)
{
    return one->planes == other->planes && one->at[one->last].block == other->at[one->last].block;
}

/* 5.8. Ends the running series, unless this program belongs to it. */
static void check_series(nr_chip *chip, nr_die *die, const nr_pages *pages)
{
    const nr_series *series = &die->series;
    const bool in_cache_program = series->kind == SERIES_CACHE_PROGRAM;
    if (die->load.kind == LOAD_INTELLIGENT
            ? series->kind == SERIES_INTELLIGENT
            : in_cache_program && are_same_blocks(&series->pages, pages)) {
        return;
    }
    const bool is_several = nr_pages_are_several(&series->pages);
    if (in_cache_program && (is_several ? die->running.kind != JOB_NONE : !series->settled)) {
        nr_violate(chip, "mlc.cache.program-block", pages->at[pages->last],
                   "a cache program goes on from block %" PRIu32 " to another",
                   series->pages.at[series->pages.last].block);
        return;
    }
    nr_mlc_check_terminated(chip, die, "a program elsewhere");
    die->series = (nr_series){0};
}

static void confirm(nr_chip *chip, nr_die *die, nr_series_kind series)
{
    nr_pages pages;
    if (!nr_die_close_load(chip, die, &pages)) {
        return;
    }
    const uint32_t strays = die->load.copied & ~die->registers.sources;
    if (strays != 0) {
        nr_violate(chip, "mlc.copyback.plane", pages.at[__builtin_ctz(strays)],
                   "a copy-back to a plane that the read did not address");
    }
    check_series(chip, die, &pages);
    nr_die_submit_program(chip, die, &pages, series);
}

void nr_mlc_confirm_program(nr_chip *chip, nr_die *die)
{
    confirm(chip, die, SERIES_NONE);
}

void nr_mlc_confirm_cache_program(nr_chip *chip, nr_die *die)
{
    const bool is_intelligent = die->load.kind == LOAD_INTELLIGENT;
    confirm(chip, die, is_intelligent ? SERIES_INTELLIGENT : SERIES_CACHE_PROGRAM);
}
