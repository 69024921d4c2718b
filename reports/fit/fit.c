/* Decides which parameters the readings determine, and fits those. */
#include "fit/likelihood.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <string.h>

/* The greatest standard error, on its logarithm, of a parameter that counts as determined. */
#define RATE_LIMIT     0.75
#define EXPONENT_LIMIT 0.35

#define CLEARLY_BETTER   11.0 /* in deviance; chance gives that once in a thousand */
#define FIRST_DISPERSION 0.1
#define FIRST_FLOOR      0.01 /* of the readings' mean rate */
#define LAST_PRIOR       0.01
#define WIDEST_REFERENCE 0.4 /* a rate at the readings' extremes must stay below a coin toss */

static nr_stress extremes(const nr_fit *fit)
{
    nr_stress most = {0};
    for (size_t i = 0; i < fit->count; i++) {
        const nr_stress stress = nr_reading_stress(&fit->profile, &fit->readings[i]);
        most = (nr_stress){fmax(most.cycles, stress.cycles), fmax(most.days, stress.days),
                           fmax(most.reads, stress.reads)};
    }
    return most;
}

static void put_within_bounds(nr_profile *profile, nr_parameter parameter, double value,
                              nr_origin origin)
{
    const nr_parameter_info *info = nr_parameter_describe(parameter);
    nr_profile_put(profile, parameter, fmin(fmax(value, info->minimum), info->maximum), origin);
}

/* States the same law at the readings' greatest stresses, where rates depend least on exponents. */
static void anchor(nr_profile *profile, nr_stress most)
{
    const nr_profile old = *profile;
    const double *value = old.value;
    if (most.cycles > 0) {
        put_within_bounds(profile, NR_P_REFERENCE_CYCLES, most.cycles, NR_ORIGIN_ASSUMED);
    }
    if (most.days > 0) {
        put_within_bounds(profile, NR_P_REFERENCE_DAYS, most.days, NR_ORIGIN_ASSUMED);
    }
    if (most.reads > 0) {
        put_within_bounds(profile, NR_P_REFERENCE_READS, most.reads, NR_ORIGIN_ASSUMED);
    }
    nr_profile growth = old;
    growth.enabled = UINT32_MAX;
    growth.value[NR_P_FLOOR_RBER] = 0;
    const nr_rates rates = nr_law_rates(&growth, profile->value[NR_P_REFERENCE_CYCLES]);
    profile->value[NR_P_WEAR_RBER] = rates.rber[NR_FAULT_WEAR];
    profile->value[NR_P_RETENTION_RBER] =
        nr_law_retention(&growth, &rates, profile->value[NR_P_REFERENCE_DAYS]);
    profile->value[NR_P_READ_RBER] =
        nr_law_read_disturb(&growth, &rates, profile->value[NR_P_REFERENCE_READS]);
    for (size_t i = 0; i < NR_FITTABLE; i++) {
        const nr_parameter parameter = nr_fittable[i];
        if (nr_is_rate(parameter) && profile->value[parameter] != value[parameter]) {
            const double rate = fmax(profile->value[parameter], DBL_MIN);
            profile->value[parameter] = fmin(rate, WIDEST_REFERENCE);
        }
    }
}

/* Each mechanism starts large enough, and gentle enough, for the readings to have a grip on it. */
static void start(nr_search *search, double mean_rber)
{
    nr_fit *fit = search->fit;
    anchor(&fit->profile, extremes(fit));
    search->base = fit->profile;
    search->prior_weight = 1;
    fit->dispersion = FIRST_DISPERSION;
    for (size_t i = 0; i < NR_FITTABLE; i++) {
        const nr_parameter parameter = nr_fittable[i];
        fit->uncertainty.parameters[fit->uncertainty.count++] = parameter;
        if (nr_is_rate(parameter)) {
            const double share = parameter == NR_P_FLOOR_RBER ? FIRST_FLOOR : 1;
            fit->profile.value[parameter] = share * fmin(mean_rber, WIDEST_REFERENCE / NR_FITTABLE);
        } else {
            fit->profile.value[parameter] = nr_parameter_describe(parameter)->initial;
        }
    }
}

static bool invert(nr_square matrix, size_t size)
{
    if (size == 0) {
        return true;
    }
    gsl_matrix_view view = gsl_matrix_view_array_with_tda(matrix[0], size, size, NR_FITTABLE);
    return gsl_linalg_cholesky_decomp1(&view.matrix) == GSL_SUCCESS &&
           gsl_linalg_cholesky_invert(&view.matrix) == GSL_SUCCESS;
}

/* Goes as near to the base's value as one standard error allows. A rate's is taken with the others
 * fixed, and it never goes below its estimate, since that would flatter the chip. */
