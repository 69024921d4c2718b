#include "drivers/bad_blocks.h"

#include "drivers/reference.h"

#include <stdlib.h>

enum {
    UNREAD,
    GOOD,
    BAD
};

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
        bool marked = false;
        NR_TRY(table->read_marks(table->driver, block, &marked));
        table->states[block] = marked ? BAD : GOOD;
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

void nr_bad_blocks_add(nr_bad_blocks *table, uint32_t block)
{
    table->states[block] = BAD;
}

/* A failing block may report failure and still take the mark, so reading it back decides. */
nr_status nr_bad_blocks_mark(nr_bad_blocks *table, uint32_t block, uint32_t places,
                             nr_mark_writer *write_mark)
{
    bool marked = false;
    nr_bad_blocks_add(table, block);
    NR_TRY(table->read_marks(table->driver, block, &marked));
    for (uint32_t place = 0; place < places && !marked; place++) {
        const nr_status status = write_mark(table->driver, block, place);
        if (status != NR_OK && status != NR_ERR_PROGRAM && status != NR_ERR_TIMEOUT) {
            return status;
        }
        NR_TRY(table->read_marks(table->driver, block, &marked));
    }
    return marked ? NR_OK : NR_ERR_PROGRAM;
}
