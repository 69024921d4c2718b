/* Judges a read by the shadow and by the cells that are truly wrong. The driver's layout is its own
 * secret, so an error outside the known data cells may count against any sector, or none. */
#include "fuzz/targets/driver.h"

#include <inttypes.h>
#include <nandrig/internal/erased.h>
#include <string.h>

#define AT "block %" PRIu32 " page %" PRIu32

enum {
    LEARNING_PAGE = 1 /* page 0 may have bytes moved aside for a mark */
};

typedef struct damage {
    const nr_shadow *shadow;
    uint32_t page;
    uint32_t worst;     /* among one sector's data cells */
    uint32_t elsewhere; /* in cells of unknown use */
    bool in_marks;
    nr_fault violent; /* a cause that only a cut or a failure gives, or else NR_FAULT_KINDS */
} damage;

void nr_shadow_make(const nr_shadow *shadow, nr_shadow_page page, uint8_t *data, uint8_t *meta)
{
    const nr_flash_info *info = &shadow->info;
    if (page.tag == NR_SHADOW_BLANK) {
        memset(data, NR_ERASED, info->page_bytes);
    } else {
        nr_fuzz_fill(data, info->page_bytes, page.tag);
    }
    if (page.has_meta) {
        nr_fuzz_fill(meta, info->meta_bytes, ~(uint64_t)page.tag);
    } else {
        memset(meta, NR_ERASED, info->meta_bytes);
    }
}

static bool rewrite(nr_shadow *shadow, uint32_t block, uint32_t sector, uint8_t change,
                    uint8_t *cells)
{
    nr_shadow_make(shadow, (nr_shadow_page){.tag = 1}, shadow->data, shadow->meta);
    for (uint32_t i = 0; i < shadow->info.sector_bytes; i++) {
        shadow->data[sector * shadow->info.sector_bytes + i] ^= change;
    }
    nr_status status = nr_flash_erase(shadow->flash, block);
    for (uint32_t page = 0; page <= LEARNING_PAGE && status == NR_OK; page++) {
        status = nr_flash_program(shadow->flash, block, page, shadow->data, NULL);
    }
    return status == NR_OK && nr_truth_cells(shadow->chip, block, LEARNING_PAGE, cells) == NR_OK;
}

void nr_shadow_learn_layout(nr_shadow *shadow, uint32_t block)
{
    /* Parity does not follow all three by chance. */
    static const uint8_t changes[] = {0xFF, 0x55, 0x1E};
    const uint32_t raw_bytes = shadow->info.page_bytes + shadow->info.spare_bytes;
    uint8_t *plain = shadow->data + raw_bytes;
    uint8_t *changed = plain + raw_bytes;
    uint8_t *follows = changed + raw_bytes;
    memset(shadow->sector_at, UINT8_MAX, raw_bytes * sizeof *shadow->sector_at);
    bool known = rewrite(shadow, block, 0, 0, plain);
    for (uint32_t sector = 0; sector < shadow->info.page_bytes / shadow->info.sector_bytes;
         sector++) {
        memset(follows, true, raw_bytes);
        for (size_t i = 0; i < sizeof changes && known; i++) {
            known = rewrite(shadow, block, sector, changes[i], changed);
            for (uint32_t column = 0; column < raw_bytes; column++) {
                follows[column] &= (plain[column] ^ changed[column]) == changes[i];
            }
        }
        for (uint32_t column = 0; column < raw_bytes && known; column++) {
            shadow->sector_at[column] =
                follows[column] ? (uint16_t)sector : shadow->sector_at[column];
        }
    }
}

static void count_error(void *context, uint32_t byte, uint32_t bit, nr_fault cause)
{
    (void)bit;
    damage *found = context;
    const nr_shadow *shadow = found->shadow;
    const bool is_mark = nr_is_mark_cell(&shadow->sheet, found->page, byte);
    const uint16_t sector = is_mark ? NR_SHADOW_NO_SECTOR : shadow->sector_at[byte];
    found->in_marks |= is_mark;
    if (sector == NR_SHADOW_NO_SECTOR) {
        found->elsewhere++;
    } else if (++shadow->errors[sector] > found->worst) {
        found->worst = shadow->errors[sector];
    }
    if (cause == NR_FAULT_TORN_PROGRAM || cause == NR_FAULT_TORN_ERASE ||
        cause == NR_FAULT_PAIRED_PAGE || cause == NR_FAULT_PROGRAM_FAIL ||
        cause == NR_FAULT_ERASE_FAIL) {
        found->violent = cause;
    }
}

