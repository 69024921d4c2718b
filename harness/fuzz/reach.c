#include "fuzz/reach.h"

#include <assert.h>
#include <string.h>

nr_reach_item *nr_reach_item_of(nr_reach *reach, nr_reach_kind kind, const char *name)
{
    /* Callers nearly always bring the same pointer, and this runs for every input. */
    for (size_t i = 0; i < reach->count; i++) {
        if (reach->items[i].name == name && reach->items[i].kind == kind) {
            return &reach->items[i];
        }
    }
    for (size_t i = 0; i < reach->count; i++) {
        if (reach->items[i].kind == kind && strcmp(reach->items[i].name, name) == 0) {
            return &reach->items[i];
        }
    }
    return nr_reach_declare(reach, kind, &name, 1);
}

nr_reach_item *nr_reach_declare(nr_reach *reach, nr_reach_kind kind, const char *const *names,
                                size_t count)
{
    assert(count <= NR_REACH_ITEMS - reach->count);
    nr_reach_item *first = &reach->items[reach->count];
    for (size_t i = 0; i < count; i++) {
        reach->items[reach->count++] = (nr_reach_item){kind, names[i], 0};
    }
    return first;
}
