/* Bit errors that are placed, where those of the failure model would need luck. */
#include "explore/workload/inside.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    STEPS_IN_CODE = 8,
    /* The flips stay within any layout's first codeword. */
    FIRST_SECTOR_BYTES = 512,
    BYTE_STRIDE = 5,
    PAST_THE_CODE = 4,
    MOST_REFUSALS = 6
};

typedef struct page_set {
    uint32_t count;
    nr_page_address pages[NR_MOST_READS_KEPT];
} page_set;

static bool holds(const nr_page_address *pages, uint32_t count, nr_page_address place)
{
    for (uint32_t i = 0; i < count; i++) {
        if (pages[i].block == place.block && pages[i].page == place.page) {
            return true;
        }
    }
    return false;
}

/* Those that the last call read; with `among`, only if they are in it. */
static page_set pages_read(const nr_board *board, const page_set *among)
{
    page_set set = {0};
    for (uint32_t i = 0; i < board->call_read_count && i < NR_MOST_READS_KEPT; i++) {
        const nr_page_address place = board->call_reads[i];
        if (!holds(set.pages, set.count, place) &&
            (!among || holds(among->pages, among->count, place))) {
            set.pages[set.count++] = place;
        }
    }
    return set;
}

static nr_status flip_nth(nr_board *board, nr_page_address place, uint32_t index)
{
    const uint32_t byte = index * BYTE_STRIDE % FIRST_SECTOR_BYTES;
    return nr_inject_flip(board->chip, place.block, place.page, byte, byte % CHAR_BIT);
}

static bool add_errors(nr_board *board, const page_set *set, uint32_t errors)
{
    nr_status status = NR_OK;
    for (uint32_t added = 0; added < errors; added++) {
        const uint32_t index = board->evidence.faded_bits++;
        for (uint32_t i = 0; i < set->count && status == NR_OK; i++) {
            status = flip_nth(board, set->pages[i], index);
        }
    }
    board->met |= NR_CAUSE_BIT(NR_CAUSE_NO_REFRESH);
    return nr_board_note(board, status);
}

/* The last get shows where the key lives once the store has had its chance to move it. */
static bool read_and_settle(nr_board *board, uint32_t key)
{
    return nr_board_get(board, key) && nr_board_sync(board) && nr_board_get(board, key);
}

/* Ages one key's pages in small steps, with reads between, as retention does over years. No step
 * is larger than the gap between a driver's first advice to refresh and the loss of the page, so a
 * store that takes the advice loses nothing. */
bool nr_board_fade(nr_board *board, uint32_t key)
{
    const uint32_t strength = board->ecc_bits;
    const uint32_t errors = strength > STEPS_IN_CODE ? strength / STEPS_IN_CODE : 1;
    if (!read_and_settle(board, key)) {
        return false;
    }
    page_set fading = pages_read(board, NULL);
    uint32_t *added = &board->evidence.faded_bits;
    while (fading.count > 0 && *added < 2 * strength + PAST_THE_CODE &&
           *added < FIRST_SECTOR_BYTES) {
        if (!add_errors(board, &fading, errors) || !read_and_settle(board, key)) {
            return false;
        }
        fading = pages_read(board, &fading);
    }
    *added = 0;
    return true;
}

/* One error too many, which is all that a code for one bit is sure to detect. A second call undoes
 * the first. */
static nr_status flip_past_code(nr_board *board, nr_page_address place)
{
    nr_status status = NR_OK;
    for (uint32_t i = 0; i <= board->ecc_bits && status == NR_OK; i++) {
        status = flip_nth(board, place, i);
    }
    return status;
}

bool nr_board_spoil(nr_board *board, uint32_t key)
{
    if (!read_and_settle(board, key) || board->call_read_count == 0) {
        return nr_board_is_sound(board);
    }
    const nr_page_address place =
        board->call_reads[(board->call_read_count - 1) % NR_MOST_READS_KEPT];
    board->evidence.spoiled = (nr_spoiled_page){.exists = true, .place = place, .key = key};
    return nr_board_note(board, flip_past_code(board, place));
}

