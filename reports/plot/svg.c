/* Draws a plot, narrow enough that its text stays readable on a phone. */
#include "plot/scale.h"

#include <ctype.h>
#include <nandrig/internal/html.h>

/* The page's theme where there is one, and a light one in a file. */
#define INK   "var(--ink,#1b1f24)"
#define GRID  "var(--line,#d0d7de)"
#define PAPER "var(--paper,#fff)"

#define DASHED        " stroke-dasharray=\"6 4\""
#define LETTER_WIDTH  6.5
#define CAPITAL_WIDTH 8.4

enum {
    WIDTH = 400,
    LEFT = 62,
    RIGHT = 382,
    TOP = 30,
    BOTTOM = 250,
    TITLE_BASELINE = 17,
    TICK_GAP = 5,
    TICK_DROP = 16,
    HALF_LETTER = 4,
    X_LABEL_BASELINE = 284,
    Y_LABEL_BASELINE = 12,
    LEGEND_LEFT = 8,
    LEGEND_TOP = 304,
    LEGEND_ROW = 17,
    KEY_WIDTH = 22,
    KEY_GAP = 12
};

typedef struct canvas {
    nr_text *out;
    const nr_plot *plot;
    nr_scale x;
    nr_scale y;
} canvas;

/* Mid-tones, which show on white and on the dark theme. */
static const char *const palette[] = {"#2f7ed8", "#d9730d", "#219a6b", "#a85cc9",
                                      "#d6457a", "#8c8a1f", "#27a0b5", "#9c6b4e"};

static const char *colour_of(const nr_plot *plot, size_t index)
{
    if (plot->series[index].kind != NR_SERIES_CURVE) {
        return INK;
    }
    size_t earlier = 0;
    for (size_t i = 0; i < index; i++) {
        earlier += plot->series[i].kind == NR_SERIES_CURVE;
    }
    return palette[earlier % (sizeof palette / sizeof palette[0])];
}

static void add_text(nr_text *out, double x, double y, const char *attributes, const char *words)
{
    nr_text_printf(out, "<text x=\"%.1f\" y=\"%.1f\"%s>", x, y, attributes);
    nr_text_add_xml(out, words);
    nr_text_add(out, "</text>\n");
}

static void add_line(nr_text *out, double x, double y, double to_x, double to_y, const char *style)
{
    nr_text_printf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\"%s/>\n", x, y, to_x, to_y, style);
}

static void add_axes(const canvas *on)
{
    static const char grid[] = " style=\"stroke:" GRID "\"";
    static const char middle[] = " text-anchor=\"middle\"";
    double value = 0;
    for (unsigned i = 0; nr_scale_tick(&on->x, i, &value); i++) {
        const double x = nr_scale_place(&on->x, value);
        add_line(on->out, x, TOP, x, BOTTOM, grid);
        add_text(on->out, x, BOTTOM + TICK_DROP, middle, nr_scale_label(&on->x, value).text);
    }
    for (unsigned i = 0; nr_scale_tick(&on->y, i, &value); i++) {
        const double y = nr_scale_place(&on->y, value);
        add_line(on->out, LEFT, y, RIGHT, y, grid);
        add_text(on->out, LEFT - TICK_GAP, y + HALF_LETTER, " text-anchor=\"end\"",
                 nr_scale_label(&on->y, value).text);
    }
    nr_text_printf(on->out, "<path d=\"M%d %dH%dV%dH%dz\" fill=\"none\"%s/>\n", LEFT, TOP, RIGHT,
                   BOTTOM, LEFT, grid);
    add_text(on->out, (LEFT + RIGHT) / 2.0, X_LABEL_BASELINE, middle, on->plot->x.label);
    add_text(on->out, -(TOP + BOTTOM) / 2.0, Y_LABEL_BASELINE,
             " text-anchor=\"middle\" transform=\"rotate(-90)\"", on->plot->y.label);
}

static void add_vertex(const canvas *on, char command, double x, double y)
{
    nr_text_printf(on->out, "%c%.1f %.1f", command, nr_scale_place(&on->x, x),
                   nr_scale_place(&on->y, y));
}

