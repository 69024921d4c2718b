/* The reference store under power cuts. STORE_SEEDS=N in the environment runs more seeds. */
#include "shadow.h"

#include <string.h>

enum {
    ROUNDS = 40,
    MAX_RECOVERY_CUTS = 8,
    HOT_KEYS = 8,
    SPI_PAGES = 64,
    FATAL_FLIPS = 12,
    HOURS_PER_YEAR = 8766,
    ROOM_CELSIUS = 25
};

/* Each side of every window of the failure model. */
static const double fractions[] = {0, 0.01, 0.04, 0.1, 0.5, 0.86, 0.9, 0.94, 0.96, 0.999, 1};
static const double LATE = 0.97;

static uint64_t seed_count(void)
{
    const char *text = getenv("STORE_SEEDS");
    return text ? strtoull(text, NULL, 10) : 1;
}

static bool is_first_of_family(const nr_part *part)
{
    const char *family = nr_part_describe(part)->family;
    size_t first = 0;
    while (strcmp(nr_part_describe(nr_part_at(first))->family, family) != 0) {
        first++;
    }
    return nr_part_at(first) == part;
}

/* Long enough for every torn cell to fade. */
static void let_a_year_pass(shadowed_store *rig)
{
    REQUIRE(nr_inject_age(rig->chip, HOURS_PER_YEAR, ROOM_CELSIUS) == NR_OK);
}

static void arm_at_random(shadowed_store *rig, uint32_t within_programs)
{
    const double fraction = fractions[shadow_pick(rig, sizeof fractions / sizeof fractions[0])];
    if (shadow_pick(rig, 4) == 0) {
        shadow_arm(rig, NR_CUT_ERASE, 1, fraction);
    } else {
        shadow_arm(rig, NR_CUT_PROGRAM, 1 + shadow_pick(rig, within_programs), fraction);
    }
}

static void write_until_cut(shadowed_store *rig)
{
    nr_status status = NR_OK;
    while (status == NR_OK) {
        const uint32_t key = shadow_pick(rig, shadow_pick(rig, 2) ? HOT_KEYS : rig->limits.keys);
        status = shadow_pick(rig, 10) == 0 ? shadow_remove(rig, key) : shadow_put(rig, key);
    }
    REQUIRE(status == NR_ERR_POWER);
}

static void cut_recoveries(shadowed_store *rig, bool ages)
{
    for (uint32_t i = 0; i < MAX_RECOVERY_CUTS && shadow_pick(rig, 3) != 0; i++) {
        shadow_power_cycle(rig);
        if (ages && shadow_pick(rig, 3) == 0) {
            let_a_year_pass(rig);
        }
        arm_at_random(rig, shadow_pick(rig, 2) ? 3 : 30);
        const nr_status status = shadow_mount(rig);
        REQUIRE(status == NR_OK || status == NR_ERR_POWER);
    }
}

static void run_cuts(const nr_part *part, const char *profile, uint64_t seed, uint32_t failures)
{
    const bool ages = strcmp(profile, "ideal") == 0;
    shadowed_store rig;
    shadow_open(&rig, part, profile, seed);
    for (uint32_t key = 0; key < rig.limits.keys; key++) {
        REQUIRE(shadow_put(&rig, key) == NR_OK);
    }
    for (uint32_t round = 0; round < ROUNDS; round++) {
        if (round % (ROUNDS / 2) == ROUNDS / 4 && round / (ROUNDS / 2) < failures) {
            const nr_fault fault =
                shadow_pick(&rig, 2) ? NR_FAULT_PROGRAM_FAIL : NR_FAULT_ERASE_FAIL;
            nr_inject_failure(rig.chip, fault,
                              SHADOW_FIRST_BLOCK + shadow_pick(&rig, SHADOW_BLOCKS));
        }
        arm_at_random(&rig, 80);
        write_until_cut(&rig);
        cut_recoveries(&rig, ages);
        shadow_reboot(&rig);
        if (ages && shadow_pick(&rig, 3) == 0) {
            let_a_year_pass(&rig);
            shadow_reboot(&rig);
        }
    }
    CHECK(nr_truth_fired(rig.chip, NR_FAULT_TORN_PROGRAM) > 0);
    CHECK(nr_truth_fired(rig.chip, NR_FAULT_TORN_ERASE) > 0);
    shadow_close(&rig, failures > 0);
}

TEST(store_cuts, seeded_cuts_and_ageing_lose_nothing)
{
    const nr_part *part = NULL;
    FOR_EACH_PART (part) {
        for (uint64_t seed = 1; seed <= seed_count() && is_first_of_family(part); seed++) {
            run_cuts(part, "ideal", seed, 0);
        }
    }
}

TEST(store_cuts, seeded_cuts_and_failing_blocks_lose_nothing)
{
    const nr_part *part = NULL;
    FOR_EACH_PART (part) {
        for (uint64_t seed = 1; seed <= seed_count() && is_first_of_family(part); seed++) {
            run_cuts(part, "datasheet", seed, 2);
        }
    }
}

static void open_spi(shadowed_store *rig)
{
    shadow_open(rig, nr_part_find("F50L4G41XB"), "ideal", 1);
}

