/* What a SPI-NAND part derives: its addresses, ECC layout, status coding and registers. */
#include "spinand/spinand.h"
#include "parts/own/draft.h"

#include <limits.h>
#include <stdio.h>

enum {
    ROW_BITS = 24,
    KEY_BYTES = 32,
    B0_DRIVE_STRENGTH = 0x0C
};

static bool settle_addresses(nr_draft *draft)
{
    const nr_part_info *info = &draft->part.info;
    nr_spi_table *table = &draft->spi;
    const char *const key = "geometry.plane_select_bit";
    if (!nr_draft_require_power_of_two(draft, "geometry.blocks", info->blocks) ||
        !nr_draft_require_power_of_two(draft, "geometry.pages_per_block", info->pages_per_block)) {
        return false;
    }
    if (nr_bits_for(info->blocks * info->pages_per_block) > ROW_BITS) {
        return nr_draft_refuse(draft, "geometry.blocks", "gives more pages than a row address has");
    }
    table->column_bits = nr_bits_for(nr_raw_page_bytes(&draft->part));
    if (!nr_draft_was_given(draft, key)) {
        table->plane_select_bit = info->planes > 1 ? table->column_bits : 0;
        return true;
    }
    if (info->planes == 1) {
        return nr_draft_refuse(draft, key, "needs \"geometry.planes\" to be 2");
    }
    return table->plane_select_bit >= table->column_bits ||
           nr_draft_refuse(draft, key, "is %u, and the column itself takes bits 0 to %u",
                           table->plane_select_bit, table->column_bits - 1);
}

static bool was_given(const nr_draft *draft, const char *field, const char *member)
{
    char key[KEY_BYTES];
    snprintf(key, sizeof key, "%s.%s", field, member);
    return nr_draft_was_given(draft, key);
}

/* Unless it is given, a field keeps its share of the spare area, and has no gaps. */
static bool settle_field(nr_draft *draft, const nr_draft *base, const char *key,
                         nr_sector_field *field)
{
    const nr_part_info *info = &draft->part.info;
    const nr_part_info *from = &base->part.info;
    const uint32_t sectors = draft->spi.ecc.sectors;
    if (!was_given(draft, key, "column")) {
        field->first = info->page_bytes +
                       (field->first - from->page_bytes) * info->spare_bytes / from->spare_bytes;
    }
    if (!was_given(draft, key, "bytes")) {
        field->bytes =
            field->bytes * base->spi.ecc.sectors * info->spare_bytes / from->spare_bytes / sectors;
    }
    if (!was_given(draft, key, "stride")) {
        field->stride = field->bytes;
    }
    if (field->stride < field->bytes) {
        return nr_draft_refuse(draft, key, "has %u bytes every %u, so its sectors overlap",
                               field->bytes, field->stride);
    }
    const uint32_t end = nr_sector_column(*field, sectors - 1) + field->bytes;
    if (field->first < info->page_bytes || end > nr_raw_page_bytes(&draft->part)) {
        return nr_draft_refuse(draft, key, "runs from column %u to %u; the spare area is %u to %u",
                               field->first, end - 1, info->page_bytes,
                               nr_raw_page_bytes(&draft->part) - 1);
    }
    return true;
}

static bool settle_code(nr_draft *draft)
{
    nr_spi_ecc *ecc = &draft->spi.ecc;
    for (uint32_t column = ecc->code.first; column < nr_raw_page_bytes(&draft->part); column++) {
        if (nr_is_in_field(ecc->code, ecc->sectors, column) &&
            nr_is_in_field(ecc->metadata, ecc->sectors, column)) {
            return nr_draft_refuse(draft, "ecc.parity", "overlaps \"ecc.metadata\" at column %u",
                                   column);
        }
    }
    if (ecc->code.bytes * ecc->sectors > NR_SPI_MAX_ECC_AREA) {
        return nr_draft_refuse(draft, "ecc.parity.bytes", "comes to more than %d in a page",
                               NR_SPI_MAX_ECC_AREA);
    }
    const uint32_t bits = (ecc->main.bytes + ecc->metadata.bytes + ecc->code.bytes) * CHAR_BIT;
    draft->part.ratings.codeword_bits = bits;
    ecc->bits = draft->part.ratings.ecc_bits;
    ecc->m = nr_bits_for(bits + 1);
    const uint32_t needed = (ecc->m * ecc->bits + CHAR_BIT - 1) / CHAR_BIT;
    return needed <= ecc->code.bytes ||
           nr_draft_refuse(draft, "ecc.bits",
                           "is %u, which takes %u bytes of parity, and \"ecc.parity.bytes\" is %u",
                           ecc->bits, needed, ecc->code.bytes);
}

