/* Chooses the range and the ticks of an axis. */
#include "plot/scale.h"

#include <math.h>

#define DECADE      10.0
#define MOST_STEPS  7.0
#define ROUNDING    1e-9
#define OVERSHOOT   20.0 /* axis lengths; enough to keep the slope of a line that leaves */
#define FIRST_PLAIN (-3.0)
#define LAST_PLAIN  9.0
#define THOUSAND    1e3
#define MILLION     1e6
#define BILLION     1e9

typedef struct span {
    double low;
    double high;
} span;

static void include(span *range, const nr_axis *axis, double value)
{
    if (!isnan(value)) {
        const double shown = fmin(fmax(value, axis->least), axis->most);
        range->low = fmin(range->low, shown);
        range->high = fmax(range->high, shown);
    }
}

static span span_of(const nr_plot *plot, bool upright)
{
    const nr_axis *axis = upright ? &plot->y : &plot->x;
    span range = {INFINITY, -INFINITY};
    for (const nr_series *series = plot->series; series < plot->series + plot->count; series++) {
        for (size_t i = 0; i < series->count; i++) {
            const nr_point *point = &series->points[i];
            include(&range, axis, upright ? point->low : point->x);
            include(&range, axis, upright ? point->high : point->x);
        }
    }
    return range.low <= range.high ? range : (span){axis->least, axis->most};
}

static double round_step(double least)
{
    static const double multiples[] = {1, 2, 5};
    const double power = pow(DECADE, floor(log10(least)));
    for (size_t i = 0; i < sizeof multiples / sizeof multiples[0]; i++) {
        if (multiples[i] * power >= least) {
            return multiples[i] * power;
        }
    }
    return DECADE * power;
}

nr_scale nr_scale_fit(const nr_plot *plot, bool upright, double start, double end)
{
    nr_scale scale = {.start = start, .end = end};
    scale.logarithmic = upright ? plot->y.logarithmic : plot->x.logarithmic;
    const span range = span_of(plot, upright);
    if (scale.logarithmic) {
        scale.first = floor(log10(range.low) + ROUNDING);
        scale.last = fmax(ceil(log10(range.high) - ROUNDING), scale.first + 1);
        scale.step = ceil((scale.last - scale.first) / MOST_STEPS);
        return scale;
    }
    const double length = range.high > range.low ? range.high - range.low : 1;
    scale.step = round_step(length / MOST_STEPS);
    scale.first = floor(range.low / scale.step + ROUNDING) * scale.step;
    scale.last = ceil((range.low + length) / scale.step - ROUNDING) * scale.step;
    return scale;
}

static double share_along(const nr_scale *scale, double value)
{
    const double position = scale->logarithmic ? log10(fmax(value, 0)) : value;
    return (position - scale->first) / (scale->last - scale->first);
}

double nr_scale_place(const nr_scale *scale, double value)
{
    const double share = fmin(fmax(share_along(scale, value), -OVERSHOOT), OVERSHOOT);
    return scale->start + share * (scale->end - scale->start);
}

bool nr_scale_shows(const nr_scale *scale, double value)
{
    const double share = share_along(scale, value);
    return share >= -ROUNDING && share <= 1 + ROUNDING;
}

bool nr_scale_tick(const nr_scale *scale, unsigned index, double *value)
{
    const double position = (ceil(scale->first / scale->step - ROUNDING) + index) * scale->step;
    *value = scale->logarithmic ? pow(DECADE, position) : position;
    return position <= scale->last + ROUNDING * scale->step;
}

nr_words nr_scale_label(const nr_scale *scale, double value)
{
    nr_words label;
    const bool is_wide = scale->first < FIRST_PLAIN || scale->last > LAST_PLAIN;
    if (scale->logarithmic && is_wide && (value < 1 || value >= THOUSAND)) {
        snprintf(label.text, sizeof label.text, "1e%ld", lround(log10(value)));
    } else if (value >= BILLION) {
        snprintf(label.text, sizeof label.text, "%gG", value / BILLION);
    } else if (value >= MILLION) {
        snprintf(label.text, sizeof label.text, "%gM", value / MILLION);
    } else if (value >= THOUSAND) {
        snprintf(label.text, sizeof label.text, "%gk", value / THOUSAND);
    } else {
        snprintf(label.text, sizeof label.text, "%g", value == 0 ? 0 : value);
    }
    return label;
}