static damage survey(nr_shadow *shadow, uint32_t block, uint32_t page)
{
    damage found = {.shadow = shadow, .page = page, .violent = NR_FAULT_KINDS};
    const uint32_t sectors = shadow->info.page_bytes / shadow->info.sector_bytes;
    memset(shadow->errors, 0, sectors * sizeof *shadow->errors);
    nr_fuzz_must(shadow->session, nr_truth_errors(shadow->chip, block, page, count_error, &found));
    return found;
}

bool nr_shadow_is_correctable(nr_shadow *shadow, const nr_shadow_block *block, uint32_t page)
{
    const damage found = survey(shadow, block->number, page);
    return found.worst + found.elsewhere <= shadow->sheet.ecc_bits && !block->pages[page].torn &&
           !block->pages[page].exposed;
}

bool nr_shadow_may_look_bad(nr_shadow *shadow, uint32_t block)
{
    nr_block_truth truth = {.size = sizeof truth};
    bool bad = nr_truth_block(shadow->chip, block, &truth) == NR_OK && truth.factory_bad;
    for (uint32_t i = 0; i < shadow->sheet.mark_count && !bad; i++) {
        bad = survey(shadow, block, shadow->sheet.marks[i].page).in_marks;
    }
    return bad;
}

static uint32_t wrong_bits(const uint8_t *one, const uint8_t *other, size_t count)
{
    uint32_t bits = 0;
    for (size_t i = memcmp(one, other, count) == 0 ? count : 0; i < count; i++) {
        bits += (uint32_t)__builtin_popcount(one[i] ^ other[i]);
    }
    return bits;
}

/* A decoder that miscorrects changes more bits. Up to twice its strength, it cannot take the cells
 * for a codeword as they are, so data that comes out just as wrong as they were was not checked. */
static void judge_wrong_data(nr_shadow *shadow, uint32_t block, const damage *found)
{
    const uint32_t strength = shadow->sheet.ecc_bits;
    const uint32_t bytes = shadow->info.sector_bytes;
    for (uint32_t sector = 0; sector < shadow->info.page_bytes / bytes; sector++) {
        const uint32_t errors = shadow->errors[sector];
        const uint32_t wrong =
            wrong_bits(shadow->data + sector * bytes, shadow->wanted + sector * bytes, bytes);
        if (wrong > 0 && errors + found->elsewhere <= strength) {
            nr_fuzz_fail(shadow->session, "read.wrong-data",
                         "a read of " AT " succeeds with %" PRIu32 " wrong bits in sector %" PRIu32
                         ", which has %" PRIu32 " wrong cells",
                         block, found->page, wrong, sector, errors);
        } else if (wrong > 0 && wrong == errors && errors + found->elsewhere <= 2 * strength) {
            nr_fuzz_fail(shadow->session, "read.loss-unreported",
                         "a read of " AT " succeeds, and leaves all %" PRIu32
                         " errors of sector %" PRIu32 " in the data",
                         block, found->page, errors, sector);
        }
    }
    if (found->worst + found->elsewhere <= strength) {
        nr_fuzz_fail(shadow->session, "read.wrong-data",
                     "a read of " AT " succeeds with wrong meta bytes", block, found->page);
    }
    shadow->outcomes[NR_SHADOW_MISCORRECTED].count++;
}

/* The F50L4G41XB's ECC status gives ranges: 1 to 3, 4 to 6, and 7 or 8. */
static uint32_t upper_end(const nr_shadow *shadow, uint32_t errors)
{
    static const uint32_t ends[] = {0, 3, 3, 3, 6, 6, 6, 8, 8};
    const nr_part *part = shadow->session->part;
    if (part == nr_part_find("F50L4G41XB")) {
        return ends[errors];
    }
    return nr_part_reported_errors(part, errors);
}

