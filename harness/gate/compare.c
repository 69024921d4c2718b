/* Holds what a gate has seen to its baseline. */
#include "gate/judge.h"

#include <stdlib.h>
#include <string.h>

#define SUITE "baseline"
#define HINT  "If that is meant, run the gate with --update-baseline"

enum {
    PERCENT = 100
};

/* So that a figure exactly at its tolerance passes. */
static const double ROUNDING = 1e-12;

typedef enum measure {
    MEASURE_LIFE,
    MEASURE_AMPLIFICATION,
    MEASURE_INPUTS /* one check stands for all of a fuzz target's, so only their count shows a loss
                    */
} measure;

typedef struct figure_kind {
    const char *key; /* the last word of a measurement's name */
    measure measure;
} figure_kind;

static const figure_kind KINDS[] = {
    {"life_years", MEASURE_LIFE},
    {"assured_years", MEASURE_LIFE},
    {"write_amplification", MEASURE_AMPLIFICATION},
    {"replayed", MEASURE_INPUTS},
};

typedef struct comparison {
    nr_judge *judge;
    bool replacing;
    const char *run;
    json_t *before;
    json_t *now; /* NULL if the run is gone */
} comparison;

static const figure_kind *kind_of(const char *name)
{
    const char *space = strrchr(name, ' ');
    for (size_t i = 0; i < sizeof KINDS / sizeof KINDS[0]; i++) {
        if (strcmp(space != NULL ? space + 1 : name, KINDS[i].key) == 0) {
            return &KINDS[i];
        }
    }
    return NULL;
}

bool nr_is_kept_figure(const char *name)
{
    return kind_of(name) != NULL;
}

/* Takes `loss`, which is empty if all is well. Returns whether it added a failed check. */
static bool add_check(const comparison *self, const char *what, const char *finding, nr_text *loss)
{
    nr_judge *judge = self->judge;
    const bool lost = loss->length > 0;
    nr_text name = {0};
    nr_text_printf(&name, "%s keeps its %s", self->run, what);
    nr_result_check check = {
        .suite = SUITE, .name = nr_text_string(&name), .outcome = NR_OUTCOME_PASSED};
    if (lost && self->replacing) {
        nr_result_add_notice(judge->result, "The new baseline accepts, in %s: %s", self->run,
                             nr_text_string(loss));
    } else if (lost) {
        nr_text_add(loss, ". " HINT);
        check.outcome = NR_OUTCOME_FAILED;
        check.message = nr_text_string(loss);
        check.finding = finding;
        check.reproduce = judge->reproduce;
    }
    if (!self->replacing) {
        nr_result_add_check(judge->result, &check);
    }
    judge->failed |= name.failed || loss->failed;
    nr_text_free(&name);
    nr_text_free(loss);
    return lost && !self->replacing;
}

static size_t count_absent(json_t *wanted, const json_t *present)
{
    size_t count = 0;
    for (void *at = json_object_iter(wanted); at; at = json_object_iter_next(wanted, at)) {
        count += json_object_get(present, json_object_iter_key(at)) == NULL;
    }
    return count;
}

static void compare_set(const comparison *self, const char *set, const char *fate,
                        const char *finding)
{
    json_t *before = json_object_get(self->before, set);
    const json_t *now = json_object_get(self->now, set);
    const size_t absent = count_absent(before, now);
    nr_text loss = {0};
    if (absent > 0) {
        nr_text_printf(&loss, "%zu of %zu %s %s", absent, json_object_size(before), set, fate);
    }
    if (json_object_size(before) == 0 || !add_check(self, set, finding, &loss)) {
        return;
    }
    for (void *at = json_object_iter(before); at; at = json_object_iter_next(before, at)) {
        if (json_object_get(now, json_object_iter_key(at)) == NULL) {
            nr_result_add_note(self->judge->result, json_object_iter_key(at));
        }
    }
}

