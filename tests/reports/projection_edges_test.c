/* The projection's bounds, bands and marks, at both edges, and its statistics in closed form. */
#include "projection_bench.h"

static nr_status load_of(const bench *on, nr_load *load)
{
    return nr_load_prepare(&on->study, load, NULL);
}

TEST(projection_edges, a_partition_is_one_block_to_all_and_keeps_one_past_its_reserve)
{
    static const struct {
        double bytes;
        double reserve;
        nr_status status;
        uint32_t blocks;
    } cases[] = {
        {1, 0, NR_ERR_RANGE, 0},
        {BLOCK_BYTES - 1, 0, NR_ERR_RANGE, 0},
        {BLOCK_BYTES, 0, NR_OK, 1},
        {2049 * BLOCK_BYTES - 1, 2047, NR_OK, 2048},
        {2049 * BLOCK_BYTES, 0, NR_ERR_RANGE, 0},
        {0, 2048, NR_ERR_RANGE, 0},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        bench on;
        begin(&on);
        on.mission.reserve_share = 0;
        on.mission.reserve_blocks = cases[i].reserve;
        on.mission.partition_bytes = cases[i].bytes;
        nr_load load;
        CHECK_EQUAL(load_of(&on, &load), cases[i].status);
        CHECK_EQUAL(load.blocks, cases[i].blocks);
    }
}

TEST(projection_edges, a_code_grows_by_13_bits_for_each_that_it_corrects)
{
    bench on;
    begin(&on);
    const nr_code code = nr_code_of(on.study.part, &on.profile, 12);
    CHECK_EQUAL(code.bits, 4288 + 4 * 13);
    CHECK_EQUAL(code.per_page, 8);
    /* OneNAND's 24 parity bits less 13. */
    CHECK_EQUAL(nr_code_of(nr_part_find("KFG1G16Q2C"), &on.profile, 0).bits, 4107);
}

/* Without correction a page lives if all its bits do. At a small rate the spread's mean is 1. */
TEST(projection_edges, a_page_is_lost_with_any_of_its_codewords)
{
    nr_code code = {100, 0, 64, 8, 0};
    CHECK_SHARE(nr_code_page_loss(&code, 1e-3), 1 - pow(0.999, 800), 1e-9);
    CHECK_SHARE(nr_code_rber_for_page_loss(&code, 0.5), 1 - pow(0.5, 1 / 800.0), 1e-7);
    CHECK_SHARE(nr_code_rber_for_page_loss(&code, 800e-14), 1e-14, 1e-6);
    code.spread = 1;
    CHECK_SHARE(nr_code_page_loss(&code, 1e-14), 800e-14, 1e-8);
    code = (nr_code){1, 0, 1, 1, 0};
    CHECK_SHARE(nr_code_page_loss(&code, 0.9), 0.5, 1e-9);
    CHECK_NEAR(nr_code_rber_for_page_loss(&code, 0.6), 0.5, 0);
}

/* Two of the 2,048 blocks are bad from the start. Each of the others has worn out with chance
 * 1/2 once it is ln 2 scales past 1,000 cycles. The partition has 2 blocks. */
TEST(projection_edges, bad_blocks_are_hypergeometric_and_then_binomial)
{
    bench on;
    begin(&on);
    put(&on, "factory_bad_share", 2.0 / 2048);
    put(&on, "wearout_cycles", 1000);
    put(&on, "wearout_scale", 1000);
    put(&on, "wearout_shape", 1);
    set(&on, "partition", "512KiB");
    set(&on, "reserve", "1blocks");
    nr_load load;
    REQUIRE(load_of(&on, &load) == NR_OK);
    const double both = 2.0 / 2048 / 2047;
    const double one = 2 * 2.0 / 2048 * 2046 / 2047;
    CHECK_SHARE(nr_reserve_exhausted(&load, 1000), both, 1e-9);
    CHECK_SHARE(nr_reserve_exhausted(&load, 1000 + 1000 * log(2)),
                both + one / 2 + (1 - both - one) / 4, 1e-9);
    CHECK(!nr_blocks_extrapolated(&load, 1000) && nr_blocks_extrapolated(&load, 1000.5));
    put(&on, "valid_cycles", 10);
    CHECK(!nr_blocks_extrapolated(&load, 10) && nr_blocks_extrapolated(&load, 10.5));
    put(&on, "factory_bad_share", 1);
    CHECK_NEAR(nr_reserve_exhausted(&load, 0), 1, 1e-9);
}

