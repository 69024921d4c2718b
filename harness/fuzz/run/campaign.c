/* A campaign's beginning and end. */
#include "fuzz/run/inside.h"

#include <errno.h>
#include <fcntl.h>
#include <nandrig/internal/file.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Whether `name` starts with the word at `only`, which ends at a comma. */
static bool matches(const char *name, const char *only)
{
    const size_t length = strcspn(only, ",");
    return length > 0 && strncmp(name, only, length) == 0;
}

static const char *next_word(const char *only)
{
    return nr_fuzz_after(only, ",");
}

static bool is_chosen(const nr_fuzz_plan *plan, const nr_fuzz_target *target)
{
    bool named = !plan->only;
    for (const char *only = plan->only; only; only = next_word(only)) {
        named |= matches(target->name, only);
    }
    return named && nr_fuzz_concerns(&plan->subject, target);
}

static nr_status check_names(const nr_campaign *campaign)
{
    for (const char *only = campaign->plan->only; only; only = next_word(only)) {
        bool used = false;
        for (size_t i = 0; i < campaign->lane_count; i++) {
            used |= matches(campaign->lanes[i].runner.target->name, only);
        }
        if (!used) {
            return nr_error_set(campaign->error, NR_ERR_ARGUMENT,
                                "--only: no fuzz target%s starts with '%.*s'; --list names them",
                                campaign->plan->subject.part ? " for that part and code" : "",
                                (int)strcspn(only, ","), only);
        }
    }
    return NR_OK;
}

static nr_status choose_lanes(nr_campaign *campaign)
{
    const nr_fuzz_plan *plan = campaign->plan;
    size_t count = 0;
    while (nr_fuzz_target_at(count)) {
        count++;
    }
    campaign->lanes = calloc(count + 1, sizeof *campaign->lanes);
    campaign->slices = calloc(plan->jobs, sizeof *campaign->slices);
    if (!campaign->lanes || !campaign->slices) {
        return nr_error_set(campaign->error, NR_ERR_MEMORY, "out of memory");
    }
    /* An engine would take a path that starts with a dash for a flag. */
    const char *lead = plan->out[0] == '-' ? "./" : "";
    campaign->work = nr_path_of("%s%s/fuzz-work", lead, plan->out);
    for (size_t i = 0; i < count; i++) {
        const nr_fuzz_target *target = nr_fuzz_target_at(i);
        if (is_chosen(plan, target)) {
            campaign->lanes[campaign->lane_count++] = (nr_lane){
                .runner = {&campaign->programs, &plan->subject, target},
                .corpus = nr_path_of("%s%s/corpus/%s", lead, plan->out, target->name),
                .findings = nr_path_of("%s%s/findings/%s", lead, plan->out, target->name),
            };
        }
    }
    return check_names(campaign);
}

static nr_status find_engines(nr_campaign *campaign)
{
    const nr_fuzz_plan *plan = campaign->plan;
    memcpy(campaign->engines, plan->engines, sizeof campaign->engines);
    campaign->corpora = nr_fuzz_find_corpora();
    if (plan->seeds && access(plan->seeds, R_OK | X_OK) != 0) {
        return nr_error_set(campaign->error, NR_ERR_NOT_FOUND, "--seeds: cannot open %s: %s",
                            plan->seeds, strerror(errno));
    }
    nr_status status = nr_fuzz_find_programs(&campaign->programs, campaign->error);
    if (status == NR_OK && plan->engines[NR_AFL]) {
        status = nr_fuzz_find_afl(&campaign->programs, campaign->error);
        if (status != NR_OK && plan->afl_is_optional) {
            fprintf(stderr, "Only libFuzzer runs: %s.\n", campaign->error->message);
            nr_result_add_notice(campaign->result, "Only libFuzzer ran: %s.",
                                 campaign->error->message);
            campaign->engines[NR_AFL] = false;
            status = NR_OK;
        }
    }
    if (campaign->programs.is_stale) {
        nr_result_add_notice(campaign->result, "The engines' programs are older than nandrig, and "
                                               "may hold older models: run `make fuzzers`.");
    }
    return status;
}

