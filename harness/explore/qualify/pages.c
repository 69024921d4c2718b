/* The driver's required operations, each with what must hold whenever it is called. */
#include "explore/qualify/trial.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum {
    STALE = 0xA5,
    CACHED_PAGES = 2, /* a OneNAND has a buffer for each */
    SEED_STRIDE = 1000003
};

nr_content nr_trial_content(const nr_trial *trial, nr_spot at)
{
    return (nr_content){.tag = at.block * trial->part->pages_per_block + at.page};
}

static void draw_bytes(gsl_rng *source, uint8_t *bytes, size_t count)
{
    unsigned long word = 0;
    for (size_t i = 0; i < count; i++) {
        word = i % sizeof(uint32_t) == 0 ? gsl_rng_get(source) : word >> CHAR_BIT;
        bytes[i] = (uint8_t)word;
    }
}

void nr_trial_make(nr_trial *trial, nr_content content, uint8_t *data, uint8_t *meta)
{
    const uint32_t seed = (uint32_t)(trial->options->seed * SEED_STRIDE) + 2 * content.tag;
    if (data && content.is_constant) {
        memset(data, (int)content.tag, trial->info.page_bytes);
    } else if (data) {
        gsl_rng_set(trial->contents, seed);
        draw_bytes(trial->contents, data, trial->info.page_bytes);
    }
    if (meta && content.lacks_meta) {
        memset(meta, NR_ERASED, trial->info.meta_bytes);
    } else if (meta) {
        gsl_rng_set(trial->contents, seed + 1);
        draw_bytes(trial->contents, meta, trial->info.meta_bytes);
    }
}

bool nr_trial_is_bad(nr_trial *trial, uint32_t block)
{
    bool bad = false;
    nr_trial_begin(trial, "is_bad(block %" PRIu32 ")", block);
    nr_trial_expect(trial, nr_trial_end(trial, nr_flash_is_bad(trial->flash, block, &bad)), NR_OK);
    return bad;
}

nr_status nr_trial_try_mark_bad(nr_trial *trial, uint32_t block)
{
    nr_trial_begin(trial, "mark_bad(block %" PRIu32 ")", block);
    return nr_trial_end(trial, nr_flash_mark_bad(trial->flash, block));
}

/* A driver may write a table of its own as well, so only a write that is missing is judged. */
static void expect_write(nr_trial *trial, nr_spot at)
{
    if (trial->write_count == 0) {
        nr_trial_fail_unwritten(trial, NR_OK);
    }
    if (!nr_trial_wrote(trial, at)) {
        nr_trial_fail(trial, "went to the wrong address: block %" PRIu32 ", page %" PRIu32,
                      trial->writes[0].block, trial->writes[0].page);
    }
}

nr_status nr_trial_try_erase(nr_trial *trial, uint32_t block)
{
    nr_trial_begin(trial, "erase(block %" PRIu32 ")", block);
    return nr_trial_end(trial, nr_flash_erase(trial->flash, block));
}

/* A block that looks erased may be half erased, so no erase may be left out. */
void nr_trial_erase(nr_trial *trial, uint32_t block)
{
    nr_trial_expect(trial, nr_trial_try_erase(trial, block), NR_OK);
    if (trial->write_count == 0) {
        nr_trial_fail_for(trial, NR_ON_ERASE,
                          "Erase even a block that reads as blank: so does one whose erase was "
                          "cut. Or the block may be still locked from power-up: unlock every "
                          "block in init, and keep WP# high.",
                          "reported success, and the chip never began to erase");
    }
    expect_write(trial, (nr_spot){block, NR_NO_ADDRESS});
}

bool nr_trial_may_reserve(const nr_trial *trial, uint32_t block)
{
    const uint32_t place = block % trial->blocks_per_die;
    return place < NR_TRIAL_RESERVED || place + NR_TRIAL_RESERVED >= trial->blocks_per_die ||
           block + NR_TRIAL_RESERVED >= trial->info.blocks;
}

uint32_t nr_trial_block(nr_trial *trial, uint32_t die)
{
    const uint32_t block = die * trial->blocks_per_die + trial->next_block++;
    if (nr_trial_may_reserve(trial, block)) {
        nr_trial_skip(trial, "the part has too few blocks for this");
    }
    if (nr_trial_is_bad(trial, block)) {
        nr_trial_fail(trial, "calls a good, erased block bad");
    }
    nr_trial_erase(trial, block);
    return block;
}

uint32_t nr_trial_block_pair(nr_trial *trial, uint32_t die)
{
    trial->next_block += (die * trial->blocks_per_die + trial->next_block) % 2;
    const uint32_t block = nr_trial_block(trial, die);
    nr_trial_block(trial, die);
    return block;
}

