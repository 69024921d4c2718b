/* Gathers evidence at the flash seam and from the chip, and places block failures. */
#include "drivers/flash.h"
#include "explore/workload/inside.h"

#include <nandrig/internal/inspect.h>

enum {
    USUAL_SECTOR_BYTES = 512,
    /* A call that uses the flash more than this many times for each page is going in circles. */
    MOST_ACTS_PER_PAGE = 64,
    LEAST_PATIENCE = 10000
};

nr_page_damage nr_board_damage(const nr_board *board, nr_page_address place)
{
    const uint32_t sector_bytes = board->flash ? board->flash->info.sector_bytes : 0;
    nr_cell_damage found = {0};
    nr_chip_damage(board->chip, place.block, place.page,
                   sector_bytes > 0 ? sector_bytes : USUAL_SECTOR_BYTES, &found);
    return (nr_page_damage){
        .cells = found.cells,
        .worst_sector = found.worst_sector,
        .by_stress = found.stressed > found.cells / 2,
    };
}

static void note_misread(nr_board *board, nr_cut_write *cut, nr_page_address place, bool rejected)
{
    const nr_cause_set by_rejection =
        NR_CAUSE_BIT(NR_CAUSE_DAMAGED_PAGE_BLOCKS) | NR_CAUSE_BIT(NR_CAUSE_ECC_IGNORED);
    board->met |= rejected ? by_rejection : NR_CAUSE_BIT(NR_CAUSE_MISCORRECTION);
    cut->unreadable |= rejected;
    cut->miscorrected |= !rejected;
    cut->pair_unreadable |= !nr_cut_tore(cut, place.block, place.page);
    cut->reuse_failed |= cut->reused;
    cut->decayed |= cut->passed && !cut->write.is_erase;
    cut->misread = place;
}

/* Returns whether the cut had damaged that page. */
static bool note_read(nr_board *board, nr_cut_write *cut, nr_page_address place, nr_status status)
{
    const uint32_t partner = nr_part_paired_page(board->setup.part, place.page);
    const bool torn = nr_cut_tore(cut, place.block, place.page);
    if (!torn && !(cut->harmed_pair && nr_cut_tore(cut, place.block, partner))) {
        return false;
    }
    if (status == NR_ERR_ECC) {
        note_misread(board, cut, place, true);
    } else if (nr_board_damage(board, place).worst_sector > board->ecc_bits) {
        note_misread(board, cut, place, false);
    } else {
        cut->passed |= torn;
        cut->came_back |= torn && cut->unreadable && !cut->write.is_erase && !cut->pair_unreadable;
    }
    return true;
}

static void after_read(nr_board *board, nr_page_address place, nr_status status)
{
    nr_spoiled_page *spoiled = &board->evidence.spoiled;
    if (spoiled->exists && !spoiled->erased && place.block == spoiled->place.block &&
        place.page == spoiled->place.page) {
        spoiled->passed |= status == NR_OK;
        board->met |= status == NR_OK ? 0 : NR_CAUSE_BIT(NR_CAUSE_ECC_IGNORED);
    }
    bool cut_there = false;
    for (uint32_t i = 0; i < board->evidence.cut_write_count; i++) {
        cut_there |= note_read(board, &board->evidence.cut_writes[i], place, status);
    }
    if (status == NR_OK) {
        board->call_reads[board->call_read_count++ % NR_MOST_READS_KEPT] = place;
        return;
    }
    board->call_met_ecc = true;
    board->rejected = place;
    if (!cut_there && nr_board_damage(board, place).by_stress) {
        board->evidence.met_wear = true;
        board->evidence.worn = place;
    }
}

static bool is_inside(const nr_board *board, uint32_t block)
{
    return block - board->setup.first_block < board->setup.blocks;
}

static void before_write(nr_board *board, nr_flash_act act, nr_page_address place)
{
    nr_evidence *evidence = &board->evidence;
    if (!is_inside(board, place.block)) {
        nr_board_fail(board, NR_SYMPTOM_MISCONDUCT, NR_CAUSE_PARTITION,
                      "it writes to block %" PRIu32 ", outside its partition", place.block);
        return;
    }
    nr_block_truth truth = {.size = sizeof truth};
    if (act == NR_FLASH_ERASE && board->setup.cycles_per_erase > 1 &&
        nr_truth_block(board->chip, place.block, &truth) == NR_OK && !truth.factory_bad &&
        !truth.grown_bad) {
        const uint32_t extra = board->setup.cycles_per_erase - 1;
        nr_board_note(board, nr_inject_wear(board->chip, place.block, extra));
    }
    if (act == NR_FLASH_ERASE) {
        nr_spoiled_page *spoiled = &evidence->spoiled;
        spoiled->erased |= place.block == spoiled->place.block;
        if (spoiled->exists && spoiled->erased && !spoiled->passed) {
            board->met |= NR_CAUSE_BIT(NR_CAUSE_LOST_PAGE_BLOCKS);
        }
        nr_board_before_erase(board, place.block);
    } else if (act == NR_FLASH_PROGRAM) {
        nr_board_before_program(board, place);
    } else {
        nr_board_before_mark(board, place.block);
    }
}

