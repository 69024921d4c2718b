/* Retention, bad blocks and the fleet, and the parts side by side. */
#include "endurance/report.h"

#include <math.h>
#include <nandrig/internal/part_ratings.h>

#define FIRST_CYCLE_SHARE 0.01 /* of the rated cycles */
#define LAST_CYCLE_SHARE  10.0
#define BLOCK_CYCLE_SHARE 5.0
#define YEARS_BEFORE      0.1 /* times the shorter of the life and the required life */
#define YEARS_AFTER       2.0 /* times the longer */
#define COLDEST           0.0
#define HOTTEST           120.0
#define HOT_STORAGE       85.0
#define LEAST_PERCENT     1e-6
#define PERCENT           100.0

static const nr_axis retention_axis = {"retention (years)", true, 1e-3, 1e4};

typedef struct shelf {
    double cycles;
    double celsius;
} shelf;

static double retention_years(const nr_load *load, const void *context)
{
    const shelf *data = context;
    return nr_safe_retention_days(load, data->cycles, data->celsius) / NR_DAYS_PER_YEAR;
}

static void add_retention(nr_plot *plot, const nr_projection *projection, double x, shelf data)
{
    const nr_profile *profile = projection->ensemble.load.study.profile;
    const nr_band years = nr_ensemble_band(&projection->ensemble, retention_years, &data);
    const double hours = years.value * NR_DAYS_PER_YEAR * NR_HOURS_PER_DAY;
    const nr_stress stress = {data.cycles, nr_law_days(profile, hours, data.celsius), 0};
    nr_plot_add_band(plot, x, years, nr_beyond(profile, stress, data.celsius) != 0);
}

static const nr_ratings *ratings_of(const nr_projection *projection)
{
    return nr_part_ratings(projection->ensemble.load.study.part);
}

static void add_required_retention(nr_plot *plot, const nr_projection *projection)
{
    nr_plot_add_line(plot, NR_SERIES_LEVEL, "required",
                     projection->ensemble.load.study.mission->retention_days / NR_DAYS_PER_YEAR);
}

void nr_plot_retention_by_cycles(nr_plot *plot, const nr_projection *projection)
{
    const nr_ratings *ratings = ratings_of(projection);
    *plot = (nr_plot){
        .id = "retention-cycles",
        .part = nr_projection_part(projection),
        .title = "retention against wear",
        .caption = "How long unread data stays within the UBER target.",
        .x = nr_decades("program/erase cycles", ratings->rated_cycles * FIRST_CYCLE_SHARE,
                        ratings->rated_cycles * LAST_CYCLE_SHARE),
        .y = retention_axis,
    };
    const double storage = projection->ensemble.load.study.mission->retention_celsius;
    const uint32_t corners = ratings->corner_count;
    const double rated = corners > 0 ? ratings->corners[corners - 1].celsius : storage;
    const double temperatures[] = {storage, rated, HOT_STORAGE};
    for (size_t at = 0; at < sizeof temperatures / sizeof temperatures[0]; at++) {
        if (at > 0 && (temperatures[at] == storage || temperatures[at] == temperatures[at - 1])) {
            continue;
        }
        nr_plot_begin(plot, NR_SERIES_CURVE, "%.4g C", temperatures[at]);
        for (size_t i = 0; i < NR_CURVE_POINTS; i++) {
            const double cycles = nr_curve_x(&plot->x, i);
            add_retention(plot, projection, cycles, (shelf){cycles, temperatures[at]});
        }
    }
    nr_plot_begin(plot, NR_SERIES_GUARANTEE, "guarantee at %.4g C", rated);
    for (const nr_corner *corner = ratings->corners; corner < ratings->corners + corners;
         corner++) {
        if (corner->celsius == rated && corner->cycles > 0) {
            nr_plot_add_exact(plot, corner->cycles, corner->years, false);
        }
    }
    add_required_retention(plot, projection);
}

void nr_plot_retention_by_temperature(nr_plot *plot, const nr_projection *projection)
{
    const nr_ratings *ratings = ratings_of(projection);
    *plot = (nr_plot){
        .id = "retention-temperature",
        .part = nr_projection_part(projection),
        .title = "retention against heat",
        .caption = "The same by storage temperature: new, at the wear that the required life ends "
                   "with, and at the rated cycles.",
        .x = {"temperature (C)", false, COLDEST, HOTTEST},
        .y = retention_axis,
    };
    const double wear[] = {0, projection->required_cycles, ratings->rated_cycles};
    for (size_t at = 0; at < sizeof wear / sizeof wear[0]; at++) {
        nr_plot_begin(plot, NR_SERIES_CURVE, "%s cycles", nr_words_number(wear[at]).text);
        for (size_t i = 0; i < NR_CURVE_POINTS; i += 2) {
            const double celsius =
                COLDEST + (HOTTEST - COLDEST) * (double)i / (NR_CURVE_POINTS - 1);
            add_retention(plot, projection, celsius, (shelf){wear[at], celsius});
        }
    }
    nr_plot_begin(plot, NR_SERIES_GUARANTEE, "guarantees, each at its own wear");
    for (uint32_t i = 0; i < ratings->corner_count; i++) {
        nr_plot_add_exact(plot, ratings->corners[i].celsius, ratings->corners[i].years, false);
    }
    add_required_retention(plot, projection);
}