/* The lock ends with the process, however that ends. */
static nr_status lock_folder(const nr_campaign *campaign, int *lock)
{
    const nr_path path = nr_path_of("%s/lock", campaign->work.text);
    const nr_status status = nr_file_make_folder(campaign->work.text, campaign->error);
    if (status != NR_OK) {
        return status;
    }
    *lock = open(path.text, O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (*lock < 0) {
        return nr_error_set(campaign->error, NR_ERR_IO, "cannot write %s: %s", path.text,
                            strerror(errno));
    }
    if (lockf(*lock, F_TLOCK, 0) != 0 && (errno == EACCES || errno == EAGAIN)) {
        return nr_error_set(campaign->error, NR_ERR_IO,
                            "another nandrig fuzz is at work in %s; give another --out",
                            campaign->plan->out);
    }
    return NR_OK;
}

/* What the engines of a run that was killed had found. */
static nr_status salvage(nr_campaign *campaign, nr_lane *lane)
{
    const nr_path start = nr_path_of("%s.", lane->runner.target->name);
    nr_listing listing;
    nr_status status = nr_folder_list(campaign->work.text, &listing, campaign->error);
    for (size_t i = 0; i < listing.count && status == NR_OK; i++) {
        const char *name = listing.entries[i].name;
        bool crashed = false;
        if (listing.entries[i].is_folder && matches(name, start.text)) {
            const nr_path work = nr_path_of("%s/%s", campaign->work.text, name);
            status = nr_lane_harvest(campaign, lane, work.text, &crashed);
        }
    }
    nr_listing_free(&listing);
    return status;
}

static nr_status resume(nr_campaign *campaign)
{
    const nr_fuzz_plan *plan = campaign->plan;
    nr_text subject = {0};
    nr_fuzz_subject_flags(&plan->subject, &subject);
    nr_status status =
        nr_history_load(nr_path_of("%s/history.json", plan->out).text, nr_text_string(&subject),
                        &campaign->history, campaign->error);
    nr_text_free(&subject);
    campaign->earlier_seconds = nr_history_seconds(campaign->history);
    for (size_t i = 0; i < campaign->lane_count && status == NR_OK; i++) {
        nr_lane *lane = &campaign->lanes[i];
        lane->history = nr_history_get(campaign->history, lane->runner.target->name);
        memcpy(lane->charged, lane->history.seconds, sizeof lane->charged);
        status = salvage(campaign, lane);
        status = status == NR_OK ? nr_lane_seed(campaign, lane) : status;
    }
    return status;
}

/* Before anything is written for it, so that a mistyped --target leaves no trace. */
static nr_status drop_unused(nr_campaign *campaign)
{
    size_t kept = 0;
    for (size_t i = 0; i < campaign->lane_count; i++) {
        nr_fuzz_finding finding;
        const nr_lane *lane = &campaign->lanes[i];
        const nr_status status =
            campaign->plan->subject.code
                ? nr_fuzz_examine(&lane->runner, "/dev/null", false, &finding, campaign->error)
                : NR_OK;
        if (status == NR_OK) {
            campaign->lanes[kept++] = *lane;
        } else if (status != NR_ERR_UNSUPPORTED) {
            return status;
        }
    }
    campaign->lane_count = kept;
    return kept > 0 ? NR_OK : NR_ERR_ARGUMENT;
}

static nr_status prune_all(nr_campaign *campaign)
{
    nr_status status = NR_OK;
    for (size_t i = 0; i < campaign->lane_count && status == NR_OK; i++) {
        if (nr_lane_wants_pruning(campaign, &campaign->lanes[i])) {
            status = nr_lane_prune(campaign, &campaign->lanes[i]);
        }
    }
    return status;
}

nr_status nr_fuzz_campaign_run(const nr_fuzz_plan *plan, nr_result *result, nr_error *error)
{
    static nr_status (*const stages[])(nr_campaign *) = {
        resume,    nr_campaign_survey, nr_campaign_fuzz,
        prune_all, nr_campaign_survey, nr_campaign_report};
    nr_campaign campaign = {.plan = plan, .began = time(NULL), .result = result, .error = error};
    int lock = -1;
    nr_status status = choose_lanes(&campaign);
    status = status == NR_OK ? find_engines(&campaign) : status;
    status = status == NR_OK ? drop_unused(&campaign) : status;
    status = status == NR_OK ? lock_folder(&campaign, &lock) : status;
    for (size_t i = 0; i < NR_FUZZ_COUNT(stages) && status == NR_OK; i++) {
        status = stages[i](&campaign);
    }
    if (lock >= 0) {
        close(lock);
    }
    for (size_t i = 0; i < campaign.lane_count; i++) {
        nr_text_free(&campaign.lanes[i].survey);
    }
    json_decref(campaign.history);
    free(campaign.lanes);
    free(campaign.slices);
    return status;
}
