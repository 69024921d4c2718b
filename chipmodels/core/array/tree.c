/* Creates, shares, copies and frees the nodes of the array. */
#include "core/array/tree.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MARK_PLAIN,
    MARK_IN_FILLED_PAGE,
    MARK_PARTIAL,
    MARK_FORMS
};

/* It fools a driver that compares with 00h, but not one that allows for a few bit errors. */
enum {
    PARTIAL_MARK_VALUE = 0x81
};

static void retain(atomic_uint *references)
{
    atomic_fetch_add_explicit(references, 1, memory_order_relaxed);
}

static bool is_shared(const atomic_uint *references)
{
    return atomic_load_explicit(references, memory_order_acquire) > 1;
}

/* True if that was the last. */
static bool drop(atomic_uint *references)
{
    return !is_shared(references) ||
           atomic_fetch_sub_explicit(references, 1, memory_order_acq_rel) == 1;
}

/* Every node starts with its count, which another thread may be changing, so a copy skips it.
 * Without an original, the node is all zeros. */
static void *new_node(size_t bytes, const void *original)
{
    const size_t head = sizeof(atomic_uint);
    char *node = malloc(bytes);
    if (node == NULL) {
        return NULL;
    }
    if (original != NULL) {
        memcpy(node + head, (const char *)original + head, bytes - head);
    } else {
        memset(node, 0, bytes);
    }
    atomic_init((atomic_uint *)(void *)node, 1);
    return node;
}

static uint32_t group_count(const nr_array *array)
{
    return (array->setup->layout.blocks + NR_HIDDEN_BLOCKS - 1) / NR_GROUP_BLOCKS + 1;
}

static uint32_t page_count(const nr_array *array)
{
    return array->setup->layout.pages_per_block;
}

static size_t root_bytes(const nr_array *array)
{
    return sizeof(nr_root_node) + group_count(array) * sizeof(nr_group_node *);
}

static size_t table_bytes(const nr_array *array)
{
    return sizeof(nr_page_table) + page_count(array) * sizeof(nr_page_slot);
}

static size_t page_node_bytes(size_t page_bytes, size_t layers, size_t flips)
{
    return sizeof(nr_page_node) + layers * (sizeof(nr_layer) + page_bytes) +
           flips * sizeof(nr_flip);
}

static nr_page_node *allocate_page(nr_page_pool *pool, size_t bytes)
{
    void *pooled = NULL;
    if (bytes == pool->buffer_bytes && nr_page_pool_take(pool, &pooled) != NR_OK) {
        return NULL;
    }
    nr_page_node *page = pooled != NULL ? pooled : malloc(bytes);
    if (page != NULL) {
        atomic_init(&page->references, 1);
        page->pool = pooled != NULL ? pool : NULL;
    }
    return page;
}

static void release_page(nr_page_node *page)
{
    if (page == NULL || !drop(&page->references)) {
        return;
    }
    if (page->pool != NULL) {
        nr_page_pool_give(page->pool, page);
    } else {
        free(page);
    }
}

void nr_tree_release_table(const nr_array *array, nr_page_table *table)
{
    if (table != NULL && drop(&table->references)) {
        for (uint32_t page = 0; page < page_count(array); page++) {
            release_page(table->slots[page].node);
        }
        free(table);
    }
}

static void release_block(const nr_array *array, nr_block_node *node)
{
    if (node != NULL && drop(&node->references)) {
        nr_tree_release_table(array, node->table);
        free(node);
    }
}

static void release_group(const nr_array *array, nr_group_node *group)
{
    if (group != NULL && drop(&group->references)) {
        for (uint32_t i = 0; i < NR_GROUP_BLOCKS; i++) {
            release_block(array, group->blocks[i]);
        }
        free(group);
    }
}

static void release_root(const nr_array *array, nr_root_node *root)
{
    if (root != NULL && drop(&root->references)) {
        for (uint32_t i = 0; i < group_count(array); i++) {
            release_group(array, root->groups[i]);
        }
        free(root);
    }
}

