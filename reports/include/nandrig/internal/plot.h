/* Plots as data, and their renderings: SVG, JSON and CSV. */
#ifndef NANDRIG_INTERNAL_PLOT_H
#define NANDRIG_INTERNAL_PLOT_H

#include <jansson.h>
#include <nandrig/internal/text.h>

enum {
    NR_PLOT_NAME_BYTES = 160,
    NR_MOST_SERIES = 20
};

typedef struct nr_point {
    double x;
    double y;
    double low; /* its band or interval; both are `y` where there is none */
    double high;
    bool extrapolated;
} nr_point;

typedef enum nr_series_kind {
    NR_SERIES_CURVE,     /* dashed where it is extrapolated */
    NR_SERIES_MEASURED,  /* dots, with their intervals */
    NR_SERIES_GUARANTEE, /* diamonds */
    NR_SERIES_LEVEL,     /* a line across, at each y */
    NR_SERIES_MARK       /* a line up, at each x */
} nr_series_kind;

typedef struct nr_series {
    char name[NR_PLOT_NAME_BYTES];
    nr_series_kind kind;
    nr_point *points;
    size_t count;
    size_t capacity;
} nr_series;

/* It spans the data, as far as that lies between `least` and `most`. */
typedef struct nr_axis {
    const char *label; /* with the unit */
    bool logarithmic;
    double least;
    double most;
} nr_axis;

/* Start from an initialiser that sets the fields down to `y`; the plot borrows those strings. After
 * a failed allocation `failed` stays set, and fails each rendering. */
typedef struct nr_plot {
    const char *id;
    const char *part; /* NULL if it shows several */
    const char *title;
    const char *caption;
    nr_axis x;
    nr_axis y;
    nr_series series[NR_MOST_SERIES];
    size_t count;
    bool failed;
} nr_plot;

/* Starts a series. One that gets no point is left out of every rendering. */
void nr_plot_begin(nr_plot *plot, nr_series_kind kind, const char *format, ...) NR_PRINTF(3, 4);
void nr_plot_add(nr_plot *plot, nr_point point);
/* A point without a band. */
void nr_plot_add_exact(nr_plot *plot, double x, double y, bool extrapolated);
void nr_plot_free(nr_plot *plot);

/* One <svg> element, which can also stand alone as a file. `serial` is unique within a page. */
void nr_plot_svg(nr_text *text, const nr_plot *plot, size_t serial);
/* The same in a <figure>, with its caption. */
void nr_plot_figure(nr_text *page, const nr_plot *plot, size_t serial);
/* NULL for lack of memory. */
json_t *nr_plot_json(const nr_plot *plot);
/* A header, and a line for each point of each plot. */
void nr_plots_csv(nr_text *text, const nr_plot *plots, size_t count);

#endif
