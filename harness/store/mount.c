/* Finding the last record, and making sure that it stays the last whatever torn cells do next. */
#include "store/log.h"

enum {
    /* A marked block is searched too, since one flipped cell makes a mark, but only this far. */
    MARKED_SLOTS = 2,
    /* Values may fill one in so many of the slots outside the head and the reserve. */
    FILL_SHARE = 2
};

typedef struct survey {
    uint32_t newest; /* the block with the highest epoch */
    bool any_illegible;
    bool any_newer_format;
} survey;

/* The end of the newest block. */
typedef struct tail {
    nr_record record; /* the last that can be read, which is also in the log's page */
    nr_log_place place;
    uint32_t used_slots;
} tail;

static nr_status read_slot(nr_log *log, uint32_t block, uint32_t slot, nr_record *record)
{
    return nr_log_read(log, nr_log_address(log, (nr_log_place){block, slot}), record);
}

/* Any record of a block gives its epoch. */
static nr_status read_epoch(nr_log *log, uint32_t block, survey *found)
{
    nr_log_block *state = &log->blocks[block];
    for (uint32_t slot = 0; slot < log->slots && state->health != NR_LOG_BAD; slot++) {
        nr_record record;
        const nr_status status = read_slot(log, block, slot, &record);
        if (status == NR_OK) {
            state->epoch = record.epoch;
            state->illegible = false;
            return NR_OK;
        }
        if (status == NR_ERR_UNSUPPORTED) {
            state->illegible = found->any_newer_format = true;
            return NR_OK;
        }
        if (!nr_log_is_damage(status)) {
            return status == NR_ERR_NOT_FOUND ? NR_OK : status;
        }
        state->illegible = true;
        if (slot + 1 == MARKED_SLOTS) {
            NR_TRY(nr_log_check_marks(log, block));
        }
    }
    return NR_OK;
}

static nr_status survey_blocks(nr_log *log, survey *found)
{
    *found = (survey){.newest = NR_LOG_NONE};
    for (uint32_t block = 0; block < log->layout.blocks; block++) {
        nr_log_block *state = &log->blocks[block];
        NR_TRY(read_epoch(log, block, found));
        if (state->illegible) {
            NR_TRY(nr_log_check_marks(log, block));
            state->illegible = state->health == NR_LOG_GOOD;
            found->any_illegible |= state->illegible;
        }
        if (state->epoch > log->epoch) {
            log->epoch = state->epoch;
            found->newest = block;
        }
    }
    return NR_OK;
}

static nr_status count_used_slots(nr_log *log, uint32_t block, uint32_t *used)
{
    uint32_t blank = log->slots;
    *used = 1;
    while (*used < blank) {
        const uint32_t middle = (*used + blank) / 2;
        nr_record record;
        const nr_status status = read_slot(log, block, middle, &record);
        if (status == NR_ERR_NOT_FOUND) {
            blank = middle;
        } else if (status == NR_OK || nr_log_is_damage(status)) {
            *used = middle + 1;
        } else {
            return status;
        }
    }
    return NR_OK;
}

/* A cut tears one record. If more are damaged, acknowledged writes are lost, and an older map
 * would hide that. */
static nr_status find_tail(nr_log *log, uint32_t block, tail *end)
{
    uint32_t damaged = 0;
    NR_TRY(count_used_slots(log, block, &end->used_slots));
    for (uint32_t slot = end->used_slots; slot-- > 0;) {
        const nr_status status = read_slot(log, block, slot, &end->record);
        if (status == NR_OK) {
            end->place = (nr_log_place){block, slot};
            return damaged <= 1 ? NR_OK : NR_ERR_CORRUPT;
        }
        if (status != NR_ERR_NOT_FOUND && !nr_log_is_damage(status)) {
            return status;
        }
        damaged = status == NR_ERR_NOT_FOUND ? 0 : damaged + 1;
    }
    return damaged <= 1 ? NR_ERR_NOT_FOUND : NR_ERR_CORRUPT;
}

