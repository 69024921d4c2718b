/* Errors belong to cells: they persist, only grow, and depend on nothing but their own history. */
#include "array_rig.h"
#include "support/statistics.h"

#include <string.h>

/* Every mechanism but the one that flickers. */
static rig open_steady(rig_family family, uint64_t seed)
{
    nr_profile profile = rig_law(1);
    rig_set(&profile, "block_spread", 0.3);
    rig_set(&profile, "page_spread", 0.2);
    REQUIRE(nr_profile_enable(&profile, NR_FAULT_MARGINAL_CELL, false) == NR_OK);
    return rig_open_with(family, &profile, seed);
}

typedef struct cell_set {
    uint8_t bits[RIG_MAX_BYTES];
} cell_set;

static cell_set wrong_cells(const rig *bench, uint32_t block, uint32_t page)
{
    cell_set wrong = {{0}};
    REQUIRE(nr_array_peek(bench->array, block, page, wrong.bits) == NR_OK);
    const uint8_t *data = rig_data(block, page);
    for (uint32_t byte = 0; byte < bench->layout.page_bytes; byte++) {
        wrong.bits[byte] ^= data[byte];
    }
    return wrong;
}

static uint32_t shared(const cell_set *one, const cell_set *other)
{
    uint32_t count = 0;
    for (size_t byte = 0; byte < RIG_MAX_BYTES; byte++) {
        count += __builtin_popcount(one->bits[byte] & other->bits[byte]);
    }
    return count;
}

static uint32_t size(const cell_set *set)
{
    return shared(set, set);
}

/* The stress runs from a few errors to a third of the cells, and an MLC pair is completed on the
 * way. */
TEST(faults_history, flips_persist_and_only_grow)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        rig bench = open_steady(family, 1);
        rig_wear(&bench, 5, 3000);
        rig_fill(&bench, 5, 2);
        cell_set before = wrong_cells(&bench, 5, 1);
        for (uint32_t step = 0; step < 24; step++) {
            rig_stress(&bench, 5, step % 2 == 0 ? 2000 << step / 2 : 0,
                       step % 2 * 4000 << step / 2);
            if (step >= 4) {
                rig_program(&bench, 5, step - 2, rig_data(5, step - 2), 1);
            }
            const cell_set after = wrong_cells(&bench, 5, 1);
            CHECK_EQUAL(shared(&before, &after), size(&before));
            CHECK_EQUAL(rig_check(&bench, 5, 1).total, size(&after));
            before = after;
        }
        CHECK(size(&before) > bench.layout.page_bytes);
        rig_close(&bench);
    }
}

static cell_set errors_after(nr_fault mechanism, uint32_t cycles, uint32_t own_reads)
{
    const nr_profile profile = rig_law_of(mechanism, 40);
    rig bench = rig_open_with(RIG_MLC, &profile, 1);
    rig_wear(&bench, 5, cycles);
    rig_fill(&bench, 5, 1);
    for (uint32_t read = 0; read < own_reads; read++) {
        rig_check(&bench, 5, 0);
    }
    const cell_set wrong = wrong_cells(&bench, 5, 0);
    rig_close(&bench);
    return wrong;
}

TEST(faults_history, stuck_cells_outlast_erases_and_worn_ones_do_not)
{
    const cell_set stuck = errors_after(NR_FAULT_STUCK_CELL, 3000, 0);
    const cell_set stuck_later = errors_after(NR_FAULT_STUCK_CELL, 3500, 0);
    CHECK(size(&stuck) > 1000 && size(&stuck_later) > size(&stuck));
    CHECK_EQUAL(shared(&stuck, &stuck_later), size(&stuck));

    /* By chance alone, 4.3% of them are wrong again. */
    const cell_set worn = errors_after(NR_FAULT_WEAR, 3000, 0);
    const cell_set worn_later = errors_after(NR_FAULT_WEAR, 3001, 0);
    CHECK(shared(&worn, &worn_later) < size(&worn) / 10);
}

/* A cell is marginal with chance 1 - exp(-2 * 40 * 6.6e-4), and wrong in both reads a quarter of
 * the time. */
TEST(faults_history, marginal_cells_are_wrong_in_half_the_reads)
{
    double both = 0;
    for (uint32_t reads = 0; reads < 8; reads += 2) {
        const cell_set first = errors_after(NR_FAULT_MARGINAL_CELL, 3000, reads);
        const cell_set second = errors_after(NR_FAULT_MARGINAL_CELL, 3000, reads + 1);
        both += shared(&first, &second) / 4.0;
    }
    const double marginal = 70656 * (1 - exp(-0.0528));
    CHECK_ESTIMATE(both, marginal / 4, sqrt(marginal * (1 / 16.0 + 3 / 64.0)));
}

static double errors_after_ageing(const double (*spells)[2], size_t count)
{
    const nr_profile profile = rig_law_of(NR_FAULT_RETENTION, 10);
    rig bench = rig_open_with(RIG_SPI, &profile, 1);
    /* Time before the program does not count. */
    rig_stress(&bench, 5, 50000, 0);
    rig_wear(&bench, 5, 3000);
    rig_fill(&bench, 5, 16);
    for (size_t i = 0; i < count; i++) {
        CHECK_EQUAL(nr_array_age(bench.array, spells[i][0], spells[i][1]), NR_OK);
    }
    const double errors = rig_count(&bench, 5, 16);
    rig_close(&bench);
    return errors;
}

/* At 1.1 eV, a year at 25 C is 97.5 hours at 60 C, and 125 C is 933.6 times as fast as 55 C. The
 * same cells fail, so the counts differ only by the rounding of those figures. */
