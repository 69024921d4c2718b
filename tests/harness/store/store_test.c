/* The reference store without power cuts. */
#include "shadow.h"

#include <nandrig/internal/crc.h>
#include <string.h>

/* The F50L4G41XB's. */
enum {
    PAGE_BYTES = 4096,
    PAGES = 64,
    MARK_BYTE = 4096,
    ADVISED_FLIPS = 4,
    FATAL_FLIPS = 12,
    SOME_KEYS = 10
};

static void open_spi(shadowed_store *rig)
{
    shadow_open(rig, nr_part_find("F50L4G41XB"), "ideal", 1);
}

static void put_keys(shadowed_store *rig, uint32_t keys)
{
    for (uint32_t key = 0; key < keys; key++) {
        REQUIRE(shadow_put(rig, key) == NR_OK);
    }
}

static void rewrite(shadowed_store *rig, uint32_t key, uint32_t laps)
{
    for (uint32_t i = 0; i < laps * SHADOW_BLOCKS * PAGES; i++) {
        REQUIRE(shadow_put(rig, key) == NR_OK);
    }
}

static bool is_marked(shadowed_store *rig, uint32_t block)
{
    bool bad = false;
    REQUIRE(nr_flash_is_bad(rig->partition.flash, block, &bad) == NR_OK);
    return bad;
}

TEST(store, bad_requests_are_refused)
{
    shadowed_store rig;
    uint8_t value[PAGE_BYTES] = {0};
    shadow_open_blank(&rig, nr_part_find("F50L4G41XB"), "ideal", 1);
    CHECK_EQUAL(shadow_mount(&rig), NR_ERR_CORRUPT);
    CHECK_EQUAL(rig.store->format(NULL), NR_ERR_ARGUMENT);
    rig.partition.blocks = 5;
    CHECK_EQUAL(rig.store->format(&rig.partition), NR_ERR_FULL);
    rig.partition.blocks = 2048;
    CHECK_EQUAL(rig.store->format(&rig.partition), NR_ERR_RANGE);
    rig.partition.blocks = SHADOW_BLOCKS;
    shadow_format(&rig);
    CHECK_EQUAL(rig.limits.max_value_bytes, 3072);
    CHECK_EQUAL(rig.store->put(rig.self, 0, value, 3072), NR_OK);
    CHECK_EQUAL(rig.store->put(rig.self, 0, value, 3073), NR_ERR_RANGE);
    CHECK_EQUAL(rig.store->put(rig.self, 0, value, 0), NR_ERR_RANGE);
    CHECK_EQUAL(rig.store->put(rig.self, rig.limits.keys, value, 1), NR_ERR_RANGE);
    CHECK_EQUAL(shadow_get(&rig, rig.limits.keys), NR_ERR_RANGE);
    shadow_close(&rig, false);
}

TEST(store, format_forgets_an_earlier_store)
{
    shadowed_store rig;
    open_spi(&rig);
    put_keys(&rig, rig.limits.keys);
    shadow_format(&rig);
    shadow_reboot(&rig);
    shadow_close(&rig, false);
}

TEST(store, idle_reboots_wear_nothing)
{
    shadowed_store rig;
    uint32_t cycles[SHADOW_BLOCKS];
    open_spi(&rig);
    put_keys(&rig, SOME_KEYS);
    shadow_reboot(&rig);
    for (uint32_t i = 0; i < SHADOW_BLOCKS; i++) {
        cycles[i] = shadow_cycles(&rig, SHADOW_FIRST_BLOCK + i);
    }
    shadow_reboot(&rig);
    for (uint32_t i = 0; i < SHADOW_BLOCKS; i++) {
        CHECK_EQUAL(shadow_cycles(&rig, SHADOW_FIRST_BLOCK + i), cycles[i]);
    }
    shadow_close(&rig, false);
}