TEST(store_cuts, a_value_seen_after_a_late_cut_does_not_fade)
{
    shadowed_store rig;
    open_spi(&rig);
    REQUIRE(shadow_put(&rig, 0) == NR_OK);
    shadow_arm(&rig, NR_CUT_PROGRAM, 1, LATE);
    REQUIRE(shadow_put(&rig, 0) == NR_ERR_POWER);
    shadow_reboot(&rig);
    CHECK(rig.tags[0] == rig.flying_tag);
    let_a_year_pass(&rig);
    shadow_verify(&rig);
    shadow_reboot(&rig);
    shadow_close(&rig, false);
}

/* The old value, the record before the next, and the next record each get a block of their own. */
static void spread_over_blocks(shadowed_store *rig)
{
    open_spi(rig);
    for (uint32_t key = 0; key < SPI_PAGES; key++) {
        REQUIRE(shadow_put(rig, key) == NR_OK);
    }
    for (uint32_t key = 1; key <= 2; key++) {
        REQUIRE(shadow_remove(rig, key) == NR_OK);
    }
    for (uint32_t i = 2; i < SPI_PAGES; i += 2) {
        REQUIRE(shadow_put(rig, 1) == NR_OK);
        REQUIRE(shadow_remove(rig, 1) == NR_OK);
    }
}

/* Every copy reads well when the next recovery starts, and has faded by the last. */
static void fade_recoveries(uint32_t recoveries, bool put_is_cut)
{
    shadowed_store rig;
    spread_over_blocks(&rig);
    if (put_is_cut) {
        shadow_arm(&rig, NR_CUT_PROGRAM, 1, LATE);
    }
    REQUIRE(shadow_put(&rig, 0) == (put_is_cut ? NR_ERR_POWER : NR_OK));
    for (uint32_t i = 0; i < recoveries; i++) {
        shadow_power_cycle(&rig);
        shadow_arm(&rig, NR_CUT_PROGRAM, 1, LATE);
        REQUIRE(shadow_mount(&rig) == NR_ERR_POWER);
    }
    let_a_year_pass(&rig);
    shadow_reboot(&rig);
    CHECK_EQUAL(rig.tags[0] != rig.flying_tag, put_is_cut);
    shadow_close(&rig, false);
}

TEST(store_cuts, a_run_of_recoveries_that_all_fade_loses_nothing)
{
    for (uint32_t recoveries = 1; recoveries <= 2 * SHADOW_BLOCKS; recoveries++) {
        fade_recoveries(recoveries, true);
        fade_recoveries(recoveries, false);
    }
}

/* Stands for a torn page that cannot be read at one mount, and can at the next. */
typedef struct hidden_page {
    uint32_t block;
    uint32_t page;
    uint32_t cycles;
} hidden_page;

static hidden_page hide(shadowed_store *rig, uint32_t key)
{
    hidden_page hidden;
    shadow_locate(rig, key, &hidden.block, &hidden.page);
    shadow_flip(rig, hidden.block, hidden.page, FATAL_FLIPS);
    hidden.cycles = shadow_cycles(rig, hidden.block);
    return hidden;
}

static void reveal(shadowed_store *rig, hidden_page hidden)
{
    if (shadow_cycles(rig, hidden.block) == hidden.cycles) {
        shadow_flip(rig, hidden.block, hidden.page, FATAL_FLIPS);
    }
}

TEST(store_cuts, a_record_that_a_mount_could_not_read_does_not_come_back)
{
    shadowed_store rig;
    open_spi(&rig);
    REQUIRE(shadow_put(&rig, 1) == NR_OK);
    shadow_reboot(&rig);
    REQUIRE(shadow_put(&rig, 0) == NR_OK);
    const hidden_page hidden = hide(&rig, 0);
    rig.tags[0] = SHADOW_ABSENT;
    shadow_reboot(&rig);
    reveal(&rig, hidden);
    shadow_reboot(&rig);
    shadow_close(&rig, false);
}

TEST(store_cuts, nor_does_its_copy)
{
    shadowed_store rig;
    open_spi(&rig);
    REQUIRE(shadow_put(&rig, 0) == NR_OK);
    shadow_power_cycle(&rig);
    shadow_arm(&rig, NR_CUT_PROGRAM, 1, LATE);
    REQUIRE(shadow_mount(&rig) == NR_ERR_POWER);
    shadow_power_cycle(&rig);
    const hidden_page copy = hide(&rig, 0);
    const hidden_page original = hide(&rig, 0);
    rig.tags[0] = SHADOW_ABSENT;
    shadow_reboot(&rig);
    reveal(&rig, copy);
    reveal(&rig, original);
    shadow_reboot(&rig);
    shadow_close(&rig, false);
}

TEST(store_cuts, a_brownout_at_every_mount_leaves_room_to_write)
{
    shadowed_store rig;
    open_spi(&rig);
    for (uint32_t i = 0; i < 4 * rig.limits.keys; i++) {
        REQUIRE(shadow_put(&rig, shadow_pick(&rig, rig.limits.keys)) == NR_OK);
    }
    for (uint32_t i = 0; i < ROUNDS; i++) {
        shadow_power_cycle(&rig);
        shadow_arm(&rig, NR_CUT_PROGRAM, 3 + (16U >> i % 5), 0.5);
        if (shadow_mount(&rig) == NR_OK) {
            shadow_verify(&rig);
            write_until_cut(&rig);
        }
    }
    shadow_reboot(&rig);
    CHECK_EQUAL(shadow_put(&rig, 0), NR_OK);
    shadow_close(&rig, false);
}
