/* A target's inputs on disk: seeding, gathering, and keeping them within bounds. */
#include "fuzz/run/inside.h"

#include <nandrig/internal/file.h>
#include <string.h>
#include <unistd.h>

enum {
    DISK_BLOCK_BYTES = 4096,
    MOST_CRASHES_EXAMINED = 8, /* of each folder of a slice */
    UNPRUNED_INPUTS = 500,
    /* Each job of AFL++ keeps a copy, and what it adds. */
    COPIES_PER_JOB = 2
};

static uint64_t disk_bytes_of(const nr_entry *entry)
{
    return (entry->bytes / DISK_BLOCK_BYTES + 1) * DISK_BLOCK_BYTES;
}

static nr_status measure(nr_campaign *campaign, nr_lane *lane)
{
    nr_listing listing;
    const nr_status status = nr_folder_list(lane->corpus.text, &listing, campaign->error);
    lane->inputs = listing.count;
    lane->disk_bytes = 0;
    for (size_t i = 0; i < listing.count; i++) {
        lane->disk_bytes += disk_bytes_of(&listing.entries[i]);
    }
    nr_listing_free(&listing);
    return status;
}

nr_status nr_lane_seed(nr_campaign *campaign, nr_lane *lane)
{
    static const uint8_t nothing[NR_FUZZ_RECORD_BYTES] = {0};
    const char *seeds = campaign->plan->seeds ? campaign->plan->seeds : campaign->corpora.text;
    const nr_path own = nr_path_of("%s/%s", seeds, lane->runner.target->name);
    nr_status status = nr_folder_keep(lane->corpus.text, nothing, sizeof nothing, campaign->error);
    if (status == NR_OK && seeds[0] != '\0') {
        status = nr_folder_keep_all(lane->corpus.text, own.text, campaign->error);
    }
    return status == NR_OK ? measure(campaign, lane) : status;
}

/* Leaves the smallest. */
static void thin_out(const char *folder, size_t kept)
{
    nr_listing listing;
    nr_folder_list(folder, &listing, NULL);
    for (size_t i = kept; i < listing.count; i++) {
        unlink(nr_path_of("%s/%s", folder, listing.entries[i].name).text);
    }
    nr_listing_free(&listing);
}

static nr_status keep_crash(nr_campaign *campaign, nr_lane *lane, const char *path, bool is_slow)
{
    nr_text input = {0};
    nr_fuzz_finding finding;
    nr_status status = nr_file_read(path, NR_FUZZ_MOST_INPUT_BYTES, &input, campaign->error);
    if (status == NR_OK) {
        status = nr_fuzz_examine(&lane->runner, path, true, &finding, campaign->error);
    }
    const char *bytes = nr_text_string(&input);
    if (status == NR_OK && finding.id[0] == '\0' && is_slow) {
        nr_result_add_notice(campaign->result,
                             "%s ran out of time or memory on an input that passes alone.",
                             lane->runner.target->name);
    } else if (status == NR_OK) {
        const nr_path folder = nr_path_of("%s/%s", lane->findings.text,
                                          finding.id[0] ? finding.id : NR_FUZZ_UNREPEATABLE);
        status = nr_folder_keep(folder.text, bytes, input.length, campaign->error);
        thin_out(folder.text, NR_LANE_KEPT_INPUTS);
    }
    /* It would end every later slice as it starts. */
    if (status == NR_OK && finding.id[0] != '\0') {
        unlink(nr_folder_place(lane->corpus.text, bytes, input.length).text);
    }
    nr_text_free(&input);
    return status;
}

static nr_status keep_crashes(nr_campaign *campaign, nr_lane *lane, const char *folder,
                              bool are_hangs, bool *crashed)
{
    nr_listing listing;
    nr_status status = nr_folder_list(folder, &listing, campaign->error);
    const size_t most = are_hangs ? 1 : MOST_CRASHES_EXAMINED;
    for (size_t i = 0; i < listing.count && i < most && status == NR_OK; i++) {
        const char *name = listing.entries[i].name;
        /* libFuzzer leaves an empty one if it fails between inputs, which is then its own failure.
         */
        if (strcmp(name, "README.txt") != 0 && listing.entries[i].bytes > 0) {
            const bool is_slow =
                are_hangs || strstr(name, "timeout-") == name || strstr(name, "oom-") == name;
            status = keep_crash(campaign, lane, nr_path_of("%s/%s", folder, name).text, is_slow);
            *crashed = true;
        }
    }
    nr_listing_free(&listing);
    return status;
}

