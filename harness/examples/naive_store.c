/* A store that works until the power fails. Each key has a block of its own, and a put erases the
 * block and programs the new value, so a cut between the two loses the old value as well.
 *
 *     nandrig powercut --target build/examples/naive_store.so --part F50L4G41XB */
#include <nandrig/target.h>

#include <stdlib.h>
#include <string.h>

enum {
    MAX_KEYS = 16
};

typedef struct store {
    nr_flash *flash;
    uint32_t page_bytes;
    uint32_t keys;
    uint32_t block_of[MAX_KEYS];
    uint8_t page[]; /* the value's length, then the value */
} store;

static nr_status choose_blocks(store *self, const nr_partition *partition)
{
    for (uint32_t i = 0; i < partition->blocks && self->keys < MAX_KEYS; i++) {
        bool bad = false;
        const nr_status status = nr_flash_is_bad(self->flash, partition->first_block + i, &bad);
        if (status != NR_OK) {
            return status;
        }
        if (!bad) {
            self->block_of[self->keys++] = partition->first_block + i;
        }
    }
    return self->keys > 0 ? NR_OK : NR_ERR_FULL;
}

static nr_status mount(const nr_partition *partition, nr_store_limits *limits, void **context)
{
    const uint32_t page_bytes = nr_flash_describe(partition->flash)->page_bytes;
    store *self = calloc(1, sizeof *self + page_bytes);
    if (!self) {
        return NR_ERR_MEMORY;
    }
    self->flash = partition->flash;
    self->page_bytes = page_bytes;
    const nr_status status = choose_blocks(self, partition);
    if (status != NR_OK) {
        free(self);
        return status;
    }
    limits->keys = self->keys;
    limits->min_value_bytes = 1;
    limits->max_value_bytes = page_bytes - (uint32_t)sizeof(uint32_t);
    *context = self;
    return NR_OK;
}

static nr_status remove_key(void *context, uint32_t key)
{
    store *self = context;
    return nr_flash_erase(self->flash, self->block_of[key]);
}

static nr_status put(void *context, uint32_t key, const uint8_t *value, size_t bytes)
{
    store *self = context;
    const uint32_t length = (uint32_t)bytes;
    memset(self->page, 0, self->page_bytes);
    memcpy(self->page, &length, sizeof length);
    memcpy(self->page + sizeof length, value, bytes);

    const nr_status status = remove_key(self, key);
    if (status != NR_OK) {
        return status;
    }
    return nr_flash_program(self->flash, self->block_of[key], 0, self->page, NULL);
}

static nr_status get(void *context, uint32_t key, uint8_t *value, size_t *bytes)
{
    store *self = context;
    nr_read_result found = {.size = sizeof found};
    const nr_status status =
        nr_flash_read(self->flash, self->block_of[key], 0, self->page, NULL, &found);
    if (status != NR_OK) {
        return status;
    }
    if (found.erased) {
        return NR_ERR_NOT_FOUND;
    }
    uint32_t length = 0;
    memcpy(&length, self->page, sizeof length);
    if (length > self->page_bytes - sizeof length) {
        return NR_ERR_CORRUPT;
    }
    memcpy(value, self->page + sizeof length, length);
    *bytes = length;
    return NR_OK;
}

static nr_status format(const nr_partition *partition)
{
    nr_store_limits limits = {0};
    void *self = NULL;
    nr_status status = mount(partition, &limits, &self);
    for (uint32_t key = 0; key < limits.keys && status == NR_OK; key++) {
        status = remove_key(self, key);
    }
    free(self);
    return status;
}

static const nr_store naive_store = {
    .size = sizeof(nr_store),
    .name = "naive store",
    .durability = NR_DURABLE_ON_RETURN,
    .format = format,
    .mount = mount,
    .release = free,
    .put = put,
    .get = get,
    .remove = remove_key,
};

const nr_target nandrig_target = {NR_TARGET_HEAD, .store = &naive_store};