static void judge_count(nr_shadow *shadow, uint32_t block, const damage *found,
                        const nr_read_result *result)
{
    const uint32_t most = found->worst + found->elsewhere;
    if (most > shadow->sheet.ecc_bits) {
        return;
    }
    if (result->corrected < upper_end(shadow, found->worst) ||
        result->corrected > upper_end(shadow, most)) {
        nr_fuzz_fail(shadow->session, "read.wrong-count",
                     "a read of " AT " reports %" PRIu32 " corrected bits. Its worst sector has "
                     "%" PRIu32 " wrong data cells, and %" PRIu32 " other cells are wrong",
                     block, found->page, result->corrected, found->worst, found->elsewhere);
    } else if (found->worst == shadow->sheet.ecc_bits && result->refresh == NR_REFRESH_NONE) {
        nr_fuzz_fail(shadow->session, "read.no-refresh",
                     "a read of " AT " advises no refresh, though one more error would lose it",
                     block, found->page);
    }
}

static void judge_success(nr_shadow *shadow, const nr_shadow_block *block, const damage *found,
                          const nr_read_result *result)
{
    const nr_shadow_page *page = &block->pages[found->page];
    const nr_flash_info *info = &shadow->info;
    uint8_t *wanted_meta = shadow->wanted + info->page_bytes;
    nr_shadow_make(shadow, *page, shadow->wanted, wanted_meta);
    const bool is_right = memcmp(shadow->data, shadow->wanted, info->page_bytes) == 0 &&
                          memcmp(shadow->meta, wanted_meta, info->meta_bytes) == 0;
    const bool is_steady = !page->torn && !page->exposed;
    const bool may_be_kept = shadow->session->code->driver && page == shadow->last_read;
    if (!is_right && is_steady && !may_be_kept) {
        judge_wrong_data(shadow, block->number, found);
    } else if (!is_right) {
        shadow->outcomes[NR_SHADOW_MISCORRECTED].count += !result->erased;
    } else {
        if (is_steady && !may_be_kept && page->tag != NR_SHADOW_BLANK) {
            judge_count(shadow, block->number, found, result);
        }
        shadow->outcomes[result->corrected > 0 ? NR_SHADOW_CORRECTED : NR_SHADOW_CLEAN].count++;
        shadow->outcomes[NR_SHADOW_REFRESH].count += result->refresh != NR_REFRESH_NONE;
    }
}

void nr_shadow_read(nr_shadow *shadow, const nr_shadow_block *block, uint32_t page)
{
    const nr_shadow_page *known = &block->pages[page];
    if (!block->is_readable || !nr_fuzz_is_sound(shadow->session)) {
        return;
    }
    const damage found = survey(shadow, block->number, page);
    const bool is_steady = !known->torn && !known->exposed;
    if (is_steady && found.violent != NR_FAULT_KINDS) {
        nr_fuzz_fail(shadow->session, "page.harmed",
                     AT " has errors of the kind %s, which were "
                        "another page's to bear",
                     block->number, page, nr_fault_name(found.violent));
    }
    nr_read_result result = {.size = sizeof result};
    nr_shadow_begin(shadow, "read");
    const nr_status status =
        nr_flash_read(shadow->flash, block->number, page, shadow->data, shadow->meta, &result);
    const nr_shadow_end end = nr_shadow_finish(shadow, status);
    if (end == NR_SHADOW_DONE) {
        judge_success(shadow, block, &found, &result);
    } else if (status == NR_ERR_ECC &&
               (!is_steady || found.worst + found.elsewhere > shadow->sheet.ecc_bits)) {
        shadow->outcomes[NR_SHADOW_LOST].count++;
    } else if (status != NR_ERR_BAD_BLOCK || !nr_shadow_may_look_bad(shadow, block->number)) {
        nr_fuzz_fail(shadow->session, "read.needless-loss",
                     "a read of " AT " fails (%s), with at most %" PRIu32
                     " wrong cells in a sector",
                     block->number, page, nr_status_text(status), found.worst + found.elsewhere);
    }
    shadow->last_read = known;
}