/* A page that held more than one value may be one that no store could do without. */
void nr_board_note_refusal(nr_board *board, const char *call, nr_status status)
{
    nr_spoiled_page *spoiled = &board->evidence.spoiled;
    spoiled->refused = true;
    spoiled->refusals += spoiled->replaced;
    if (spoiled->refusals > MOST_REFUSALS && !spoiled->spread && !spoiled->passed &&
        nr_board_is_sound(board)) {
        board->failure.status = status;
        snprintf(board->failure.why, sizeof board->failure.why,
                 "ECC rejects " NR_PAGE_FORMAT ", which held key %" PRIu32
                 ". Neither a restart nor a new value for that key gets the store past it.",
                 NR_PAGE_WORDS(spoiled->place), spoiled->key);
        nr_board_fail(board, NR_SYMPTOM_CALL_FAILED, NR_CAUSE_LOST_PAGE_BLOCKS,
                      "%s keeps failing: %s", call, nr_status_text(status));
    }
}

/* A program of the OTP area has no address in the array. */
bool nr_board_hide_torn(nr_board *board, bool hidden)
{
    nr_status status = NR_OK;
    for (uint32_t i = 0; i < board->evidence.cut_write_count && status == NR_OK; i++) {
        nr_cut_write *cut = &board->evidence.cut_writes[i];
        const nr_page_address place = {cut->write.block, cut->write.page};
        if (cut->hidden != hidden && cut->at >= NR_LATE_CUT && !cut->write.is_erase &&
            !cut->reused && nr_cut_tore(cut, place.block, place.page)) {
            cut->hidden = hidden;
            status = flip_past_code(board, place);
        }
    }
    return status == NR_ERR_RANGE || nr_board_note(board, status);
}

/* Only cells that the program was to charge can be left short of it. One in each byte is tried. */
static bool is_charged(const uint8_t *page, uint32_t byte)
{
    return (page[byte] >> byte % CHAR_BIT & 1) == 0;
}

static uint32_t byte_after(const uint8_t *page, uint32_t page_bytes, uint32_t thousandths)
{
    uint64_t charged = 0;
    for (uint32_t byte = 0; byte < page_bytes; byte++) {
        charged += is_charged(page, byte);
    }
    uint32_t byte = 0;
    for (uint64_t left = charged * thousandths / NR_WHOLE; left > 0 && byte < page_bytes; byte++) {
        left -= is_charged(page, byte);
    }
    return byte;
}

bool nr_board_weaken(nr_board *board, uint32_t skip, uint32_t cells)
{
    const nr_evidence *evidence = &board->evidence;
    if (evidence->cut_write_count == 0) {
        return true;
    }
    const nr_cut_write *cut = &evidence->cut_writes[evidence->cut_write_count - 1];
    const nr_write_event *write = &cut->write;
    if (write->is_erase || cut->reused || !nr_cut_tore(cut, write->block, write->page)) {
        return true;
    }
    const nr_part_info *part = nr_part_describe(board->setup.part);
    uint8_t *page = malloc(part->page_bytes + part->spare_bytes);
    nr_status status =
        page ? nr_truth_cells(board->chip, write->block, write->page, page) : NR_ERR_MEMORY;
    uint32_t byte = status == NR_OK ? byte_after(page, part->page_bytes, skip) : 0;
    for (; byte < part->page_bytes && cells > 0 && status == NR_OK; byte++) {
        if (is_charged(page, byte)) {
            status = nr_inject_flip(board->chip, write->block, write->page, byte, byte % CHAR_BIT);
            cells--;
        }
    }
    free(page);
    /* A program of the OTP area has no address in the array. */
    return status == NR_ERR_RANGE || nr_board_note(board, status);
}
