/* What the files of the board share. */
#ifndef EXPLORE_WORKLOAD_INSIDE_H
#define EXPLORE_WORKLOAD_INSIDE_H

#include "explore/workload/board.h"

#include <inttypes.h>

#define NR_PAGE_FORMAT       "block %" PRIu32 ", page %" PRIu32
#define NR_PAGE_WORDS(place) (place).block, (place).page

static inline bool nr_board_is_sound(const nr_board *board)
{
    return board->status == NR_OK && board->failure.cause == NR_CAUSE_NONE;
}

/* Whether the cut tore that page, with no erase since. */
static inline bool nr_cut_tore(const nr_cut_write *cut, uint32_t block, uint32_t page)
{
    return cut->at < NR_WHOLE && !cut->erased && cut->write.block == block &&
           (cut->write.is_erase || cut->write.page == page);
}

/* board.c */

/* Sets `status` for a failure of the host, unless `status` is NR_OK. Returns whether it is. */
bool nr_board_note(nr_board *board, nr_status status);
void nr_board_tell(nr_board *board, nr_news news, const char *format, ...) NR_PRINTF(3, 4);

/* calls.c: each returns nr_board_is_sound(). */

bool nr_board_format(nr_board *board);
bool nr_board_mount(nr_board *board);
bool nr_board_write(nr_board *board, uint32_t key, nr_value value);
bool nr_board_get(nr_board *board, uint32_t key);
bool nr_board_sync(nr_board *board);
/* Ends the store and the driver, as a loss of power does. */
void nr_board_stop_target(nr_board *board);

/* watch.c */

/* Watches the chip, and the flash that has just been opened. */
void nr_board_watch_chip(nr_board *board);
void nr_board_watch_flash(nr_board *board);
/* The wrong cells of a page: in all, and in its worst sector. */
typedef struct nr_page_damage {
    uint32_t cells;
    uint32_t worst_sector;
    bool by_stress; /* most are from wear, age or disturb */
} nr_page_damage;
nr_page_damage nr_board_damage(const nr_board *board, nr_page_address place);

/* bad_blocks.c */

void nr_board_arm_failure(nr_board *board, const nr_step *step);
/* Each is called as the store asks for that write. */
void nr_board_before_program(nr_board *board, nr_page_address place);
void nr_board_before_erase(nr_board *board, uint32_t block);
void nr_board_before_mark(nr_board *board, uint32_t block);
void nr_board_after_sync(nr_board *board);
bool nr_board_make_factory_bad(nr_board *board, uint32_t block);

/* fade.c */

bool nr_board_fade(nr_board *board, uint32_t key);
bool nr_board_spoil(nr_board *board, uint32_t key);
/* A call other than a get has failed, with a page spoiled. */
void nr_board_note_refusal(nr_board *board, const char *call, nr_status status);
bool nr_board_hide_torn(nr_board *board, bool hidden);
bool nr_board_weaken(nr_board *board, uint32_t skip, uint32_t cells);

/* diagnosis.c */

/* Fails the store, unless it has failed already, and returns false. With NR_CAUSE_NONE, the
 * evidence decides the cause. */
bool nr_board_fail(nr_board *board, nr_symptom symptom, nr_cause cause, const char *format, ...)
    NR_PRINTF(4, 5);

#endif
