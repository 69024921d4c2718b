/* Chooses the cuts, and has them made. */
#include "explore/powercut/findings.h"
#include "explore/powercut/outcome.h"
#include "pool/meter.h"

#include <inttypes.h>
#include <math.h>
#include <nandrig/internal/parameters.h>
#include <stdlib.h>

/* The default sample is as large as this allows, if each cut passes over the partition once. */
static const uint64_t DEFAULT_SAMPLE_BYTES = UINT64_C(3) << 30;

enum {
    LEAST_DEFAULT_CUTS = 128,
    WEAR_DIVISOR = 4
};

typedef struct sweep {
    const nr_powercut_options *options;
    nr_survey survey;
    nr_sweep_outcome *outcome;
} sweep;

uint32_t nr_powercut_default_wear(const nr_profile *profile)
{
    const double *value = profile->value;
    const double cycles = fmin(value[NR_P_REFERENCE_CYCLES], value[NR_P_WEAROUT_CYCLES]);
    return value[NR_P_WEAR_RBER] > 0 ? (uint32_t)fmin(cycles / WEAR_DIVISOR, INT32_MAX) : 0;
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
    nr_cut_list list = {cuts, 0, deadline, self->outcome->at_hangs};
    for (size_t i = 0; i < count; i++) {
        if (nr_shard_has(options->shard, i, count)) {
            cuts[list.count++] = cuts[i];
        }
    }
    const nr_status status =
        nr_record_cuts(options, &self->survey, &list, &self->outcome->tally, error);
    free(cuts);
    return status;
}

static bool has_stopped(const sweep *self)
{
    return self->outcome->tally.causes[NR_CAUSE_HANG].cuts >= NR_HANGS_TO_STOP;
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
        const nr_cut_list list = {&(uint32_t){(uint32_t)options->only_cut}, 1, 0,
                                  self->outcome->at_hangs};
        return nr_record_cuts(options, &self->survey, &list, &self->outcome->tally, error);
    }
    const bool unbounded = options->seconds > 0 && options->cuts == 0;
    const uint64_t wanted = unbounded ? possible : first_sample_size(options);
    const size_t count = wanted < possible ? wanted : possible;
    return options->seconds > 0 ? make_cuts_until(self, start + options->seconds, count, error)
                                : make_cuts(self, 0, count, 0, error);
}

static void note_workload(sweep *self)
{
    nr_sweep_outcome *outcome = self->outcome;
    const nr_story *uncut = self->survey.story;
    const nr_sites *sites = self->survey.sites;
    for (uint32_t i = 0; i < sites->count; i++) {
        outcome->possible[sites->items[i].kind] += nr_site_cuts(&sites->items[i]);
    }
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        outcome->fired[fault] = uncut->fired[fault];
    }
    outcome->steps = uncut->step_count;
    outcome->collections = uncut->counts.collections;
    outcome->cause = uncut->failure.cause;
    outcome->met = uncut->met;
}

static nr_status tell_finding(void *context, nr_cause cause, const nr_cause_tally *tally,
                              nr_result *result, nr_error *error)
{
    const sweep *self = context;
    return nr_finding_report(self->options, &self->survey, cause, tally, result, error);
}

nr_status nr_powercut_sweep(const nr_powercut_options *options, nr_result *result, nr_error *error)
{
    const double start = nr_meter_seconds();
    nr_sweep_outcome outcome = {
        .part = nr_part_describe(options->setup.part)->name,
        .command = options->command,
        .is_piece = options->only_cut > 0 || options->shard.count > 1,
        .without_collection = options->without_collection,
    };
    sweep self = {.options = options, .outcome = &outcome};
    nr_status status = nr_survey_run(options, &self.survey, error);
    if (status == NR_OK) {
        note_workload(&self);
        status = choose_and_make_cuts(&self, start, error);
    }
    if (status == NR_OK) {
        status = nr_sweep_report(&outcome, tell_finding, &self, result, error);
    }
    if (options->outcome != NULL) {
        *options->outcome = outcome;
    }
    nr_survey_free(&self.survey);
    return status;
}
