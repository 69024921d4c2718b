/* Memory that is freed all at once, and deep copies into it. */
#include "result/pool.h"

#include <nandrig/internal/text.h>
#include <stdlib.h>
#include <string.h>

typedef union nr_pool_piece {
    union nr_pool_piece *older;
    max_align_t alignment;
} piece;

void *nr_pool_take(nr_pool *pool, size_t count, size_t size)
{
    const bool fits = count <= (SIZE_MAX / 2) / size;
    piece *taken = fits && !pool->failed ? calloc(1, sizeof(piece) + count * size) : NULL;
    if (!taken) {
        pool->failed = true;
        return NULL;
    }
    taken->older = pool->newest;
    pool->newest = taken;
    return taken + 1;
}

void nr_pool_free(nr_pool *pool)
{
    while (pool->newest) {
        piece *older = pool->newest->older;
        free(pool->newest);
        pool->newest = older;
    }
}

const char *nr_pool_string(nr_pool *pool, const char *string)
{
    if (!string || !*string) {
        return "";
    }
    nr_text valid = {0};
    nr_text_add_utf8(&valid, string);
    pool->failed |= valid.failed;
    char *copy = nr_pool_take(pool, valid.length + 1, 1);
    if (copy) {
        memcpy(copy, nr_text_string(&valid), valid.length);
    }
    nr_text_free(&valid);
    return copy ? copy : "";
}

static void copy_into(nr_pool *pool, const nr_shape *shape, void *to, const void *from)
{
    if (shape->kind == NR_SHAPE_STRING) {
        *(const char **)to = nr_pool_string(pool, *(const char *const *)from);
    } else if (shape->kind == NR_SHAPE_OUTCOME) {
        const nr_outcome outcome = *(const nr_outcome *)from;
        const bool known = outcome == NR_OUTCOME_PASSED || outcome == NR_OUTCOME_SKIPPED;
        *(nr_outcome *)to = known ? outcome : NR_OUTCOME_FAILED;
    } else if (shape->kind == NR_SHAPE_STRUCT) {
        for (const nr_shape_field *field = shape->fields; field->key; field++) {
            copy_into(pool, field->shape, (char *)to + field->offset,
                      (const char *)from + field->offset);
        }
    } else if (shape->kind == NR_SHAPE_LIST) {
        const nr_any_list list = nr_any_list_get(from);
        for (size_t i = 0; i < list.count && !pool->failed; i++) {
            nr_pool_append(pool, to, shape->item, list.items + i * shape->item->size);
        }
    } else {
        memcpy(to, from, shape->size);
    }
}

void *nr_pool_append(nr_pool *pool, void *list, const nr_shape *shape, const void *item)
{
    nr_any_list grown = nr_any_list_get(list);
    /* The room doubles, so a list is full when its count is zero or a power of two. */
    if ((grown.count & (grown.count - 1)) == 0) {
        char *items = nr_pool_take(pool, grown.count > 0 ? 2 * grown.count : 1, shape->size);
        if (!items) {
            return NULL;
        }
        if (grown.count > 0) {
            memcpy(items, grown.items, grown.count * shape->size);
        }
        grown.items = items;
    }
    void *copy = grown.items + grown.count * shape->size;
    copy_into(pool, shape, copy, item);
    grown.count++;
    nr_any_list_set(list, grown);
    return pool->failed ? NULL : copy;
}
