/* What an ONFI or MLC part derives: its addresses, required code and timing modes. */
#include "parts/own/draft.h"

#include <limits.h>

enum {
    PAGES_MULTIPLE = 32,
    SPARE_BESIDE_PARITY = 2, /* in each sector: room for a mark */
    MODE_5_CYCLE_NS = 20     /* ONFI 1.0; the built-in parts stop at mode 4 */
};

static bool settle_addresses(nr_draft *draft)
{
    const nr_part *part = &draft->part;
    if (part->info.pages_per_block % PAGES_MULTIPLE != 0) {
        return nr_draft_refuse(draft, "geometry.pages_per_block",
                               "is %u, and must be a multiple of %d", part->info.pages_per_block,
                               PAGES_MULTIPLE);
    }
    const uint32_t bits =
        nr_bits_for(part->info.pages_per_block) + nr_bits_for(part->ratings.blocks);
    const uint32_t needed = (bits + CHAR_BIT - 1) / CHAR_BIT;
    if (needed > NR_RAW_MAX_ROW_CYCLES) {
        return nr_draft_refuse(draft, "geometry.blocks",
                               "gives more pages than %d row cycles reach", NR_RAW_MAX_ROW_CYCLES);
    }
    if (!nr_draft_was_given(draft, "geometry.row_cycles")) {
        draft->raw.row_cycles = needed;
    }
    return draft->raw.row_cycles >= needed ||
           nr_draft_refuse(draft, "geometry.row_cycles", "is %u, too few for a row of %u bits",
                           draft->raw.row_cycles, bits);
}

/* A codeword is a sector and its share of the spare area. */
static bool settle_code(nr_draft *draft)
{
    const nr_part_info *info = &draft->part.info;
    nr_ratings *ratings = &draft->part.ratings;
    if (info->spare_bytes > info->page_bytes / 2) {
        return nr_draft_refuse(draft, "geometry.spare_bytes", "is %u, more than half a page",
                               info->spare_bytes);
    }
    const uint32_t share = info->spare_bytes / (info->page_bytes / draft->sector_bytes);
    ratings->codeword_bits = (draft->sector_bytes + share) * CHAR_BIT;
    const uint32_t m = nr_bits_for(ratings->codeword_bits + 1);
    const uint32_t needed = (m * ratings->ecc_bits + CHAR_BIT - 1) / CHAR_BIT + SPARE_BESIDE_PARITY;
    return needed <= share ||
           nr_draft_refuse(draft, "ecc.bits",
                           "is %u, which takes %u spare bytes for each sector of %u, and "
                           "\"geometry.spare_bytes\" leaves %u",
                           ratings->ecc_bits, needed, draft->sector_bytes, share);
}

static bool settle_modes(nr_draft *draft, const nr_draft *base)
{
    nr_raw_table *table = &draft->raw;
    for (uint32_t mode = 0; mode < NR_RAW_TIMING_MODES; mode++) {
        if (mode > draft->fastest_mode) {
            table->modes[mode].t_wc = 0;
            table->modes[mode].t_rc = 0;
        } else if (mode > base->fastest_mode) {
            table->modes[mode].t_wc = MODE_5_CYCLE_NS;
            table->modes[mode].t_rc = MODE_5_CYCLE_NS;
        }
    }
    return table->features_at_power_up.timing_mode <= draft->fastest_mode ||
           nr_draft_refuse(draft, "power_up.timing_mode", "is above \"timings.fastest_mode\"");
}

bool nr_draft_settle_raw(nr_draft *draft, const nr_draft *base)
{
    nr_raw_table *table = &draft->raw;
    table->max_programs = draft->max_programs;
    table->id.count = draft->id.count;
    for (uint32_t i = 0; i < draft->id.count; i++) {
        table->id.bytes[i] = (uint8_t)draft->id.values[i];
    }
    if (table->id.bytes[0] == NR_HIGH_Z) {
        return nr_draft_refuse(draft, "id", "starts with FFh, as if no chip answered");
    }
    if (draft->family == FAMILY_MLC && table->features_at_power_up.drive_strength % 2 != 0) {
        return nr_draft_refuse(draft, "power_up.drive_strength", "must be 2, 4 or 6");
    }
    return settle_addresses(draft) && settle_code(draft) && settle_modes(draft, base);
}
