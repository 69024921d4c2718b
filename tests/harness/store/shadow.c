#include "shadow.h"

#include <string.h>

enum {
    MIN_VALUE_BYTES = 16,
    MAP_SHARE = 4
};

static size_t value_of(const shadowed_store *rig, uint64_t tag, uint8_t *value)
{
    const size_t choices = rig->limits.max_value_bytes - MIN_VALUE_BYTES + 1;
    const size_t bytes = MIN_VALUE_BYTES + unit_random(&tag) % choices;
    unit_random_bytes(&tag, value, bytes);
    return bytes;
}

void shadow_open_blank(shadowed_store *rig, const nr_part *part, const char *profile, uint64_t seed)
{
    *rig = (shadowed_store){.chip = open_chip(part, profile, seed), .store = nr_reference_store()};
    rig->random = seed;
    rig->partition = (nr_partition){
        .size = sizeof rig->partition,
        .flash = open_flash(rig->chip),
        .part = part,
        .first_block = SHADOW_FIRST_BLOCK,
        .blocks = SHADOW_BLOCKS,
    };
}

void shadow_format(shadowed_store *rig)
{
    rig->store->release(rig->self);
    rig->self = NULL;
    memset(rig->tags, 0, sizeof rig->tags);
    REQUIRE(rig->store->format(&rig->partition) == NR_OK);
    REQUIRE(shadow_mount(rig) == NR_OK);
    REQUIRE(rig->limits.keys > 0 && rig->limits.keys <= SHADOW_MAX_KEYS);
}

void shadow_open(shadowed_store *rig, const nr_part *part, const char *profile, uint64_t seed)
{
    shadow_open_blank(rig, part, profile, seed);
    shadow_format(rig);
}

void shadow_close(shadowed_store *rig, bool may_forget_failures)
{
    for (const nr_violation *broken; (broken = nr_chip_next_violation(rig->chip)) != NULL;) {
        const char *id = broken->clause->id;
        if (!may_forget_failures || !(strstr(id, "block.failed") || strstr(id, "failed-block"))) {
            CU_assertImplementation(CU_FALSE, __LINE__, id, __FILE__, "", CU_FALSE);
        }
    }
    rig->store->release(rig->self);
    nr_flash_close(rig->partition.flash);
    nr_chip_close(rig->chip);
}

uint32_t shadow_pick(shadowed_store *rig, uint32_t choices)
{
    return (uint32_t)(unit_random(&rig->random) % choices);
}

static nr_status note_write(shadowed_store *rig, uint32_t key, uint64_t tag, nr_status status)
{
    rig->in_flight = status != NR_OK;
    rig->flying_key = key;
    rig->flying_tag = tag;
    if (status == NR_OK) {
        rig->tags[key] = tag;
    }
    return status;
}

nr_status shadow_put(shadowed_store *rig, uint32_t key)
{
    uint8_t value[PAGE_ROOM];
    const uint64_t tag = unit_random(&rig->random) | 1;
    const size_t bytes = value_of(rig, tag, value);
    return note_write(rig, key, tag, rig->store->put(rig->self, key, value, bytes));
}

nr_status shadow_remove(shadowed_store *rig, uint32_t key)
{
    return note_write(rig, key, SHADOW_ABSENT, rig->store->remove(rig->self, key));
}

nr_status shadow_get(shadowed_store *rig, uint32_t key)
{
    uint8_t value[PAGE_ROOM];
    size_t bytes = 0;
    return rig->store->get(rig->self, key, value, &bytes);
}

static bool holds(shadowed_store *rig, uint32_t key, uint64_t tag)
{
    uint8_t expected[PAGE_ROOM];
    uint8_t value[PAGE_ROOM];
    size_t bytes = 0;
    const nr_status status = rig->store->get(rig->self, key, value, &bytes);
    if (tag == SHADOW_ABSENT) {
        return status == NR_ERR_NOT_FOUND;
    }
    return status == NR_OK && bytes == value_of(rig, tag, expected) &&
           memcmp(value, expected, bytes) == 0;
}

void shadow_verify(shadowed_store *rig)
{
    if (rig->in_flight && holds(rig, rig->flying_key, rig->flying_tag)) {
        rig->tags[rig->flying_key] = rig->flying_tag;
    }
    rig->in_flight = false;
    for (uint32_t key = 0; key < rig->limits.keys; key++) {
        REQUIRE(holds(rig, key, rig->tags[key]));
    }
}

void shadow_arm(shadowed_store *rig, nr_cut_trigger trigger, uint64_t count, double fraction)
{
    const nr_cut cut = {
        .size = sizeof cut, .trigger = trigger, .count = count, .fraction = fraction};
    REQUIRE(nr_inject_cut(rig->chip, &cut) == NR_OK);
}

void shadow_power_cycle(shadowed_store *rig)
{
    rig->store->release(rig->self);
    rig->self = NULL;
    nr_flash_close(rig->partition.flash);
    REQUIRE(nr_inject_cut(rig->chip, NULL) == NR_OK);
    REQUIRE(nr_inject_power_on(rig->chip) == NR_OK);
    shadow_arm(rig, NR_CUT_ERASE, UINT32_MAX, 0); /* in place of one that never fell due */
    rig->partition.flash = open_flash(rig->chip);
}

nr_status shadow_mount(shadowed_store *rig)
{
    nr_store_limits limits = {0};
    const nr_status status = rig->store->mount(&rig->partition, &limits, &rig->self);
    if (status == NR_OK) {
        rig->limits = limits;
    }
    return status;
}

void shadow_reboot(shadowed_store *rig)
{
    shadow_power_cycle(rig);
    REQUIRE(shadow_mount(rig) == NR_OK);
    shadow_verify(rig);
}

/* The last match is the record itself, and not the filler before it. */
void shadow_locate(shadowed_store *rig, uint32_t key, uint32_t *block, uint32_t *page)
{
    const nr_flash_info *info = nr_flash_describe(rig->partition.flash);
    uint8_t value[PAGE_ROOM];
    uint8_t data[PAGE_ROOM];
    const size_t bytes = value_of(rig, rig->tags[key], value);
    *block = NR_NO_ADDRESS;
    for (uint32_t i = 0; i < rig->partition.blocks * info->pages_per_block; i++) {
        const uint32_t in_block = rig->partition.first_block + i / info->pages_per_block;
        const uint32_t in_page = i % info->pages_per_block;
        if (nr_flash_read(rig->partition.flash, in_block, in_page, data, NULL, NULL) == NR_OK &&
            memcmp(data + info->page_bytes / MAP_SHARE, value, bytes) == 0) {
            *block = in_block;
            *page = in_page;
        }
    }
    REQUIRE(*block != NR_NO_ADDRESS);
}

void shadow_flip(shadowed_store *rig, uint32_t block, uint32_t page, uint32_t bits)
{
    const uint32_t page_bytes = nr_flash_describe(rig->partition.flash)->page_bytes;
    for (uint32_t i = 0; i < bits; i++) {
        REQUIRE(nr_inject_flip(rig->chip, block, page, page_bytes - 1 - 3 * i, i % 8) == NR_OK);
    }
}

uint32_t shadow_cycles(shadowed_store *rig, uint32_t block)
{
    nr_block_truth truth = {.size = sizeof truth};
    REQUIRE(nr_truth_block(rig->chip, block, &truth) == NR_OK);
    return truth.cycles;
}
