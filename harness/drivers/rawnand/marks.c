/* Reading and writing bad-block marks: Micron's Error Management, and Samsung's 3.2. */
#include "drivers/rawnand/driver.h"

#include <limits.h>
#include <nandrig/internal/erased.h>

typedef struct evidence {
    uint32_t most_zeros; /* in one mark cell */
    uint32_t fewest_zeros;
} evidence;

static bool starts_page(const nr_datasheet *sheet, uint32_t index)
{
    return index == 0 || sheet->marks[index - 1].page != sheet->marks[index].page;
}

static nr_status read_mark_cells(nr_raw_driver *self, uint32_t block, evidence *found)
{
    const nr_raw_link *link = &self->link;
    *found = (evidence){.fewest_zeros = CHAR_BIT};
    for (uint32_t i = 0; i < link->sheet.mark_count; i++) {
        const nr_mark_cell *cell = &link->sheet.marks[i];
        uint8_t mark = 0;
        NR_TRY(starts_page(&link->sheet, i)
                   ? nr_raw_host_fetch(link, RAW_READ_CONFIRM, block, cell->page, cell->column)
                   : nr_raw_host_change_read_column(link, cell->column));
        NR_TRY(nr_bus_data_out(link->bus, &mark, 1));
        const uint32_t zeros = (uint32_t)__builtin_popcount(mark ^ NR_ERASED);
        found->most_zeros = zeros > found->most_zeros ? zeros : found->most_zeros;
        found->fewest_zeros = zeros < found->fewest_zeros ? zeros : found->fewest_zeros;
    }
    return NR_OK;
}

/* mark_bad() clears every mark cell. */
static bool is_own_mark(const evidence *found)
{
    return found->fewest_zeros >= CHAR_BIT / 2;
}

/* Only a mark in every cell outranks data in the block, though the factory may use just one. */
static nr_mark grade(const evidence *found, bool may_vary)
{
    if (nr_mark_of(found->fewest_zeros, 1, may_vary) == NR_MARK_FIRM) {
        return NR_MARK_FIRM;
    }
    const nr_mark strongest = nr_mark_of(found->most_zeros, 1, may_vary);
    return strongest == NR_MARK_FIRM ? NR_MARK_DOUBTFUL : strongest;
}

/* Looks past damaged pages, as far as an erased one after the first. */
static nr_status find_own_data(nr_raw_driver *self, uint32_t block, bool *holds_data)
{
    const size_t plain_bytes = (size_t)self->info.page_bytes + self->info.meta_bytes;
    *holds_data = false;
    for (uint32_t page = 0; page < self->info.pages_per_block; page++) {
        nr_read_result ignored = {.size = sizeof ignored};
        const nr_status status = nr_raw_read(self, block, page, self->plain,
                                             self->plain + self->info.page_bytes, &ignored);
        if (status == NR_ERR_ECC) {
            continue;
        }
        NR_TRY(status);
        *holds_data = !nr_is_erased(self->plain, plain_bytes);
        if (*holds_data || page > 0) {
            break;
        }
    }
    return NR_OK;
}

/* No ECC covers a mark cell, so wear or a torn paired page can put zeros there. A block that holds
 * this driver's data was good when it was written, and calling it bad would lose that data. */
nr_status nr_raw_read_marks(void *context, uint32_t block, nr_mark *mark)
{
    nr_raw_driver *self = context;
    evidence found;
    NR_TRY(read_mark_cells(self, block, &found));
    const bool may_vary = self->link.sheet.mark_may_vary;
    bool is_good = found.most_zeros < (may_vary ? 1 : CHAR_BIT / 2);
    if (!is_good && !is_own_mark(&found)) {
        NR_TRY(find_own_data(self, block, &is_good));
    }
    *mark = is_good ? NR_MARK_NONE : grade(&found, may_vary);
    return NR_OK;
}

nr_status nr_raw_is_bad(void *context, uint32_t block, bool *bad)
{
    nr_raw_driver *self = context;
    return nr_bad_blocks_lookup(&self->bad_blocks, block, bad);
}

/* Clears the mark cells of one page, in the turn of the first of them. */
static nr_status clear_mark_cells(void *context, uint32_t block, uint32_t first)
{
    const nr_raw_link *link = &((nr_raw_driver *)context)->link;
    if (!starts_page(&link->sheet, first)) {
        return NR_OK;
    }
    const nr_mark_cell *marks = link->sheet.marks;
    const uint8_t mark = 0;
    NR_TRY(nr_raw_host_open_page(link, RAW_PROGRAM, block, marks[first].page, marks[first].column));
    NR_TRY(nr_bus_data_in(link->bus, &mark, 1));
    for (uint32_t i = first + 1; i < link->sheet.mark_count && !starts_page(&link->sheet, i); i++) {
        NR_TRY(nr_raw_host_patch(link, marks[i].column, &mark, 1));
    }
    return nr_raw_host_execute(link);
}

nr_status nr_raw_mark_bad(void *context, uint32_t block)
{
    nr_raw_driver *self = context;
    return nr_bad_blocks_mark(&self->bad_blocks, block, self->link.sheet.mark_count,
                              clear_mark_cells);
}