TEST(store, cold_data_does_not_shield_its_blocks_from_wear)
{
    shadowed_store rig;
    open_spi(&rig);
    put_keys(&rig, rig.limits.keys);
    rewrite(&rig, 0, 16);
    for (uint32_t i = 0; i < SHADOW_BLOCKS; i++) {
        CHECK_NEAR(shadow_cycles(&rig, SHADOW_FIRST_BLOCK + i), 18, 5);
    }
    CHECK_EQUAL(shadow_cycles(&rig, SHADOW_FIRST_BLOCK - 1), 0);
    CHECK_EQUAL(shadow_cycles(&rig, SHADOW_FIRST_BLOCK + SHADOW_BLOCKS), 0);
    shadow_reboot(&rig);
    shadow_close(&rig, false);
}

TEST(store, a_failing_block_is_emptied_and_marked)
{
    const nr_fault faults[] = {NR_FAULT_PROGRAM_FAIL, NR_FAULT_STUCK_BUSY};
    const nr_part *part = NULL;
    FOR_EACH_PART (part) {
        for (size_t i = 0; i < sizeof faults / sizeof faults[0]; i++) {
            shadowed_store rig;
            uint32_t block = 0;
            uint32_t page = 0;
            shadow_open(&rig, part, "ideal", 1);
            put_keys(&rig, SOME_KEYS);
            shadow_locate(&rig, 0, &block, &page);
            nr_inject_failure(rig.chip, faults[i], block);
            CHECK_EQUAL(shadow_put(&rig, SOME_KEYS), NR_OK);
            CHECK(is_marked(&rig, block));
            nr_inject_wear(rig.chip, block, 1);
            shadow_reboot(&rig);
            shadow_close(&rig, false);
        }
    }
}

TEST(store, failing_erases_end_in_a_full_store_that_can_be_read)
{
    shadowed_store rig;
    open_spi(&rig);
    put_keys(&rig, SOME_KEYS);
    for (uint32_t i = 0; i < SHADOW_BLOCKS; i++) {
        nr_inject_failure(rig.chip, NR_FAULT_ERASE_FAIL, SHADOW_FIRST_BLOCK + i);
    }
    nr_status status = NR_OK;
    for (uint32_t i = 0; i < PAGES && status == NR_OK; i++) {
        status = shadow_put(&rig, 0);
    }
    CHECK_EQUAL(status, NR_ERR_FULL);
    CHECK(is_marked(&rig, SHADOW_FIRST_BLOCK + SHADOW_BLOCKS - 1));
    shadow_reboot(&rig);
    CHECK_EQUAL(shadow_put(&rig, 0), NR_ERR_FULL);
    shadow_close(&rig, false);
}

TEST(store, a_flip_in_a_mark_hides_no_data)
{
    shadowed_store rig;
    uint32_t block = 0;
    uint32_t page = 0;
    open_spi(&rig);
    put_keys(&rig, SOME_KEYS);
    shadow_locate(&rig, 0, &block, &page);
    nr_inject_flip(rig.chip, block, 0, MARK_BYTE, 0);
    shadow_reboot(&rig);
    CHECK(is_marked(&rig, block));
    rewrite(&rig, 1, 3);
    shadow_reboot(&rig);
    shadow_close(&rig, false);
}

TEST(store, a_page_that_asks_for_refresh_is_moved_with_its_block)
{
    shadowed_store rig;
    uint32_t block = 0;
    uint32_t page = 0;
    open_spi(&rig);
    put_keys(&rig, SOME_KEYS);
    shadow_locate(&rig, 1, &block, &page);
    shadow_flip(&rig, block, page, ADVISED_FLIPS);
    CHECK_EQUAL(shadow_get(&rig, 1), NR_OK);
    nr_inject_wear(rig.chip, block, 1);
    shadow_reboot(&rig);
    shadow_close(&rig, false);
}

TEST(store, a_much_read_block_is_moved)
{
    shadowed_store rig;
    uint32_t block = 0;
    uint32_t page = 0;
    open_spi(&rig);
    put_keys(&rig, SOME_KEYS);
    shadow_locate(&rig, 1, &block, &page);
    for (uint32_t i = 0; i < 4096; i++) {
        REQUIRE(shadow_get(&rig, 1) == NR_OK);
    }
    nr_inject_wear(rig.chip, block, 1);
    shadow_reboot(&rig);
    shadow_close(&rig, false);
}

