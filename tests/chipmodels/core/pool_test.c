#include "core/array/pool.h"
#include "support/allocator.h"
#include "support/unit.h"

#include <string.h>

enum {
    BUFFER_BYTES = 4499,
    BUFFERS = 1200, /* enough to reach the largest chunks */
    FIRST_PAGES = 64
};

/* NULL where the pool declines. */
static void *take(nr_page_pool *pool)
{
    void *buffer = NULL;
    REQUIRE(nr_page_pool_take(pool, &buffer) == NR_OK);
    return buffer;
}

static void use_up_first_pages(nr_page_pool *pool)
{
    for (size_t i = 0; i < FIRST_PAGES; i++) {
        CHECK(take(pool) == NULL);
    }
}

#if NR_UNDER_ASAN

TEST(page_pool, leaves_every_page_to_asan)
{
    nr_page_pool pool = {.buffer_bytes = BUFFER_BYTES};
    use_up_first_pages(&pool);
    CHECK(take(&pool) == NULL);
}

#else

static void fill_and_give_back(nr_page_pool *pool)
{
    static uint8_t *buffers[BUFFERS];
    for (size_t i = 0; i < BUFFERS; i++) {
        buffers[i] = take(pool);
        REQUIRE(buffers[i] != NULL && (uintptr_t)buffers[i] % _Alignof(max_align_t) == 0);
        memset(buffers[i], (uint8_t)i, BUFFER_BYTES);
    }
    for (size_t i = 0; i < BUFFERS; i++) {
        CHECK(buffers[i][0] == (uint8_t)i && buffers[i][BUFFER_BYTES - 1] == (uint8_t)i);
        nr_page_pool_give(pool, buffers[i]);
    }
}

TEST(page_pool, buffers_lie_apart_and_are_used_again)
{
    nr_page_pool pool = {.buffer_bytes = BUFFER_BYTES};
    allocator_fail_at(0);
    use_up_first_pages(&pool);
    fill_and_give_back(&pool);
    const int64_t chunks = allocator_live_blocks();
    fill_and_give_back(&pool);
    CHECK_EQUAL(allocator_live_blocks(), chunks);
    nr_page_pool_release(&pool);
    CHECK_EQUAL(allocator_live_blocks(), 0);
}

TEST(page_pool, survives_a_chunk_that_cannot_be_had)
{
    nr_page_pool pool = {.buffer_bytes = BUFFER_BYTES};
    void *buffer = NULL;
    use_up_first_pages(&pool);
    allocator_fail_at(1);
    CHECK_EQUAL(nr_page_pool_take(&pool, &buffer), NR_ERR_MEMORY);
    fill_and_give_back(&pool);
    nr_page_pool_release(&pool);
    CHECK_EQUAL(allocator_live_blocks(), 0);
    allocator_fail_at(0);
}

#endif
