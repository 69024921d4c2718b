/* Stores the array. Blocks and pages come in rising order, which bounds how many there can be. */
#include "core/array/tree.h"
#include "core/image/array_fields.h"
#include "core/image/tables.h"

#include <stdlib.h>

static bool is_untouched(const nr_block_node *node, uint32_t page)
{
    const nr_page_slot *slot = nr_tree_slot(node, page);
    return node->page_reads[page] == 0 && slot->node == NULL && slot->state.programs == 0 &&
           slot->nearby_programs == 0;
}

static void put_history(nr_writer *writer, const nr_page_history *history)
{
    const size_t page_bytes = nr_raw_page_bytes(writer->part);
    nr_put_record(writer, nr_page_fields, history);
    for (uint32_t i = 0; i < history->layer_count; i++) {
        nr_put_record(writer, nr_layer_fields, &history->layers[i]);
    }
    for (uint32_t i = 0; i < history->flip_count; i++) {
        nr_put_record(writer, nr_flip_fields, &history->flips[i]);
    }
    nr_put_bytes(writer, history->data, history->layer_count * page_bytes);
}

static void put_block(nr_writer *writer, uint32_t block, const nr_block_node *node)
{
    nr_put_number(writer, block);
    nr_put_record(writer, nr_block_fields, node);
    nr_put_section(writer, "BLCK");
    for (uint32_t page = 0; page < writer->part->info.pages_per_block; page++) {
        if (is_untouched(node, page)) {
            continue;
        }
        const nr_page_slot *slot = nr_tree_slot(node, page);
        nr_put_number(writer, page);
        nr_put_number(writer, node->page_reads[page]);
        nr_put_record(writer, nr_slot_fields, slot);
        if (slot->node != NULL) {
            put_history(writer, &slot->node->history);
        }
        nr_put_section(writer, "PAGE");
    }
}

void nr_put_array(nr_writer *writer, const nr_array *array)
{
    nr_put_record(writer, nr_array_fields, array);
    nr_put_section(writer, "CELL");
    const uint64_t blocks = nr_limit_blocks(writer->part);
    for (uint32_t block = 0; block < blocks && writer->status == NR_OK; block++) {
        const nr_block_node *node = nr_tree_find_block(array, block);
        if (node != NULL) {
            put_block(writer, block, node);
        }
    }
}

static bool is_allocated(nr_reader *reader, const void *memory)
{
    if (memory == NULL) {
        nr_reader_fail(reader, NR_ERR_MEMORY, "out of memory");
    }
    return memory != NULL;
}

static void take_history(nr_reader *reader, const nr_array *array, nr_page_slot *slot)
{
    nr_layer layers[NR_MAX_LAYERS] = {0};
    nr_page_history history = {.layers = layers};
    nr_take_record(reader, nr_page_fields, &history);
    const bool is_past =
        history.own_dose.clock <= array->clock && history.partner_dose.clock <= array->clock;
    if (!nr_reader_require(reader, is_past, "age") ||
        !nr_reader_require(reader, history.flip_count <= reader->end - reader->at, "length")) {
        return;
    }
    for (uint32_t i = 0; i < history.layer_count; i++) {
        nr_take_record(reader, nr_layer_fields, &layers[i]);
        nr_reader_require(reader, layers[i].clock <= array->clock, "age");
    }
    history.flips = calloc((size_t)history.flip_count + 1, sizeof *history.flips);
    if (!is_allocated(reader, history.flips)) {
        return;
    }
    for (uint32_t i = 0; i < history.flip_count; i++) {
        nr_take_record(reader, nr_flip_fields, &history.flips[i]);
    }
    history.data = reader->bytes + reader->at;
    if (nr_take_bytes(reader, (size_t)history.layer_count * nr_raw_page_bytes(reader->part))) {
        nr_tree_store_page(slot, nr_tree_new_page(array, &history, false, false));
        is_allocated(reader, slot->node);
    }
    free(history.flips);
}

/* Takes a block's or a page's number, which must be from `*next` up to the limit. */
static bool take_address(nr_reader *reader, uint64_t limit, uint32_t *next, uint32_t *address)
{
    const uint64_t number = nr_take_number(reader);
    *address = (uint32_t)number;
    const bool is_in_order = number >= *next && number < limit;
    *next = *address + 1;
    return nr_reader_require(reader, is_in_order, "address");
}

static void take_page(nr_reader *reader, const nr_array *array, nr_block_node *node, uint32_t page)
{
    const uint64_t reads = nr_take_number(reader);
    nr_reader_require(reader, reads <= UINT32_MAX && reads <= node->history.reads, "read count");
    node->page_reads[page] = (uint32_t)reads;

    nr_page_slot slot = {0};
    nr_take_record(reader, nr_slot_fields, &slot);
    const bool has_history = reader->at < reader->end;
    if (!has_history && slot.state.programs == 0 && slot.nearby_programs == 0) {
        return;
    }
    nr_page_table *table = nr_tree_own_table(array, node);
    if (is_allocated(reader, table)) {
        table->slots[page] = slot;
        if (has_history) {
            take_history(reader, array, &table->slots[page]);
        }
    }
}

static void take_block(nr_reader *reader, nr_array *array, uint32_t block)
{
    nr_block_node *node = nr_tree_own_block(array, block);
    if (!is_allocated(reader, node)) {
        return;
    }
    nr_take_record(reader, nr_block_fields, node);
    for (size_t i = 0; i < NR_MAX_FACTORY_MARKS; i++) {
        const nr_factory_mark *mark = &node->history.marks[i];
        nr_reader_require(reader, mark->width <= nr_limit_columns(reader->part) - mark->byte,
                          "mark");
    }
    node->rates = nr_cells_rates(&array->setup->medium, block, &node->history);
    nr_take_section(reader);

    uint32_t next = 0;
    uint32_t page = 0;
    while (nr_at_section(reader, "PAGE") &&
           take_address(reader, nr_limit_pages(reader->part), &next, &page)) {
        take_page(reader, array, node, page);
        nr_take_section(reader);
    }
}

void nr_take_array(nr_reader *reader, nr_array *array)
{
    nr_expect_section(reader, "CELL");
    nr_take_record(reader, nr_array_fields, array);
    nr_take_section(reader);

    uint32_t next = 0;
    uint32_t block = 0;
    while (nr_at_section(reader, "BLCK") &&
           take_address(reader, nr_limit_blocks(reader->part), &next, &block)) {
        take_block(reader, array, block);
    }
}
