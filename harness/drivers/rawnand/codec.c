#include "drivers/rawnand/codec.h"

#include "drivers/reference.h"

#include <limits.h>
#include <nandrig/internal/crc.h>
#include <nandrig/internal/erased.h>
#include <stdlib.h>
#include <string.h>

enum {
    CHECKSUM_BYTES = sizeof(uint32_t),
    ERASED_RUN_BYTES = 2048,
    PAGE_STRIDE = sizeof(uint64_t), /* each page starts this much further into the keystream */
    /* A full-period xorshift generator. */
    SHIFT_A = 13,
    SHIFT_B = 7,
    SHIFT_C = 17
};

typedef uint8_t byte_vector __attribute__((vector_size(16)));

static const uint64_t KEYSTREAM_SEED = 0x6E616E6472696721;

static uint32_t message_bytes(const nr_raw_codec *codec)
{
    return codec->info->sector_bytes + codec->tail_bytes;
}

static uint32_t all_tail_bytes(const nr_raw_codec *codec)
{
    return codec->sectors * codec->tail_bytes;
}

static uint32_t share_column(const nr_raw_codec *codec, uint32_t sector)
{
    return codec->info->page_bytes + sector * codec->share_bytes;
}

static uint32_t sector_of(const nr_raw_codec *codec, uint32_t column)
{
    const uint32_t page_bytes = codec->info->page_bytes;
    const uint32_t sector = column < page_bytes ? column / codec->info->sector_bytes
                                                : (column - page_bytes) / codec->share_bytes;
    return sector < codec->sectors ? sector : codec->sectors - 1;
}

/* How many of the first `count` mark cells lie in the same page and sector as cell `index`. */
static uint32_t neighbours(const nr_raw_codec *codec, uint32_t index, uint32_t count)
{
    const nr_mark_cell *marks = codec->sheet->marks;
    uint32_t found = 0;
    for (uint32_t i = 0; i < count; i++) {
        found += marks[i].page == marks[index].page &&
                 sector_of(codec, marks[i].column) == sector_of(codec, marks[index].column);
    }
    return found;
}

/* A mark cell inside a shelter displaces nothing, and so leaves enough of it for the others. */
static uint32_t find_shelter(const nr_raw_codec *codec, uint32_t index)
{
    const nr_mark_cell *mark = &codec->sheet->marks[index];
    const uint32_t first = share_column(codec, sector_of(codec, mark->column));
    if (mark->column >= first && mark->column < first + codec->shelter_bytes) {
        return mark->column;
    }
    uint32_t column = first;
    for (uint32_t i = 0; i < index; i++) {
        const nr_mark_cell *earlier = &codec->sheet->marks[i];
        if (earlier->page == mark->page && codec->shelters[i] != earlier->column &&
            sector_of(codec, earlier->column) == sector_of(codec, mark->column)) {
            column = codec->shelters[i] + 1;
        }
    }
    while (nr_is_mark_cell(codec->sheet, mark->page, column)) {
        column++;
    }
    return column;
}

static void place_shelters(nr_raw_codec *codec)
{
    const uint32_t count = codec->sheet->mark_count;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t needed = neighbours(codec, i, count);
        codec->shelter_bytes = needed > codec->shelter_bytes ? needed : codec->shelter_bytes;
    }
    for (uint32_t i = 0; i < count; i++) {
        codec->shelters[i] = find_shelter(codec, i);
    }
}

static nr_status choose_code(nr_raw_codec *codec)
{
    const nr_flash_info *info = codec->info;
    uint32_t m = NR_BCH_MIN_M;
    while (m < NR_BCH_MAX_M && (info->sector_bytes + codec->share_bytes) * CHAR_BIT >= 1u << m) {
        m++;
    }
    const uint32_t fixed = codec->shelter_bytes + (m * info->ecc_bits + CHAR_BIT - 1) / CHAR_BIT;
    if (fixed > codec->share_bytes) {
        return NR_ERR_DEVICE;
    }
    codec->tail_bytes = codec->share_bytes - fixed;
    const nr_status status = nr_bch_create(m, info->ecc_bits, message_bytes(codec), &codec->bch);
    return status == NR_ERR_RANGE ? NR_ERR_DEVICE : status;
}

