/* The reference store, with the flaw that $FLAW names. */
#include <nandrig/target.h>

#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef DURABILITY
#define DURABILITY NR_DURABLE_ON_RETURN
#endif

enum {
    VALUE_BYTES = 4096,
    SYNCED = -1
};

static nr_partition where;
static int mounts;
static int puts_since_mount;
static bool has_lost_value;

/* A write-back cache of one value. */
static int64_t held_key = SYNCED;
static uint8_t held[VALUE_BYTES];
static size_t held_bytes;

static bool has(const char *flaw)
{
    const char *chosen = getenv("FLAW");
    return chosen && strcmp(chosen, flaw) == 0;
}

static nr_status format(const nr_partition *partition)
{
    uint8_t page[VALUE_BYTES];
    nr_read_result found = {.size = sizeof found};
    nr_flash_read(partition->flash, partition->first_block, 0, page, NULL, &found);
    return has("once") && !found.erased ? NR_ERR_ARGUMENT : nr_reference_store()->format(partition);
}

static bool finds_torn_page(const nr_partition *partition)
{
    uint8_t page[VALUE_BYTES];
    for (uint32_t i = 0; i < partition->blocks; i++) {
        if (nr_flash_read(partition->flash, partition->first_block + i, 1, page, NULL, NULL) ==
            NR_ERR_ECC) {
            return true;
        }
    }
    return false;
}

/* A recovery writes the first two pages of a new block. */
static bool is_half_recovered(const nr_partition *partition)
{
    uint8_t page[VALUE_BYTES];
    nr_read_result first = {.size = sizeof first};
    nr_read_result second = first;
    nr_flash_read(partition->flash, partition->first_block + 2, 0, page, NULL, &first);
    nr_flash_read(partition->flash, partition->first_block + 2, 1, page, NULL, &second);
    return !first.erased && second.erased;
}

static void go_wrong(const nr_partition *partition)
{
    volatile int most = INT_MAX;
    volatile size_t past = 1;
    char *volatile memory = calloc(1, 1);
    assert(!has("assert"));
    if (has("exit")) {
        exit(EXIT_SUCCESS);
    }
    if (has("overrun") && memory) {
        memory[past] = 1;
    }
    if (has("overflow")) {
        most = most + 1;
    }
    free(memory);
    while (has("spin")) {
    }
    while (has("retry") && finds_torn_page(partition)) {
    }
    if (has("sleep")) {
        pause();
    }
}

static nr_status mount(const nr_partition *partition, nr_store_limits *limits, void **self)
{
    where = *partition;
    if (mounts++ > 0) {
        return NR_ERR_INTERNAL;
    }
    if (has("brittle") && is_half_recovered(partition)) {
        return NR_ERR_INTERNAL;
    }
    if (finds_torn_page(partition)) {
        go_wrong(partition);
    }
    return nr_reference_store()->mount(partition, limits, self);
}

static void release(void *self)
{
    nr_reference_store()->release(self);
}

static nr_status flush(void *self)
{
    const int64_t key = held_key;
    held_key = SYNCED;
    return key == SYNCED ? NR_OK : nr_reference_store()->put(self, (uint32_t)key, held, held_bytes);
}

/* Only the first process to get here makes the file. */
static bool is_first_run(void)
{
    return symlink("nowhere", "has-run") == 0;
}

static nr_status put(void *self, uint32_t key, const uint8_t *value, size_t bytes)
{
    const uint32_t last = where.first_block + where.blocks - 1;
    if (has("full")) {
        return NR_ERR_FULL;
    }
    if (has("read-only") && has_lost_value) {
        return NR_ERR_CORRUPT;
    }
    if (has("stray")) {
        nr_flash_erase(where.flash, last + 1);
    }
    if (has("twice") && nr_flash_program(where.flash, last, 0, held, NULL) != NR_OK) {
        return NR_ERR_PROGRAM;
    }
    if (has("moody") && puts_since_mount++ == 0 && is_first_run()) {
        nr_reference_store()->put(self, key, value, bytes);
    }
    const nr_status status = flush(self);
    if (status != NR_OK || !has("cache")) {
        return status != NR_OK ? status : nr_reference_store()->put(self, key, value, bytes);
    }
    held_key = key;
    held_bytes = bytes;
    memcpy(held, value, bytes);
    return NR_OK;
}

static nr_status get(void *self, uint32_t key, uint8_t *value, size_t *bytes)
{
    if (held_key == key) {
        memcpy(value, held, held_bytes);
        *bytes = held_bytes;
        return NR_OK;
    }
    if (has("trusting") && finds_torn_page(&where)) {
        *bytes = VALUE_BYTES / 2;
        return NR_OK;
    }
    uint8_t elsewhere[VALUE_BYTES];
    const nr_status status =
        nr_reference_store()->get(self, key, has("no-copy") ? elsewhere : value, bytes);
    has_lost_value |= status == NR_ERR_ECC;
    return status;
}

static const nr_store flawed_store = {
    .size = sizeof(nr_store),
    .name = "flawed store",
    .durability = DURABILITY,
    .format = format,
    .mount = mount,
    .release = release,
    .put = put,
    .get = get,
    .sync = flush,
};

const nr_target nandrig_target = {NR_TARGET_HEAD, .store = &flawed_store};
