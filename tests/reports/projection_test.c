/* Projections on profiles simple enough to work out by hand. */
#include "explore/measure.h"
#include "projection_bench.h"

#include <math.h>
#include <string.h>

TEST(projection, uber_is_right_far_into_the_tail)
{
    static const struct {
        uint32_t bits;
        uint32_t corrects;
        double rber;
        double chance;
    } exact[] = {
        {4109, 1, 1e-6, 8.416813e-6},  {4148, 4, 1e-5, 9.862305e-10}, {4200, 8, 1e-4, 7.625259e-10},
        {4264, 8, 1e-6, 1.268410e-27}, {8752, 40, 2e-3, 1.143391e-6},
    };
    for (size_t i = 0; i < sizeof exact / sizeof exact[0]; i++) {
        const nr_code code = {exact[i].bits, exact[i].corrects, 4096, 1, 0};
        CHECK_SHARE(nr_code_uber(&code, exact[i].rber), exact[i].chance / 4096, 1e-6);
    }
}

/* Deep in the tail the chance goes as the ninth power of the rate, whose log-normal mean is known.
 */
TEST(projection, uber_is_integrated_over_the_spread)
{
    bench on;
    begin(&on);
    put(&on, "block_spread", 0.3);
    put(&on, "page_spread", 0.4);
    nr_code code = nr_code_of(on.study.part, &on.profile, NR_OWN_ECC);
    const double spread = nr_code_uber(&code, 1e-12);
    code.spread = 0;
    CHECK_SHARE(spread / nr_code_uber(&code, 1e-12), exp(9 * 8 * 0.25 / 2), 1e-6);
}

TEST(projection, wear_ends_a_life)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", LIMIT);
    const nr_life life = life_of(&on);
    CHECK_SHARE(life.years.value, 500 / 365.25, 1e-5);
    CHECK_SHARE(life.terabytes, 500 * SURE_BYTES / 1e12, 1e-5);
    CHECK_SHARE(life.margin, 5, 1e-5);
    CHECK_EQUAL(life.limit, NR_LIMIT_WEAR);
    CHECK_EQUAL(life.beyond, 0);
    set(&on, "partition", "128MiB");
    CHECK_SHARE(days_of(&on), 125, 1e-5);
}

TEST(projection, the_rated_cycles_bound_the_margin)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", LIMIT / 200);
    CHECK_SHARE(days_of(&on), 100000, 1e-5);
    CHECK_SHARE(life_of(&on).margin, 500, 1e-5);
    put(&on, "valid_cycles", 150000);
    CHECK_SHARE(life_of(&on).margin, 750, 1e-5);
    CHECK_EQUAL(life_of(&on).beyond, NR_BEYOND_CYCLES);
    CHECK_EQUAL(life_of(&on).beyond_at_required, 0);
}

/* At 1.1 eV, 30 C ages 2.026 times as fast as 25 C, and 125 C 933.6 times as fast as 55 C. */
TEST(projection, retention_follows_the_temperatures)
{
    bench on;
    begin(&on);
    put(&on, "retention_rber", LIMIT);
    CHECK_SHARE(days_of(&on), 1000, 1e-5);
    CHECK_EQUAL(life_of(&on).limit, NR_LIMIT_RETENTION);
    set(&on, "retention", "100d");
    CHECK_SHARE(days_of(&on), 1000 - 202.6, 1e-4);
    CHECK_SHARE(figure_of(&on, "safe_refresh_days").band.value, 1000 - 202.6, 1e-4);
    CHECK_SHARE(figure_of(&on, "retention_days").band.value, 1000 / 2.026, 2e-4);
    set(&on, "retention", "0");
    set(&on, "temperature", "25C:300d:on,30C:200d:off");
    CHECK_SHARE(days_of(&on), 500 + (1000 - 300 - 405.2) / 2.026, 2e-4);
    set(&on, "temperature", "55C");
    const nr_figure bake = figure_of(&on, "bake_125c_hours");
    CHECK_SHARE(bake.band.value, 2400 / 933.6, 1e-4);
    CHECK(bake.extrapolated);
    CHECK(!figure_of(&on, "bake_85c_hours").extrapolated);
    set(&on, "temperature", "86C");
    CHECK_EQUAL(life_of(&on).beyond, NR_BEYOND_TEMPERATURE);
}

