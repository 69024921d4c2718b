/* The summary for a terminal: short while all is well, and ending with the verdict. */
#include "render/phrases.h"
#include "render/render.h"
#include "result/record.h"

#include <inttypes.h>

enum {
    MOST_LISTED = 12, /* checks, groups, rows, or lines of one list */
    MOST_IN_FULL = 5  /* failures; later ones lose their lists */
};

typedef struct summary {
    nr_text *out;
    nr_pen pen;
    const nr_result *result;
    const nr_result_data *data;
    bool colour;
} summary;

static void add_heading(const summary *to)
{
    nr_text_add(to->out, "nandrig ");
    nr_text_add_printable(to->out, to->data->command);
    for (size_t i = 0; i < to->data->settings.count; i++) {
        nr_text_add(to->out, i == 0 ? ": " : ", ");
        nr_text_add_printable(to->out, to->data->settings.items[i].name);
        nr_text_add(to->out, " ");
        nr_text_add_printable(to->out, to->data->settings.items[i].value);
    }
    nr_text_add(to->out, "\n");
}

static void add_label(const summary *to, nr_outcome outcome)
{
    static const char *const LABELS[] = {
        [NR_OUTCOME_FAILED] = "FAIL",
        [NR_OUTCOME_PASSED] = "ok  ",
        [NR_OUTCOME_SKIPPED] = "skip",
    };
    nr_terminal_outcome(to->out, outcome, LABELS[outcome], to->colour);
    nr_text_add(to->out, "  ");
}

static void add_check(const summary *to, const nr_result_check *check, size_t most_lines)
{
    add_label(to, check->outcome);
    nr_phrase_title(to->pen, check);
    nr_text_add(to->out, "\n");
    nr_phrase_details(to->out, check, most_lines);
}

/* Lists the checks with that outcome if they are few, and says whether it did. */
static bool list_checks(const summary *to, nr_outcome outcome, size_t count)
{
    if (count > MOST_LISTED) {
        return false;
    }
    for (size_t i = 0; i < to->data->checks.count; i++) {
        nr_result_check check = to->data->checks.items[i];
        if (check.outcome == outcome) {
            check.trace.count = 0;
            check.file = "";
            add_check(to, &check, MOST_LISTED);
        }
    }
    return true;
}

static void add_groups(const summary *to)
{
    const size_t groups = nr_result_group_count(to->result);
    size_t quiet_groups = 0;
    size_t quiet_checks = 0;
    for (size_t i = 0; i < groups; i++) {
        const nr_check_set group = nr_result_group(to->result, i);
        const nr_verdict tally = nr_result_tally(to->result, group);
        if (groups > MOST_LISTED && tally.checks_passed == group.count) {
            quiet_groups++;
            quiet_checks += group.count;
            continue;
        }
        const nr_outcome otherwise = tally.passed ? NR_OUTCOME_PASSED : NR_OUTCOME_SKIPPED;
        add_label(to, tally.checks_failed > 0 ? NR_OUTCOME_FAILED : otherwise);
        nr_phrase_group(to->pen, &to->data->checks.items[group.items[0]]);
        nr_text_add(to->out, ": ");
        nr_phrase_tally(to->out, &tally);
        nr_text_add(to->out, "\n");
    }
    if (quiet_groups > 0) {
        add_label(to, NR_OUTCOME_PASSED);
        nr_text_printf(to->out, "%zu of %zu suites: %zu passed\n", quiet_groups, groups,
                       quiet_checks);
    }
}

static void add_failures(const summary *to)
{
    size_t shown = 0;
    for (size_t i = 0; i < to->data->checks.count; i++) {
        if (to->data->checks.items[i].outcome == NR_OUTCOME_FAILED) {
            nr_text_add(to->out, "\n");
            add_check(to, &to->data->checks.items[i], shown < MOST_IN_FULL ? MOST_LISTED : 0);
            shown++;
        }
    }
}

