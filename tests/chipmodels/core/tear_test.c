/* What a cut leaves: the four unstable states, gross damage, and the paired page. */
#include "array_rig.h"
#include "support/statistics.h"

#include <string.h>

enum {
    BLOCK = 5,
    MOUNT_READS = 10,
    MANY_READS = 3000
};

typedef void scenario(rig *bench, double progress);

/* On every family, at both ends and the middle of a window. */
static void sweep(scenario *run, double from, double to)
{
    uint64_t seed = 0;
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        for (int point = 0; point <= 2; point++) {
            rig bench = rig_open(family, "ideal", ++seed);
            run(&bench, from + (to - from) * point / 2);
            rig_close(&bench);
        }
    }
}

static void reads_well(rig *bench, const uint8_t *expected)
{
    for (int read = 0; read < MOUNT_READS; read++) {
        CHECK(rig_read(bench, BLOCK, 0, expected).correctable);
    }
}

/* Each alone makes page 0 worse, step by step, until it is lost. */
static void is_lost_to_reads_and_to_age(const rig *bench)
{
    for (int by_age = 0; by_age <= 1; by_age++) {
        rig copy = *bench;
        REQUIRE(nr_array_clone(bench->array, &copy.array) == NR_OK);
        rig_errors errors = rig_check(&copy, BLOCK, 0);
        for (int half = 0; half < 2; half++) {
            const uint32_t before = errors.total;
            rig_stress(&copy, BLOCK, by_age * RIG_YEAR_HOURS / 2.0, !by_age * MANY_READS / 2);
            errors = rig_check(&copy, BLOCK, 0);
            CHECK(errors.total > before);
        }
        CHECK(errors.ruined);
        rig_close(&copy);
    }
}

static void is_mended_by_an_erase(rig *bench)
{
    rig_erase(bench, BLOCK, 1);
    rig_fill(bench, BLOCK, 4);
    rig_stress(bench, BLOCK, 10 * RIG_YEAR_HOURS, 1000000);
    CHECK_EQUAL(rig_count(bench, BLOCK, 4), 0);
}

static void late_program(rig *bench, double progress)
{
    rig_program(bench, BLOCK, 0, rig_data(BLOCK, 0), progress);
    CHECK_EQUAL(bench->fired.count[NR_FAULT_TORN_PROGRAM], 1);
    reads_well(bench, rig_data(BLOCK, 0));
    is_lost_to_reads_and_to_age(bench);
    is_mended_by_an_erase(bench);
}

TEST(faults_tear, a_program_cut_late_reads_well_and_fails_later)
{
    sweep(late_program, 0.97, 0.99);
}

/* How many of the reads pass as erased, which must be nearly all, and whether any had zeros. */
static bool mostly_reads_as_erased(rig *bench, uint32_t page)
{
    uint32_t erased = 0;
    uint32_t zeros = 0;
    for (int read = 0; read < MOUNT_READS; read++) {
        const rig_errors errors = rig_read(bench, BLOCK, page, rig_filled(0xFF));
        erased += errors.correctable;
        zeros += errors.total;
    }
    return erased >= MOUNT_READS / 2 && zeros < MOUNT_READS * bench->layout.page_bytes / 100;
}

static void early_program(rig *bench, double progress)
{
    rig_program(bench, BLOCK, 0, rig_data(BLOCK, 1), progress);
    CHECK(mostly_reads_as_erased(bench, 0));

    rig left = *bench;
    REQUIRE(nr_array_clone(bench->array, &left.array) == NR_OK);
    rig_stress(&left, BLOCK, RIG_YEAR_HOURS, 0);
    CHECK(rig_read(&left, BLOCK, 0, rig_filled(0xFF)).ruined);
    rig_close(&left);

    rig_fill(bench, BLOCK, 2);
    CHECK_EQUAL(rig_check(bench, BLOCK, 0).correctable, progress < 0.02);
    is_lost_to_reads_and_to_age(bench);
    CHECK_EQUAL(rig_check(bench, BLOCK, 1).total, 0);
    is_mended_by_an_erase(bench);
}

TEST(faults_tear, a_program_cut_early_reads_as_erased_and_is_unsafe)
{
    sweep(early_program, 0.01, 0.03);
}

static void late_erase(rig *bench, double progress)
{
    rig_fill(bench, BLOCK, 4);
    rig_erase(bench, BLOCK, progress);
    CHECK_EQUAL(bench->fired.count[NR_FAULT_TORN_ERASE], 1);
    reads_well(bench, rig_filled(0xFF));
    rig_fill(bench, BLOCK, 1);
    CHECK_EQUAL(rig_check(bench, BLOCK, 0).correctable, progress >= 0.95);
    is_lost_to_reads_and_to_age(bench);
    is_mended_by_an_erase(bench);
}

TEST(faults_tear, an_erase_cut_late_reads_as_erased_and_is_unsafe)
{
    sweep(late_erase, 0.90, 0.99);
}

