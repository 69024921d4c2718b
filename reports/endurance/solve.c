/* Brent's method on logarithms, since both sides span many decades. */
#include "endurance/solve.h"

#include <float.h>
#include <gsl/gsl_roots.h>
#include <math.h>

#define LOG_TOLERANCE 1e-9

enum {
    MAX_ITERATIONS = 200
};

typedef struct crossing {
    nr_rising *function;
    const void *context;
    double level;
} crossing;

static double log_excess(double log_x, void *context)
{
    const crossing *problem = context;
    const double value = problem->function(exp(log_x), problem->context);
    /* NAN counts as past the level, so that it cannot lengthen a life. */
    return log(fmax(fmin(value, DBL_MAX), DBL_MIN)) - log(fmax(problem->level, DBL_MIN));
}

double nr_solve(nr_rising *function, const void *context, double level, double low, double high)
{
    crossing problem = {function, context, level};
    if (log_excess(log(low), &problem) > 0) {
        return 0;
    }
    if (log_excess(log(high), &problem) <= 0) {
        return INFINITY;
    }
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (solver == NULL) {
        return 0;
    }
    gsl_function excess = {log_excess, &problem};
    gsl_root_fsolver_set(solver, &excess, log(low), log(high));
    for (unsigned i = 0; i < MAX_ITERATIONS && solver->x_upper - solver->x_lower > LOG_TOLERANCE;
         i++) {
        gsl_root_fsolver_iterate(solver);
    }
    const double root = exp(solver->root);
    gsl_root_fsolver_free(solver);
    return root;
}