static void word_drift(const comparison *self, const char *name, const char *before,
                       const char *now, nr_text *loss)
{
    const nr_gate_tolerance *tolerance = &self->judge->gate->tolerance;
    const measure kind = kind_of(name)->measure;
    const double shares[] = {[MEASURE_LIFE] = tolerance->life,
                             [MEASURE_AMPLIFICATION] = tolerance->write_amplification,
                             [MEASURE_INPUTS] = 0};
    const double share = shares[kind];
    const double was = strtod(before, NULL);
    const double is = strtod(now, NULL);
    const bool fell = is < was * (1 - share) * (1 - ROUNDING);
    const bool rose = is > was * (1 + share) * (1 + ROUNDING);
    if (!fell && !rose) {
        return;
    }
    nr_text words = {0};
    nr_text_printf(&words, "%s %s from %s to %s, which is past the tolerance of %g%%", name,
                   fell ? "fell" : "rose", before, now, share * PERCENT);
    const bool is_worse = kind == MEASURE_AMPLIFICATION ? rose : fell;
    if (is_worse || (tolerance->either_way && kind != MEASURE_INPUTS)) {
        *loss = words;
        return;
    }
    if (!self->replacing) {
        nr_result_add_notice(self->judge->result, "In %s, %s; --update-baseline keeps the gain.",
                             self->run, nr_text_string(&words));
    }
    nr_text_free(&words);
}

static void compare_figures(const comparison *self)
{
    json_t *figures = json_object_get(self->before, "figures");
    const json_t *measured = json_object_get(self->now, "figures");
    for (void *at = json_object_iter(figures); at; at = json_object_iter_next(figures, at)) {
        const char *name = json_object_iter_key(at);
        const char *before = json_string_value(json_object_iter_value(at));
        const char *now = json_string_value(json_object_get(measured, name));
        nr_text loss = {0};
        if (now == NULL) {
            nr_text_printf(&loss, "%s is no longer measured", name);
        } else {
            word_drift(self, name, before, now, &loss);
        }
        add_check(self, name, SUITE ".figure", &loss);
        nr_result_add_row(self->judge->result,
                          (const char *[]){self->run, name, before, now != NULL ? now : "none"});
    }
}

/* How many members of a set `runs` have and `others` lack. */
static size_t count_extra(json_t *runs, const json_t *others, const char *set)
{
    size_t count = 0;
    for (void *at = json_object_iter(runs); at; at = json_object_iter_next(runs, at)) {
        const json_t *other = json_object_get(others, json_object_iter_key(at));
        count += count_absent(json_object_get(json_object_iter_value(at), set),
                              json_object_get(other, set));
    }
    return count;
}

void nr_judge_compare(nr_judge *judge, json_t *baseline, bool replacing)
{
    static const char *const columns[] = {"run", "figure", "baseline", "now"};
    if (count_extra(baseline, NULL, "figures") > 0) {
        nr_result_add_table(judge->result,
                            &(nr_result_table){.title = "Figures", .columns = {columns, 4}});
    }
    for (void *at = json_object_iter(baseline); at; at = json_object_iter_next(baseline, at)) {
        const char *run = json_object_iter_key(at);
        const comparison self = {judge, replacing, run, json_object_iter_value(at),
                                 json_object_get(judge->seen, run)};
        compare_set(&self, "checks", "vanished or were skipped", SUITE ".vanished");
        compare_set(&self, "clauses", "lost their coverage", SUITE ".coverage");
        compare_figures(&self);
    }
    const size_t checks = count_extra(judge->seen, baseline, "checks");
    const size_t figures = count_extra(judge->seen, baseline, "figures");
    if (checks + figures > 0 && !replacing) {
        nr_result_add_notice(judge->result,
                             "New since the baseline, and not guarded until --update-baseline: %zu "
                             "of the checks and %zu of the figures.",
                             checks, figures);
    }
}