static bool settle_layout(nr_draft *draft, const nr_draft *base)
{
    nr_spi_ecc *ecc = &draft->spi.ecc;
    ecc->sectors = draft->part.info.page_bytes / draft->sector_bytes;
    ecc->main = (nr_sector_field){0, draft->sector_bytes, draft->sector_bytes};
    return settle_field(draft, base, "ecc.metadata", &ecc->metadata) &&
           settle_field(draft, base, "ecc.parity", &ecc->code) && settle_code(draft);
}

static bool settle_status(nr_draft *draft)
{
    const char *const key = "ecc.status.corrected";
    nr_spi_ecc *ecc = &draft->spi.ecc;
    const double *codes = draft->eccs.values;
    if (draft->eccs.count != ecc->bits + 1) {
        return nr_draft_refuse(draft, key, "has %u codes, and needs one for each of 0 to %u errors",
                               draft->eccs.count, ecc->bits);
    }
    if (codes[0] != 0 || codes[1] == 0) {
        return nr_draft_refuse(draft, key, "must have 0 for no errors, and only for that");
    }
    uint32_t used = 0;
    for (uint32_t errors = 0; errors <= ecc->bits; errors++) {
        const uint8_t code = (uint8_t)codes[errors];
        if (code == ecc->eccs_uncorrectable) {
            return nr_draft_refuse(draft, key, "has %u, which is \"ecc.status.uncorrectable\"",
                                   code);
        }
        if ((used >> code & 1u) && code != ecc->eccs_corrected[errors - 1]) {
            return nr_draft_refuse(draft, key, "has %u for counts that are not one range", code);
        }
        used |= 1u << code;
        ecc->eccs_corrected[errors] = code;
    }
    return true;
}

static bool is_unprotected(const nr_draft *draft, uint32_t column)
{
    const nr_spi_ecc *ecc = &draft->spi.ecc;
    return column >= draft->part.info.page_bytes &&
           !nr_is_in_field(ecc->metadata, ecc->sectors, column) &&
           !nr_is_in_field(ecc->code, ecc->sectors, column);
}

/* A write to a byte that ECC protects must never pass for a mark, which is exempt from rules. */
static bool settle_mark_span(nr_draft *draft)
{
    nr_part *part = &draft->part;
    for (uint32_t i = 0; i < part->marks.place_count; i++) {
        const uint32_t column = part->marks.places[i].byte;
        uint32_t span = 0;
        while (span < part->mark_span && is_unprotected(draft, column + span)) {
            span++;
        }
        if (span < part->marks.width) {
            return nr_draft_refuse(draft, "marks.places",
                                   "has a mark at column %u, which the on-die ECC covers",
                                   column + span);
        }
        part->mark_span = span;
    }
    return true;
}

static bool check_registers(nr_draft *draft)
{
    const nr_spi_table *table = &draft->spi;
    if (table->block_lock_at_power_up & ~(A0_BRWD | A0_BP | A0_TB | A0_WP_DISABLE)) {
        return nr_draft_refuse(draft, "power_up.block_lock", "sets bit 0, which A0h lacks");
    }
    if (table->configuration_at_power_up & ~(B0_ECC_EN | B0_CONTI_RD | B0_DRIVE_STRENGTH)) {
        return nr_draft_refuse(draft, "power_up.configuration",
                               "may set only bits 0 and 2 to 4 of B0h: no mode, and no lock tight");
    }
    return true;
}

bool nr_draft_settle_spi(nr_draft *draft, const nr_draft *base)
{
    nr_spi_table *table = &draft->spi;
    table->max_programs = draft->max_programs;
    table->id_bytes = draft->id.count;
    for (uint32_t i = 0; i < draft->id.count; i++) {
        table->id[i] = (uint8_t)draft->id.values[i];
    }
    return settle_addresses(draft) && settle_layout(draft, base) && settle_status(draft) &&
           settle_mark_span(draft) && check_registers(draft);
}
