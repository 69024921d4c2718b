/* Folds the clause matrix for a terminal. The reports keep every part's own rows. */
#include "cli/conform.h"

#include <stdlib.h>
#include <string.h>

typedef struct row {
    const nr_result_clause *clause;
    nr_outcome outcome;
    nr_text parts; /* all for which this row stands */
    bool done;     /* merged into an earlier row, or printed */
} row;

static bool fared_alike(const row *a, const row *b)
{
    return a->outcome == b->outcome && strcmp(a->clause->id, b->clause->id) == 0 &&
           strcmp(a->clause->section, b->clause->section) == 0;
}

static void merge_rows(row *rows, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        nr_text_add(&rows[i].parts, rows[i].clause->part);
        for (size_t j = i + 1; j < count && !rows[i].done; j++) {
            if (fared_alike(&rows[i], &rows[j])) {
                nr_text_printf(&rows[i].parts, ", %s", rows[j].clause->part);
                rows[j].done = true;
            }
        }
    }
}

static bool claims(const nr_result_check *check, const nr_result_clause *clause)
{
    for (size_t i = 0; i < check->clauses.count; i++) {
        if (strcmp(check->clauses.items[i], clause->id) == 0) {
            return strcmp(check->part, clause->part) == 0;
        }
    }
    return false;
}

/* Whether a check from `first` on has that name: the same case under another timing. */
static bool is_listed(const nr_result *merged, size_t first, const char *name)
{
    const nr_result_data *data = nr_result_view(merged);
    for (size_t i = first; i < data->checks.count; i++) {
        if (strcmp(data->checks.items[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void add_row(nr_result *merged, const nr_result_data *whole, const row *source)
{
    nr_result_clause clause = *source->clause;
    clause.part = nr_text_string(&source->parts);
    nr_result_add_clause(merged, &clause);

    const size_t first = nr_result_view(merged)->checks.count;
    for (size_t i = 0; i < whole->checks.count; i++) {
        const nr_result_check *check = &whole->checks.items[i];
        if (check->outcome == source->outcome && claims(check, source->clause) &&
            !is_listed(merged, first, check->name)) {
            const nr_result_check brief = {
                .name = check->name, .part = clause.part, .outcome = check->outcome};
            nr_result_add_check(merged, &brief);
            nr_result_add_claim(merged, clause.id);
        }
    }
}

/* Adds the first of `rows`, and the later ones that stand for the same parts. */
static void add_group(nr_result *merged, const nr_result_data *whole, row *rows, size_t count)
{
    const char *parts = nr_text_string(&rows[0].parts);
    for (size_t i = 0; i < count; i++) {
        if (!rows[i].done && strcmp(nr_text_string(&rows[i].parts), parts) == 0) {
            add_row(merged, whole, &rows[i]);
            rows[i].done = true;
        }
    }
}

nr_status nr_print_merged_matrix(const nr_result *result, FILE *stream, nr_error *error)
{
    const nr_result_data *whole = nr_result_view(result);
    const size_t count = whole->clauses.count;
    row *rows = calloc(count + 1, sizeof *rows);
    if (rows == NULL) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    for (size_t i = 0; i < count; i++) {
        rows[i].clause = &whole->clauses.items[i];
        rows[i].outcome = nr_result_clause_outcome(result, rows[i].clause);
    }
    merge_rows(rows, count);

    nr_result *merged = nr_result_new(whole->command, whole->tool_version);
    for (size_t i = 0; i < count; i++) {
        if (!rows[i].done) {
            add_group(merged, whole, rows + i, count - i);
        }
        nr_text_free(&rows[i].parts);
    }
    free(rows);
    const nr_status status = nr_result_print_matrix(merged, stream, error);
    nr_result_free(merged);
    return status;
}
