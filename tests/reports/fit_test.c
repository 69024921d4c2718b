/* Fits to readings drawn from a law that is written out here. */
#include "support/unit.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <nandrig/internal/fit.h>
#include <nandrig/part.h>
#include <string.h>

enum {
    ROWS = 96
};

static const struct {
    nr_parameter parameter;
    double value;
} truth[] = {
    {NR_P_FLOOR_RBER, 1e-6},         {NR_P_WEAR_RBER, 2e-5},
    {NR_P_WEAR_EXPONENT, 1.3},       {NR_P_RETENTION_TIME_EXPONENT, 0.7},
    {NR_P_ACTIVATION_ENERGY, 0.8},   {NR_P_RETENTION_CYCLE_EXPONENT, 1.2},
    {NR_P_READ_RBER, 4e-4},          {NR_P_READ_COUNT_EXPONENT, 0.6},
    {NR_P_READ_CYCLE_EXPONENT, 0.9},
};

static double true_rber(const nr_reading *row)
{
    const double used = (row->cycles + 1000) / 21000;
    const double pace = exp(0.8 / 8.617333e-5 * (1 / 358.15 - 1 / (row->celsius + 273.15)));
    return 1e-6 + 2e-5 * pow(row->cycles / 20000, 1.3) +
           1e-3 * pow(used, 1.2) * pow(row->hours * pace / 100, 0.7) +
           4e-4 * pow(used, 0.9) * pow(row->reads / 1e5, 0.6);
}

/* Counts that scatter by 30% beyond Poisson noise. */
static void draw_readings(nr_reading *rows, unsigned seed)
{
    static const double cycles[] = {0, 2000, 8000, 20000};
    static const double conditions[][3] = {{0, 25, 0},   {5, 85, 0},   {100, 85, 0},
                                           {100, 55, 0}, {0, 25, 2e3}, {0, 25, 1e5}};
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_taus2);
    gsl_rng_set(generator, seed);
    for (size_t i = 0; i < ROWS; i++) {
        const double *condition = conditions[i / 4 % 6];
        rows[i] = (nr_reading){cycles[i % 4], condition[0], condition[1], condition[2], 4e6, 0, i};
        const double weakness = gsl_ran_gamma(generator, 1 / 0.09, 0.09);
        rows[i].errors = gsl_ran_poisson(generator, 4e6 * true_rber(&rows[i]) * weakness);
    }
    gsl_rng_free(generator);
}

static nr_profile base_profile(void)
{
    nr_profile *built = NULL;
    REQUIRE(nr_part_profile(nr_part_find("F50L4G41XB"), "datasheet", &built) == NR_OK);
    nr_profile base = *built;
    nr_profile_free(built);
    base.value[NR_P_CYCLE_OFFSET] = 1000;
    for (nr_parameter each = NR_P_PROGRAM_DISTURB_RATIO; each <= NR_P_MARGINAL_CELL_RATIO; each++) {
        base.value[each] = 0;
    }
    return base;
}

static nr_fit fit_to(const nr_reading *rows, size_t count)
{
    const nr_profile base = base_profile();
    nr_fit fit;
    REQUIRE(nr_fit_profile(&base, rows, count, &fit, NULL) == NR_OK);
    return fit;
}

static bool is_determined(const nr_fit *fit, nr_parameter parameter)
{
    double unused[2];
    return nr_fit_interval(fit, parameter, &unused[0], &unused[1]);
}

static bool passes(const nr_fit *fit)
{
    nr_result *result = nr_result_new("fit", "0");
    nr_fit_record(result, fit, "");
    const bool passed = nr_result_verdict(result).passed;
    nr_result_free(result);
    return passed;
}

/* Of 360 intervals, 18 should miss. Intervals a quarter too narrow or too wide leave 8 to 34. */
TEST(fit, intervals_hold_the_truth_nineteen_times_in_twenty)
{
    unsigned misses = 0;
    double scatter = 0;
    for (unsigned seed = 1; seed <= 40; seed++) {
        nr_reading rows[ROWS];
        draw_readings(rows, seed);
        const nr_fit fit = fit_to(rows, ROWS);
        CHECK(passes(&fit));
        scatter += sqrt(fit.dispersion) / 40;
        for (size_t i = 0; i < sizeof truth / sizeof truth[0]; i++) {
            double low = 0;
            double high = 0;
            CHECK(nr_fit_interval(&fit, truth[i].parameter, &low, &high));
            misses += truth[i].value < low || truth[i].value > high;
        }
    }
    CHECK_NEAR(misses, 21, 13);
    CHECK_NEAR(scatter, 0.3, 0.02);
}

TEST(fit, rows_without_errors_count)
{
    nr_reading rows[40];
    for (size_t i = 0; i < 40; i++) {
        rows[i] = (nr_reading){.celsius = 25, .bits = 1e6, .errors = i % 4 == 0};
    }
    const nr_fit fit = fit_to(rows, 40);
    CHECK_NEAR(fit.profile.value[NR_P_FLOOR_RBER], 10 / 40e6, 1e-11);
    CHECK_EQUAL(fit.uncertainty.count, 1);
    /* Ten errors, and Student's t of 2.0227 for 39 degrees of freedom. */
    CHECK_NEAR(sqrt(fit.uncertainty.covariance[0][0]), 2.0227 / 1.96 / sqrt(10), 1e-4);
}

