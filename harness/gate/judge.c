#include "gate/judge.h"

#include "gate/baseline.h"

#include <nandrig/internal/figures.h>
#include <string.h>

enum {
    COUNTS = 4
};

/* One run, as it is judged. */
typedef struct hearing {
    nr_judge *judge;
    const nr_gate_run *run;
    json_t *seen;
    size_t passed;
    size_t failed;
    size_t waived;
    size_t skipped;
} hearing;

nr_judge nr_judge_begin(const nr_gate *gate, const char *reproduce, nr_result *result)
{
    static const char *const columns[] = {"run",    "verdict", "passed",
                                          "failed", "waived",  "skipped"};
    nr_result_add_table(result,
                        &(nr_result_table){.title = "Runs", .columns = {columns, 2 + COUNTS}});
    nr_judge judge = {gate, reproduce, result, json_object(), json_object(), false};
    judge.failed = judge.seen == NULL || judge.waived == NULL;
    return judge;
}

void nr_judge_free(nr_judge *judge)
{
    json_decref(judge->seen);
    json_decref(judge->waived);
}

static void keep(hearing *self, const char *kind, nr_text *id, json_t *value)
{
    json_t *set = json_object_get(self->seen, kind);
    self->judge->failed |= json_object_set_new(set, nr_text_string(id), value) != 0 || id->failed;
    nr_text_free(id);
}

/* "suite/name (part, timing)" */
static void add_check_id(const nr_gate *gate, const nr_result_check *check, nr_text *id)
{
    const char *part = nr_gate_own_path(gate, check->part);
    nr_text_printf(id, "%s/%s", nr_gate_own_path(gate, check->suite), check->name);
    if (*part || *check->timing) {
        nr_text_printf(id, " (%s%s%s)", part, *part && *check->timing ? ", " : "", check->timing);
    }
}

/* Checks that share an id are numbered, or one could vanish behind the other. */
static void keep_check(hearing *self, const nr_result_check *check, const char *id)
{
    const json_t *checks = json_object_get(self->seen, "checks");
    nr_text text = {0};
    nr_text_add(&text, id);
    for (size_t copy = 2; !text.failed && json_object_get(checks, text.bytes) != NULL; copy++) {
        nr_text_free(&text);
        nr_text_printf(&text, "%s #%zu", id, copy);
    }
    keep(self, "checks", &text, json_true());
    for (size_t i = 0; i < check->clauses.count; i++) {
        nr_text_printf(&text, "%s (%s)", check->clauses.items[i],
                       nr_gate_own_path(self->judge->gate, check->part));
        keep(self, "clauses", &text, json_true());
    }
}

/* The id has the cause in it, so a waiver lapses when its check fails for another. */
static void add_finding(hearing *self, nr_result_check check)
{
    nr_judge *judge = self->judge;
    nr_text id = {0};
    nr_text message = {0};
    nr_text_printf(&id, "%s/%s", self->run->step, check.name);
    if (*check.finding) {
        nr_text_printf(&id, " [%s]", check.finding);
    }
    check.finding = nr_text_string(&id);
    const char *reason = json_string_value(json_object_get(judge->gate->waivers, check.finding));
    if (reason != NULL) {
        const json_int_t before = json_integer_value(json_object_get(judge->waived, check.finding));
        judge->failed |=
            json_object_set_new(judge->waived, check.finding, json_integer(before + 1)) != 0;
        nr_text_printf(&message, "waived: %s", reason);
        check = (nr_result_check){.suite = check.suite,
                                  .name = check.name,
                                  .outcome = NR_OUTCOME_SKIPPED,
                                  .message = nr_text_string(&message),
                                  .finding = check.finding};
    }
    *(reason != NULL ? &self->waived : &self->failed) += 1;
    nr_result_add_check(judge->result, &check);
    judge->failed |= id.failed || message.failed;
    nr_text_free(&id);
    nr_text_free(&message);
}

static void add_check(hearing *self, const nr_result_check *found)
{
    nr_text id = {0};
    add_check_id(self->judge->gate, found, &id);
    if (found->outcome != NR_OUTCOME_SKIPPED) {
        keep_check(self, found, nr_text_string(&id));
    }
    /* The run's own report has the details of a check that did not fail. */
    const bool failed = found->outcome == NR_OUTCOME_FAILED;
    nr_result_check check =
        failed ? *found : (nr_result_check){.outcome = found->outcome, .message = found->message};
    check.suite = self->run->name;
    check.name = nr_text_string(&id);
    check.part = check.timing = "";
    if (failed) {
        add_finding(self, check);
    } else {
        *(check.outcome == NR_OUTCOME_PASSED ? &self->passed : &self->skipped) += 1;
        nr_result_add_check(self->judge->result, &check);
    }
    self->judge->failed |= id.failed;
    nr_text_free(&id);
}