static void add_band(const canvas *on, const nr_series *series)
{
    bool has_width = false;
    for (size_t i = 0; i < series->count; i++) {
        has_width |= series->points[i].high > series->points[i].low;
    }
    if (!has_width) {
        return;
    }
    nr_text_add(on->out, "<path class=\"band\" stroke=\"none\" opacity=\".2\" d=\"");
    for (size_t i = 0; i < series->count; i++) {
        add_vertex(on, i == 0 ? 'M' : 'L', series->points[i].x, series->points[i].high);
    }
    for (size_t i = series->count; i-- > 0;) {
        add_vertex(on, 'L', series->points[i].x, series->points[i].low);
    }
    nr_text_add(on->out, "z\"/>\n");
}

/* The segments that touch an extrapolated point, or all the others. */
static void add_segments(const canvas *on, const nr_series *series, bool extrapolated)
{
    nr_text_printf(on->out, "<path fill=\"none\" stroke-width=\"2\"%s d=\"",
                   extrapolated ? DASHED : "");
    bool drawing = false;
    for (const nr_point *to = series->points + 1; to < series->points + series->count; to++) {
        const bool wanted = (to[-1].extrapolated || to->extrapolated) == extrapolated;
        if (wanted && !drawing) {
            add_vertex(on, 'M', to[-1].x, to[-1].y);
        }
        if (wanted) {
            add_vertex(on, 'L', to->x, to->y);
        }
        drawing = wanted;
    }
    nr_text_add(on->out, "\"/>\n");
}

/* What stands for a series, from (x, y) to (to_x, to_y); a marker sits halfway. */
static void add_symbol(nr_text *out, nr_series_kind kind, double x, double y, double to_x,
                       double to_y)
{
    const double mid_x = (x + to_x) / 2;
    const double mid_y = (y + to_y) / 2;
    if (kind == NR_SERIES_MEASURED) {
        nr_text_printf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.6\" fill=\"none\"/>\n", mid_x,
                       mid_y);
    } else if (kind == NR_SERIES_GUARANTEE) {
        nr_text_printf(out, "<path d=\"M%.1f %.1fm0 -5l4 5l-4 5l-4 -5z\"/>\n", mid_x, mid_y);
    } else if (kind == NR_SERIES_CURVE) {
        add_line(out, x, y, to_x, to_y, " stroke-width=\"2\"");
    } else {
        add_line(out, x, y, to_x, to_y, kind == NR_SERIES_MARK ? " stroke-dasharray=\"2 3\"" : "");
    }
}

static void add_marker(const canvas *on, nr_series_kind kind, const nr_point *point)
{
    const double x = nr_scale_place(&on->x, point->x);
    const double y = nr_scale_place(&on->y, point->y);
    if (kind == NR_SERIES_LEVEL) {
        add_symbol(on->out, kind, LEFT, y, RIGHT, y);
    } else if (kind == NR_SERIES_MARK) {
        add_symbol(on->out, kind, x, TOP, x, BOTTOM);
    } else if (nr_scale_shows(&on->x, point->x) && nr_scale_shows(&on->y, point->y)) {
        add_symbol(on->out, kind, x, y, x, y);
    }
    if (point->high > point->low) {
        const double low = nr_scale_place(&on->y, point->low);
        const double high = nr_scale_place(&on->y, point->high);
        nr_text_printf(on->out, "<path d=\"M%.1f %.1fh8m-4 0V%.1fm-4 0h8\" fill=\"none\"/>\n",
                       x - HALF_LETTER, low, high);
    }
}

static void add_series(const canvas *on, size_t index, size_t serial)
{
    const nr_series *series = &on->plot->series[index];
    const char *colour = colour_of(on->plot, index);
    nr_text_printf(on->out, "<g style=\"stroke:%s;fill:%s\"", colour, colour);
    if (series->kind != NR_SERIES_GUARANTEE) {
        nr_text_printf(on->out, " clip-path=\"url(#frame%zu)\"", serial);
    }
    nr_text_add(on->out, ">\n");
    if (series->kind == NR_SERIES_CURVE) {
        add_band(on, series);
        add_segments(on, series, false);
        add_segments(on, series, true);
    }
    for (size_t i = 0; i < series->count && series->kind != NR_SERIES_CURVE; i++) {
        add_marker(on, series->kind, &series->points[i]);
    }
    nr_text_add(on->out, "</g>\n");
}

