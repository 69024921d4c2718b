/* Programs: each adds a layer to its page's history. */
#include "core/array/tree.h"

#include <string.h>

static nr_layer_kind kind_of(const nr_profile *profile, const nr_array_effect *effect)
{
    if (effect->progress < 1 && nr_profile_is_enabled(profile, NR_FAULT_TORN_PROGRAM)) {
        return NR_LAYER_TORN;
    }
    if (effect->is_mark) {
        return NR_LAYER_MARK;
    }
    return effect->fails ? NR_LAYER_FAILED : NR_LAYER_PROGRAM;
}

/* Folds the newest layer that can be into an older one of its kind. There are fewer kinds than
 * layers, so there always is one. The cells then share an age, which only a host far past any
 * partial-program limit can see. */
static void merge_layers(nr_page_history *page, size_t page_bytes)
{
    for (uint32_t newer = page->layer_count - 1; newer > 0; newer--) {
        for (uint32_t older = newer; older-- > 0;) {
            nr_layer *kept = &page->layers[older];
            const nr_layer *folded = &page->layers[newer];
            if (kept->kind != folded->kind) {
                continue;
            }
            if (folded->harms_partner && !kept->harms_partner) {
                *kept = *folded;
            }
            uint8_t *from = page->data + newer * page_bytes;
            for (size_t i = 0; i < page_bytes; i++) {
                page->data[older * page_bytes + i] &= from[i];
            }
            const size_t later = --page->layer_count - newer;
            memmove(&page->layers[newer], &page->layers[newer + 1], later * sizeof(nr_layer));
            memmove(from, from + page_bytes, later * page_bytes);
            return;
        }
    }
}

static nr_layer describe(const nr_array *array, const nr_block_node *node,
                         const nr_array_effect *effect, bool lower_holds_data)
{
    const nr_profile *profile = &array->setup->medium.profile;
    const nr_layer_kind kind = kind_of(profile, effect);
    return (nr_layer){
        .kind = kind,
        .cause = kind == NR_LAYER_FAILED ? nr_array_failure_cause(node, NR_FAULT_PROGRAM_FAIL)
                                         : NR_FAULT_TORN_PROGRAM,
        .progress = effect->progress,
        .clock = array->clock,
        .block_reads = node->history.reads,
        .salt = node->history.changes,
        .harms_partner = effect->progress < 1 && lower_holds_data && !effect->is_mark &&
                         nr_profile_is_enabled(profile, NR_FAULT_PAIRED_PAGE),
    };
}

/* The page's history with this program added, or NULL for lack of memory. */
static nr_page_node *with_layer(const nr_array *array, uint32_t block, const nr_block_node *node,
                                uint32_t page, const uint8_t *data, const nr_array_effect *effect)
{
    const size_t page_bytes = array->setup->layout.page_bytes;
    const uint32_t partner = nr_array_partner(array, block, page);
    const bool is_second = partner != page && nr_cells_hold_data(nr_tree_history(node, partner));
    nr_page_node *made = nr_tree_new_page(array, nr_tree_history(node, page), true, false);
    if (made == NULL) {
        return NULL;
    }
    nr_page_history *history = &made->history;
    if (is_second && !effect->is_mark && !nr_cells_hold_data(history)) {
        history->completes_pair = true;
        history->own_dose = nr_array_dose(array, node, page);
        history->partner_dose = nr_array_dose(array, node, partner);
    }
    if (history->layer_count == NR_MAX_LAYERS) {
        merge_layers(history, page_bytes);
    }
    const uint32_t layer = history->layer_count++;
    history->layers[layer] = describe(array, node, effect, is_second && partner < page);
    memcpy(history->data + layer * page_bytes, data, page_bytes);
    return made;
}

static void disturb_neighbours(const nr_array *array, nr_page_table *table, uint32_t page,
                               bool abusive)
{
    const uint32_t pages = array->setup->layout.pages_per_block;
    for (uint32_t near = page > 0 ? page - 1 : 0; near <= page + 1 && near < pages; near++) {
        nr_page_slot *slot = &table->slots[near];
        if (slot->nearby_programs < UINT16_MAX) {
            slot->nearby_programs++;
        }
        if (abusive && slot->nearby_abuses < UINT16_MAX) {
            slot->nearby_abuses++;
        }
    }
}

static void keep_state(nr_block_node *node, uint32_t page, const nr_array_effect *effect)
{
    nr_page_state *state = &node->table->slots[page].state;
    node->has_failed |= effect->fails;
    if (effect->is_mark) {
        return;
    }
    state->programs += state->programs < UINT32_MAX;
    state->regions |= effect->regions;
    state->torn |= effect->progress < 1;
    if (page >= node->next_page) {
        node->next_page = page + 1;
    }
}

static void count_faults(const nr_block_node *node, const nr_layer *layer, nr_fault_tally *fired)
{
    if (layer->kind == NR_LAYER_TORN) {
        nr_array_count(fired, NR_FAULT_TORN_PROGRAM);
    }
    if (layer->harms_partner) {
        nr_array_count(fired, NR_FAULT_PAIRED_PAGE);
    }
    if (node->history.factory_bad && layer->kind != NR_LAYER_MARK) {
        nr_array_count(fired, NR_FAULT_FACTORY_BAD);
    }
}

nr_status nr_array_program(nr_array *array, uint32_t block, uint32_t page, const uint8_t *data,
                           const nr_array_effect *effect, nr_fault_tally *fired)
{
    nr_block_node *node = nr_tree_own_block(array, block);
    nr_page_table *table = node != NULL ? nr_tree_own_table(array, node) : NULL;
    if (table == NULL) {
        return NR_ERR_MEMORY;
    }
    if (!(effect->progress > 0)) {
        keep_state(node, page, effect);
        return NR_OK;
    }
    nr_page_node *made = with_layer(array, block, node, page, data, effect);
    if (made == NULL) {
        return NR_ERR_MEMORY;
    }
    count_faults(node, &made->history.layers[made->history.layer_count - 1], fired);
    nr_tree_store_page(&table->slots[page], made);
    keep_state(node, page, effect);
    node->history.changes++;
    if (effect->is_mark) {
        return NR_OK;
    }
    disturb_neighbours(array, table, page, effect->abusive);
    if (nr_array_partner(array, block, page) != page) {
        node->history.pattern_load += nr_cells_pattern_wear(&array->setup->medium, data) /
                                      array->setup->layout.pages_per_block;
    }
    return NR_OK;
}
