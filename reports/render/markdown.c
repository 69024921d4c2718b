/* A gate's summary.md. */
#include "render/phrases.h"

#include <nandrig/internal/gate_report.h>
#include <string.h>

/* GitHub drops a summary of more than 1 MiB. */
enum {
    MOST_FAILURES = 20,
    MOST_LINES = 12,
    MOST_ROWS = 200,
    MOST_BLOCK_BYTES = 16 << 10,
    MOST_SPAN_BYTES = 512,
    LEAST_FENCE = 3
};

static size_t longest_backticks(const char *string)
{
    size_t longest = 0;
    while ((string = strchr(string, '`')) != NULL) {
        const size_t length = strspn(string, "`");
        longest = length > longest ? length : longest;
        string += length;
    }
    return longest;
}

static void add_backticks(nr_text *out, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        nr_text_add(out, "`");
    }
}

static void add_clipped(nr_text *safe, const char *string, size_t most)
{
    nr_text start = {0};
    nr_text_add_bytes(&start, string, strnlen(string, most));
    nr_text_add_printable(safe, nr_text_string(&start));
    nr_text_add(safe, string[start.length] != '\0' ? "..." : "");
    safe->failed |= start.failed;
    nr_text_free(&start);
}

/* Code on one line of a table. A bar would end the cell, and renderers disagree on a backslash
 * before its escape, so it is spelled out as a control character is. */
static void add_span(nr_text *out, const char *string)
{
    nr_text safe = {0};
    add_clipped(&safe, string, MOST_SPAN_BYTES);
    const char *text = nr_text_string(&safe);
    const size_t inner = longest_backticks(text);
    add_backticks(out, inner + 1);
    nr_text_add(out, inner > 0 || *text == '\0' ? " " : "");
    for (; *text != '\0'; text++) {
        if (*text == '|' || *text == '\n') {
            nr_text_printf(out, "\\x%02X", (unsigned)*text);
        } else {
            nr_text_add_bytes(out, text, 1);
        }
    }
    nr_text_add(out, inner > 0 ? " " : "");
    add_backticks(out, inner + 1);
    out->failed |= safe.failed;
    nr_text_free(&safe);
}

/* Takes `lines`. */
static void add_block(nr_text *out, nr_text *lines)
{
    nr_text safe = {0};
    add_clipped(&safe, nr_text_string(lines), MOST_BLOCK_BYTES);
    const size_t inner = longest_backticks(nr_text_string(&safe));
    const size_t fence = inner < LEAST_FENCE ? LEAST_FENCE : inner + 1;
    const bool ends_line = safe.length > 0 && safe.bytes[safe.length - 1] == '\n';
    nr_text_add(out, "\n");
    add_backticks(out, fence);
    nr_text_printf(out, "text\n%s%s", nr_text_string(&safe), ends_line ? "" : "\n");
    add_backticks(out, fence);
    nr_text_add(out, "\n");
    out->failed |= safe.failed || lines->failed;
    nr_text_free(&safe);
    nr_text_free(lines);
}

static void add_rest(nr_text *out, size_t count, size_t most)
{
    if (count > most) {
        nr_text_printf(out, "\nThe HTML report has %zu more.\n", count - most);
    }
}

static void add_failures(nr_text *out, const nr_result_data *data)
{
    size_t count = 0;
    for (size_t i = 0; i < data->checks.count; i++) {
        const nr_result_check *check = &data->checks.items[i];
        if (check->outcome != NR_OUTCOME_FAILED || count++ >= MOST_FAILURES) {
            continue;
        }
        nr_text lines = {0};
        nr_phrase_title((nr_pen){&lines, nr_text_add}, check);
        nr_text_add(&lines, "\n");
        nr_phrase_details(&lines, check, MOST_LINES);
        nr_text_add(out, count == 1 ? "\n### Failures\n" : "");
        add_block(out, &lines);
    }
    add_rest(out, count, MOST_FAILURES);
}

static void add_notices(nr_text *out, const nr_result_data *data)
{
    nr_text lines = {0};
    for (size_t i = 0; i < data->faults.count; i++) {
        if (data->faults.items[i].unfired > 0) {
            nr_phrase_unfired((nr_pen){&lines, nr_text_add}, &data->faults.items[i]);
            nr_text_add(&lines, "\n");
        }
    }
    for (size_t i = 0; i < data->notices.count; i++) {
        nr_text_printf(&lines, "%s\n", data->notices.items[i]);
    }
    if (lines.length > 0 || lines.failed) {
        nr_text_add(out, "\n### Notes\n");
        add_block(out, &lines);
    }
}

/* Titles and columns are nandrig's own words. */
static void add_table(nr_text *out, const nr_result_table *table)
{
    nr_text_printf(out, "\n### %s\n\n|", table->title);
    for (size_t i = 0; i < table->columns.count; i++) {
        nr_text_printf(out, " %s |", table->columns.items[i]);
    }
    nr_text_add(out, "\n|");
    for (size_t i = 0; i < table->columns.count; i++) {
        nr_text_add(out, " --- |");
    }
    for (size_t row = 0; row < table->rows.count && row < MOST_ROWS; row++) {
        nr_text_add(out, "\n|");
        for (size_t i = 0; i < table->rows.items[row].count; i++) {
            nr_text_add(out, " ");
            add_span(out, table->rows.items[row].items[i]);
            nr_text_add(out, " |");
        }
    }
    nr_text_add(out, "\n");
    add_rest(out, table->rows.count, MOST_ROWS);
}

void nr_gate_markdown(nr_text *out, const nr_result *result)
{
    const nr_result_data *data = nr_result_view(result);
    const nr_verdict verdict = nr_result_verdict(result);
    nr_text_printf(out, "## nandrig gate: %s\n\n", verdict.passed ? "PASSED" : "FAILED");
    nr_phrase_verdict(out, &verdict);
    nr_text_add(out, "\n");
    add_failures(out, data);
    add_notices(out, data);
    for (size_t i = 0; i < data->tables.count; i++) {
        add_table(out, &data->tables.items[i]);
    }
}
