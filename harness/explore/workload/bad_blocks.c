/* Blocks that are made to fail, or are bad from the factory. */
#include "explore/workload/inside.h"

void nr_board_arm_failure(nr_board *board, const nr_step *step)
{
    nr_evidence *evidence = &board->evidence;
    if (step->kind == NR_STEP_FAIL_ERASE) {
        evidence->erase_to_fail = true;
        return;
    }
    evidence->program_to_fail = true;
    evidence->page_to_fail = step->page;
    evidence->programs_to_pass = step->skip;
    evidence->fail_again = step->again;
}

static bool is_failing(const nr_evidence *evidence, uint32_t block, nr_fault fault)
{
    for (uint32_t i = 0; i < evidence->failing_count; i++) {
        if (evidence->failing[i].block == block && evidence->failing[i].fault == fault) {
            return true;
        }
    }
    return false;
}

static void before_write(nr_board *board, uint32_t block, nr_fault fault, bool is_due)
{
    nr_evidence *evidence = &board->evidence;
    const bool has_failed = is_failing(evidence, block, fault);
    evidence->wrote_factory_bad |= evidence->has_factory_bad && block == evidence->factory_bad;
    if (is_due && !has_failed && evidence->failing_count < NR_MOST_FAILING_BLOCKS) {
        evidence->failing[evidence->failing_count++] = (nr_failing_block){block, fault};
    }
    if (is_due || has_failed) {
        nr_board_note(board, nr_inject_failure(board->chip, fault, block));
    }
}

static bool is_program_due(nr_evidence *evidence, uint32_t page)
{
    if (!evidence->program_to_fail || page < evidence->page_to_fail) {
        return false;
    }
    if (evidence->programs_to_pass > 0) {
        evidence->programs_to_pass--;
        return false;
    }
    evidence->program_to_fail = evidence->fail_again > 0;
    if (evidence->program_to_fail) {
        evidence->page_to_fail = 0;
        evidence->programs_to_pass = evidence->fail_again - 1;
        evidence->fail_again = 0;
        evidence->may_fill = true;
    }
    return true;
}

void nr_board_before_program(nr_board *board, nr_page_address place)
{
    before_write(board, place.block, NR_FAULT_PROGRAM_FAIL,
                 is_program_due(&board->evidence, place.page));
}

void nr_board_before_erase(nr_board *board, uint32_t block)
{
    before_write(board, block, NR_FAULT_ERASE_FAIL, board->evidence.erase_to_fail);
    board->evidence.erase_to_fail = false;
}

/* Wear leaves the block erased. */
bool nr_board_make_factory_bad(nr_board *board, uint32_t block)
{
    nr_evidence *evidence = &board->evidence;
    evidence->formatted = false;
    evidence->has_factory_bad = true;
    evidence->factory_bad = block;
    evidence->may_fill = true;
    board->met |= NR_CAUSE_BIT(NR_CAUSE_MARKED_BLOCK);
    return nr_board_note(board, nr_inject_wear(board->chip, block, 1)) &&
           nr_board_note(board,
                         nr_inject_factory_bad(board->chip, block, NR_NO_ADDRESS, NR_NO_ADDRESS));
}
