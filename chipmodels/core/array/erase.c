/* Erases: whole, torn and failed. */
#include "core/array/tree.h"

#include <string.h>

/* A failed erase leaves the cells as one that was cut halfway. */
#define FAILED_PROGRESS 0.5

void nr_array_renew(const nr_array *array, uint32_t block, nr_block_node *node, uint32_t cycles)
{
    const nr_block_history old = node->history;
    nr_tree_release_table(array, node->table);
    node->table = NULL;
    node->next_page = 0;
    node->torn_erase = false;
    node->history = (nr_block_history){
        .operations = old.operations,
        .cycles = cycles > UINT32_MAX - old.cycles ? UINT32_MAX : old.cycles + cycles,
        .pattern_cycles = old.pattern_cycles + old.pattern_load,
        .factory_bad = old.factory_bad,
    };
    node->rates = nr_cells_rates(&array->setup->medium, block, &node->history);
    memset(node->page_reads, 0, array->setup->layout.pages_per_block * sizeof(uint32_t));
}

static bool holds_charge(const nr_block_node *node, uint32_t page)
{
    for (uint32_t i = 0; i < node->history.mark_count; i++) {
        if (node->history.marks[i].page == page) {
            return true;
        }
    }
    return nr_tree_slot(node, page)->node != NULL;
}

/* A table in which each page holds what it reads as now, errors and marks included, as the one
 * layer `remnant`. NULL for lack of memory. */
static nr_page_table *remnants(const nr_array *array, uint32_t block, const nr_block_node *node,
                               const nr_layer *remnant)
{
    nr_page_table *table = nr_tree_new_table(array);
    if (table == NULL || !nr_cells_erase_leaves_data(remnant->progress)) {
        return table;
    }
    for (uint32_t page = 0; page < array->setup->layout.pages_per_block; page++) {
        if (!holds_charge(node, page)) {
            continue;
        }
        nr_page_node *made = nr_tree_new_page(array, nr_tree_history(NULL, page), true, false);
        if (made == NULL) {
            nr_tree_release_table(array, table);
            return NULL;
        }
        made->history.layer_count = 1;
        made->history.layers[0] = *remnant;
        nr_array_peek(array, block, page, made->history.data);
        nr_tree_store_page(&table->slots[page], made);
    }
    return table;
}

static nr_status erase_in_part(const nr_array *array, uint32_t block, nr_block_node *node,
                               bool fails, double progress)
{
    const nr_layer remnant = {
        .kind = NR_LAYER_REMNANT,
        .cause = fails ? nr_array_failure_cause(node, NR_FAULT_ERASE_FAIL) : NR_FAULT_TORN_ERASE,
        .progress = progress,
        .clock = array->clock,
        .block_reads = fails ? 0 : node->history.reads,
        .salt = node->history.changes,
    };
    nr_page_table *table = remnants(array, block, node, &remnant);
    if (table == NULL) {
        return NR_ERR_MEMORY;
    }
    if (fails) {
        nr_array_renew(array, block, node, 1);
        node->has_failed = true;
    } else {
        for (uint32_t page = 0; page < array->setup->layout.pages_per_block; page++) {
            table->slots[page].state = nr_tree_slot(node, page)->state;
        }
        nr_tree_release_table(array, node->table);
        node->torn_erase = true;
    }
    node->table = table;
    node->history.changes++;
    node->history.mark_count = 0;
    node->history.erase_progress = progress;
    node->history.erase_cause = remnant.cause;
    return NR_OK;
}

nr_status nr_array_erase(nr_array *array, uint32_t block, const nr_array_effect *effect,
                         nr_fault_tally *fired)
{
    nr_block_node *node = nr_tree_own_block(array, block);
    if (node == NULL) {
        return NR_ERR_MEMORY;
    }
    if (!(effect->progress > 0)) {
        node->torn_erase = true;
        return NR_OK;
    }
    const bool is_torn = effect->progress < 1 &&
                         nr_profile_is_enabled(&array->setup->medium.profile, NR_FAULT_TORN_ERASE);
    nr_status status = NR_OK;
    if (is_torn) {
        status = erase_in_part(array, block, node, false, effect->progress);
    } else if (effect->fails) {
        status = erase_in_part(array, block, node, true, FAILED_PROGRESS);
    } else {
        nr_array_renew(array, block, node, 1);
    }
    if (status == NR_OK && is_torn) {
        nr_array_count(fired, NR_FAULT_TORN_ERASE);
    }
    if (status == NR_OK && node->history.factory_bad) {
        nr_array_count(fired, NR_FAULT_FACTORY_BAD);
    }
    return status;
}
