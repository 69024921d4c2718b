/* The checks in index.html: a card for each failure, the full list, and the clause matrix. */
#include "render/phrases.h"
#include "render/render.h"
#include "result/record.h"

#include <nandrig/internal/html.h>
#include <string.h>

enum {
    MOST_UNFOLDED = 30, /* with more checks than this, each suite starts folded */
    MOST_CLAIMANTS = 4  /* named for one clause, besides those that failed */
};

static void add_block(nr_text *page, const char *heading, const char *style, const char *content)
{
    nr_html_element(page, "h4", NULL, heading);
    nr_html_element(page, "pre", style, *content ? content : "(nothing)");
}

static void add_remarks(nr_text *page, const nr_result_check *check)
{
    if (check->violations.count + check->notes.count == 0) {
        return;
    }
    nr_text_add(page, "<ul>\n");
    for (size_t i = 0; i < check->violations.count; i++) {
        nr_text_add(page, "<li>");
        nr_phrase_violation((nr_pen){page, nr_text_add_html}, &check->violations.items[i]);
        nr_text_add(page, "</li>\n");
    }
    for (size_t i = 0; i < check->notes.count; i++) {
        nr_html_element(page, "li", "muted lines", check->notes.items[i]);
    }
    nr_text_add(page, "</ul>\n");
}

static void add_timeline(nr_text *page, const nr_result_check *check)
{
    nr_text_add(page, "<h4>Timeline</h4>\n<dl class=\"facts\">\n");
    for (size_t i = 0; i < check->timeline.count; i++) {
        nr_html_element(page, "dt", NULL, check->timeline.items[i].when);
        nr_html_element(page, "dd", "lines", check->timeline.items[i].what);
    }
    nr_text_add(page, "</dl>\n");
}

static void add_trace(nr_text *page, const nr_result_check *check)
{
    nr_text_add(page, "<h4>Last bus operations</h4>\n<pre>");
    for (size_t i = 0; i < check->trace.count; i++) {
        nr_text_add_html(page, check->trace.items[i]);
        nr_text_add(page, "\n");
    }
    nr_text_add(page, "</pre>\n");
}

static void add_origin(nr_text *page, const nr_result_check *check)
{
    nr_text_add(page, "<p class=\"muted\">");
    const char *separator = "";
    if (*check->file) {
        nr_phrase_source((nr_pen){page, nr_text_add_html}, check);
        separator = " &middot; ";
    }
    if (*check->finding) {
        nr_text_printf(page, "%sfinding ", separator);
        nr_html_element(page, "code", NULL, check->finding);
        separator = " &middot; ";
    }
    for (size_t i = 0; i < check->clauses.count; i++) {
        nr_text_add(page, i == 0 ? separator : "");
        nr_html_element(page, "code", NULL, check->clauses.items[i]);
    }
    nr_text_add(page, "</p>\n");
}

void nr_page_failure(nr_text *page, const nr_result *result, size_t check)
{
    const nr_result_check *failure = &nr_result_view(result)->checks.items[check];
    nr_text_printf(page, "<article class=\"card\" id=\"check-%zu\">\n<h3>", check);
    nr_phrase_title((nr_pen){page, nr_text_add_html}, failure);
    nr_text_add(page, "</h3>\n");
    add_origin(page, failure);
    nr_html_element(page, "p", "failed lines", failure->message);
    add_remarks(page, failure);
    if (*failure->expected || *failure->actual) {
        add_block(page, "Expected", NULL, failure->expected);
        add_block(page, "Actual", NULL, failure->actual);
    }
    if (failure->timeline.count > 0) {
        add_timeline(page, failure);
    }
    if (failure->trace.count > 0) {
        add_trace(page, failure);
    }
    if (*failure->reproduce) {
        add_block(page, "Reproduce", "command", failure->reproduce);
    }
    nr_text_add(page, "</article>\n");
}

/* A failure's name leads to its card. */
static void add_name(nr_text *page, const nr_result_check *check, size_t position)
{
    const bool failed = check->outcome == NR_OUTCOME_FAILED;
    if (failed) {
        nr_text_printf(page, "<a href=\"#check-%zu\">", position);
    }
    nr_text_add_html(page, check->name);
    nr_text_add(page, failed ? "</a> " : " ");
    if (*check->timing) {
        nr_html_element(page, "span", "muted", check->timing);
    }
}

