/* The laws of the failure model. The cells, the projection and the fit all call these. */
#ifndef NANDRIG_INTERNAL_LAW_H
#define NANDRIG_INTERNAL_LAW_H

#include <nandrig/internal/parameters.h>
#include <nandrig/internal/ratings.h>

/* Every age in the model is in days at this temperature. */
#define NR_REFERENCE_CELSIUS 25.0
#define NR_ABSOLUTE_ZERO     (-273.15)
#define NR_HOURS_PER_DAY     24.0
#define NR_DAYS_PER_YEAR     365.25

enum {
    NR_BIT_MECHANISMS = NR_FAULT_MARGINAL_CELL + 1, /* the first kinds of nr_fault */
    NR_NEARBY_PROGRAMS = 3 /* in a full block, a page's own and its two neighbours' */
};

/* None is negative. */
typedef struct nr_stress {
    double cycles;
    double days;  /* since the program, from nr_law_days() */
    double reads; /* of the block's other pages */
} nr_stress;

/* How much faster cells age at `celsius` than at `than_celsius`. Both are above absolute zero. */
double nr_law_arrhenius(double electronvolts, double celsius, double than_celsius);
/* The days at NR_REFERENCE_CELSIUS that age cells as much. */
double nr_law_days(const nr_profile *profile, double hours, double celsius);

/* The raw bit error rate of random data in a full block, as a mean over blocks and pages: of one
 * mechanism (0 if it is off, or causes no bit errors), and of all (at most 0.5). */
double nr_law_mechanism_rber(const nr_profile *profile, nr_fault mechanism, nr_stress stress);
double nr_law_rber(const nr_profile *profile, nr_stress stress);

/* The same law in two steps, so that what depends on cycles alone can be kept. */
typedef struct nr_rates {
    double rber[NR_BIT_MECHANISMS]; /* at the reference days and reads */
} nr_rates;

nr_rates nr_law_rates(const nr_profile *profile, double cycles);
double nr_law_retention(const nr_profile *profile, const nr_rates *rates, double days);
double nr_law_read_disturb(const nr_profile *profile, const nr_rates *rates, double reads);

/* False if a result at this stress and temperature is an extrapolation. */
bool nr_law_holds(const nr_profile *profile, nr_stress stress, double celsius);

/* A page's rate is the mean times a log-normal factor whose own mean is 1. The first gives the
 * standard deviation of its logarithm, blocks and pages together; the second, the factor that lies
 * `deviations` from the median. */
double nr_law_spread(const nr_profile *profile);
double nr_law_spread_factor(double spread, double deviations);

/* The chance of more than `corrects` errors in `bits`, each wrong with chance `rber`. */
double nr_law_tail(uint32_t bits, uint32_t corrects, double rber);
/* The same for a codeword of a page taken at random, where `rber` is the mean. */
double nr_law_spread_tail(uint32_t bits, uint32_t corrects, double rber, double spread);
/* The mean rate at which that chance is `chance`, which lies between 1e-30 and 0.5. */
double nr_law_rber_for_tail(uint32_t bits, uint32_t corrects, double chance, double spread);

/* Uncorrectable codewords per data bit read, with the code of `ratings`, over the spread. */
double nr_law_uber(const nr_profile *profile, const nr_ratings *ratings, nr_stress stress);

/* The expected share of all blocks that is bad from the factory, and that has gone bad since. */
double nr_law_factory_bad_share(const nr_profile *profile);
double nr_law_grown_bad_share(const nr_profile *profile, double cycles);
/* The cycle in which a block goes bad, at a quantile between 0 and 1 of its population: the few
 * that fail early, or all the others. */
double nr_law_life(const nr_profile *profile, bool early, double quantile);

#endif