TEST(faults_history, equal_arrhenius_doses_flip_the_same_cells)
{
    const double year = errors_after_ageing((const double[][2]){{8760, 25}}, 1);
    CHECK_COUNT(year, 16 * 34816 * (1 - exp(-2 * 3e-4 * 49 / 9 * pow(3.65, 1.25))) / 2);
    CHECK_NEAR(errors_after_ageing((const double[][2]){{97.5, 60}}, 1), year, year / 400);
    CHECK_NEAR(errors_after_ageing((const double[][2]){{48.75, 60}, {4380, 25}}, 2), year,
               year / 400);
    const double warm = errors_after_ageing((const double[][2]){{186.72, 55}}, 1);
    CHECK_NEAR(errors_after_ageing((const double[][2]){{0.2, 125}}, 1), warm, warm / 400);
}

TEST(faults_history, each_partial_program_ages_from_its_own_time)
{
    const nr_profile profile = rig_law_of(NR_FAULT_RETENTION, 100);
    rig bench = rig_open_with(RIG_SPI, &profile, 1);
    rig_wear(&bench, 5, 3000);
    rig_program(&bench, 5, 0, rig_filled(0xF0), 1);
    rig_stress(&bench, 5, 9600, 0);
    rig_program(&bench, 5, 0, rig_filled(0x0F), 1);
    CHECK_COUNT(rig_read(&bench, 5, 0, rig_filled(0)).total, 17408 * (1 - exp(-2 * 9.24e-2)));
    for (uint32_t byte = 0; byte < 4352; byte++) {
        REQUIRE(bench.cells[byte] >> 4 == 0);
    }
    rig_close(&bench);
}

TEST(faults_history, reads_disturb_the_other_pages_until_an_erase)
{
    nr_profile profile = rig_law_of(NR_FAULT_READ_DISTURB, 1);
    rig_set(&profile, "reference_reads", 4);
    rig bench = rig_open_with(RIG_SPI, &profile, 1);
    rig_wear(&bench, 5, 3000);
    rig_fill(&bench, 5, 2);
    rig_fill(&bench, 6, 1);
    for (uint32_t read = 0; read < 576; read++) {
        REQUIRE(rig_check(&bench, 5, 0).total == 0);
    }
    CHECK_COUNT(rig_check(&bench, 5, 1).total, 17408 * (1 - exp(-2 * 2e-5 * 1.5275 * 1728)));
    CHECK_EQUAL(rig_check(&bench, 6, 0).total, 0);
    rig_erase(&bench, 5, 1);
    rig_fill(&bench, 5, 2);
    CHECK_EQUAL(rig_check(&bench, 5, 1).total, 0);
    rig_close(&bench);
}

TEST(faults_history, fast_forward_equals_step_by_step)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        rig slow = open_steady(family, 1);
        for (uint32_t cycle = 0; cycle < 1000; cycle++) {
            rig_fill(&slow, 5, 1);
            rig_erase(&slow, 5, 1);
        }
        rig_fill(&slow, 5, 8);
        for (uint32_t step = 0; step < 30000; step++) {
            nr_array_age(slow.array, 0.75, 25);
            nr_array_read(slow.array, 5, 9, slow.cells, NULL);
        }

        rig fast = open_steady(family, 1);
        rig_wear(&fast, 5, 1000);
        rig_fill(&fast, 5, 8);
        const double unstressed = rig_count(&fast, 5, 8);
        rig_stress(&fast, 5, 22500, 30000);
        for (uint32_t page = 0; page < 8; page++) {
            CHECK_BYTES(wrong_cells(&fast, 5, page).bits, wrong_cells(&slow, 5, page).bits,
                        RIG_MAX_BYTES);
        }
        CHECK(rig_count(&fast, 5, 8) > 1.2 * unstressed);
        rig_close(&slow);
        rig_close(&fast);
    }
}

static void work_elsewhere(rig *bench, uint64_t *random)
{
    for (int step = 0; step < 10; step++) {
        const uint32_t block = unit_random(random) % 2 == 0 ? 4 : 6 + unit_random(random) % 100;
        const double progress = (double)(unit_random(random) % 4 + 1) / 4;
        nr_fate fate;
        CHECK_EQUAL(nr_array_erase_fate(bench->array, block, &fate, NULL), NR_OK);
        rig_erase(bench, block, progress);
        rig_program(bench, block, 1, rig_data(block, 1), progress);
        rig_stress(bench, block, 0, 100000);
        rig_check(bench, block, 1);
    }
}

static cell_set errors_of_a_life(rig_family family, uint64_t seed, uint64_t *others)
{
    const nr_profile profile = rig_profile(family, "harsh");
    rig bench = rig_open_with(family, &profile, seed);
    rig_wear(&bench, 5, 2000);
    for (uint32_t page = 0; page < 4; page++) {
        if (others != NULL) {
            work_elsewhere(&bench, others);
        }
        rig_program(&bench, 5, page, rig_data(5, page), page == 1 ? 0.98 : 1);
        rig_stress(&bench, 5, 24, 300);
    }
    const cell_set wrong = wrong_cells(&bench, 5, 1);
    rig_close(&bench);
    return wrong;
}

TEST(faults_history, a_pages_errors_depend_on_the_seed_and_not_on_other_blocks)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        uint64_t random = 1;
        const cell_set alone = errors_of_a_life(family, 1, NULL);
        const cell_set reseeded = errors_of_a_life(family, 2, NULL);
        CHECK(size(&alone) > 50);
        CHECK_BYTES(errors_of_a_life(family, 1, &random).bits, alone.bits, RIG_MAX_BYTES);
        CHECK(shared(&alone, &reseeded) < size(&alone) / 2);
    }
}
