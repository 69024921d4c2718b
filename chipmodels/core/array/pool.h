/* Buffers of one size, for pages that were programmed once. malloc would hand an erased block's
 * memory back to the system, and faulting it in again costs many times the program itself.
 *
 * Any thread may take and give. A chip's first pages are left to malloc, so that a short life
 * stays cheap. Under ASan all are, so that each has red zones and a quarantine. */
#ifndef CORE_ARRAY_POOL_H
#define CORE_ARRAY_POOL_H

#include <nandrig/status.h>

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

#if defined(__has_feature)
#define NR_UNDER_ASAN __has_feature(address_sanitizer)
#elif defined(__SANITIZE_ADDRESS__)
#define NR_UNDER_ASAN 1
#else
#define NR_UNDER_ASAN 0
#endif

typedef struct nr_pool_link {
    struct nr_pool_link *next;
} nr_pool_link;

/* It starts as zeros, but for buffer_bytes. */
typedef struct nr_page_pool {
    size_t buffer_bytes;
    _Atomic(nr_pool_link *) given;
    atomic_bool taking; /* guards the rest */
    size_t declined;
    nr_pool_link *ready;
    nr_pool_link *chunks;
    size_t chunk_bytes; /* of the newest */
    char *unused;       /* in the newest */
    size_t unused_bytes;
} nr_page_pool;

/* NR_OK with a buffer, or with NULL if the caller should use malloc; or NR_ERR_MEMORY. */
nr_status nr_page_pool_take(nr_page_pool *pool, void **buffer);
void nr_page_pool_give(nr_page_pool *pool, void *buffer);
/* Frees every buffer. */
void nr_page_pool_release(nr_page_pool *pool);

/* Starts memory on its way into the cache. */
static inline void nr_prefetch(const void *start, size_t bytes)
{
    const size_t line_bytes = 64;
#pragma GCC unroll 4
    for (size_t at = 0; at < bytes; at += line_bytes) {
        __builtin_prefetch((const char *)start + at, 0, 2);
    }
}

#endif
