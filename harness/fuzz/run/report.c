/* The morning's report: findings, executions, coverage over time, and what was never reached. */
#include "fuzz/protocol.h"
#include "fuzz/run/inside.h"

#include <math.h>
#include <nandrig/internal/file.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    CELL_BYTES = 32,
    TIME_COLUMNS = 7,
    SECONDS_PER_MINUTE = 60,
    DECIMAL = 10
};

typedef struct cell {
    char text[CELL_BYTES];
} cell;

static cell whole_number(double value)
{
    cell made;
    snprintf(made.text, sizeof made.text, "%.0f", value);
    return made;
}

static void add_table(nr_result *result, const char *title, const char *const *columns,
                      size_t count)
{
    nr_result_add_table(result, &(nr_result_table){.title = title, .columns = {columns, count}});
}

static void add_check(const nr_campaign *campaign, const char *name, nr_outcome outcome,
                      const char *message)
{
    nr_result_add_check(campaign->result, &(nr_result_check){.suite = NR_FUZZ_SUITE,
                                                             .name = name,
                                                             .outcome = outcome,
                                                             .message = message});
}

/* Puts a smaller input with the same finding in place of `path`, if it can find one. */
static nr_status minimise(nr_campaign *campaign, const nr_lane *lane, const char *folder,
                          nr_path *path, nr_fuzz_finding *finding)
{
    const nr_path scratch = nr_path_of("%s/try", campaign->work.text);
    nr_error *error = campaign->error;
    nr_text input = {0};
    nr_fuzz_finding smaller = {0};
    nr_status status = nr_file_read(path->text, NR_FUZZ_MOST_INPUT_BYTES, &input, error);
    status =
        status == NR_OK ? nr_fuzz_minimise(&lane->runner, scratch.text, &input, error) : status;
    const nr_path place = nr_folder_place(folder, nr_text_string(&input), input.length);
    if (status == NR_OK && strcmp(place.text, path->text) != 0) {
        status = nr_file_write_text(scratch.text, &input, error);
        status = status == NR_OK
                     ? nr_fuzz_examine(&lane->runner, scratch.text, true, &smaller, error)
                     : status;
    }
    if (status == NR_OK && strcmp(smaller.id, finding->id) == 0) {
        status = nr_folder_keep(folder, nr_text_string(&input), input.length, error);
        *path = place;
        *finding = smaller;
    }
    unlink(scratch.text);
    nr_text_free(&input);
    return status;
}

static void add_finding(const nr_campaign *campaign, const nr_lane *lane, const char *path,
                        const nr_fuzz_finding *finding)
{
    const nr_fuzz_subject *subject = &campaign->plan->subject;
    nr_text input = {0};
    nr_file_read(path, NR_FUZZ_MOST_INPUT_BYTES, &input, NULL);
    const bool is_crash = strstr(finding->id, NR_FUZZ_CRASH) == finding->id;
    const nr_fuzz_case failed = {lane->runner.target, path, &input, is_crash || subject->code};
    nr_fuzz_add_finding(subject, &failed, finding, campaign->result);
    nr_text_free(&input);
}

/* A finding counts as mended only if an earlier run made it, and none of its inputs fails now. */
static nr_status report_finding(nr_campaign *campaign, const nr_lane *lane, const char *id,
                                bool *stands)
{
    const nr_path folder = nr_path_of("%s/%s", lane->findings.text, id);
    nr_listing inputs;
    nr_fuzz_finding finding = {0};
    nr_path path = {{0}};
    bool is_new = strcmp(id, NR_FUZZ_UNREPEATABLE) == 0;
    nr_status status = nr_folder_list(folder.text, &inputs, campaign->error);
    for (size_t i = 0; i < inputs.count && status == NR_OK && finding.id[0] == '\0'; i++) {
        struct stat file;
        path = nr_path_of("%s/%s", folder.text, inputs.entries[i].name);
        is_new |= stat(path.text, &file) == 0 && file.st_mtime > campaign->began;
        status = nr_fuzz_examine(&lane->runner, path.text, true, &finding, campaign->error);
    }
    if (status == NR_OK && finding.id[0] != '\0' && strcmp(finding.id, NR_FUZZ_HANG) != 0) {
        status = minimise(campaign, lane, folder.text, &path, &finding);
    } else if (finding.id[0] == '\0' && is_new && inputs.count > 0) {
        snprintf(finding.id, sizeof finding.id, "%s", id);
        nr_error_set(&finding.message, NR_OK,
                     "It failed among other inputs, and passes alone: something outlives an input, "
                     "or is left to chance. Remove %s once that is mended.",
                     folder.text);
    }
    if (finding.id[0] != '\0') {
        add_finding(campaign, lane, path.text, &finding);
        *stands = true;
    } else if (inputs.count > 0) {
        add_check(campaign, nr_path_of("%s: %s is mended", lane->runner.target->name, id).text,
                  NR_OUTCOME_PASSED, NULL);
    }
    nr_listing_free(&inputs);
    return status;
}