/* A block's only record may be torn, and read well in the survey but not now. */
static nr_status find_last_record(nr_log *log, survey *found, tail *end)
{
    while (found->newest != NR_LOG_NONE) {
        const nr_status status = find_tail(log, found->newest, end);
        if (status != NR_ERR_NOT_FOUND) {
            return status;
        }
        log->blocks[found->newest].epoch = 0;
        found->any_illegible = true;
        found->newest = NR_LOG_NONE;
        for (uint32_t block = 0, highest = 0; block < log->layout.blocks; block++) {
            if (log->blocks[block].epoch > highest) {
                highest = log->blocks[block].epoch;
                found->newest = block;
            }
        }
    }
    return NR_ERR_CORRUPT;
}

static void erase_last(nr_log *log, uint32_t block)
{
    if (block < log->layout.blocks) {
        log->blocks[block].epoch = log->epoch + 1;
    }
}

static void adopt(nr_log *log, const tail *end)
{
    log->keys = end->record.keys;
    for (uint32_t key = 0; key < log->keys; key++) {
        log->map[key] = nr_record_map_entry(&log->layout, log->page, key);
    }
    nr_log_abandon_draft(log);
    log->latest = end->record.fallback.original;
    erase_last(log, end->record.fallback.previous);
    erase_last(log, end->record.fallback.displaced);
    /* The next page may read as blank and yet be barely programmed, so the block is closed. */
    log->head = (nr_log_place){end->place.block, log->slots};
}

/* A torn record that cannot be read now might be read later, and outrank what we write next. */
static nr_status erase_illegible(nr_log *log)
{
    uint32_t free_blocks = 0;
    NR_TRY(nr_log_count_free(log, &free_blocks));
    for (uint32_t block = 0; block < log->layout.blocks; block++) {
        if (log->blocks[block].illegible && log->blocks[block].live == 0) {
            NR_TRY(nr_log_erase(log, block));
        }
    }
    return NR_OK;
}

/* Writes `record` to a new block. The seal after it shows later mounts that it is whole. */
static nr_status start_afresh(nr_log *log, nr_record record)
{
    NR_TRY(erase_illegible(log));
    NR_TRY(nr_log_append(log, record));
    NR_TRY(nr_log_append(log, nr_log_new_record(log, NR_RECORD_SEAL, NR_LOG_NONE)));
    return nr_log_tidy(log);
}

/* The last record may be torn and fade, and a torn one after it may come to read well. A copy in a
 * newer block settles both. */
static nr_status recover(nr_log *log, const tail *end)
{
    nr_record copy = end->record;
    if (copy.kind != NR_RECORD_COMMIT) {
        copy.kind = NR_RECORD_COMMIT;
        copy.key = NR_LOG_NONE;
        copy.bytes = 0;
    }
    const nr_status status = start_afresh(log, copy);
    /* A store without room can still be read. */
    return status == NR_ERR_FULL ? NR_OK : status;
}

nr_status nr_log_mount(nr_log *log)
{
    survey found;
    tail end;
    NR_TRY(survey_blocks(log, &found));
    if (found.any_newer_format) {
        return NR_ERR_UNSUPPORTED;
    }
    NR_TRY(find_last_record(log, &found, &end));
    adopt(log, &end);
    const bool is_settled = end.record.kind == NR_RECORD_SEAL &&
                            end.place.slot + 1 == end.used_slots && !found.any_illegible;
    return is_settled ? NR_OK : recover(log, &end);
}

static nr_status count_keys(nr_log *log)
{
    const uint32_t most = nr_record_max_keys(&log->layout);
    uint32_t good = 0;
    for (uint32_t block = 0; block < log->layout.blocks && log->keys < most; block++) {
        NR_TRY(nr_log_check_marks(log, block));
        good += log->blocks[block].health == NR_LOG_GOOD;
        if (good > NR_LOG_RESERVE + 1) {
            const uint32_t room = (good - NR_LOG_RESERVE - 1) * log->slots / FILL_SHARE;
            log->keys = room < most ? room : most;
        }
    }
    return log->keys > 0 ? NR_OK : NR_ERR_FULL;
}

/* An empty map in a new epoch outranks all that an earlier store left, in bad blocks too. */
nr_status nr_log_format(nr_log *log)
{
    survey found;
    NR_TRY(survey_blocks(log, &found));
    NR_TRY(count_keys(log));
    for (uint32_t key = 0; key < log->keys; key++) {
        log->map[key] = NR_LOG_NONE;
    }
    nr_log_abandon_draft(log);
    return start_afresh(log, nr_log_new_record(log, NR_RECORD_COMMIT, NR_LOG_NONE));
}
