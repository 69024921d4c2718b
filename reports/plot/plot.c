/* Building a plot, and giving its data to programs. */
#include <nandrig/internal/plot.h>

#include <nandrig/internal/figures.h>
#include <stdlib.h>

enum {
    FIRST_CAPACITY = 64
};

static const char *const kind_names[] = {
    [NR_SERIES_CURVE] = "curve",         [NR_SERIES_MEASURED] = "measured",
    [NR_SERIES_GUARANTEE] = "guarantee", [NR_SERIES_LEVEL] = "level",
    [NR_SERIES_MARK] = "mark",
};

void nr_plot_begin(nr_plot *plot, nr_series_kind kind, const char *format, ...)
{
    if (plot->count == NR_MOST_SERIES) {
        plot->failed = true;
        return;
    }
    nr_series *series = &plot->series[plot->count++];
    series->kind = kind;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(series->name, sizeof series->name, format, arguments);
    va_end(arguments);
}

void nr_plot_add(nr_plot *plot, nr_point point)
{
    if (plot->failed || plot->count == 0) {
        plot->failed = true;
        return;
    }
    nr_series *series = &plot->series[plot->count - 1];
    if (series->count == series->capacity) {
        const size_t capacity = series->capacity > 0 ? 2 * series->capacity : FIRST_CAPACITY;
        nr_point *points = realloc(series->points, capacity * sizeof *points);
        if (points == NULL) {
            plot->failed = true;
            return;
        }
        series->points = points;
        series->capacity = capacity;
    }
    series->points[series->count++] = point;
}

void nr_plot_add_exact(nr_plot *plot, double x, double y, bool extrapolated)
{
    nr_plot_add(plot, (nr_point){x, y, y, y, extrapolated});
}

void nr_plot_free(nr_plot *plot)
{
    for (size_t i = 0; i < plot->count; i++) {
        free(plot->series[i].points);
    }
    *plot = (nr_plot){0};
}

static json_t *series_json(const nr_series *series, bool *failed)
{
    json_t *points = json_array();
    for (size_t i = 0; i < series->count; i++) {
        const nr_point *at = &series->points[i];
        json_t *point = json_pack("{so so so so sb}", "x", nr_json_number(at->x), "y",
                                  nr_json_number(at->y), "low", nr_json_number(at->low), "high",
                                  nr_json_number(at->high), "extrapolated", at->extrapolated);
        *failed |= json_array_append_new(points, point) != 0;
    }
    return json_pack("{so ss so}", "name", nr_json_text(series->name), "kind",
                     kind_names[series->kind], "points", points);
}

json_t *nr_plot_json(const nr_plot *plot)
{
    bool failed = plot->failed;
    json_t *list = json_array();
    for (size_t i = 0; i < plot->count; i++) {
        if (plot->series[i].count > 0) {
            json_t *series = series_json(&plot->series[i], &failed);
            failed |= json_array_append_new(list, series) != 0;
        }
    }
    if (failed) {
        json_decref(list);
        return NULL;
    }
    json_t *part = plot->part != NULL ? nr_json_text(plot->part) : json_null();
    return json_pack("{ss so ss ss ss so}", "id", plot->id, "part", part, "title", plot->title, "x",
                     plot->x.label, "y", plot->y.label, "series", list);
}

static void series_csv(nr_text *text, const nr_plot *plot, const nr_series *series)
{
    for (size_t i = 0; i < series->count; i++) {
        const nr_point *point = &series->points[i];
        nr_csv_text(text, plot->part != NULL ? plot->part : "", ',');
        nr_csv_text(text, plot->id, ',');
        nr_csv_text(text, series->name, ',');
        nr_csv_text(text, plot->x.label, ',');
        nr_csv_number(text, point->x, ',');
        nr_csv_text(text, plot->y.label, ',');
        nr_csv_number(text, point->y, ',');
        nr_csv_number(text, point->low, ',');
        nr_csv_number(text, point->high, ',');
        nr_text_add(text, point->extrapolated ? "yes\n" : "no\n");
    }
}

void nr_plots_csv(nr_text *text, const nr_plot *plots, size_t count)
{
    nr_text_add(text, "part,plot,series,x_axis,x,y_axis,y,low,high,extrapolated\n");
    for (const nr_plot *plot = plots; plot < plots + count; plot++) {
        text->failed |= plot->failed;
        for (size_t i = 0; i < plot->count; i++) {
            series_csv(text, plot, &plot->series[i]);
        }
    }
}