static void add_unchecked(const summary *to, size_t count)
{
    size_t shown = 0;
    for (size_t i = 0; i < to->data->clauses.count && shown < MOST_LISTED; i++) {
        const nr_result_clause *clause = &to->data->clauses.items[i];
        if (nr_result_clause_outcome(to->result, clause) == NR_OUTCOME_SKIPPED) {
            nr_text_add(to->out, shown == 0 ? "\n" : "");
            add_label(to, NR_OUTCOME_FAILED);
            nr_text_add(to->out, "unchecked clause ");
            nr_phrase_clause(to->pen, clause);
            nr_text_add(to->out, "\n");
            shown++;
        }
    }
    if (count > shown) {
        nr_text_printf(to->out, "      and %zu more in the clause matrix\n", count - shown);
    }
}

static void add_figures(const summary *to)
{
    const nr_result_data *data = to->data;
    for (size_t i = 0; i < data->tables.count; i++) {
        nr_text_add(to->out, "\n");
        nr_terminal_table(to->out, &data->tables.items[i], MOST_LISTED);
    }
    nr_text_add(to->out, "\n");
    for (size_t i = 0; i < data->metrics.count; i++) {
        nr_text_add_printable(to->out, data->metrics.items[i].name);
        nr_text_add(to->out, ": ");
        nr_phrase_quantity(to->pen, data->metrics.items[i].value, data->metrics.items[i].unit);
        nr_text_add(to->out, "\n");
    }
    for (size_t i = 0; i < data->block_maps.count; i++) {
        nr_text_add_printable(to->out, data->block_maps.items[i].title);
        nr_text_add(to->out, ": ");
        nr_phrase_block_map(to->pen, &data->block_maps.items[i]);
        nr_text_add(to->out, "\n");
    }
}

static void add_faults(const summary *to)
{
    size_t shown = 0;
    for (size_t i = 0; i < to->data->faults.count; i++) {
        const nr_result_fault *fault = &to->data->faults.items[i];
        if (fault->fired > 0) {
            nr_text_add(to->out, shown == 0 ? "Faults fired: " : ", ");
            nr_text_add_printable(to->out, fault->name);
            nr_text_printf(to->out, " %" PRId64, fault->fired);
            shown++;
        }
    }
    nr_text_add(to->out, shown == 0 ? "Faults fired: none\n" : "\n");
    for (size_t i = 0; i < to->data->faults.count; i++) {
        if (to->data->faults.items[i].unfired > 0) {
            nr_terminal_outcome(to->out, NR_OUTCOME_SKIPPED, "Warning: ", to->colour);
            nr_phrase_unfired(to->pen, &to->data->faults.items[i]);
            nr_text_add(to->out, "\n");
        }
    }
}

void nr_render_summary(nr_text *out, const nr_result *result, bool colour)
{
    const summary to = {out, {out, nr_text_add_printable}, result, nr_result_view(result), colour};
    const nr_verdict verdict = nr_result_verdict(result);
    add_heading(&to);
    if (!list_checks(&to, NR_OUTCOME_PASSED, to.data->checks.count)) {
        add_groups(&to);
    }
    list_checks(&to, NR_OUTCOME_SKIPPED, verdict.checks_skipped);
    add_failures(&to);
    add_unchecked(&to, verdict.clauses_unchecked);
    add_figures(&to);
    add_faults(&to);
    for (size_t i = 0; i < to.data->notices.count; i++) {
        nr_text_add(out, "Note: ");
        nr_text_add_printable(out, to.data->notices.items[i]);
        nr_text_add(out, "\n");
    }
    nr_terminal_outcome(out, verdict.passed ? NR_OUTCOME_PASSED : NR_OUTCOME_FAILED,
                        verdict.passed ? "PASSED" : "FAILED", colour);
    nr_text_add(out, ": ");
    nr_phrase_verdict(out, &verdict);
    nr_text_add(out, "\n");
}
