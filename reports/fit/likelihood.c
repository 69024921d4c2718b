/* Least squares on deviance residuals is maximum likelihood, so GSL's Levenberg-Marquardt serves.
 * A reading with no errors has a deviance like any other. */
#include "fit/likelihood.h"

#include "endurance/solve.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <gsl/gsl_sf_log.h>
#include <math.h>
#include <string.h>

/* Standard deviations of the prior, on logarithms. A real chip's rates can be ten decades from a
 * base's, and a firmer pull would pass a whole mechanism off as scatter. */
#define RATE_PRIOR     40.0
#define EXPONENT_PRIOR 1.0

#define LEAST_EXPECTED     1e-100
#define LEAST_DISPERSION   1e-9
#define MOST_DISPERSION    1e3
#define SETTLED_DISPERSION 0.02
#define STEP_TOLERANCE     1e-8
#define LOG_STEP           1e-5

enum {
    MAX_ITERATIONS = 200,
    MAX_ROUNDS = 8
};

bool nr_is_rate(nr_parameter parameter)
{
    return parameter == NR_P_FLOOR_RBER || parameter == NR_P_WEAR_RBER ||
           parameter == NR_P_RETENTION_RBER || parameter == NR_P_READ_RBER;
}

nr_stress nr_reading_stress(const nr_profile *profile, const nr_reading *reading)
{
    return (nr_stress){reading->cycles, nr_law_days(profile, reading->hours, reading->celsius),
                       reading->reads};
}

static double expected_errors(const nr_profile *profile, const nr_reading *reading)
{
    const double rber = nr_law_rber(profile, nr_reading_stress(profile, reading));
    return fmax(reading->bits * rber, LEAST_EXPECTED);
}

double nr_fit_expected(const nr_fit *fit, const nr_reading *reading)
{
    return expected_errors(&fit->profile, reading);
}

/* x - 1 - ln x, which keeps its digits near 1. */
static double divergence(double ratio)
{
    return ratio > 0.5 ? -gsl_sf_log_1plusx_mx(ratio - 1) : ratio - 1 - log(ratio);
}

static double deviance_residual(double errors, double mean, double dispersion)
{
    const double size = 1 / fmax(dispersion, LEAST_DISPERSION);
    const double ratio = (errors + size) / (mean + size);
    double half = size * divergence(ratio);
    half += errors > 0 ? errors * divergence(ratio * mean / errors) : ratio * mean;
    return copysign(sqrt(2 * fmax(half, 0)), errors - mean);
}

double nr_fit_residual(const nr_fit *fit, const nr_reading *reading)
{
    return deviance_residual(reading->errors, nr_fit_expected(fit, reading), fit->dispersion);
}

static double prior_strength(const nr_search *search, nr_parameter parameter)
{
    return search->prior_weight / (nr_is_rate(parameter) ? RATE_PRIOR : EXPONENT_PRIOR);
}

static void move_to(nr_fit *fit, const gsl_vector *logs)
{
    for (size_t i = 0; i < fit->uncertainty.count; i++) {
        const nr_parameter parameter = fit->uncertainty.parameters[i];
        const nr_parameter_info *info = nr_parameter_describe(parameter);
        const double least = fmax(info->minimum, LEAST_EXPECTED);
        fit->profile.value[parameter] =
            fmin(fmax(exp(gsl_vector_get(logs, i)), least), info->maximum);
    }
}

static int residuals_at(const gsl_vector *logs, void *context, gsl_vector *residuals)
{
    const nr_search *search = context;
    nr_fit *fit = search->fit;
    move_to(fit, logs);
    for (size_t i = 0; i < fit->count; i++) {
        gsl_vector_set(residuals, i, nr_fit_residual(fit, &fit->readings[i]));
    }
    for (size_t i = 0; i < fit->uncertainty.count; i++) {
        const nr_parameter parameter = fit->uncertainty.parameters[i];
        const double away = gsl_vector_get(logs, i) - log(search->base.value[parameter]);
        gsl_vector_set(residuals, fit->count + i, away * prior_strength(search, parameter));
    }
    return GSL_SUCCESS;
}

/* The slope of the logarithm of a reading's expected errors, along each free parameter's. */
static double slopes_of(const nr_fit *fit, nr_profile *scratch, const nr_reading *reading,
                        double *slopes)
{
    const double mean = expected_errors(scratch, reading);
    for (size_t i = 0; i < fit->uncertainty.count; i++) {
        const nr_parameter parameter = fit->uncertainty.parameters[i];
        scratch->value[parameter] *= exp(LOG_STEP);
        slopes[i] = log(expected_errors(scratch, reading) / mean) / LOG_STEP;
        scratch->value[parameter] = fit->profile.value[parameter];
    }
    return mean;
}