TEST(store, a_lost_value_stays_an_error_and_stops_nothing)
{
    shadowed_store rig;
    uint32_t block = 0;
    uint32_t page = 0;
    open_spi(&rig);
    put_keys(&rig, SOME_KEYS);
    shadow_locate(&rig, 0, &block, &page);
    REQUIRE(page == 0);
    shadow_flip(&rig, block, page, FATAL_FLIPS);
    shadow_power_cycle(&rig);
    REQUIRE(shadow_mount(&rig) == NR_OK);
    CHECK_EQUAL(shadow_get(&rig, 0), NR_ERR_ECC);
    rewrite(&rig, 1, 3);
    CHECK_EQUAL(shadow_get(&rig, 0), NR_ERR_CORRUPT);
    CHECK_EQUAL(shadow_put(&rig, 0), NR_OK);
    shadow_reboot(&rig);
    shadow_close(&rig, false);
}

TEST(store, more_damage_than_a_cut_explains_is_not_passed_over)
{
    shadowed_store rig;
    uint32_t block = 0;
    uint32_t page = 0;
    open_spi(&rig);
    put_keys(&rig, SOME_KEYS);
    shadow_locate(&rig, SOME_KEYS - 1, &block, &page);
    shadow_flip(&rig, block, page, FATAL_FLIPS);
    shadow_flip(&rig, block, page - 1, FATAL_FLIPS);
    shadow_power_cycle(&rig);
    CHECK_EQUAL(shadow_mount(&rig), NR_ERR_CORRUPT);
    shadow_close(&rig, false);
}

/* Format 1, frozen: a commit of "abc" as key 1 of 2, in page 0 of the partition's first block. */
static void program_sample(shadowed_store *rig, uint8_t version, uint32_t spoiled_bits)
{
    static const char header[] = "????nrst\1\0\0\0"         /* checksum, magic, version */
                                 "\20\0\0\0\10\0\0\0"       /* first block, blocks */
                                 "\7\0\0\0\0\0\0\0"         /* epoch, kind */
                                 "\1\0\0\0\3\0\0\0\2\0\0\0" /* key, bytes, keys */
                                 "\0\0\0\0\377\377\377\377\377\377\377\377" /* fallback */
                                 "\377\377\377\377\0\0\0\0";                /* map */
    uint8_t page[PAGE_BYTES];
    memset(page, 0xFF, sizeof page);
    memcpy(page, header, sizeof header - 1);
    page[8] = version;
    for (int i = 0; i < 3; i++) {
        page[1024 + i] = (uint8_t)('a' + i);
    }
    const uint32_t crc = nr_crc32c(0, page + 4, sizeof page - 4);
    for (int i = 0; i < 4; i++) {
        page[i] = (uint8_t)(crc >> 8 * i);
    }
    page[1024] ^= (uint8_t)spoiled_bits;
    shadow_open_blank(rig, nr_part_find("F50L4G41XB"), "ideal", 1);
    REQUIRE(nr_flash_program(rig->partition.flash, SHADOW_FIRST_BLOCK, 0, page, NULL) == NR_OK);
}

TEST(store, format_1_opens)
{
    shadowed_store rig;
    uint8_t value[PAGE_BYTES];
    size_t bytes = 0;
    program_sample(&rig, 1, 0);
    REQUIRE(shadow_mount(&rig) == NR_OK);
    CHECK_EQUAL(rig.limits.keys, 2);
    CHECK_EQUAL(shadow_get(&rig, 0), NR_ERR_NOT_FOUND);
    CHECK_EQUAL(rig.store->get(rig.self, 1, value, &bytes), NR_OK);
    CHECK_EQUAL(bytes, 3);
    CHECK_BYTES(value, "abc", 3);
    shadow_close(&rig, false);
}

TEST(store, a_newer_format_is_refused_until_it_is_formatted_over)
{
    shadowed_store rig;
    program_sample(&rig, 2, 0);
    CHECK_EQUAL(shadow_mount(&rig), NR_ERR_UNSUPPORTED);
    shadow_format(&rig);
    shadow_close(&rig, false);
}

TEST(store, a_wrong_value_that_passes_ecc_is_not_trusted)
{
    shadowed_store rig;
    program_sample(&rig, 1, 1);
    CHECK_EQUAL(shadow_mount(&rig), NR_ERR_CORRUPT);
    shadow_close(&rig, false);
}
