/* Each mechanism can be turned off alone, and the ground truth names each wrong cell's cause. */
#include "array_rig.h"

#include <string.h>

static void stress_cells(rig *bench)
{
    rig_wear(bench, 0, 250);
    rig_fill(bench, 0, 8);
    rig_stress(bench, 0, 100, 2000);
}

/* Each cut has a block of its own. */
static void cut_operations(rig *bench)
{
    rig_fill(bench, 1, 2);
    rig_program(bench, 1, 2, rig_data(1, 2), 0.5);
    rig_fill(bench, 2, 1);
    rig_erase(bench, 2, 0.5);
}

/* A history in which every mechanism fires. */
static rig run_all(const nr_profile *profile)
{
    rig bench = rig_open_with(RIG_MLC, profile, 1);
    REQUIRE(rig_good_block(&bench, 1) == 1 && rig_good_block(&bench, 2) == 2);
    stress_cells(&bench);
    rig_count(&bench, 0, 8);
    cut_operations(&bench);
    CHECK_EQUAL(nr_array_damage_copies(bench.array, 0, 256, 3), NR_OK);
    rig_read(&bench, 4152 + NR_ROM_BLOCK_OFFSET, 0, rig_filled(0xFF));
    for (uint32_t block = 3; block < 1000; block++) {
        nr_fate fate;
        nr_array_wear(bench.array, block, block % 2 == 0 ? 299 : 300);
        if (block % 2 == 0) {
            nr_array_program_fate(bench.array, block, 127, &fate, &bench.fired);
        } else if (!nr_array_block_state(bench.array, block).grown_bad) {
            nr_array_program_fate(bench.array, block, 0, &fate, &bench.fired);
        }
        nr_array_erase(bench.array, block, &(nr_array_effect){.progress = 1}, &bench.fired);
    }
    return bench;
}

static void count_cause(void *tally, uint32_t byte, uint32_t bit, nr_fault cause)
{
    (void)byte;
    (void)bit;
    ((nr_fault_tally *)tally)->count[cause]++;
}

static nr_fault_tally causes_in(const rig *bench, uint32_t blocks)
{
    nr_fault_tally causes = {0};
    for (uint32_t page = 0; page < blocks * 8; page++) {
        CHECK_EQUAL(nr_array_errors(bench->array, page / 8, page % 8, count_cause, &causes), NR_OK);
    }
    return causes;
}

static nr_profile harsh(void)
{
    nr_profile profile = rig_profile(RIG_MLC, "harsh");
    rig_set(&profile, "stuck_busy_chance", 0.05);
    return profile;
}

/* A cell that two mechanisms make wrong passes from one to the other, so a count may rise a
 * little. */
TEST(faults_switch, one_mechanism_off_leaves_the_others_as_they_were)
{
    nr_profile profile = harsh();
    rig all = run_all(&profile);
    for (nr_fault off = 0; off < NR_FAULT_PLACED_FLIP; off++) {
        profile = harsh();
        CHECK_EQUAL(nr_profile_enable(&profile, off, false), NR_OK);
        rig some = run_all(&profile);
        CHECK(all.fired.count[off] > 0);
        CHECK_EQUAL(some.fired.count[off], 0);
        CHECK_EQUAL(causes_in(&some, 3).count[off], 0);
        for (nr_fault other = 0; other < NR_FAULT_PLACED_FLIP; other++) {
            const bool may_rise = (int)other < NR_BIT_MECHANISMS || other == NR_FAULT_STUCK_BUSY;
            const uint64_t before = all.fired.count[other];
            const uint64_t after = some.fired.count[other];
            CHECK(other == off || (after >= before && after <= before + (may_rise ? 5 : 0)));
        }
        rig_close(&some);
    }
    rig_close(&all);
}

TEST(faults_switch, the_ground_truth_has_a_cause_for_every_wrong_cell)
{
    const nr_profile profile = harsh();
    rig bench = rig_open_with(RIG_MLC, &profile, 1);
    stress_cells(&bench);
    for (uint32_t page = 0; page < 8; page++) {
        nr_fault_tally causes = {0};
        bench.fired = causes;
        CHECK_EQUAL(nr_array_errors(bench.array, 0, page, count_cause, &causes), NR_OK);
        uint64_t wrong = rig_check(&bench, 0, page).total;
        CHECK_BYTES(causes.count, bench.fired.count, sizeof causes.count);
        for (int cause = 0; cause < NR_BIT_MECHANISMS; cause++) {
            wrong -= causes.count[cause];
        }
        CHECK_EQUAL(wrong, 0);
    }
    cut_operations(&bench);
    const nr_fault_tally causes = causes_in(&bench, 3);
    CHECK_NEAR(causes.count[NR_FAULT_TORN_PROGRAM], 17664, 1000);
    CHECK_NEAR(causes.count[NR_FAULT_TORN_ERASE], 17664, 1000);
    CHECK_NEAR(causes.count[NR_FAULT_PAIRED_PAGE], 35328, 1000);
    rig_close(&bench);
}
