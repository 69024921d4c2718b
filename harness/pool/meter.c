/* Reads the host's clock and heap. */
#include "pool/meter.h"

#include <malloc.h>
#include <time.h>

/* A sanitizer replaces the allocator, and the C library's figures then stay at zero. */
size_t nr_sanitizer_heap_bytes(void) __asm__("__sanitizer_get_current_allocated_bytes")
    __attribute__((weak));

double nr_meter_seconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

size_t nr_meter_heap_bytes(void)
{
    if (nr_sanitizer_heap_bytes != NULL) {
        return nr_sanitizer_heap_bytes();
    }
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}
