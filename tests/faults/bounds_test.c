/* Every default and every bound, at both edges, as docs/failure-model.md states them. */
#include "support/unit.h"

#include <math.h>
#include <nandrig/internal/law.h>
#include <string.h>

static const struct {
    const char *name;
    double least;
    double most;
    double blank;
} stated[] = {
    {"reference_cycles", 1, 1e12, 1e5},
    {"reference_days", 1e-6, 1e30, 365.25},
    {"reference_reads", 1, 1e30, 1e6},
    {"cycle_offset", 0, 1e12, 1e4},
    {"activation_energy", 0, 3, 1.1},
    {"floor_rber", 0, 0.5, 0},
    {"wear_rber", 0, 0.5, 0},
    {"retention_rber", 0, 0.5, 0},
    {"read_rber", 0, 0.5, 0},
    {"abuse_rber", 0, 0.5, 0},
    {"torn_quiet_rber", 0, 0.5, 0},
    {"torn_flicker_rber", 0, 0.5, 0},
    {"torn_exposed_rber", 0, 0.5, 0},
    {"wear_exponent", 0.01, 30, 1.71},
    {"retention_time_exponent", 0.01, 30, 1.25},
    {"read_count_exponent", 0.01, 30, 1},
    {"retention_cycle_exponent", 0, 30, 2.49},
    {"read_cycle_exponent", 0, 30, 0.5},
    {"program_disturb_ratio", 0, 100, 0},
    {"erased_zeros_ratio", 0, 100, 0},
    {"stuck_cell_ratio", 0, 100, 0},
    {"marginal_cell_ratio", 0, 100, 0},
    {"pattern_wear", 0, 100, 0},
    {"block_spread", 0, 3, 0},
    {"page_spread", 0, 3, 0},
    {"factory_bad_share", 0, 1, 0},
    {"early_bad_share", 0, 1, 0},
    {"stuck_busy_chance", 0, 1, 0},
    {"damaged_copy_chance", 0, 1, 0},
    {"wearout_cycles", 1, 1e12, 1e12},
    {"wearout_scale", 1, 1e12, 1e12},
    {"wearout_shape", 0.1, 30, 3},
    {"stuck_busy_cycles", 0, 1e12, 0},
    {"torn_days", 1e-6, 1e30, 180},
    {"torn_reads", 1, 1e30, 2000},
    {"valid_cycles", 0, 1e12, 1e12},
    {"valid_days", 0, 1e30, 1e30},
    {"valid_reads", 0, 1e30, 1e30},
    {"valid_min_celsius", -273.15, 1000, -40},
    {"valid_max_celsius", -273.15, 1000, 85},
};

static double value_of(const nr_profile *profile, const char *name)
{
    double value = NAN;
    CHECK_EQUAL(nr_profile_get(profile, name, &value), NR_OK);
    return value;
}

TEST(faults_bounds, each_parameter_has_its_default_and_takes_just_its_range)
{
    REQUIRE(sizeof stated / sizeof stated[0] == NR_PARAMETERS);
    for (size_t i = 0; i < NR_PARAMETERS; i++) {
        const char *name = stated[i].name;
        const double edges[] = {stated[i].least, stated[i].most};
        nr_profile profile;
        nr_profile_blank(&profile);
        CHECK_NEAR(value_of(&profile, name), stated[i].blank, 0);
        for (size_t side = 0; side < 2; side++) {
            const double past = nextafter(edges[side], side == 0 ? -INFINITY : INFINITY);
            CHECK_EQUAL(nr_profile_set(&profile, name, edges[side]), NR_OK);
            CHECK_EQUAL(nr_profile_set(&profile, name, past), NR_ERR_RANGE);
            CHECK_NEAR(value_of(&profile, name), edges[side], 0);
        }
    }
}

static const nr_ratings sound = {
    .bits_per_cell = 1,
    .ecc_bits = 4,
    .codeword_bits = 100,
    .data_bits = 64,
    .rated_cycles = 1000,
    .blocks = 10,
    .min_valid_blocks = 1,
    .corner_count = 1,
    .corners = {{1000, 1, 55}},
};

static nr_status creation(const nr_ratings *ratings)
{
    nr_profile *profile = NULL;
    const nr_status status = nr_profile_create("datasheet", ratings, &profile);
    CHECK_EQUAL(profile != NULL, status == NR_OK);
    nr_profile_free(profile);
    return status;
}

#define CHECK_EDGE(field, last_taken, first_refused)                                               \
    do {                                                                                           \
        nr_ratings ratings = sound;                                                                \
        ratings.field = (last_taken);                                                              \
        CHECK_EQUAL(creation(&ratings), NR_OK);                                                    \
        ratings.field = (first_refused);                                                           \
        CHECK_EQUAL(creation(&ratings), NR_ERR_RANGE);                                             \
    } while (0)

