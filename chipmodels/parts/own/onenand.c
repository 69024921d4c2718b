/* What a OneNAND derives. Sections are those of Samsung's KFG1G16Q2C datasheet. */
#include "onenand/map.h"
#include "parts/own/draft.h"

/* 2.8.3 */
enum {
    DEVICE_DDP = 0x0008,
    DEVICE_DENSITY = 0x00F0,
    DEVICE_DENSITY_SHIFT = 4,
    LEAST_DENSITY_BLOCKS = 128
};

enum {
    FREE_AT_POWER_UP =
        CONFIG_ECC_BYPASS | CONFIG_RDY_POL | CONFIG_INT_POL | CONFIG_IOBE | CONFIG_RDY_CONF
};

/* Drivers take the size from the device ID, so the two must agree. */
static bool settle_id(nr_draft *draft)
{
    const uint32_t blocks = draft->part.info.blocks;
    const uint32_t density = nr_bits_for(blocks / LEAST_DENSITY_BLOCKS) << DEVICE_DENSITY_SHIFT;
    uint32_t device = (uint32_t)draft->id.values[1];
    if (!nr_draft_was_given(draft, "id")) {
        device = (device & ~(uint32_t)DEVICE_DENSITY) | density;
        draft->id.values[1] = device;
    }
    if (device & DEVICE_DDP) {
        return nr_draft_refuse(draft, "id", "is of a dual-die package, and the model has one die");
    }
    if ((device & DEVICE_DENSITY) != density) {
        return nr_draft_refuse(draft, "id",
                               "has device ID %04Xh; with %u blocks, bits 4 to 7 must be %u",
                               device, blocks, density >> DEVICE_DENSITY_SHIFT);
    }
    draft->one.manufacturer_id = (uint16_t)draft->id.values[0];
    draft->one.device_id = (uint16_t)device;
    return true;
}

static bool check_marks(nr_draft *draft)
{
    const nr_part *part = &draft->part;
    for (uint32_t i = 0; i < part->marks.place_count; i++) {
        if (part->marks.places[i].byte != part->info.page_bytes) {
            return nr_draft_refuse(draft, "marks.places",
                                   "has column %u, and the onenand family can only have %u",
                                   part->marks.places[i].byte, part->info.page_bytes);
        }
    }
    return true;
}

bool nr_draft_settle_onenand(nr_draft *draft, const nr_draft *base)
{
    const uint16_t usual = base->one.configuration_at_power_up;
    draft->one.max_programs = draft->max_programs;
    if ((draft->one.configuration_at_power_up ^ usual) & ~FREE_AT_POWER_UP) {
        return nr_draft_refuse(draft, "power_up.configuration",
                               "may differ from %04Xh only in bits 4 to 8", usual);
    }
    return nr_draft_require_power_of_two(draft, "geometry.blocks", draft->part.info.blocks) &&
           settle_id(draft) && check_marks(draft);
}
