/* A gate's index.html: the verdict, its runs, then what went wrong. */
#include "render/render.h"

#include <nandrig/internal/gate_report.h>
#include <nandrig/internal/html.h>
#include <string.h>

static void add_run(nr_text *page, nr_result_strings cells)
{
    const char *name = cells.items[0];
    const char *verdict = cells.items[1];
    nr_text_add(page, "<tr>");
    if (strcmp(verdict, "broken") == 0) {
        nr_html_element(page, "td", NULL, name);
    } else {
        nr_text_add(page, "<td><a href=\"");
        nr_text_add_html(page, name);
        nr_text_add(page, "/index.html\">");
        nr_text_add_html(page, name);
        nr_text_add(page, "</a></td>");
    }
    nr_html_element(page, "td", strcmp(verdict, "passed") == 0 ? "passed" : "failed", verdict);
    for (size_t i = 2; i < cells.count; i++) {
        nr_html_element(page, "td", "number", cells.items[i]);
    }
    nr_text_add(page, "</tr>\n");
}

static void add_runs(nr_text *page, const nr_result_table *runs)
{
    nr_html_element(page, "h2", NULL, runs->title);
    nr_page_begin_table(page, "", runs->columns.items, runs->columns.count);
    for (size_t i = 0; i < runs->rows.count; i++) {
        add_run(page, runs->rows.items[i]);
    }
    nr_page_end_table(page);
}

void nr_gate_page(nr_text *page, const nr_result *result)
{
    const nr_result_data *data = nr_result_view(result);
    const nr_verdict verdict = nr_result_verdict(result);
    nr_page_head(page, data, &verdict);
    nr_page_notices(page, data);
    if (data->tables.count > 0) {
        add_runs(page, &data->tables.items[0]);
    }
    if (verdict.checks_failed > 0) {
        nr_page_failures(page, result);
    }
    for (size_t i = 1; i < data->tables.count; i++) {
        nr_page_table(page, &data->tables.items[i]);
    }
    nr_text_add(page,
                "<p class=\"muted\">Also as <a href=\"summary.md\">Markdown</a>, "
                "<a href=\"junit.xml\">JUnit</a> and <a href=\"result.json\">JSON</a>.</p>\n");
    nr_html_end(page);
}
