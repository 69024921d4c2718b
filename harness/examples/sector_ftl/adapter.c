/* The FTL at the store seam: a key is a sector.
 *
 *     nandrig powercut --target build/examples/sector_ftl.so --part K9GBG08U0A */
#include "ftl.h"

#include <nandrig/target.h>
#include <string.h>

static ftl instance;

static ftl *cleared_instance(void)
{
    return memset(&instance, 0, sizeof instance);
}

static nr_status format(const nr_partition *partition)
{
    return ftl_format(cleared_instance(), partition);
}

static nr_status mount(const nr_partition *partition, nr_store_limits *limits, void **self)
{
    const nr_status status = ftl_mount(cleared_instance(), partition);
    limits->keys = instance.state.sectors;
    limits->min_value_bytes = instance.info.page_bytes;
    limits->max_value_bytes = instance.info.page_bytes;
    *self = &instance;
    return status;
}

static nr_status put(void *self, uint32_t key, const uint8_t *value, size_t bytes)
{
    (void)bytes;
    return ftl_write(self, key, value);
}

static nr_status get(void *self, uint32_t key, uint8_t *value, size_t *bytes)
{
    *bytes = instance.info.page_bytes;
    return ftl_read(self, key, value);
}

static nr_status trim(void *self, uint32_t key)
{
    return ftl_trim(self, key);
}

static nr_status flush(void *self)
{
    return ftl_sync(self);
}

static const nr_store store = {
    .size = sizeof store,
    .name = "example sector FTL",
    .durability = NR_DURABLE_ON_SYNC,
    .format = format,
    .mount = mount,
    .put = put,
    .get = get,
    .remove = trim,
    .sync = flush,
};

const nr_target nandrig_target = {NR_TARGET_HEAD, .store = &store};