static void on_flash(void *context, nr_flash_act act, uint32_t block, uint32_t page,
                     nr_status status)
{
    nr_board *board = context;
    const uint64_t pages = (uint64_t)board->setup.blocks * board->flash->info.pages_per_block;
    if (board->hooks.pulse && ++board->call_acts < MOST_ACTS_PER_PAGE * pages + LEAST_PATIENCE) {
        board->hooks.pulse();
    }
    const nr_page_address place = {block, page};
    if (act == NR_FLASH_PROGRAM || act == NR_FLASH_ERASE || act == NR_FLASH_MARK) {
        board->marking = act == NR_FLASH_MARK;
        before_write(board, act, place);
    } else if (act == NR_FLASH_MARKED) {
        board->marking = false;
    } else {
        board->counts.reads++;
    }
    if (act == NR_FLASH_READ && (status == NR_OK || status == NR_ERR_ECC)) {
        after_read(board, place, status);
    }
}

void nr_board_watch_flash(nr_board *board)
{
    board->marking = false;
    board->ecc_bits = board->flash->info.ecc_bits;
    board->flash->watcher = on_flash;
    board->flash->watcher_context = board;
}

static uint64_t count_block_failures(const nr_chip *chip)
{
    return nr_truth_fired(chip, NR_FAULT_PROGRAM_FAIL) + nr_truth_fired(chip, NR_FAULT_ERASE_FAIL) +
           nr_truth_fired(chip, NR_FAULT_GROWN_BAD) + nr_truth_fired(chip, NR_FAULT_STUCK_BUSY);
}

/* An operation's outcome is settled, and counted, as it starts. */
static void note_block_failure(nr_board *board, const nr_write_event *event)
{
    const uint64_t before = board->block_failures;
    board->block_failures = count_block_failures(board->chip);
    if (board->block_failures == before || board->marking) {
        return;
    }
    nr_evidence *evidence = &board->evidence;
    evidence->block_failure = event->is_erase ? NR_CAUSE_ERASE_FAILURE : NR_CAUSE_PROGRAM_FAILURE;
    evidence->failed = (nr_page_address){event->block, event->page};
    evidence->restarted_since = false;
    board->met |= NR_CAUSE_BIT(evidence->block_failure);
    nr_board_tell(board, NR_NEWS_FAULT, "that %s fails", event->is_erase ? "erase" : "program");
}

static void note_reuse(nr_board *board, const nr_write_event *event)
{
    for (uint32_t i = 0; i < board->evidence.cut_write_count; i++) {
        nr_cut_write *cut = &board->evidence.cut_writes[i];
        if (event->is_erase) {
            cut->erased |= cut->write.block == event->block;
        } else if (!board->marking && !cut->reused && nr_cut_tore(cut, event->block, event->page)) {
            cut->reused = true;
            nr_board_tell(board, NR_NEWS_FAULT,
                          NR_PAGE_FORMAT " is programmed, with no erase since the cut",
                          NR_PAGE_WORDS(*event));
        }
    }
}

static void count_write(nr_board *board, const nr_write_event *event)
{
    board->counts.erases += event->is_erase;
    board->counts.programs += !event->is_erase;
    if (is_inside(board, event->block)) {
        bool *holds_data = &board->holds_data[event->block - board->setup.first_block];
        board->counts.collections += event->is_erase && *holds_data;
        *holds_data = !event->is_erase && board->evidence.formatted;
    }
    if (event->is_erase) {
        nr_board_tell(board, NR_NEWS_WRITE, "erases block %" PRIu32, event->block);
    } else {
        nr_board_tell(board, NR_NEWS_WRITE, "%s " NR_PAGE_FORMAT,
                      board->marking ? "marks" : "programs", NR_PAGE_WORDS(*event));
    }
}

static void on_chip(void *context, const nr_chip *chip, const nr_write_event *events, size_t count)
{
    (void)chip;
    nr_board *board = context;
    board->writes++;
    for (size_t i = 0; i < count; i++) {
        count_write(board, &events[i]);
    }
    note_block_failure(board, &events[0]);

    /* After a failure, going back to this moment would undo the verdict. */
    board->events = events;
    board->event_count = count;
    if (board->step && board->step->cut_write == board->writes && nr_board_is_sound(board)) {
        nr_board_capture(board, &board->to_cut);
    }
    if (board->hooks.wrote) {
        board->hooks.wrote(board->hooks.wrote_context, &events[0]);
    }
    board->event_count = 0;
    for (size_t i = 0; i < count; i++) {
        note_reuse(board, &events[i]);
    }
}

void nr_board_watch_chip(nr_board *board)
{
    board->block_failures = count_block_failures(board->chip);
    nr_chip_observe(board->chip, on_chip, board);
}