static const char *const KINDS[NR_REACH_KINDS] = {"clauses", "status codes", "faults", "outcomes"};

/* By whether they were reached. */
typedef struct tally {
    nr_text names[2];
    size_t counts[2];
} tally;

/* With `result`, it also adds to that the inputs in which each fault fired. */
static tally count_reach(const nr_lane *lane, size_t kind, nr_result *result)
{
    tally found = {0};
    for (const char *at = lane->survey.bytes; (at = nr_fuzz_after(at, NR_FUZZ_REACH_LINE));) {
        char *rest = NULL;
        char name[NR_FUZZ_ID_BYTES];
        const bool is_of_kind = strtoul(at, &rest, DECIMAL) == kind;
        const uint64_t count = strtoull(rest, &rest, DECIMAL);
        nr_fuzz_copy_line(name, sizeof name, rest + (*rest == ' '));
        if (is_of_kind) {
            nr_text_printf(&found.names[count > 0], "%s%s", found.counts[count > 0]++ ? "; " : "",
                           name);
        }
        if (is_of_kind && kind == NR_REACH_FAULT && result) {
            nr_result_add_fault(result, name, 0, count);
        }
    }
    return found;
}

static void free_tally(tally *found)
{
    nr_text_free(&found->names[false]);
    nr_text_free(&found->names[true]);
}

static void add_reached(const nr_campaign *campaign, const nr_lane *lane)
{
    for (size_t kind = 0; kind < NR_REACH_KINDS; kind++) {
        tally found = count_reach(lane, kind, campaign->result);
        nr_text note = {0};
        nr_text_printf(&note, "Reached %s: %s", KINDS[kind], nr_text_string(&found.names[true]));
        if (found.counts[true] > 0) {
            nr_result_add_note(campaign->result, nr_text_string(&note));
        }
        nr_text_free(&note);
        free_tally(&found);
    }
}

static nr_status report_lane(nr_campaign *campaign, const nr_lane *lane)
{
    nr_listing ids;
    bool has_finding = false;
    nr_status status = nr_folder_list(lane->findings.text, &ids, campaign->error);
    for (size_t i = 0; i < ids.count && status == NR_OK; i++) {
        if (ids.entries[i].is_folder) {
            status = report_finding(campaign, lane, ids.entries[i].name, &has_finding);
        }
    }
    nr_listing_free(&ids);
    const char *excuse = has_finding ? "it has findings"
                         : lane->is_fuzzed
                             ? NULL
                             : "its corpus was replayed, and no time was left to fuzz it";
    add_check(campaign, lane->runner.target->name, excuse ? NR_OUTCOME_SKIPPED : NR_OUTCOME_PASSED,
              excuse);
    add_reached(campaign, lane);
    if (strstr(nr_text_string(&lane->survey), NR_FUZZ_BLIND_LINE)) {
        nr_result_add_notice(
            campaign->result,
            "%s gave no coverage. Build it with clang -fsanitize=address,fuzzer-no-link.",
            campaign->plan->subject.code);
    }
    return status;
}

static double edges_at(const nr_target_history *history, double seconds)
{
    double edges = 0;
    for (size_t i = 0;
         i < history->point_count && (i == 0 || history->points[i].seconds <= seconds); i++) {
        edges = history->points[i].edges;
    }
    return edges;
}

