/* One machine's share of a run. */
#ifndef HARNESS_POOL_SHARD_H
#define HARNESS_POOL_SHARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NR_MOST_SHARDS = 10000
};

typedef struct nr_shard {
    uint32_t number; /* from 1 */
    uint32_t count;  /* 0 for a run that is not split */
} nr_shard;

/* Each shard takes one stretch of the tasks, so their records, end to end, are the whole run's. */
static inline bool nr_shard_has(nr_shard shard, size_t task, size_t tasks)
{
    return shard.count == 0 || (uint64_t)task * shard.count / tasks + 1 == shard.number;
}

#endif