static void hold(nr_search *search, size_t index, nr_square information)
{
    nr_uncertainty *free_set = &search->fit->uncertainty;
    const nr_parameter parameter = free_set->parameters[index];
    double *value = &search->fit->profile.value[parameter];
    const double base = search->base.value[parameter];
    if (nr_is_rate(parameter)) {
        *value = fmax(*value, fmin(base, *value * (1 + 1 / sqrt(information[index][index]))));
    } else {
        const bool regular = invert(information, free_set->count);
        const double reach = regular ? exp(sqrt(information[index][index])) : INFINITY;
        *value = fmax(*value / reach, fmin(base, *value * reach));
    }
    free_set->count--;
    memmove(&free_set->parameters[index], &free_set->parameters[index + 1],
            (free_set->count - index) * sizeof free_set->parameters[0]);
}

/* Of the first `size` free parameters, with the later ones taken as known: the rate or exponent
 * whose error is furthest past its limit. NR_FITTABLE if there is none. */
static size_t least_known(const nr_uncertainty *free_set, nr_square information, size_t size,
                          bool rates)
{
    nr_square covariance;
    memcpy(covariance, information, sizeof covariance);
    if (!invert(covariance, size)) {
        return size - 1;
    }
    size_t worst = NR_FITTABLE;
    double worst_excess = 1;
    for (size_t i = 0; i < size; i++) {
        const double excess = sqrt(covariance[i][i]) / (rates ? RATE_LIMIT : EXPONENT_LIMIT);
        if (nr_is_rate(free_set->parameters[i]) == rates && !(excess < worst_excess)) {
            worst = i;
            worst_excess = excess;
        }
    }
    return worst;
}

/* Holds one parameter, if any must be. A rate that is loose only because its exponents are stays
 * free, or the bands would lose that part of their width. */
static bool hold_least_known(nr_search *search)
{
    const nr_uncertainty *free_set = &search->fit->uncertainty;
    nr_square information;
    nr_search_information(search, information);
    size_t rates = 0;
    while (rates < free_set->count && nr_is_rate(free_set->parameters[rates])) {
        rates++;
    }
    size_t index = least_known(free_set, information, free_set->count, false);
    if (index == NR_FITTABLE) {
        index = least_known(free_set, information, rates, true);
    }
    /* One reading must be left over, or the scatter is unknown. */
    if (index == NR_FITTABLE && free_set->count >= search->fit->count) {
        index = free_set->count - 1;
    }
    if (index == NR_FITTABLE) {
        return false;
    }
    hold(search, index, information);
    return true;
}

/* Widened to Student's t, since the dispersion is itself an estimate. */
static void set_covariance(nr_search *search)
{
    nr_fit *fit = search->fit;
    nr_uncertainty *uncertainty = &fit->uncertainty;
    nr_search_information(search, uncertainty->covariance);
    if (!invert(uncertainty->covariance, uncertainty->count)) {
        uncertainty->count = 0;
    }
    const double tail = (1 - NR_CONFIDENCE) / 2;
    const double freedom = (double)(fit->count - uncertainty->count);
    const double widening = gsl_cdf_tdist_Qinv(tail, freedom) / gsl_cdf_ugaussian_Qinv(tail);
    for (size_t i = 0; i < uncertainty->count; i++) {
        fit->profile.origin[uncertainty->parameters[i]] = NR_ORIGIN_FITTED;
        for (size_t j = 0; j < uncertainty->count; j++) {
            uncertainty->covariance[i][j] *= widening * widening;
        }
    }
}

static void set_range(nr_fit *fit)
{
    const nr_stress most = extremes(fit);
    double coldest = INFINITY;
    double hottest = -INFINITY;
    for (const nr_reading *reading = fit->readings; reading < fit->readings + fit->count;
         reading++) {
        if (reading->hours > 0 || most.days == 0) {
            coldest = fmin(coldest, reading->celsius);
            hottest = fmax(hottest, reading->celsius);
        }
    }
    put_within_bounds(&fit->profile, NR_P_VALID_CYCLES, most.cycles, NR_ORIGIN_FITTED);
    put_within_bounds(&fit->profile, NR_P_VALID_DAYS, most.days, NR_ORIGIN_FITTED);
    put_within_bounds(&fit->profile, NR_P_VALID_READS, most.reads, NR_ORIGIN_FITTED);
    put_within_bounds(&fit->profile, NR_P_VALID_MIN_CELSIUS, coldest, NR_ORIGIN_FITTED);
    put_within_bounds(&fit->profile, NR_P_VALID_MAX_CELSIUS, hottest, NR_ORIGIN_FITTED);
}