static bool layout_is_possible(const nr_array_layout *layout)
{
    const nr_bad_marks *marks = &layout->marks;
    if (layout->blocks == 0 || layout->blocks > UINT32_MAX - NR_HIDDEN_BLOCKS ||
        layout->blocks_per_die == 0 || layout->pages_per_block == 0 || layout->page_bytes == 0 ||
        marks->place_count > NR_MAX_MARK_PLACES || marks->width > layout->page_bytes) {
        return false;
    }
    for (uint32_t i = 0; i < marks->place_count; i++) {
        if (marks->places[i].page >= layout->pages_per_block ||
            marks->places[i].byte > layout->page_bytes - marks->width) {
            return false;
        }
    }
    for (uint32_t page = 0; layout->paired_pages != NULL && page < layout->pages_per_block;
         page++) {
        const uint32_t partner = layout->paired_pages[page];
        if (partner >= layout->pages_per_block || layout->paired_pages[partner] != page) {
            return false;
        }
    }
    return true;
}

nr_status nr_array_create(const nr_array_layout *layout, const nr_profile *profile, uint64_t seed,
                          nr_array **array)
{
    if (layout == NULL || profile == NULL || array == NULL) {
        return NR_ERR_ARGUMENT;
    }
    *array = NULL;
    if (!layout_is_possible(layout)) {
        return NR_ERR_RANGE;
    }
    nr_array *made = calloc(1, sizeof *made);
    nr_array_setup *setup = new_node(sizeof *setup, NULL);
    if (made != NULL && setup != NULL) {
        setup->layout = *layout;
        setup->medium = (nr_medium){*profile, seed, layout->page_bytes};
        setup->pool.buffer_bytes = page_node_bytes(layout->page_bytes, 1, 0);
        made->setup = setup;
        made->root = new_node(root_bytes(made), NULL);
    }
    if (made == NULL || made->root == NULL) {
        free(setup);
        free(made);
        return NR_ERR_MEMORY;
    }
    *array = made;
    return NR_OK;
}

nr_status nr_array_clone(const nr_array *array, nr_array **copy)
{
    *copy = malloc(sizeof **copy);
    if (*copy == NULL) {
        return NR_ERR_MEMORY;
    }
    **copy = *array;
    retain(&array->setup->references);
    retain(&array->root->references);
    return NR_OK;
}

void nr_array_destroy(nr_array *array)
{
    if (array == NULL) {
        return;
    }
    release_root(array, array->root);
    if (drop(&array->setup->references)) {
        nr_page_pool_release(&array->setup->pool);
        free(array->setup);
    }
    free(array);
}

const nr_block_node *nr_tree_find_block(const nr_array *array, uint32_t block)
{
    const nr_group_node *group = array->root->groups[block / NR_GROUP_BLOCKS];
    return group != NULL ? group->blocks[block % NR_GROUP_BLOCKS] : NULL;
}

const nr_page_slot *nr_tree_slot(const nr_block_node *node, uint32_t page)
{
    static const nr_page_slot erased;
    return node != NULL && node->table != NULL ? &node->table->slots[page] : &erased;
}

const nr_page_history *nr_tree_history(const nr_block_node *node, uint32_t page)
{
    static const nr_page_history erased;
    const nr_page_node *stored = nr_tree_slot(node, page)->node;
    return stored != NULL ? &stored->history : &erased;
}

/* A die's marks take the places in turn, and then the forms that the datasheet allows. */
static nr_factory_mark factory_mark(const nr_bad_marks *marks, uint32_t number)
{
    const nr_mark_place *place = &marks->places[number % marks->place_count];
    nr_factory_mark mark = {.page = place->page, .byte = place->byte, .width = marks->width};
    const uint32_t form = number / marks->place_count % MARK_FORMS;
    mark.fills_page = form == MARK_IN_FILLED_PAGE && marks->may_fill_page;
    if (form == MARK_PARTIAL && marks->may_vary && mark.width > 0) {
        mark.byte += mark.width - 1;
        mark.width = 1;
        mark.value = PARTIAL_MARK_VALUE;
    }
    return mark;
}