/* Errors go as cycles times age, which is greatest for data written halfway: 2(t/2)(t/2). */
TEST(projection, the_worst_data_is_neither_oldest_nor_newest)
{
    bench on;
    begin(&on);
    put(&on, "retention_rber", LIMIT);
    put(&on, "retention_cycle_exponent", 1);
    CHECK_SHARE(days_of(&on), sqrt(2e6), 1e-5);
    put(&on, "retention_cycle_exponent", 1.5);
    CHECK_SHARE(days_of(&on), 1000 * pow(pow(1.2, 1.5) * 0.4, -1 / 2.5), 1e-5);
}

TEST(projection, refresh_bounds_age_costs_wear_and_needs_power)
{
    bench on;
    begin(&on);
    put(&on, "retention_rber", LIMIT);
    set(&on, "refresh", "900d");
    CHECK(isinf(days_of(&on)));
    CHECK_EQUAL(life_of(&on).limit, NR_LIMIT_NONE);
    set(&on, "temperature", "25C:50d:on,25C:150d:off");
    CHECK_SHARE(days_of(&on), 1000, 1e-5);
    CHECK_SHARE(figure_of(&on, "safe_refresh_days").band.value, 850, 1e-5);
    set(&on, "refresh", "1d");
    set(&on, "reserve", "40blocks");
    CHECK_SHARE(figure_of(&on, "cycles").band.value, 300, 1e-9);
}

TEST(projection, reads_fall_on_the_hot_data)
{
    bench on;
    begin(&on);
    put(&on, "read_rber", LIMIT);
    set(&on, "reads", "160KiB/day");
    set(&on, "hot_data", "1MiB");
    CHECK_SHARE(days_of(&on), 100, 1e-5);
    CHECK_EQUAL(life_of(&on).limit, NR_LIMIT_READ_DISTURB);
    CHECK_NEAR(figure_of(&on, "safe_reads").band.value, 999.5, 0.5);
    set(&on, "reads", "1pages/h");
    set(&on, "hot_data", "1KiB");
    CHECK_SHARE(days_of(&on), 1000.0 / 24, 1e-5);
}

TEST(projection, bad_blocks_exhaust_the_reserve)
{
    bench on;
    begin(&on);
    put(&on, "factory_bad_share", 20.0 / 2048);
    put(&on, "early_bad_share", 20.0 / 2048);
    put(&on, "wearout_cycles", 1000);
    put(&on, "wearout_scale", 1e6);
    put(&on, "wearout_shape", 1);
    set(&on, "reserve", "30blocks");
    CHECK_SHARE(days_of(&on), 250, 1e-5);
    CHECK_EQUAL(life_of(&on).limit, NR_LIMIT_BAD_BLOCKS);
    CHECK_SHARE(figure_of(&on, "bad_blocks").band.value, 24, 1e-9);
    /* Now any one of the 2,008 others is too many: exp(-2008 c / 1e6) = 97%. */
    set(&on, "reserve", "40blocks");
    CHECK_SHARE(days_of(&on), (1000 - log(0.97) * 1e6 / 2008) / 2, 1e-5);
    CHECK_EQUAL(life_of(&on).beyond, NR_BEYOND_CYCLES);
    /* Half the chip has more than 10 of the 20 factory bad blocks in 41% of units. */
    set(&on, "partition", "256MiB");
    set(&on, "reserve", "10blocks");
    CHECK(days_of(&on) == 0);
}

TEST(projection, a_fleet_fails_by_the_bits_that_it_writes)
{
    bench on;
    begin(&on);
    put(&on, "floor_rber", LIMIT * 100);
    set(&on, "reserve", "40blocks");
    set(&on, "fleet", "1e6");
    const double share = 1 - exp(-1e-13 * 8 * SURE_BYTES * (2 * 100 + 1));
    const double reach = 1.96 * sqrt(1e6 * share * (1 - share));
    const nr_band units = figure_of(&on, "fleet_failed_units").band;
    CHECK_SHARE(units.value, 1e6 * share, 1e-6);
    CHECK_SHARE(units.high - units.value, reach, 1e-3);
    CHECK_SHARE(units.value - units.low, reach, 1e-3);
    /* Of 10 units at 8.1%, 95.8% of fleets lose up to two, and 99.4% up to three. */
    set(&on, "fleet", "10");
    CHECK_NEAR(figure_of(&on, "fleet_failed_units").band.high, 3, 1e-9);
}

