/* nandrig powercut: cuts power under a store, or soaks it. */
#include "cli/command.h"
#include "explore/powercut/findings.h"
#include "explore/powercut/outcome.h"
#include "input/lookup.h"
#include "input/units.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_ACCELERATION = 1000000
};

typedef struct own_flags {
    const char *target;
    nr_block_range blocks;
    const char *workload;
    uint64_t steps;
    uint64_t keys;
    uint64_t wear;
    uint64_t cuts;
    uint64_t cut;
    double seconds;
    bool without_gc;
    uint64_t shrink;
    double hang_seconds;
    bool soak;
    uint64_t accelerate;
} own_flags;

static nr_status parse_steps(const char *text, void *field, nr_error *error)
{
    return nr_parse_integer(text, 1, INT32_MAX, field, error);
}

static nr_status parse_cuts(const char *text, void *field, nr_error *error)
{
    *(uint64_t *)field = NR_EVERY_CUT;
    return strcmp(text, "all") == 0 ? NR_OK : parse_steps(text, field, error);
}

static nr_status parse_amount(const char *text, void *field, nr_error *error)
{
    return nr_parse_integer(text, 0, INT32_MAX, field, error);
}

static nr_status parse_acceleration(const char *text, void *field, nr_error *error)
{
    return nr_parse_integer(text, 1, MOST_ACCELERATION, field, error);
}

#define OWN(field) offsetof(own_flags, field)

static const nr_flag flags[] = {
    {"--target", "FILE.so", NULL, "your store, or ref for the reference store", nr_flag_string,
     OWN(target)},
    {"--blocks", "A:B", "20:32", "the partition: from block A, up to but not B", nr_flag_blocks,
     OWN(blocks)},
    {"--workload", "FILE.lua", NULL, "your own workload (default: a seeded one)", nr_flag_string,
     OWN(workload)},
    {"--steps", "N", NULL, "of the seeded one (default: into garbage collection)", parse_steps,
     OWN(steps)},
    {"--keys", "N", NULL, "the most to use (default: 96; in a soak, 65536)", parse_steps,
     OWN(keys)},
    {"--wear", "CYCLES", NULL, "at the start (default: 1/4 of the rating; in a soak, 0)",
     parse_amount, OWN(wear)},
    {"--cuts", "N|all", NULL, "how many to make (default: a few seconds' worth)", parse_cuts,
     OWN(cuts)},
    {"--cut", "N", NULL, "only the cut with this number", parse_steps, OWN(cut)},
    {"--time", "TIME", NULL, "go on for this long, such as 10min", nr_flag_duration, OWN(seconds)},
    {"--without-gc", NULL, NULL, "accept a workload that reaches no garbage collection",
     nr_flag_switch, OWN(without_gc)},
    {"--shrink", "EFFORT", "1", "how hard to shorten each finding; 0 for not at all", parse_amount,
     OWN(shrink)},
    {"--hang-time", "TIME", "2s", "processor time with no use of the flash", nr_flag_duration,
     OWN(hang_seconds)},
    {"--soak", NULL, NULL, "no sweep: run until the chip wears out", nr_flag_switch, OWN(soak)},
    {"--accelerate", "N", NULL, "in a soak, the cycles that each erase counts as",
     parse_acceleration, OWN(accelerate)},
    {0},
};

static nr_status check_clashes(const nr_options *options, nr_error *error)
{
    static const char *const clashes[][2] = {
        {"--workload", "--steps"},  {"--cut", "--cuts"},    {"--cut", "--time"},
        {"--soak", "--workload"},   {"--soak", "--cuts"},   {"--soak", "--cut"},
        {"--soak", "--without-gc"}, {"--soak", "--shrink"}, {"--shard", "--soak"},
        {"--shard", "--cut"},       {"--shard", "--time"},
    };
    for (size_t i = 0; i < sizeof clashes / sizeof clashes[0]; i++) {
        if (nr_options_typed(options, clashes[i][0]) && nr_options_typed(options, clashes[i][1])) {
            return nr_error_set(error, NR_ERR_ARGUMENT, "%s and %s do not go together",
                                clashes[i][0], clashes[i][1]);
        }
    }
    return NR_OK;
}

static nr_status check_flags(const nr_options *options, nr_error *error)
{
    const own_flags *own = options->own;
    if (!own->target || !options->part) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "powercut needs %s, as in: nandrig powercut %s",
                            own->target ? "--part" : "--target", options->command->example);
    }
    const nr_part_info *part = nr_part_describe(options->part);
    if (own->blocks.end > part->blocks) {
        return nr_error_set(error, NR_ERR_RANGE, "--blocks: the %s has %" PRIu32 " blocks",
                            part->name, part->blocks);
    }
    if (!own->soak && own->steps > NR_MOST_WORKLOAD_STEPS) {
        return nr_error_set(error, NR_ERR_RANGE, "--steps: a sweep takes at most %d",
                            NR_MOST_WORKLOAD_STEPS);
    }
    if (!own->soak && own->accelerate > 0) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "--accelerate needs --soak");
    }
    return check_clashes(options, error);
}

static void add_command(const nr_options *options, nr_text *command)
{
    static const char *const repeated[] = {
        "--soak",   "--target",    "--part",       "--profile", "--timing", "--seed",
        "--blocks", "--workload",  "--steps",      "--keys",    "--wear",   "--without-gc",
        "--shrink", "--hang-time", "--accelerate", "--image"};
    nr_options_begin_repeat(options, command);
    for (size_t i = 0; i < sizeof repeated / sizeof repeated[0]; i++) {
        nr_options_repeat(options, repeated[i], command);
    }
}

