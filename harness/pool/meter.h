/* What the host has spent: for limits and progress, never for results. */
#ifndef HARNESS_POOL_METER_H
#define HARNESS_POOL_METER_H

#include <stddef.h>

/* On a clock that never goes back, and that all processes share. */
double nr_meter_seconds(void);

/* What this process has allocated and not freed. It can take time in proportion to the heap. */
size_t nr_meter_heap_bytes(void);

#endif