/* Of the first `pages` pages from `first`, how many read differently twice. */
static uint32_t flickering_pages(rig *bench, uint32_t first, uint32_t pages)
{
    uint32_t count = 0;
    for (uint32_t page = first; page < first + pages; page++) {
        uint8_t once[RIG_MAX_BYTES];
        CHECK_EQUAL(nr_array_read(bench->array, BLOCK, page, once, NULL), NR_OK);
        CHECK_EQUAL(nr_array_read(bench->array, BLOCK, page, bench->cells, NULL), NR_OK);
        count += memcmp(once, bench->cells, bench->layout.page_bytes) != 0;
    }
    return count;
}

static void early_erase(rig *bench, double progress)
{
    rig_fill(bench, BLOCK, 16);
    rig_erase(bench, BLOCK, progress);
    const rig_errors old = rig_check(bench, BLOCK, 0);
    CHECK(old.total < bench->layout.page_bytes / 50);
    CHECK_EQUAL(old.to_zero, 0);
    CHECK(flickering_pages(bench, 0, 16) > 0);
    CHECK(flickering_pages(bench, 16, 48) > 0);
    is_lost_to_reads_and_to_age(bench);
    rig_program(bench, BLOCK, 20, rig_data(BLOCK, 20), 1);
    CHECK(rig_check(bench, BLOCK, 20).ruined);
    is_mended_by_an_erase(bench);
}

TEST(faults_tear, an_erase_cut_early_leaves_old_data_and_zeros_that_come_and_go)
{
    sweep(early_erase, 0.01, 0.04);
}

static void is_neither_data_nor_erased(rig *bench)
{
    const rig_errors errors = rig_check(bench, BLOCK, 0);
    CHECK(errors.ruined && errors.total > bench->layout.page_bytes);
    CHECK_EQUAL(errors.to_zero, 0);
    CHECK(rig_read(bench, BLOCK, 0, rig_filled(0xFF)).total > bench->layout.page_bytes);
    CHECK_EQUAL(flickering_pages(bench, 0, 1), 1);
}

static void gross(rig *bench, double progress)
{
    rig_program(bench, BLOCK, 0, rig_data(BLOCK, 0), progress);
    is_neither_data_nor_erased(bench);
    is_mended_by_an_erase(bench);
    rig_erase(bench, BLOCK, progress);
    is_neither_data_nor_erased(bench);
    is_mended_by_an_erase(bench);
}

TEST(faults_tear, a_cut_in_the_middle_leaves_neither_data_nor_an_erased_page)
{
    sweep(gross, 0.3, 0.7);
}

static uint32_t errors_of_a_cut(uint32_t cut_page, double progress, uint32_t read_page)
{
    rig bench = rig_open(RIG_MLC, "ideal", 1);
    rig_fill(&bench, BLOCK, cut_page);
    rig_program(&bench, BLOCK, cut_page, rig_data(BLOCK, cut_page), progress);
    const uint32_t errors = rig_check(&bench, BLOCK, read_page).total;
    rig_close(&bench);
    return errors;
}

/* Half of the 70,656 cells are to be programmed, and 1% of those that were flicker. */
TEST(faults_tear, errors_fall_in_plateaus_as_the_cut_comes_later)
{
    CHECK_EQUAL(errors_of_a_cut(0, 0.3, 0), errors_of_a_cut(0, 0.4, 0));
    CHECK_COUNT(errors_of_a_cut(0, 0.3, 0), 35328 * (0.7 + 0.3 * 0.01));
    CHECK_COUNT(errors_of_a_cut(0, 0.5, 0), 35328 * (0.5 + 0.5 * 0.01));
    CHECK_COUNT(errors_of_a_cut(0, 0.7, 0), 35328 * (0.3 + 0.7 * 0.01));
}

/* Page 6 is the upper page of 4. */
TEST(faults_tear, the_paired_page_loses_from_a_few_bits_to_half)
{
    CHECK_COUNT(errors_of_a_cut(6, 0.2, 4), 70656 * 0.05);
    CHECK_COUNT(errors_of_a_cut(6, 0.3, 4), 70656 * 0.25);
    CHECK_COUNT(errors_of_a_cut(6, 0.5, 4), 70656 * 0.5);
    CHECK_COUNT(errors_of_a_cut(6, 0.7, 4), 70656 * 0.25);
    for (int late = 0; late <= 1; late++) {
        const uint32_t few = errors_of_a_cut(6, late ? 0.98 : 0.02, 4);
        CHECK(few > 0 && few <= 40);
    }
}

/* Just inside both ends of each plateau. */
TEST(faults_tear, every_plateau_has_its_stated_ends_and_shares)
{
    static const double ends[] = {0.05, 0.15, 0.28, 0.45, 0.6, 0.75, 0.88, 0.95};
    static const double reached[] = {0.01, 0.1, 0.3, 0.5, 0.7, 0.95, 0.995};
    static const double paired[] = {0.002, 0.05, 0.25, 0.5, 0.25, 0.05, 0.002};
    for (size_t i = 0; i < sizeof reached / sizeof reached[0]; i++) {
        const double flickering = fmin(0.02, fmin(reached[i], 1 - reached[i]));
        const double own = 35328 * (1 - reached[i] + reached[i] * flickering / 2);
        const double lower = 70656 * paired[i];
        for (int late = 0; late <= 1; late++) {
            const double progress = late ? ends[i + 1] - 1e-6 : ends[i];
            CHECK_NEAR(errors_of_a_cut(0, progress, 0), own, STATS_LIMIT * sqrt(own));
            CHECK_NEAR(errors_of_a_cut(6, progress, 4), lower, STATS_LIMIT * sqrt(lower));
        }
    }
}

