/* The report for a design review: the verdict, the figures, the plots, then the assumptions. */
#include "endurance/report.h"
#include "render/render.h"

#include <nandrig/internal/html.h>

#define PERCENT 100.0

static void add_cell(nr_text *page, nr_text *content)
{
    nr_html_element(page, "td", NULL, nr_text_string(content));
    page->failed |= content->failed;
    nr_text_free(content);
}

static void add_sentences(nr_text *page, const nr_report *report)
{
    for (size_t i = 0; i < report->count; i++) {
        const nr_projection *projection = report->projections[i];
        nr_text sentence = {0};
        nr_life_sentence(&sentence, &projection->ensemble.load.study, &projection->life);
        nr_html_element(page, "p", projection->life.margin >= 1 ? "verdict" : "verdict failed",
                        nr_text_string(&sentence));
        page->failed |= sentence.failed;
        nr_text_free(&sentence);
    }
}

static void begin_comparison(nr_text *page, const nr_report *report)
{
    const char *columns[1 + NR_MOST_COMPARED] = {""};
    for (size_t i = 0; i < report->count; i++) {
        columns[1 + i] = nr_projection_part(report->projections[i]);
    }
    nr_page_begin_table(page, report->count > 1 ? "compared stack" : "compared", columns,
                        1 + report->count);
}

/* On a phone the columns are stacked, and each value needs its part's name. */
static void add_compared(nr_text *page, const nr_projection *projection, const char *value,
                         bool extrapolated)
{
    nr_text_add(page, extrapolated ? "<td class=\"skipped\" data-column=\"" : "<td data-column=\"");
    nr_text_add_html(page, nr_projection_part(projection));
    nr_text_add(page, "\">");
    nr_text_add_html(page, value);
    nr_text_add(page, "</td>\n");
}

static void add_figures(nr_text *page, const nr_report *report, size_t from, size_t to)
{
    for (size_t index = from; index < to; index++) {
        nr_text cell = {0};
        nr_text_add(page, "<tr>");
        nr_figure_label(&cell, &report->projections[0]->figures[index]);
        add_cell(page, &cell);
        for (size_t i = 0; i < report->count; i++) {
            const nr_figure *figure = &report->projections[i]->figures[index];
            nr_figure_words(&cell, figure);
            add_compared(page, report->projections[i], nr_text_string(&cell), figure->extrapolated);
            page->failed |= cell.failed;
            nr_text_free(&cell);
        }
        nr_text_add(page, "</tr>\n");
    }
}

static void add_summary(nr_text *page, const nr_report *report)
{
    const nr_projection *first = report->projections[0];
    /* One part's table leaves room for the plot beside it. */
    const bool beside = report->count == 1;
    nr_text_printf(page, "<h2>Life</h2>\n<div%s>\n", beside ? " class=\"plots\"" : "");
    begin_comparison(page, report);
    add_figures(page, report, 0, first->life_figures);
    nr_text_add(page, "<tr><td>Limited by</td>");
    for (size_t i = 0; i < report->count; i++) {
        const nr_projection *projection = report->projections[i];
        add_compared(page, projection, nr_limit_name(projection->life.limit), false);
    }
    nr_text_add(page, "</tr>\n<tr><td>The input that matters most</td>");
    for (size_t i = 0; i < report->count; i++) {
        add_compared(page, report->projections[i], nr_strongest_lever(report->projections[i]),
                     false);
    }
    nr_text_add(page, "</tr>\n");
    nr_page_end_table(page);

    nr_text_add(page, beside ? "" : "</div>\n<div class=\"plots\">\n");
    nr_plot_figure(page, &report->plots[0], 0);
    nr_text_add(page, "</div>\n");

    nr_text_add(page, "<h2>At the end of the required life</h2>\n");
    begin_comparison(page, report);
    add_figures(page, report, first->life_figures, first->figure_count);
    nr_page_end_table(page);
    nr_text_add(page, "<p class=\"muted\">Brackets hold 95% bands. The safe refresh interval and "
                      "read count leave room for the required retention. The bakes age data as "
                      "much as the mission ages its oldest.</p>\n");
}

static void add_levers(nr_text *page, const nr_projection *projection)
{
    static const char *const columns[] = {"Input", "Step", "Life if lower", "Life if higher"};
    nr_text_add(page, "<h3>Which input matters most</h3>\n");
    nr_page_begin_table(page, "", columns, sizeof columns / sizeof columns[0]);
    bool any_extrapolated = false;
    for (const nr_lever *lever = projection->levers; lever < projection->levers + NR_LEVERS;
         lever++) {
        const double years[] = {lever->lowered, lever->raised};
        nr_text_add(page, "<tr>");
        nr_html_element(page, "td", NULL, lever->input);
        nr_html_element(page, "td", "muted", lever->step);
        for (size_t i = 0; i < sizeof years / sizeof years[0]; i++) {
            nr_text_printf(page, "<td>%s%s</td>", nr_words_days(years[i] * NR_DAYS_PER_YEAR).text,
                           lever->extrapolated[i] ? "&nbsp;&dagger;" : "");
            any_extrapolated |= lever->extrapolated[i];
        }
        nr_text_add(page, "</tr>\n");
    }
    nr_page_end_table(page);
    nr_text_add(page, any_extrapolated ? "<p class=\"muted\">&dagger; extrapolated</p>\n" : "");
}

