/* The laws, against published figures and arithmetic done apart from them. */
#include "support/unit.h"

#include <math.h>
#include <nandrig/internal/law.h>

static void set(nr_profile *profile, const char *name, double value)
{
    REQUIRE(nr_profile_set(profile, name, value) == NR_OK);
}

/* The 2y-nm MLC of Kim, Choi and Min, restated at 1,000 cycles, 10 days and 10,000 reads. */
static nr_profile published_mlc(void)
{
    nr_profile profile;
    nr_profile_blank(&profile);
    set(&profile, "reference_cycles", 1000);
    set(&profile, "reference_days", 10);
    set(&profile, "reference_reads", 1e4);
    set(&profile, "cycle_offset", 0);
    set(&profile, "floor_rber", 8.34e-5);
    set(&profile, "wear_rber", 3.30e-11 * pow(1000, 1.71));
    set(&profile, "wear_exponent", 1.71);
    set(&profile, "retention_rber", 5.56e-19 * pow(1000, 2.49) * pow(10, 3.33));
    set(&profile, "retention_cycle_exponent", 2.49);
    set(&profile, "retention_time_exponent", 3.33);
    set(&profile, "read_rber", 6.26e-13 * pow(1000, 1.76) * pow(1e4, 0.47));
    set(&profile, "read_cycle_exponent", 1.76);
    set(&profile, "read_count_exponent", 0.47);
    return profile;
}

TEST(faults_law, gives_the_published_rates)
{
    const nr_profile profile = published_mlc();
    CHECK_NEAR(nr_law_rber(&profile, (nr_stress){3000, 0, 0}), 1.125e-4, 5e-8);
    CHECK_NEAR(nr_law_rber(&profile, (nr_stress){3000, 30, 0}), 1.335e-4, 5e-8);
    CHECK_NEAR(nr_law_rber(&profile, (nr_stress){3000, 0, 1e5}), 2.972e-4, 5e-8);
    CHECK_NEAR(nr_law_rber(&profile, (nr_stress){3000, 365, 0}), 8.6e-2, 5e-4);
    CHECK_NEAR(nr_law_rber(&profile, (nr_stress){1e300, 1e300, 1e300}), 0.5, 0);
}

TEST(faults_law, gives_the_jedec_acceleration_factors)
{
    const nr_profile profile = published_mlc();
    CHECK_NEAR(nr_law_arrhenius(1.1, 125, 55), 933.6, 0.05);
    CHECK_NEAR(nr_law_arrhenius(1.1, 30, 25), 2.026, 5e-4);
    CHECK_NEAR(nr_law_days(&profile, 97.5, 60), 365, 0.5);
    CHECK_NEAR(nr_law_days(&profile, 48, 25), 2, 1e-12);
}

TEST(faults_law, gives_the_exact_binomial_tails)
{
    CHECK_NEAR(nr_law_tail(4109, 1, 1e-6) / 8.416813e-6, 1, 1e-6);
    CHECK_NEAR(nr_law_tail(4148, 4, 1e-5) / 9.862305e-10, 1, 1e-6);
    CHECK_NEAR(nr_law_tail(4200, 8, 1e-4) / 7.625259e-10, 1, 1e-6);
    CHECK_NEAR(nr_law_tail(4264, 8, 1e-6) / 1.268410e-27, 1, 1e-6);
    CHECK_NEAR(nr_law_tail(8752, 40, 2e-3) / 1.143391e-6, 1, 1e-6);
}

/* At a tiny rate the tail goes as rate^(t+1), and a log-normal factor with mean 1 has the moments
 * exp(k (k - 1) s^2 / 2). */
TEST(faults_law, a_spread_raises_the_tail_by_its_moment)
{
    const double plain = nr_law_tail(4200, 8, 1e-12);
    CHECK_NEAR(nr_law_spread_tail(4200, 8, 1e-12, 0.3) / plain / exp(36 * 0.09), 1, 1e-6);
    CHECK_NEAR(nr_law_rber_for_tail(4200, 8, 7.625259e-10, 0), 1e-4, 1e-9);
}

TEST(faults_law, blocks_fail_early_at_a_steady_rate_and_then_by_weibull)
{
    nr_profile profile = published_mlc();
    set(&profile, "factory_bad_share", 0.1);
    set(&profile, "early_bad_share", 0.2);
    set(&profile, "wearout_cycles", 1000);
    set(&profile, "wearout_scale", 4000);
    set(&profile, "wearout_shape", 2);
    CHECK_NEAR(nr_law_grown_bad_share(&profile, 250), 0.05, 1e-12);
    CHECK_NEAR(nr_law_grown_bad_share(&profile, 3000), 0.2 + 0.7 * (1 - exp(-0.25)), 1e-12);
    CHECK_EQUAL(nr_profile_enable(&profile, NR_FAULT_GROWN_BAD, false), NR_OK);
    CHECK_NEAR(nr_law_grown_bad_share(&profile, 3000), 0, 0);
}

TEST(faults_law, an_impossible_setting_changes_nothing)
{
    nr_profile profile = published_mlc();
    double value = 0;
    CHECK_EQUAL(nr_profile_set(&profile, "floor_rber", -1e-9), NR_ERR_RANGE);
    CHECK_EQUAL(nr_profile_set(&profile, "floor_rber", 0.6), NR_ERR_RANGE);
    CHECK_EQUAL(nr_profile_set(&profile, "floor_rber", NAN), NR_ERR_RANGE);
    CHECK_EQUAL(nr_profile_set(&profile, "floor", 0), NR_ERR_NOT_FOUND);
    CHECK_EQUAL(nr_profile_set(NULL, "floor_rber", 0), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_profile_enable(&profile, NR_FAULT_POWER_CUT, false), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_profile_get(&profile, "floor_rber", &value), NR_OK);
    CHECK_NEAR(value, 8.34e-5, 0);
}