TEST(faults_bounds, ratings_are_refused_from_the_first_impossible_value)
{
    CHECK_EDGE(data_bits, 1, 0);
    CHECK_EDGE(data_bits, 100, 101);
    CHECK_EDGE(ecc_bits, 49, 50);
    CHECK_EDGE(rated_cycles, 1, 0);
    CHECK_EDGE(blocks, 1, 0);
    CHECK_EDGE(min_valid_blocks, 10, 11);
    CHECK_EDGE(corner_count, NR_MAX_CORNERS, NR_MAX_CORNERS + 1);
    CHECK_EDGE(corners[0].years, 0, -1e-9);
    CHECK_EDGE(corners[0].years, 1e9, INFINITY);
    CHECK_EDGE(corners[0].celsius, -273.14, -273.15);
    CHECK_EDGE(corners[0].celsius, 1e9, NAN);
    nr_ratings no_blocks = sound;
    no_blocks.blocks = no_blocks.min_valid_blocks = 0;
    CHECK_EQUAL(creation(&no_blocks), NR_ERR_RANGE);
}

TEST(faults_bounds, a_name_or_source_fills_its_room_and_no_more)
{
    nr_profile profile;
    nr_profile_blank(&profile);
    char text[sizeof profile.source + 1] = "";
    memset(text, 'x', sizeof profile.source);
    CHECK_EQUAL(nr_profile_set_source(&profile, text), NR_ERR_RANGE);
    CHECK_EQUAL(nr_profile_set_source(&profile, text + 1), NR_OK);
    CHECK(strcmp(nr_profile_source(&profile), text + 1) == 0);
    text[sizeof profile.name] = '\0';
    CHECK_EQUAL(nr_profile_set_name(&profile, text), NR_ERR_RANGE);
    CHECK_EQUAL(nr_profile_set_name(&profile, text + 1), NR_OK);
    CHECK(strcmp(nr_profile_name(&profile), text + 1) == 0);
}

TEST(faults_bounds, a_profile_holds_up_to_the_edges_of_its_range)
{
    nr_profile profile;
    nr_profile_blank(&profile);
    profile.value[NR_P_VALID_CYCLES] = 10;
    profile.value[NR_P_VALID_DAYS] = 20;
    profile.value[NR_P_VALID_READS] = 30;
    CHECK(nr_law_holds(&profile, (nr_stress){10, 20, 30}, -40));
    CHECK(nr_law_holds(&profile, (nr_stress){10, 20, 30}, 85));
    CHECK(!nr_law_holds(&profile, (nr_stress){10.01, 20, 30}, 25));
    CHECK(!nr_law_holds(&profile, (nr_stress){10, 20.01, 30}, 25));
    CHECK(!nr_law_holds(&profile, (nr_stress){10, 20, 30.01}, 25));
    CHECK(!nr_law_holds(&profile, (nr_stress){0}, -40.01));
    CHECK(!nr_law_holds(&profile, (nr_stress){0}, 85.01));
}

/* One cell at a rate of a half or more, and two cells that must both be wrong. */
TEST(faults_bounds, tails_and_rates_are_right_at_their_ends)
{
    CHECK_NEAR(nr_law_tail(1, 0, 0), 0, 0);
    CHECK_NEAR(nr_law_tail(1, 0, 1), 1, 0);
    CHECK_NEAR(nr_law_tail(1, 0, 1.5), 1, 0);
    CHECK_NEAR(nr_law_tail(1, 1, 1), 0, 0);
    CHECK_NEAR(nr_law_tail(2, 1, 0.75), 0.5625, 1e-12);
    CHECK_NEAR(nr_law_spread_tail(2, 1, 1e9, 1), 0.25, 1e-9);
    CHECK_NEAR(nr_law_spread_tail(2, 1, 0, 1), 0, 0);
    CHECK_NEAR(nr_law_rber_for_tail(2, 1, 0.16, 0), 0.4, 1e-6);
    CHECK_NEAR(nr_law_rber_for_tail(2, 1, 1e-100, 0) / 1e-50, 1, 1e-5);
    CHECK_NEAR(nr_law_rber_for_tail(2, 1, 0.3, 0), 0.5, 0);
    CHECK_NEAR(nr_law_rber_for_tail(2, 1, 0, 0), 0, 0);
    CHECK_NEAR(nr_law_rber_for_tail(1, 0, 1e-200, 0), 0, 0);
}

/* Half of an exponential life of scale 100 is over after 69.3 cycles. */
TEST(faults_bounds, a_block_first_fails_in_the_cycle_after_its_life)
{
    nr_profile profile;
    nr_profile_blank(&profile);
    profile.value[NR_P_WEAROUT_CYCLES] = 1000;
    profile.value[NR_P_WEAROUT_SCALE] = 100;
    profile.value[NR_P_WEAROUT_SHAPE] = 1;
    CHECK_NEAR(nr_law_life(&profile, true, 1e-9), 1, 0);
    CHECK_NEAR(nr_law_life(&profile, true, 1 - 1e-9), 1000, 0);
    CHECK_NEAR(nr_law_life(&profile, false, 1e-9), 1001, 0);
    CHECK_NEAR(nr_law_life(&profile, false, 0.5), 1070, 0);
}