static double binomial_quantile(double quantile, double chance, double units)
{
    double sum = 0;
    uint32_t failed = 0;
    for (;; failed++) {
        sum += exp(lgamma(units + 1) - lgamma(failed + 1.0) - lgamma(units - failed + 1) +
                   failed * log(chance) + (units - failed) * log1p(-chance));
        if (sum >= quantile) {
            return failed;
        }
    }
}

/* 8.1% fail, so the variance passes 1,000 at 13,400 units. */
TEST(projection_edges, a_fleets_band_is_binomial_up_to_a_variance_of_1000_and_then_normal)
{
    bench on;
    begin(&on);
    put(&on, "floor_rber", LIMIT * 100);
    set(&on, "reserve", "40blocks");
    const double share = 1 - exp(-1e-13 * 8 * SURE_BYTES * (2 * 100 + 1));
    const double fleets[] = {1, 30, 100, 13000};
    for (size_t i = 0; i < sizeof fleets / sizeof fleets[0]; i++) {
        on.mission.fleet = fleets[i];
        const nr_band units = figure_of(&on, "fleet_failed_units").band;
        CHECK_NEAR(units.low, binomial_quantile(0.025, share, fleets[i]), 1e-6);
        CHECK_NEAR(units.high, binomial_quantile(0.975, share, fleets[i]), 1e-6);
    }
    on.mission.fleet = 14000;
    const double reach = 1.959964 * sqrt(14000 * share * (1 - share));
    const nr_band units = figure_of(&on, "fleet_failed_units").band;
    CHECK_NEAR(units.low, 14000 * share - reach, 0.005);
    CHECK_NEAR(units.high, 14000 * share + reach, 0.005);
    put(&on, "floor_rber", 0);
    CHECK_NEAR(figure_of(&on, "fleet_failed_units").band.high, 0, 0);
    put(&on, "floor_rber", 0.1);
    CHECK_NEAR(figure_of(&on, "fleet_failed_units").band.low, 14000, 0);
}

/* UBER is 1e-16 for each day of age. New data stays for a cycle, and the oldest for 10 days. */
TEST(projection_edges, a_fleet_loses_new_refreshed_and_shelved_data)
{
    bench on;
    begin(&on);
    put(&on, "retention_rber", LIMIT * 100);
    set(&on, "reserve", "40blocks");
    set(&on, "refresh", "10d");
    set(&on, "retention", "5d");
    set(&on, "retention_temperature", "25C");
    nr_projection *projection = project(&on);
    const double days[] = {1, 10, 10 + 1e-9, 30};
    nr_band shares[4];
    nr_fleet_failed(&projection->ensemble, days, 4, shares);
    for (size_t i = 0; i < 4; i++) {
        const double new_data = 2 * days[i] / 2.1;
        const double refreshed = fmax(days[i] - 10, 0);
        const double shelved = fmin(days[i], 10) + 5;
        const double lost = 8 * SURE_BYTES * 1e-16 * (new_data + refreshed + shelved);
        CHECK_SHARE(shares[i].value, -expm1(-lost), 1e-6);
    }
    nr_projection_free(projection);
}

/* With wear alone in doubt, every rate has the band of one factor, and the life its inverse. */
TEST(projection_edges, one_doubt_gives_every_figure_its_band)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", LIMIT);
    set(&on, "fleet", "1e9");
    on.uncertainty = (nr_uncertainty){1, {NR_P_WEAR_RBER}, {{0.3 * 0.3}}};
    const nr_band rber = figure_of(&on, "rber").band;
    const double down = rber.low / rber.value;
    const double up = rber.high / rber.value;
    CHECK(down < 0.6 && up > 1.6);
    const nr_band uber = figure_of(&on, "uber").band;
    CHECK_SHARE(uber.low, 2e-16 * down, 1e-5);
    CHECK_SHARE(uber.high, 2e-16 * up, 1e-5);
    const nr_band written = figure_of(&on, "terabytes_written").band;
    CHECK_SHARE(written.low, 500 * SURE_BYTES / 1e12 / up, 1e-5);
    CHECK_SHARE(written.high, 500 * SURE_BYTES / 1e12 / down, 1e-5);
    const nr_band failed = figure_of(&on, "fleet_failed_percent").band;
    CHECK_SHARE(failed.low, failed.value * down, 0.05);
    CHECK_SHARE(failed.high, failed.value * up, 0.05);
}