void nr_tree_new_block(const nr_array *array, uint32_t block, nr_block_node *node)
{
    const nr_array_layout *layout = &array->setup->layout;
    const nr_bad_marks *marks = &layout->marks;
    nr_block_destiny destiny = {.life = INFINITY};
    if (block < layout->blocks) {
        destiny = nr_defects_destiny(&array->setup->medium, block, layout->blocks_per_die,
                                     marks->guaranteed_blocks);
    }
    node->life = destiny.life;
    node->history.factory_bad = destiny.factory_bad;
    if (destiny.factory_bad && marks->place_count > 0) {
        node->history.mark_count = 1;
        node->history.marks[0] = factory_mark(marks, destiny.mark_number);
    }
    node->rates = nr_cells_rates(&array->setup->medium, block, &node->history);
}

static nr_root_node *own_root(nr_array *array)
{
    if (!is_shared(&array->root->references)) {
        return array->root;
    }
    nr_root_node *root = new_node(root_bytes(array), array->root);
    if (root == NULL) {
        return NULL;
    }
    for (uint32_t i = 0; i < group_count(array); i++) {
        if (root->groups[i] != NULL) {
            retain(&root->groups[i]->references);
        }
    }
    release_root(array, array->root);
    array->root = root;
    return root;
}

static nr_group_node *own_group(const nr_array *array, nr_group_node **link)
{
    if (*link != NULL && !is_shared(&(*link)->references)) {
        return *link;
    }
    nr_group_node *group = new_node(sizeof *group, *link);
    if (group == NULL) {
        return NULL;
    }
    for (uint32_t i = 0; i < NR_GROUP_BLOCKS; i++) {
        if (group->blocks[i] != NULL) {
            retain(&group->blocks[i]->references);
        }
    }
    release_group(array, *link);
    *link = group;
    return group;
}

nr_block_node *nr_tree_own_block(nr_array *array, uint32_t block)
{
    nr_root_node *root = own_root(array);
    nr_group_node *group =
        root != NULL ? own_group(array, &root->groups[block / NR_GROUP_BLOCKS]) : NULL;
    if (group == NULL) {
        return NULL;
    }
    nr_block_node **link = &group->blocks[block % NR_GROUP_BLOCKS];
    if (*link != NULL && !is_shared(&(*link)->references)) {
        return *link;
    }
    nr_block_node *node = new_node(sizeof *node + page_count(array) * sizeof(uint32_t), *link);
    if (node == NULL) {
        return NULL;
    }
    if (*link == NULL) {
        nr_tree_new_block(array, block, node);
    } else if (node->table != NULL) {
        retain(&node->table->references);
    }
    release_block(array, *link);
    *link = node;
    return node;
}

nr_page_table *nr_tree_new_table(const nr_array *array)
{
    return new_node(table_bytes(array), NULL);
}

nr_page_table *nr_tree_own_table(const nr_array *array, nr_block_node *node)
{
    if (node->table != NULL && !is_shared(&node->table->references)) {
        return node->table;
    }
    nr_page_table *table = new_node(table_bytes(array), node->table);
    if (table == NULL) {
        return NULL;
    }
    for (uint32_t page = 0; page < page_count(array); page++) {
        if (table->slots[page].node != NULL) {
            retain(&table->slots[page].node->references);
        }
    }
    nr_tree_release_table(array, node->table);
    node->table = table;
    return table;
}

nr_page_node *nr_tree_new_page(const nr_array *array, const nr_page_history *from, bool add_layer,
                               bool add_flip)
{
    const size_t page_bytes = array->setup->layout.page_bytes;
    const size_t layers = (size_t)from->layer_count + add_layer;
    const size_t flips = (size_t)from->flip_count + add_flip;
    nr_page_node *page =
        allocate_page(&array->setup->pool, page_node_bytes(page_bytes, layers, flips));
    if (page == NULL) {
        return NULL;
    }
    nr_page_history *history = &page->history;
    *history = *from;
    history->layers = (nr_layer *)(page + 1);
    history->flips = (nr_flip *)(history->layers + layers);
    history->data = (uint8_t *)(history->flips + flips);
    if (from->layer_count > 0) {
        memcpy(history->layers, from->layers, from->layer_count * sizeof(nr_layer));
        memcpy(history->data, from->data, from->layer_count * page_bytes);
    }
    if (from->flip_count > 0) {
        memcpy(history->flips, from->flips, from->flip_count * sizeof(nr_flip));
    }
    return page;
}

void nr_tree_store_page(nr_page_slot *slot, nr_page_node *page)
{
    release_page(slot->node);
    slot->node = page;
}