static void add_probes(nr_text *page, const nr_projection *projection)
{
    static const char *const columns[] = {"Stress", "RBER", "Pages lost", "Result"};
    nr_text_add(page, "<h3>Counted on the model</h3>\n<p class=\"muted\">The chip model was worn, "
                      "aged and read through its reference driver, with its own code. Intervals "
                      "hold 99.99%. This checks the arithmetic; it measures no silicon.</p>\n");
    nr_page_begin_table(page, "stack", columns, sizeof columns / sizeof columns[0]);
    for (size_t i = 0; i < projection->probe_count; i++) {
        const nr_probe *probe = &projection->probes[i];
        nr_text cell = {0};
        nr_text_add(page, "<tr>");
        nr_probe_words(&cell, probe);
        add_cell(page, &cell);
        nr_text_printf(page, "<td>RBER %.2e to %.2e; projected %.2e</td>\n", probe->rber.low,
                       probe->rber.high, probe->expected_rber);
        nr_text_printf(page, "<td>%.0f of %.0f lost (%.1f%% to %.1f%%); projected %.1f%%</td>\n",
                       probe->tally.lost_pages, probe->tally.pages, probe->loss.low * PERCENT,
                       probe->loss.high * PERCENT, probe->expected_loss * PERCENT);
        nr_html_element(page, "td", probe->agrees ? "passed" : "failed",
                        probe->agrees ? "agrees" : "disagrees");
        nr_text_add(page, "</tr>\n");
    }
    nr_page_end_table(page);
}

static void add_part(nr_text *page, const nr_report *report, size_t index)
{
    const nr_projection *projection = report->projections[index];
    nr_html_element(page, "h2", NULL, nr_projection_part(projection));
    nr_html_element(page, "p", "muted",
                    nr_part_describe(projection->ensemble.load.study.part)->summary);
    nr_text_add(page, "<div class=\"plots\">\n");
    for (size_t i = 0; i < NR_PLOTS_OF_PART; i++) {
        const size_t serial = 1 + index * NR_PLOTS_OF_PART + i;
        nr_plot_figure(page, &report->plots[serial], serial);
    }
    nr_text_add(page, "</div>\n");
    add_levers(page, projection);
    if (projection->probe_count > 0) {
        add_probes(page, projection);
    }
}

static void add_assumption(void *page, const nr_assumption *assumption)
{
    nr_text_add(page, "<tr>");
    nr_html_element(page, "td", NULL, assumption->name);
    nr_html_element(page, "td", NULL, assumption->value);
    nr_html_element(page, "td", "muted", assumption->origin);
    nr_text_add(page, "</tr>\n");
}

static void begin_assumptions(nr_text *page, const char *title)
{
    static const char *const columns[] = {"Name", "Value", "From"};
    nr_html_element(page, "h3", NULL, title);
    nr_page_begin_table(page, "", columns, sizeof columns / sizeof columns[0]);
}

static void add_assumptions(nr_text *page, const nr_report *report)
{
    nr_text_add(page, "<h2>Assumptions</h2>\n");
    begin_assumptions(page, "The mission");
    nr_visit_mission(report->projections[0]->ensemble.load.study.mission, add_assumption, page);
    nr_page_end_table(page);
    nr_text_add(page, "<h3>The method (all assumed)</h3>\n<ul>\n");
    for (size_t i = 0; nr_method_assumptions[i] != NULL; i++) {
        nr_html_element(page, "li", NULL, nr_method_assumptions[i]);
    }
    nr_text_add(page, "</ul>\n");
    for (size_t i = 0; i < report->count; i++) {
        begin_assumptions(page, nr_projection_part(report->projections[i]));
        nr_visit_part(&report->projections[i]->ensemble.load, add_assumption, page);
        nr_page_end_table(page);
    }
}

void nr_report_page(nr_text *page, const nr_report *report, const nr_result *result)
{
    const nr_result_data *data = nr_result_view(result);
    const nr_verdict verdict = nr_result_verdict(result);
    nr_page_head(page, data, &verdict);
    add_sentences(page, report);
    nr_page_notices(page, data);
    add_summary(page, report);
    for (size_t i = 0; i < report->count; i++) {
        add_part(page, report, i);
    }
    add_assumptions(page, report);
    if (verdict.checks_failed > 0) {
        nr_page_failures(page, result);
    } else if (data->checks.count > 0) {
        nr_text_add(page, "<h2>Reproduce</h2>\n");
        nr_html_element(page, "pre", "command", data->checks.items[0].reproduce);
    }
    nr_html_end(page);
}
