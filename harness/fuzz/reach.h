/* What a target's inputs have reached, out of all that they could. */
#ifndef FUZZ_REACH_H
#define FUZZ_REACH_H

#include <nandrig/fault.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NR_REACH_ITEMS = 192
};

typedef enum nr_reach_kind {
    NR_REACH_CLAUSE,
    NR_REACH_STATUS,
    NR_REACH_FAULT,
    NR_REACH_OUTCOME,
    NR_REACH_KINDS
} nr_reach_kind;

typedef struct nr_reach_item {
    nr_reach_kind kind;
    const char *name;
    uint64_t count;
} nr_reach_item;

/* Start from { 0 }. */
typedef struct nr_reach {
    size_t count;
    nr_reach_item items[NR_REACH_ITEMS];
} nr_reach;

/* Finds the item, or adds it as not reached. `name` outlives the list. */
nr_reach_item *nr_reach_item_of(nr_reach *reach, nr_reach_kind kind, const char *name);

/* Adds the `count` names, which must be new, and returns the first of their items. */
nr_reach_item *nr_reach_declare(nr_reach *reach, nr_reach_kind kind, const char *const *names,
                                size_t count);

#endif
