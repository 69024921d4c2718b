/* When a unit stops holding its data, and why. */
#include "endurance/projection.h"
#include "endurance/solve.h"

#include <math.h>
#include <nandrig/internal/part_ratings.h>

/* The share of units that may run out of blocks: JESD218's functional failure requirement. */
#define ALLOWED_FAILURES   0.03
#define BYTES_PER_TERABYTE 1e12

static double worst_rber(double day, const void *context)
{
    const nr_load *load = context;
    return nr_law_rber(load->study.profile, nr_load_worst(load, day, true));
}

static double days_by_errors(const nr_load *load, const void *unused)
{
    (void)unused;
    return nr_solve(worst_rber, load, load->rber_limit, NR_SHORTEST_DAYS, NR_HORIZON_DAYS);
}

static double exhausted_on(double day, const void *context)
{
    const nr_load *load = context;
    return nr_reserve_exhausted(load, day * load->cycles_per_day);
}

static double days_by_blocks(const nr_load *load)
{
    return nr_solve(exhausted_on, load, ALLOWED_FAILURES, NR_SHORTEST_DAYS, NR_HORIZON_DAYS);
}

const char *nr_limit_name(nr_limit limit)
{
    static const char *const names[] = {
        [NR_LIMIT_NONE] = "nothing",          [NR_LIMIT_WEAR] = "wear",
        [NR_LIMIT_RETENTION] = "retention",   [NR_LIMIT_READ_DISTURB] = "read disturb",
        [NR_LIMIT_BAD_BLOCKS] = "bad blocks",
    };
    return names[limit];
}

/* The minor mechanisms follow wear, and count with it. */
static nr_limit main_source(const nr_profile *profile, nr_stress stress)
{
    const double wear = nr_law_rber(profile, (nr_stress){.cycles = stress.cycles});
    const double retention = nr_law_mechanism_rber(profile, NR_FAULT_RETENTION, stress);
    const double disturb = nr_law_mechanism_rber(profile, NR_FAULT_READ_DISTURB, stress);
    if (wear >= fmax(retention, disturb)) {
        return NR_LIMIT_WEAR;
    }
    return retention >= disturb ? NR_LIMIT_RETENTION : NR_LIMIT_READ_DISTURB;
}

static double covered_cycles(const nr_study *study)
{
    const double rated = nr_part_ratings(study->part)->rated_cycles;
    const double valid = study->profile->value[NR_P_VALID_CYCLES];
    const bool is_stated = valid < nr_parameter_describe(NR_P_VALID_CYCLES)->maximum;
    return is_stated ? fmax(rated, valid) : rated;
}

nr_life nr_life_of(const nr_ensemble *ensemble)
{
    const nr_load *load = &ensemble->load;
    const nr_mission *mission = load->study.mission;
    const nr_band by_errors = nr_ensemble_band(ensemble, days_by_errors, NULL);
    const double by_blocks = days_by_blocks(load);
    const double days = fmin(by_errors.value, by_blocks);
    nr_life life = {
        .years = {days / NR_DAYS_PER_YEAR, fmin(by_errors.low, by_blocks) / NR_DAYS_PER_YEAR,
                  fmin(by_errors.high, by_blocks) / NR_DAYS_PER_YEAR},
        .beyond = nr_load_beyond_on(load, fmin(days, NR_HORIZON_DAYS)),
        .beyond_at_required = nr_load_beyond_on(load, mission->life_days),
        .covered_cycles = covered_cycles(&load->study),
    };
    if (by_blocks < by_errors.value) {
        life.limit = NR_LIMIT_BAD_BLOCKS;
        life.beyond |=
            nr_blocks_extrapolated(load, days * load->cycles_per_day) ? NR_BEYOND_CYCLES : 0;
    } else if (isfinite(days)) {
        life.limit = main_source(load->study.profile, nr_load_worst(load, days, true));
    }
    life.terabytes =
        mission->write_bytes > 0 ? days * mission->write_bytes / BYTES_PER_TERABYTE : 0;
    life.covered_years = life.covered_cycles / load->cycles_per_day / NR_DAYS_PER_YEAR;
    life.assured_years = fmin(fmin(life.years.low, life.covered_years), NR_HORIZON_YEARS);
    life.margin = life.assured_years * NR_DAYS_PER_YEAR / mission->life_days;
    return life;
}

nr_status nr_project_life(const nr_study *study, nr_life *life, nr_error *error)
{
    nr_ensemble ensemble;
    const nr_status status = nr_ensemble_prepare(study, &ensemble, error);
    if (status == NR_OK) {
        *life = nr_life_of(&ensemble);
        nr_ensemble_free(&ensemble);
    }
    return status;
}
