/* How much age and how many reads data can take before UBER passes its target. */
#include "endurance/projection.h"
#include "endurance/solve.h"

#include <math.h>

#define LONGEST_RETENTION 1e12 /* days; plots need values beyond their frame */
#define MOST_READS        1e15

typedef struct question {
    const nr_load *load;
    nr_stress stress;
    double celsius;
} question;

static double rber_after_days(double days, const void *context)
{
    const question *asked = context;
    const nr_profile *profile = asked->load->study.profile;
    nr_stress stress = asked->stress;
    stress.days = nr_law_days(profile, days * NR_HOURS_PER_DAY, asked->celsius);
    return nr_law_rber(profile, stress);
}

double nr_safe_retention_days(const nr_load *load, double cycles, double celsius)
{
    const question asked = {load, {.cycles = cycles}, celsius};
    return nr_solve(rber_after_days, &asked, load->rber_limit, NR_SHORTEST_DAYS, LONGEST_RETENTION);
}

static double rber_after_rest(double days, const void *context)
{
    const question *asked = context;
    const nr_load *load = asked->load;
    return nr_law_rber(load->study.profile, nr_load_stress(load, asked->stress.cycles, days, true));
}

double nr_safe_refresh_days(const nr_load *load, double cycles)
{
    const question asked = {.load = load, .stress = {.cycles = cycles}};
    const double rest =
        nr_solve(rber_after_rest, &asked, load->rber_limit, NR_SHORTEST_DAYS, NR_HORIZON_DAYS);
    return fmax(rest - (load->period_days - load->powered_days), 0);
}

static double rber_after_reads(double reads, const void *context)
{
    const question *asked = context;
    nr_stress stress = asked->stress;
    stress.reads = reads;
    return nr_law_rber(asked->load->study.profile, stress);
}

double nr_safe_reads(const nr_load *load, nr_stress stress)
{
    const question asked = {.load = load, .stress = stress};
    return floor(nr_solve(rber_after_reads, &asked, load->rber_limit, 1, MOST_READS));
}
