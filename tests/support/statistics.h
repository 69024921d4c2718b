/* Hypothesis tests. Each is two-sided at four standard errors, a significance of 6.3e-5. Seeds are
 * fixed, so a test that passes once always does. */
#ifndef TESTS_SUPPORT_STATISTICS_H
#define TESTS_SUPPORT_STATISTICS_H

#include "support/unit.h"

#include <math.h>

#define STATS_LIMIT 4.0

static inline bool stats_agrees(double observed, double expected, double standard_error)
{
    return fabs(observed - expected) <= STATS_LIMIT * standard_error;
}

/* Checks an estimate, and that the sample is large enough: a value that is wrong by 20% would lie
 * at least three standard errors beyond the limit, and so be rejected 99.8% of the time. */
#define CHECK_ESTIMATE(observed, expected, standard_error)                                         \
    do {                                                                                           \
        CHECK_NEAR(observed, expected, (STATS_LIMIT) * (standard_error));                          \
        CHECK(0.2 * (expected) >= (STATS_LIMIT + 3) * (standard_error));                           \
    } while (0)

/* The same for a Poisson count. It is a little lenient with a binomial one. */
#define CHECK_COUNT(observed, expected) CHECK_ESTIMATE(observed, expected, sqrt(expected))

#endif
