#include "drivers/bad_blocks.h"

#include "drivers/reference.h"

#include <limits.h>
#include <stdlib.h>

enum {
    UNREAD,
    GOOD,
    BAD
};

/* A firm mark may lack a quarter of its zeros, as the factory's does once cells have flipped. */
nr_mark nr_mark_of(uint32_t zeros, uint32_t bytes, bool may_vary)
{
    const uint32_t cells = bytes * CHAR_BIT;
    if (zeros >= cells - cells / 4) {
        return NR_MARK_FIRM;
    }
    if (zeros == 0) {
        return NR_MARK_NONE;
    }
    return may_vary ? NR_MARK_DOUBTFUL : NR_MARK_FAINT;
}

nr_status nr_bad_blocks_create(nr_bad_blocks *table, uint32_t blocks, nr_mark_reader *read_marks,
                               void *driver)
{
    *table = (nr_bad_blocks){read_marks, driver, calloc(blocks, 1)};
    return table->states ? NR_OK : NR_ERR_MEMORY;
}

void nr_bad_blocks_free(nr_bad_blocks *table)
{
    free(table->states);
    table->states = NULL;
}

nr_status nr_bad_blocks_lookup(nr_bad_blocks *table, uint32_t block, bool *bad)
{
    if (table->states[block] == UNREAD) {
        nr_mark mark = NR_MARK_NONE;
        NR_TRY(table->read_marks(table->driver, block, &mark));
        table->states[block] = mark != NR_MARK_NONE ? BAD : GOOD;
    }
    *bad = table->states[block] == BAD;
    return NR_OK;
}

nr_status nr_bad_blocks_guard(nr_bad_blocks *table, uint32_t block)
{
    bool bad = false;
    NR_TRY(nr_bad_blocks_lookup(table, block, &bad));
    return bad ? NR_ERR_BAD_BLOCK : NR_OK;
}

/* A failing block may report failure and still take the mark, so reading it back decides. */
nr_status nr_bad_blocks_mark(nr_bad_blocks *table, uint32_t block, uint32_t places,
                             nr_mark_writer *write_mark)
{
    const bool was_good = table->states[block] == GOOD;
    table->states[block] = BAD;
    nr_mark mark = NR_MARK_NONE;
    NR_TRY(table->read_marks(table->driver, block, &mark));
    /* No program may touch a factory-bad block. One that has read as good is not such a block. */
    if (mark == NR_MARK_DOUBTFUL && !was_good) {
        return NR_OK;
    }
    for (uint32_t place = 0; place < places && mark != NR_MARK_FIRM; place++) {
        const nr_status status = write_mark(table->driver, block, place);
        if (status != NR_OK && status != NR_ERR_PROGRAM && status != NR_ERR_TIMEOUT) {
            return status;
        }
        NR_TRY(table->read_marks(table->driver, block, &mark));
    }
    return mark != NR_MARK_NONE ? NR_OK : NR_ERR_PROGRAM;
}
