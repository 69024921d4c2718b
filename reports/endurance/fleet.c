/* The share of a fleet that has lost data or run out of blocks.
 *
 * Errors belong to cells, so reading a codeword again is no new trial. Each codeword is one trial
 * for each time that it is written, at the stress that it has gathered when it is replaced. */
#include "endurance/projection.h"

#include <gsl/gsl_cdf.h>
#include <limits.h>
#include <math.h>

/* From this variance on, a binomial is normal, and GSL's continued fraction is slow to converge. */
#define NORMAL_VARIANCE 1000.0

/* Adds `weight` times `term`. */
static void accumulate(nr_band *sum, double weight, nr_band term)
{
    sum->value += weight * term.value;
    sum->low += weight * term.low;
    sum->high += weight * term.high;
}

static double passing_rber(const nr_load *load, const void *context)
{
    const double day = *(const double *)context;
    const double rest = fmin(fmin(day, load->longest_rest), 1 / load->cycles_per_day);
    const nr_stress stress = nr_load_stress(load, day * load->cycles_per_day, rest, false);
    return nr_law_rber(load->study.profile, stress);
}

/* Codewords lost each day: of new data, which stays for one cycle, and of data being refreshed. */
static nr_band loss_rate(const nr_ensemble *ensemble, double day)
{
    const nr_load *load = &ensemble->load;
    const nr_mission *mission = load->study.mission;
    const double written_bits = mission->write_bytes * mission->write_amplification * CHAR_BIT;
    nr_band rate = {0};
    accumulate(&rate, written_bits,
               nr_ensemble_uber(ensemble, nr_ensemble_band(ensemble, passing_rber, &day)));
    if (day > mission->refresh_days) {
        accumulate(&rate, load->stored_bytes * CHAR_BIT / mission->refresh_days,
                   nr_ensemble_uber(ensemble, nr_ensemble_worst_rber(ensemble, day, false)));
    }
    return rate;
}

/* The share of `units` at a quantile of the number that fail, each with that chance. */
static double share_at(double quantile, double chance, double units)
{
    const double variance = units * chance * (1 - chance);
    if (variance > NORMAL_VARIANCE || variance <= 0) {
        return chance + gsl_cdf_ugaussian_Pinv(quantile) * sqrt(variance) / units;
    }
    uint32_t low = 0;
    uint32_t high = (uint32_t)units;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        if (gsl_cdf_binomial_P(middle, chance, (uint32_t)units) >= quantile) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low / units;
}

static double failure_chance(double lost_codewords, double exhausted)
{
    return fmin(exhausted + (1 - exhausted) * -expm1(-lost_codewords), 1);
}

void nr_fleet_failed(const nr_ensemble *ensemble, const double *days, size_t count, nr_band *shares)
{
    const nr_load *load = &ensemble->load;
    const double units = load->study.mission->fleet;
    const double tail = (1 - NR_CONFIDENCE) / 2;
    nr_band in_service = {0};
    nr_band last_rate = {0};
    for (size_t i = 0; i < count; i++) {
        const nr_band rate = loss_rate(ensemble, days[i]);
        const double half_step = (days[i] - (i > 0 ? days[i - 1] : 0)) / 2;
        accumulate(&in_service, half_step, i > 0 ? last_rate : rate);
        accumulate(&in_service, half_step, rate);
        last_rate = rate;

        nr_band lost = in_service;
        accumulate(&lost, load->stored_bytes * CHAR_BIT,
                   nr_ensemble_uber(ensemble, nr_ensemble_worst_rber(ensemble, days[i], true)));
        const double exhausted = nr_reserve_exhausted(load, days[i] * load->cycles_per_day);
        const double chance = failure_chance(lost.value, exhausted);
        const double least = failure_chance(lost.low, exhausted);
        const double most = failure_chance(lost.high, exhausted);
        shares[i] = (nr_band){chance, fmin(share_at(tail, least, units), least),
                              fmax(share_at(1 - tail, most, units), most)};
    }
}
