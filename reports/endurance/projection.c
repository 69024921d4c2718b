/* The single results of a projection. */
#include "endurance/projection.h"

#include <math.h>
#include <stdlib.h>

#define PERCENT   100.0
#define WARM_BAKE 85.0
#define HOT_BAKE  125.0

enum {
    FLEET_STEPS = 40
};

static nr_band exact(double value)
{
    return (nr_band){value, value, value};
}

static nr_band scaled(nr_band band, double factor)
{
    return (nr_band){band.value * factor, band.low * factor, band.high * factor};
}

static void add(nr_projection *projection, nr_figure figure)
{
    if (projection->figure_count < NR_MOST_FIGURES) {
        projection->figures[projection->figure_count++] = figure;
    }
}

static void add_life(nr_projection *to)
{
    const nr_life *life = &to->life;
    const bool beyond = life->beyond != 0;
    const bool rests_on_life = life->years.low <= life->covered_years;
    add(to, (nr_figure){"life_years", "Life", "years", NR_FORM_NUMBER, life->years, beyond});
    nr_band terabytes = exact(life->terabytes);
    if (life->terabytes > 0 && isfinite(life->terabytes)) {
        terabytes = scaled(life->years, life->terabytes / life->years.value);
    }
    add(to, (nr_figure){"terabytes_written", "Host writes in that life", "TB", NR_FORM_NUMBER,
                        terabytes, beyond});
    add(to, (nr_figure){"covered_years", "Rated or measured cycles last", "years", NR_FORM_NUMBER,
                        exact(life->covered_years), false});
    add(to, (nr_figure){"margin", "Margin on the required life", "times", NR_FORM_NUMBER,
                        exact(life->margin), beyond && rests_on_life});
    add(to, (nr_figure){"rber_limit", "RBER at the UBER target", "", NR_FORM_NUMBER,
                        exact(to->ensemble.load.rber_limit), false});
}

static void add_errors(nr_projection *to)
{
    const nr_ensemble *ensemble = &to->ensemble;
    const double day = ensemble->load.study.mission->life_days;
    const bool beyond = nr_load_beyond(&ensemble->load, to->worst) != 0;
    const nr_band rber = nr_ensemble_worst_rber(ensemble, day, true);
    add(to,
        (nr_figure){"cycles", "Wear", "cycles", NR_FORM_NUMBER, exact(to->required_cycles), false});
    add(to, (nr_figure){"rber", "RBER of the worst data", "", NR_FORM_NUMBER, rber, beyond});
    add(to, (nr_figure){"uber", "UBER of the worst data", "", NR_FORM_NUMBER,
                        nr_ensemble_uber(ensemble, rber), beyond});
}

static double retention_of(const nr_load *load, const void *context)
{
    const nr_projection *projection = context;
    return nr_safe_retention_days(load, projection->required_cycles,
                                  load->study.mission->retention_celsius);
}

static double refresh_of(const nr_load *load, const void *context)
{
    return nr_safe_refresh_days(load, ((const nr_projection *)context)->required_cycles);
}

static double reads_of(const nr_load *load, const void *context)
{
    const nr_projection *projection = context;
    return nr_safe_reads(load, nr_load_stress(load, projection->required_cycles, 0, true));
}

static void add_allowances(nr_projection *to)
{
    const nr_load *load = &to->ensemble.load;
    const nr_profile *profile = load->study.profile;
    const double celsius = load->study.mission->retention_celsius;

    const nr_band retention = nr_ensemble_band(&to->ensemble, retention_of, to);
    const double age = nr_law_days(profile, retention.value * NR_HOURS_PER_DAY, celsius);
    add(to,
        (nr_figure){"retention_days", "Retention of new data", "days", NR_FORM_DAYS, retention,
                    nr_beyond(profile, (nr_stress){to->required_cycles, age, 0}, celsius) != 0});

    const nr_band refresh = nr_ensemble_band(&to->ensemble, refresh_of, to);
    const double rest = fmin(refresh.value, NR_HORIZON_DAYS);
    nr_stress stress = nr_load_stress(load, to->required_cycles, rest, true);
    add(to, (nr_figure){"safe_refresh_days", "Safe refresh interval", "days", NR_FORM_DAYS, refresh,
                        nr_load_beyond(load, stress) != 0});

    const nr_band reads = nr_ensemble_band(&to->ensemble, reads_of, to);
    stress = (nr_stress){to->required_cycles, load->retention_age, reads.value};
    add(to, (nr_figure){"safe_reads", "Safe read count of a block", "", NR_FORM_NUMBER, reads,
                        nr_beyond(profile, stress, celsius) != 0});
}