/* Hours at 25 C are the same age at any energy; those at 85 C are not. */
TEST(projection_edges, a_doubtful_energy_widens_only_ages_from_another_temperature)
{
    bench on;
    begin(&on);
    put(&on, "retention_rber", LIMIT);
    on.uncertainty = (nr_uncertainty){1, {NR_P_ACTIVATION_ENERGY}, {{0.01 * 0.01}}};
    nr_projection *projection = project(&on);
    const nr_stress stress = {0, 1000, 0};
    CHECK_SHARE(nr_ensemble_rber(&projection->ensemble, stress, 25).high, LIMIT, 1e-9);
    const double temperatures[] = {85, 30};
    for (size_t i = 0; i < 2; i++) {
        const nr_band band = nr_ensemble_rber(&projection->ensemble, stress, temperatures[i]);
        CHECK_SHARE(band.value, LIMIT, 1e-9);
        CHECK_SHARE(log(band.high / LIMIT), 0.0196 * log(pace_at(temperatures[i])), 0.15);
    }
    nr_projection_free(projection);
}

/* The figures that are marked, each with a space before it. */
static void check_marked(const bench *on, const char *expected)
{
    nr_projection *projection = project(on);
    nr_text marked = {0};
    for (size_t i = 0; i < projection->figure_count; i++) {
        if (projection->figures[i].extrapolated) {
            nr_text_printf(&marked, " %s", projection->figures[i].key);
        }
    }
    CHECK_EQUAL(marked.length, strlen(expected));
    CHECK(strcmp(nr_text_string(&marked), expected) == 0);
    nr_text_free(&marked);
    nr_projection_free(projection);
}

/* The required life ends at 200 cycles and 100 days, and the real one at 1,000 cycles. New data
 * could then take 800 days, or 8,000 reads. */
TEST(projection_edges, a_figure_is_marked_when_its_own_stress_is_out_of_range)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", LIMIT);
    put(&on, "retention_rber", LIMIT);
    put(&on, "read_rber", LIMIT / 10);
    check_marked(&on, " bake_125c_hours");
    put(&on, "valid_max_celsius", 125);
    check_marked(&on, "");
    put(&on, "valid_reads", 7990);
    check_marked(&on, " safe_reads");
    put(&on, "valid_reads", 8010);
    put(&on, "valid_days", 790);
    check_marked(&on, " retention_days safe_refresh_days");
    put(&on, "valid_days", 810);
    put(&on, "wearout_cycles", 199);
    check_marked(&on, " bad_blocks fleet_failed_percent fleet_failed_units");
    put(&on, "wearout_cycles", 1e6);
    put(&on, "valid_cycles", 201);
    check_marked(&on, " life_years terabytes_written margin");
    put(&on, "valid_cycles", 199);
    check_marked(&on, " life_years terabytes_written margin rber uber retention_days"
                      " safe_refresh_days safe_reads bad_blocks fleet_failed_percent"
                      " fleet_failed_units");
}

TEST(projection_edges, each_stress_and_temperature_has_its_own_way_of_being_beyond)
{
    bench on;
    begin(&on);
    put(&on, "valid_cycles", 1);
    put(&on, "valid_days", 1);
    put(&on, "valid_reads", 1);
    CHECK_EQUAL(nr_beyond(&on.profile, (nr_stress){1, 1, 1}, 85), 0);
    CHECK_EQUAL(nr_beyond(&on.profile, (nr_stress){2, 1, 1}, 85), NR_BEYOND_CYCLES);
    CHECK_EQUAL(nr_beyond(&on.profile, (nr_stress){1, 2, 1}, 85), NR_BEYOND_AGE);
    CHECK_EQUAL(nr_beyond(&on.profile, (nr_stress){1, 1, 2}, 85), NR_BEYOND_READS);
    CHECK_EQUAL(nr_beyond(&on.profile, (nr_stress){1, 0.5, 1}, 86), NR_BEYOND_TEMPERATURE);
    CHECK_EQUAL(nr_beyond(&on.profile, (nr_stress){1, 0, 1}, 86), 0);

    const nr_stress young = {0, 0.5, 0};
    nr_load load;
    set(&on, "retention_temperature", "86C");
    REQUIRE(load_of(&on, &load) == NR_OK);
    CHECK_EQUAL(nr_load_beyond(&load, young), 0);
    set(&on, "retention", "1h");
    CHECK_EQUAL(nr_load_beyond(&load, young), NR_BEYOND_TEMPERATURE);
    set(&on, "retention", "0");
    set(&on, "temperature", "25C:1h:on,-41C:1h:off");
    REQUIRE(load_of(&on, &load) == NR_OK);
    CHECK_EQUAL(nr_load_beyond(&load, young), NR_BEYOND_TEMPERATURE);
}

