/* Shares the time among targets and engines, and keeps every job busy. */
#include "fuzz/protocol.h"
#include "fuzz/run/inside.h"
#include "pool/meter.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    SHORTEST_SLICE_SECONDS = 1,
    LONGEST_SLICE_SECONDS = 300,
    USUAL_SLICE_SECONDS = 20, /* below this, starting an engine takes too much of a slice */
    ROUNDS = 4,
    CHIP_SHARES = 4, /* of the time, against one for a codec or a file format */
    GRACE_SECONDS = 2 * NR_FUZZ_HANG_SECONDS,
    MOST_CRASHED_SURVEYS = 8,
    LARGEST_LOG_BYTES = 4 << 20,
    POLL_NS = 20 * 1000 * 1000,
    LINE_SECONDS = 30, /* between progress lines that go to a file */
    SECONDS_PER_MINUTE = 60,
    FAILURE_TAIL_BYTES = 600
};

static const int STOP_SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t stop_requested;

typedef struct shift {
    nr_campaign *campaign;
    bool surveys;
    double began;
    double seconds;
    double slice_seconds;
    double next_progress;
    size_t findings;
    bool stopping;
    nr_status status;
} shift;

static void request_stop(int number)
{
    (void)number;
    stop_requested = 1;
}

static double children_cpu_seconds(void)
{
    const double us = 1e-6;
    struct rusage usage = {0};
    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           us * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

static double elapsed(const shift *self)
{
    return self->surveys ? 0 : nr_meter_seconds() - self->began;
}

static void note(shift *self, nr_status status)
{
    self->status = self->status == NR_OK ? status : self->status;
}

static bool choose_survey(const nr_campaign *campaign, nr_slice *slice)
{
    for (nr_lane *lane = campaign->lanes; lane < campaign->lanes + campaign->lane_count; lane++) {
        if (!lane->is_surveyed && lane->running == 0) {
            *slice = (nr_slice){.lane = lane, .engine = NR_LIBFUZZER};
            return true;
        }
    }
    return false;
}

/* A chip has far more states to explore than a reader of files has. */
static double seconds_per_share(const nr_lane *lane)
{
    const double shares = lane->runner.target->parts[0] ? CHIP_SHARES : 1;
    return (lane->charged[NR_LIBFUZZER] + lane->charged[NR_AFL]) / shares;
}

/* Every target has a turn in each run before any has two. */
static bool goes_before(const nr_lane *lane, const nr_lane *other)
{
    if (lane->has_had_turn != other->has_had_turn) {
        return other->has_had_turn;
    }
    return seconds_per_share(lane) < seconds_per_share(other);
}

/* The one that has had the least of the lane's time. Where they tie, targets take turns to begin
 * with each engine, so that a short run uses both. */
static nr_engine engine_for(const nr_campaign *campaign, const nr_lane *lane)
{
    const double *had = lane->charged;
    const bool is_odd = (lane - campaign->lanes) % 2 == 1;
    const bool afl_is_due =
        had[NR_AFL] == had[NR_LIBFUZZER] ? is_odd : had[NR_AFL] < had[NR_LIBFUZZER];
    const bool afl_can = campaign->engines[NR_AFL] && lane->inputs > 0;
    return afl_can && (afl_is_due || !campaign->engines[NR_LIBFUZZER]) ? NR_AFL : NR_LIBFUZZER;
}

static bool choose_slice(const shift *self, nr_slice *slice)
{
    const nr_campaign *campaign = self->campaign;
    const double left = self->seconds - elapsed(self);
    nr_lane *chosen = NULL;
    for (nr_lane *lane = campaign->lanes; lane < campaign->lanes + campaign->lane_count; lane++) {
        const bool awaits_pruning = lane->running > 0 && nr_lane_wants_pruning(campaign, lane);
        if (campaign->engines[engine_for(campaign, lane)] && !awaits_pruning &&
            (!chosen || goes_before(lane, chosen))) {
            chosen = lane;
        }
    }
    if (!chosen || left <= SHORTEST_SLICE_SECONDS / 2.0) {
        return false;
    }
    *slice = (nr_slice){.lane = chosen,
                        .engine = engine_for(campaign, chosen),
                        .seconds = fmin(self->slice_seconds, left)};
    return true;
}

static void start(shift *self, size_t job)
{
    nr_campaign *campaign = self->campaign;
    nr_slice *slice = &campaign->slices[job];
    const bool chose = self->surveys ? choose_survey(campaign, slice) : choose_slice(self, slice);
    nr_lane *lane = slice->lane;
    if (!chose || !lane) {
        return;
    }
    if (!self->surveys && lane->running == 0 && nr_lane_wants_pruning(campaign, lane)) {
        note(self, nr_lane_prune(campaign, lane));
    }
    slice->work = nr_path_of("%s/%s.%zu", campaign->work.text, lane->runner.target->name, job);
    slice->started = nr_meter_seconds();
    if (self->status == NR_OK) {
        note(self, nr_slice_start(campaign, slice));
    }
    if (self->status != NR_OK) {
        slice->lane = NULL;
        return;
    }
    lane->running++;
    lane->has_had_turn |= !self->surveys;
    lane->charged[slice->engine] += slice->seconds;
}

static nr_status judge_failure(const shift *self, const nr_slice *slice, const nr_text *output)
{
    nr_error *error = self->campaign->error;
    const char *text = nr_text_string(output);
    const char *refusal = nr_fuzz_after(text, NR_FUZZ_REFUSAL_LINE);
    if (refusal) {
        nr_fuzz_copy_line(error->message, sizeof error->message, refusal);
        return NR_ERR_ARGUMENT;
    }
    const size_t skipped =
        output->length > FAILURE_TAIL_BYTES ? output->length - FAILURE_TAIL_BYTES : 0;
    return nr_error_set(error, NR_ERR_INTERNAL, "%s failed on %s, and ended with:\n%s",
                        slice->engine == NR_AFL ? "afl-fuzz" : "libFuzzer",
                        slice->lane->runner.target->name, text + skipped);
}

static void record(shift *self, const nr_slice *slice, nr_slice_counts counts, double cpu_seconds)
{
    nr_campaign *campaign = self->campaign;
    nr_lane *lane = slice->lane;
    nr_target_history *history = &lane->history;
    const double now = campaign->earlier_seconds + elapsed(self);
    lane->executions += counts.executions;
    if (!self->surveys) {
        lane->is_fuzzed |= counts.executions > 0;
        lane->is_surveyed = false;
        history->executions[slice->engine] += counts.executions;
        history->seconds[slice->engine] += nr_meter_seconds() - slice->started;
        history->cpu_seconds += slice->engine == NR_LIBFUZZER ? cpu_seconds : 0;
    }
    if (counts.edges > 0) {
        nr_history_add_point(history, (nr_coverage_point){now, counts.edges});
    }
    nr_history_put(campaign->history, now, lane->runner.target->name, history);
    if (self->status == NR_OK) {
        note(self, nr_history_save(nr_path_of("%s/history.json", campaign->plan->out).text,
                                   campaign->history, campaign->error));
    }
}

static void finish(shift *self, nr_slice *slice, bool succeeded, double cpu_seconds)
{
    nr_lane *lane = slice->lane;
    nr_text output = {0};
    nr_fuzz_read_output(slice->log, &output);
    record(self, slice, nr_slice_count(slice), cpu_seconds);
    close(slice->log);
    lane->running--;

    bool crashed = false;
    if (self->status == NR_OK) {
        note(self, nr_lane_harvest(self->campaign, lane, slice->work.text, &crashed));
    }
    if (self->status == NR_OK && !succeeded && !crashed && !self->stopping) {
        note(self, judge_failure(self, slice, &output));
    }
    if (self->surveys) {
        lane->is_surveyed = succeeded || ++lane->crashed_surveys >= MOST_CRASHED_SURVEYS;
        nr_text_free(&lane->survey);
        lane->survey = output;
    } else {
        nr_text_free(&output);
    }
    slice->lane = NULL;
}

/* Returns whether it still runs. */
static bool watch(shift *self, nr_slice *slice)
{
    int ending = 0;
    const double cpu_before = children_cpu_seconds();
    const bool is_late = !self->surveys && nr_meter_seconds() - slice->started >
                                               2 * slice->seconds + 2 * GRACE_SECONDS;
    if (waitpid(slice->child, &ending, WNOHANG) == slice->child) {
        finish(self, slice, ending == 0 || is_late, children_cpu_seconds() - cpu_before);
        return false;
    }
    if (is_late) {
        kill(-slice->child, SIGKILL);
    } else if (self->stopping && !slice->is_stopping) {
        slice->is_stopping = true;
        kill(slice->child, SIGTERM);
    }
    if (lseek(slice->log, 0, SEEK_END) > LARGEST_LOG_BYTES && ftruncate(slice->log, 0) != 0) {
        kill(slice->child, SIGTERM);
    }
    return true;
}

static void show_progress(shift *self)
{
    const nr_campaign *campaign = self->campaign;
    const bool is_terminal = isatty(STDERR_FILENO);
    const double now = elapsed(self);
    double executions = 0;
    size_t inputs = 0;
    self->findings = 0;
    for (size_t i = 0; i < campaign->lane_count; i++) {
        executions += campaign->lanes[i].executions;
        inputs += campaign->lanes[i].inputs;
        self->findings += nr_lane_count_findings(&campaign->lanes[i]);
    }
    if (now < self->next_progress) {
        return;
    }
    for (size_t job = 0; job < campaign->plan->jobs; job++) {
        executions +=
            campaign->slices[job].lane ? nr_slice_count(&campaign->slices[job]).executions : 0;
    }
    self->next_progress = now + (is_terminal ? 0 : LINE_SECONDS);
    const unsigned left = (unsigned)fmin(fmax(self->seconds - now, 0), INT32_MAX);
    fprintf(stderr, "%s%u:%02u:%02u left, %.0f executions, %zu inputs, %zu findings%s",
            is_terminal ? "\r" : "", left / SECONDS_PER_MINUTE / SECONDS_PER_MINUTE,
            left / SECONDS_PER_MINUTE % SECONDS_PER_MINUTE, left % SECONDS_PER_MINUTE, executions,
            inputs, self->findings, is_terminal ? "\033[K" : "\n");
}

static nr_status work(shift *self)
{
    const nr_fuzz_plan *plan = self->campaign->plan;
    double next_look = 0;
    for (bool busy = true; busy;) {
        const bool is_over =
            !self->surveys && (stop_requested || (plan->stops_at_finding && self->findings > 0));
        self->stopping = is_over || self->status != NR_OK;
        busy = false;
        for (size_t job = 0; job < plan->jobs; job++) {
            nr_slice *slice = &self->campaign->slices[job];
            if (slice->lane && !watch(self, slice)) {
                busy = true; /* an idle job may have been waiting for it */
            }
            if (!slice->lane && !self->stopping && self->status == NR_OK) {
                start(self, job);
            }
            busy |= slice->lane != NULL;
        }
        if (!self->surveys && elapsed(self) >= next_look) {
            next_look = elapsed(self) + 1;
            show_progress(self);
        }
        nanosleep(&(struct timespec){.tv_nsec = POLL_NS}, NULL);
    }
    return self->status;
}

nr_status nr_campaign_survey(nr_campaign *campaign)
{
    shift self = {.campaign = campaign, .surveys = true};
    return work(&self);
}

static double choose_slice_seconds(const nr_campaign *campaign)
{
    const double turns =
        (double)campaign->lane_count * (campaign->engines[0] + campaign->engines[1]);
    const nr_fuzz_plan *plan = campaign->plan;
    const double once = plan->seconds * fmin((double)plan->jobs / turns, 1);
    const double rounds = fmin(fmax(floor(once / USUAL_SLICE_SECONDS), 1), ROUNDS);
    /* The engines run on to the next whole second. */
    return fmin(fmax(floor(once / rounds) - 1, SHORTEST_SLICE_SECONDS), LONGEST_SLICE_SECONDS);
}

nr_status nr_campaign_fuzz(nr_campaign *campaign)
{
    shift self = {
        .campaign = campaign,
        .began = nr_meter_seconds(),
        .seconds = campaign->plan->seconds,
        .slice_seconds = choose_slice_seconds(campaign),
    };
    struct sigaction earlier[NR_FUZZ_COUNT(STOP_SIGNALS)];
    stop_requested = 0;
    for (size_t i = 0; i < NR_FUZZ_COUNT(STOP_SIGNALS); i++) {
        /* Under nohup, a hang-up must stay ignored. */
        sigaction(STOP_SIGNALS[i], NULL, &earlier[i]);
        if (STOP_SIGNALS[i] != SIGHUP || earlier[i].sa_handler != SIG_IGN) {
            const struct sigaction stop = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
            sigaction(STOP_SIGNALS[i], &stop, NULL);
        }
    }
    show_progress(&self);
    const nr_status status = work(&self);
    for (size_t i = 0; i < NR_FUZZ_COUNT(STOP_SIGNALS); i++) {
        sigaction(STOP_SIGNALS[i], &earlier[i], NULL);
    }
    fputs(isatty(STDERR_FILENO) ? "\r\033[KMaking the report\n" : "", stderr);
    if (stop_requested) {
        nr_result_add_notice(
            campaign->result,
            "Stopped after %.0f of %.0f seconds. The same command goes on from here.",
            elapsed(&self), self.seconds);
    }
    campaign->earlier_seconds += elapsed(&self);
    return status;
}
