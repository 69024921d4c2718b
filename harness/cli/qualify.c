/* nandrig qualify: judges a driver by its part's datasheet. */
#include "explore/qualify/qualify.h"

#include "cli/command.h"
#include "explore/qualify/requirement.h"
#include "input/lookup.h"

#include <inttypes.h>

typedef struct own_flags {
    const char *target;
    double seconds;
    bool in_process;
} own_flags;

static const nr_flag flags[] = {
    {"--target", "FILE.so", NULL, "the driver, or ref for the reference driver", nr_flag_string,
     offsetof(own_flags, target)},
    {"--time-limit", "TIME", "20s", "real time for each call of the driver", nr_flag_duration,
     offsetof(own_flags, seconds)},
    {"--in-process", NULL, NULL, "run the --case in this process, for a debugger", nr_flag_switch,
     offsetof(own_flags, in_process)},
    {0},
};

static nr_status print_requirements(const nr_result *result, FILE *stream, nr_error *error)
{
    static const char *const labels[] = {
        [NR_OUTCOME_FAILED] = "FAIL", [NR_OUTCOME_PASSED] = "ok", [NR_OUTCOME_SKIPPED] = "skip"};
    const nr_result_data *data = nr_result_view(result);
    (void)error;
    for (size_t i = 0; i < data->checks.count && data->checks.count > 1; i++) {
        const nr_result_check *check = &data->checks.items[i];
        const bool skipped = check->outcome == NR_OUTCOME_SKIPPED;
        fprintf(stream, "%-4s  %-22s %s\n%s", labels[check->outcome], check->name,
                skipped ? check->message : nr_requirement_text(check->name),
                i + 1 == data->checks.count ? "\n" : "");
    }
    return NR_OK;
}

static nr_exit judge(const nr_options *options, nr_qualify_options *run)
{
    nr_exit exit_status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(options, &exit_status);
    if (!result) {
        return exit_status;
    }
    nr_result_set(result, "target", "%s", ((const own_flags *)options->own)->target);
    nr_text repeat = {0};
    nr_options_begin_repeat(options, &repeat);
    nr_options_repeat(options, "--target", &repeat);
    nr_options_repeat(options, "--part", &repeat);
    nr_command_option(&repeat, "--seed", "%" PRIu64, options->seed);
    nr_options_repeat(options, "--profile", &repeat);
    nr_options_repeat(options, "--time-limit", &repeat);
    run->repeat = nr_text_string(&repeat);

    nr_error error;
    const nr_status status = nr_qualify(run, result, &error);
    nr_text_free(&repeat);
    if (status != NR_OK) {
        nr_result_free(result);
        return nr_complain(status == NR_ERR_ARGUMENT ? NR_EXIT_USAGE : NR_EXIT_BROKEN, "%s",
                           error.message);
    }
    return nr_judging_finish(options, result, print_requirements);
}

static nr_exit run_qualification(const nr_options *options)
{
    const own_flags *own = options->own;
    if (!own->target) {
        return nr_complain(NR_EXIT_USAGE, "qualify needs --target: a shared object, or ref");
    }
    if (!options->part) {
        return nr_complain(NR_EXIT_USAGE, "qualify needs --part; nandrig parts lists them");
    }
    if (own->in_process && !options->case_name) {
        return nr_complain(NR_EXIT_USAGE, "--in-process needs --case");
    }
    nr_loaded_target target;
    nr_qualify_options run = {
        .target = &target,
        .part = options->part,
        .seed = options->seed,
        .only = options->case_name,
        .in_process = own->in_process,
        .shard = options->shard,
        .jobs = options->jobs,
        .seconds = own->seconds,
    };
    nr_error error;
    nr_status status = nr_target_load(own->target, NR_NEEDS_DRIVER, &target, &error);
    if (status == NR_OK) {
        /* Every power cycle does this, so one that cannot is refused now. */
        status = nr_target_renew(&target, &error);
    }
    if (status == NR_OK) {
        status = nr_lookup_profile(options->part, options->profile, &run.profile, &error);
    }
    return status == NR_OK ? judge(options, &run) : nr_refuse(status, &error);
}

const nr_command nr_qualify_command = {
    .name = "qualify",
    .summary = "test a driver against its part's datasheet",
    .description =
        "Puts a driver through bit errors, failures, bad blocks, the slowest timing,\n"
        "resets, power cuts and a chip left in another mode, and says what to mend.\n"
        "--case runs one requirement, by its id. --profile is that of the life\n"
        "requirements; the others place their own faults. A target is code, and runs with\n"
        "your rights. docs/qualify.md has the details.\n",
    .example = "--target ./driver.so --part F50L4G41XB",
    .shared_flags = NR_FLAGS_JUDGING | NR_FLAG_CASE | NR_FLAG_SHARD,
    .flags = flags,
    .own_size = sizeof(own_flags),
    .run = run_qualification,
};
