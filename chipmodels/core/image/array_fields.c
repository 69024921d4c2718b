#include "core/image/array_fields.h"

#include "core/array/tree.h"

#include <float.h>
#include <limits.h>

#define MOST_PATTERN_CYCLES 1e15
#define NR_FAULT            NR_UP_TO(NR_FAULT_KINDS - 1) /* its values never change */

static uint64_t cells(const nr_part *part)
{
    return nr_limit_columns(part) * CHAR_BIT;
}

static uint64_t past_cells(const nr_part *part)
{
    return cells(part) + 1;
}

static uint64_t past_pages(const nr_part *part)
{
    return nr_limit_pages(part) + 1;
}

const nr_field nr_array_fields[] = {
    {1, NR_AT(nr_array, clock), NR_REAL(DBL_MAX)},
    {2, NR_AT(nr_array, excursion), NR_REAL(DBL_MAX)},
    {NR_UNSTORED(nr_array, setup)},
    {NR_UNSTORED(nr_array, root)},
    {0},
};

static const nr_field mark_fields[] = {
    {1, NR_AT(nr_factory_mark, page), NR_BELOW(nr_limit_pages)},
    {2, NR_AT(nr_factory_mark, byte), NR_BELOW(nr_limit_columns)},
    {3, NR_AT(nr_factory_mark, width), NR_NUMBER},
    {4, NR_AT(nr_factory_mark, fills_page), NR_FLAG},
    {5, NR_AT(nr_factory_mark, value), NR_NUMBER},
    {0},
};

static const nr_field block_history_fields[] = {
    {1, NR_AT(nr_block_history, reads), NR_NUMBER},
    {2, NR_AT(nr_block_history, operations), NR_NUMBER},
    {3, NR_AT(nr_block_history, cycles), NR_NUMBER},
    {4, NR_AT(nr_block_history, changes), NR_NUMBER},
    {5, NR_AT(nr_block_history, pattern_cycles), NR_REAL(MOST_PATTERN_CYCLES)},
    {6, NR_AT(nr_block_history, pattern_load), NR_REAL(MOST_PATTERN_CYCLES)},
    {7, NR_AT(nr_block_history, erase_progress), NR_REAL(1)},
    {8, NR_AT(nr_block_history, erase_cause), NR_FAULT},
    {9, NR_AT(nr_block_history, factory_bad), NR_FLAG},
    {10, NR_AT(nr_block_history, mark_count), NR_UP_TO(NR_MAX_FACTORY_MARKS)},
    {11, NR_EACH(nr_block_history, marks), NR_RECORD(mark_fields)},
    {0},
};

const nr_field nr_block_fields[] = {
    {1, NR_AT(nr_block_node, next_page), NR_BELOW(past_pages)},
    {2, NR_AT(nr_block_node, injected), NR_NUMBER},
    {3, NR_AT(nr_block_node, has_failed), NR_FLAG},
    {4, NR_AT(nr_block_node, torn_erase), NR_FLAG},
    {5, NR_AT(nr_block_node, history), NR_RECORD(block_history_fields)},
    {NR_UNSTORED(nr_block_node, references)},
    {NR_UNSTORED(nr_block_node, life)},
    {NR_UNSTORED(nr_block_node, rates)},
    {NR_UNSTORED(nr_block_node, table)},
    {NR_UNSTORED(nr_block_node, page_reads)},
    {0},
};

static const nr_field page_state_fields[] = {
    {1, NR_AT(nr_page_state, programs), NR_NUMBER},
    {2, NR_AT(nr_page_state, regions), NR_NUMBER},
    {3, NR_AT(nr_page_state, torn), NR_FLAG},
    {0},
};

const nr_field nr_slot_fields[] = {
    {1, NR_AT(nr_page_slot, state), NR_RECORD(page_state_fields)},
    {2, NR_AT(nr_page_slot, nearby_programs), NR_NUMBER},
    {3, NR_AT(nr_page_slot, nearby_abuses), NR_NUMBER},
    {NR_UNSTORED(nr_page_slot, node)},
    {0},
};

static const nr_field dose_fields[] = {
    {1, NR_AT(nr_dose, clock), NR_REAL(DBL_MAX)},
    {2, NR_AT(nr_dose, reads), NR_NUMBER},
    {3, NR_AT(nr_dose, programs), NR_NUMBER},
    {4, NR_AT(nr_dose, abuses), NR_NUMBER},
    {0},
};

const nr_field nr_page_fields[] = {
    {1, NR_AT(nr_page_history, layer_count), NR_UP_TO(NR_MAX_LAYERS)},
    {2, NR_AT(nr_page_history, flip_count), NR_BELOW(past_cells)},
    {3, NR_AT(nr_page_history, completes_pair), NR_FLAG},
    {4, NR_AT(nr_page_history, own_dose), NR_RECORD(dose_fields)},
    {5, NR_AT(nr_page_history, partner_dose), NR_RECORD(dose_fields)},
    {NR_UNSTORED(nr_page_history, layers)},
    {NR_UNSTORED(nr_page_history, flips)},
    {NR_UNSTORED(nr_page_history, data)},
    {0},
};

static const uint32_t layer_kinds[] = {NR_LAYER_PROGRAM, NR_LAYER_MARK, NR_LAYER_TORN,
                                       NR_LAYER_FAILED, NR_LAYER_REMNANT};

const nr_field nr_layer_fields[] = {
    {1, NR_AT(nr_layer, kind), NR_CHOICE(layer_kinds)},
    {2, NR_AT(nr_layer, cause), NR_FAULT},
    {3, NR_AT(nr_layer, progress), NR_REAL(1)},
    {4, NR_AT(nr_layer, clock), NR_REAL(DBL_MAX)},
    {5, NR_AT(nr_layer, block_reads), NR_NUMBER},
    {6, NR_AT(nr_layer, salt), NR_NUMBER},
    {7, NR_AT(nr_layer, harms_partner), NR_FLAG},
    {0},
};

const nr_field nr_flip_fields[] = {
    {1, NR_AT(nr_flip, cell), NR_BELOW(cells)},
    {2, NR_AT(nr_flip, cause), NR_FAULT},
    {0},
};
