#include "core/chip.h"

void nr_chip_observe(nr_chip *chip, nr_write_observer *observer, void *context)
{
    chip->observer.notify = observer;
    chip->observer.context = context;
    chip->observer.count = 0;
}

void nr_observer_queue(nr_chip *chip, nr_write_event event)
{
    nr_observer *observer = &chip->observer;
    if (!observer->notify) {
        return;
    }
    if (observer->count == NR_MAX_WRITE_EVENTS) {
        nr_chip_note(chip, NR_ERR_INTERNAL);
        return;
    }
    observer->events[observer->count++] = event;
}

void nr_observer_deliver(nr_chip *chip)
{
    nr_observer *observer = &chip->observer;
    const size_t count = observer->count;
    if (count > 0) {
        observer->count = 0;
        observer->notify(observer->context, chip, observer->events, count);
    }
}
