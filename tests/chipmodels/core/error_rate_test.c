/* Sampled bit errors against the law: their rate, their spread and their direction. */
#include "array_rig.h"
#include "support/statistics.h"

#include <string.h>

enum {
    CYCLES = 3000,
    HOURS = 400 * 24,
    READS = 90000,
    SAMPLE_PAGES = 256
};

/* The rates of rig_law() under that stress, worked out by hand. With 3,000 cycles the offset gives
 * u = 3500 / 1500. The two pages at the ends of a block have one neighbour only, which takes under
 * 1.1% from program disturb. */
static const double rates[NR_BIT_MECHANISMS] = {
    [NR_FAULT_WEAR] = 1.1e-3,           /* 2e-4 + 1e-4 * 3^2 */
    [NR_FAULT_RETENTION] = 9.240e-4,    /* 3e-5 * u^2 * 4^1.25 */
    [NR_FAULT_READ_DISTURB] = 8.249e-4, /* 2e-5 * u^0.5 * 9^1.5 */
    [NR_FAULT_PROGRAM_DISTURB] = 9.9e-4,
    [NR_FAULT_ERASED_ZEROS] = 8.8e-4,
    [NR_FAULT_STUCK_CELL] = 7.7e-4,
    [NR_FAULT_MARGINAL_CELL] = 6.6e-4,
};

typedef struct sample {
    double bits;
    double errors;
    double to_zero;
    double fired;
} sample;

/* Stresses whole blocks. Unless NULL, `data` is what every page holds; else it is random. */
static sample measure(rig_family family, nr_fault mechanism, double scale, const uint8_t *data)
{
    const nr_profile profile = rig_law_of(mechanism, scale);
    rig bench = rig_open_with(family, &profile, 1);
    const uint32_t pages = bench.layout.pages_per_block;
    sample seen = {.bits = SAMPLE_PAGES * 8.0 * bench.layout.page_bytes};
    for (uint32_t block = 0; block < SAMPLE_PAGES / pages; block++) {
        rig_wear(&bench, block, CYCLES);
        for (uint32_t page = 0; page < pages; page++) {
            rig_program(&bench, block, page, data != NULL ? data : rig_data(block, page), 1);
        }
        rig_stress(&bench, block, HOURS, READS);
        for (uint32_t page = 0; page < pages; page++) {
            const rig_errors errors =
                rig_read(&bench, block, page, data != NULL ? data : rig_data(block, page));
            seen.errors += errors.total;
            seen.to_zero += errors.to_zero;
        }
    }
    seen.fired = (double)bench.fired.count[mechanism];
    rig_close(&bench);
    return seen;
}

TEST(faults_rate, each_mechanism_follows_the_law_and_is_counted)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        for (int mechanism = 0; mechanism < NR_BIT_MECHANISMS; mechanism++) {
            const sample seen = measure(family, mechanism, 1, NULL);
            CHECK_COUNT(seen.errors, rates[mechanism] * seen.bits);
            CHECK_EQUAL(seen.fired, seen.errors);
        }
    }
}

TEST(faults_rate, a_rate_that_is_wrong_by_a_fifth_is_rejected)
{
    for (int mechanism = 0; mechanism < NR_BIT_MECHANISMS; mechanism++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            const sample seen = measure(RIG_ONENAND, mechanism, 1 + sign * 0.2, NULL);
            const double expected = rates[mechanism] * seen.bits;
            CHECK(!stats_agrees(seen.errors, expected, sqrt(expected)));
        }
    }
}

/* Most pages then have no error, and the model takes a short cut to say so. */
TEST(faults_rate, holds_where_errors_are_rare)
{
    const nr_profile profile = rig_law_of(NR_FAULT_WEAR, 0.03);
    rig bench = rig_open_with(RIG_ONENAND, &profile, 1);
    double errors = 0;
    for (uint32_t block = 0; block < 64; block++) {
        rig_wear(&bench, block, CYCLES);
        errors += rig_fill_and_count(&bench, block, 64);
    }
    CHECK_COUNT(errors, 0.03 * 1.1e-3 * 64 * 64 * 2112 * 8);
    rig_close(&bench);
}

/* Each zero is lost with chance 1 - exp(-2 * rate), and half the cells are zeros. */
TEST(faults_rate, saturates_where_errors_are_dense)
{
    const sample seen = measure(RIG_ONENAND, NR_FAULT_RETENTION, 300, NULL);
    CHECK_COUNT(seen.errors, seen.bits * (1 - exp(-2 * 300 * 9.2395e-4)) / 2);
}

TEST(faults_rate, slc_cells_flip_in_their_physical_direction)
{
    static const nr_fault upward[] = {NR_FAULT_READ_DISTURB, NR_FAULT_PROGRAM_DISTURB,
                                      NR_FAULT_ERASED_ZEROS};
    for (size_t i = 0; i < sizeof upward / sizeof upward[0]; i++) {
        const sample seen = measure(RIG_SPI, upward[i], 1, NULL);
        CHECK_EQUAL(seen.to_zero, seen.errors);
    }
    CHECK_EQUAL(measure(RIG_SPI, NR_FAULT_RETENTION, 1, NULL).to_zero, 0);
    const sample worn = measure(RIG_SPI, NR_FAULT_WEAR, 1, NULL);
    CHECK_COUNT(worn.to_zero, 1.1e-3 * worn.bits / 2);
}

