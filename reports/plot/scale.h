/* From the values of an axis to places in a picture. */
#ifndef REPORTS_PLOT_SCALE_H
#define REPORTS_PLOT_SCALE_H

#include <nandrig/internal/figures.h>
#include <nandrig/internal/plot.h>

/* `first`, `last` and `step` are exponents of ten on a logarithmic axis. */
typedef struct nr_scale {
    bool logarithmic;
    double first;
    double last;
    double step;
    double start; /* the places of `first` and `last` */
    double end;
} nr_scale;

nr_scale nr_scale_fit(const nr_plot *plot, bool upright, double start, double end);
/* A value off the scale gets a finite place off the picture. */
double nr_scale_place(const nr_scale *scale, double value);
bool nr_scale_shows(const nr_scale *scale, double value);

/* The ticks in turn; false past the last. */
bool nr_scale_tick(const nr_scale *scale, unsigned index, double *value);
nr_words nr_scale_label(const nr_scale *scale, double value);

#endif