/* A reading covers at least a page, so pages differ by at least as much as readings do. */
static void widen_spread(nr_fit *fit)
{
    const double seen = log1p(fit->dispersion);
    fit->widened = seen > pow(nr_law_spread(&fit->profile), 2);
    if (fit->widened) {
        const double between_blocks = seen - pow(fit->profile.value[NR_P_PAGE_SPREAD], 2);
        put_within_bounds(&fit->profile, NR_P_BLOCK_SPREAD, sqrt(between_blocks),
                          NR_ORIGIN_ASSUMED);
    }
}

static double deviance(nr_fit fit, double dispersion)
{
    fit.dispersion = dispersion;
    double sum = 0;
    for (size_t i = 0; i < fit.count; i++) {
        sum += pow(nr_fit_residual(&fit, &fit.readings[i]), 2);
    }
    return sum;
}

/* The cycle offset trades off against two exponents, too closely to be fitted with them. But a
 * base's can be so wrong that no exponent makes up for it, so a few others are tried. */
static nr_status settle_offset(nr_search *search)
{
    static const double shares[] = {0.3, 0.03, 0.003};
    const nr_fit first_guess = *search->fit;
    const double most_cycles = extremes(search->fit).cycles;
    nr_status status = nr_search_settle(search);
    for (size_t i = 0; i < sizeof shares / sizeof shares[0] && status == NR_OK; i++) {
        nr_fit trial = first_guess;
        put_within_bounds(&trial.profile, NR_P_CYCLE_OFFSET, fmax(shares[i] * most_cycles, 1),
                          NR_ORIGIN_ASSUMED);
        status = nr_search_settle(&(nr_search){&trial, search->base, search->prior_weight});
        const double dispersion = fmin(trial.dispersion, search->fit->dispersion);
        if (deviance(trial, dispersion) + CLEARLY_BETTER < deviance(*search->fit, dispersion)) {
            *search->fit = trial;
            search->fit->offset_moved = true;
        }
    }
    return status;
}

static nr_status search_for(nr_fit *fit, double mean_rber)
{
    nr_search search = {.fit = fit};
    start(&search, mean_rber);
    nr_status status = settle_offset(&search);
    while (status == NR_OK && hold_least_known(&search)) {
        status = nr_search_settle(&search);
    }
    search.prior_weight = LAST_PRIOR;
    if (status == NR_OK) {
        status = nr_search_settle(&search);
    }
    set_covariance(&search);
    set_range(fit);
    widen_spread(fit);
    return status;
}

static nr_status check_base(const nr_profile *base, nr_error *error)
{
    for (size_t i = 0; i < NR_FITTABLE; i++) {
        if (base->value[nr_fittable[i]] == 0) {
            return nr_error_set(
                error, NR_ERR_RANGE,
                "a fit cannot start from profile '%s', whose %s is 0; use datasheet", base->name,
                nr_parameter_describe(nr_fittable[i])->name);
        }
    }
    return NR_OK;
}

nr_status nr_fit_profile(const nr_profile *base, const nr_reading *readings, size_t count,
                         nr_fit *fit, nr_error *error)
{
    nr_status status = check_base(base, error);
    if (status != NR_OK) {
        return status;
    }
    double bits = 0;
    double errors = 0;
    for (size_t i = 0; i < count; i++) {
        bits += readings[i].bits;
        errors += readings[i].errors;
    }
    if (errors == 0) {
        return nr_error_set(error, NR_ERR_RANGE,
                            "no reading has an error, which bounds the rate but gives no law; "
                            "measure at more stress");
    }
    *fit = (nr_fit){.readings = readings, .count = count, .profile = *base};
    for (size_t i = 0; i < NR_FITTABLE; i++) {
        fit->profile.origin[nr_fittable[i]] = NR_ORIGIN_ASSUMED;
    }
    gsl_error_handler_t *handler = gsl_set_error_handler_off();
    status = search_for(fit, errors / bits);
    gsl_set_error_handler(handler);
    return status == NR_OK ? NR_OK : nr_error_set(error, status, "out of memory");
}

bool nr_fit_interval(const nr_fit *fit, nr_parameter parameter, double *low, double *high)
{
    for (size_t i = 0; i < fit->uncertainty.count; i++) {
        if (fit->uncertainty.parameters[i] == parameter) {
            const double deviations = gsl_cdf_ugaussian_Qinv((1 - NR_CONFIDENCE) / 2);
            const double factor = exp(deviations * sqrt(fit->uncertainty.covariance[i][i]));
            *low = fit->profile.value[parameter] / factor;
            *high = fit->profile.value[parameter] * factor;
            return true;
        }
    }
    return false;
}
