/* A driver's table of bad blocks.
 *
 * The marks are read once for each block, before it is first programmed, erased or asked about.
 * That protects them as a scan at start-up does, and a boot does not pay for blocks it never uses.
 */
#ifndef DRIVERS_BAD_BLOCKS_H
#define DRIVERS_BAD_BLOCKS_H

#include <nandrig/flash.h>

/* What a block's marks read as, weakest first. Any but the first makes it bad. */
typedef enum nr_mark {
    NR_MARK_NONE,
    NR_MARK_FAINT,    /* torn or stray, so it may not last */
    NR_MARK_DOUBTFUL, /* the same, unless it is the factory's */
    NR_MARK_FIRM
} nr_mark;

/* Of a mark of `bytes`, with that many cells at zero. `may_vary` is the datasheet's word. */
nr_mark nr_mark_of(uint32_t zeros, uint32_t bytes, bool may_vary);

/* Reads a block's marks from the chip. */
typedef nr_status nr_mark_reader(void *driver, uint32_t block, nr_mark *mark);

typedef struct nr_bad_blocks {
    nr_mark_reader *read_marks;
    void *driver;
    uint8_t *states;
} nr_bad_blocks;

/* The caller frees the table, which is safe on a zeroed one too. */
nr_status nr_bad_blocks_create(nr_bad_blocks *table, uint32_t blocks, nr_mark_reader *read_marks,
                               void *driver);
void nr_bad_blocks_free(nr_bad_blocks *table);

nr_status nr_bad_blocks_lookup(nr_bad_blocks *table, uint32_t block, bool *bad);
/* NR_ERR_BAD_BLOCK for a bad one. */
nr_status nr_bad_blocks_guard(nr_bad_blocks *table, uint32_t block);

/* Programs a mark into the `place`th of a block's places for one. */
typedef nr_status nr_mark_writer(void *driver, uint32_t block, uint32_t place);

/* Adds the block, and tries its places in turn until the mark is firm. NR_ERR_PROGRAM if it then
 * has none at all. A mark that may be the factory's is left alone. */
nr_status nr_bad_blocks_mark(nr_bad_blocks *table, uint32_t block, uint32_t places,
                             nr_mark_writer *write_mark);

#endif
