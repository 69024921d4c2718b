/* The chance that a codeword holds more errors than its code corrects.
 *
 * GSL aborts through its error handler when it cannot allocate or converge, so this file uses only
 * routines that do neither. */
#include <nandrig/internal/law.h>

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_roots.h>
#include <math.h>
#include <stddef.h>

#define COIN_TOSS        0.5
#define LOWEST_DEVIATION (-8.0)
#define LAST_DEVIATION   38.0 /* the normal density underflows here */
#define WIDEST_PANEL     4.0
#define STEPS_PER_PANEL  8.0
#define NEGLIGIBLE       1e-9
#define LOWEST_RBER      1e-60
#define LOG_TOLERANCE    1e-6

enum {
    MAX_ITERATIONS = 100,
    SOLVER_STATE_WORDS = 32
};

typedef struct tail_problem {
    uint32_t bits;
    uint32_t corrects;
    double rber;
    double spread;
    double chance;
} tail_problem;

double nr_law_tail(uint32_t bits, uint32_t corrects, double rber)
{
    if (!(rber > 0) || corrects >= bits) {
        return 0;
    }
    return rber >= 1 ? 1 : gsl_cdf_binomial_Q(corrects, rber, bits);
}

static double tail_at(const tail_problem *problem, double deviations)
{
    const double rber = problem->rber * nr_law_spread_factor(problem->spread, deviations);
    return nr_law_tail(problem->bits, problem->corrects, fmin(rber, COIN_TOSS));
}

static double weighted_tail(double deviations, void *context)
{
    return gsl_ran_ugaussian_pdf(deviations) * tail_at(context, deviations);
}

double nr_law_spread_tail(uint32_t bits, uint32_t corrects, double rber, double spread)
{
    if (!(spread > 0 && rber > 0)) {
        return nr_law_tail(bits, corrects, rber);
    }
    tail_problem problem = {.bits = bits, .corrects = corrects, .rber = rber, .spread = spread};
    const gsl_function integrand = {weighted_tail, &problem};
    /* The tail climbs from 0 to 1 over about this many deviations. */
    const double step = 1 / (spread * sqrt(corrects + 1.0));
    const double width = fmin(WIDEST_PANEL, STEPS_PER_PANEL * step);
    const unsigned panels = (unsigned)ceil((LAST_DEVIATION - LOWEST_DEVIATION) / width);
    double sum = 0;
    for (unsigned panel = 0; panel < panels; panel++) {
        const double from = LOWEST_DEVIATION + panel * width;
        double area;
        double unused[3];
        gsl_integration_qk21(&integrand, from, from + width, &area, &unused[0], &unused[1],
                             &unused[2]);
        sum += area;
        /* The integrand is log-concave, so once it has died away it stays so. */
        if (area < sum * NEGLIGIBLE) {
            break;
        }
    }
    return fmin(sum, 1);
}

static double log_excess(double log_rber, void *context)
{
    const tail_problem *problem = context;
    const double tail =
        nr_law_spread_tail(problem->bits, problem->corrects, exp(log_rber), problem->spread);
    return log(fmax(tail, DBL_MIN) / problem->chance);
}

/* `function` rises through 0 between the bounds. The solver lives on the stack. */
static double find_root(gsl_function *function, double low, double high)
{
    max_align_t state[SOLVER_STATE_WORDS];
    gsl_root_fsolver solver = {.type = gsl_root_fsolver_brent, .state = state};
    if (solver.type->size > sizeof state) {
        return NAN;
    }
    gsl_root_fsolver_set(&solver, function, low, high);
    for (unsigned i = 0; i < MAX_ITERATIONS && solver.x_upper - solver.x_lower > LOG_TOLERANCE;
         i++) {
        gsl_root_fsolver_iterate(&solver);
    }
    return solver.root;
}

double nr_law_rber_for_tail(uint32_t bits, uint32_t corrects, double chance, double spread)
{
    tail_problem problem = {.bits = bits, .corrects = corrects, .spread = spread, .chance = chance};
    gsl_function function = {log_excess, &problem};
    double high = log(COIN_TOSS);
    if (!(chance > 0) || !(log_excess(high, &problem) > 0)) {
        return chance > 0 ? COIN_TOSS : 0;
    }
    /* Each bracket is twice as wide as the last, starting at the rate that fills the code. */
    double low = fmin(log((corrects + 1.0) / bits), high) - 1;
    double stride = 2;
    while (log_excess(low, &problem) > 0) {
        if (low < log(LOWEST_RBER)) {
            return 0;
        }
        high = low;
        low -= stride;
        stride *= 2;
    }
    return exp(find_root(&function, low, high));
}

double nr_law_uber(const nr_profile *profile, const nr_ratings *ratings, nr_stress stress)
{
    const double tail = nr_law_spread_tail(ratings->codeword_bits, ratings->ecc_bits,
                                           nr_law_rber(profile, stress), nr_law_spread(profile));
    return tail / ratings->data_bits;
}
