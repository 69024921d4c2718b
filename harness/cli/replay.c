/* nandrig replay: runs a saved finding again. */
#include "cli/fuzz.h"
#include "explore/powercut/powercut.h"
#include "explore/powercut/replay_file.h"

#include <inttypes.h>

typedef struct own_flags {
    const char *target;
    const char *image;
    bool in_process;
    double hang_seconds;
    nr_block_range blocks;
    bool sanitizers;
} own_flags;

static const nr_flag flags[] = {
    {"--target", "FILE.so", NULL, "your store, or ref (default: the build that failed)",
     nr_flag_string, offsetof(own_flags, target)},
    {"--image", "FILE", NULL, "where the finding's image is, if it has moved", nr_flag_string,
     offsetof(own_flags, image)},
    {"--in-process", NULL, NULL, "start no other process, for a debugger", nr_flag_switch,
     offsetof(own_flags, in_process)},
    {"--hang-time", "TIME", "2s", "processor time with no use of the flash", nr_flag_duration,
     offsetof(own_flags, hang_seconds)},
    {"--blocks", "A:B", NULL, "for fuzz inputs: a store's partition", nr_flag_blocks,
     offsetof(own_flags, blocks)},
    {"--sanitizers", NULL, NULL, "for fuzz inputs: play them as nandrig fuzz does", nr_flag_switch,
     offsetof(own_flags, sanitizers)},
    {0},
};

static void add_check(const nr_options *options, const nr_replay *replay, const nr_story *story,
                      const nr_text *output, nr_result *result)
{
    nr_text command = {0};
    nr_options_begin_repeat(options, &command);
    nr_command_path(&command, options->operands[0]);
    nr_options_repeat(options, "--target", &command);
    nr_options_repeat(options, "--image", &command);
    nr_options_repeat(options, "--hang-time", &command);
    nr_result_check check = {
        .suite = NR_POWERCUT_SUITE,
        .part = nr_part_describe(replay->setup.part)->name,
        .reproduce = nr_text_string(&command),
    };
    if (story->failure.cause != NR_CAUSE_NONE) {
        nr_story_report(story, output, &check, result);
    } else {
        check.name = "survives the saved steps";
        check.outcome = NR_OUTCOME_PASSED;
        nr_result_add_check(result, &check);
        nr_timeline_report(&story->timeline, result);
        nr_result_add_notice(result, "A changed store may put these cuts elsewhere, so run "
                                     "powercut again as well.");
    }
    nr_text_free(&command);
}

static nr_exit play(const nr_options *options, const nr_replay *replay, const char *target)
{
    const own_flags *own = options->own;
    nr_exit exit_status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(options, &exit_status);
    if (!result) {
        return exit_status;
    }
    nr_result_set(result, "part", "%s", nr_part_describe(replay->setup.part)->name);
    nr_result_set(result, "profile", "%s", replay->chip.origin.profile);
    nr_result_set(result, "seed", "%" PRIu64, replay->setup.seed);
    nr_result_set(result, "target", "%s", target);

    nr_error error = {"out of memory"};
    nr_text output = {0};
    nr_story *story = nr_story_new();
    const nr_telling telling = {&replay->setup, own->hang_seconds, own->in_process, &output};
    const nr_status status =
        story ? nr_story_play(story, &telling, &replay->scenario, &error) : NR_ERR_MEMORY;
    fwrite(nr_text_string(&output), 1, output.length, stderr);
    if (status == NR_OK) {
        add_check(options, replay, story, &output, result);
        nr_story_report_faults(story, result);
        exit_status = nr_judging_finish(options, result, NULL);
    } else {
        nr_result_free(result);
        exit_status = nr_refuse(status, &error);
    }
    nr_text_free(&output);
    nr_story_free(story);
    return exit_status;
}

static nr_status load_target(const nr_options *options, const nr_replay *replay,
                             nr_loaded_target *target, nr_error *error)
{
    const own_flags *own = options->own;
    if (!own->target && !nr_replay_vouches(replay)) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "%s was saved for %s, and that build is not there now. A data file "
                            "cannot choose code to run, so name the store with --target",
                            options->operands[0], replay->target);
    }
    return nr_target_load(own->target ? own->target : replay->target, NR_NEEDS_STORE, target,
                          error);
}

static nr_exit run_replay(const nr_options *options)
{
    const own_flags *own = options->own;
    if (nr_is_fuzz_operand(options->operands[0])) {
        if (own->image) {
            return nr_complain(NR_EXIT_USAGE, "--image does not go with fuzz inputs");
        }
        const nr_fuzz_replay how = {.in_process = own->in_process, .sanitizers = own->sanitizers};
        return nr_replay_fuzz_inputs(options, own->target, own->blocks, how);
    }
    if (options->part || own->blocks.end > 0 || own->sanitizers) {
        return nr_complain(NR_EXIT_USAGE,
                           "--part, --blocks and --sanitizers are for fuzz inputs, and %s is not "
                           "one: those lie in a folder that is named after their fuzz target",
                           options->operands[0]);
    }
    if (options->operand_count > 1) {
        return nr_complain(NR_EXIT_USAGE, "replay takes one file");
    }
    nr_error error;
    nr_replay replay;
    nr_loaded_target target;
    nr_status status = nr_replay_read(options->operands[0], own->image, &replay, &error);
    if (status == NR_OK) {
        status = load_target(options, &replay, &target, &error);
    }
    replay.setup.target = &target;
    const nr_exit exit_status =
        status == NR_OK ? play(options, &replay, own->target ? own->target : replay.target)
                        : nr_refuse(status, &error);
    nr_replay_free(&replay);
    return exit_status;
}

const nr_command nr_replay_command = {
    .name = "replay",
    .summary = "run a saved finding again",
    .description =
        "Runs the steps that powercut saved for a finding, on the same chip, and shows what\n"
        "the target prints. For a debugger: gdb --args nandrig replay FILE --in-process\n"
        "It also plays the inputs of nandrig fuzz: any number of files, or whole folders.\n",
    .example = "out/replays/torn-program.json --target store.so",
    .operands = "FILE.json | INPUT...",
    .least_operands = 1,
    .shared_flags = NR_FLAG_PART | NR_FLAG_JOBS | NR_FLAG_OUT,
    .flags = flags,
    .own_size = sizeof(own_flags),
    .run = run_replay,
};