typedef struct legend {
    nr_text text;
    double x;
    double y;
} legend;

/* Writes the name, on a new row if it would not fit, and returns where its key starts. */
static double add_entry(legend *keys, const char *name)
{
    double width = KEY_WIDTH + TICK_GAP;
    for (const char *letter = name; *letter != '\0'; letter++) {
        width += *letter == ' ' || islower((unsigned char)*letter) ? LETTER_WIDTH : CAPITAL_WIDTH;
    }
    if (keys->x > LEGEND_LEFT && keys->x + width > WIDTH) {
        keys->x = LEGEND_LEFT;
        keys->y += LEGEND_ROW;
    }
    const double x = keys->x;
    add_text(&keys->text, x + KEY_WIDTH + TICK_GAP, keys->y + HALF_LETTER, "", name);
    keys->x += width + KEY_GAP;
    return x;
}

static legend make_legend(const nr_plot *plot)
{
    legend keys = {.x = LEGEND_LEFT, .y = LEGEND_TOP};
    bool extrapolated = false;
    for (size_t i = 0; i < plot->count; i++) {
        const nr_series *series = &plot->series[i];
        if (series->count == 0) {
            continue;
        }
        const double x = add_entry(&keys, series->name);
        const char *colour = colour_of(plot, i);
        nr_text_printf(&keys.text, "<g style=\"stroke:%s;fill:%s\">", colour, colour);
        add_symbol(&keys.text, series->kind, x, keys.y, x + KEY_WIDTH, keys.y);
        nr_text_add(&keys.text, "</g>\n");
        for (size_t at = 0; at < series->count && series->kind == NR_SERIES_CURVE; at++) {
            extrapolated |= series->points[at].extrapolated;
        }
    }
    if (extrapolated) {
        const double x = add_entry(&keys, "extrapolated");
        add_line(&keys.text, x, keys.y, x + KEY_WIDTH, keys.y,
                 " stroke=\"#888\" stroke-width=\"2\"" DASHED);
    }
    return keys;
}

static void add_title(nr_text *out, const nr_plot *plot)
{
    nr_text_add_xml(out, plot->part != NULL ? plot->part : "");
    nr_text_add(out, plot->part != NULL ? ": " : "");
    nr_text_add_xml(out, plot->title);
}

void nr_plot_svg(nr_text *text, const nr_plot *plot, size_t serial)
{
    const canvas on = {text, plot, nr_scale_fit(plot, false, LEFT, RIGHT),
                       nr_scale_fit(plot, true, BOTTOM, TOP)};
    legend keys = make_legend(plot);
    nr_text_printf(text,
                   "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"plot\" role=\"img\" "
                   "viewBox=\"0 0 %d %.0f\" font-family=\"system-ui,sans-serif\" font-size=\"12\" "
                   "fill=\"#57606a\">\n<title>",
                   WIDTH, keys.y + KEY_GAP);
    add_title(text, plot);
    nr_text_printf(text,
                   "</title>\n<rect width=\"100%%\" height=\"100%%\" style=\"fill:" PAPER "\"/>\n"
                   "<clipPath id=\"frame%zu\"><path d=\"M%d %dH%dV%dH%dz\"/></clipPath>\n"
                   "<text x=\"%d\" y=\"%d\" font-weight=\"600\" style=\"fill:" INK "\">",
                   serial, LEFT - 1, TOP - 1, RIGHT + 1, BOTTOM + 1, LEFT - 1, LEGEND_LEFT,
                   TITLE_BASELINE);
    add_title(text, plot);
    nr_text_add(text, "</text>\n");
    add_axes(&on);
    for (size_t i = 0; i < plot->count; i++) {
        if (plot->series[i].count > 0) {
            add_series(&on, i, serial);
        }
    }
    nr_text_add(text, nr_text_string(&keys.text));
    nr_text_add(text, "</svg>\n");
    text->failed |= plot->failed || keys.text.failed;
    nr_text_free(&keys.text);
}

void nr_plot_figure(nr_text *page, const nr_plot *plot, size_t serial)
{
    nr_text_add(page, "<figure>\n");
    nr_plot_svg(page, plot, serial);
    nr_html_element(page, "figcaption", NULL, plot->caption);
    nr_text_add(page, "</figure>\n");
}
