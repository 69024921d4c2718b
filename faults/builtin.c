/* The built-in profiles, calibrated to a part's ratings. */
#include <nandrig/internal/law.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Unstable cells. A quiet codeword fails with QUIET_CHANCE even at QUIET_MARGIN times its rate. An
 * exposed one holds EXPOSED_PER_BIT * t + EXPOSED_EXTRA errors, which no code survives. */
#define QUIET_CHANCE    1e-6
#define QUIET_MARGIN    4.0
#define FLICKER_SHARE   0.25
#define EXPOSED_PER_BIT 4.0
#define EXPOSED_EXTRA   16.0

/* Shared by "datasheet" and "harsh". */
#define BLOCK_SPREAD 0.25
#define PAGE_SPREAD  0.15
#define ABUSE_SHARE  0.25
#define PATTERN_WEAR 1.0

/* "datasheet". The shares are of the rate at the tightest corner. */
#define TARGET_UBER         3e-16
#define FLOOR_SHARE         0.02
#define WEAR_SHARE          0.28
#define RETENTION_SHARE     0.6
#define MINOR_RATIO         0.08
#define UNCYCLED_RETENTION  (1.0 / 400) /* against retention errors at the rated cycles */
#define UNCYCLED_READ       0.3
#define CYCLES_TO_ECC_LIMIT 6.0 /* times the rated cycles */
#define READS_TO_ECC_LIMIT  10.0
#define SLC_READS           1e6
#define MLC_READS           5e4
#define WEAROUT_SCALE       10.0
#define STUCK_BUSY_FROM     10.0
#define STUCK_BUSY_CHANCE   1e-4
#define DAMAGED_COPY_CHANCE 0.1

/* "harsh". Each main mechanism alone uses HARSH_SHARE of the code at its reference stress. */
#define HARSH_CYCLES            300.0
#define HARSH_DAYS              7.0
#define HARSH_READS             3000.0
#define HARSH_SHARE             0.25
#define HARSH_FRESH_CHANCE      1e-8
#define HARSH_FLOOR_SHARE       0.25
#define HARSH_MINOR_RATIO       0.25
#define HARSH_EXPONENT          2.0
#define HARSH_CYCLE_EXPONENT    1.0
#define HARSH_OFFSET            30.0
#define HARSH_WEAROUT_SCALE     600.0
#define HARSH_STUCK_BUSY_CHANCE 0.002

/* Ratings can be a user's, so a derived value is held to its bounds. */
static void put(nr_profile *profile, nr_parameter parameter, double value, nr_origin origin)
{
    const nr_parameter_info *info = nr_parameter_describe(parameter);
    profile->value[parameter] = fmin(fmax(value, info->minimum), info->maximum);
    profile->origin[parameter] = origin;
}

static void assume(nr_profile *profile, nr_parameter parameter, double value)
{
    put(profile, parameter, value, NR_ORIGIN_ASSUMED);
}

static void derive(nr_profile *profile, nr_parameter parameter, double value)
{
    put(profile, parameter, value, NR_ORIGIN_DATASHEET);
}

/* The rate at which an average codeword holds all the errors that its code corrects. */
static double ecc_limit(const nr_ratings *ratings)
{
    return fmax(ratings->ecc_bits, 1) / ratings->codeword_bits;
}

static double rber_for(const nr_ratings *ratings, double chance, double spread)
{
    return nr_law_rber_for_tail(ratings->codeword_bits, ratings->ecc_bits, chance, spread);
}

static void set_tears(nr_profile *profile, const nr_ratings *ratings)
{
    const double exposed_errors = EXPOSED_PER_BIT * ratings->ecc_bits + EXPOSED_EXTRA;
    assume(profile, NR_P_TORN_QUIET_RBER, rber_for(ratings, QUIET_CHANCE, 0) / QUIET_MARGIN);
    assume(profile, NR_P_TORN_FLICKER_RBER, FLICKER_SHARE * ecc_limit(ratings));
    assume(profile, NR_P_TORN_EXPOSED_RBER, exposed_errors / ratings->codeword_bits);
}

static void set_common(nr_profile *profile, const nr_ratings *ratings, double minor_ratio)
{
    const uint32_t allowed = ratings->blocks - ratings->min_valid_blocks;
    const uint32_t early = allowed / 2;
    derive(profile, NR_P_FACTORY_BAD_SHARE, (double)(allowed - early) / ratings->blocks);
    derive(profile, NR_P_EARLY_BAD_SHARE, (double)early / ratings->blocks);
    assume(profile, NR_P_BLOCK_SPREAD, BLOCK_SPREAD);
    assume(profile, NR_P_PAGE_SPREAD, PAGE_SPREAD);
    assume(profile, NR_P_ABUSE_RBER, ABUSE_SHARE * ecc_limit(ratings));
    assume(profile, NR_P_PATTERN_WEAR, ratings->bits_per_cell > 1 ? PATTERN_WEAR : 0);
    assume(profile, NR_P_PROGRAM_DISTURB_RATIO, minor_ratio);
    assume(profile, NR_P_ERASED_ZEROS_RATIO, minor_ratio);
    assume(profile, NR_P_STUCK_CELL_RATIO, minor_ratio);
    assume(profile, NR_P_MARGINAL_CELL_RATIO, minor_ratio);
}