TEST(fit, one_temperature_leaves_the_activation_energy_open)
{
    nr_reading all[ROWS];
    nr_reading rows[ROWS];
    size_t count = 0;
    draw_readings(all, 1);
    for (size_t i = 0; i < ROWS; i++) {
        if (all[i].celsius != 55 && all[i].reads == 0) {
            rows[count++] = all[i];
        }
    }
    const nr_fit fit = fit_to(rows, count);
    CHECK(!is_determined(&fit, NR_P_ACTIVATION_ENERGY));
    CHECK(fit.profile.value[NR_P_ACTIVATION_ENERGY] == 1.1);
    CHECK(!is_determined(&fit, NR_P_READ_RBER) && !is_determined(&fit, NR_P_READ_COUNT_EXPONENT));
    CHECK(is_determined(&fit, NR_P_RETENTION_RBER));
    CHECK(is_determined(&fit, NR_P_RETENTION_TIME_EXPONENT));
    const double *value = fit.profile.value;
    CHECK(value[NR_P_VALID_MIN_CELSIUS] == 85 && value[NR_P_VALID_MAX_CELSIUS] == 85);
    CHECK(value[NR_P_VALID_CYCLES] == 20000 && value[NR_P_VALID_READS] == 0);
    CHECK_NEAR(value[NR_P_VALID_DAYS], 100 / 24.0 * 1303.1, 1);

    /* What was not measured keeps the base's law, though its rate is stated at other cycles. */
    const nr_profile base = base_profile();
    const double restated = pow(21000.0 / 101000, base.value[NR_P_READ_CYCLE_EXPONENT]);
    CHECK_NEAR(value[NR_P_READ_RBER] / base.value[NR_P_READ_RBER], restated, 1e-4);
}

TEST(fit, scatter_widens_the_spread_and_a_wild_row_fails)
{
    nr_reading rows[40];
    for (size_t i = 0; i < 40; i++) {
        rows[i] = (nr_reading){.celsius = 25, .bits = 1e9, .errors = i % 2 == 0 ? 4e4 : 16e4};
    }
    nr_fit fit = fit_to(rows, 40);
    const double spread =
        hypot(fit.profile.value[NR_P_BLOCK_SPREAD], fit.profile.value[NR_P_PAGE_SPREAD]);
    CHECK_NEAR(spread, sqrt(log(1 + 0.36 * 40 / 39)), 1e-3);
    CHECK(passes(&fit));
    rows[7].errors = 16e6;
    fit = fit_to(rows, 40);
    CHECK(!passes(&fit));
}

TEST(fit, too_little_data_does_not_pass)
{
    nr_reading row = {.cycles = 1000, .celsius = 25, .bits = 1e6, .errors = 50};
    nr_fit fit = fit_to(&row, 1);
    CHECK(!passes(&fit));
    row.errors = 0;
    nr_error error;
    const nr_profile base = base_profile();
    CHECK_EQUAL(nr_fit_profile(&base, &row, 1, &fit, &error), NR_ERR_RANGE);
    CHECK(strstr(error.message, "no reading has an error") != NULL);
}

/* Kim, Choi and Min's law for an MLC chip. The OneNAND's base is a million times cleaner. */
TEST(fit, a_base_far_from_the_readings_hides_no_mechanism)
{
    static const double cycles[] = {0, 500, 1500, 3000, 6000};
    static const double conditions[][2] = {{0, 0}, {10, 0}, {30, 0}, {60, 0}, {0, 1e4}, {0, 1e5}};
    nr_reading rows[30];
    for (size_t i = 0; i < 30; i++) {
        const double n = cycles[i % 5];
        const double days = conditions[i / 5][0];
        const double reads = conditions[i / 5][1];
        const double rber = 8.34e-5 + 3.3e-11 * pow(n, 1.71) +
                            5.56e-19 * pow(n, 2.49) * pow(days, 3.33) +
                            6.26e-13 * pow(n, 1.76) * pow(reads, 0.47);
        rows[i] = (nr_reading){n, 24 * days, 25, reads, 1e9, round(1e9 * rber), i};
    }
    nr_profile *base = NULL;
    nr_fit fit;
    REQUIRE(nr_part_profile(nr_part_find("KFG1G16Q2C"), "datasheet", &base) == NR_OK);
    REQUIRE(nr_fit_profile(base, rows, 30, &fit, NULL) == NR_OK);
    nr_profile_free(base);
    CHECK(fit.offset_moved);
    CHECK_NEAR(fit.profile.value[NR_P_RETENTION_TIME_EXPONENT], 3.33, 0.01);
    CHECK_NEAR(fit.profile.value[NR_P_READ_COUNT_EXPONENT], 0.47, 0.01);
    CHECK_NEAR(fit.profile.value[NR_P_WEAR_EXPONENT], 1.71, 0.01);
}
