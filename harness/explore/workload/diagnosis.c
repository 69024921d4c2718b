/* Names the cause of a failure from what was done to the cells, and what the store did with them.
 * The more that a piece of evidence explains, the earlier it is heard. */
#include "explore/workload/inside.h"

#include <stdarg.h>
#include <stdio.h>

static nr_cause blame(nr_board *board, nr_cause cause, const char *format, ...) NR_PRINTF(3, 4);
static nr_cause blame(nr_board *board, nr_cause cause, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(board->failure.why, sizeof board->failure.why, format, arguments);
    va_end(arguments);
    return cause;
}

static nr_cause blame_reuse(nr_board *board, const nr_cut_write *cut)
{
    if (!cut->reuse_failed) {
        return NR_CAUSE_NONE;
    }
    if (cut->write.is_erase) {
        return blame(board, NR_CAUSE_TORN_ERASE_REUSED,
                     "A half-erased block was taken as erased, and " NR_PAGE_FORMAT
                     " was programmed.",
                     NR_PAGE_WORDS(cut->misread));
    }
    return blame(board, NR_CAUSE_TORN_PAGE_REUSED,
                 "A barely programmed page, " NR_PAGE_FORMAT ", was taken as free.",
                 NR_PAGE_WORDS(cut->misread));
}

static nr_cause blame_damage(nr_board *board, const nr_cut_write *cut)
{
    const nr_store_failure *failure = &board->failure;
    if (failure->symptom == NR_SYMPTOM_DATA_WRONG && cut->miscorrected) {
        return blame(board, NR_CAUSE_MISCORRECTION,
                     "ECC miscorrected a torn page in block %" PRIu32
                     ", and no checksum of the store's caught it.",
                     cut->write.block);
    }
    if (failure->symptom == NR_SYMPTOM_DATA_WRONG && cut->unreadable) {
        return blame(board, NR_CAUSE_ECC_IGNORED,
                     "ECC rejected " NR_PAGE_FORMAT ", and the store went on with its bytes.",
                     NR_PAGE_WORDS(cut->misread));
    }
    const bool gave_up = failure->status == NR_ERR_ECC || failure->status == NR_ERR_CORRUPT;
    if (failure->symptom == NR_SYMPTOM_CALL_FAILED && (gave_up || board->call_met_ecc) &&
        (cut->unreadable || cut->miscorrected)) {
        return blame(board, NR_CAUSE_DAMAGED_PAGE_BLOCKS,
                     "The cut damaged " NR_PAGE_FORMAT
                     ", and that page blocks recovery or garbage collection.",
                     NR_PAGE_WORDS(cut->misread));
    }
    return NR_CAUSE_NONE;
}

static nr_cause blame_pair(nr_board *board, const nr_cut_write *cut)
{
    if (!cut->pair_unreadable) {
        return NR_CAUSE_NONE;
    }
    return blame(board, NR_CAUSE_PAIRED_PAGE,
                 "The cut in " NR_PAGE_FORMAT " destroyed its paired page, %" PRIu32 ".",
                 NR_PAGE_WORDS(cut->write),
                 nr_part_paired_page(board->setup.part, cut->write.page));
}

static nr_cause blame_decay(nr_board *board, const nr_cut_write *cut)
{
    if (cut->came_back) {
        return blame(board, NR_CAUSE_UNSTABLE_CELLS,
                     "ECC rejected the torn cells of " NR_PAGE_FORMAT
                     " at first, and passed them later.",
                     NR_PAGE_WORDS(cut->misread));
    }
    if (!cut->decayed) {
        return NR_CAUSE_NONE;
    }
    return blame(board, NR_CAUSE_UNSTABLE_CELLS,
                 "The torn cells of " NR_PAGE_FORMAT " read well at first, and then decayed.",
                 NR_PAGE_WORDS(cut->misread));
}

static nr_cause blame_cells(nr_board *board)
{
    static nr_cause (*const witnesses[])(nr_board *, const nr_cut_write *) = {
        blame_reuse, blame_damage, blame_pair, blame_decay};
    nr_cause cause = NR_CAUSE_NONE;
    for (size_t i = 0; i < sizeof witnesses / sizeof witnesses[0]; i++) {
        for (uint32_t cut = board->evidence.cut_write_count; cut-- > 0 && cause == NR_CAUSE_NONE;) {
            cause = witnesses[i](board, &board->evidence.cut_writes[cut]);
        }
    }
    return cause;
}

static nr_cause blame_block(nr_board *board)
{
    const nr_evidence *evidence = &board->evidence;
    if (evidence->block_failure == NR_CAUSE_ERASE_FAILURE) {
        return blame(board, NR_CAUSE_ERASE_FAILURE, "The erase of block %" PRIu32 " had failed.",
                     evidence->failed.block);
    }
    return blame(board, NR_CAUSE_PROGRAM_FAILURE,
                 "The program of " NR_PAGE_FORMAT " had failed, and block replacement %s.",
                 NR_PAGE_WORDS(evidence->failed),
                 board->failure.symptom == NR_SYMPTOM_CALL_FAILED ? "did not get past it"
                                                                  : "dropped data");
}

