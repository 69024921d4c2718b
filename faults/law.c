/* Error rates and block life as functions of stress. */
#include <nandrig/internal/law.h>

#include <gsl/gsl_cdf.h>
#include <math.h>

/* The SI value. GSL's constant predates it, and moves a bake's factor in the fifth digit. */
#define BOLTZMANN_EV_PER_KELVIN 8.617333262e-5
#define COIN_TOSS               0.5
/* Keeps products of powers finite, so that no rate becomes 0 times infinity. */
#define MAX_GROWTH 1e100

double nr_law_arrhenius(double electronvolts, double celsius, double than_celsius)
{
    const double coldness = 1 / (celsius - NR_ABSOLUTE_ZERO);
    const double than_coldness = 1 / (than_celsius - NR_ABSOLUTE_ZERO);
    return exp(electronvolts / BOLTZMANN_EV_PER_KELVIN * (than_coldness - coldness));
}

double nr_law_days(const nr_profile *profile, double hours, double celsius)
{
    const double energy = profile->value[NR_P_ACTIVATION_ENERGY];
    return hours / NR_HOURS_PER_DAY * nr_law_arrhenius(energy, celsius, NR_REFERENCE_CELSIUS);
}

static double grow(double rber, double amount, double exponent)
{
    if (rber == 0) {
        return 0;
    }
    const double growth = pow(amount, exponent);
    return rber * (growth < MAX_GROWTH ? growth : MAX_GROWTH);
}

nr_rates nr_law_rates(const nr_profile *profile, double cycles)
{
    const double *value = profile->value;
    const double reference = value[NR_P_REFERENCE_CYCLES];
    const double offset = value[NR_P_CYCLE_OFFSET];
    const double used = (cycles + offset) / (reference + offset);
    const double wear = value[NR_P_FLOOR_RBER] +
                        grow(value[NR_P_WEAR_RBER], cycles / reference, value[NR_P_WEAR_EXPONENT]);
    nr_rates rates = {{
        [NR_FAULT_WEAR] = wear,
        [NR_FAULT_RETENTION] =
            grow(value[NR_P_RETENTION_RBER], used, value[NR_P_RETENTION_CYCLE_EXPONENT]),
        [NR_FAULT_READ_DISTURB] =
            grow(value[NR_P_READ_RBER], used, value[NR_P_READ_CYCLE_EXPONENT]),
        [NR_FAULT_PROGRAM_DISTURB] = wear * value[NR_P_PROGRAM_DISTURB_RATIO],
        [NR_FAULT_ERASED_ZEROS] = wear * value[NR_P_ERASED_ZEROS_RATIO],
        [NR_FAULT_STUCK_CELL] = wear * value[NR_P_STUCK_CELL_RATIO],
        [NR_FAULT_MARGINAL_CELL] = wear * value[NR_P_MARGINAL_CELL_RATIO],
    }};
    for (unsigned mechanism = 0; mechanism < NR_BIT_MECHANISMS; mechanism++) {
        if (!nr_profile_is_enabled(profile, mechanism)) {
            rates.rber[mechanism] = 0;
        }
    }
    return rates;
}

double nr_law_retention(const nr_profile *profile, const nr_rates *rates, double days)
{
    if (days <= 0) {
        return 0;
    }
    return grow(rates->rber[NR_FAULT_RETENTION], days / profile->value[NR_P_REFERENCE_DAYS],
                profile->value[NR_P_RETENTION_TIME_EXPONENT]);
}

double nr_law_read_disturb(const nr_profile *profile, const nr_rates *rates, double reads)
{
    if (reads <= 0) {
        return 0;
    }
    return grow(rates->rber[NR_FAULT_READ_DISTURB], reads / profile->value[NR_P_REFERENCE_READS],
                profile->value[NR_P_READ_COUNT_EXPONENT]);
}

static nr_rates rates_under(const nr_profile *profile, nr_stress stress)
{
    nr_rates rates = nr_law_rates(profile, stress.cycles);
    rates.rber[NR_FAULT_RETENTION] = nr_law_retention(profile, &rates, stress.days);
    rates.rber[NR_FAULT_READ_DISTURB] = nr_law_read_disturb(profile, &rates, stress.reads);
    return rates;
}

double nr_law_mechanism_rber(const nr_profile *profile, nr_fault mechanism, nr_stress stress)
{
    if ((unsigned)mechanism >= NR_BIT_MECHANISMS) {
        return 0;
    }
    return fmin(rates_under(profile, stress).rber[mechanism], COIN_TOSS);
}

double nr_law_rber(const nr_profile *profile, nr_stress stress)
{
    const nr_rates rates = rates_under(profile, stress);
    double sum = 0;
    for (unsigned mechanism = 0; mechanism < NR_BIT_MECHANISMS; mechanism++) {
        sum += rates.rber[mechanism];
    }
    return fmin(sum, COIN_TOSS);
}

bool nr_law_holds(const nr_profile *profile, nr_stress stress, double celsius)
{
    const double *value = profile->value;
    return stress.cycles <= value[NR_P_VALID_CYCLES] && stress.days <= value[NR_P_VALID_DAYS] &&
           stress.reads <= value[NR_P_VALID_READS] && celsius >= value[NR_P_VALID_MIN_CELSIUS] &&
           celsius <= value[NR_P_VALID_MAX_CELSIUS];
}

double nr_law_spread(const nr_profile *profile)
{
    return hypot(profile->value[NR_P_BLOCK_SPREAD], profile->value[NR_P_PAGE_SPREAD]);
}

double nr_law_spread_factor(double spread, double deviations)
{
    return exp(spread * (deviations - spread / 2));
}

double nr_law_factory_bad_share(const nr_profile *profile)
{
    if (!nr_profile_is_enabled(profile, NR_FAULT_FACTORY_BAD)) {
        return 0;
    }
    return profile->value[NR_P_FACTORY_BAD_SHARE];
}

double nr_law_grown_bad_share(const nr_profile *profile, double cycles)
{
    const double *value = profile->value;
    if (!nr_profile_is_enabled(profile, NR_FAULT_GROWN_BAD)) {
        return 0;
    }
    const double good = 1 - nr_law_factory_bad_share(profile);
    const double early = fmin(value[NR_P_EARLY_BAD_SHARE], good);
    if (cycles <= value[NR_P_WEAROUT_CYCLES]) {
        return early * cycles / value[NR_P_WEAROUT_CYCLES];
    }
    const double worn_out = gsl_cdf_weibull_P(cycles - value[NR_P_WEAROUT_CYCLES],
                                              value[NR_P_WEAROUT_SCALE], value[NR_P_WEAROUT_SHAPE]);
    return early + (good - early) * worn_out;
}

double nr_law_life(const nr_profile *profile, bool early, double quantile)
{
    const double *value = profile->value;
    if (early) {
        return ceil(quantile * value[NR_P_WEAROUT_CYCLES]);
    }
    const double beyond =
        gsl_cdf_weibull_Pinv(quantile, value[NR_P_WEAROUT_SCALE], value[NR_P_WEAROUT_SHAPE]);
    return floor(value[NR_P_WEAROUT_CYCLES] + beyond) + 1;
}
