/* Blocks that are made to fail, or are bad from the factory. */
#include "explore/workload/inside.h"

/* Some stores try a block again, and retire it at its third failure. */
enum {
    MOST_CHANCES = 3
};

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

static nr_failing_block *find_failing(nr_evidence *evidence, uint32_t block, nr_fault fault)
{
    for (uint32_t i = 0; i < evidence->failing_count; i++) {
        if (evidence->failing[i].block == block && evidence->failing[i].fault == fault) {
            return &evidence->failing[i];
        }
    }
    return NULL;
}

static void count_failure(nr_board *board, nr_failing_block *failing)
{
    if (failing->marked || failing->is_fresh) {
        return;
    }
    failing->is_fresh = true;
    failing->erases = 0;
    if (failing->chances == MOST_CHANCES) {
        nr_board_fail(board, NR_SYMPTOM_MISCONDUCT, NR_CAUSE_FAILED_BLOCK_REUSED,
                      "it %s block %" PRIu32
                      " again, which has failed in %d earlier passes over the partition",
                      failing->fault == NR_FAULT_ERASE_FAIL ? "erases" : "programs", failing->block,
                      MOST_CHANCES);
    }
}

static void before_write(nr_board *board, uint32_t block, nr_fault fault, bool is_due)
{
    nr_evidence *evidence = &board->evidence;
    nr_failing_block *failing = find_failing(evidence, block, fault);
    evidence->wrote_factory_bad |= evidence->has_factory_bad && block == evidence->factory_bad;
    if (is_due && !failing && evidence->failing_count < NR_MOST_FAILING_BLOCKS) {
        failing = &evidence->failing[evidence->failing_count++];
        *failing = (nr_failing_block){.block = block, .fault = fault};
    }
    if (failing) {
        count_failure(board, failing);
    }
    if (is_due || failing) {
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
    for (uint32_t i = 0; i < board->evidence.failing_count; i++) {
        board->evidence.failing[i].erases++;
    }
}

/* Whether the mark takes is the driver's affair. */
void nr_board_before_mark(nr_board *board, uint32_t block)
{
    for (uint32_t i = 0; i < board->evidence.failing_count; i++) {
        if (board->evidence.failing[i].block == block) {
            board->evidence.failing[i].marked = true;
            board->met |= NR_CAUSE_BIT(NR_CAUSE_FAILED_BLOCK_REUSED);
        }
    }
}

void nr_board_after_sync(nr_board *board)
{
    for (uint32_t i = 0; i < board->evidence.failing_count; i++) {
        nr_failing_block *failing = &board->evidence.failing[i];
        if (failing->is_fresh && failing->erases >= board->setup.blocks) {
            failing->is_fresh = false;
            failing->chances++;
        }
    }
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