static nr_status make_keystream(nr_raw_codec *codec)
{
    const size_t bytes = (size_t)codec->sectors * message_bytes(codec) +
                         (size_t)codec->info->pages_per_block * PAGE_STRIDE;
    codec->keystream = malloc(bytes + sizeof(uint64_t));
    if (!codec->keystream) {
        return NR_ERR_MEMORY;
    }
    uint64_t state = KEYSTREAM_SEED;
    for (size_t at = 0; at < bytes; at += sizeof state) {
        state ^= state << SHIFT_A;
        state ^= state >> SHIFT_B;
        state ^= state << SHIFT_C;
        uint8_t *word = codec->keystream + at;
#pragma GCC unroll 8
        for (size_t i = 0; i < sizeof state; i++) {
            word[i] = (uint8_t)(state >> i * CHAR_BIT);
        }
    }
    return NR_OK;
}

static uint32_t crc_of_erased(size_t count)
{
    uint8_t erased[ERASED_RUN_BYTES];
    memset(erased, NR_ERASED, sizeof erased);
    uint32_t crc = 0;
    for (; count > sizeof erased; count -= sizeof erased) {
        crc = nr_crc32c(crc, erased, sizeof erased);
    }
    return nr_crc32c(crc, erased, count);
}

static nr_status make_buffers(nr_raw_codec *codec)
{
    const nr_flash_info *info = codec->info;
    codec->spare = malloc((size_t)info->spare_bytes + all_tail_bytes(codec));
    if (!codec->spare) {
        return NR_ERR_MEMORY;
    }
    codec->tails = codec->spare + info->spare_bytes;
    codec->blank_checksum = crc_of_erased((size_t)info->page_bytes + info->meta_bytes);
    return codec->sheet->bits_per_cell > 1 ? make_keystream(codec) : NR_OK;
}

nr_status nr_raw_codec_create(nr_raw_codec *codec, const nr_datasheet *sheet, nr_flash_info *info)
{
    *codec = (nr_raw_codec){.sheet = sheet, .info = info};
    info->sector_bytes = sheet->sector_bytes;
    info->ecc_bits = sheet->ecc_bits;
    codec->sectors = info->page_bytes / info->sector_bytes;
    if (info->page_bytes % info->sector_bytes != 0 || info->spare_bytes < codec->sectors) {
        return NR_ERR_DEVICE;
    }
    codec->share_bytes = info->spare_bytes / codec->sectors;
    place_shelters(codec);
    NR_TRY(choose_code(codec));
    if (all_tail_bytes(codec) < CHECKSUM_BYTES) {
        return NR_ERR_DEVICE;
    }
    info->meta_bytes = all_tail_bytes(codec) - CHECKSUM_BYTES;
    return make_buffers(codec);
}

void nr_raw_codec_free(nr_raw_codec *codec)
{
    nr_bch_destroy(codec->bch);
    free(codec->spare);
    free(codec->keystream);
}

/* Of `data` and the meta in `tails`. It is all ones for a blank page, which so stays blank. */
static void checksum(const nr_raw_codec *codec, const uint8_t *data, uint8_t *bytes)
{
    uint32_t crc = nr_crc32c(0, data, codec->info->page_bytes);
    crc = ~(nr_crc32c(crc, codec->tails, codec->info->meta_bytes) ^ codec->blank_checksum);
    for (size_t i = 0; i < CHECKSUM_BYTES; i++) {
        bytes[i] = (uint8_t)(crc >> i * CHAR_BIT);
    }
}

/* NULL without a randomizer. */
static const uint8_t *key_of(const nr_raw_codec *codec, uint32_t page, uint32_t sector)
{
    const size_t start = (size_t)page * PAGE_STRIDE + (size_t)sector * message_bytes(codec);
    return codec->keystream ? codec->keystream + start : NULL;
}

/* Copies `count` bytes, and adds those of the key from `offset` on, if there is one. */
static void move(uint8_t *to, const uint8_t *from, size_t count, const uint8_t *key, size_t offset)
{
    if (!key) {
        memcpy(to, from, count);
        return;
    }
    key += offset;
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + sizeof(byte_vector) <= count; i += sizeof(byte_vector)) {
        byte_vector bytes;
        byte_vector key_bytes;
        memcpy(&bytes, from + i, sizeof bytes);
        memcpy(&key_bytes, key + i, sizeof key_bytes);
        bytes ^= key_bytes;
        memcpy(to + i, &bytes, sizeof bytes);
    }
    for (; i < count; i++) {
        to[i] = from[i] ^ key[i];
    }
}

/* The sector's tail and parity, in the codec's copy of the spare area. */
static uint8_t *stored_tail(const nr_raw_codec *codec, uint32_t sector)
{
    return codec->spare + (size_t)sector * codec->share_bytes + codec->shelter_bytes;
}

static uint8_t *plain_tail(const nr_raw_codec *codec, uint32_t sector)
{
    return codec->tails + (size_t)sector * codec->tail_bytes;
}

