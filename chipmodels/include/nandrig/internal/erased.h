/* Cells in the erased state. */
#ifndef NANDRIG_INTERNAL_ERASED_H
#define NANDRIG_INTERNAL_ERASED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    NR_ERASED = 0xFF
};

static inline bool nr_is_erased(const uint8_t *bytes, size_t count)
{
    /* Each byte equals the next, and memcmp is faster than a loop of ours. */
    return count == 0 || (bytes[0] == NR_ERASED && memcmp(bytes, bytes + 1, count - 1) == 0);
}

#endif