nr_status nr_lane_harvest(nr_campaign *campaign, nr_lane *lane, const char *work, bool *crashed)
{
    static const char *const engines[] = {".", "afl/default"};
    nr_status status = NR_OK;
    for (size_t i = 0; i < NR_FUZZ_COUNT(engines) && status == NR_OK; i++) {
        const nr_path own = nr_path_of("%s/%s", work, engines[i]);
        status = nr_folder_keep_all(lane->corpus.text, nr_path_of("%s/queue", own.text).text,
                                    campaign->error);
        for (int hangs = 0; hangs <= 1 && status == NR_OK; hangs++) {
            const nr_path folder = nr_path_of("%s/%s", own.text, hangs ? "hangs" : "crashes");
            status = keep_crashes(campaign, lane, folder.text, hangs, crashed);
        }
    }
    if (status != NR_OK) {
        return status;
    }
    nr_folder_remove(work);
    nr_listing ids;
    status = nr_folder_list(lane->findings.text, &ids, campaign->error);
    for (size_t i = 0; i < ids.count; i++) {
        thin_out(nr_path_of("%s/%s", lane->findings.text, ids.entries[i].name).text,
                 NR_LANE_KEPT_INPUTS);
    }
    nr_listing_free(&ids);
    return status == NR_OK ? measure(campaign, lane) : status;
}

static uint64_t disk_share(const nr_campaign *campaign)
{
    const nr_fuzz_plan *plan = campaign->plan;
    return plan->disk_bytes / (campaign->lane_count + COPIES_PER_JOB * plan->jobs);
}

bool nr_lane_wants_pruning(const nr_campaign *campaign, const nr_lane *lane)
{
    return lane->inputs > 1 &&
           (lane->disk_bytes > disk_share(campaign) ||
            (double)lane->inputs > 2 * lane->history.pruned_inputs + UNPRUNED_INPUTS);
}

/* `kept` holds the chosen inputs under the corpus's names; NULL chooses all. */
static nr_status remove_unchosen(nr_campaign *campaign, nr_lane *lane, const char *kept)
{
    nr_listing listing;
    const nr_status status = nr_folder_list(lane->corpus.text, &listing, campaign->error);
    uint64_t used = 0;
    for (size_t i = 0; i < listing.count; i++) {
        const char *name = listing.entries[i].name;
        const bool chosen = !kept || access(nr_path_of("%s/%s", kept, name).text, F_OK) == 0;
        used += chosen ? disk_bytes_of(&listing.entries[i]) : 0;
        const bool fits = i == 0 || used <= disk_share(campaign) / 2;
        if (chosen && !fits) {
            nr_result_add_notice(campaign->result,
                                 "--disk left no room for the longest inputs of %s.",
                                 lane->runner.target->name);
        }
        if (i > 0 && (!chosen || !fits)) {
            unlink(nr_path_of("%s/%s", lane->corpus.text, name).text);
        }
    }
    nr_listing_free(&listing);
    return status == NR_OK ? measure(campaign, lane) : status;
}

nr_status nr_lane_prune(nr_campaign *campaign, nr_lane *lane)
{
    const nr_path work = nr_path_of("%s/%s.prune", campaign->work.text, lane->runner.target->name);
    const nr_path merged = nr_path_of("%s/merged", work.text);
    const nr_path kept = nr_path_of("%s/kept", work.text);
    const nr_path program = nr_path_of("%s/libfuzzer", campaign->programs.folder.text);
    const nr_path crashes = nr_path_of("-artifact_prefix=%s/crashes/", work.text);
    const nr_path timeout = nr_path_of("-timeout=%d", NR_FUZZ_HANG_SECONDS);
    const char *const words[] = {program.text, "-merge=1",  "-close_fd_mask=1", timeout.text,
                                 crashes.text, merged.text, lane->corpus.text,  NULL};
    nr_text output = {0};
    bool succeeded = false;
    bool crashed = false;
    nr_status status = nr_file_make_folder(merged.text, campaign->error);
    if (status == NR_OK) {
        status = nr_file_make_folder(nr_path_of("%s/crashes", work.text).text, campaign->error);
    }
    if (status == NR_OK) {
        const nr_fuzz_launch launch = {.words = words, .findings = lane->findings.text};
        status = nr_fuzz_run(&lane->runner, launch, &output, &succeeded, campaign->error);
    }
    nr_text_free(&output);
    if (status == NR_OK) {
        status = nr_folder_keep_all(kept.text, merged.text, campaign->error);
    }
    if (status == NR_OK) {
        const bool has_chosen = succeeded && access(kept.text, F_OK) == 0;
        status = remove_unchosen(campaign, lane, has_chosen ? kept.text : NULL);
    }
    lane->history.pruned_inputs = (double)lane->inputs;
    return status == NR_OK ? nr_lane_harvest(campaign, lane, work.text, &crashed) : status;
}

size_t nr_lane_count_findings(const nr_lane *lane)
{
    nr_listing ids;
    nr_folder_list(lane->findings.text, &ids, NULL);
    const size_t count = ids.count;
    nr_listing_free(&ids);
    return count;
}