static void add_unchecked_clause(hearing *self, const nr_result_clause *clause)
{
    nr_text id = {0};
    nr_text_printf(&id, "clause/%s (%s)", clause->id, clause->part);
    add_finding(self, (nr_result_check){.suite = self->run->name,
                                        .name = nr_text_string(&id),
                                        .message = "no check that ran claims this clause",
                                        .finding = "",
                                        .reproduce = self->judge->reproduce});
    self->judge->failed |= id.failed;
    nr_text_free(&id);
}

/* No waiver excuses a run that shows nothing. */
static void add_idle_run(hearing *self, const char *why, const char *reproduce)
{
    const nr_result_check check = {.suite = self->run->name,
                                   .name = "it runs a check",
                                   .message = why,
                                   .reproduce = reproduce};
    nr_result_add_check(self->judge->result, &check);
    self->failed++;
}

static void add_row(const hearing *self, const char *verdict)
{
    const size_t counts[COUNTS] = {self->passed, self->failed, self->waived, self->skipped};
    nr_words words[COUNTS];
    const char *cells[2 + COUNTS] = {self->run->name, verdict};
    for (size_t i = 0; i < COUNTS; i++) {
        snprintf(words[i].text, sizeof words[i].text, "%zu", counts[i]);
        cells[2 + i] = words[i].text;
    }
    nr_result_add_row(self->judge->result, cells);
}

static void add_measurements(hearing *self, const nr_result_data *data)
{
    for (size_t i = 0; i < data->metrics.count; i++) {
        const nr_result_metric *metric = &data->metrics.items[i];
        if (nr_is_kept_figure(metric->name) && metric->value >= 0) {
            nr_text name = {0};
            nr_text_add(&name, nr_gate_own_path(self->judge->gate, metric->name));
            keep(self, "figures", &name, json_sprintf("%.6g", metric->value));
        }
    }
    for (size_t i = 0; i < data->faults.count; i++) {
        const nr_result_fault *fault = &data->faults.items[i];
        nr_result_add_fault_counts(self->judge->result, fault->name, (uint64_t)fault->requested,
                                   (uint64_t)fault->fired, (uint64_t)fault->unfired);
    }
}

void nr_judge_run(nr_judge *judge, const nr_gate_run *run, const nr_result *found)
{
    hearing self = {
        .judge = judge, .run = run, .seen = nr_baseline_add_run(judge->seen, run->name)};
    judge->failed |= self.seen == NULL;
    const nr_result_data *data = nr_result_view(found);
    for (size_t i = 0; i < data->checks.count; i++) {
        add_check(&self, &data->checks.items[i]);
    }
    if (self.passed + self.failed + self.waived == 0) {
        add_idle_run(&self, "no check ran, so this run shows nothing", judge->reproduce);
    }
    for (size_t i = 0; i < data->clauses.count; i++) {
        if (nr_result_clause_outcome(found, &data->clauses.items[i]) == NR_OUTCOME_SKIPPED) {
            add_unchecked_clause(&self, &data->clauses.items[i]);
        }
    }
    add_measurements(&self, data);
    add_row(&self, self.failed > 0 ? "failed" : "passed");
}

void nr_judge_broken_run(nr_judge *judge, const nr_gate_run *run, const char *why,
                         const char *reproduce)
{
    hearing self = {.judge = judge, .run = run};
    add_idle_run(&self, why, reproduce);
    add_row(&self, "broken");
}

void nr_judge_end(nr_judge *judge)
{
    static const char *const columns[] = {"id", "findings", "reason"};
    const nr_verdict verdict = nr_result_verdict(judge->result);
    if (verdict.checks_passed + verdict.checks_failed == 0) {
        const nr_result_check check = {.suite = "waivers",
                                       .name = "a check passes without one",
                                       .message =
                                           "all that ran is waived, so the gate shows nothing",
                                       .reproduce = judge->reproduce};
        nr_result_add_check(judge->result, &check);
    }
    json_t *waivers = judge->gate->waivers;
    if (json_object_size(waivers) > 0) {
        nr_result_add_table(judge->result,
                            &(nr_result_table){.title = "Waivers", .columns = {columns, 3}});
    }
    for (void *at = json_object_iter(waivers); at; at = json_object_iter_next(waivers, at)) {
        const char *id = json_object_iter_key(at);
        const json_int_t matches = json_integer_value(json_object_get(judge->waived, id));
        const nr_words count = nr_words_count((double)matches);
        const char *cells[] = {id, count.text, json_string_value(json_object_iter_value(at))};
        nr_result_add_row(judge->result, cells);
        if (matches == 0) {
            nr_result_add_notice(judge->result, "This waiver matches no finding, and can go: %s",
                                 id);
        }
    }
}
