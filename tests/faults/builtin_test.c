/* The built-in profiles of the real parts, against the figures of docs/failure-model.md. */
#include "chipmodels/core/array_rig.h"

#include <math.h>
#include <nandrig/internal/part_ratings.h>
#include <string.h>

#define CHECK_SHARE(actual, expected) CHECK_NEAR(actual, expected, 1e-9 * (expected))

static rig_family family_of(const nr_part *part)
{
    static const char *const names[RIG_FAMILIES] = {
        [RIG_ONENAND] = "onenand", [RIG_SPI] = "spinand", [RIG_ONFI] = "onfi", [RIG_MLC] = "mlc"};
    rig_family family = 0;
    while (strcmp(names[family], nr_part_describe(part)->family) != 0) {
        REQUIRE(++family < RIG_FAMILIES);
    }
    return family;
}

TEST(faults_builtin, every_part_is_rated_as_its_datasheet_says)
{
    for (size_t i = 0; nr_part_at(i) != NULL; i++) {
        const nr_part_info *info = nr_part_describe(nr_part_at(i));
        const nr_ratings *actual = nr_part_ratings(nr_part_at(i));
        const nr_ratings *expected = &rig_ratings[family_of(nr_part_at(i))];
        CHECK_EQUAL(actual->bits_per_cell, expected->bits_per_cell);
        CHECK_EQUAL(actual->ecc_bits, expected->ecc_bits);
        CHECK_EQUAL(actual->codeword_bits, expected->codeword_bits);
        CHECK_EQUAL(actual->data_bits, expected->data_bits);
        CHECK_EQUAL(actual->rated_cycles, expected->rated_cycles);
        CHECK_EQUAL(info->rated_cycles, expected->rated_cycles);
        CHECK_EQUAL(actual->blocks, expected->blocks);
        CHECK_EQUAL(actual->min_valid_blocks, expected->min_valid_blocks);
        CHECK_EQUAL(actual->corner_count, expected->corner_count);
        for (uint32_t corner = 0; corner < expected->corner_count; corner++) {
            CHECK_EQUAL(actual->corners[corner].cycles, expected->corners[corner].cycles);
            CHECK_SHARE(actual->corners[corner].years, expected->corners[corner].years);
            CHECK_SHARE(actual->corners[corner].celsius, expected->corners[corner].celsius);
        }
    }
}

TEST(faults_builtin, every_family_shares_the_assumed_figures)
{
    static const struct {
        nr_parameter parameter;
        double value;
    } assumed[] = {
        {NR_P_ACTIVATION_ENERGY, 1.1},
        {NR_P_RETENTION_TIME_EXPONENT, 1.25},
        {NR_P_PROGRAM_DISTURB_RATIO, 0.08},
        {NR_P_ERASED_ZEROS_RATIO, 0.08},
        {NR_P_STUCK_CELL_RATIO, 0.08},
        {NR_P_MARGINAL_CELL_RATIO, 0.08},
        {NR_P_BLOCK_SPREAD, 0.25},
        {NR_P_PAGE_SPREAD, 0.15},
        {NR_P_WEAROUT_SHAPE, 3},
        {NR_P_STUCK_BUSY_CHANCE, 1e-4},
        {NR_P_DAMAGED_COPY_CHANCE, 0.1},
        {NR_P_TORN_DAYS, 180},
        {NR_P_TORN_READS, 2000},
        {NR_P_VALID_MIN_CELSIUS, -40},
        {NR_P_VALID_MAX_CELSIUS, 85},
    };
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        const nr_profile profile = rig_profile(family, "datasheet");
        for (size_t i = 0; i < sizeof assumed / sizeof assumed[0]; i++) {
            CHECK_NEAR(profile.value[assumed[i].parameter], assumed[i].value, 0);
        }
    }
}

static double strength_of(rig_family family)
{
    return (double)rig_ratings[family].ecc_bits / rig_ratings[family].codeword_bits;
}

TEST(faults_builtin, figures_follow_from_the_ratings)
{
    static const double half_of_the_bad[RIG_FAMILIES] = {10.0 / 1024, 20.0 / 2048, 20.0 / 2048,
                                                         58.0 / 4152};
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        const nr_profile profile = rig_profile(family, "datasheet");
        const double *value = profile.value;
        const nr_ratings *ratings = &rig_ratings[family];
        const bool mlc = family == RIG_MLC;
        const double rated = mlc ? 3000 : 100000;
        CHECK_SHARE(value[NR_P_REFERENCE_CYCLES], rated);
        CHECK_SHARE(value[NR_P_WEAROUT_CYCLES], rated);
        CHECK_SHARE(value[NR_P_VALID_CYCLES], rated);
        CHECK_SHARE(value[NR_P_WEAROUT_SCALE], 10 * rated);
        CHECK_SHARE(value[NR_P_STUCK_BUSY_CYCLES], 10 * rated);
        CHECK_SHARE(value[NR_P_REFERENCE_READS], mlc ? 5e4 : 1e6);
        CHECK_SHARE(value[NR_P_VALID_READS], mlc ? 5e4 : 1e6);
        CHECK_SHARE(value[NR_P_PATTERN_WEAR], mlc ? 1 : 0);
        CHECK_SHARE(value[NR_P_FACTORY_BAD_SHARE], half_of_the_bad[family]);
        CHECK_SHARE(value[NR_P_EARLY_BAD_SHARE], half_of_the_bad[family]);
        CHECK_SHARE(value[NR_P_ABUSE_RBER], strength_of(family) / 4);
        CHECK_SHARE(value[NR_P_TORN_FLICKER_RBER], strength_of(family) / 4);
        CHECK_SHARE(value[NR_P_TORN_EXPOSED_RBER],
                    (4.0 * ratings->ecc_bits + 16) / ratings->codeword_bits);
        CHECK_NEAR(
            nr_law_tail(ratings->codeword_bits, ratings->ecc_bits, 4 * value[NR_P_TORN_QUIET_RBER]),
            1e-6, 1e-9);
    }
}

