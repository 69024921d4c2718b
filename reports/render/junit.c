/* JUnit XML. A CI server sees only test cases, so whatever fails the run is a failed test case. */
#include "render/phrases.h"
#include "render/render.h"
#include "result/record.h"

static void add_attribute(nr_text *out, const char *name, const char *value)
{
    nr_text_printf(out, " %s=\"", name);
    nr_text_add_xml(out, value);
    nr_text_add(out, "\"");
}

static void add_counts(nr_text *out, const nr_verdict *tally)
{
    nr_text_printf(out,
                   " tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\" time=\"0\">\n",
                   tally->checks_passed + tally->checks_failed + tally->checks_skipped,
                   tally->checks_failed, tally->checks_skipped);
}

/* In content, line ends need no escape. */
static void add_details(nr_text *out, const nr_result_check *check)
{
    nr_text details = {0};
    nr_phrase_details(&details, check, SIZE_MAX);
    nr_text_add_html(out, nr_text_string(&details));
    out->failed |= details.failed;
    nr_text_free(&details);
}

static void add_outcome(nr_text *out, const nr_result_check *check)
{
    if (check->outcome == NR_OUTCOME_FAILED) {
        nr_text_add(out, "      <failure");
        add_attribute(out, "message", check->message);
        nr_text_add(out, " type=\"failure\">");
        add_details(out, check);
        nr_text_add(out, "</failure>\n");
    } else if (check->outcome == NR_OUTCOME_SKIPPED) {
        nr_text_add(out, "      <skipped");
        add_attribute(out, "message", check->message);
        nr_text_add(out, "/>\n");
    } else if (check->notes.count + check->violations.count > 0) {
        nr_text_add(out, "      <system-out>");
        add_details(out, check);
        nr_text_add(out, "</system-out>\n");
    }
}

/* Servers tell cases apart by class and name alone, so part and timing are in those. */
static void add_case(nr_text *out, const nr_result_check *check)
{
    nr_text_add(out, "    <testcase classname=\"");
    nr_phrase_group((nr_pen){out, nr_text_add_xml}, check);
    nr_text_add(out, "\" name=\"");
    nr_text_add_xml(out, check->name);
    if (*check->timing) {
        nr_text_add(out, " [");
        nr_text_add_xml(out, check->timing);
        nr_text_add(out, "]");
    }
    nr_text_add(out, "\" time=\"0\">\n");
    add_outcome(out, check);
    nr_text_add(out, "    </testcase>\n");
}

static void add_group(nr_text *out, const nr_result *result, nr_check_set group)
{
    const nr_result_check *checks = nr_result_view(result)->checks.items;
    const nr_verdict tally = nr_result_tally(result, group);
    nr_text_add(out, "  <testsuite name=\"");
    nr_phrase_group((nr_pen){out, nr_text_add_xml}, &checks[group.items[0]]);
    nr_text_add(out, "\"");
    add_counts(out, &tally);
    for (size_t i = 0; i < group.count; i++) {
        add_case(out, &checks[group.items[i]]);
    }
    nr_text_add(out, "  </testsuite>\n");
}

static void add_run_failure(nr_text *out, const char *part, const char *name, const char *message)
{
    const nr_result_check check = {
        .suite = "coverage",
        .part = part,
    };
    nr_text_add(out, "    <testcase classname=\"");
    nr_phrase_group((nr_pen){out, nr_text_add_xml}, &check);
    nr_text_add(out, "\"");
    add_attribute(out, "name", name);
    nr_text_printf(out, " time=\"0\">\n      <failure message=\"%s\" type=\"failure\"/>\n",
                   message);
    nr_text_add(out, "    </testcase>\n");
}

static void add_notices(nr_text *out, const nr_result_data *data)
{
    nr_text_add(out, "    <system-out>");
    for (size_t i = 0; i < data->faults.count; i++) {
        if (data->faults.items[i].unfired > 0) {
            nr_phrase_unfired((nr_pen){out, nr_text_add_xml}, &data->faults.items[i]);
            nr_text_add(out, "\n");
        }
    }
    for (size_t i = 0; i < data->notices.count; i++) {
        nr_text_add_xml(out, data->notices.items[i]);
        nr_text_add(out, "\n");
    }
    nr_text_add(out, "</system-out>\n");
}

/* What belongs to no check: the settings, the notices, and the other reasons to fail. */
static void add_run(nr_text *out, const nr_result *result, bool idle, size_t failures)
{
    const nr_result_data *data = nr_result_view(result);
    nr_text_add(out, "  <testsuite name=\"nandrig\"");
    add_counts(out, &(nr_verdict){.checks_failed = failures});
    nr_text_add(out, "    <properties>\n      <property name=\"version\"");
    add_attribute(out, "value", data->tool_version);
    for (size_t i = 0; i < data->settings.count; i++) {
        nr_text_add(out, "/>\n      <property");
        add_attribute(out, "name", data->settings.items[i].name);
        add_attribute(out, "value", data->settings.items[i].value);
    }
    nr_text_add(out, "/>\n    </properties>\n");
    if (idle) {
        add_run_failure(out, "", "at least one check runs", "no check ran");
    }
    for (size_t i = 0; i < data->clauses.count; i++) {
        const nr_result_clause *clause = &data->clauses.items[i];
        if (nr_result_clause_outcome(result, clause) == NR_OUTCOME_SKIPPED) {
            add_run_failure(out, clause->part, clause->id, "no check that ran claims this clause");
        }
    }
    add_notices(out, data);
    nr_text_add(out, "  </testsuite>\n");
}

void nr_render_junit(nr_text *out, const nr_result *result)
{
    const nr_verdict verdict = nr_result_verdict(result);
    const bool idle = verdict.checks_passed + verdict.checks_failed == 0;
    const size_t run_failures = verdict.clauses_unchecked + idle;
    nr_text_add(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"nandrig ");
    nr_text_add_xml(out, nr_result_view(result)->command);
    /* The schema that Jenkins validates with has no `skipped` at this level. */
    nr_text_printf(out, "\" tests=\"%zu\" failures=\"%zu\" errors=\"0\">\n",
                   nr_result_view(result)->checks.count + run_failures,
                   verdict.checks_failed + run_failures);
    for (size_t i = 0; i < nr_result_group_count(result); i++) {
        add_group(out, result, nr_result_group(result, i));
    }
    add_run(out, result, idle, run_failures);
    nr_text_add(out, "</testsuites>\n");
}
