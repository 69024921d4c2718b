/* Makes a derived part's parameter page say what the part is. The base's page keeps the fields
 * whose figures did not change, its datasheet's quirks included. A page that was given keeps none
 * that the figures contradict. */
#include "parts/own/draft.h"

#include <nandrig/internal/onfi_page.h>
#include <string.h>

enum {
    MOST_FIELDS = 24,
    DECIMAL = 10
};

typedef struct field {
    size_t offset;
    size_t bytes;
    uint64_t value;
} field;

typedef struct fields {
    size_t count;
    field each[MOST_FIELDS];
} fields;

static void add(fields *list, size_t offset, size_t bytes, uint64_t value)
{
    const uint64_t most = (UINT64_C(1) << bytes * CHAR_BIT) - 1;
    list->each[list->count++] = (field){offset, bytes, value < most ? value : most};
}

static void add_times(fields *list, nr_busy_time program, nr_busy_time erase, nr_busy_time read)
{
    add(list, NR_ONFI_T_PROG, 2, (program.max + NR_US(1) - 1) / NR_US(1));
    add(list, NR_ONFI_T_BERS, 2, (erase.max + NR_US(1) - 1) / NR_US(1));
    add(list, NR_ONFI_T_R, 2, (read.max + NR_US(1) - 1) / NR_US(1));
}

static uint32_t endurance(uint32_t cycles)
{
    uint32_t power = 0;
    for (; cycles > UINT8_MAX || cycles % DECIMAL == 0; cycles /= DECIMAL) {
        power++;
    }
    return power << CHAR_BIT | cycles;
}

static void add_onfi(fields *list, const nr_draft *draft, const uint8_t *page)
{
    const nr_raw_table *table = &draft->raw;
    const uint32_t planes = draft->part.info.planes;
    const uint32_t features = page[NR_ONFI_FEATURES] & ~(uint32_t)NR_ONFI_HAS_PLANES;
    const uint32_t modes = (2u << draft->fastest_mode) - 1;
    const bool is_usual = draft->sector_bytes == NR_ONFI_ECC_SECTOR_BYTES;
    add(list, NR_ONFI_FEATURES, 1, planes > 1 ? features | NR_ONFI_HAS_PLANES : features);
    add(list, NR_ONFI_PLANE_BITS, 1, nr_bits_for(planes));
    add(list, NR_ONFI_ADDRESS_CYCLES, 1,
        NR_RAW_COLUMN_CYCLES << NR_ONFI_COLUMN_CYCLES_SHIFT | table->row_cycles);
    add(list, NR_ONFI_ECC_BITS, 1, is_usual ? draft->part.ratings.ecc_bits : NR_ONFI_ECC_ELSEWHERE);
    add(list, NR_ONFI_TIMING_MODES, 2, modes);
    add(list, NR_ONFI_CACHE_TIMING_MODES, 2, page[NR_ONFI_CACHE_TIMING_MODES] ? modes : 0);
    add_times(list, table->times.t_prog, table->times.t_bers, table->times.t_r);
}

static void add_spi(fields *list, const nr_draft *draft, const uint8_t *page)
{
    const nr_spi_table *table = &draft->spi;
    if (page[NR_ONFI_ON_DIE_ECC_BITS] != 0) {
        add(list, NR_ONFI_ON_DIE_ECC_BITS, 1, table->ecc.bits);
    }
    add_times(list, table->ecc_on.t_prog, table->t_ers, table->ecc_on.t_rd);
}

/* What the draft's figures would put into `page`. Samsung's ID table has only the geometry. */
static fields fields_of(const nr_draft *draft, const uint8_t *page)
{
    const nr_part *part = &draft->part;
    fields list = {0};
    add(&list, NR_ONFI_MAKER_ID, 1, (uint64_t)draft->id.values[0]);
    add(&list, NR_ONFI_DATA_BYTES, sizeof(uint32_t), part->info.page_bytes);
    add(&list, NR_ONFI_SPARE_BYTES, 2, part->info.spare_bytes);
    add(&list, NR_ONFI_BLOCK_PAGES, sizeof(uint32_t), part->info.pages_per_block);
    add(&list, NR_ONFI_BLOCKS, sizeof(uint32_t), part->ratings.blocks);
    if (draft->family == FAMILY_MLC) {
        return list;
    }
    add(&list, NR_ONFI_BAD_BLOCKS, 2, part->ratings.blocks - part->ratings.min_valid_blocks);
    add(&list, NR_ONFI_ENDURANCE, 2, endurance(part->ratings.rated_cycles));
    add(&list, NR_ONFI_GUARANTEED_BLOCKS, 1, part->marks.guaranteed_blocks);
    add(&list, NR_ONFI_PROGRAMS, 1, draft->max_programs);
    (draft->family == FAMILY_SPI ? add_spi : add_onfi)(&list, draft, page);
    return list;
}

