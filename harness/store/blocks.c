/* Which blocks are free, and how they are erased, opened and retired. */
#include "store/log.h"

static void count_live(nr_log *log)
{
    for (uint32_t block = 0; block < log->layout.blocks; block++) {
        log->blocks[block].live = 0;
    }
    for (uint32_t key = 0; key < log->keys; key++) {
        const uint32_t committed = nr_log_block_of(log, log->map[key]);
        const uint32_t drafted = nr_log_block_of(log, log->draft[key]);
        if (committed != NR_LOG_NONE) {
            log->blocks[committed].live++;
        }
        if (drafted != NR_LOG_NONE && drafted != committed) {
            log->blocks[drafted].live++;
        }
    }
}

nr_status nr_log_check_marks(nr_log *log, uint32_t block)
{
    if (log->blocks[block].health == NR_LOG_UNCHECKED) {
        bool bad = false;
        NR_TRY(nr_flash_is_bad(log->flash, log->layout.first_block + block, &bad));
        log->blocks[block].health = bad ? NR_LOG_BAD : NR_LOG_GOOD;
    }
    return NR_OK;
}

/* Its marks may yet turn out bad. */
static bool may_be_free(const nr_log *log, uint32_t block)
{
    const nr_log_block *state = &log->blocks[block];
    return state->live == 0 && block != log->latest &&
           (state->health == NR_LOG_UNCHECKED || state->health == NR_LOG_GOOD);
}

nr_status nr_log_count_free(nr_log *log, uint32_t *count)
{
    count_live(log);
    *count = 0;
    for (uint32_t block = 0; block < log->layout.blocks && *count < NR_LOG_RESERVE; block++) {
        if (may_be_free(log, block)) {
            NR_TRY(nr_log_check_marks(log, block));
            *count += log->blocks[block].health == NR_LOG_GOOD;
        }
    }
    return NR_OK;
}

bool nr_log_is_wear(nr_status status)
{
    return status == NR_ERR_PROGRAM || status == NR_ERR_ERASE || status == NR_ERR_TIMEOUT ||
           status == NR_ERR_BAD_BLOCK;
}

/* A block that will not take its mark fails again after the next mount, which does no harm. */
nr_status nr_log_retire(nr_log *log, uint32_t block)
{
    log->blocks[block].health = NR_LOG_BAD;
    log->untidy = true;
    const nr_status status = nr_flash_mark_bad(log->flash, log->layout.first_block + block);
    return nr_log_is_wear(status) ? NR_OK : status;
}

nr_status nr_log_erase(nr_log *log, uint32_t block)
{
    const nr_status status = nr_flash_erase(log->flash, log->layout.first_block + block);
    return nr_log_is_wear(status) ? nr_log_retire(log, block) : status;
}

static uint32_t oldest_free(const nr_log *log)
{
    uint32_t oldest = NR_LOG_NONE;
    for (uint32_t block = 0; block < log->layout.blocks; block++) {
        if (may_be_free(log, block) &&
            (oldest == NR_LOG_NONE || log->blocks[block].epoch < log->blocks[oldest].epoch)) {
            oldest = block;
        }
    }
    return oldest;
}

nr_status nr_log_open_block(nr_log *log)
{
    count_live(log);
    for (uint32_t block = oldest_free(log); block != NR_LOG_NONE; block = oldest_free(log)) {
        nr_log_block *state = &log->blocks[block];
        NR_TRY(nr_log_check_marks(log, block));
        /* Even if it reads as blank: so does a block whose erase was cut near the end. */
        const bool must_erase = state->health == NR_LOG_GOOD;
        if (must_erase) {
            NR_TRY(nr_log_erase(log, block));
        }
        if (state->health == NR_LOG_GOOD) {
            *state = (nr_log_block){.epoch = ++log->epoch, .health = NR_LOG_GOOD};
            log->head = (nr_log_place){block, 0};
            log->untidy = true;
            return NR_OK;
        }
    }
    return NR_ERR_FULL;
}
