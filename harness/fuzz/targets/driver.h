/* Legal operations through a driver, among faults, against a shadow of what each page must hold.
 *
 * The driver never sees power fail, as firmware never does: a call that is to be cut runs to its
 * end, and the chip then goes back to a snapshot from inside it. */
#ifndef FUZZ_TARGETS_DRIVER_H
#define FUZZ_TARGETS_DRIVER_H

#include "fuzz/targets/bench.h"

#include <nandrig/flash.h>
#include <nandrig/internal/datasheet.h>
#include <nandrig/internal/observe.h>

enum {
    NR_SHADOW_BLOCKS = 6,
    NR_SHADOW_LONGEST_RUN = 4, /* of pages in one call */
    NR_SHADOW_NO_SECTOR = UINT16_MAX,
    NR_SHADOW_BLANK = 0 /* the tag of an erased page */
};

typedef struct nr_shadow_page {
    uint32_t tag; /* fixes the data and the meta */
    bool has_meta;
    bool torn;    /* it may hold that, or nothing, or be lost */
    bool exposed; /* its paired page was torn, or failed */
} nr_shadow_page;

typedef enum nr_shadow_state {
    NR_SHADOW_UNTRIED, /* it holds nothing that is known */
    NR_SHADOW_OPEN,    /* its next page may be programmed */
    NR_SHADOW_TORN,    /* it must be erased first */
    NR_SHADOW_FAILED,  /* it may only be read, and marked */
    NR_SHADOW_MARKED
} nr_shadow_state;

typedef struct nr_shadow_block {
    uint32_t number;
    nr_shadow_state state;
    bool is_readable;
    bool has_weak_mark; /* which a driver takes for the factory's, and so leaves as it is */
    uint32_t next_page;
    nr_shadow_page *pages;
} nr_shadow_block;

typedef enum nr_shadow_outcome {
    NR_SHADOW_CLEAN,
    NR_SHADOW_CORRECTED,
    NR_SHADOW_REFRESH,
    NR_SHADOW_LOST,
    NR_SHADOW_MISCORRECTED,
    NR_SHADOW_PROGRAM_FAILED,
    NR_SHADOW_ERASE_FAILED,
    NR_SHADOW_TIMED_OUT,
    NR_SHADOW_REPLACED,
    NR_SHADOW_OUTCOMES
} nr_shadow_outcome;

typedef struct nr_shadow {
    nr_fuzz_session *session;
    nr_bench bench;
    nr_reach_item *outcomes;
    nr_datasheet sheet;
    nr_flash_info info;
    uint16_t *sector_at; /* by column, where the driver keeps that sector's data */
    uint32_t *errors;    /* by sector */
    uint8_t *data;       /* NR_SHADOW_LONGEST_RUN raw pages */
    uint8_t *meta;
    uint8_t *wanted; /* data, then meta */
    nr_shadow_page *pages;

    nr_chip *chip;
    nr_flash *flash;
    nr_shadow_block blocks[NR_SHADOW_BLOCKS];
    uint32_t last_tag;
    const nr_shadow_page *last_read; /* which a user's driver may have kept */

    /* The call in hand. */
    const char *call;
    uint64_t failures_before;
    uint64_t stuck_before;
    uint32_t writes_to_cut; /* 0 if none is armed */
    uint32_t cut_tenths;
    nr_snapshot *to_cut;
    uint64_t cut_after_ns;
} nr_shadow;

/* How a call ended. */
typedef enum nr_shadow_end {
    NR_SHADOW_DONE,
    NR_SHADOW_BLOCK_FAILED, /* as the chip meant it to */
    NR_SHADOW_INTERRUPTED,  /* and the driver has been started again */
    NR_SHADOW_REFUSED,      /* NR_ERR_BAD_BLOCK, NR_ERR_ECC or NR_ERR_UNSUPPORTED */
    NR_SHADOW_WRONG         /* there is a finding */
} nr_shadow_end;

/* driver_calls.c. Every call of the driver stands between the first two. */
void nr_shadow_begin(nr_shadow *shadow, const char *call);
nr_shadow_end nr_shadow_finish(nr_shadow *shadow, nr_status status);
/* Whether a program or an erase has failed, or has stuck busy, since the call began. */
bool nr_shadow_met_failure(const nr_shadow *shadow);
bool nr_shadow_met_stuck_block(const nr_shadow *shadow);
/* Cuts power, and starts the driver with fresh globals. */
bool nr_shadow_restart(nr_shadow *shadow);
bool nr_shadow_start(nr_shadow *shadow);

/* driver_reads.c */
void nr_shadow_make(const nr_shadow *shadow, nr_shadow_page page, uint8_t *data, uint8_t *meta);
/* Finds each sector's cells by watching which follow its data. Where none do, all stay unknown. */
void nr_shadow_learn_layout(nr_shadow *shadow, uint32_t block);
/* Whether every sector of the page is surely within the code's strength. */
bool nr_shadow_is_correctable(nr_shadow *shadow, const nr_shadow_block *block, uint32_t page);
/* Whether wrong cells could make the block look marked. */
bool nr_shadow_may_look_bad(nr_shadow *shadow, uint32_t block);
void nr_shadow_read(nr_shadow *shadow, const nr_shadow_block *block, uint32_t page);

/* driver_writes.c. Each does nothing where it would be illegal. */
void nr_shadow_erase(nr_shadow *shadow, nr_shadow_block *block);
void nr_shadow_erase_planes(nr_shadow *shadow, nr_shadow_block *even);
void nr_shadow_program(nr_shadow *shadow, nr_shadow_block *block, bool has_meta);
void nr_shadow_program_run(nr_shadow *shadow, nr_shadow_block *block, uint32_t count);
void nr_shadow_program_planes(nr_shadow *shadow, nr_shadow_block *even);
void nr_shadow_copy(nr_shadow *shadow, const nr_shadow_block *from, uint32_t page,
                    nr_shadow_block *to);
void nr_shadow_mark_bad(nr_shadow *shadow, nr_shadow_block *block);
/* Block replacement if `from` has failed, and else a refresh. */
void nr_shadow_move(nr_shadow *shadow, nr_shadow_block *from, nr_shadow_block *to);
void nr_shadow_set_erased(const nr_shadow *shadow, nr_shadow_block *block);

#endif
