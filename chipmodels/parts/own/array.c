/* What every family derives alike: geometry, ratings, marks and pairing. */
#include "parts/own/draft.h"

#include <limits.h>
#include <math.h>

enum {
    CORNER_VALUES = 3
};

static bool settle_geometry(nr_draft *draft)
{
    nr_part_info *info = &draft->part.info;
    nr_ratings *ratings = &draft->part.ratings;
    if (!nr_draft_require_power_of_two(draft, "geometry.page_bytes", info->page_bytes) ||
        !nr_draft_require_power_of_two(draft, "geometry.planes", info->planes) ||
        !nr_draft_require_power_of_two(draft, "ecc.sector_bytes", draft->sector_bytes)) {
        return false;
    }
    if (ratings->blocks % info->planes != 0) {
        return nr_draft_refuse(draft, "geometry.blocks", "is %u, which %u planes cannot share",
                               ratings->blocks, info->planes);
    }
    if (info->spare_bytes % 2 != 0) {
        return nr_draft_refuse(draft, "geometry.spare_bytes", "is %u, and must be even",
                               info->spare_bytes);
    }
    info->blocks = ratings->blocks * info->chip_enables;
    ratings->data_bits = draft->sector_bytes * CHAR_BIT;
    return true;
}

static bool settle_valid_blocks(nr_draft *draft, const nr_ratings *base)
{
    nr_ratings *ratings = &draft->part.ratings;
    if (!nr_draft_was_given(draft, "ratings.min_valid_blocks")) {
        ratings->min_valid_blocks =
            (uint32_t)((uint64_t)ratings->blocks * base->min_valid_blocks / base->blocks);
    }
    if (ratings->min_valid_blocks > ratings->blocks ||
        ratings->min_valid_blocks < ratings->blocks / 2) {
        return nr_draft_refuse(draft, "ratings.min_valid_blocks",
                               "is %u, and must be from half to all of a chip enable's %u blocks",
                               ratings->min_valid_blocks, ratings->blocks);
    }
    if (draft->part.marks.guaranteed_blocks > ratings->min_valid_blocks) {
        return nr_draft_refuse(draft, "marks.guaranteed_blocks",
                               "is %u, more than the %u valid blocks",
                               draft->part.marks.guaranteed_blocks, ratings->min_valid_blocks);
    }
    draft->part.info.min_valid_blocks = ratings->min_valid_blocks * draft->part.info.chip_enables;
    return true;
}

static bool settle_retention(nr_draft *draft, const nr_ratings *base)
{
    nr_ratings *ratings = &draft->part.ratings;
    const bool follows = !nr_draft_was_given(draft, "ratings.retention");
    draft->part.info.rated_cycles = ratings->rated_cycles;
    ratings->corner_count = draft->corners.count / CORNER_VALUES;
    for (size_t i = 0; i < ratings->corner_count; i++) {
        double *row = &draft->corners.values[i * CORNER_VALUES];
        if (follows) {
            row[0] = floor(row[0] * ratings->rated_cycles / base->rated_cycles);
        }
        if (row[0] > ratings->rated_cycles) {
            return nr_draft_refuse(draft, "ratings.retention",
                                   "has cycles %.0f, beyond the %u of \"ratings.cycles\"", row[0],
                                   ratings->rated_cycles);
        }
        ratings->corners[i] = (nr_corner){(uint32_t)row[0], row[1], row[2]};
    }
    return true;
}

/* A mark stays on the last page, and at its offset in the spare area. */
static void move_mark(double *row, const nr_part_info *from, const nr_part_info *to)
{
    if (row[0] == from->pages_per_block - 1) {
        row[0] = to->pages_per_block - 1;
    }
    if (row[1] >= from->page_bytes) {
        row[1] = row[1] - from->page_bytes + to->page_bytes;
    }
}

static bool check_mark(nr_draft *draft, uint32_t index)
{
    const nr_bad_marks *marks = &draft->part.marks;
    const nr_mark_place place = marks->places[index];
    if (place.page >= draft->part.info.pages_per_block ||
        place.byte + marks->width > nr_raw_page_bytes(&draft->part)) {
        return nr_draft_refuse(draft, "marks.places", "has page %u column %u, outside the block",
                               place.page, place.byte);
    }
    /* Any other column of the main area is likely a base's, left behind as the page grew. */
    if (place.byte > 0 && place.byte < draft->part.info.page_bytes) {
        return nr_draft_refuse(draft, "marks.places",
                               "has column %u, which is neither 0 nor in the spare area from %u",
                               place.byte, draft->part.info.page_bytes);
    }
    for (uint32_t i = 0; i < index; i++) {
        const nr_mark_place other = marks->places[i];
        if (other.page == place.page && other.byte < place.byte + marks->width &&
            place.byte < other.byte + marks->width) {
            return nr_draft_refuse(draft, "marks.places", "has page %u column %u twice", place.page,
                                   place.byte);
        }
    }
    return true;
}

static bool settle_marks(nr_draft *draft, const nr_part *base)
{
    nr_bad_marks *marks = &draft->part.marks;
    marks->place_count = draft->places.count / 2;
    for (uint32_t i = 0; i < marks->place_count; i++) {
        double *row = &draft->places.values[(size_t)i * 2];
        if (!nr_draft_was_given(draft, "marks.places")) {
            move_mark(row, &base->info, &draft->part.info);
        }
        marks->places[i] = (nr_mark_place){(uint32_t)row[0], (uint32_t)row[1]};
        if (!check_mark(draft, i)) {
            return false;
        }
    }
    if (draft->part.mark_span < marks->width) {
        draft->part.mark_span = marks->width;
    }
    return true;
}

static bool settle_pairing(nr_draft *draft)
{
    const uint32_t pages = draft->part.info.pages_per_block;
    uint16_t *partners = draft->paired_pages;
    if (draft->pairs.count != pages) {
        return nr_draft_refuse(draft, "pairing", "has %u pairs, and a block has %u pages",
                               draft->pairs.count / 2, pages);
    }
    for (uint32_t page = 0; page < pages; page++) {
        partners[page] = (uint16_t)page;
    }
    for (uint32_t i = 0; i < pages; i += 2) {
        const uint16_t lower = (uint16_t)draft->pairs.values[i];
        const uint16_t upper = (uint16_t)draft->pairs.values[i + 1];
        if (lower >= upper || upper >= pages) {
            return nr_draft_refuse(draft, "pairing",
                                   "has [%u, %u], which is not a page and a later one of %u", lower,
                                   upper, pages);
        }
        if (partners[lower] != lower || partners[upper] != upper) {
            return nr_draft_refuse(draft, "pairing", "has page %u twice",
                                   partners[lower] != lower ? lower : upper);
        }
        partners[lower] = upper;
        partners[upper] = lower;
    }
    draft->part.paired_pages = partners;
    return true;
}

bool nr_draft_settle_array(nr_draft *draft, const nr_draft *base)
{
    return settle_geometry(draft) && settle_valid_blocks(draft, &base->part.ratings) &&
           settle_retention(draft, &base->part.ratings) && settle_marks(draft, &base->part) &&
           (!base->part.paired_pages || settle_pairing(draft));
}
