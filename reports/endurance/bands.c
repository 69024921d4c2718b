/* Bands from a fit's uncertainty. */
#include "endurance/projection.h"

#include <gsl/gsl_sort.h>
#include <math.h>
#include <stdlib.h>

enum {
    DRAWS = 200
};

nr_status nr_ensemble_prepare(const nr_study *study, nr_ensemble *ensemble, nr_error *error)
{
    *ensemble = (nr_ensemble){0};
    nr_status status = nr_load_prepare(study, &ensemble->load, error);
    if (status != NR_OK || study->uncertainty == NULL || study->uncertainty->count == 0) {
        return status;
    }
    ensemble->draws = calloc(DRAWS, sizeof *ensemble->draws);
    ensemble->count = DRAWS;
    status = ensemble->draws == NULL
                 ? NR_ERR_MEMORY
                 : nr_uncertainty_draw(study->uncertainty, study->profile, ensemble->draws, DRAWS);
    if (status != NR_OK) {
        nr_ensemble_free(ensemble);
        return nr_error_set(error, status, "the fit's uncertainty: %s", nr_status_text(status));
    }
    return NR_OK;
}

void nr_ensemble_free(nr_ensemble *ensemble)
{
    free(ensemble->draws);
    *ensemble = (nr_ensemble){0};
}

nr_band nr_ensemble_band(const nr_ensemble *ensemble, nr_quantity *quantity, const void *context)
{
    const double value = quantity(&ensemble->load, context);
    if (ensemble->count == 0) {
        return (nr_band){value, value, value};
    }
    double values[DRAWS];
    for (size_t i = 0; i < DRAWS; i++) {
        const nr_load load = nr_load_with_profile(&ensemble->load, &ensemble->draws[i]);
        values[i] = quantity(&load, context);
    }
    gsl_sort(values, 1, DRAWS);
    const size_t outside = (size_t)lround(DRAWS * (1 - NR_CONFIDENCE) / 2);
    return (nr_band){value, fmin(values[outside - 1], value), fmax(values[DRAWS - outside], value)};
}

typedef struct exposure {
    nr_stress stress;
    double celsius;
    double pace; /* of the fitted profile at that temperature */
} exposure;

/* A draw's activation energy makes another age of the same hours. */
static double exposure_rber(const nr_load *load, const void *context)
{
    const exposure *data = context;
    nr_stress stress = data->stress;
    if (data->pace > 0) {
        stress.days *= nr_law_days(load->study.profile, 1, data->celsius) / data->pace;
    }
    return nr_law_rber(load->study.profile, stress);
}

nr_band nr_ensemble_rber(const nr_ensemble *ensemble, nr_stress stress, double celsius)
{
    const exposure data = {stress, celsius, nr_law_days(ensemble->load.study.profile, 1, celsius)};
    return nr_ensemble_band(ensemble, exposure_rber, &data);
}

typedef struct resting {
    double cycles;
    double rest_days;
    bool shelved;
} resting;

static double resting_rber(const nr_load *load, const void *context)
{
    const resting *data = context;
    return nr_law_rber(load->study.profile,
                       nr_load_stress(load, data->cycles, data->rest_days, data->shelved));
}

/* The draws are judged on the data that is worst for the fitted profile, which saves a search in
 * each. The life's band makes that search. */
nr_band nr_ensemble_worst_rber(const nr_ensemble *ensemble, double day, bool shelved)
{
    const nr_load *load = &ensemble->load;
    const double rest = nr_load_worst_rest(load, day, shelved);
    const resting data = {fmax(day - rest, 0) * load->cycles_per_day, rest, shelved};
    return nr_ensemble_band(ensemble, resting_rber, &data);
}

nr_band nr_ensemble_uber(const nr_ensemble *ensemble, nr_band rber)
{
    const nr_code *code = &ensemble->load.code;
    const double uber = nr_code_uber(code, rber.value);
    if (rber.low == rber.high) {
        return (nr_band){uber, uber, uber};
    }
    return (nr_band){uber, nr_code_uber(code, rber.low), nr_code_uber(code, rber.high)};
}