static nr_stress corner_stress(const nr_profile *profile, const nr_corner *corner)
{
    const double hours = corner->years * NR_DAYS_PER_YEAR * NR_HOURS_PER_DAY;
    return (nr_stress){corner->cycles, nr_law_days(profile, hours, corner->celsius), 0};
}

/* A weak code forces a tiny rate within the ratings. With the published exponents such a part
 * would outlive them a hundredfold, so the exponents rise until it does not. */
static void set_exponents(nr_profile *profile, const nr_ratings *ratings, double corner_rber)
{
    const double *value = profile->value;
    const double headroom = ecc_limit(ratings) / corner_rber;
    const double wear = log(headroom / WEAR_SHARE) / log(CYCLES_TO_ECC_LIMIT);
    const double read = log(headroom) / log(READS_TO_ECC_LIMIT);
    assume(profile, NR_P_WEAR_EXPONENT, fmax(value[NR_P_WEAR_EXPONENT], wear));
    assume(profile, NR_P_RETENTION_CYCLE_EXPONENT,
           fmax(value[NR_P_RETENTION_CYCLE_EXPONENT], wear));
    assume(profile, NR_P_READ_COUNT_EXPONENT, fmax(value[NR_P_READ_COUNT_EXPONENT], read));

    const double uncycled = pow(UNCYCLED_RETENTION, 1 / value[NR_P_RETENTION_CYCLE_EXPONENT]);
    assume(profile, NR_P_CYCLE_OFFSET, ratings->rated_cycles * uncycled / (1 - uncycled));
    assume(profile, NR_P_READ_CYCLE_EXPONENT, log(UNCYCLED_READ) / log(uncycled));
}

/* States retention at the age, after the rated cycles, that matches the hardest corner. */
static void set_ages(nr_profile *profile, const nr_ratings *ratings)
{
    const double *value = profile->value;
    double hardest = 0;
    double oldest = 0;
    for (uint32_t i = 0; i < ratings->corner_count; i++) {
        const nr_stress stress = corner_stress(profile, &ratings->corners[i]);
        const double offset = value[NR_P_CYCLE_OFFSET];
        const double used = (stress.cycles + offset) / (ratings->rated_cycles + offset);
        const double exponent =
            value[NR_P_RETENTION_CYCLE_EXPONENT] / value[NR_P_RETENTION_TIME_EXPONENT];
        hardest = fmax(hardest, stress.days * pow(used, exponent));
        oldest = fmax(oldest, stress.days);
    }
    if (hardest > 0) {
        derive(profile, NR_P_REFERENCE_DAYS, hardest);
    }
    derive(profile, NR_P_VALID_DAYS, oldest);
}

static void set_rates(nr_profile *profile, double rber)
{
    derive(profile, NR_P_FLOOR_RBER, FLOOR_SHARE * rber);
    derive(profile, NR_P_WEAR_RBER, WEAR_SHARE * rber);
    derive(profile, NR_P_RETENTION_RBER, RETENTION_SHARE * rber);
}

static double worst_corner_rber(const nr_profile *profile, const nr_ratings *ratings)
{
    double worst = nr_law_rber(profile, (nr_stress){.cycles = ratings->rated_cycles});
    for (uint32_t i = 0; i < ratings->corner_count; i++) {
        worst = fmax(worst, nr_law_rber(profile, corner_stress(profile, &ratings->corners[i])));
    }
    return worst;
}

static void build_datasheet(nr_profile *profile, const nr_ratings *ratings)
{
    const double rated = ratings->rated_cycles;
    const double reads = ratings->bits_per_cell > 1 ? MLC_READS : SLC_READS;
    set_common(profile, ratings, MINOR_RATIO);
    derive(profile, NR_P_REFERENCE_CYCLES, rated);
    derive(profile, NR_P_VALID_CYCLES, rated);
    derive(profile, NR_P_WEAROUT_CYCLES, rated);
    assume(profile, NR_P_WEAROUT_SCALE, WEAROUT_SCALE * rated);
    assume(profile, NR_P_STUCK_BUSY_CYCLES, STUCK_BUSY_FROM * rated);
    assume(profile, NR_P_STUCK_BUSY_CHANCE, STUCK_BUSY_CHANCE);
    assume(profile, NR_P_DAMAGED_COPY_CHANCE, DAMAGED_COPY_CHANCE);
    assume(profile, NR_P_REFERENCE_READS, reads);
    assume(profile, NR_P_VALID_READS, reads);

    /* UBER depends on stress only through the total rate, so one root serves every corner. */
    const double rber = rber_for(ratings, TARGET_UBER * ratings->data_bits, nr_law_spread(profile));
    set_exponents(profile, ratings, rber);
    set_ages(profile, ratings);
    set_rates(profile, rber);
    set_rates(profile, rber * rber / worst_corner_rber(profile, ratings));
    assume(profile, NR_P_READ_RBER, rber);
}

