/* Profiles drawn from a fit's uncertainty. */
#include <nandrig/internal/uncertainty.h>

#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#define SYMMETRY_TOLERANCE 1e-6

const nr_parameter nr_fittable[NR_FITTABLE] = {
    NR_P_FLOOR_RBER,          NR_P_WEAR_RBER,
    NR_P_RETENTION_RBER,      NR_P_READ_RBER,
    NR_P_WEAR_EXPONENT,       NR_P_RETENTION_TIME_EXPONENT,
    NR_P_READ_COUNT_EXPONENT, NR_P_RETENTION_CYCLE_EXPONENT,
    NR_P_READ_CYCLE_EXPONENT, NR_P_ACTIVATION_ENERGY,
};

static bool is_symmetric(const nr_uncertainty *uncertainty)
{
    const double(*matrix)[NR_FITTABLE] = uncertainty->covariance;
    for (size_t i = 0; i < uncertainty->count; i++) {
        for (size_t j = 0; j <= i; j++) {
            const double scale = sqrt(matrix[i][i] * matrix[j][j]);
            if (!(fabs(matrix[i][j] - matrix[j][i]) <= SYMMETRY_TOLERANCE * scale)) {
                return false;
            }
        }
    }
    return true;
}

bool nr_uncertainty_factor(const nr_uncertainty *uncertainty,
                           double factor[NR_FITTABLE][NR_FITTABLE])
{
    const size_t count = uncertainty->count;
    if (count == 0 || !is_symmetric(uncertainty)) {
        return count == 0;
    }
    memcpy(factor, uncertainty->covariance, sizeof uncertainty->covariance);
    gsl_matrix_view view = gsl_matrix_view_array_with_tda(factor[0], count, count, NR_FITTABLE);
    gsl_error_handler_t *handler = gsl_set_error_handler_off();
    const int status = gsl_linalg_cholesky_decomp1(&view.matrix);
    gsl_set_error_handler(handler);
    return status == GSL_SUCCESS;
}

static void shift(nr_profile *profile, nr_parameter parameter, double log_change)
{
    const nr_parameter_info *info = nr_parameter_describe(parameter);
    const double value = profile->value[parameter] * exp(log_change);
    profile->value[parameter] = fmin(fmax(value, info->minimum), info->maximum);
}

nr_status nr_uncertainty_draw(const nr_uncertainty *uncertainty, const nr_profile *centre,
                              nr_profile *draws, size_t count)
{
    double factor[NR_FITTABLE][NR_FITTABLE];
    if (!nr_uncertainty_factor(uncertainty, factor)) {
        return NR_ERR_RANGE;
    }
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_mt19937);
    if (generator == NULL) {
        return NR_ERR_MEMORY;
    }
    double normal[NR_FITTABLE] = {0};
    for (size_t draw = 0; draw < count; draw++) {
        draws[draw] = *centre;
        for (size_t i = 0; i < uncertainty->count; i++) {
            /* Mirrored pairs keep a band centred. */
            normal[i] = draw % 2 == 0 ? gsl_ran_ugaussian(generator) : -normal[i];
            double log_change = 0;
            for (size_t j = 0; j <= i; j++) {
                log_change += factor[i][j] * normal[j];
            }
            shift(&draws[draw], uncertainty->parameters[i], log_change);
        }
    }
    gsl_rng_free(generator);
    return NR_OK;
}