TEST(projection, a_fit_gives_bands_and_is_judged_on_the_low_end)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", LIMIT);
    on.uncertainty = (nr_uncertainty){1, {NR_P_WEAR_RBER}, {{0.3 * 0.3}}};
    const nr_life life = life_of(&on);
    CHECK_NEAR(log(life.years.high / life.years.value), 1.96 * 0.3, 0.08);
    CHECK_NEAR(log(life.years.value / life.years.low), 1.96 * 0.3, 0.08);
    CHECK_SHARE(life.margin, life.years.low * 3.6525, 1e-9);
}

TEST(projection, the_strongest_input_comes_first)
{
    bench on;
    begin(&on);
    put(&on, "retention_rber", 1e-4);
    put(&on, "retention_time_exponent", 8);
    set(&on, "ecc", "part");
    nr_projection *projection = NULL;
    REQUIRE(nr_projection_new(&on.study, &projection, NULL) == NR_OK);
    CHECK(strcmp(nr_strongest_lever(projection), "temperature") == 0);
    const double years = projection->life.years.value;
    CHECK_SHARE(years / projection->levers[0].raised, exp(12765 * (1 / 298.15 - 1 / 308.15)), 1e-3);
    nr_projection_free(projection);
}

/* How many of the eight points agree, when the projection and the chip each have a profile. */
static size_t agreeing(const nr_part *part, const nr_profile *projected, const nr_profile *real,
                       uint32_t blocks)
{
    nr_mission mission;
    nr_error error;
    nr_projection *projection = NULL;
    REQUIRE(nr_mission_preset("jesd218-client", &mission, &error) == NR_OK);
    const nr_study study = {part, projected, NULL, &mission};
    REQUIRE(nr_projection_new(&study, &projection, &error) == NR_OK);
    nr_bench chip = {part, real, 1, blocks};
    REQUIRE(nr_projection_verify(projection, nr_measure, &chip, &error) == NR_OK);
    CHECK_EQUAL(projection->probe_count, 8);
    size_t count = 0;
    for (size_t i = 0; i < projection->probe_count; i++) {
        count += projection->probes[i].agrees;
    }
    nr_result *result = nr_result_new("project", "0");
    nr_projections_record(result, &projection, 1, "");
    CHECK_EQUAL(nr_result_view(result)->checks.items[1].outcome,
                count == 8 ? NR_OUTCOME_PASSED : NR_OUTCOME_FAILED);
    nr_result_free(result);
    nr_projection_free(projection);
    return count;
}

static nr_profile datasheet_of(const nr_part *part)
{
    nr_profile *built = NULL;
    REQUIRE(nr_part_profile(part, "datasheet", &built) == NR_OK);
    const nr_profile profile = *built;
    nr_profile_free(built);
    return profile;
}

TEST(verification, each_family_agrees_with_its_curves)
{
    static const char *const names[] = {"F50L4G41XB", "KFG1G16Q2C", "MT29F8G08ABABA", "K9GBG08U0A"};
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        const nr_part *part = nr_part_find(names[i]);
        const nr_profile profile = datasheet_of(part);
        CHECK_EQUAL(agreeing(part, &profile, &profile, 160), 8);
    }
}

TEST(verification, a_fifth_more_errors_on_either_side_disagrees)
{
    const nr_part *part = nr_part_find("F50L4G41XB");
    const nr_profile profile = datasheet_of(part);
    nr_profile worse = profile;
    worse.value[NR_P_WEAR_RBER] *= 1.2;
    worse.value[NR_P_RETENTION_RBER] *= 1.2;
    worse.value[NR_P_READ_RBER] *= 1.2;
    CHECK_EQUAL(agreeing(part, &profile, &worse, 256), 0);
    CHECK_EQUAL(agreeing(part, &worse, &profile, 256), 0);
}

/* The mean rate is the same, so only the count of lost pages can tell. */
TEST(verification, another_spread_disagrees)
{
    const nr_part *part = nr_part_find("F50L4G41XB");
    const nr_profile profile = datasheet_of(part);
    nr_profile wider = profile;
    wider.value[NR_P_BLOCK_SPREAD] = 0.8;
    CHECK(agreeing(part, &wider, &profile, 256) <= 4);
}
