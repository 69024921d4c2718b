/* Watching a chip's programs and erases start, so that a tool can cut into each of them. */
#ifndef NANDRIG_INTERNAL_OBSERVE_H
#define NANDRIG_INTERNAL_OBSERVE_H

#include <nandrig/chip.h>

typedef struct nr_write_event {
    bool is_erase;
    uint32_t block;
    uint32_t page;        /* 0 for an erase */
    uint64_t duration_ns; /* unless the block sticks busy */
} nr_write_event;

/* Gets the operations that have just started together, such as one on each plane. No time has
 * passed since, and the chip may be snapshotted, but not changed, except by nr_inject_failure() for
 * a later operation. */
typedef void nr_write_observer(void *context, const nr_chip *chip, const nr_write_event *events,
                               size_t count);

/* Replaces the chip's observer; NULL removes it. Snapshots do not carry it. */
void nr_chip_observe(nr_chip *chip, nr_write_observer *observer, void *context);

#endif