TEST(faults_rate, errors_depend_on_the_data)
{
    CHECK_EQUAL(measure(RIG_SPI, NR_FAULT_RETENTION, 1, rig_filled(0xFF)).errors, 0);
    CHECK_EQUAL(measure(RIG_SPI, NR_FAULT_READ_DISTURB, 1, rig_filled(0x00)).errors, 0);
    const sample zeros = measure(RIG_SPI, NR_FAULT_RETENTION, 1, rig_filled(0x00));
    CHECK_COUNT(zeros.errors, 2 * rates[NR_FAULT_RETENTION] * zeros.bits);
    const sample ones = measure(RIG_SPI, NR_FAULT_READ_DISTURB, 1, rig_filled(0xFF));
    CHECK_COUNT(ones.errors, 2 * rates[NR_FAULT_READ_DISTURB] * ones.bits);
}

TEST(faults_rate, erased_pages_show_zeros_once_the_block_has_been_used)
{
    const nr_profile profile = rig_law_of(NR_FAULT_ERASED_ZEROS, 1);
    rig bench = rig_open_with(RIG_SPI, &profile, 1);
    rig_wear(&bench, 1, CYCLES);
    double zeros[2] = {0};
    for (uint32_t page = 0; page < 64; page++) {
        zeros[0] += rig_read(&bench, 0, page, rig_filled(0xFF)).total;
        zeros[1] += rig_read(&bench, 1, page, rig_filled(0xFF)).total;
    }
    CHECK_EQUAL(zeros[0], 0);
    CHECK_COUNT(zeros[1], 2 * 8.8e-4 * 64 * 4352 * 8);
    rig_close(&bench);
}

enum {
    SPREAD_PAGES = 1024
};

/* 4 * 1.1e-3 of a OneNAND page's 16,896 cells. */
static const double spread_mean = 74.34;

/* The errors of pages in as many blocks, or in as few, over the mean. */
static void sample_spread(const char *parameter, bool across_blocks, uint32_t cycles,
                          double *factors)
{
    nr_profile profile = rig_law_of(NR_FAULT_WEAR, 4);
    rig_set(&profile, parameter, 0.5);
    rig bench = rig_open_with(RIG_ONENAND, &profile, 1);
    for (uint32_t i = 0; i < SPREAD_PAGES; i++) {
        const uint32_t block = across_blocks ? i : i / 64;
        const uint32_t page = across_blocks ? 0 : i % 64;
        if (page == 0) {
            rig_wear(&bench, block, cycles);
        }
        rig_program(&bench, block, page, rig_data(block, page), 1);
        factors[i] = rig_check(&bench, block, page).total / spread_mean;
    }
    rig_close(&bench);
}

/* The logarithm of a Poisson count adds about the mean of 1 / count to the variance. */
static void check_spread(const char *parameter, bool across_blocks)
{
    double factors[SPREAD_PAGES];
    double next_cycle[SPREAD_PAGES];
    sample_spread(parameter, across_blocks, CYCLES, factors);
    sample_spread(parameter, across_blocks, CYCLES + 1, next_cycle);
    double mean = 0;
    double variance = 0;
    double change = 0;
    for (uint32_t i = 0; i < SPREAD_PAGES; i++) {
        mean += factors[i] / SPREAD_PAGES;
        variance += pow(log(factors[i]) + 0.125, 2) / SPREAD_PAGES;
        change += pow(log(factors[i] / next_cycle[i]), 2) / SPREAD_PAGES;
    }
    const double noise = exp(0.25) / spread_mean;
    CHECK_ESTIMATE(mean, 1, sqrt((exp(0.25) - 1 + 1 / spread_mean) / SPREAD_PAGES));
    CHECK_ESTIMATE(sqrt(variance - noise), 0.5, 0.55 / sqrt(2 * SPREAD_PAGES));
    /* A weak page stays weak. Drawn anew, it would change by twice the variance, 0.5. */
    CHECK(change < 3 * noise);
}

TEST(faults_rate, blocks_are_overdispersed)
{
    check_spread("block_spread", true);
}

TEST(faults_rate, pages_are_overdispersed)
{
    check_spread("page_spread", false);
}

/* The index of dispersion of n Poisson counts is 1, with a variance of 2 / n. */
TEST(faults_rate, pages_of_one_block_share_its_weakness)
{
    double factors[SPREAD_PAGES];
    sample_spread("block_spread", false, CYCLES, factors);
    double index = 0;
    for (uint32_t i = 0; i < SPREAD_PAGES; i += 2) {
        const double sum = factors[i] + factors[i + 1];
        index += pow(factors[i] - factors[i + 1], 2) / sum * spread_mean / (SPREAD_PAGES / 2.0);
    }
    CHECK(stats_agrees(index, 1, sqrt(4.0 / SPREAD_PAGES)));
}
