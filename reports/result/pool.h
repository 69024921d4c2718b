/* Memory that is freed all at once, and deep copies into it. */
#ifndef REPORTS_RESULT_POOL_H
#define REPORTS_RESULT_POOL_H

#include "result/shape.h"

typedef struct nr_pool {
    union nr_pool_piece *newest;
    bool failed; /* stays set */
} nr_pool;

/* Zeroed, or NULL with `failed` set. */
void *nr_pool_take(nr_pool *pool, size_t count, size_t size);
void nr_pool_free(nr_pool *pool);

/* A copy in valid UTF-8. Empty for NULL, or after a failure. */
const char *nr_pool_string(nr_pool *pool, const char *string);
/* Adds a deep copy of `item` to an NR_RESULT_LIST that only this call has filled. Returns the copy,
 * or NULL after a failure. */
void *nr_pool_append(nr_pool *pool, void *list, const nr_shape *shape, const void *item);

#endif
