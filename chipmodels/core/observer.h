/* Holds write events back until the model's state is whole again. */
#ifndef CORE_OBSERVER_H
#define CORE_OBSERVER_H

#include <nandrig/internal/observe.h>

/* The most that start together: a OneNAND multi-block erase. */
enum {
    NR_MAX_WRITE_EVENTS = 64
};

typedef struct nr_observer {
    nr_write_observer *notify;
    void *context;
    size_t count;
    nr_write_event events[NR_MAX_WRITE_EVENTS];
} nr_observer;

void nr_observer_queue(nr_chip *chip, nr_write_event event);
void nr_observer_deliver(nr_chip *chip);

#endif