static nr_powercut_options translate(const nr_options *options, const nr_profile *profile)
{
    const own_flags *own = options->own;
    const bool as_given = own->soak || options->image || nr_options_typed(options, "--wear");
    return (nr_powercut_options){
        .setup.part = options->part,
        .setup.profile = profile,
        .setup.timing = options->timing,
        .setup.seed = options->seed,
        .setup.first_block = (uint32_t)own->blocks.first,
        .setup.blocks = (uint32_t)(own->blocks.end - own->blocks.first),
        .setup.wear_cycles = as_given ? (uint32_t)own->wear : nr_powercut_default_wear(profile),
        .setup.cycles_per_erase = (uint32_t)own->accelerate,
        .target_name = own->target,
        .origin = {options->profile, options->image_path, options->image_checksum},
        .steps = own->steps,
        .keys = (uint32_t)own->keys,
        .without_collection = own->without_gc,
        .cuts = own->cuts,
        .only_cut = own->cut,
        .seconds = own->seconds,
        .shard = options->shard,
        .jobs = options->jobs,
        .hang_seconds = own->hang_seconds,
        .shrink_effort = own->shrink,
        .out = options->out,
    };
}

/* These name the --out folder, which the record may not. */
static void add_replay_commands(const nr_options *options, const nr_result *result, nr_text *lines)
{
    const nr_result_data *data = nr_result_view(result);
    for (size_t i = 0; i < data->checks.count; i++) {
        const char *id = strchr(data->checks.items[i].finding, '.');
        for (nr_cause cause = NR_CAUSE_NONE + 1; id && cause < NR_CAUSES; cause++) {
            if (strcmp(id + 1, nr_cause_describe(cause)->id) != 0) {
                continue;
            }
            nr_text path = {0};
            nr_text command = {0};
            nr_finding_path(&path, options->out, cause);
            nr_command_word(&command, options->program);
            nr_command_word(&command, "replay");
            nr_command_path(&command, nr_text_string(&path));
            nr_options_repeat(options, "--target", &command);
            nr_text_add(lines, "Replay: ");
            nr_text_add_printable(lines, nr_text_string(&command));
            nr_text_add(lines, "\n");
            nr_text_free(&command);
            nr_text_free(&path);
        }
    }
}

static nr_exit judge(const nr_options *options, nr_powercut_options *run)
{
    const own_flags *own = options->own;
    nr_exit exit_status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(options, &exit_status);
    if (!result) {
        return exit_status;
    }
    nr_result_set(result, "target", "%s", own->target);
    nr_result_set(result, "blocks", "%" PRIu64 ":%" PRIu64, own->blocks.first, own->blocks.end);
    nr_result_set(result, "wear", "%" PRIu32, run->setup.wear_cycles);
    if (own->workload) {
        nr_result_set(result, "workload", "%s", own->workload);
    }

    nr_error error;
    nr_text text = {0};
    add_command(options, &text);
    run->command = nr_text_string(&text);
    nr_sweep_outcome outcome;
    run->outcome = &outcome;
    nr_status status = (own->soak ? nr_powercut_soak : nr_powercut_sweep)(run, result, &error);
    if (status == NR_OK && options->shard.count > 0 &&
        json_object_set_new(options->shard_detail, "sweep", nr_sweep_outcome_to_json(&outcome))) {
        status = nr_error_set(&error, NR_ERR_MEMORY, "out of memory");
    }
    run->outcome = NULL;
    nr_text_free(&text);
    if (status != NR_OK) {
        nr_result_free(result);
        return nr_refuse(status, &error);
    }
    if (!own->soak) {
        add_replay_commands(options, result, &text);
    }
    exit_status = nr_judging_finish(options, result, NULL);
    fputs(nr_text_string(&text), stdout);
    nr_text_free(&text);
    return exit_status;
}

static nr_exit run_powercut(const nr_options *options)
{
    const own_flags *own = options->own;
    nr_error error;
    nr_loaded_target target;
    const nr_profile *profile = NULL;
    nr_text source = {0};
    nr_status status = check_flags(options, &error);
    if (status == NR_OK) {
        status = nr_target_load(own->target, NR_NEEDS_STORE, &target, &error);
    }
    if (status == NR_OK) {
        status = nr_lookup_profile(options->part, options->profile, &profile, &error);
    }
    if (status == NR_OK && own->workload) {
        status = nr_script_read(own->workload, &source, &error);
    }
    if (status != NR_OK) {
        return nr_refuse(status, &error);
    }
    const nr_script script = {own->workload, nr_text_string(&source), source.length};
    nr_powercut_options run = translate(options, profile);
    run.setup.target = &target;
    run.workload = own->workload ? &script : NULL;
    nr_snapshot *start = NULL;
    if (options->image) {
        status = nr_board_start_from(&run.setup, options->image, &start, &error);
    }
    const nr_exit exit_status = status == NR_OK ? judge(options, &run) : nr_refuse(status, &error);
    nr_snapshot_free(start);
    nr_text_free(&source);
    return exit_status;
}

const nr_command nr_powercut_command = {
    .name = "powercut",
    .summary = "cut power under your FTL or file system, or wear it out",
    .description =
        "Runs a workload on a store, and cuts power inside, before and after its programs\n"
        "and erases. After each cut the store must mount, hold what it acknowledged and\n"
        "take new writes. Findings are grouped by cause, shortened, and saved for replay.\n"
        "A target or a workload is code, and runs with your rights. See docs/powercut.md.\n",
    .example = "--target ref --part F50L4G41XB",
    .shared_flags = NR_FLAGS_JUDGING | NR_FLAG_TIMING | NR_FLAG_IMAGE | NR_FLAG_SHARD,
    .flags = flags,
    .own_size = sizeof(own_flags),
    .run = run_powercut,
};