static void build_harsh(nr_profile *profile, const nr_ratings *ratings)
{
    const double rber = HARSH_SHARE * ecc_limit(ratings);
    set_common(profile, ratings, HARSH_MINOR_RATIO);
    const double fresh = rber_for(ratings, HARSH_FRESH_CHANCE, nr_law_spread(profile));
    assume(profile, NR_P_FLOOR_RBER, HARSH_FLOOR_SHARE * fresh);
    assume(profile, NR_P_REFERENCE_CYCLES, HARSH_CYCLES);
    assume(profile, NR_P_REFERENCE_DAYS, HARSH_DAYS);
    assume(profile, NR_P_REFERENCE_READS, HARSH_READS);
    assume(profile, NR_P_CYCLE_OFFSET, HARSH_OFFSET);
    assume(profile, NR_P_WEAR_RBER, rber);
    assume(profile, NR_P_WEAR_EXPONENT, HARSH_EXPONENT);
    assume(profile, NR_P_RETENTION_RBER, rber);
    assume(profile, NR_P_RETENTION_CYCLE_EXPONENT, HARSH_CYCLE_EXPONENT);
    assume(profile, NR_P_READ_RBER, rber);
    assume(profile, NR_P_READ_COUNT_EXPONENT, HARSH_EXPONENT);
    assume(profile, NR_P_WEAROUT_CYCLES, HARSH_CYCLES);
    assume(profile, NR_P_WEAROUT_SCALE, HARSH_WEAROUT_SCALE);
    assume(profile, NR_P_STUCK_BUSY_CYCLES, HARSH_CYCLES);
    assume(profile, NR_P_STUCK_BUSY_CHANCE, HARSH_STUCK_BUSY_CHANCE);
    assume(profile, NR_P_DAMAGED_COPY_CHANCE, 1);
    /* It describes no real chip, so every stress lies outside its range. */
    assume(profile, NR_P_VALID_CYCLES, 0);
    assume(profile, NR_P_VALID_DAYS, 0);
    assume(profile, NR_P_VALID_READS, 0);
}

/* It has no law to extrapolate. */
static void build_ideal(nr_profile *profile, const nr_ratings *ratings)
{
    (void)ratings;
    assume(profile, NR_P_VALID_MIN_CELSIUS, -INFINITY);
    assume(profile, NR_P_VALID_MAX_CELSIUS, INFINITY);
}

typedef struct builtin {
    const char *name;
    void (*build)(nr_profile *profile, const nr_ratings *ratings);
    bool cites_ratings;
    const char *source;
} builtin;

static const builtin builtins[] = {
    {"ideal", build_ideal, false, "No random faults. Injected faults and torn operations apply."},
    {"datasheet", build_datasheet, true,
     "The worst chip that still meets its datasheet. Calibrated, not measured."},
    {"harsh", build_harsh, false,
     "Invented, so that every fault shows within a short test. It predicts nothing."},
};

static bool ratings_are_possible(const nr_ratings *ratings)
{
    if (ratings->corner_count > NR_MAX_CORNERS) {
        return false;
    }
    for (uint32_t i = 0; i < ratings->corner_count; i++) {
        const nr_corner *corner = &ratings->corners[i];
        if (!isfinite(corner->years) || corner->years < 0 || !isfinite(corner->celsius) ||
            corner->celsius <= NR_ABSOLUTE_ZERO) {
            return false;
        }
    }
    return ratings->data_bits > 0 && ratings->data_bits <= ratings->codeword_bits &&
           ratings->ecc_bits < ratings->codeword_bits / 2 && ratings->rated_cycles > 0 &&
           ratings->blocks > 0 && ratings->min_valid_blocks <= ratings->blocks;
}

static nr_status build(const builtin *kind, const nr_ratings *ratings, nr_profile **profile)
{
    if (!ratings_are_possible(ratings)) {
        return NR_ERR_RANGE;
    }
    nr_profile built;
    nr_profile_blank(&built);
    set_tears(&built, ratings);
    kind->build(&built, ratings);
    const bool cites = kind->cites_ratings && ratings->basis != NULL;
    snprintf(built.name, sizeof built.name, "%s", kind->name);
    snprintf(built.source, sizeof built.source, "%s%s%s", kind->source, cites ? " " : "",
             cites ? ratings->basis : "");
    return nr_profile_copy(&built, profile);
}

nr_status nr_profile_create(const char *name, const nr_ratings *ratings, nr_profile **profile)
{
    if (name == NULL || ratings == NULL || profile == NULL) {
        return NR_ERR_ARGUMENT;
    }
    *profile = NULL;
    for (size_t i = 0; i < sizeof builtins / sizeof builtins[0]; i++) {
        if (strcmp(builtins[i].name, name) == 0) {
            return build(&builtins[i], ratings, profile);
        }
    }
    return NR_ERR_NOT_FOUND;
}
