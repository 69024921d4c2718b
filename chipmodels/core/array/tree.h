/* The array's storage: a tree of root, groups, blocks, page tables and pages. Clones share nodes
 * and count their references; a node that is shared is copied before it changes. Counts are
 * atomic, so clones may go to different threads. */
#ifndef CORE_ARRAY_TREE_H
#define CORE_ARRAY_TREE_H

#include "core/array.h"
#include "core/array/pool.h"

#include <nandrig/internal/defects.h>

#include <stdatomic.h>

enum {
    NR_GROUP_BLOCKS = 64
};

/* One allocation, which also holds what the history points to. It never changes once stored. */
typedef struct nr_page_node {
    atomic_uint references;
    nr_page_pool *pool; /* NULL if it came from malloc */
    nr_page_history history;
} nr_page_node;

typedef struct nr_page_slot {
    nr_page_node *node; /* NULL if erased */
    nr_page_state state;
    uint16_t nearby_programs;
    uint16_t nearby_abuses;
} nr_page_slot;

/* Apart from its block, so that a read after a clone does not copy it. */
typedef struct nr_page_table {
    atomic_uint references;
    nr_page_slot slots[];
} nr_page_table;

typedef struct nr_block_node {
    atomic_uint references;
    uint32_t next_page;
    uint32_t injected; /* a bit for each nr_fault that waits for the next operation */
    bool has_failed;
    bool torn_erase;
    nr_block_history history;
    double life;          /* from the seed */
    nr_rates rates;       /* from the history */
    nr_page_table *table; /* NULL if every page is erased */
    uint32_t page_reads[];
} nr_block_node;

typedef struct nr_group_node {
    atomic_uint references;
    nr_block_node *blocks[NR_GROUP_BLOCKS]; /* NULL if untouched */
} nr_group_node;

typedef struct nr_root_node {
    atomic_uint references;
    nr_group_node *groups[];
} nr_root_node;

/* What all clones share. Only the pool changes. */
typedef struct nr_array_setup {
    atomic_uint references;
    nr_array_layout layout;
    nr_medium medium;
    nr_page_pool pool;
} nr_array_setup;

struct nr_array {
    nr_array_setup *setup;
    nr_root_node *root;
    double clock;     /* days at the reference temperature */
    double excursion; /* the clock when ageing last left the profile's range of temperature */
};

/* NULL if the block is untouched. */
const nr_block_node *nr_tree_find_block(const nr_array *array, uint32_t block);
/* Makes a node of zeros the block as it left the factory. It leaves page_reads alone. */
void nr_tree_new_block(const nr_array *array, uint32_t block, nr_block_node *node);
/* Never NULL. `node` may be. */
const nr_page_slot *nr_tree_slot(const nr_block_node *node, uint32_t page);
const nr_page_history *nr_tree_history(const nr_block_node *node, uint32_t page);

/* These give a node that the caller may change, or NULL for lack of memory. Either way the array
 * holds what it did. */
nr_block_node *nr_tree_own_block(nr_array *array, uint32_t block);
nr_page_table *nr_tree_own_table(const nr_array *array, nr_block_node *node);

/* Each comes with one reference, or is NULL. The page is a copy of `from` with room for one more
 * layer or flip, if asked. */
nr_page_table *nr_tree_new_table(const nr_array *array);
nr_page_node *nr_tree_new_page(const nr_array *array, const nr_page_history *from, bool add_layer,
                               bool add_flip);
/* Takes over the reference to `page`. */
void nr_tree_store_page(nr_page_slot *slot, nr_page_node *page);
/* Accepts NULL. */
void nr_tree_release_table(const nr_array *array, nr_page_table *table);

/* The page that shares its cells, or `page` itself if there is none. */
uint32_t nr_array_partner(const nr_array *array, uint32_t block, uint32_t page);
nr_dose nr_array_dose(const nr_array *array, const nr_block_node *node, uint32_t page);

static inline void nr_array_count(nr_fault_tally *fired, nr_fault fault)
{
    if (fired != NULL) {
        fired->count[fault]++;
    }
}

/* Why an operation on this block failed: wear, or else the injected fault. */
static inline nr_fault nr_array_failure_cause(const nr_block_node *node, nr_fault injected)
{
    return node->history.cycles + 1.0 >= node->life ? NR_FAULT_GROWN_BAD : injected;
}

/* Leaves the block wholly erased, and that many cycles older. */
void nr_array_renew(const nr_array *array, uint32_t block, nr_block_node *node, uint32_t cycles);

#endif
