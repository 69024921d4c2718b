/* The power-cut sweep, as the program runs it, on the reference store. */
#include "bench/bench.h"

#include <fcntl.h>
#include <limits.h>
#include <nandrig/internal/json_file.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STEPS = 20000,
    CUTS = 1500,
    SCALED_CUTS = 150,
    SCALE = 10,
    REPLAYS = 5,
    ROUNDS = 3,
    NUMBER_BYTES = 24
};

static const double SWEEP_TARGET = 20;
static const double SCALE_TARGET = 12;
static const double JOBS_TARGET = 1.8;
static const double NS_PER_MS = 1e6;

extern char **environ;

typedef struct sweep {
    unsigned steps;
    const char *choice; /* --cuts or --cut */
    unsigned number;
    unsigned jobs;
} sweep;

typedef struct outcome {
    double cpu_ms;
    double wall_ms;
    double cuts_possible;
    double faults_fired;
} outcome;

static double children_cpu_ms(void)
{
    struct rusage used;
    BENCH_REQUIRE(getrusage(RUSAGE_CHILDREN, &used) == 0);
    return (double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) * 1e3 +
           (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec) / 1e3;
}

/* Of `field` over the list's entries with that name, or over all. */
static double sum_of(const json_t *root, const char *list, const char *name, const char *field)
{
    double sum = 0;
    const json_t *entries = json_object_get(root, list);
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        if (!name || strcmp(json_string_value(json_object_get(entry, "name")), name) == 0) {
            sum += json_number_value(json_object_get(entry, field));
        }
    }
    return sum;
}

static void read_result(const char *build, const sweep *asked, outcome *found)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/bench-sweep/result.json", build);
    json_t *root = NULL;
    nr_error error;
    if (nr_json_load(path, BENCH_MIB, &root, &error) != NR_OK) {
        bench_fail("%s", error.message);
    }
    const unsigned cuts = strcmp(asked->choice, "--cuts") == 0 ? asked->number : 1;
    BENCH_REQUIRE(sum_of(root, "metrics", "steps", "value") >= asked->steps);
    BENCH_REQUIRE(sum_of(root, "metrics", "cuts_made", "value") == cuts);
    found->cuts_possible = sum_of(root, "metrics", "cuts_possible", "value");
    found->faults_fired = sum_of(root, "faults", NULL, "fired");
    json_decref(root);
}

static outcome run(const char *build, sweep asked)
{
    char program[PATH_MAX];
    char out[PATH_MAX];
    char steps[NUMBER_BYTES];
    char number[NUMBER_BYTES];
    char jobs[NUMBER_BYTES];
    snprintf(program, sizeof program, "%s/nandrig", build);
    snprintf(out, sizeof out, "%s/bench-sweep", build);
    snprintf(steps, sizeof steps, "%u", asked.steps);
    snprintf(number, sizeof number, "%u", asked.number);
    snprintf(jobs, sizeof jobs, "%u", asked.jobs);
    char *const words[] = {
        program, "powercut",           "--target", "ref",    "--part", "F50L4G41XB", "--steps",
        steps,   (char *)asked.choice, number,     "--jobs", jobs,     "--out",      out,
        NULL};
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);

    outcome found = {.cpu_ms = -children_cpu_ms(), .wall_ms = -bench_wall_ns() / NS_PER_MS};
    pid_t child;
    int status = 0;
    BENCH_REQUIRE(posix_spawn(&child, program, &quiet, NULL, words, environ) == 0);
    BENCH_REQUIRE(waitpid(child, &status, 0) == child);
    found.cpu_ms += children_cpu_ms();
    found.wall_ms += bench_wall_ns() / NS_PER_MS;
    posix_spawn_file_actions_destroy(&quiet);
    if (status != 0) {
        bench_fail("a sweep did not pass; see %s", out);
    }
    read_result(build, &asked, &found);
    return found;
}

/* A run for one cut first surveys the workload, and then replays it up to that cut. Taking off a
 * run for the first cut leaves the replay alone, and so errs in the baseline's favour. */
static double time_replay(const char *build, double cuts_possible)
{
    double sum = 0;
    for (unsigned i = 0; i < REPLAYS; i++) {
        const unsigned cut = (unsigned)(cuts_possible * (i + 0.5) / REPLAYS);
        sum += run(build, (sweep){STEPS, "--cut", cut, 1}).cpu_ms;
        sum -= run(build, (sweep){STEPS, "--cut", 1, 1}).cpu_ms;
    }
    return sum / REPLAYS;
}

typedef struct samples {
    double ours[ROUNDS];
    double baseline[ROUNDS];
} samples;

static void add_row(bench_row row, samples *taken)
{
    row.unit = "ms";
    row.cases = 1;
    row.ours[0] = bench_median(taken->ours, ROUNDS);
    row.baseline[0] = bench_median(taken->baseline, ROUNDS);
    bench_add(&row);
}

void bench_sweep(const bench_paths *paths)
{
    const char *build = paths->build;
    samples each_cut;
    samples scale;
    samples jobs;
    for (size_t round = 0; round < ROUNDS; round++) {
        const outcome alone = run(build, (sweep){STEPS, "--cuts", CUTS, 1});
        const outcome paired = run(build, (sweep){STEPS, "--cuts", CUTS, 2});
        BENCH_REQUIRE(alone.faults_fired > 0 && paired.faults_fired == alone.faults_fired);
        jobs.ours[round] = paired.wall_ms;
        jobs.baseline[round] = alone.wall_ms;
        each_cut.ours[round] = alone.cpu_ms / CUTS;
        each_cut.baseline[round] = time_replay(build, alone.cuts_possible);
        scale.ours[round] =
            run(build, (sweep){SCALE * STEPS, "--cuts", SCALE * SCALED_CUTS, 1}).cpu_ms;
        scale.baseline[round] = run(build, (sweep){STEPS, "--cuts", SCALED_CUTS, 1}).cpu_ms;
    }
    add_row((bench_row){.work = "Sweep of 20,000 steps, each cut",
                        .against = "replay from the start",
                        .goal = BENCH_FASTER,
                        .target = SWEEP_TARGET},
            &each_cut);
    add_row((bench_row){.work = "Sweep of 200,000 steps",
                        .against = "a tenth of the steps and cuts",
                        .goal = BENCH_WITHIN,
                        .target = SCALE_TARGET},
            &scale);
    add_row((bench_row){.work = "Sweep with two jobs",
                        .against = "one job",
                        .goal = BENCH_FASTER,
                        .target = JOBS_TARGET},
            &jobs);
}