static void put(uint8_t *page, field written)
{
    for (size_t i = 0; i < written.bytes; i++) {
        page[written.offset + i] = (uint8_t)(written.value >> i * CHAR_BIT);
    }
}

/* A page keeps its count of partial pages. It runs before the page's own sizes are rewritten. */
static void scale_partial_pages(uint8_t *page, const nr_part_info *info)
{
    const uint32_t partial = nr_onfi_field(page, NR_ONFI_PARTIAL_DATA_BYTES, sizeof(uint32_t));
    const uint32_t whole = nr_onfi_field(page, NR_ONFI_DATA_BYTES, sizeof(uint32_t));
    const bool is_same = whole == info->page_bytes &&
                         nr_onfi_field(page, NR_ONFI_SPARE_BYTES, 2) == info->spare_bytes;
    if (!is_same && partial != 0 && partial <= whole) {
        const uint32_t count = whole / partial;
        put(page, (field){NR_ONFI_PARTIAL_DATA_BYTES, sizeof(uint32_t), info->page_bytes / count});
        put(page, (field){NR_ONFI_PARTIAL_SPARE_BYTES, 2, info->spare_bytes / count});
    }
}

static bool take_own_page(nr_draft *draft)
{
    static const char signature[] = {'O', 'N', 'F', 'I'};
    uint8_t *page = draft->parameter_page;
    for (size_t i = 0; i < NR_ONFI_PAGE_BYTES; i++) {
        page[i] = (uint8_t)draft->own_page.values[i];
    }
    if (draft->family == FAMILY_MLC) {
        return true;
    }
    const bool is_synchronous = (page[NR_ONFI_FEATURES] & NR_ONFI_HAS_SYNCHRONOUS) != 0;
    const char *fault = NULL;
    if (memcmp(page, signature, sizeof signature) != 0) {
        fault = "does not start with \"ONFI\"";
    } else if (page[NR_ONFI_FEATURES] & NR_ONFI_HAS_16_BITS) {
        fault = "is of a part with a 16-bit bus, which is not modelled";
    } else if (page[NR_ONFI_LUNS] != 1) {
        fault = "must have one LUN to a chip enable: more are not modelled";
    } else if (page[NR_ONFI_CELL_BITS] != 1) {
        fault = "must have one bit in a cell: only the mlc family has paired pages";
    } else if (is_synchronous != (draft->raw.modes[0].t_ck_min != 0)) {
        fault = "and \"base\" differ on whether there is a synchronous interface";
    }
    return !fault || nr_draft_refuse(draft, "parameter_page", "%s", fault);
}

bool nr_draft_settle_page(nr_draft *draft, const nr_draft *base)
{
    const uint8_t **used =
        draft->family == FAMILY_SPI ? &draft->spi.parameter_page : &draft->raw.parameter_page;
    uint8_t *page = memcpy(draft->parameter_page, *used, NR_ONFI_PAGE_BYTES);
    *used = page;
    const bool is_own = draft->own_page.count > 0;
    if (is_own && !take_own_page(draft)) {
        return false;
    }
    scale_partial_pages(page, &draft->part.info);
    const fields wanted = fields_of(draft, page);
    const fields usual = fields_of(base, page);
    /* Samsung's table misstates its own geometry, which a part of another size must not inherit. */
    const bool is_resized = draft->part.ratings.blocks != base->part.ratings.blocks ||
                            draft->part.info.pages_per_block != base->part.info.pages_per_block ||
                            nr_raw_page_bytes(&draft->part) != nr_raw_page_bytes(&base->part);
    for (size_t i = 0; i < wanted.count; i++) {
        if (is_own || is_resized || wanted.each[i].value != usual.each[i].value) {
            put(page, wanted.each[i]);
        }
    }
    if (strcmp(draft->number, base->number) != 0) {
        memset(page + NR_ONFI_MODEL, ' ', NR_ONFI_MODEL_BYTES);
        memcpy(page + NR_ONFI_MODEL, draft->number, strnlen(draft->number, NR_ONFI_MODEL_BYTES));
    }
    const uint32_t room = draft->part.info.page_bytes / NR_ONFI_PAGE_BYTES;
    if (draft->part.parameters.copies > room) {
        draft->part.parameters.copies = room;
    }
    return true;
}