/* The cut leaves no cell out: each is lost in some of 64 tries at even odds. */
TEST(faults_tear, any_cell_can_be_lost)
{
    rig bench = rig_open(RIG_ONENAND, "ideal", 1);
    uint8_t lost[RIG_MAX_BYTES] = {0};
    for (uint32_t page = 0; page < 64; page++) {
        rig_program(&bench, BLOCK, page, rig_filled(0x00), 0.5);
        rig_read(&bench, BLOCK, page, rig_filled(0x00));
        for (uint32_t byte = 0; byte < bench.layout.page_bytes; byte++) {
            lost[byte] |= bench.cells[byte];
        }
    }
    CHECK_BYTES(lost, rig_filled(0xFF), bench.layout.page_bytes);
    rig_close(&bench);
}

TEST(faults_tear, no_page_but_the_lower_of_a_cut_upper_page_is_harmed)
{
    for (uint32_t page = 0; page < 6; page++) {
        CHECK_EQUAL(errors_of_a_cut(6, 0.5, page) > 0, page == 4);
        CHECK_EQUAL(errors_of_a_cut(6, 1, page), 0);
        CHECK_EQUAL(errors_of_a_cut(5, 0.5, page) > 0, page == 5);
    }
}

/* A cut halfway misses half of the cells, and a hundredth of the rest by flicker. */
TEST(faults_tear, a_second_cut_takes_other_cells_than_the_first)
{
    rig bench = rig_open(RIG_MLC, "ideal", 1);
    for (int cut = 0; cut < 2; cut++) {
        rig_program(&bench, BLOCK, 0, rig_filled(0x00), 0.5);
    }
    CHECK_COUNT(rig_read(&bench, BLOCK, 0, rig_filled(0x00)).total, 70656 * 0.505 * 0.505);
    rig_program(&bench, BLOCK + 1, 0, rig_filled(0x00), 1);
    for (int cut = 0; cut < 2; cut++) {
        rig_erase(&bench, BLOCK + 1, 0.5);
    }
    CHECK_COUNT(rig_read(&bench, BLOCK + 1, 0, rig_filled(0xFF)).total, 70656 * 0.495 * 0.495);
    rig_close(&bench);
}

static uint32_t errors_in_zeros(rig *bench, uint32_t page)
{
    return rig_read(bench, BLOCK, page, rig_filled(0x00)).total;
}

/* In a page of zeros a one-way rate counts double, and a flickering cell is wrong half the time. */
TEST(faults_tear, unstable_cells_have_their_stated_rates)
{
    nr_profile profile = rig_profile(RIG_MLC, "ideal");
    rig_set(&profile, "torn_quiet_rber", 0);
    rig_set(&profile, "torn_flicker_rber", 0.08);
    rig_set(&profile, "torn_exposed_rber", 0.01);
    rig bench = rig_open_with(RIG_MLC, &profile, 1);
    rig_program(&bench, BLOCK, 0, rig_filled(0x00), 0.95);
    CHECK_EQUAL(errors_in_zeros(&bench, 0), 0);
    /* Twice what exposes them, half by age and half by reads; and then far more. */
    rig_stress(&bench, BLOCK, 180 * 24, 2000);
    CHECK_COUNT(errors_in_zeros(&bench, 0), 70656 * (0.16 + 0.84 * 0.04));
    rig_stress(&bench, BLOCK, RIG_YEAR_HOURS * 10, 0);
    CHECK_COUNT(errors_in_zeros(&bench, 0), 70656 * (0.3 + 0.7 * 0.075));

    rig_erase(&bench, BLOCK, 1);
    rig_program(&bench, BLOCK, 0, rig_filled(0x00), 0.01);
    CHECK_COUNT(70656 - errors_in_zeros(&bench, 0), 70656 * 0.04);
    rig_program(&bench, BLOCK, 1, rig_filled(0x00), 0.02);
    rig_program(&bench, BLOCK, 1, rig_filled(0x00), 1);
    CHECK_COUNT(errors_in_zeros(&bench, 1), 70656 * 0.02 * 0.96);

    rig_erase(&bench, BLOCK, 1);
    rig_program(&bench, BLOCK, 0, rig_filled(0x00), 1);
    rig_erase(&bench, BLOCK, 0.04);
    CHECK_COUNT(errors_in_zeros(&bench, 0), 70656 * 0.16);
    CHECK_COUNT(70656 - errors_in_zeros(&bench, 1), 70656 * 0.02);
    rig_erase(&bench, BLOCK, 0.85);
    CHECK_EQUAL(errors_in_zeros(&bench, 0), 70656);
    rig_close(&bench);
}
