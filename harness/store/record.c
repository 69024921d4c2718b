#include "store/record.h"

#include <limits.h>
#include <nandrig/internal/crc.h>
#include <nandrig/internal/erased.h>
#include <stdbool.h>
#include <string.h>

#define MAGIC 0x7473726EU

enum {
    VERSION = 1,
    WORD_BYTES = 4,
    MAP_SHARE = 4
};

enum {
    WORD_CHECKSUM,
    WORD_MAGIC,
    WORD_VERSION,
    WORD_FIRST_BLOCK,
    WORD_BLOCKS,
    WORD_EPOCH,
    WORD_KIND,
    WORD_KEY,
    WORD_VALUE_BYTES,
    WORD_KEYS,
    WORD_ORIGINAL,
    WORD_PREVIOUS,
    WORD_DISPLACED,
    WORD_MAP
};

static uint32_t get_word(const uint8_t *page, uint32_t word)
{
    uint32_t value = 0;
    for (uint32_t i = 0; i < WORD_BYTES; i++) {
        value |= (uint32_t)page[word * WORD_BYTES + i] << i * CHAR_BIT;
    }
    return value;
}

static void set_word(uint8_t *page, uint32_t word, uint32_t value)
{
    uint8_t *bytes = page + (size_t)word * WORD_BYTES;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < WORD_BYTES; i++) {
        bytes[i] = (uint8_t)(value >> i * CHAR_BIT);
    }
}

uint32_t nr_record_value_offset(const nr_record_layout *layout)
{
    return layout->page_bytes / MAP_SHARE;
}

uint32_t nr_record_max_bytes(const nr_record_layout *layout)
{
    return layout->page_bytes - nr_record_value_offset(layout);
}

uint32_t nr_record_max_keys(const nr_record_layout *layout)
{
    const uint32_t words = nr_record_value_offset(layout) / WORD_BYTES;
    return words > WORD_MAP ? words - WORD_MAP : 0;
}

/* ECC is no proof: a Hamming code passes about half of all torn sectors as corrected. */
static uint32_t checksum(const nr_record_layout *layout, const uint8_t *page)
{
    return nr_crc32c(0, page + WORD_BYTES, layout->page_bytes - WORD_BYTES);
}

void nr_record_encode(const nr_record_layout *layout, const nr_record *record, const uint32_t *map,
                      uint8_t *page)
{
    const uint32_t value_end = nr_record_value_offset(layout) + record->bytes;
    memset(page, NR_ERASED, nr_record_value_offset(layout));
    memset(page + value_end, NR_ERASED, layout->page_bytes - value_end);
    set_word(page, WORD_MAGIC, MAGIC);
    set_word(page, WORD_VERSION, VERSION);
    set_word(page, WORD_FIRST_BLOCK, layout->first_block);
    set_word(page, WORD_BLOCKS, layout->blocks);
    set_word(page, WORD_EPOCH, record->epoch);
    set_word(page, WORD_KIND, record->kind);
    set_word(page, WORD_KEY, record->key);
    set_word(page, WORD_VALUE_BYTES, record->bytes);
    set_word(page, WORD_KEYS, record->keys);
    set_word(page, WORD_ORIGINAL, record->fallback.original);
    set_word(page, WORD_PREVIOUS, record->fallback.previous);
    set_word(page, WORD_DISPLACED, record->fallback.displaced);
    for (uint32_t key = 0; key < record->keys; key++) {
        set_word(page, WORD_MAP + key, map[key]);
    }
    set_word(page, WORD_CHECKSUM, checksum(layout, page));
}

static bool is_possible(const nr_record_layout *layout, const nr_record *record)
{
    return record->epoch > 0 && record->keys <= nr_record_max_keys(layout) &&
           (record->key < record->keys || record->key == NR_LOG_NONE) &&
           record->bytes <= nr_record_max_bytes(layout) &&
           record->fallback.original < layout->blocks;
}

nr_status nr_record_decode(const nr_record_layout *layout, const uint8_t *page, nr_record *record)
{
    if (get_word(page, WORD_MAGIC) != MAGIC ||
        get_word(page, WORD_CHECKSUM) != checksum(layout, page)) {
        return NR_ERR_CORRUPT;
    }
    if (get_word(page, WORD_VERSION) > VERSION) {
        return NR_ERR_UNSUPPORTED;
    }
    *record = (nr_record){
        .epoch = get_word(page, WORD_EPOCH),
        .kind = (nr_record_kind)get_word(page, WORD_KIND),
        .key = get_word(page, WORD_KEY),
        .bytes = get_word(page, WORD_VALUE_BYTES),
        .keys = get_word(page, WORD_KEYS),
        .fallback.original = get_word(page, WORD_ORIGINAL),
        .fallback.previous = get_word(page, WORD_PREVIOUS),
        .fallback.displaced = get_word(page, WORD_DISPLACED),
    };
    const bool is_ours = get_word(page, WORD_FIRST_BLOCK) == layout->first_block &&
                         get_word(page, WORD_BLOCKS) == layout->blocks;
    return is_ours && is_possible(layout, record) ? NR_OK : NR_ERR_CORRUPT;
}

uint32_t nr_record_map_entry(const nr_record_layout *layout, const uint8_t *page, uint32_t key)
{
    const uint32_t address = get_word(page, WORD_MAP + key);
    const bool is_inside = address / layout->pages_per_block < layout->blocks;
    return is_inside || address == NR_LOG_NONE ? address : NR_LOG_LOST;
}
