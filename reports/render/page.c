/* index.html: the verdict, then what went wrong, then the figures, then all that was checked. */
#include "render/phrases.h"
#include "render/render.h"
#include "result/record.h"

#include <inttypes.h>
#include <nandrig/internal/html.h>

void nr_page_begin_table(nr_text *page, const char *style, const char *const *columns, size_t count)
{
    nr_text_printf(page, "<div class=\"scroll\"><table class=\"%s\">\n<thead><tr>", style);
    for (size_t i = 0; i < count; i++) {
        nr_html_element(page, "th", NULL, columns[i]);
    }
    nr_text_add(page, "</tr></thead>\n<tbody>\n");
}

void nr_page_end_table(nr_text *page)
{
    nr_text_add(page, "</tbody></table></div>\n");
}

void nr_page_head(nr_text *page, const nr_result_data *data, const nr_verdict *verdict)
{
    const char *word = verdict->passed ? "PASSED" : "FAILED";
    nr_text title = {0};
    nr_text_printf(&title, "%s: nandrig %s", word, data->command);
    nr_html_begin(page, nr_text_string(&title));
    page->failed |= title.failed;
    nr_text_free(&title);

    nr_text_add(page, "<h1>nandrig ");
    nr_text_add_html(page, data->command);
    nr_text_printf(page, "</h1>\n<p class=\"verdict %s\"><strong>%s</strong>: ",
                   verdict->passed ? "passed" : "failed", word);
    nr_phrase_verdict(page, verdict);
    nr_text_add(page, "</p>\n<p class=\"muted\">version ");
    nr_text_add_html(page, data->tool_version);
    for (size_t i = 0; i < data->settings.count; i++) {
        nr_text_add(page, " &middot; ");
        nr_text_add_html(page, data->settings.items[i].name);
        nr_text_add(page, " ");
        nr_html_element(page, "b", NULL, data->settings.items[i].value);
    }
    nr_text_add(page, "</p>\n");
}

void nr_page_notices(nr_text *page, const nr_result_data *data)
{
    for (size_t i = 0; i < data->faults.count; i++) {
        if (data->faults.items[i].unfired > 0) {
            nr_text_add(page, "<p class=\"warning\">");
            nr_phrase_unfired((nr_pen){page, nr_text_add_html}, &data->faults.items[i]);
            nr_text_add(page, "</p>\n");
        }
    }
    for (size_t i = 0; i < data->notices.count; i++) {
        nr_html_element(page, "p", "notice", data->notices.items[i]);
    }
}

void nr_page_failures(nr_text *page, const nr_result *result)
{
    const nr_result_data *data = nr_result_view(result);
    nr_text_add(page, "<h2>Failures</h2>\n");
    for (size_t i = 0; i < data->checks.count; i++) {
        if (data->checks.items[i].outcome == NR_OUTCOME_FAILED) {
            nr_page_failure(page, result, i);
        }
    }
}

static void add_unchecked(nr_text *page, const nr_result *result)
{
    const nr_result_data *data = nr_result_view(result);
    nr_text_add(page, "<h2>Unchecked clauses</h2>\n"
                      "<p>No check that ran claims these, which fails the run.</p>\n<ul>\n");
    for (size_t i = 0; i < data->clauses.count; i++) {
        if (nr_result_clause_outcome(result, &data->clauses.items[i]) == NR_OUTCOME_SKIPPED) {
            nr_text_add(page, "<li>");
            nr_phrase_clause((nr_pen){page, nr_text_add_html}, &data->clauses.items[i]);
            nr_text_add(page, "</li>\n");
        }
    }
    nr_text_add(page, "</ul>\n");
}

static void add_metrics(nr_text *page, const nr_result_data *data)
{
    nr_text_add(page, "<h2>Measurements</h2>\n<dl class=\"facts\">\n");
    for (size_t i = 0; i < data->metrics.count; i++) {
        const nr_result_metric *metric = &data->metrics.items[i];
        nr_html_element(page, "dt", NULL, metric->name);
        nr_text_add(page, "<dd>");
        nr_phrase_quantity((nr_pen){page, nr_text_add_html}, metric->value, metric->unit);
        nr_text_add(page, "</dd>\n");
    }
    nr_text_add(page, "</dl>\n");
}

void nr_page_table(nr_text *page, const nr_result_table *table)
{
    nr_html_element(page, "h2", NULL, table->title);
    nr_page_begin_table(page, "", table->columns.items, table->columns.count);
    for (size_t row = 0; row < table->rows.count; row++) {
        nr_text_add(page, "<tr>");
        for (size_t i = 0; i < table->rows.items[row].count; i++) {
            nr_html_element(page, "td", NULL, table->rows.items[row].items[i]);
        }
        nr_text_add(page, "</tr>\n");
    }
    nr_page_end_table(page);
}

static void add_faults(nr_text *page, const nr_result_data *data)
{
    static const char *const COLUMNS[] = {"Fault", "Requested", "Fired", "Never fired"};
    nr_text_add(page, "<h2>Faults</h2>\n");
    if (data->faults.count == 0) {
        nr_text_add(page, "<p>No fault was requested, and none fired.</p>\n");
        return;
    }
    nr_page_begin_table(page, "", COLUMNS, sizeof COLUMNS / sizeof COLUMNS[0]);
    for (size_t i = 0; i < data->faults.count; i++) {
        const nr_result_fault *fault = &data->faults.items[i];
        const int64_t counts[] = {fault->requested, fault->fired, fault->unfired};
        nr_text_add(page, fault->unfired > 0 ? "<tr class=\"skipped\">" : "<tr>");
        nr_html_element(page, "td", NULL, fault->name);
        for (size_t column = 0; column < sizeof counts / sizeof counts[0]; column++) {
            nr_text_printf(page, "<td class=\"number\">%" PRId64 "</td>", counts[column]);
        }
        nr_text_add(page, "</tr>\n");
    }
    nr_page_end_table(page);
}

void nr_render_page(nr_text *page, const nr_result *result)
{
    const nr_result_data *data = nr_result_view(result);
    const nr_verdict verdict = nr_result_verdict(result);
    nr_page_head(page, data, &verdict);
    nr_page_notices(page, data);
    if (verdict.checks_failed > 0) {
        nr_page_failures(page, result);
    }
    if (verdict.clauses_unchecked > 0) {
        add_unchecked(page, result);
    }
    if (data->metrics.count > 0) {
        add_metrics(page, data);
    }
    for (size_t i = 0; i < data->tables.count; i++) {
        nr_page_table(page, &data->tables.items[i]);
    }
    for (size_t i = 0; i < data->block_maps.count; i++) {
        nr_page_block_map(page, &data->block_maps.items[i]);
    }
    add_faults(page, data);
    if (data->checks.count > 0) {
        nr_page_checks(page, result);
    }
    if (data->clauses.count > 0) {
        nr_page_matrix(page, result);
    }
    nr_html_end(page);
}
