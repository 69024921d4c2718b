/* Cells that two pages share, and the harm of data and of programs that break the rules. */
#include "array_rig.h"
#include "support/statistics.h"

enum {
    PAGE_CELLS = 70656,
    STATES = 4
};

/* By rising voltage. */
static const uint8_t lower_bytes[STATES] = {0xFF, 0xFF, 0x00, 0x00};
static const uint8_t upper_bytes[STATES] = {0xFF, 0x00, 0x00, 0xFF};

/* Puts every cell of a pair in one state, stresses it, and counts the cells in each state. */
static void count_states(nr_fault mechanism, int written, double *counts)
{
    const nr_profile profile = rig_law_of(mechanism, 30);
    rig bench = rig_open_with(RIG_MLC, &profile, 1);
    rig_wear(&bench, 5, 3000);
    rig_program(&bench, 5, 0, rig_filled(lower_bytes[written]), 1);
    rig_program(&bench, 5, 2, rig_filled(upper_bytes[written]), 1);
    rig_stress(&bench, 5, 9600, 90000);
    uint8_t lower[RIG_MAX_BYTES];
    uint8_t upper[RIG_MAX_BYTES];
    REQUIRE(nr_array_peek(bench.array, 5, 0, lower) == NR_OK);
    REQUIRE(nr_array_peek(bench.array, 5, 2, upper) == NR_OK);
    for (int state = 0; state < STATES; state++) {
        counts[state] = 0;
        for (size_t byte = 0; byte < RIG_MAX_BYTES; byte++) {
            const int other =
                (lower[byte] ^ lower_bytes[state]) | (upper[byte] ^ upper_bytes[state]);
            counts[state] += 8 - __builtin_popcount(other);
        }
    }
    rig_close(&bench);
}

/* Both pages of random data have the same rate. The lower page's bit changes at only one of the
 * three steps, so that step is twice as likely as each of the upper page's two. */
static void check_steps(nr_fault mechanism, double rate, int step)
{
    for (int written = 0; written < STATES; written++) {
        double counts[STATES];
        count_states(mechanism, written, counts);
        const int reached = written + step;
        if (reached < 0 || reached == STATES) {
            CHECK_EQUAL(counts[written], PAGE_CELLS);
            continue;
        }
        const double hazard = 30 * rate * (lower_bytes[written] != lower_bytes[reached] ? 4 : 2);
        CHECK_COUNT(counts[reached], PAGE_CELLS * (1 - exp(-hazard)));
        CHECK_EQUAL(counts[written] + counts[reached], PAGE_CELLS);
    }
}

TEST(faults_mlc, retention_moves_a_cell_one_state_down)
{
    check_steps(NR_FAULT_RETENTION, 9.240e-4, -1);
}

TEST(faults_mlc, read_disturb_moves_a_cell_one_state_up)
{
    check_steps(NR_FAULT_READ_DISTURB, 8.249e-4, 1);
}

/* The lower page's own program comes before its pair is whole, and its neighbour's after. */
TEST(faults_mlc, program_disturb_follows_the_state_once_the_pair_is_whole)
{
    const nr_profile profile = rig_law_of(NR_FAULT_PROGRAM_DISTURB, 100);
    for (int state = 0; state < 2; state++) {
        rig bench = rig_open_with(RIG_MLC, &profile, 1);
        rig_wear(&bench, 5, 3000);
        rig_program(&bench, 5, 0, rig_filled(0xFF), 1);
        rig_program(&bench, 5, 2, rig_filled(upper_bytes[state]), 1);
        rig_program(&bench, 5, 1, rig_data(5, 1), 1);
        const double hazard = 9.9e-2 / 3 * (state == 0 ? 2 : 2 + 4);
        CHECK_COUNT(rig_read(&bench, 5, 0, rig_filled(0xFF)).total,
                    PAGE_CELLS * (1 - exp(-hazard)));
        rig_close(&bench);
    }
}

static double errors_after_cycling(rig_family family, const uint8_t *data)
{
    nr_profile profile = rig_law_of(NR_FAULT_WEAR, 1);
    rig_set(&profile, "reference_cycles", 10);
    rig_set(&profile, "pattern_wear", 1);
    rig bench = rig_open_with(family, &profile, 1);
    for (uint32_t cycle = 0; cycle < 30; cycle++) {
        for (uint32_t page = 0; page < bench.layout.pages_per_block; page++) {
            rig_program(&bench, 5, page, data != NULL ? data : rig_data(cycle, page), 1);
        }
        rig_erase(&bench, 5, 1);
    }
    const double errors = rig_fill_and_count(&bench, 5, 64);
    rig_close(&bench);
    return errors;
}

/* All zeros count each cycle twice: 2e-4 + 1e-4 * 6^2. Three zeros in four, 1.25 times. */
TEST(faults_mlc, unrandomized_data_wears_worse)
{
    CHECK_COUNT(errors_after_cycling(RIG_MLC, NULL), 1.1e-3 * 64 * PAGE_CELLS);
    CHECK_COUNT(errors_after_cycling(RIG_MLC, rig_filled(0x00)), 3.8e-3 * 64 * PAGE_CELLS);
    CHECK_COUNT(errors_after_cycling(RIG_MLC, rig_filled(0x11)), 1.606e-3 * 64 * PAGE_CELLS);
    CHECK_COUNT(errors_after_cycling(RIG_SPI, rig_filled(0x00)), 1.1e-3 * 64 * 34816);
}

TEST(faults_mlc, only_the_mlc_parts_profile_has_pattern_wear)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        const nr_profile profile = rig_profile(family, "datasheet");
        CHECK_EQUAL(profile.value[NR_P_PATTERN_WEAR] > 0, family == RIG_MLC);
    }
}
