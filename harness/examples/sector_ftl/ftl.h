/* A small FTL whose sectors are pages. Sectors go to one log, and checkpoints of the whole map to
 * another. A write is durable once a checkpoint names it, so a torn data page is never read. */
#ifndef FTL_H
#define FTL_H

#include <nandrig/store.h>

#define FTL_UNMAPPED UINT32_MAX
#define FTL_LOST     (UINT32_MAX - 1)
#define FTL_NO_BLOCK UINT32_MAX

enum {
    FTL_MAX_BLOCKS = 64, /* so that a set of blocks is one word; any more go unused */
    FTL_MAX_SECTORS = 256,
    FTL_MAX_PAGE_BYTES = 16384,
    FTL_MAX_META_BYTES = 1024,
    FTL_RESERVE = 3 /* free blocks besides the spare: one for each log, and one to collect into */
};

typedef uint64_t ftl_blocks;

typedef struct ftl_checkpoint {
    uint32_t checksum; /* of the rest */
    uint32_t sectors;
    uint64_t sequence;
    ftl_blocks fallback; /* what is needed if this checkpoint is torn, and fades */
    uint32_t next_block; /* blocks are taken in turn, which spreads the wear */
    uint32_t spare;      /* for recovery, which must spoil nothing that a torn successor names */
    uint32_t map[FTL_MAX_SECTORS]; /* block * pages_per_block + page */
} ftl_checkpoint;

/* The first meta byte, so that no sector's content can pass for a checkpoint. */
typedef enum ftl_tag {
    FTL_TAG_DATA = 0x0F,
    FTL_TAG_CHECKPOINT = 0xF0
} ftl_tag;

typedef struct ftl_log {
    ftl_tag tag;
    uint32_t block;
    uint32_t page; /* the next to program */
} ftl_log;

typedef struct ftl {
    nr_partition partition;
    nr_flash_info info;
    ftl_checkpoint state;
    bool dirty; /* the state has changed since the last checkpoint */
    ftl_log data;
    ftl_log checkpoints;
    ftl_blocks bad;
    ftl_blocks failed; /* to be emptied, and then marked */
    ftl_blocks held;   /* by the last checkpoint */
    uint8_t page[FTL_MAX_PAGE_BYTES];
    uint8_t meta[FTL_MAX_META_BYTES];
} ftl;

/* Each takes a zeroed `self`. */
nr_status ftl_format(ftl *self, const nr_partition *partition);
nr_status ftl_mount(ftl *self, const nr_partition *partition);

/* A sector that was never written, or was trimmed, reads as FFh. */
nr_status ftl_read(ftl *self, uint32_t sector, uint8_t *data);
nr_status ftl_write(ftl *self, uint32_t sector, const uint8_t *data);
nr_status ftl_trim(ftl *self, uint32_t sector);
nr_status ftl_sync(ftl *self);

#endif