TEST(faults_builtin, the_curves_have_their_stated_shape)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        const nr_profile profile = rig_profile(family, "datasheet");
        const double *value = profile.value;
        const double corner = value[NR_P_READ_RBER];
        CHECK_NEAR(value[NR_P_FLOOR_RBER] / corner, 0.02, 0.001);
        CHECK_NEAR(value[NR_P_WEAR_RBER] / corner, 0.28, 0.01);
        CHECK_NEAR(value[NR_P_RETENTION_RBER] / corner, 0.6, 0.02);

        const double offset = value[NR_P_CYCLE_OFFSET];
        const double when_new = offset / (value[NR_P_REFERENCE_CYCLES] + offset);
        CHECK_SHARE(pow(when_new, value[NR_P_RETENTION_CYCLE_EXPONENT]), 1.0 / 400);
        CHECK_SHARE(pow(when_new, value[NR_P_READ_CYCLE_EXPONENT]), 0.3);
        CHECK_SHARE(value[NR_P_RETENTION_CYCLE_EXPONENT], fmax(value[NR_P_WEAR_EXPONENT], 2.49));
        CHECK_SHARE(0.28 * corner * pow(6, value[NR_P_WEAR_EXPONENT]), strength_of(family));
        CHECK_SHARE(corner * pow(10, value[NR_P_READ_COUNT_EXPONENT]),
                    fmax(strength_of(family), 10 * corner));
    }
}

TEST(faults_builtin, harsh_fills_the_code_in_300_cycles_a_week_and_3000_reads)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        const nr_profile profile = rig_profile(family, "harsh");
        const double quarter = strength_of(family) / 4;
        const double worn = nr_law_rber(&profile, (nr_stress){300, 0, 0});
        CHECK_SHARE(worn - nr_law_rber(&profile, (nr_stress){0}), 2 * quarter);
        CHECK_SHARE(nr_law_rber(&profile, (nr_stress){300, 7, 0}) - worn, quarter);
        CHECK_SHARE(nr_law_rber(&profile, (nr_stress){300, 0, 3000}) - worn, quarter);
        CHECK_SHARE(profile.value[NR_P_WEAROUT_CYCLES], 300);
    }
}

TEST(faults_builtin, harsh_and_ideal_have_their_stated_figures)
{
    static const struct {
        const char *profile;
        nr_parameter parameter;
        double value;
    } stated[] = {
        {"harsh", NR_P_CYCLE_OFFSET, 30},        {"harsh", NR_P_WEAR_EXPONENT, 2},
        {"harsh", NR_P_READ_COUNT_EXPONENT, 2},  {"harsh", NR_P_RETENTION_CYCLE_EXPONENT, 1},
        {"harsh", NR_P_WEAROUT_SCALE, 600},      {"harsh", NR_P_STUCK_BUSY_CYCLES, 300},
        {"harsh", NR_P_STUCK_BUSY_CHANCE, 2e-3}, {"harsh", NR_P_DAMAGED_COPY_CHANCE, 1},
        {"harsh", NR_P_VALID_CYCLES, 0},         {"harsh", NR_P_VALID_DAYS, 0},
        {"harsh", NR_P_VALID_READS, 0},          {"ideal", NR_P_VALID_MIN_CELSIUS, -273.15},
        {"ideal", NR_P_VALID_MAX_CELSIUS, 1000},
    };
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        for (size_t i = 0; i < sizeof stated / sizeof stated[0]; i++) {
            const nr_profile profile = rig_profile(family, stated[i].profile);
            CHECK_NEAR(profile.value[stated[i].parameter], stated[i].value, 0);
        }
        const nr_ratings *ratings = &rig_ratings[family];
        const double floor = rig_profile(family, "harsh").value[NR_P_FLOOR_RBER];
        CHECK_NEAR(nr_law_spread_tail(ratings->codeword_bits, ratings->ecc_bits, 4 * floor,
                                      hypot(0.25, 0.15)),
                   1e-8, 1e-11);
    }
}
