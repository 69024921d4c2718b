/* The reference store's log: its state, and how records are read and appended.
 * docs/your-code.md gives the design. */
#ifndef HARNESS_STORE_LOG_H
#define HARNESS_STORE_LOG_H

#include "drivers/reference.h"
#include "store/record.h"

#include <nandrig/store.h>

/* Free blocks. The reserve pays for a block that fails, the next head, a recovery, and the recovery
 * from a cut in that one. Puts stop while a recovery can still be had. */
enum {
    NR_LOG_RESERVE = 4,
    NR_LOG_MIN_FREE = 2
};

typedef enum nr_log_health {
    NR_LOG_UNCHECKED, /* marks are read only when a block is wanted for writing */
    NR_LOG_GOOD,
    NR_LOG_FAILED, /* to be emptied, and then marked */
    NR_LOG_BAD
} nr_log_health;

typedef struct nr_log_block {
    uint32_t epoch; /* 0 if it holds no record */
    uint32_t live;  /* as of the last nr_log_count_free() */
    uint32_t reads; /* of values, since the mount or its erase */
    nr_log_health health;
    bool illegible; /* at mount it was not blank, and no record in it could be read */
    bool wants_refresh;
} nr_log_block;

/* A slot is a page that may hold a record. */
typedef struct nr_log_place {
    uint32_t block;
    uint32_t slot;
} nr_log_place;

typedef struct nr_log {
    nr_flash *flash;
    nr_record_layout layout;
    uint32_t slots;
    uint32_t *page_of_slot;
    nr_log_block *blocks;

    uint32_t keys;
    uint32_t *map;   /* each key's address, as last committed */
    uint32_t *draft; /* and as the next commit will have it */
    uint8_t *page;   /* the record last read, or being written */

    uint32_t epoch;    /* the highest in use */
    uint32_t latest;   /* the block of the last whole record, which is never erased */
    nr_log_place head; /* the next record goes here, or to a new block if `slot` is `slots` */
    bool untidy;       /* nr_log_tidy() may find work */
    bool cramped;      /* it could not free enough blocks */
} nr_log;

/* An empty log, with nothing read. Free it with nr_log_free(), which accepts NULL. */
nr_status nr_log_create(const nr_partition *partition, nr_log **log);
void nr_log_free(nr_log *log);

uint32_t nr_log_address(const nr_log *log, nr_log_place place);
/* NR_LOG_NONE for a map entry that is no address. */
uint32_t nr_log_block_of(const nr_log *log, uint32_t address);
uint8_t *nr_log_value(const nr_log *log);

/* Reads a record into `page`. NR_ERR_NOT_FOUND if the page is blank. */
nr_status nr_log_read(nr_log *log, uint32_t address, nr_record *record);
/* The same for the value of `key`, which must have an address. */
nr_status nr_log_read_value(nr_log *log, uint32_t key, nr_record *record);
/* Whether a read failed for what the page holds, and not for want of a chip. */
bool nr_log_is_damage(nr_status status);

/* Appends `record` with the value in `page`, going on to another block if one fails. The caller
 * sets `kind`, `key`, `bytes` and `fallback`, where an `original` of NR_LOG_NONE means this very
 * record. A failure abandons the draft. */
nr_status nr_log_append(nr_log *log, nr_record record);
/* A record that is no copy. `displaced` is the block whose values it replaces, or NR_LOG_NONE. */
nr_record nr_log_new_record(const nr_log *log, nr_record_kind kind, uint32_t displaced);
void nr_log_abandon_draft(nr_log *log);

/* blocks.c */

/* Brings each block's `live` up to date, and counts free blocks, up to NR_LOG_RESERVE. */
nr_status nr_log_count_free(nr_log *log, uint32_t *count);
/* Makes `health` other than NR_LOG_UNCHECKED. */
nr_status nr_log_check_marks(nr_log *log, uint32_t block);
/* Whether a program or erase failed for the block's fault. */
bool nr_log_is_wear(nr_status status);
nr_status nr_log_retire(nr_log *log, uint32_t block);
/* A block that fails is retired, and that is no error. */
nr_status nr_log_erase(nr_log *log, uint32_t block);
/* Erases the free block that was written longest ago, and makes it the head. */
nr_status nr_log_open_block(nr_log *log);

/* tidy.c: block replacement, garbage collection, refresh and wear levelling. Lack of room is no
 * error here; it sets `cramped`. */
nr_status nr_log_tidy(nr_log *log);

/* mount.c */
nr_status nr_log_format(nr_log *log);
nr_status nr_log_mount(nr_log *log);

#endif
