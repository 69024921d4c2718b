/* Aligned columns on a terminal: tables and the clause matrix. */
#include "render/phrases.h"
#include "render/render.h"
#include "result/record.h"
#include "text/utf8.h"

#include <string.h>

enum {
    GAP = 2,
    MOST_ALIGNED_COLUMNS = 32,
    WIDEST_ALIGNED = 48, /* a wider cell pushes out its own row only */
    RESULT_WIDTH = sizeof "unchecked" - 1
};

void nr_terminal_outcome(nr_text *out, nr_outcome outcome, const char *word, bool colour)
{
    static const char *const COLOURS[] = {
        [NR_OUTCOME_FAILED] = "\033[1;31m",
        [NR_OUTCOME_PASSED] = "\033[32m",
        [NR_OUTCOME_SKIPPED] = "\033[33m",
    };
    nr_text_printf(out, "%s%s%s", colour ? COLOURS[outcome] : "", word, colour ? "\033[0m" : "");
}

static size_t width_of(const char *string)
{
    size_t width = 0;
    for (; *string; string++) {
        width += !nr_utf8_continues(*string);
    }
    return width;
}

static void widen(size_t *width, const char *cell)
{
    const size_t needed = width_of(cell);
    if (needed > *width && needed <= WIDEST_ALIGNED) {
        *width = needed;
    }
}

static void pad(nr_text *out, const char *cell, size_t width)
{
    const size_t used = width_of(cell);
    nr_text_printf(out, "%*s", (int)(GAP + (used < width ? width - used : 0)), "");
}

static void add_cell(nr_text *out, const char *cell, size_t width)
{
    nr_text_add_printable(out, cell);
    pad(out, cell, width);
}

static void measure_row(size_t *widths, nr_result_strings row)
{
    for (size_t i = 0; i < row.count && i < MOST_ALIGNED_COLUMNS; i++) {
        widen(&widths[i], row.items[i]);
    }
}

static void add_row(nr_text *out, const size_t *widths, nr_result_strings row)
{
    nr_text_add(out, "  ");
    for (size_t i = 0; i < row.count; i++) {
        nr_text_add_printable(out, row.items[i]);
        if (i + 1 < row.count) {
            pad(out, row.items[i], i < MOST_ALIGNED_COLUMNS ? widths[i] : 0);
        }
    }
    nr_text_add(out, "\n");
}

void nr_terminal_table(nr_text *out, const nr_result_table *table, size_t most)
{
    const size_t shown = table->rows.count < most ? table->rows.count : most;
    size_t widths[MOST_ALIGNED_COLUMNS] = {0};
    measure_row(widths, table->columns);
    for (size_t i = 0; i < shown; i++) {
        measure_row(widths, table->rows.items[i]);
    }
    nr_text_add_printable(out, table->title);
    nr_text_add(out, "\n");
    add_row(out, widths, table->columns);
    for (size_t i = 0; i < shown; i++) {
        add_row(out, widths, table->rows.items[i]);
    }
    if (shown < table->rows.count) {
        nr_text_printf(out, "  and %zu more in the report\n", table->rows.count - shown);
    }
}

/* Names one check: the first that gave the clause its result. */
static void add_checked_by(nr_text *out, const nr_result *result, const nr_result_clause *clause,
                           nr_outcome outcome)
{
    const nr_check_set claimants = nr_result_claimants(result, clause);
    for (size_t i = 0; i < claimants.count; i++) {
        const nr_result_check *check = &nr_result_view(result)->checks.items[claimants.items[i]];
        if (check->outcome == outcome) {
            nr_text_add_printable(out, check->name);
            nr_text_add(out, outcome == NR_OUTCOME_SKIPPED ? " (skipped)" : "");
            break;
        }
    }
    if (claimants.count == 0) {
        nr_text_add(out, "-");
    } else if (claimants.count > 1) {
        nr_text_printf(out, " (+%zu)", claimants.count - 1);
    }
}

void nr_render_matrix(nr_text *out, const nr_result *result, bool colour)
{
    const nr_result_data *data = nr_result_view(result);
    size_t id_width = strlen("id");
    size_t section_width = strlen("section");
    for (size_t i = 0; i < data->clauses.count; i++) {
        widen(&id_width, data->clauses.items[i].id);
        widen(&section_width, data->clauses.items[i].section);
    }
    for (size_t i = 0; i < data->clauses.count; i++) {
        const nr_result_clause *clause = &data->clauses.items[i];
        if (i == 0 || strcmp(clause->part, clause[-1].part) != 0) {
            nr_text_add(out, i == 0 ? "Clauses of " : "\nClauses of ");
            nr_text_add_printable(out, clause->part);
            nr_text_add(out, "\n  ");
            add_cell(out, "id", id_width);
            add_cell(out, "section", section_width);
            add_cell(out, "result", RESULT_WIDTH);
            nr_text_add(out, "checked by\n");
        }
        const nr_outcome outcome = nr_result_clause_outcome(result, clause);
        const char *word = nr_clause_outcome_name(outcome);
        nr_text_add(out, "  ");
        add_cell(out, clause->id, id_width);
        add_cell(out, clause->section, section_width);
        nr_terminal_outcome(out, outcome == NR_OUTCOME_PASSED ? outcome : NR_OUTCOME_FAILED, word,
                            colour);
        pad(out, word, RESULT_WIDTH);
        add_checked_by(out, result, clause, outcome);
        nr_text_add(out, "\n");
    }
    nr_text_add(out, data->clauses.count > 0 ? "\n" : "");
}