static void add_blocks_and_fleet(nr_projection *to)
{
    const nr_load *load = &to->ensemble.load;
    const nr_mission *mission = load->study.mission;
    const nr_part_info *info = nr_part_describe(load->study.part);
    const bool worn_beyond = nr_blocks_extrapolated(load, to->required_cycles);
    add(to, (nr_figure){"bad_blocks", "Bad blocks in the partition", "", NR_FORM_NUMBER,
                        exact(nr_bad_blocks(load, to->required_cycles)), worn_beyond});
    add(to, (nr_figure){"allowed_bad_blocks", "Bad blocks that the datasheet allows the chip", "",
                        NR_FORM_NUMBER, exact(info->blocks - info->min_valid_blocks), false});
    add(to, (nr_figure){"reserve_blocks", "Reserve", "blocks", NR_FORM_NUMBER,
                        exact(load->reserve_blocks), false});

    double days[FLEET_STEPS];
    nr_band shares[FLEET_STEPS];
    for (size_t i = 0; i < FLEET_STEPS; i++) {
        days[i] = mission->life_days * sqrt((double)(i + 1) / FLEET_STEPS);
    }
    nr_fleet_failed(&to->ensemble, days, FLEET_STEPS, shares);
    const bool beyond = worn_beyond || to->life.beyond_at_required != 0;
    add(to, (nr_figure){"fleet_failed_percent", "Share of the fleet failed", "%", NR_FORM_NUMBER,
                        scaled(shares[FLEET_STEPS - 1], PERCENT), beyond});
    add(to, (nr_figure){"fleet_failed_units", "Units failed", "", NR_FORM_NUMBER,
                        scaled(shares[FLEET_STEPS - 1], mission->fleet), beyond});
}

/* The oldest data, not the worst, so that one bake at the final wear covers all of it. */
static nr_stress oldest_data(const nr_load *load)
{
    return nr_load_stress(load, 0, fmin(load->study.mission->life_days, load->longest_rest), true);
}

static double bake_hours(const nr_load *load, const void *celsius)
{
    return oldest_data(load).days / nr_law_days(load->study.profile, 1, *(const double *)celsius);
}

static void add_bake(nr_projection *to, const char *key, const char *label, double celsius)
{
    const nr_load *load = &to->ensemble.load;
    const nr_stress stress = {.days = oldest_data(load).days};
    const unsigned beyond =
        nr_beyond(load->study.profile, stress, celsius) | nr_load_beyond(load, stress);
    add(to, (nr_figure){key, label, "hours", NR_FORM_NUMBER,
                        nr_ensemble_band(&to->ensemble, bake_hours, &celsius), beyond != 0});
}

nr_status nr_projection_new(const nr_study *study, nr_projection **projection, nr_error *error)
{
    *projection = NULL;
    nr_projection *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    const nr_status status = nr_ensemble_prepare(study, &made->ensemble, error);
    if (status != NR_OK) {
        free(made);
        return status;
    }
    const nr_load *load = &made->ensemble.load;
    made->life = nr_life_of(&made->ensemble);
    made->required_cycles = study->mission->life_days * load->cycles_per_day;
    made->worst = nr_load_worst(load, study->mission->life_days, true);
    nr_rank_levers(load, made->life.years.value, made->levers);
    add_life(made);
    made->life_figures = made->figure_count;
    add_errors(made);
    add_allowances(made);
    add_blocks_and_fleet(made);
    add_bake(made, "bake_85c_hours", "Equivalent bake at 85 C", WARM_BAKE);
    add_bake(made, "bake_125c_hours", "Equivalent bake at 125 C", HOT_BAKE);
    *projection = made;
    return NR_OK;
}

void nr_projection_free(nr_projection *projection)
{
    if (projection != NULL) {
        nr_ensemble_free(&projection->ensemble);
        free(projection);
    }
}
