#include "store/log.h"

#include <stdlib.h>
#include <string.h>

/* Marginal cells flicker, so a page at the edge of its code may read well the next time. */
enum {
    READ_ATTEMPTS = 3
};

/* A cut in the second page of a pair can destroy the first, so the first holds only filler. */
static void choose_slots(nr_log *log, const nr_part *part)
{
    for (uint32_t page = 0; page < log->layout.pages_per_block; page++) {
        if (nr_part_paired_page(part, page) <= page) {
            log->page_of_slot[log->slots++] = page;
        }
    }
}

static nr_status describe(const nr_partition *partition, nr_record_layout *layout)
{
    if (!partition || partition->size < sizeof *partition || !partition->flash) {
        return NR_ERR_ARGUMENT;
    }
    const nr_flash_info *info = nr_flash_describe(partition->flash);
    if (partition->blocks == 0 || partition->blocks > info->blocks ||
        partition->first_block > info->blocks - partition->blocks ||
        partition->blocks > NR_LOG_LOST / info->pages_per_block) {
        return NR_ERR_RANGE;
    }
    *layout = (nr_record_layout){partition->first_block, partition->blocks, info->pages_per_block,
                                 info->page_bytes};
    return nr_record_max_keys(layout) > 0 ? NR_OK : NR_ERR_UNSUPPORTED;
}

nr_status nr_log_create(const nr_partition *partition, nr_log **log)
{
    nr_record_layout layout;
    NR_TRY(describe(partition, &layout));
    nr_log *made = calloc(1, sizeof *made);
    if (!made) {
        return NR_ERR_MEMORY;
    }
    made->page_of_slot = calloc(layout.pages_per_block, sizeof *made->page_of_slot);
    made->blocks = calloc(layout.blocks, sizeof *made->blocks);
    made->map = calloc(nr_record_max_keys(&layout), sizeof *made->map);
    made->draft = calloc(nr_record_max_keys(&layout), sizeof *made->draft);
    made->page = malloc(layout.page_bytes);
    if (!made->page_of_slot || !made->blocks || !made->map || !made->draft || !made->page) {
        nr_log_free(made);
        return NR_ERR_MEMORY;
    }
    made->flash = partition->flash;
    made->layout = layout;
    choose_slots(made, partition->part);
    made->latest = NR_LOG_NONE;
    made->head = (nr_log_place){NR_LOG_NONE, made->slots};
    made->untidy = true;
    *log = made;
    return NR_OK;
}

void nr_log_free(nr_log *log)
{
    if (!log) {
        return;
    }
    free(log->page_of_slot);
    free(log->blocks);
    free(log->map);
    free(log->draft);
    free(log->page);
    free(log);
}

uint32_t nr_log_address(const nr_log *log, nr_log_place place)
{
    return place.block * log->layout.pages_per_block + log->page_of_slot[place.slot];
}

uint32_t nr_log_block_of(const nr_log *log, uint32_t address)
{
    return address < NR_LOG_LOST ? address / log->layout.pages_per_block : NR_LOG_NONE;
}

uint8_t *nr_log_value(const nr_log *log)
{
    return log->page + nr_record_value_offset(&log->layout);
}

bool nr_log_is_damage(nr_status status)
{
    return status == NR_ERR_ECC || status == NR_ERR_CORRUPT;
}

nr_status nr_log_read(nr_log *log, uint32_t address, nr_record *record)
{
    const uint32_t block = address / log->layout.pages_per_block;
    const uint32_t page = address % log->layout.pages_per_block;
    nr_read_result found = {.size = sizeof found};
    NR_TRY(
        nr_flash_read(log->flash, log->layout.first_block + block, page, log->page, NULL, &found));
    if (found.erased) {
        return NR_ERR_NOT_FOUND;
    }
    if (found.refresh != NR_REFRESH_NONE) {
        log->blocks[block].wants_refresh = true;
        log->untidy = true;
    }
    return nr_record_decode(&log->layout, log->page, record);
}

nr_status nr_log_read_value(nr_log *log, uint32_t key, nr_record *record)
{
    nr_status status = NR_ERR_ECC;
    for (uint32_t i = 0; i < READ_ATTEMPTS && nr_log_is_damage(status); i++) {
        status = nr_log_read(log, log->map[key], record);
    }
    const bool is_gone = status == NR_ERR_NOT_FOUND || (status == NR_OK && record->key != key);
    return is_gone ? NR_ERR_CORRUPT : status;
}

nr_record nr_log_new_record(const nr_log *log, nr_record_kind kind, uint32_t displaced)
{
    return (nr_record){
        .kind = kind,
        .key = NR_LOG_NONE,
        .fallback = {.original = NR_LOG_NONE, .previous = log->latest, .displaced = displaced},
    };
}

void nr_log_abandon_draft(nr_log *log)
{
    memcpy(log->draft, log->map, log->keys * sizeof *log->map);
}

/* No page may be skipped, so those before the slot get the record too, as filler. */
static nr_status program_slot(nr_log *log, nr_log_place place)
{
    uint32_t page = place.slot == 0 ? 0 : log->page_of_slot[place.slot - 1] + 1;
    for (; page <= log->page_of_slot[place.slot]; page++) {
        NR_TRY(nr_flash_program(log->flash, log->layout.first_block + place.block, page, log->page,
                                NULL));
    }
    return NR_OK;
}

static nr_status write_at_head(nr_log *log, nr_record record)
{
    const nr_log_place place = log->head;
    const bool commits = record.kind == NR_RECORD_COMMIT;
    record.epoch = log->epoch;
    record.keys = log->keys;
    if (record.fallback.original == NR_LOG_NONE) {
        record.fallback.original = place.block;
    }
    if (record.key != NR_LOG_NONE) {
        log->draft[record.key] = nr_log_address(log, place);
    }
    nr_record_encode(&log->layout, &record, commits ? log->draft : log->map, log->page);

    /* Whatever makes a program fail, its block takes no more. */
    log->head.slot = log->slots;
    NR_TRY(program_slot(log, place));
    log->head.slot = place.slot + 1;
    log->latest = place.block;
    if (commits) {
        memcpy(log->map, log->draft, log->keys * sizeof *log->map);
    }
    return NR_OK;
}

/* Each round that fails uses up a block, so the loop ends. */
static nr_status write_somewhere(nr_log *log, const nr_record *record)
{
    for (;;) {
        if (log->head.slot == log->slots) {
            NR_TRY(nr_log_open_block(log));
        }
        const nr_status status = write_at_head(log, *record);
        if (!nr_log_is_wear(status)) {
            return status;
        }
        log->blocks[log->head.block].health = NR_LOG_FAILED;
        log->untidy = true;
    }
}

nr_status nr_log_append(nr_log *log, nr_record record)
{
    const nr_status status = write_somewhere(log, &record);
    if (status != NR_OK) {
        nr_log_abandon_draft(log);
    }
    return status;
}
