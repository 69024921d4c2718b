/* Each figure of a projection, and the sums, bands and intervals behind them. */
#include "endurance/solve.h"
#include "projection_bench.h"
#include "support/allocator.h"

/* Wear alone would reach the limit in 500 days, and age alone in 1,000. */
TEST(projection, every_figure_is_there_and_right)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", LIMIT);
    put(&on, "retention_rber", LIMIT);
    put(&on, "read_rber", LIMIT / 10);
    const struct {
        const char *key;
        double value;
    } figures[] = {
        {"life_years", 500 / 365.25},
        {"terabytes_written", 500 * SURE_BYTES / 1e12},
        {"covered_years", 50000 / 365.25},
        {"margin", 5},
        {"rber_limit", LIMIT},
        {"cycles", 200},
        {"rber", LIMIT / 5},
        {"uber", 1e-15 / 5},
        {"retention_days", 800 / pace_at(30)},
        {"safe_refresh_days", 800},
        {"safe_reads", 8000},
        {"bad_blocks", 0},
        {"allowed_bad_blocks", 40},
        {"reserve_blocks", 102},
        {"bake_85c_hours", 2400 / pace_at(85)},
        {"bake_125c_hours", 2400 / pace_at(125)},
    };
    for (size_t i = 0; i < sizeof figures / sizeof figures[0]; i++) {
        CHECK_SHARE(figure_of(&on, figures[i].key).band.value, figures[i].value, 2e-4);
    }
    const double percent = figure_of(&on, "fleet_failed_percent").band.value;
    CHECK(percent > 0);
    CHECK_SHARE(figure_of(&on, "fleet_failed_units").band.value, percent / 100 * 10000, 1e-9);
}

/* UBER is 2e-16 for each day, so the losses of new data add up as the square of the time. */
TEST(projection, a_fleet_sums_its_losses_as_it_wears)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", LIMIT * 100);
    set(&on, "reserve", "40blocks");
    nr_projection *projection = project(&on);
    const double days[] = {0, 10, 40, 100};
    nr_band shares[4];
    nr_fleet_failed(&projection->ensemble, days, 4, shares);
    for (size_t i = 0; i < 4; i++) {
        const double lost = 8 * SURE_BYTES * 2e-16 * (days[i] * days[i] + days[i]);
        CHECK_SHARE(shares[i].value, -expm1(-lost), 1e-6);
    }
    nr_projection_free(projection);
}

/* 1,000 for the first draw, down to 801 for the last, and 900 for the fitted profile. */
static double rank_of(const nr_load *load, const void *context)
{
    const nr_ensemble *ensemble = context;
    return load == &ensemble->load ? 900 : 1000 - (double)(load->study.profile - ensemble->draws);
}

TEST(projection, a_band_runs_from_the_fifth_of_200_draws_at_each_end)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", LIMIT);
    on.uncertainty = (nr_uncertainty){1, {NR_P_WEAR_RBER}, {{0.3 * 0.3}}};
    allocator_fail_at(0);
    nr_projection *projection = project(&on);
    const nr_band band = nr_ensemble_band(&projection->ensemble, rank_of, &projection->ensemble);
    CHECK_NEAR(band.low, 805, 0);
    CHECK_NEAR(band.value, 900, 0);
    CHECK_NEAR(band.high, 996, 0);
    nr_projection_free(projection);
    CHECK_EQUAL(allocator_live_blocks(), 0);
}

static double square(double x, const void *context)
{
    (void)context;
    return x * x;
}

TEST(projection, a_crossing_outside_the_search_is_zero_or_infinite)
{
    CHECK_SHARE(nr_solve(square, NULL, 49, 2, 10), 7, 1e-8);
    CHECK_NEAR(nr_solve(square, NULL, 3, 2, 10), 0, 0);
    CHECK(isinf(nr_solve(square, NULL, 101, 2, 10)));
}

TEST(projection, each_curve_moves_one_stress_and_holds_the_others)
{
    bench on;
    begin(&on);
    put(&on, "retention_rber", LIMIT);
    set(&on, "reads", "160KiB/day");
    set(&on, "hot_data", "1MiB");
    nr_projection *projection = project(&on);
    const nr_stress expected[NR_SWEEPS] = {
        [NR_SWEEP_FRESH] = {7, 0, 0},
        [NR_SWEEP_OLDEST] = {7, 100, 1000},
        [NR_SWEEP_AGE] = {200, 7 * 365.25, 0},
        [NR_SWEEP_READS] = {200, 0, 7},
    };
    for (nr_sweep sweep = 0; sweep < NR_SWEEPS; sweep++) {
        const nr_stress stress = nr_sweep_stress(projection, sweep, 7);
        CHECK_SHARE(stress.cycles, expected[sweep].cycles, 1e-9);
        CHECK_SHARE(stress.days, expected[sweep].days, 1e-9);
        CHECK_SHARE(stress.reads, expected[sweep].reads, 1e-9);
    }
    nr_projection_free(projection);
}

static nr_status give_tally(void *context, nr_stress stress, size_t index, nr_tally *tally,
                            nr_error *error)
{
    (void)stress, (void)index, (void)error;
    *tally = *(const nr_tally *)context;
    return NR_OK;
}

/* Of 101 pages with a mean of 50 errors and a deviation of 20. */
static nr_probe probe_that_loses(double pages)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", 1e-4);
    nr_projection *projection = project(&on);
    nr_tally tally = {101, pages, 101 * 50, 101 * (50 * 50 + 20 * 20)};
    REQUIRE(nr_projection_verify(projection, give_tally, &tally, NULL) == NR_OK);
    REQUIRE(projection->probe_count > 0);
    const nr_probe probe = projection->probes[0];
    nr_projection_free(projection);
    return probe;
}

/* Each side leaves out 5e-5, which is 3.8906 deviations. At the ends of its range Clopper and
 * Pearson's bound has a closed form. */
TEST(verification, intervals_hold_99_99_percent)
{
    const double all_alike = pow(5e-5, 1 / 101.0);
    CHECK_SHARE(probe_that_loses(0).loss.high, 1 - all_alike, 1e-6);
    CHECK_NEAR(probe_that_loses(0).loss.low, 0, 0);
    CHECK_SHARE(probe_that_loses(1).loss.low, 1 - pow(1 - 5e-5, 1 / 101.0), 1e-6);
    CHECK_SHARE(probe_that_loses(101).loss.low, all_alike, 1e-6);
    CHECK_NEAR(probe_that_loses(101).loss.high, 1, 0);

    const nr_band rber = probe_that_loses(1).rber;
    CHECK_SHARE(rber.value, 50 / 32768.0, 1e-9);
    CHECK_SHARE(rber.low, (50 - 3.8906 * 2) / 32768, 1e-5);
    CHECK_SHARE(rber.high, (50 + 3.8906 * 2) / 32768, 1e-5);
}
