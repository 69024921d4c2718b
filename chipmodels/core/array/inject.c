/* Faults placed on request, and fast-forward. */
#include "core/array/tree.h"

#include <limits.h>
#include <math.h>

#define MAX_CELSIUS 1000.0

/* Adds the flip, or takes it away if the cell has one. Frees nothing. */
static nr_page_node *with_flip(const nr_array *array, const nr_page_history *from, nr_flip flip)
{
    nr_page_node *made = nr_tree_new_page(array, from, false, true);
    if (made == NULL) {
        return NULL;
    }
    nr_page_history *history = &made->history;
    for (uint32_t i = 0; i < history->flip_count; i++) {
        if (history->flips[i].cell == flip.cell) {
            history->flips[i] = history->flips[--history->flip_count];
            return made;
        }
    }
    history->flips[history->flip_count++] = flip;
    return made;
}

/* NULL for lack of memory. */
static nr_page_slot *own_slot(nr_array *array, uint32_t block, uint32_t page)
{
    nr_block_node *node = nr_tree_own_block(array, block);
    nr_page_table *table = node != NULL ? nr_tree_own_table(array, node) : NULL;
    return table != NULL ? &table->slots[page] : NULL;
}

nr_status nr_array_flip(nr_array *array, uint32_t block, uint32_t page, uint32_t byte, uint32_t bit)
{
    if (byte >= array->setup->layout.page_bytes || bit >= CHAR_BIT) {
        return NR_ERR_RANGE;
    }
    const nr_flip flip = {byte * CHAR_BIT + bit, NR_FAULT_PLACED_FLIP};
    nr_page_slot *slot = own_slot(array, block, page);
    if (slot == NULL) {
        return NR_ERR_MEMORY;
    }
    nr_page_node *made =
        with_flip(array, nr_tree_history(nr_tree_find_block(array, block), page), flip);
    if (made == NULL) {
        return NR_ERR_MEMORY;
    }
    nr_tree_store_page(slot, made);
    return NR_OK;
}

uint32_t nr_array_flip_count(const nr_array *array, uint32_t block, uint32_t page)
{
    const nr_page_history *history = nr_tree_history(nr_tree_find_block(array, block), page);
    uint32_t count = 0;
    for (uint32_t i = 0; i < history->flip_count; i++) {
        count += history->flips[i].cause == NR_FAULT_PLACED_FLIP;
    }
    return count;
}

nr_status nr_array_damage_copies(nr_array *array, uint32_t page, uint32_t copy_bytes,
                                 uint32_t copies)
{
    const uint32_t block = array->setup->layout.blocks + NR_ROM_BLOCK_OFFSET;
    if (copy_bytes == 0 || copies > array->setup->layout.page_bytes / copy_bytes) {
        return NR_ERR_RANGE;
    }
    nr_page_slot *slot = own_slot(array, block, page);
    if (slot == NULL) {
        return NR_ERR_MEMORY;
    }
    const nr_page_history *history = nr_tree_history(nr_tree_find_block(array, block), page);
    nr_page_slot draft = {0};
    for (uint32_t copy = 0; copy < copies; copy++) {
        uint32_t cell;
        if (!nr_defects_damaged_copy(&array->setup->medium, page, copy, copies, copy_bytes,
                                     &cell)) {
            continue;
        }
        const nr_flip flip = {copy * copy_bytes * CHAR_BIT + cell, NR_FAULT_DAMAGED_COPY};
        nr_tree_store_page(&draft, with_flip(array, history, flip));
        if (draft.node == NULL) {
            return NR_ERR_MEMORY;
        }
        history = &draft.node->history;
    }
    if (draft.node != NULL) {
        nr_tree_store_page(slot, draft.node);
    }
    return NR_OK;
}

nr_status nr_array_failure(nr_array *array, nr_fault fault, uint32_t block)
{
    if (fault != NR_FAULT_PROGRAM_FAIL && fault != NR_FAULT_ERASE_FAIL &&
        fault != NR_FAULT_STUCK_BUSY) {
        return NR_ERR_ARGUMENT;
    }
    nr_block_node *node = nr_tree_own_block(array, block);
    if (node == NULL) {
        return NR_ERR_MEMORY;
    }
    node->injected |= 1U << fault;
    return NR_OK;
}

nr_status nr_array_factory_bad(nr_array *array, uint32_t block, nr_mark_place place)
{
    const nr_array_layout *layout = &array->setup->layout;
    if (place.page >= layout->pages_per_block || place.byte >= layout->page_bytes) {
        return NR_ERR_RANGE;
    }
    nr_block_node *node = nr_tree_own_block(array, block);
    if (node == NULL) {
        return NR_ERR_MEMORY;
    }
    nr_block_history *history = &node->history;
    for (uint32_t i = 0; i < history->mark_count; i++) {
        if (history->marks[i].page == place.page && history->marks[i].byte == place.byte) {
            return NR_OK;
        }
    }
    if (history->mark_count == NR_MAX_FACTORY_MARKS) {
        return NR_ERR_FULL;
    }
    const uint32_t room = layout->page_bytes - place.byte;
    const uint32_t width = layout->marks.width > 0 ? layout->marks.width : 1;
    history->marks[history->mark_count++] =
        (nr_factory_mark){place.page, place.byte, width < room ? width : room, false, 0};
    history->factory_bad = true;
    return NR_OK;
}

nr_status nr_array_wear(nr_array *array, uint32_t block, uint32_t cycles)
{
    nr_block_node *node = nr_tree_own_block(array, block);
    if (node == NULL) {
        return NR_ERR_MEMORY;
    }
    if (cycles > UINT32_MAX - node->history.cycles) {
        return NR_ERR_RANGE;
    }
    nr_array_renew(array, block, node, cycles);
    return NR_OK;
}

nr_status nr_array_age(nr_array *array, double hours, double celsius)
{
    if (!(hours >= 0 && celsius > NR_ABSOLUTE_ZERO && celsius <= MAX_CELSIUS)) {
        return NR_ERR_RANGE;
    }
    const nr_profile *profile = &array->setup->medium.profile;
    const double clock = array->clock + nr_law_days(profile, hours, celsius);
    if (!isfinite(clock)) {
        return NR_ERR_RANGE;
    }
    if (hours > 0 && !nr_law_holds(profile, (nr_stress){0}, celsius)) {
        array->excursion = clock;
    }
    array->clock = clock;
    return NR_OK;
}

nr_status nr_array_reads(nr_array *array, uint32_t block, uint64_t reads)
{
    nr_block_node *node = nr_tree_own_block(array, block);
    if (node == NULL) {
        return NR_ERR_MEMORY;
    }
    if (reads > UINT64_MAX - node->history.reads) {
        return NR_ERR_RANGE;
    }
    node->history.reads += reads;
    return NR_OK;
}