static nr_cause blame_cut(nr_board *board)
{
    const nr_evidence *evidence = &board->evidence;
    const nr_cut_write *cut = &evidence->cut_writes[evidence->cut_write_count - 1];
    const nr_write_event *write = &cut->write;
    if (evidence->cut_in_format) {
        return blame(board, NR_CAUSE_FORMAT_CUT, "Power had failed during an earlier format.");
    }
    if (evidence->cut_in_mount) {
        return blame(board, NR_CAUSE_RECOVERY_CUT, "Power had failed again during recovery.");
    }
    if (cut->at == NR_WHOLE) {
        return blame(board, NR_CAUSE_NOT_ATOMIC,
                     "Power failed after %s block %" PRIu32 ", with no cell torn.",
                     write->is_erase ? "the erase of" : "a program in", write->block);
    }
    if (write->is_erase) {
        return blame(board, NR_CAUSE_TORN_ERASE,
                     "Power failed inside the erase of block %" PRIu32 ".", write->block);
    }
    return blame(board, NR_CAUSE_TORN_PROGRAM,
                 "Power failed inside the program of " NR_PAGE_FORMAT ".", NR_PAGE_WORDS(*write));
}

/* A weak code may pass such a page as corrected. */
static bool find_worn_read(const nr_board *board, nr_page_address *worn)
{
    for (uint32_t i = 0; i < board->call_read_count && i < NR_MOST_READS_KEPT; i++) {
        const nr_page_damage damage = nr_board_damage(board, board->call_reads[i]);
        if (damage.by_stress && damage.worst_sector > board->ecc_bits) {
            *worn = board->call_reads[i];
            return true;
        }
    }
    return false;
}

static nr_cause blame_format(nr_board *board)
{
    const nr_evidence *evidence = &board->evidence;
    if (evidence->wrote_factory_bad || !evidence->reformatted) {
        return blame(board, NR_CAUSE_MARKED_BLOCK, "Block %" PRIu32 " has a factory mark.",
                     evidence->factory_bad);
    }
    return blame(board, NR_CAUSE_REFORMAT, "The partition had been used before its last format%s.",
                 evidence->has_factory_bad ? ", and has a factory-bad block" : "");
}

static nr_cause diagnose(nr_board *board)
{
    const nr_evidence *evidence = &board->evidence;
    if (evidence->spoiled.exists) {
        return blame(board, NR_CAUSE_ECC_IGNORED,
                     "ECC rejects " NR_PAGE_FORMAT ", and the store did not report the loss.",
                     NR_PAGE_WORDS(evidence->spoiled.place));
    }
    if (evidence->faded_bits > 0 && board->call_met_ecc) {
        return blame(board, NR_CAUSE_NO_REFRESH,
                     "There was no refresh while " NR_PAGE_FORMAT " gained %" PRIu32
                     " bit errors, though it was read at each stage.",
                     NR_PAGE_WORDS(board->rejected), evidence->faded_bits);
    }
    if (board->failure.status == NR_ERR_BAD_BLOCK) {
        return blame(board, NR_CAUSE_MARKED_BLOCK, "It gave up at a block that is marked bad.");
    }
    if (board->failure.status == NR_ERR_FULL) {
        return NR_CAUSE_FULL;
    }
    const nr_cause cause = blame_cells(board);
    if (cause != NR_CAUSE_NONE) {
        return cause;
    }
    if (evidence->block_failure != NR_CAUSE_NONE) {
        return blame_block(board);
    }
    nr_page_address worn = evidence->worn;
    if (find_worn_read(board, &worn) || evidence->met_wear) {
        return blame(board, NR_CAUSE_BIT_ERRORS,
                     "Wear, age or disturb left more errors in " NR_PAGE_FORMAT
                     " than ECC corrects.",
                     NR_PAGE_WORDS(worn));
    }
    if (evidence->reformatted || evidence->has_factory_bad) {
        return blame_format(board);
    }
    if (evidence->cut_write_count > 0) {
        return blame_cut(board);
    }
    if (evidence->cuts > 0) {
        return blame(board, NR_CAUSE_NOT_DURABLE, "Power had failed between two calls.");
    }
    return NR_CAUSE_NO_FAULT;
}

bool nr_board_fail(nr_board *board, nr_symptom symptom, nr_cause cause, const char *format, ...)
{
    nr_store_failure *failure = &board->failure;
    if (!nr_board_is_sound(board)) {
        return false;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(failure->what, sizeof failure->what, format, arguments);
    va_end(arguments);
    failure->symptom = symptom;
    failure->cause = cause != NR_CAUSE_NONE ? cause : diagnose(board);
    return false;
}