void nr_plot_bad_blocks(nr_plot *plot, const nr_projection *projection)
{
    const nr_load *load = &projection->ensemble.load;
    const nr_part_info *info = nr_part_describe(load->study.part);
    const double rated = ratings_of(projection)->rated_cycles;
    *plot = (nr_plot){
        .id = "bad-blocks",
        .part = info->name,
        .title = "bad blocks against wear",
        .caption = "Factory and grown, expected in the partition. The guarantee is the partition's "
                   "share of what the datasheet's minimum of valid blocks allows.",
        .x = nr_decades("program/erase cycles", rated * FIRST_CYCLE_SHARE,
                        rated * BLOCK_CYCLE_SHARE),
        .y = {"bad blocks", true, 1, INFINITY},
    };
    nr_plot_begin(plot, NR_SERIES_CURVE, "expected");
    for (size_t i = 0; i < NR_CURVE_POINTS; i++) {
        const double cycles = nr_curve_x(&plot->x, i);
        nr_plot_add_exact(plot, cycles, nr_bad_blocks(load, cycles),
                          nr_blocks_extrapolated(load, cycles));
    }
    const double allowed = (double)(info->blocks - info->min_valid_blocks) / info->blocks;
    nr_plot_begin(plot, NR_SERIES_GUARANTEE, "datasheet's guarantee");
    nr_plot_add_exact(plot, rated, allowed * load->blocks, false);
    nr_plot_add_line(plot, NR_SERIES_LEVEL, "reserve", load->reserve_blocks);
    nr_plot_add_line(plot, NR_SERIES_MARK, "end of the required life", projection->required_cycles);
}

static double required_years(const nr_projection *projection)
{
    return projection->ensemble.load.study.mission->life_days / NR_DAYS_PER_YEAR;
}

static nr_axis years_axis(const nr_projection *const *projections, size_t count)
{
    double least = required_years(projections[0]);
    double most = least;
    for (size_t i = 0; i < count; i++) {
        const double years = projections[i]->life.years.value;
        if (years > 0 && isfinite(years)) {
            least = fmin(least, years);
            most = fmax(most, years);
        }
    }
    return nr_decades("years in service", least * YEARS_BEFORE, most * YEARS_AFTER);
}

void nr_plot_fleet(nr_plot *plot, const nr_projection *projection)
{
    const nr_load *load = &projection->ensemble.load;
    *plot = (nr_plot){
        .id = "fleet",
        .part = nr_projection_part(projection),
        .title = "the fleet over time",
        .caption = "Units that have lost data, would lose it within the required retention, or "
                   "have run out of blocks. The band holds 95% of fleets of this size.",
        .x = years_axis(&projection, 1),
        .y = {"units failed (%)", true, LEAST_PERCENT, PERCENT},
    };
    double days[NR_CURVE_POINTS];
    nr_band shares[NR_CURVE_POINTS];
    for (size_t i = 0; i < NR_CURVE_POINTS; i++) {
        days[i] = nr_curve_x(&plot->x, i) * NR_DAYS_PER_YEAR;
    }
    nr_fleet_failed(&projection->ensemble, days, NR_CURVE_POINTS, shares);
    nr_plot_begin(plot, NR_SERIES_CURVE, "of %s units",
                  nr_words_count(load->study.mission->fleet).text);
    for (size_t i = 0; i < NR_CURVE_POINTS; i++) {
        const nr_band percent = {shares[i].value * PERCENT, shares[i].low * PERCENT,
                                 shares[i].high * PERCENT};
        const bool beyond = nr_load_beyond_on(load, days[i]) != 0 ||
                            nr_blocks_extrapolated(load, days[i] * load->cycles_per_day);
        nr_plot_add_band(plot, days[i] / NR_DAYS_PER_YEAR, percent, beyond);
    }
    nr_plot_add_line(plot, NR_SERIES_MARK, "required life", required_years(projection));
}

void nr_plot_comparison(nr_plot *plot, const nr_report *report)
{
    const nr_projection *first = report->projections[0];
    *plot = (nr_plot){
        .id = "life",
        .title = "Lost data over the years",
        .caption = "The worst data on the chip, followed by the required retention. A life ends "
                   "where its curve crosses the target, unless the reserve runs out first.",
        .x = years_axis((const nr_projection *const *)report->projections, report->count),
        .y = nr_uber_axis(first),
    };
    for (size_t part = 0; part < report->count; part++) {
        const nr_ensemble *ensemble = &report->projections[part]->ensemble;
        nr_plot_begin(plot, NR_SERIES_CURVE, "%s", nr_projection_part(report->projections[part]));
        for (size_t i = 0; i < NR_CURVE_POINTS; i++) {
            const double years = nr_curve_x(&plot->x, i);
            const double day = years * NR_DAYS_PER_YEAR;
            const nr_band rber = nr_ensemble_worst_rber(ensemble, day, true);
            nr_plot_add_band(plot, years, nr_ensemble_uber(ensemble, rber),
                             nr_load_beyond_on(&ensemble->load, day) != 0);
        }
    }
    nr_plot_add_line(plot, NR_SERIES_LEVEL, "UBER target",
                     first->ensemble.load.study.mission->uber);
    nr_plot_add_line(plot, NR_SERIES_MARK, "required life", required_years(first));
}