/* A shelter starts out erased, so this clears the mark cells, and a second time undoes that. */
static void swap_mark_cells(const nr_raw_codec *codec, uint32_t page, uint8_t *raw)
{
    for (uint32_t i = 0; i < codec->sheet->mark_count; i++) {
        const nr_mark_cell *mark = &codec->sheet->marks[i];
        if (mark->page == page) {
            const uint8_t displaced = raw[mark->column];
            raw[mark->column] = raw[codec->shelters[i]];
            raw[codec->shelters[i]] = displaced;
        }
    }
}

/* The tail follows the sector in `raw`, until the next sector or the spare area covers it. */
static void encode_sector(nr_raw_codec *codec, uint32_t page, uint32_t sector, const uint8_t *data,
                          uint8_t *raw)
{
    const size_t count = codec->info->sector_bytes;
    const uint8_t *key = key_of(codec, page, sector);
    uint8_t *message = raw + sector * count;
    uint8_t *tail = stored_tail(codec, sector);
    move(tail, plain_tail(codec, sector), codec->tail_bytes, key, count);
    memcpy(message + count, tail, codec->tail_bytes);
    move(message, data + sector * count, count, key, 0);
    nr_bch_encode(codec->bch, message, tail + codec->tail_bytes);
}

void nr_raw_encode(nr_raw_codec *codec, uint32_t page, const uint8_t *data, const uint8_t *meta,
                   uint8_t *raw)
{
    const nr_flash_info *info = codec->info;
    if (meta) {
        memcpy(codec->tails, meta, info->meta_bytes);
    } else {
        memset(codec->tails, NR_ERASED, info->meta_bytes);
    }
    checksum(codec, data, codec->tails + info->meta_bytes);
    memset(codec->spare, NR_ERASED, info->spare_bytes);
    for (uint32_t sector = 0; sector < codec->sectors; sector++) {
        encode_sector(codec, page, sector, data, raw);
    }
    memcpy(raw + info->page_bytes, codec->spare, info->spare_bytes);
    swap_mark_cells(codec, page, raw);
}

/* Each tail is laid over the start of the next sector, so the last is decoded first. Erased cells
 * are a codeword, so the decoder itself mends the flips in an erased page. */
static nr_status decode_sectors(nr_raw_codec *codec, uint32_t page, uint8_t *raw, uint8_t *data,
                                uint32_t *worst, uint32_t *blank_sectors)
{
    const size_t count = codec->info->sector_bytes;
    memcpy(codec->spare, raw + codec->info->page_bytes, codec->info->spare_bytes);
    for (uint32_t sector = codec->sectors; sector-- > 0;) {
        uint8_t *message = raw + sector * count;
        uint8_t *tail = stored_tail(codec, sector);
        uint32_t corrected = 0;
        memcpy(message + count, tail, codec->tail_bytes);
        NR_TRY(nr_bch_decode(codec->bch, message, tail + codec->tail_bytes, &corrected));
        *worst = corrected > *worst ? corrected : *worst;
        const bool is_blank = nr_is_erased(message, message_bytes(codec));
        const uint8_t *key = is_blank ? NULL : key_of(codec, page, sector);
        *blank_sectors += is_blank;
        move(data + sector * count, message, count, key, 0);
        move(plain_tail(codec, sector), message + count, codec->tail_bytes, key, count);
    }
    return NR_OK;
}

static bool checksum_holds(const nr_raw_codec *codec, const uint8_t *data)
{
    uint8_t expected[CHECKSUM_BYTES];
    checksum(codec, data, expected);
    return memcmp(expected, codec->tails + codec->info->meta_bytes, sizeof expected) == 0;
}

nr_status nr_raw_decode(nr_raw_codec *codec, uint32_t page, uint8_t *raw, uint8_t *data,
                        uint8_t *meta, nr_read_result *result)
{
    uint32_t worst = 0;
    uint32_t blank_sectors = 0;
    swap_mark_cells(codec, page, raw);
    NR_TRY(decode_sectors(codec, page, raw, data, &worst, &blank_sectors));

    /* A weak code sometimes "corrects" a lost sector into another codeword. */
    const bool partly_blank = blank_sectors > 0 && blank_sectors < codec->sectors;
    if ((worst > 0 || partly_blank) && !checksum_holds(codec, data)) {
        return NR_ERR_ECC;
    }
    if (meta) {
        memcpy(meta, codec->tails, codec->info->meta_bytes);
    }
    result->corrected = worst;
    result->refresh = nr_refresh_for(worst, codec->info->ecc_bits);
    return NR_OK;
}
