/* A number for each block, drawn as a grid of shaded squares. */
#include "render/phrases.h"
#include "render/render.h"

#include <inttypes.h>
#include <math.h>
#include <nandrig/internal/html.h>

/* Lengths are in SVG units. */
enum {
    COLUMNS = 64,
    PITCH = 12,
    SQUARE = 11,
    MARGIN = 80,
    FONT = 22,
    ROWS_PER_LABEL = 4,
    LEGEND_HEIGHT = 48,
    LEGEND_STEPS = 16,
    LEGEND_LEFT = MARGIN + 12 * PITCH,
    WIDTH = MARGIN + COLUMNS * PITCH
};

static const double FAINTEST = 0.12;

/* Where `value` lies in the range, from 0 to 1. Halved first, so that no difference overflows. */
static double share_of(const nr_map_range *range, double value)
{
    const double span = range->most / 2 - range->least / 2;
    return span > 0 ? (value / 2 - range->least / 2) / span : 0;
}

/* Leaves the element open. A block without a value differs in shape, for print and for eyes that
 * do not tell the colours apart. */
static void begin_square(nr_text *page, size_t x, size_t y, double share)
{
    nr_text_printf(page, "<rect x=\"%zu\" y=\"%zu\" width=\"%d\" height=\"%d\" ", x, y, SQUARE,
                   SQUARE);
    if (isnan(share)) {
        nr_text_printf(page, "rx=\"%d\" style=\"fill:var(--failed)\">", SQUARE);
    } else {
        nr_text_printf(page, "opacity=\"%.2f\">", FAINTEST + (1 - FAINTEST) * share);
    }
}

static void begin_label(nr_text *page, size_t x, size_t top, const char *anchor)
{
    nr_text_printf(page, "<text x=\"%zu\" y=\"%zu\" text-anchor=\"%s\">", x, top + PITCH, anchor);
}

static void add_block(nr_text *page, const nr_result_block_map *map, const nr_map_range *range,
                      size_t at)
{
    const uint64_t block = (uint64_t)map->first_block + at;
    const double value = map->values.items[at];
    const size_t y = PITCH + at / COLUMNS * PITCH;
    if (at % ((size_t)COLUMNS * ROWS_PER_LABEL) == 0) {
        begin_label(page, MARGIN - PITCH / 2, y, "end");
        nr_text_printf(page, "%" PRIu64 "</text>\n", block);
    }
    begin_square(page, MARGIN + at % COLUMNS * PITCH, y,
                 isfinite(value) ? share_of(range, value) : NAN);
    nr_text_printf(page, "<title>block %" PRIu64 ": ", block);
    nr_phrase_number(page, value);
    nr_text_add(page, "</title></rect>\n");
}

static void add_legend(nr_text *page, const nr_result_block_map *map, const nr_map_range *range,
                       size_t y)
{
    if (range->counted > 0) {
        begin_label(page, LEGEND_LEFT - PITCH / 2, y, "end");
        nr_phrase_number(page, range->least);
        nr_text_add(page, "</text>\n");
        for (size_t step = 0; step < LEGEND_STEPS; step++) {
            begin_square(page, LEGEND_LEFT + step * PITCH, y, (double)step / (LEGEND_STEPS - 1));
            nr_text_add(page, "</rect>\n");
        }
        begin_label(page, LEGEND_LEFT + LEGEND_STEPS * PITCH + PITCH / 2, y, "start");
        nr_phrase_quantity((nr_pen){page, nr_text_add_html}, range->most, map->unit);
        nr_text_add(page, "</text>\n");
    }
    if (range->counted < map->values.count) {
        begin_label(page, WIDTH - PITCH - PITCH / 2, y, "end");
        nr_text_add(page, "no value</text>\n");
        begin_square(page, WIDTH - PITCH, y, NAN);
        nr_text_add(page, "</rect>\n");
    }
}

void nr_page_block_map(nr_text *page, const nr_result_block_map *map)
{
    const nr_map_range range = nr_block_map_range(map);
    const size_t bottom = PITCH + (map->values.count + COLUMNS - 1) / COLUMNS * PITCH;
    nr_html_element(page, "h2", NULL, map->title);
    nr_text_printf(page,
                   "<figure>\n<svg role=\"img\" width=\"%d\" viewBox=\"0 0 %d %zu\""
                   " font-size=\"%d\" style=\"fill:var(--accent)\" aria-label=\"",
                   WIDTH, WIDTH, bottom + LEGEND_HEIGHT, FONT);
    nr_text_add_html(page, map->title);
    nr_text_add(page, "\">\n");
    for (size_t at = 0; at < map->values.count; at++) {
        add_block(page, map, &range, at);
    }
    add_legend(page, map, &range, bottom + LEGEND_HEIGHT / 2);
    nr_text_add(page, "</svg>\n<figcaption>");
    nr_phrase_block_map((nr_pen){page, nr_text_add_html}, map);
    nr_text_printf(page, ". A row is %d blocks.</figcaption>\n</figure>\n", COLUMNS);
}
