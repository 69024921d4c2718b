/* Error rates against each kind of stress. */
#include "endurance/report.h"

#include <math.h>
#include <nandrig/internal/part_ratings.h>

#define DECADE            10.0
#define LOWEST_RBER       1e-16
#define BELOW_TARGET      1e-8 /* how far the UBER axis reaches */
#define FIRST_CYCLE_SHARE 0.01 /* of the rated cycles */
#define LAST_CYCLE_SHARE  10.0
#define SWEEP_DECADES     1e4
#define SHOWN_LOSS        0.6 /* past the last probe */
#define FALLBACK_YEARS    1e2
#define FALLBACK_READS    1e8

double nr_curve_x(const nr_axis *axis, size_t index)
{
    return axis->least * pow(axis->most / axis->least, (double)index / (NR_CURVE_POINTS - 1));
}

nr_axis nr_decades(const char *label, double least, double most)
{
    const double first = floor(log10(least));
    const double last = fmax(ceil(log10(most)), first + 1);
    return (nr_axis){label, true, pow(DECADE, first), pow(DECADE, last)};
}

nr_axis nr_uber_axis(const nr_projection *projection)
{
    const double target = projection->ensemble.load.study.mission->uber;
    return (nr_axis){"UBER (lost codewords per bit read)", true, target * BELOW_TARGET, 1};
}

void nr_plot_add_band(nr_plot *plot, double x, nr_band band, bool extrapolated)
{
    nr_plot_add(plot, (nr_point){x, band.value, band.low, band.high, extrapolated});
}

void nr_plot_add_line(nr_plot *plot, nr_series_kind kind, const char *name, double at)
{
    nr_plot_begin(plot, kind, "%s", name);
    if (at > 0 && isfinite(at)) {
        nr_plot_add_exact(plot, kind == NR_SERIES_MARK ? at : NAN,
                          kind == NR_SERIES_LEVEL ? at : NAN, false);
    }
}

/* The temperature at which a sweep's age is gathered; for a mission, that of most of it. */
static double celsius_of(const nr_projection *projection, nr_sweep sweep)
{
    const nr_load *load = &projection->ensemble.load;
    if (sweep != NR_SWEEP_OLDEST) {
        return NR_REFERENCE_CELSIUS;
    }
    return load->retention_age > projection->worst.days / 2 ? load->study.mission->retention_celsius
                                                            : load->phases[0].celsius;
}

static void add_sweep(nr_plot *plot, const nr_projection *projection, nr_sweep sweep, bool as_uber)
{
    static const char *const names[NR_SWEEPS] = {"just written", "the mission's worst data",
                                                 "at the final wear", "at the final wear"};
    const nr_ensemble *ensemble = &projection->ensemble;
    const double celsius = celsius_of(projection, sweep);
    nr_plot_begin(plot, NR_SERIES_CURVE, "%s", names[sweep]);
    for (size_t i = 0; i < NR_CURVE_POINTS; i++) {
        const double x = nr_curve_x(&plot->x, i);
        const nr_stress stress = nr_sweep_stress(projection, sweep, x);
        const nr_band rber = nr_ensemble_rber(ensemble, stress, celsius);
        const unsigned beyond = sweep == NR_SWEEP_OLDEST
                                    ? nr_load_beyond(&ensemble->load, stress)
                                    : nr_beyond(ensemble->load.study.profile, stress, celsius);
        nr_plot_add_band(plot, x, as_uber ? nr_ensemble_uber(ensemble, rber) : rber, beyond != 0);
    }
}