/* 40 reads a day fall on 4 blocks, all in the powered quarter of each 4 days. */
TEST(projection_edges, part_of_a_period_is_spent_hot_and_powered)
{
    bench on;
    begin(&on);
    set(&on, "temperature", "25C:1d:on,35C:3d:off");
    set(&on, "reads", "40pages/day");
    set(&on, "hot_data", "1MiB");
    nr_load load;
    REQUIRE(load_of(&on, &load) == NR_OK);
    const double hot = pace_at(35);
    CHECK_SHARE(nr_load_stress(&load, 0, 0.5, false).days, 0.5 * hot, 1e-4);
    CHECK_SHARE(nr_load_stress(&load, 0, 0.5, false).reads, 20, 1e-9);
    CHECK_SHARE(nr_load_stress(&load, 0, 7.5, false).days, 6 * hot + 1.5, 1e-4);
    CHECK_SHARE(nr_load_stress(&load, 0, 7.5, false).reads, 80, 1e-9);
}

TEST(projection_edges, nothing_written_is_no_terabytes_and_a_life_stops_at_the_horizon)
{
    bench on;
    begin(&on);
    on.mission.write_bytes = 0;
    CHECK_NEAR(life_of(&on).terabytes, 0, 0);
    CHECK_NEAR(life_of(&on).assured_years, 1000, 0);
    put(&on, "retention_rber", LIMIT / 365);
    CHECK_SHARE(days_of(&on), 365000, 1e-5);
    put(&on, "retention_rber", LIMIT / 366);
    CHECK(isinf(days_of(&on)));
}

typedef struct asked {
    size_t count;
    double pages;
    nr_stress stresses[NR_MOST_PROBES];
} asked;

static nr_status note_stress(void *context, nr_stress stress, size_t index, nr_tally *tally,
                             nr_error *error)
{
    (void)error;
    asked *so_far = context;
    so_far->stresses[index] = stress;
    so_far->count++;
    *tally = (nr_tally){.pages = so_far->pages};
    return NR_OK;
}

/* A page is eight codewords of 4,288 bits, each lost at its ninth error. */
static double page_loss_at(double rber)
{
    double term = pow(1 - rber, 4288);
    double kept = 0;
    for (int errors = 0; errors <= 8; errors++) {
        kept += term;
        term *= (4288.0 - errors) / (errors + 1) * rber / (1 - rber);
    }
    return 1 - pow(kept, 8);
}

TEST(verification, probes_where_5_and_50_percent_of_pages_are_lost)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", 1e-5);
    put(&on, "retention_rber", 2e-5);
    put(&on, "read_rber", 3e-5);
    nr_projection *projection = project(&on);
    asked seen = {.pages = 2};
    CHECK_EQUAL(nr_projection_verify(projection, note_stress, &seen, NULL), NR_OK);
    CHECK_EQUAL(seen.count, 8);
    for (size_t i = 0; i < 8; i++) {
        const nr_stress stress = seen.stresses[i];
        const double rber = (stress.cycles + 2 * stress.days + 3 * stress.reads) * 1e-8;
        CHECK_SHARE(page_loss_at(rber), i < 4 ? 0.05 : 0.5, 1e-3);
        CHECK(stress.cycles == round(stress.cycles) && stress.reads == round(stress.reads));
        CHECK(!projection->probes[i].agrees);
    }
    seen.pages = 1;
    CHECK_EQUAL(nr_projection_verify(projection, note_stress, &seen, NULL), NR_ERR_RANGE);
    CHECK_EQUAL(projection->probe_count, 0);
    nr_projection_free(projection);
}

/* Each stress alone gives a rate of 1e-3 at its reference, which is moved over many decades. */
TEST(verification, each_curve_is_searched_over_its_own_range)
{
    static const struct {
        nr_sweep sweep;
        const char *rate;
        const char *reference;
        double amount;
        double unit;
    } curves[] = {
        {NR_SWEEP_FRESH, "wear_rber", "reference_cycles", 2, 1},
        {NR_SWEEP_FRESH, "wear_rber", "reference_cycles", 5e8, 1},
        {NR_SWEEP_AGE, "retention_rber", "reference_days", 1e-6, 365.25},
        {NR_SWEEP_AGE, "retention_rber", "reference_days", 2e14, 365.25},
        {NR_SWEEP_READS, "read_rber", "reference_reads", 2, 1},
        {NR_SWEEP_READS, "read_rber", "reference_reads", 5e14, 1},
    };
    for (size_t i = 0; i < sizeof curves / sizeof curves[0]; i++) {
        bench on;
        begin(&on);
        put(&on, curves[i].rate, 1e-3);
        put(&on, curves[i].reference, curves[i].amount);
        nr_projection *projection = project(&on);
        CHECK_SHARE(nr_sweep_find(projection, curves[i].sweep, page_loss_at(1e-3)),
                    curves[i].amount / curves[i].unit, 1e-6);
        nr_projection_free(projection);
    }
}
