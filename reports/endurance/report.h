/* What the renderings of a projection share. */
#ifndef REPORTS_ENDURANCE_REPORT_H
#define REPORTS_ENDURANCE_REPORT_H

#include "endurance/projection.h"

#include <nandrig/internal/figures.h>

enum {
    NR_PLOTS_OF_PART = 8
};

typedef struct nr_report {
    nr_projection *const *projections;
    size_t count;
    nr_plot *plots; /* the comparison, and then NR_PLOTS_OF_PART for each part */
    size_t plot_count;
} nr_report;

/* plots.c and life_plots.c */

typedef void nr_plotter(nr_plot *plot, const nr_projection *projection);
nr_plotter nr_plot_rber;
nr_plotter nr_plot_uber;
nr_plotter nr_plot_age;
nr_plotter nr_plot_reads;
nr_plotter nr_plot_retention_by_cycles;
nr_plotter nr_plot_retention_by_temperature;
nr_plotter nr_plot_bad_blocks;
nr_plotter nr_plot_fleet;
void nr_plot_comparison(nr_plot *plot, const nr_report *report);

enum {
    NR_CURVE_POINTS = 49
};

/* The index-th of NR_CURVE_POINTS, evenly spaced on a logarithmic axis. */
double nr_curve_x(const nr_axis *axis, size_t index);
/* An axis of whole decades that holds both values. */
nr_axis nr_decades(const char *label, double least, double most);
nr_axis nr_uber_axis(const nr_projection *projection);
void nr_plot_add_band(nr_plot *plot, double x, nr_band band, bool extrapolated);
void nr_plot_add_line(nr_plot *plot, nr_series_kind kind, const char *name, double at);

/* words.c */

/* "12 (9.5 to 14), extrapolated", in the figure's form and without its unit. */
void nr_figure_words(nr_text *text, const nr_figure *figure);
/* The label, with the unit if the values have none. */
void nr_figure_label(nr_text *text, const nr_figure *figure);
void nr_probe_words(nr_text *text, const nr_probe *probe);

/* assumptions.c */

typedef struct nr_assumption {
    const char *group; /* "mission", "part" or "profile" */
    const char *name;
    const char *value;
    const char *origin;
} nr_assumption;

typedef void nr_assumption_visitor(void *context, const nr_assumption *assumption);
void nr_visit_mission(const nr_mission *mission, nr_assumption_visitor *visit, void *context);
void nr_visit_part(const nr_load *load, nr_assumption_visitor *visit, void *context);

/* The steps of the method that no input changes; NULL ends them. All are assumed. */
extern const char *const nr_method_assumptions[];

/* page.c */
void nr_report_page(nr_text *page, const nr_report *report, const nr_result *result);

#endif
