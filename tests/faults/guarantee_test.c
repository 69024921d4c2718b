/* The "datasheet" profile of every part, against its datasheet. The arithmetic follows
 * docs/failure-model.md, and shares no code with the laws. */
#include "support/chips.h"
#include "support/statistics.h"

#include <nandrig/internal/ratings.h>
#include <string.h>

typedef struct guarantee {
    const char *family;
    int codeword_bits;
    int data_bits;
    int corrects;
    uint32_t cycles;
    uint32_t bad_blocks; /* the most, behind one chip enable */
    double reads;        /* of a block, near which read disturb starts to matter */
    nr_corner corners[3];
} guarantee;

static const guarantee guarantees[] = {
    {"onenand", 4120, 4096, 1, 100000, 20, 1e6, {{10000, 10, 55}, {100000, 1, 55}}},
    {"spinand", 4288, 4096, 8, 100000, 40, 1e6, {{10000, 10, 55}, {100000, 1, 55}, {0, 10, 70}}},
    {"onfi", 4320, 4096, 4, 100000, 40, 1e6, {{10000, 10, 55}, {100000, 1, 55}}},
    {"mlc", 8832, 8192, 40, 3000, 116, 5e4, {{3000, 1, 30}}},
};

static const guarantee *guarantee_of(const nr_part *part)
{
    size_t i = 0;
    while (strcmp(guarantees[i].family, nr_part_describe(part)->family) != 0) {
        REQUIRE(++i < sizeof guarantees / sizeof guarantees[0]);
    }
    return &guarantees[i];
}

static nr_profile *datasheet_profile(const nr_part *part)
{
    nr_profile *profile = NULL;
    REQUIRE(nr_part_profile(part, "datasheet", &profile) == NR_OK);
    return profile;
}

static double get(const nr_profile *profile, const char *name)
{
    double value = 0;
    REQUIRE(nr_profile_get(profile, name, &value) == NR_OK);
    return value;
}

static double mean_rate(const nr_profile *p, nr_corner corner, double reads)
{
    const double coldness = 1 / 298.15 - 1 / (corner.celsius + 273.15);
    const double days = corner.years * 365.25 * exp(1.1 / 8.617333e-5 * coldness);
    const double reference = get(p, "reference_cycles");
    const double offset = get(p, "cycle_offset");
    const double used = (corner.cycles + offset) / (reference + offset);
    const double cycled = pow(corner.cycles / reference, get(p, "wear_exponent"));
    const double wear = get(p, "floor_rber") + get(p, "wear_rber") * cycled;
    const double ratios = get(p, "program_disturb_ratio") + get(p, "erased_zeros_ratio") +
                          get(p, "stuck_cell_ratio") + get(p, "marginal_cell_ratio");
    return wear * (1 + ratios) +
           get(p, "retention_rber") * pow(used, get(p, "retention_cycle_exponent")) *
               pow(days / get(p, "reference_days"), get(p, "retention_time_exponent")) +
           get(p, "read_rber") * pow(used, get(p, "read_cycle_exponent")) *
               pow(reads / get(p, "reference_reads"), get(p, "read_count_exponent"));
}

static double binomial_tail(int bits, int corrects, double rate)
{
    int wrong = corrects + 1;
    double term = exp(lgamma(bits + 1) - lgamma(wrong + 1) - lgamma(bits - wrong + 1) +
                      wrong * log(rate) + (bits - wrong) * log1p(-rate));
    double sum = 0;
    for (; wrong <= bits && term > sum * 1e-12; wrong++) {
        sum += term;
        term *= (bits - wrong) / (wrong + 1.0) * rate / (1 - rate);
    }
    return sum;
}

/* By the trapezoid rule, over the spread between blocks and pages. */
static double uber(const nr_profile *profile, const guarantee *sheet, double rate)
{
    const double spread = hypot(get(profile, "block_spread"), get(profile, "page_spread"));
    const double step = 0.1;
    double sum = 0;
    for (int i = -60; i <= 120; i++) {
        const double z = i * step;
        const double own_rate = rate * exp(spread * z - spread * spread / 2);
        sum += step * exp(-z * z / 2) / sqrt(2 * M_PI) *
               binomial_tail(sheet->codeword_bits, sheet->corrects, own_rate);
    }
    return sum / sheet->data_bits;
}

TEST(faults_guarantee, every_corner_is_met_and_the_tightest_only_just)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        const guarantee *sheet = guarantee_of(part);
        nr_profile *profile = datasheet_profile(part);
        double tightest = 0;
        for (size_t i = 0; i < 3 && sheet->corners[i].years > 0; i++) {
            tightest = fmax(tightest, mean_rate(profile, sheet->corners[i], 0));
        }
        CHECK(uber(profile, sheet, tightest) <= 1e-15);
        CHECK(uber(profile, sheet, tightest) >= 1e-16);
        CHECK(uber(profile, sheet, 2 * tightest) > 1e-15);
        CHECK(strstr(nr_profile_source(profile), "not measured") != NULL);
        nr_profile_free(profile);
    }
}

TEST(faults_guarantee, read_disturb_starts_to_matter_where_it_is_reported_to)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        const guarantee *sheet = guarantee_of(part);
        nr_profile *profile = datasheet_profile(part);
        const nr_corner rated = {sheet->cycles, 0, 25};
        CHECK(uber(profile, sheet, mean_rate(profile, rated, sheet->reads / 2)) < 1e-15);
        CHECK(uber(profile, sheet, mean_rate(profile, rated, sheet->reads * 2)) > 1e-15);
        nr_profile_free(profile);
    }
}

/* Of the last chip enable, once it has that many more cycles. */
static uint32_t bad_blocks_after(nr_chip *chip, uint32_t cycles)
{
    const nr_part_info *info = nr_part_describe(nr_chip_part(chip));
    uint32_t bad = 0;
    for (uint32_t block = info->blocks - info->blocks / info->chip_enables; block < info->blocks;
         block++) {
        nr_block_truth truth = {.size = sizeof truth};
        nr_inject_wear(chip, block, cycles);
        nr_truth_block(chip, block, &truth);
        bad += truth.factory_bad || truth.grown_bad;
    }
    return bad;
}

TEST(faults_guarantee, bad_blocks_reach_the_datasheets_limit_at_the_rated_cycles)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        const guarantee *sheet = guarantee_of(part);
        for (uint64_t seed = 1; seed <= 3; seed++) {
            nr_chip *chip = open_chip(part, "datasheet", seed);
            CHECK_EQUAL(bad_blocks_after(chip, 0), sheet->bad_blocks / 2);
            CHECK_EQUAL(bad_blocks_after(chip, sheet->cycles), sheet->bad_blocks);
            CHECK(bad_blocks_after(chip, 3 * sheet->cycles) > sheet->bad_blocks);
            nr_chip_close(chip);
        }
    }
}
