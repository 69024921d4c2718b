/* The reference store at the store seam. */
#include "store/log.h"

#include <string.h>

/* Reads disturb a block's other pages, which may never be read and so never ask for a refresh. */
enum {
    READS_TO_REFRESH = 4096
};

static nr_status format(const nr_partition *partition)
{
    nr_log *log = NULL;
    NR_TRY(nr_log_create(partition, &log));
    const nr_status status = nr_log_format(log);
    nr_log_free(log);
    return status;
}

static nr_status mount(const nr_partition *partition, nr_store_limits *limits, void **self)
{
    nr_log *log = NULL;
    NR_TRY(limits && self ? nr_log_create(partition, &log) : NR_ERR_ARGUMENT);
    const nr_status status = nr_log_mount(log);
    if (status != NR_OK) {
        nr_log_free(log);
        return status;
    }
    limits->keys = log->keys;
    limits->min_value_bytes = 1;
    limits->max_value_bytes = nr_record_max_bytes(&log->layout);
    *self = log;
    return NR_OK;
}

static void release(void *self)
{
    nr_log_free(self);
}

static nr_status check_key(const nr_log *log, uint32_t key)
{
    if (!log) {
        return NR_ERR_ARGUMENT;
    }
    return key < log->keys ? NR_OK : NR_ERR_RANGE;
}

static nr_record replacement_for(const nr_log *log, uint32_t key)
{
    return nr_log_new_record(log, NR_RECORD_COMMIT, nr_log_block_of(log, log->map[key]));
}

static nr_status put(void *self, uint32_t key, const uint8_t *value, size_t bytes)
{
    nr_log *log = self;
    NR_TRY(value ? check_key(log, key) : NR_ERR_ARGUMENT);
    if (bytes == 0 || bytes > nr_record_max_bytes(&log->layout)) {
        return NR_ERR_RANGE;
    }
    NR_TRY(nr_log_tidy(log));
    if (log->cramped) {
        return NR_ERR_FULL;
    }
    nr_record record = replacement_for(log, key);
    record.key = key;
    record.bytes = (uint32_t)bytes;
    memcpy(nr_log_value(log), value, bytes);
    NR_TRY(nr_log_append(log, record));
    return nr_log_tidy(log);
}

static nr_status remove_key(void *self, uint32_t key)
{
    nr_log *log = self;
    NR_TRY(check_key(log, key));
    if (log->map[key] == NR_LOG_NONE) {
        return NR_OK;
    }
    NR_TRY(nr_log_tidy(log));
    log->draft[key] = NR_LOG_NONE;
    NR_TRY(nr_log_append(log, replacement_for(log, key)));
    log->untidy |= log->cramped;
    return nr_log_tidy(log);
}

static nr_status get(void *self, uint32_t key, uint8_t *value, size_t *bytes)
{
    nr_log *log = self;
    NR_TRY(value && bytes ? check_key(log, key) : NR_ERR_ARGUMENT);
    const uint32_t block = nr_log_block_of(log, log->map[key]);
    if (block == NR_LOG_NONE) {
        return log->map[key] == NR_LOG_LOST ? NR_ERR_CORRUPT : NR_ERR_NOT_FOUND;
    }
    nr_record record;
    NR_TRY(nr_log_read_value(log, key, &record));
    memcpy(value, nr_log_value(log), record.bytes);
    *bytes = record.bytes;

    nr_log_block *state = &log->blocks[block];
    if (++state->reads == READS_TO_REFRESH) {
        state->wants_refresh = log->untidy = true;
    }
    return state->wants_refresh ? nr_log_tidy(log) : NR_OK;
}

const nr_store *nr_reference_store(void)
{
    static const nr_store store = {
        .size = sizeof store,
        .name = "reference store",
        .durability = NR_DURABLE_ON_RETURN,
        .format = format,
        .mount = mount,
        .release = release,
        .put = put,
        .get = get,
        .remove = remove_key,
    };
    return &store;
}
