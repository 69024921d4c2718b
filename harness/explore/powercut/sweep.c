/* Chooses the cuts, has them made, and reports. */
#include "explore/powercut/findings.h"
#include "pool/meter.h"

#include <inttypes.h>
#include <math.h>
#include <nandrig/internal/parameters.h>
#include <stdlib.h>

/* The default sample is as large as this allows, if each cut passes over the partition once. */
static const uint64_t DEFAULT_SAMPLE_BYTES = UINT64_C(3) << 30;

enum {
    LEAST_DEFAULT_CUTS = 128,
    WEAR_DIVISOR = 4,
    CELL_BYTES = 24
};

typedef struct sweep {
    const nr_powercut_options *options;
    nr_survey survey;
    nr_sweep_tally tally;
    nr_result *result;
} sweep;

uint32_t nr_powercut_default_wear(const nr_profile *profile)
{
    const double *value = profile->value;
    const double cycles = fmin(value[NR_P_REFERENCE_CYCLES], value[NR_P_WEAROUT_CYCLES]);
    return value[NR_P_WEAR_RBER] > 0 ? (uint32_t)fmin(cycles / WEAR_DIVISOR, INT32_MAX) : 0;
}

static uint64_t sum(const uint64_t *by_kind)
{
    uint64_t total = 0;
    for (nr_site_kind kind = 0; kind < NR_SITE_KINDS; kind++) {
        total += by_kind[kind];
    }
    return total;
}

static uint64_t first_sample_size(const nr_powercut_options *options)
{
    const nr_part_info *part = nr_part_describe(options->setup.part);
    const uint64_t bytes =
        (uint64_t)options->setup.blocks * part->pages_per_block * part->page_bytes;
    const uint64_t affordable = DEFAULT_SAMPLE_BYTES / bytes;
    if (options->cuts > 0) {
        return options->cuts;
    }
    return affordable > LEAST_DEFAULT_CUTS ? affordable : LEAST_DEFAULT_CUTS;
}