/* libFuzzer's alone, as the history has no processor time for AFL++. */
static cell rate_of(const nr_target_history *history)
{
    if (history->cpu_seconds <= 0) {
        return (cell){"-"};
    }
    return whole_number(history->executions[NR_LIBFUZZER] / history->cpu_seconds);
}

static void add_executions(const nr_campaign *campaign)
{
    static const char *const columns[] = {"Target",         "libFuzzer", "AFL++",
                                          "Per CPU-second", "Inputs",    "Edges"};
    double total = 0;
    add_table(campaign->result, "Executions", columns, NR_FUZZ_COUNT(columns));
    for (const nr_lane *lane = campaign->lanes; lane < campaign->lanes + campaign->lane_count;
         lane++) {
        const nr_target_history *history = &lane->history;
        const double *executions = history->executions;
        const cell cells[] = {whole_number(executions[NR_LIBFUZZER]),
                              whole_number(executions[NR_AFL]), rate_of(history),
                              whole_number((double)lane->inputs),
                              whole_number(edges_at(history, INFINITY))};
        nr_result_add_row(campaign->result,
                          (const char *const[]){lane->runner.target->name, cells[0].text,
                                                cells[1].text, cells[2].text, cells[3].text,
                                                cells[4].text});
        total += executions[NR_LIBFUZZER] + executions[NR_AFL];
    }
    nr_result_add_metric(campaign->result, "executions", total, NULL);
    nr_result_add_metric(campaign->result, "time fuzzed", round(campaign->earlier_seconds), "s");
}

static void add_coverage(const nr_campaign *campaign)
{
    const double end = campaign->earlier_seconds;
    const bool in_minutes = end > SECONDS_PER_MINUTE * TIME_COLUMNS;
    cell cells[TIME_COLUMNS];
    const char *row[1 + TIME_COLUMNS] = {"Target"};
    for (size_t i = 0; i < TIME_COLUMNS; i++) {
        const double seconds = end * (double)i / (TIME_COLUMNS - 1);
        snprintf(cells[i].text, CELL_BYTES, in_minutes ? "%.0f min" : "%.0f s",
                 in_minutes ? seconds / SECONDS_PER_MINUTE : seconds);
        row[1 + i] = cells[i].text;
    }
    add_table(campaign->result, "Edges covered over time", row, NR_FUZZ_COUNT(row));
    for (const nr_lane *lane = campaign->lanes; lane < campaign->lanes + campaign->lane_count;
         lane++) {
        row[0] = lane->runner.target->name;
        for (size_t i = 0; i < TIME_COLUMNS; i++) {
            const double seconds =
                i + 1 < TIME_COLUMNS ? end * (double)i / (TIME_COLUMNS - 1) : INFINITY;
            cells[i] = whole_number(edges_at(&lane->history, seconds));
        }
        nr_result_add_row(campaign->result, row);
    }
}

static void add_gaps(const nr_campaign *campaign)
{
    static const char *const columns[] = {"Target", "Reached", "Never reached"};
    add_table(campaign->result, "What the corpus misses", columns, NR_FUZZ_COUNT(columns));
    for (size_t i = 0; i < campaign->lane_count * NR_REACH_KINDS; i++) {
        const nr_lane *lane = &campaign->lanes[i / NR_REACH_KINDS];
        tally found = count_reach(lane, i % NR_REACH_KINDS, NULL);
        const nr_path share =
            nr_path_of("%zu of %zu %s", found.counts[true],
                       found.counts[true] + found.counts[false], KINDS[i % NR_REACH_KINDS]);
        if (found.counts[false] > 0) {
            nr_result_add_row(campaign->result,
                              (const char *const[]){lane->runner.target->name, share.text,
                                                    nr_text_string(&found.names[false])});
        }
        free_tally(&found);
    }
}

nr_status nr_campaign_report(nr_campaign *campaign)
{
    nr_status status = NR_OK;
    for (size_t i = 0; i < campaign->lane_count && status == NR_OK; i++) {
        status = report_lane(campaign, &campaign->lanes[i]);
    }
    add_executions(campaign);
    add_coverage(campaign);
    add_gaps(campaign);
    return status;
}