/* GSL's own differences step in proportion to a logarithm, and so fail where that is near 0. */
static int jacobian_at(const gsl_vector *logs, void *context, gsl_matrix *jacobian)
{
    const nr_search *search = context;
    nr_fit *fit = search->fit;
    move_to(fit, logs);
    nr_profile scratch = fit->profile;
    gsl_matrix_set_zero(jacobian);
    for (size_t row = 0; row < fit->count; row++) {
        double slopes[NR_FITTABLE];
        const double errors = fit->readings[row].errors;
        const double mean = slopes_of(fit, &scratch, &fit->readings[row], slopes);
        const double change = deviance_residual(errors, mean * exp(LOG_STEP), fit->dispersion) -
                              deviance_residual(errors, mean / exp(LOG_STEP), fit->dispersion);
        for (size_t i = 0; i < fit->uncertainty.count; i++) {
            gsl_matrix_set(jacobian, row, i, slopes[i] * change / (2 * LOG_STEP));
        }
    }
    for (size_t i = 0; i < fit->uncertainty.count; i++) {
        gsl_matrix_set(jacobian, fit->count + i, i,
                       prior_strength(search, fit->uncertainty.parameters[i]));
    }
    return GSL_SUCCESS;
}

static nr_status maximise(nr_search *search)
{
    nr_fit *fit = search->fit;
    const size_t unknowns = fit->uncertainty.count;
    gsl_multifit_nlinear_fdf problem = {.f = residuals_at,
                                        .df = jacobian_at,
                                        .n = fit->count + unknowns,
                                        .p = unknowns,
                                        .params = search};
    gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
    /* Logarithms share one scale, and a parameter with little effect must not take huge steps. */
    method.scale = gsl_multifit_nlinear_scale_levenberg;
    gsl_multifit_nlinear_workspace *workspace =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, problem.n, unknowns);
    if (workspace == NULL) {
        return NR_ERR_MEMORY;
    }
    double start[NR_FITTABLE];
    for (size_t i = 0; i < unknowns; i++) {
        start[i] = log(fit->profile.value[fit->uncertainty.parameters[i]]);
    }
    const gsl_vector_view view = gsl_vector_view_array(start, unknowns);
    gsl_multifit_nlinear_init(&view.vector, &problem, workspace);
    int reason = 0;
    const int status = gsl_multifit_nlinear_driver(MAX_ITERATIONS, STEP_TOLERANCE, STEP_TOLERANCE,
                                                   0, NULL, NULL, &reason, workspace);
    /* A search that starts at the maximum cannot make progress. */
    fit->converged = status == GSL_SUCCESS || reason == GSL_ENOPROG;
    move_to(fit, gsl_multifit_nlinear_position(workspace));
    gsl_multifit_nlinear_free(workspace);
    return NR_OK;
}

/* The inverse of Pearson's statistic, which rises with the dispersion. */
static double tightness(double dispersion, const void *context)
{
    const nr_fit *fit = context;
    double statistic = 0;
    for (size_t i = 0; i < fit->count; i++) {
        const double mean = nr_fit_expected(fit, &fit->readings[i]);
        const double off = fit->readings[i].errors - mean;
        statistic += off * off / (mean + dispersion * mean * mean);
    }
    return 1 / statistic;
}

/* Where Pearson's statistic equals its degrees of freedom. */
static double best_dispersion(const nr_fit *fit)
{
    const double freedom = fmax((double)fit->count - (double)fit->uncertainty.count, 1);
    return fmin(nr_solve(tightness, fit, 1 / freedom, LEAST_DISPERSION, MOST_DISPERSION),
                MOST_DISPERSION);
}

nr_status nr_search_settle(nr_search *search)
{
    nr_fit *fit = search->fit;
    for (unsigned round = 0; round < MAX_ROUNDS; round++) {
        const nr_status status = fit->uncertainty.count > 0 ? maximise(search) : NR_OK;
        if (status != NR_OK) {
            return status;
        }
        const double before = fit->dispersion;
        fit->dispersion = best_dispersion(fit);
        if (fabs(fit->dispersion - before) <= SETTLED_DISPERSION * before) {
            break;
        }
    }
    return NR_OK;
}

void nr_search_information(const nr_search *search, nr_square information)
{
    const nr_fit *fit = search->fit;
    const size_t unknowns = fit->uncertainty.count;
    nr_profile scratch = fit->profile;
    memset(information, 0, sizeof(nr_square));
    for (size_t row = 0; row < fit->count; row++) {
        double slopes[NR_FITTABLE];
        const double mean = slopes_of(fit, &scratch, &fit->readings[row], slopes);
        const double weight = mean / (1 + fit->dispersion * mean);
        for (size_t i = 0; i < unknowns; i++) {
            for (size_t j = 0; j < unknowns; j++) {
                information[i][j] += weight * (slopes[i] * slopes[j]);
            }
        }
    }
    for (size_t i = 0; i < unknowns; i++) {
        information[i][i] += pow(prior_strength(search, fit->uncertainty.parameters[i]), 2);
    }
}