/* Makes this shard's share of `count` cuts, from place `first` of the sample. */
static nr_status make_cuts(sweep *self, size_t first, size_t count, double deadline,
                           nr_error *error)
{
    const nr_powercut_options *options = self->options;
    uint32_t *cuts = malloc((count + 1) * sizeof *cuts);
    if (!cuts || !nr_sites_sample(self->survey.sites, options->setup.seed, first, count, cuts)) {
        free(cuts);
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    nr_cut_list list = {.cuts = cuts, .deadline_seconds = deadline};
    for (size_t i = 0; i < count; i++) {
        if (options->shards == 0 || i % options->shards == options->shard) {
            cuts[list.count++] = cuts[i];
        }
    }
    const nr_status status = nr_record_cuts(options, &self->survey, &list, &self->tally, error);
    free(cuts);
    return status;
}

static bool has_stopped(const sweep *self)
{
    return self->tally.causes[NR_CAUSE_HANG].cuts >= NR_HANGS_TO_STOP;
}

/* Each round spreads over the whole workload, and is sized to end within the time that is left. */
static nr_status make_cuts_until(sweep *self, double deadline, size_t most, nr_error *error)
{
    const double caution = 0.8;
    const size_t least = self->options->jobs * NR_SITE_KINDS * NR_CUT_POINTS;
    nr_status status = NR_OK;
    size_t round = least;
    for (size_t first = 0; first < most && status == NR_OK && !has_stopped(self);) {
        const double start = nr_meter_seconds();
        if (start >= deadline) {
            break;
        }
        round = round < most - first ? round : most - first;
        status = make_cuts(self, first, round, deadline, error);
        first += round;
        const double end = nr_meter_seconds();
        const double affordable = caution * (double)round * (deadline - end) / (end - start);
        round = (size_t)fmin(fmax(affordable, (double)least), (double)most);
    }
    return status;
}

static nr_status choose_and_make_cuts(sweep *self, double start, nr_error *error)
{
    const nr_powercut_options *options = self->options;
    const uint32_t possible = nr_sites_cuts(self->survey.sites);
    if (options->only_cut > possible) {
        return nr_error_set(error, NR_ERR_RANGE,
                            "there is no cut %" PRIu64 ": this workload has %" PRIu32,
                            options->only_cut, possible);
    }
    if (options->only_cut > 0) {
        const nr_cut_list list = {&(uint32_t){(uint32_t)options->only_cut}, 1, 0};
        return nr_record_cuts(options, &self->survey, &list, &self->tally, error);
    }
    const bool unbounded = options->seconds > 0 && options->cuts == 0;
    const uint64_t wanted = unbounded ? possible : first_sample_size(options);
    const size_t count = wanted < possible ? wanted : possible;
    return options->seconds > 0 ? make_cuts_until(self, start + options->seconds, count, error)
                                : make_cuts(self, 0, count, 0, error);
}

static nr_result_check heading(const sweep *self, const char *suite, const char *name)
{
    return (nr_result_check){
        .suite = suite,
        .name = name,
        .part = nr_part_describe(self->options->setup.part)->name,
        .outcome = NR_OUTCOME_PASSED,
    };
}

static nr_status add_causes(sweep *self, nr_error *error)
{
    const nr_story *uncut = self->survey.story;
    nr_status status = NR_OK;
    for (nr_cause cause = NR_CAUSE_NONE + 1; cause < NR_CAUSES && status == NR_OK; cause++) {
        nr_cause_tally *tally = &self->tally.causes[cause];
        tally->first_cut = cause == uncut->failure.cause ? 0 : tally->first_cut;
        if (tally->cuts > 0 || cause == uncut->failure.cause) {
            status =
                nr_finding_report(self->options, &self->survey, cause, tally, self->result, error);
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
static void add_coverage(const sweep *self, nr_result_check check, const char *finding,
                         const char *gap, bool excused)
{
    if (gap) {
        excused |= self->survey.story->failure.cause != NR_CAUSE_NONE;
        check.outcome = excused ? NR_OUTCOME_SKIPPED : NR_OUTCOME_FAILED;
        check.message = gap;
        check.finding = excused ? NULL : finding;
        check.reproduce = self->options->command;
    }
    nr_result_add_check(self->result, &check);
}

static void add_coverage_checks(const sweep *self)
{
    const nr_powercut_options *options = self->options;
    const nr_sweep_tally *tally = &self->tally;
    const uint64_t in_writes =
        sum(tally->made) - tally->made[NR_SITE_BETWEEN_CALLS] - tally->made[NR_SITE_FORMAT];
    const bool is_piece = options->only_cut > 0 || options->shards > 1;
    add_coverage(self, heading(self, "coverage", "cuts programs and erases"),
                 NR_POWERCUT_SUITE ".nothing-cut",
                 in_writes > 0 ? NULL
                               : "no write after the format was cut, so this run shows nothing. "
                                 "Give it more steps, cuts or time",
                 is_piece);
    add_coverage(self, heading(self, "coverage", "reaches garbage collection"),
                 NR_POWERCUT_SUITE ".no-collection",
                 self->survey.story->counts.collections > 0
                     ? NULL
                     : "the workload never made the store erase a block that it had written. Give "
                       "it more steps or fewer --blocks, or accept that with --without-gc",
                 options->without_collection);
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

static void add_tables(const sweep *self)
{
    static const char *const by_kind[] = {"where", "possible", "made", "failed"};
    static const char *const by_cause[] = {"cause", "cuts", "first cut"};
    const nr_sweep_tally *tally = &self->tally;
    const nr_sites *sites = self->survey.sites;
    uint64_t possible[NR_SITE_KINDS] = {0};
    for (uint32_t i = 0; i < sites->count; i++) {
        possible[sites->items[i].kind] += nr_site_cuts(&sites->items[i]);
    }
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

static void add_figures(const sweep *self)
{
    nr_result *result = self->result;
    const nr_story *uncut = self->survey.story;
    const uint32_t possible = nr_sites_cuts(self->survey.sites);
    const uint64_t made = sum(self->tally.made);
    nr_result_add_metric(result, "steps", uncut->step_count, "");
    nr_result_add_metric(result, "cuts_possible", possible, "");
    nr_result_add_metric(result, "cuts_made", (double)made, "");
    nr_result_add_metric(result, "cuts_covered", made > 0 ? 100.0 * (double)made / possible : 0,
                         "%");
    nr_result_add_metric(result, "cuts_in_recovery", (double)self->tally.recovery_cuts, "");
    add_tables(self);
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        /* Every shard runs the survey, and only the first counts it. */
        const uint64_t fired =
            self->tally.fired[fault] + (self->options->shard == 0 ? uncut->fired[fault] : 0);
        if (fired > 0) {
            nr_result_add_fault(result, nr_fault_name(fault), 0, fired);
        }
    }

    if (uncut->failure.cause != NR_CAUSE_NONE) {
        nr_result_add_notice(result,
                             "The workload ends at step %" PRIu32 ", where the store fails with no "
                             "cut in any write. Only the steps before it were cut.",
                             uncut->step_count);
    }
    if (has_stopped(self)) {
        nr_result_add_notice(result, "The sweep stopped after %d hangs.", NR_HANGS_TO_STOP);
    } else if (made < possible) {
        nr_result_add_notice(result, "This is a sample of the cuts; --cuts all makes every one.");
    }
}

nr_status nr_powercut_sweep(const nr_powercut_options *options, nr_result *result, nr_error *error)
{
    const double start = nr_meter_seconds();
    sweep self = {.options = options, .result = result};
    nr_status status = nr_survey_run(options, &self.survey, error);
    if (status == NR_OK) {
        status = choose_and_make_cuts(&self, start, error);
    }
    if (status == NR_OK) {
        status = add_causes(&self, error);
    }
    if (status == NR_OK) {
        add_coverage_checks(&self);
        add_figures(&self);
    }
    nr_survey_free(&self.survey);
    return status;
}