uint32_t nr_trial_high_block(nr_trial *trial, uint32_t die)
{
    const uint32_t end = (die + 1) * trial->blocks_per_die;
    const uint32_t block =
        (end < trial->info.blocks ? end : trial->info.blocks) - NR_TRIAL_RESERVED - 1;
    if (block % trial->blocks_per_die < trial->next_block) {
        nr_trial_skip(trial, "the part has too few blocks for this");
    }
    nr_trial_erase(trial, block);
    return block;
}

nr_status nr_trial_try_program(nr_trial *trial, nr_spot at, nr_content content)
{
    const uint8_t *meta = content.lacks_meta ? NULL : trial->meta.bytes;
    nr_trial_make(trial, content, trial->data.bytes, trial->meta.bytes);
    nr_trial_begin(trial, "program(block %" PRIu32 ", page %" PRIu32 "%s)", at.block, at.page,
                   meta ? "" : ", no meta");
    const nr_status status = nr_trial_end(
        trial, nr_flash_program(trial->flash, at.block, at.page, trial->data.bytes, meta));
    if (!nr_trial_got(trial, content)) {
        nr_trial_fail(trial, "changed the caller's data or meta, which are const");
    }
    return status;
}

void nr_trial_program(nr_trial *trial, nr_spot at, nr_content content)
{
    nr_trial_expect(trial, nr_trial_try_program(trial, at, content), NR_OK);
    if (!content.is_constant) {
        expect_write(trial, at);
    }
}

void nr_trial_fill(nr_trial *trial, uint32_t block, uint32_t count)
{
    for (nr_spot at = {block, 0}; at.page < count; at.page++) {
        nr_trial_program(trial, at, nr_trial_content(trial, at));
    }
}

static nr_status read_page(nr_trial *trial, nr_spot at, nr_read_result *result)
{
    *result = (nr_read_result){.size = sizeof *result};
    memset(trial->data.bytes, STALE, trial->data.count);
    memset(trial->meta.bytes, STALE, trial->meta.count);
    nr_trial_begin(trial, "read(block %" PRIu32 ", page %" PRIu32 ")", at.block, at.page);
    return nr_trial_end(trial, nr_flash_read(trial->flash, at.block, at.page, trial->data.bytes,
                                             trial->meta.bytes, result));
}

void nr_trial_evict(nr_trial *trial, nr_spot at)
{
    for (uint32_t i = 1; i <= CACHED_PAGES && trial->may_be_cached; i++) {
        nr_read_result ignored;
        read_page(trial, (nr_spot){at.block, (at.page + i) % trial->info.pages_per_block},
                  &ignored);
    }
    trial->may_be_cached = false;
}

nr_status nr_trial_try_read(nr_trial *trial, nr_spot at, nr_read_result *result)
{
    nr_trial_evict(trial, at);
    return read_page(trial, at, result);
}

bool nr_trial_got(nr_trial *trial, nr_content content)
{
    uint8_t *meta = trial->wanted + trial->data.count;
    const nr_content *last = &trial->wanted_content;
    if (!trial->has_wanted || last->tag != content.tag ||
        last->is_constant != content.is_constant || last->lacks_meta != content.lacks_meta) {
        nr_trial_make(trial, content, trial->wanted, meta);
        trial->wanted_content = content;
        trial->has_wanted = true;
    }
    return memcmp(trial->data.bytes, trial->wanted, trial->data.count) == 0 &&
           memcmp(trial->meta.bytes, meta, trial->meta.count) == 0;
}

static void expect_bytes(nr_trial *trial, const char *name, nr_lent got, const uint8_t *wanted)
{
    size_t wrong = 0;
    size_t first = 0;
    for (size_t i = got.count; i-- > 0;) {
        if (got.bytes[i] != wanted[i]) {
            wrong++;
            first = i;
        }
    }
    if (wrong > 0) {
        nr_trial_fail(trial,
                      "reported success with wrong %s: %zu of %zu bytes differ, and byte %zu is "
                      "%02Xh, not %02Xh",
                      name, wrong, got.count, first, got.bytes[first], wanted[first]);
    }
}

nr_read_result nr_trial_read(nr_trial *trial, nr_spot at, nr_content content)
{
    nr_read_result result;
    nr_trial_expect(trial, nr_trial_try_read(trial, at, &result), NR_OK);
    if (!nr_trial_got(trial, content)) {
        expect_bytes(trial, "data", trial->data, trial->wanted);
        expect_bytes(trial, "meta", trial->meta, trial->wanted + trial->data.count);
    }
    return result;
}

void nr_trial_verify(nr_trial *trial, uint32_t block, uint32_t origin, uint32_t count)
{
    for (uint32_t page = 0; page < count; page++) {
        nr_trial_read(trial, (nr_spot){block, page},
                      nr_trial_content(trial, (nr_spot){origin, page}));
    }
}
