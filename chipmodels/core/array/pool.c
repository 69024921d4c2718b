#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for madvise() */

#include "core/array/pool.h"

#include <stdlib.h>
#if defined(__linux__)
#include <sys/mman.h>
#endif

/* Chunks double, so that a small chip stays small and a large one lies in huge pages. */
enum {
    PAGES_LEFT_TO_MALLOC = 64,
    FIRST_CHUNK_BYTES = 256 << 10,
    HUGE_CHUNK_BYTES = 2 << 20,
    ALIGNMENT = _Alignof(max_align_t),
    LARGEST_BUFFER_BYTES = FIRST_CHUNK_BYTES - ALIGNMENT
};

static void *new_chunk(size_t bytes)
{
    if (bytes < HUGE_CHUNK_BYTES) {
        return malloc(bytes);
    }
    void *chunk = aligned_alloc(HUGE_CHUNK_BYTES, bytes);
#if defined(MADV_HUGEPAGE)
    if (chunk != NULL) {
        (void)madvise(chunk, bytes, MADV_HUGEPAGE);
    }
#endif
    return chunk;
}

static bool grow(nr_page_pool *pool)
{
    size_t bytes = pool->chunks == NULL ? FIRST_CHUNK_BYTES : 2 * pool->chunk_bytes;
    bytes = bytes < HUGE_CHUNK_BYTES ? bytes : HUGE_CHUNK_BYTES;
    nr_pool_link *chunk = new_chunk(bytes);
    if (chunk == NULL) {
        return false;
    }
    chunk->next = pool->chunks;
    pool->chunks = chunk;
    pool->chunk_bytes = bytes;
    pool->unused = (char *)chunk + ALIGNMENT;
    pool->unused_bytes = bytes - ALIGNMENT;
    return true;
}

static void *take_unused(nr_page_pool *pool)
{
    const size_t stride = (pool->buffer_bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (pool->unused_bytes < stride && !grow(pool)) {
        return NULL;
    }
    void *buffer = pool->unused;
    pool->unused += stride;
    pool->unused_bytes -= stride;
    return buffer;
}

static void *take_any(nr_page_pool *pool)
{
    if (pool->ready == NULL) {
        pool->ready = atomic_exchange_explicit(&pool->given, NULL, memory_order_acquire);
    }
    nr_pool_link *buffer = pool->ready;
    if (buffer == NULL) {
        return take_unused(pool);
    }
    pool->ready = buffer->next;
    if (pool->ready != NULL) {
        nr_prefetch(pool->ready, pool->buffer_bytes);
    }
    return buffer;
}

nr_status nr_page_pool_take(nr_page_pool *pool, void **buffer)
{
    *buffer = NULL;
    if (NR_UNDER_ASAN || pool->buffer_bytes > LARGEST_BUFFER_BYTES ||
        atomic_exchange_explicit(&pool->taking, true, memory_order_acquire)) {
        return NR_OK;
    }
    const bool declines = pool->declined < PAGES_LEFT_TO_MALLOC;
    pool->declined += declines;
    *buffer = declines ? NULL : take_any(pool);
    atomic_store_explicit(&pool->taking, false, memory_order_release);
    return declines || *buffer != NULL ? NR_OK : NR_ERR_MEMORY;
}

void nr_page_pool_give(nr_page_pool *pool, void *buffer)
{
    nr_pool_link *link = buffer;
    link->next = atomic_load_explicit(&pool->given, memory_order_relaxed);
    while (!atomic_compare_exchange_weak_explicit(&pool->given, &link->next, link,
                                                  memory_order_release, memory_order_relaxed)) {
    }
}

void nr_page_pool_release(nr_page_pool *pool)
{
    while (pool->chunks != NULL) {
        nr_pool_link *chunk = pool->chunks;
        pool->chunks = chunk->next;
        free(chunk);
    }
}
