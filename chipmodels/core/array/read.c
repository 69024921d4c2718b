/* Reading cells, and the ground truth about pages and blocks. */
#include "core/array/tree.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

uint32_t nr_array_partner(const nr_array *array, uint32_t block, uint32_t page)
{
    const nr_array_layout *layout = &array->setup->layout;
    if (layout->paired_pages == NULL || block >= layout->blocks) {
        return page;
    }
    return layout->paired_pages[page];
}

static nr_page_role role_of(const nr_array *array, uint32_t block, uint32_t page)
{
    const uint32_t partner = nr_array_partner(array, block, page);
    if (block == array->setup->layout.blocks + NR_ROM_BLOCK_OFFSET) {
        return NR_PAGE_ROM;
    }
    if (partner == page) {
        return NR_PAGE_SLC;
    }
    return page < partner ? NR_PAGE_LOWER : NR_PAGE_UPPER;
}

nr_dose nr_array_dose(const nr_array *array, const nr_block_node *node, uint32_t page)
{
    const nr_page_slot *slot = nr_tree_slot(node, page);
    return (nr_dose){
        .clock = array->clock,
        .reads = node != NULL ? node->history.reads - node->page_reads[page] : 0,
        .programs = slot->nearby_programs,
        .abuses = slot->nearby_abuses,
    };
}

/* The view of a block that nothing has touched points into `untouched`. */
static nr_page_view view_of(const nr_array *array, uint32_t block, uint32_t page,
                            nr_block_node *untouched)
{
    const nr_block_node *node = nr_tree_find_block(array, block);
    const uint32_t partner = nr_array_partner(array, block, page);
    if (node == NULL) {
        memset(untouched, 0, sizeof *untouched);
        nr_tree_new_block(array, block, untouched);
    }
    return (nr_page_view){
        .medium = &array->setup->medium,
        .block = block,
        .page = page,
        .role = role_of(array, block, page),
        .block_history = node != NULL ? &node->history : &untouched->history,
        .rates = node != NULL ? &node->rates : &untouched->rates,
        .own = nr_tree_history(node, page),
        .partner = nr_tree_history(partner != page ? node : NULL, partner),
        .dose = nr_array_dose(array, node, page),
        .own_reads = node != NULL ? node->page_reads[page] : 0,
    };
}

static void sense(const nr_array *array, uint32_t block, uint32_t page, uint8_t *cells,
                  uint64_t *fired, uint8_t *causes)
{
    nr_block_node untouched;
    const nr_page_view view = view_of(array, block, page, &untouched);
    nr_cells_sense(&view, cells, fired, causes);
}

static bool is_extrapolated(const nr_array *array, uint32_t block, const nr_block_node *node,
                            uint32_t page)
{
    const nr_page_history *history = nr_tree_history(node, page);
    if (history->layer_count == 0 || role_of(array, block, page) == NR_PAGE_ROM) {
        return false;
    }
    const nr_profile *profile = &array->setup->medium.profile;
    const double written = history->layers[0].clock;
    const nr_stress stress = {
        .cycles = node->history.cycles,
        .days = array->clock - written,
        .reads = (double)nr_array_dose(array, node, page).reads,
    };
    return written < array->excursion ||
           !nr_law_holds(profile, stress, profile->value[NR_P_VALID_MIN_CELSIUS]);
}

/* Hosts mostly read a block in order, and the ECC of this page can hide the wait for the next. */
static void prefetch(const nr_array *array, uint32_t block, const nr_block_node *node,
                     uint32_t page)
{
    if (page >= array->setup->layout.pages_per_block) {
        return;
    }
    const nr_page_node *own = nr_tree_slot(node, page)->node;
    const nr_page_node *partner = nr_tree_slot(node, nr_array_partner(array, block, page))->node;
    if (partner != NULL && partner != own) {
        nr_prefetch(partner, sizeof *partner + sizeof(nr_layer));
    }
    if (own != NULL) {
        nr_prefetch(own, array->setup->pool.buffer_bytes);
    }
}

nr_status nr_array_read(nr_array *array, uint32_t block, uint32_t page, uint8_t *cells,
                        nr_fault_tally *fired)
{
    nr_block_node *node = nr_tree_own_block(array, block);
    if (node == NULL) {
        return NR_ERR_MEMORY;
    }
    sense(array, block, page, cells, fired != NULL ? fired->count : NULL, NULL);
    prefetch(array, block, node, page + 1);
    if (fired != NULL && is_extrapolated(array, block, node, page)) {
        fired->extrapolated_reads++;
    }
    if (node->history.reads < UINT64_MAX) {
        node->history.reads++;
        node->page_reads[page]++;
    }
    return NR_OK;
}

nr_status nr_array_peek(const nr_array *array, uint32_t block, uint32_t page, uint8_t *cells)
{
    sense(array, block, page, cells, NULL, NULL);
    return NR_OK;
}

nr_status nr_array_errors(const nr_array *array, uint32_t block, uint32_t page,
                          nr_error_visitor *visit, void *context)
{
    const uint32_t page_bytes = array->setup->layout.page_bytes;
    const uint32_t cell_count = page_bytes * CHAR_BIT;
    uint8_t *causes = calloc((size_t)cell_count + page_bytes, 1);
    if (causes == NULL) {
        return NR_ERR_MEMORY;
    }
    sense(array, block, page, causes + cell_count, NULL, causes);
    for (uint32_t byte = 0; byte < page_bytes; byte++) {
        const uint8_t *of_byte = causes + (size_t)byte * CHAR_BIT;
        uint64_t any;
        memcpy(&any, of_byte, sizeof any);
        for (uint32_t bit = 0; any != 0 && bit < CHAR_BIT; bit++) {
            if (of_byte[bit] != 0) {
                visit(context, byte, bit, (nr_fault)(of_byte[bit] - 1));
            }
        }
    }
    free(causes);
    return NR_OK;
}

nr_status nr_array_damage(const nr_array *array, uint32_t block, uint32_t page,
                          uint32_t sector_bytes, nr_cell_damage *damage)
{
    uint8_t *cells = malloc(array->setup->layout.page_bytes);
    if (cells == NULL) {
        return NR_ERR_MEMORY;
    }
    nr_block_node untouched;
    const nr_page_view view = view_of(array, block, page, &untouched);
    *damage = nr_cells_damage(&view, cells, sector_bytes);
    free(cells);
    return NR_OK;
}

nr_page_state nr_array_page_state(const nr_array *array, uint32_t block, uint32_t page)
{
    return nr_tree_slot(nr_tree_find_block(array, block), page)->state;
}

static nr_block_state state_of(const nr_block_node *node)
{
    return (nr_block_state){
        .reads = node->history.reads,
        .cycles = node->history.cycles,
        .next_page = node->next_page,
        .factory_bad = node->history.factory_bad,
        .grown_bad = node->history.cycles >= node->life,
        .has_failed = node->has_failed,
        .torn_erase = node->torn_erase,
    };
}

nr_block_state nr_array_block_state(const nr_array *array, uint32_t block)
{
    const nr_block_node *node = nr_tree_find_block(array, block);
    if (node != NULL) {
        return state_of(node);
    }
    nr_block_node untouched = {0};
    nr_tree_new_block(array, block, &untouched);
    return state_of(&untouched);
}
