/* Block replacement, garbage collection, refresh and wear levelling are one thing: moving a block's
 * values to the head. They differ only in which block they choose. */
#include "store/log.h"

enum {
    /* A block with less than this share of garbage (one in so many slots) is not worth emptying. */
    LEAST_GAIN = 4,
    /* Data that has sat through this many laps of the partition is keeping its block from wear. */
    COLD_LAPS = 2
};

/* A value that cannot be read is recorded as lost, so that it never pins its block. */
static nr_status move_value(nr_log *log, uint32_t key)
{
    nr_record old;
    const nr_status status = nr_log_read_value(log, key, &old);
    if (nr_log_is_damage(status)) {
        log->draft[key] = NR_LOG_LOST;
        return NR_OK;
    }
    if (status != NR_OK) {
        nr_log_abandon_draft(log);
        return status;
    }
    nr_record moved = nr_log_new_record(log, NR_RECORD_MOVE, NR_LOG_NONE);
    moved.key = key;
    moved.bytes = old.bytes;
    return nr_log_append(log, moved);
}

/* One commit covers all the moves. Otherwise a run of cuts could spread a block's values over
 * every free block, and leave none to recover in. */
static nr_status empty_block(nr_log *log, uint32_t block)
{
    const bool has_failed = log->blocks[block].health == NR_LOG_FAILED;
    if (block == log->head.block) {
        log->head.slot = log->slots;
    }
    for (uint32_t key = 0; key < log->keys; key++) {
        if (nr_log_block_of(log, log->map[key]) == block) {
            NR_TRY(move_value(log, key));
        }
    }
    NR_TRY(nr_log_append(log, nr_log_new_record(log, NR_RECORD_COMMIT, block)));
    /* Only now, since a driver may destroy a block's data as it marks it. */
    return has_failed ? nr_log_retire(log, block) : NR_OK;
}

static uint32_t failed_block(const nr_log *log)
{
    for (uint32_t block = 0; block < log->layout.blocks; block++) {
        if (log->blocks[block].health == NR_LOG_FAILED) {
            return block;
        }
    }
    return NR_LOG_NONE;
}

static uint32_t emptiest_block(const nr_log *log)
{
    uint32_t emptiest = NR_LOG_NONE;
    uint32_t fewest = log->slots - log->slots / LEAST_GAIN + 1;
    for (uint32_t block = 0; block < log->layout.blocks; block++) {
        const uint32_t live = log->blocks[block].live;
        if (live > 0 && live < fewest && block != log->latest) {
            emptiest = block;
            fewest = live;
        }
    }
    return emptiest;
}

static uint32_t stale_block(const nr_log *log)
{
    for (uint32_t block = 0; block < log->layout.blocks; block++) {
        const nr_log_block *state = &log->blocks[block];
        const bool is_cold = state->epoch + COLD_LAPS * log->layout.blocks < log->epoch;
        const bool is_needed = state->live > 0 || block == log->latest;
        if (is_needed && (state->wants_refresh || is_cold)) {
            return block;
        }
    }
    return NR_LOG_NONE;
}

static uint32_t choose_block(const nr_log *log, uint32_t free_blocks)
{
    uint32_t block = failed_block(log);
    if (block == NR_LOG_NONE && free_blocks < NR_LOG_RESERVE) {
        block = emptiest_block(log);
    }
    if (block == NR_LOG_NONE && free_blocks >= NR_LOG_MIN_FREE) {
        block = stale_block(log);
    }
    return block;
}

nr_status nr_log_tidy(nr_log *log)
{
    for (uint32_t round = 0; log->untidy && round < log->layout.blocks; round++) {
        uint32_t free_blocks = 0;
        NR_TRY(nr_log_count_free(log, &free_blocks));
        log->cramped = free_blocks < NR_LOG_MIN_FREE;
        const uint32_t block = choose_block(log, free_blocks);
        const nr_status status = block == NR_LOG_NONE ? NR_OK : empty_block(log, block);
        if (status == NR_ERR_FULL) {
            log->cramped = true;
            return NR_OK;
        }
        NR_TRY(status);
        log->untidy = block != NR_LOG_NONE;
    }
    return NR_OK;
}
