/* The power-cut sweep on the reference store. */
#include "bench/bench.h"
#include "explore/powercut/recorder.h"

#include <fcntl.h>
#include <limits.h>
#include <nandrig/internal/json_file.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STEPS = 20000,
    CUTS = 2000,
    SCALED_CUTS = 100,
    SCALE = 10,
    REPLAYS = 16,
    BLOCKS = 12, /* the program's default */
    HANG_SECONDS = 10,
    ROUNDS = 3,
    NUMBER_BYTES = 24
};

static const char *const PART = "F50L4G41XB";
static const double SWEEP_TARGET = 20;
static const double SCALE_TARGET = 12;
static const double JOBS_TARGET = 1.8;
static const double NS_PER_MS = 1e6;

extern char **environ;

typedef struct sweep {
    unsigned steps;
    unsigned cuts;
    unsigned jobs;
    unsigned copy; /* gives it a folder of its own */
} sweep;

typedef struct outcome {
    double cpu_ms;
    double wall_ms;
    double faults_fired;
} outcome;

static double children_cpu_ms(void)
{
    return bench_children_cpu_ns() / NS_PER_MS;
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
    snprintf(path, sizeof path, "%s/bench-sweep/%u/result.json", build, asked->copy);
    json_t *root = NULL;
    nr_error error;
    if (nr_json_load(path, BENCH_MIB, &root, &error) != NR_OK) {
        bench_fail("%s", error.message);
    }
    BENCH_REQUIRE(sum_of(root, "metrics", "steps", "value") >= asked->steps);
    BENCH_REQUIRE(sum_of(root, "metrics", "cuts_made", "value") == asked->cuts);
    found->faults_fired = sum_of(root, "faults", NULL, "fired");
    json_decref(root);
}

static outcome run(const char *build, sweep asked)
{
    char program[PATH_MAX];
    char out[PATH_MAX];
    char steps[NUMBER_BYTES];
    char cuts[NUMBER_BYTES];
    char jobs[NUMBER_BYTES];
    snprintf(program, sizeof program, "%s/nandrig", build);
    snprintf(out, sizeof out, "%s/bench-sweep/%u", build, asked.copy);
    snprintf(steps, sizeof steps, "%u", asked.steps);
    snprintf(cuts, sizeof cuts, "%u", asked.cuts);
    snprintf(jobs, sizeof jobs, "%u", asked.jobs);
    /* clang-format off */
    char *const words[] = {program, "powercut", "--target", "ref", "--part", (char *)PART,
                           "--steps", steps, "--cuts", cuts, "--jobs", jobs, "--out", out, NULL};
    /* clang-format on */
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

/* The best that two jobs could do: processors that share caches and memory slow each other. */
static double half_of_two_at_once_ms(const char *build)
{
    const double start = bench_wall_ns();
    const pid_t child = fork();
    BENCH_REQUIRE(child >= 0);
    run(build, (sweep){STEPS, CUTS, 1, child == 0});
    if (child == 0) {
        _exit(0);
    }
    int status = 0;
    BENCH_REQUIRE(waitpid(child, &status, 0) == child && status == 0);
    return (bench_wall_ns() - start) / NS_PER_MS / 2;
}

/* Makes `count` cuts, evenly spread as those of a whole sweep are, `together` to each pass over the
 * workload. Returns the processor time of one. */
static double time_cuts(const nr_powercut_options *options, const nr_survey *survey, size_t count,
                        size_t together, nr_sweep_tally *tally)
{
    uint32_t cuts[CUTS];
    const uint32_t stride = nr_sites_cuts(survey->sites) / (uint32_t)count;
    uint64_t seed = 1;
    for (uint32_t i = 0; i < count; i++) {
        cuts[i] = 1 + i * stride + stride / 2 + (uint32_t)(bench_random(&seed) % NR_CUT_POINTS);
    }
    *tally = (nr_sweep_tally){0};
    const double start = children_cpu_ms();
    for (size_t first = 0; first < count; first += together) {
        const nr_cut_list list = {.cuts = cuts + first, .count = together};
        nr_error error;
        if (nr_record_cuts(options, survey, &list, tally, &error) != NR_OK) {
            bench_fail("%s", error.message);
        }
    }
    const double spent = children_cpu_ms() - start;
    uint64_t passed = 0;
    for (nr_site_kind kind = 0; kind < NR_SITE_KINDS; kind++) {
        passed += tally->made[kind] - tally->failed[kind];
    }
    BENCH_REQUIRE(passed == count);
    return spent / (double)count;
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

static void compare_with_replay(void)
{
    nr_loaded_target target;
    nr_profile *profile = NULL;
    const nr_part *part = nr_part_find(PART);
    BENCH_REQUIRE(nr_target_load("ref", NR_NEEDS_STORE, &target, NULL) == NR_OK);
    BENCH_REQUIRE(nr_part_profile(part, "datasheet", &profile) == NR_OK);
    const nr_powercut_options options = {
        .setup = {.part = part,
                  .profile = profile,
                  .seed = 1,
                  .target = &target,
                  .blocks = BLOCKS,
                  .wear_cycles = nr_powercut_default_wear(profile)},
        .steps = STEPS,
        .jobs = 1,
        .hang_seconds = HANG_SECONDS,
    };
    nr_survey survey;
    nr_error error;
    BENCH_REQUIRE(nr_survey_run(&options, &survey, &error) == NR_OK);
    samples taken;
    nr_sweep_tally swept;
    nr_sweep_tally replayed;
    for (size_t round = 0; round < ROUNDS; round++) {
        taken.ours[round] = time_cuts(&options, &survey, CUTS, CUTS, &swept);
        taken.baseline[round] = time_cuts(&options, &survey, REPLAYS, 1, &replayed);
    }
    time_cuts(&options, &survey, REPLAYS, REPLAYS, &swept);
    BENCH_REQUIRE(memcmp(swept.fired, replayed.fired, sizeof swept.fired) == 0);
    nr_survey_free(&survey);
    nr_profile_free(profile);
    add_row((bench_row){.work = "Sweep of 20,000 steps, each cut",
                        .against = "replay from the start",
                        .goal = BENCH_FASTER,
                        .target = SWEEP_TARGET},
            &taken);
}

void bench_sweep(const bench_paths *paths)
{
    const char *build = paths->build;
    compare_with_replay();
    samples scale;
    samples jobs;
    samples best;
    for (size_t round = 0; round < ROUNDS; round++) {
        const outcome alone = run(build, (sweep){STEPS, CUTS, 1});
        const outcome paired = run(build, (sweep){STEPS, CUTS, 2});
        BENCH_REQUIRE(alone.faults_fired > 0 && paired.faults_fired == alone.faults_fired);
        jobs.ours[round] = paired.wall_ms;
        jobs.baseline[round] = alone.wall_ms;
        best.ours[round] = paired.wall_ms;
        best.baseline[round] = half_of_two_at_once_ms(build);
        scale.baseline[round] = run(build, (sweep){STEPS, SCALED_CUTS, 1}).cpu_ms;
        scale.ours[round] = run(build, (sweep){SCALE * STEPS, SCALE * SCALED_CUTS, 1}).cpu_ms;
    }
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
    add_row((bench_row){.work = "The same",
                        .against = "half of two separate sweeps at once",
                        .goal = BENCH_NO_GOAL},
            &best);
}
