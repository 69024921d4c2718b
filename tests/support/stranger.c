#include "support/stranger.h"

#include <nandrig/internal/bch.h>
#include <stdlib.h>
#include <string.h>

enum {
    SECTORS = 8,
    SECTOR = 512,
    META = 4, /* in each sector, followed by the key */
    MESSAGE = SECTOR + META + 1,
    STRIDE = 540,
    STRENGTH = 4,
    PAGE = 4096,
    RAW = 4320,
    PAGES = 128,
    BLOCKS = 2000, /* it leaves the rest unused */
    TABLE_BLOCK = 1998,
    NOWHERE = -1
};

typedef struct stranger {
    nr_flash *cells;
    nr_bch *bch;
    uint8_t bad[PAGE];
    uint8_t key;
    int64_t cached;
    uint8_t cache[RAW];
} stranger;

static stranger_habit habit;

static void scramble(uint8_t *message)
{
    const uint8_t key = message[MESSAGE - 1];
    for (size_t i = 0; habit == STRANGER_CHANGES_KEY && i < MESSAGE - 1; i++) {
        message[i] ^= (uint8_t)(key * (2 * i + 1) + i / 3);
    }
}

static uint32_t count_zeros(const uint8_t *bytes, size_t count)
{
    uint32_t zeros = 0;
    for (size_t i = 0; i < count; i++) {
        zeros += (uint32_t)__builtin_popcount(bytes[i] ^ 0xFF);
    }
    return zeros;
}

static nr_status decode(stranger *self, size_t sector, uint8_t *message, uint32_t *flips)
{
    *flips = count_zeros(message, MESSAGE + nr_bch_parity_bytes(self->bch));
    if (*flips <= (habit == STRANGER_WANTS_PURE_ONES ? 0 : STRENGTH)) {
        memset(message, 0xFF, MESSAGE);
        return NR_OK;
    }
    message[MESSAGE] ^= 0xFF;
    const nr_status status = nr_bch_decode(self->bch, message, message + MESSAGE, flips);
    scramble(message);
    return habit == STRANGER_SKIPS_LAST_SECTOR && sector == SECTORS - 1 ? NR_OK : status;
}

/* The byte that the layout would put on the mark goes to the page's unused end instead. */
static void swap_mark(uint8_t *raw)
{
    const uint8_t displaced = raw[PAGE];
    raw[PAGE] = raw[RAW - 1];
    raw[RAW - 1] = displaced;
}

static nr_status fetch(stranger *self, uint32_t block, uint32_t page)
{
    const int64_t row = (int64_t)block * PAGES + page;
    if (self->cached == row) {
        return NR_OK;
    }
    const nr_status status = nr_flash_read_raw(self->cells, block, page, self->cache);
    swap_mark(self->cache);
    self->cached = status == NR_OK ? row : NOWHERE;
    return status;
}

static nr_status read_page(void *context, uint32_t block, uint32_t page, uint8_t *data,
                           uint8_t *meta, nr_read_result *result)
{
    stranger *self = context;
    nr_status status = fetch(self, block, page);
    for (size_t sector = 0; sector < SECTORS && status == NR_OK; sector++) {
        uint8_t message[STRIDE];
        uint32_t flips = 0;
        memcpy(message, self->cache + sector * STRIDE, STRIDE);
        status = decode(self, sector, message, &flips);
        result->corrected = flips > result->corrected ? flips : result->corrected;
        memcpy(data + sector * SECTOR, message, SECTOR);
        if (meta) {
            memcpy(meta + sector * META, message + SECTOR, META);
        }
    }
    result->refresh = result->corrected >= 2 ? NR_REFRESH_ADVISED : NR_REFRESH_NONE;
    return status;
}

static nr_status program(void *context, uint32_t block, uint32_t page, const uint8_t *data,
                         const uint8_t *meta)
{
    stranger *self = context;
    uint8_t raw[RAW];
    memset(raw, 0xFF, sizeof raw);
    for (size_t sector = 0; sector < SECTORS; sector++) {
        uint8_t *message = raw + sector * STRIDE;
        memcpy(message, data + sector * SECTOR, SECTOR);
        if (meta) {
            memcpy(message + SECTOR, meta + sector * META, META);
        }
        message[MESSAGE - 1] = habit == STRANGER_CHANGES_KEY ? self->key : 0;
        scramble(message);
        nr_bch_encode(self->bch, message, message + MESSAGE);
        message[MESSAGE] ^= 0xFF;
    }
    swap_mark(raw);
    self->cached = NOWHERE;
    return nr_flash_program_raw(self->cells, block, page, raw);
}

static nr_status erase(void *context, uint32_t block)
{
    stranger *self = context;
    if (self->bad[block]) {
        return NR_ERR_BAD_BLOCK;
    }
    self->cached = NOWHERE;
    self->key++;
    const nr_status status = nr_flash_erase(self->cells, block);
    return status == NR_ERR_ERASE ? nr_flash_erase(self->cells, block) : status;
}

static nr_status save_table(stranger *self)
{
    const nr_status status = nr_flash_erase(self->cells, TABLE_BLOCK);
    return status != NR_OK ? status : program(self, TABLE_BLOCK, 0, self->bad, NULL);
}

static nr_status load_table(stranger *self)
{
    nr_read_result result = {.size = sizeof result};
    nr_status status = read_page(self, TABLE_BLOCK, 0, self->bad, NULL, &result);
    if (status == NR_OK && self->bad[TABLE_BLOCK] == 1) {
        return NR_OK;
    }
    status = NR_OK;
    for (uint32_t block = 0; block < BLOCKS && status == NR_OK; block++) {
        bool bad = false;
        status = nr_flash_is_bad(self->cells, block, &bad);
        self->bad[block] = bad || block == TABLE_BLOCK;
    }
    return status != NR_OK ? status : save_table(self);
}

static nr_status is_bad(void *context, uint32_t block, bool *bad)
{
    *bad = ((stranger *)context)->bad[block];
    return NR_OK;
}

static nr_status mark_bad(void *context, uint32_t block)
{
    stranger *self = context;
    self->bad[block] = true;
    return save_table(self);
}

static void release(void *context)
{
    stranger *self = context;
    nr_flash_close(self->cells);
    nr_bch_destroy(self->bch);
    free(self);
}

static nr_status init(nr_bus *bus, nr_flash_info *info, void **context)
{
    stranger *self = calloc(1, sizeof *self);
    if (!self) {
        return NR_ERR_MEMORY;
    }
    self->cached = NOWHERE;
    nr_status status = nr_bch_create(13, STRENGTH, MESSAGE, &self->bch);
    if (status == NR_OK) {
        status =
            nr_flash_open(nr_reference_driver(nr_part_find("MT29F8G08ABABA")), bus, &self->cells);
    }
    if (status == NR_OK) {
        status = load_table(self);
    }
    if (status != NR_OK) {
        release(self);
        return status;
    }
    *info = *nr_flash_describe(self->cells);
    info->blocks = BLOCKS;
    info->meta_bytes = SECTORS * META;
    *context = self;
    return NR_OK;
}

const nr_flash_driver *stranger_driver(stranger_habit chosen)
{
    static const nr_flash_driver driver = {
        .size = sizeof driver,
        .init = init,
        .release = release,
        .read = read_page,
        .program = program,
        .erase = erase,
        .is_bad = is_bad,
        .mark_bad = mark_bad,
    };
    habit = chosen;
    return &driver;
}
