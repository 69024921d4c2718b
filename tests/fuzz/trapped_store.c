/* A store that is sound, but for a write past an array in a remove that follows a put. It stops at
 * once if its globals outlive a power cut. */
#include <assert.h>
#include <nandrig/target.h>

static unsigned mounts;
static volatile unsigned matched;
static volatile uint8_t table[4];

static nr_status format(const nr_partition *partition)
{
    return nr_reference_store()->format(partition);
}

static nr_status mount(const nr_partition *partition, nr_store_limits *limits, void **self)
{
    mounts++;
    assert(mounts == 1);
    return nr_reference_store()->mount(partition, limits, self);
}

static void release(void *self)
{
    nr_reference_store()->release(self);
}

static nr_status put(void *self, uint32_t key, const uint8_t *value, size_t bytes)
{
    if (matched == 0) {
        matched = 1;
    }
    return nr_reference_store()->put(self, key, value, bytes);
}

static nr_status get(void *self, uint32_t key, uint8_t *value, size_t *bytes)
{
    return nr_reference_store()->get(self, key, value, bytes);
}

static nr_status remove_key(void *self, uint32_t key)
{
    if (matched == 1) {
        table[sizeof table + key] = 1;
    }
    return nr_reference_store()->remove(self, key);
}

static nr_status sync_store(void *self)
{
    const nr_store *store = nr_reference_store();
    return store->sync ? store->sync(self) : NR_OK;
}

static const nr_store store = {
    sizeof store, "trapped", NR_DURABLE_ON_SYNC, format,     mount, release,
    put,          get,       remove_key,         sync_store,
};

const nr_target nandrig_target = {NR_TARGET_HEAD, .store = &store};