static void add_check(nr_text *page, const nr_result_check *check, size_t position)
{
    const char *outcome = nr_outcome_name(check->outcome);
    nr_html_element(page, "dt", outcome, outcome);
    nr_text_add(page, "<dd>");
    add_name(page, check, position);
    if (check->outcome != NR_OUTCOME_FAILED) {
        if (*check->message) {
            nr_html_element(page, "div", "muted lines", check->message);
        }
        add_remarks(page, check);
        if (check->timeline.count > 0) {
            add_timeline(page, check);
        }
    }
    nr_text_add(page, "</dd>\n");
}

void nr_page_checks(nr_text *page, const nr_result *result)
{
    const nr_result_data *data = nr_result_view(result);
    nr_text_add(page, "<h2>Checks</h2>\n");
    for (size_t at = 0; at < nr_result_group_count(result); at++) {
        const nr_check_set group = nr_result_group(result, at);
        const nr_verdict tally = nr_result_tally(result, group);
        const char *otherwise = tally.passed ? "passed" : "skipped";
        nr_text_printf(page, "<details%s><summary>",
                       data->checks.count <= MOST_UNFOLDED ? " open" : "");
        nr_phrase_group((nr_pen){page, nr_text_add_html}, &data->checks.items[group.items[0]]);
        nr_text_printf(page, ": <span class=\"%s\">", tally.checks_failed ? "failed" : otherwise);
        nr_phrase_tally(page, &tally);
        nr_text_add(page, "</span></summary>\n<dl class=\"facts\">\n");
        for (size_t i = 0; i < group.count; i++) {
            add_check(page, &data->checks.items[group.items[i]], group.items[i]);
        }
        nr_text_add(page, "</dl></details>\n");
    }
}

static void add_claimants(nr_text *page, const nr_result *result, nr_check_set claimants)
{
    size_t unnamed = 0;
    for (size_t i = 0; i < claimants.count; i++) {
        const nr_result_check *check = &nr_result_view(result)->checks.items[claimants.items[i]];
        if (i >= MOST_CLAIMANTS && check->outcome != NR_OUTCOME_FAILED) {
            unnamed++;
            continue;
        }
        nr_text_add(page, "<div>");
        add_name(page, check, claimants.items[i]);
        nr_text_add(page, check->outcome == NR_OUTCOME_SKIPPED ? "(skipped)</div>" : "</div>");
    }
    if (unnamed > 0) {
        nr_text_printf(page, "and %zu more", unnamed);
    }
}

static void add_clause(nr_text *page, const nr_result *result, const nr_result_clause *clause)
{
    const nr_outcome outcome = nr_result_clause_outcome(result, clause);
    nr_text_add(page, "<tr><td>");
    nr_html_element(page, "code", NULL, clause->id);
    nr_text_add(page, "<div class=\"muted\">");
    nr_text_add_html(page, clause->kind);
    nr_text_add(page, ", section ");
    nr_text_add_html(page, clause->section);
    nr_text_add(page, "</div></td>");
    nr_html_element(page, "td", NULL, clause->text);
    nr_text_add(page, "<td class=\"muted\">");
    add_claimants(page, result, nr_result_claimants(result, clause));
    nr_text_add(page, "</td>");
    nr_html_element(page, "td", outcome == NR_OUTCOME_PASSED ? "passed" : "failed",
                    nr_clause_outcome_name(outcome));
    nr_text_add(page, "</tr>\n");
}

void nr_page_matrix(nr_text *page, const nr_result *result)
{
    static const char *const COLUMNS[] = {"Clause", "Statement", "Checked by", "Result"};
    const nr_result_data *data = nr_result_view(result);
    nr_text_add(page, "<h2>Clause matrix</h2>\n");
    size_t at = 0;
    while (at < data->clauses.count) {
        const char *part = data->clauses.items[at].part;
        nr_html_element(page, "h3", NULL, part);
        nr_page_begin_table(page, "stack", COLUMNS, sizeof COLUMNS / sizeof COLUMNS[0]);
        for (; at < data->clauses.count && strcmp(data->clauses.items[at].part, part) == 0; at++) {
            add_clause(page, result, &data->clauses.items[at]);
        }
        nr_page_end_table(page);
    }
}
