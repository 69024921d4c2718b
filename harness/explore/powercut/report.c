/* From a sweep's counts to its checks and figures. */
#include "explore/powercut/outcome.h"

#include <inttypes.h>

enum {
    CELL_BYTES = 24
};

typedef struct report {
    const nr_sweep_outcome *outcome;
    nr_sweep_tally tally;
    nr_result *result;
} report;

static uint64_t sum(const uint64_t *by_kind)
{
    uint64_t total = 0;
    for (nr_site_kind kind = 0; kind < NR_SITE_KINDS; kind++) {
        total += by_kind[kind];
    }
    return total;
}

static nr_result_check heading(const report *self, const char *suite, const char *name)
{
    return (nr_result_check){
        .suite = suite,
        .name = name,
        .part = self->outcome->part,
        .outcome = NR_OUTCOME_PASSED,
    };
}

static nr_status add_causes(report *self, nr_finding_teller *tell, void *context, nr_error *error)
{
    const nr_sweep_outcome *uncut = self->outcome;
    nr_status status = NR_OK;
    for (nr_cause cause = NR_CAUSE_NONE + 1; cause < NR_CAUSES && status == NR_OK; cause++) {
        nr_cause_tally *tally = &self->tally.causes[cause];
        tally->first_cut = cause == uncut->cause ? 0 : tally->first_cut;
        if (tally->cuts > 0 || cause == uncut->cause) {
            status = tell(context, cause, tally, self->result, error);
            continue;
        }
        nr_result_check check = heading(self, NR_POWERCUT_SUITE, nr_cause_describe(cause)->check);
        if (((self->tally.met | uncut->met) & NR_CAUSE_BIT(cause)) == 0) {
            check.outcome = NR_OUTCOME_SKIPPED;
            check.message = "it did not come up in any cut that passed";
        }
        nr_result_add_check(self->result, &check);
    }
    return status;
}

/* A gap that a finding explains, or that was asked for, is not one more finding. */
static void add_coverage(const report *self, nr_result_check check, const char *finding,
                         const char *gap, bool excused)
{
    if (gap) {
        excused |= self->outcome->cause != NR_CAUSE_NONE;
        check.outcome = excused ? NR_OUTCOME_SKIPPED : NR_OUTCOME_FAILED;
        check.message = gap;
        check.finding = excused ? NULL : finding;
        check.reproduce = self->outcome->command;
    }
    nr_result_add_check(self->result, &check);
}

static void add_coverage_checks(const report *self)
{
    const nr_sweep_outcome *outcome = self->outcome;
    const nr_sweep_tally *tally = &self->tally;
    const uint64_t in_writes = sum(tally->made) - tally->made[NR_SITE_BETWEEN_CALLS] -
                               tally->made[NR_SITE_LONG_RUN] - tally->made[NR_SITE_FORMAT];
    add_coverage(self, heading(self, "coverage", "cuts programs and erases"),
                 NR_POWERCUT_SUITE ".nothing-cut",
                 in_writes > 0 ? NULL
                               : "no write after the format was cut, so this run shows nothing. "
                                 "Give it more steps, cuts or time",
                 outcome->is_piece);
    add_coverage(self, heading(self, "coverage", "reaches garbage collection"),
                 NR_POWERCUT_SUITE ".no-collection",
                 outcome->collections > 0
                     ? NULL
                     : "the workload never made the store erase a block that it had written. Give "
                       "it more steps or fewer --blocks, or accept that with --without-gc",
                 outcome->without_collection);
}

static void add_row(nr_result *result, const char *name, const uint64_t *numbers, size_t count)
{
    char text[3][CELL_BYTES];
    const char *cells[] = {name, text[0], text[1], text[2]};
    for (size_t i = 0; i < count; i++) {
        snprintf(text[i], sizeof text[i], "%" PRIu64, numbers[i]);
    }
    nr_result_add_row(result, cells);
}

static void add_tables(const report *self)
{
    static const char *const by_kind[] = {"where", "possible", "made", "failed"};
    static const char *const by_cause[] = {"cause", "cuts", "first cut"};
    const nr_sweep_tally *tally = &self->tally;
    const uint64_t *possible = self->outcome->possible;
    nr_result_add_table(self->result, &(nr_result_table){.title = "Cuts", .columns = {by_kind, 4}});
    for (nr_site_kind kind = 0; kind < NR_SITE_KINDS; kind++) {
        if (possible[kind] > 0) {
            add_row(self->result, nr_site_kind_name(kind),
                    (uint64_t[]){possible[kind], tally->made[kind], tally->failed[kind]}, 3);
        }
    }
    if (sum(tally->failed) > 0) {
        nr_result_add_table(self->result,
                            &(nr_result_table){.title = "Findings", .columns = {by_cause, 3}});
    }
    for (nr_cause cause = 0; cause < NR_CAUSES; cause++) {
        const nr_cause_tally *found = &tally->causes[cause];
        if (found->cuts > 0) {
            add_row(self->result, nr_cause_describe(cause)->id,
                    (uint64_t[]){found->cuts, found->first_cut}, 2);
        }
    }
}

static void add_figures(const report *self)
{
    nr_result *result = self->result;
    const nr_sweep_outcome *uncut = self->outcome;
    const uint64_t possible = sum(uncut->possible);
    const uint64_t made = sum(self->tally.made);
    nr_result_add_metric(result, "steps", (double)uncut->steps, "");
    nr_result_add_metric(result, "cuts_possible", (double)possible, "");
    nr_result_add_metric(result, "cuts_made", (double)made, "");
    nr_result_add_metric(result, "cuts_covered",
                         made > 0 ? 100.0 * (double)made / (double)possible : 0, "%");
    nr_result_add_metric(result, "cuts_in_recovery", (double)self->tally.recovery_cuts, "");
    add_tables(self);
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        const uint64_t fired = self->tally.fired[fault] + uncut->fired[fault];
        if (fired > 0) {
            nr_result_add_fault(result, nr_fault_name(fault), 0, fired);
        }
    }

    if (uncut->cause != NR_CAUSE_NONE) {
        nr_result_add_notice(result,
                             "The workload ends at step %" PRIu64 ", where the store fails with no "
                             "cut in any write. Only the steps before it were cut.",
                             uncut->steps);
    }
    if (self->tally.causes[NR_CAUSE_HANG].cuts >= NR_HANGS_TO_STOP) {
        nr_result_add_notice(result, "The sweep stopped after %d hangs.", NR_HANGS_TO_STOP);
    } else if (made < possible) {
        nr_result_add_notice(result, "This is a sample of the cuts; --cuts all makes every one.");
    }
}

nr_status nr_sweep_report(const nr_sweep_outcome *outcome, nr_finding_teller *tell, void *context,
                          nr_result *result, nr_error *error)
{
    report self = {outcome, outcome->tally, result};
    const nr_status status = add_causes(&self, tell, context, error);
    if (status == NR_OK) {
        add_coverage_checks(&self);
        add_figures(&self);
    }
    return status;
}
