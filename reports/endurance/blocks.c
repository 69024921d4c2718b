/* Bad blocks against the reserve. */
#include "endurance/projection.h"

#include <gsl/gsl_randist.h>
#include <math.h>

#define ROUNDING   1e-6
#define NEGLIGIBLE 1e-18

double nr_bad_blocks(const nr_load *load, double cycles)
{
    const nr_profile *profile = load->study.profile;
    return load->blocks *
           (nr_law_factory_bad_share(profile) + nr_law_grown_bad_share(profile, cycles));
}

/* A chip has a fixed number of factory and early bad blocks, in random places, so a partition's
 * share is hypergeometric. Each other block wears out on its own. */
double nr_reserve_exhausted(const nr_load *load, double cycles)
{
    const nr_profile *profile = load->study.profile;
    const uint32_t all = nr_part_describe(load->study.part)->blocks;
    const double before_wearout = fmin(cycles, profile->value[NR_P_WEAROUT_CYCLES]);
    const double fixed_share = nr_bad_blocks(load, before_wearout) / load->blocks;
    const double worn_share = nr_bad_blocks(load, cycles) / load->blocks - fixed_share;
    const double worn_out = fixed_share < 1 ? worn_share / (1 - fixed_share) : 0;
    const uint32_t fixed = (uint32_t)fmin(fmax(ceil(fixed_share * all - ROUNDING), 0), all);

    double chance = 0;
    for (uint32_t here = 0; here <= fixed && here <= load->blocks; here++) {
        const double weight = gsl_ran_hypergeometric_pdf(here, fixed, all - fixed, load->blocks);
        if (here > load->reserve_blocks) {
            chance += weight;
        } else if (weight > NEGLIGIBLE) {
            chance +=
                weight * nr_law_tail(load->blocks - here, load->reserve_blocks - here, worn_out);
        }
    }
    return fmin(chance, 1);
}

bool nr_blocks_extrapolated(const nr_load *load, double cycles)
{
    const double *value = load->study.profile->value;
    return cycles > fmin(value[NR_P_VALID_CYCLES], value[NR_P_WEAROUT_CYCLES]);
}
