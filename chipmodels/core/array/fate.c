/* Decides whether a program or erase will pass, fail or hang. */
#include "core/array/tree.h"

static bool take_injected(nr_block_node *node, nr_fault fault)
{
    const bool is_waiting = (node->injected >> fault & 1U) != 0;
    node->injected &= ~(1U << fault);
    return is_waiting;
}

static nr_fate settle(const nr_array *array, uint32_t block, nr_block_node *node, nr_fault failure,
                      bool worn_out, nr_fault_tally *fired)
{
    node->history.operations++;
    if (take_injected(node, NR_FAULT_STUCK_BUSY)) {
        nr_array_count(fired, NR_FAULT_STUCK_BUSY);
        return NR_FATE_HANGS;
    }
    if (take_injected(node, failure)) {
        nr_array_count(fired, failure);
        return NR_FATE_FAILS;
    }
    if (block < array->setup->layout.blocks &&
        nr_defects_sticks_busy(&array->setup->medium, block, &node->history)) {
        nr_array_count(fired, NR_FAULT_STUCK_BUSY);
        return NR_FATE_HANGS;
    }
    if (worn_out) {
        nr_array_count(fired, NR_FAULT_GROWN_BAD);
        return NR_FATE_FAILS;
    }
    return NR_FATE_PASSES;
}

nr_status nr_array_program_fate(nr_array *array, uint32_t block, uint32_t page, nr_fate *fate,
                                nr_fault_tally *fired)
{
    nr_block_node *node = nr_tree_own_block(array, block);
    if (node == NULL) {
        return NR_ERR_MEMORY;
    }
    const double place = (page + 1.0) / array->setup->layout.pages_per_block;
    const bool worn_out = nr_defects_program_fails(&array->setup->medium, block,
                                                   node->history.cycles, node->life, place);
    *fate = settle(array, block, node, NR_FAULT_PROGRAM_FAIL, worn_out, fired);
    return NR_OK;
}

nr_status nr_array_erase_fate(nr_array *array, uint32_t block, nr_fate *fate, nr_fault_tally *fired)
{
    nr_block_node *node = nr_tree_own_block(array, block);
    if (node == NULL) {
        return NR_ERR_MEMORY;
    }
    const bool worn_out =
        nr_defects_erase_fails(&array->setup->medium, block, node->history.cycles, node->life);
    *fate = settle(array, block, node, NR_FAULT_ERASE_FAIL, worn_out, fired);
    return NR_OK;
}