static void add_sweeps(nr_plot *plot, const nr_projection *projection, nr_sweep first,
                       nr_sweep last, bool as_uber)
{
    const nr_load *load = &projection->ensemble.load;
    plot->part = nr_projection_part(projection);
    for (nr_sweep sweep = first; sweep <= last; sweep++) {
        add_sweep(plot, projection, sweep, as_uber);
    }
    nr_plot_begin(plot, NR_SERIES_MEASURED, "counted on the model");
    for (size_t i = 0; i < projection->probe_count; i++) {
        const nr_probe *probe = &projection->probes[i];
        const double celsius = celsius_of(projection, probe->sweep);
        if (probe->sweep >= first && probe->sweep <= last) {
            nr_plot_add_band(plot, probe->x, as_uber ? probe->uber : probe->rber,
                             nr_beyond(load->study.profile, probe->stress, celsius) != 0);
        }
    }
    nr_plot_add_line(plot, NR_SERIES_LEVEL, as_uber ? "UBER target" : "RBER at the UBER target",
                     as_uber ? load->study.mission->uber : load->rber_limit);
}

static double sweep_end(const nr_projection *projection, nr_sweep sweep, double fallback)
{
    const double end = nr_sweep_find(projection, sweep, SHOWN_LOSS);
    return end > 0 && isfinite(end) ? end : fallback;
}

static void against_cycles(nr_plot *plot, const nr_projection *projection, bool as_uber)
{
    const double rated = nr_part_ratings(projection->ensemble.load.study.part)->rated_cycles;
    const double end = sweep_end(projection, NR_SWEEP_FRESH, rated * LAST_CYCLE_SHARE);
    plot->x =
        nr_decades("program/erase cycles", fmin(rated, end) * FIRST_CYCLE_SHARE, fmax(end, rated));
    add_sweeps(plot, projection, NR_SWEEP_FRESH, NR_SWEEP_OLDEST, as_uber);
    nr_plot_add_line(plot, NR_SERIES_MARK, "datasheet's rated cycles", rated);
}

void nr_plot_rber(nr_plot *plot, const nr_projection *projection)
{
    *plot = (nr_plot){
        .id = "rber",
        .title = "raw errors against wear",
        .caption = "The mean rate before correction. The mission's worst data keeps the age and "
                   "reads that it has at the end of the required life.",
        .y = {"RBER (errors per bit)", true, LOWEST_RBER, 1},
    };
    against_cycles(plot, projection, false);
}

void nr_plot_uber(nr_plot *plot, const nr_projection *projection)
{
    *plot = (nr_plot){
        .id = "uber",
        .title = "lost data against wear",
        .caption = "What the code cannot correct, over the spread between blocks and pages.",
        .y = nr_uber_axis(projection),
    };
    against_cycles(plot, projection, true);
}

void nr_plot_age(nr_plot *plot, const nr_projection *projection)
{
    const double end = sweep_end(projection, NR_SWEEP_AGE, FALLBACK_YEARS);
    const double age = projection->worst.days / NR_DAYS_PER_YEAR;
    const double start = fmin(end / SWEEP_DECADES, age > 0 ? age : end);
    *plot = (nr_plot){
        .id = "age",
        .title = "lost data against age",
        .caption = "Unread data, written at the wear that the required life ends with.",
        .x = nr_decades("age (years at 25 C)", fmax(start, end / SWEEP_DECADES / SWEEP_DECADES),
                        end),
        .y = nr_uber_axis(projection),
    };
    add_sweeps(plot, projection, NR_SWEEP_AGE, NR_SWEEP_AGE, true);
    nr_plot_add_line(plot, NR_SERIES_MARK, "age of the mission's worst data", age);
}

void nr_plot_reads(nr_plot *plot, const nr_projection *projection)
{
    const double end = sweep_end(projection, NR_SWEEP_READS, FALLBACK_READS);
    *plot = (nr_plot){
        .id = "reads",
        .title = "lost data against reads",
        .caption = "New data at the same wear, as other pages of its block are read.",
        .x = nr_decades("page reads in the block", fmax(end / SWEEP_DECADES, 1), end),
        .y = nr_uber_axis(projection),
    };
    add_sweeps(plot, projection, NR_SWEEP_READS, NR_SWEEP_READS, true);
    nr_plot_add_line(plot, NR_SERIES_MARK, "reads of the mission's worst data",
                     projection->worst.reads);
}
