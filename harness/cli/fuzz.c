/* nandrig fuzz: shares time among the fuzz targets and both engines. */
#include "cli/fuzz.h"

#include "fuzz/run/campaign.h"
#include "shards/shard_file.h"

#include <inttypes.h>
#include <string.h>

typedef struct own_flags {
    double seconds;
    const char *target;
    nr_block_range blocks;
    const char *only;
    const char *engine;
    const char *seeds;
    uint64_t disk_bytes;
    bool first;
    bool list;
} own_flags;

#define OWN(field) offsetof(own_flags, field)

static const nr_flag flags[] = {
    {"--time", "TIME", "10min", "how long to fuzz", nr_flag_duration, OWN(seconds)},
    {"--target", "FILE.so", NULL, "your driver or store; needs --part", nr_flag_string,
     OWN(target)},
    {"--blocks", "A:B", NULL, "a store's partition (default: 20:32)", nr_flag_blocks, OWN(blocks)},
    {"--only", "NAME,...", NULL, "the fuzz targets whose names start so", nr_flag_string,
     OWN(only)},
    {"--engine", "NAME", NULL, "libfuzzer or afl (default: both)", nr_flag_string, OWN(engine)},
    {"--seeds", "DIR", NULL, "inputs to start from (default: nandrig's own)", nr_flag_string,
     OWN(seeds)},
    {"--disk", "SIZE", "1GiB", "the most room for inputs", nr_flag_size, OWN(disk_bytes)},
    {"--first", NULL, NULL, "stop at the first finding", nr_flag_switch, OWN(first)},
    {"--list", NULL, NULL, "name the fuzz targets, and stop", nr_flag_switch, OWN(list)},
    {0},
};

static nr_status make_subject(const nr_options *options, const char *target, nr_block_range blocks,
                              nr_fuzz_subject *subject, nr_error *error)
{
    *subject = (nr_fuzz_subject){
        .program = options->program,
        .part = options->part,
        .part_name = nr_options_typed(options, "--part"),
        .code = target && strcmp(target, "ref") != 0 ? target : NULL,
        .blocks = {(uint32_t)blocks.first, (uint32_t)(blocks.end - blocks.first)},
    };
    if ((subject->code || blocks.end > 0) && !options->part) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s needs --part; nandrig parts lists them",
                            subject->code ? "--target" : "--blocks");
    }
    const nr_part_info *part = nr_part_describe(options->part);
    if (part && blocks.end > part->blocks) {
        return nr_error_set(error, NR_ERR_RANGE, "--blocks: the %s has %" PRIu32 " blocks",
                            part->name, part->blocks);
    }
    return NR_OK;
}

static nr_exit conclude(const nr_options *options, const nr_fuzz_subject *subject,
                        nr_result *result, nr_status status, const nr_error *error)
{
    if (status != NR_OK) {
        nr_result_free(result);
        return nr_refuse(status, error);
    }
    if (subject->code) {
        nr_result_set(result, "target", "%s", subject->code);
    }
    return nr_judging_finish(options, result, NULL);
}

bool nr_is_fuzz_operand(const char *path)
{
    struct stat file;
    const char *ending = strrchr(path, '.');
    const nr_fuzz_target *target = nr_fuzz_target_of_path(path);
    return (stat(path, &file) == 0 && S_ISDIR(file.st_mode)) ||
           (target && !(ending && strcmp(ending, ".json") == 0));
}

nr_exit nr_replay_fuzz_inputs(const nr_options *options, const char *target, nr_block_range blocks,
                              nr_fuzz_replay replay)
{
    nr_error error;
    const nr_status status = make_subject(options, target, blocks, &replay.subject, &error);
    if (status != NR_OK) {
        return nr_refuse(status, &error);
    }
    replay.paths = options->operands;
    replay.path_count = options->operand_count;
    replay.jobs = options->jobs;
    nr_exit exit_status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(options, &exit_status);
    return result ? conclude(options, &replay.subject, result,
                             nr_fuzz_replay_run(&replay, result, &error), &error)
                  : exit_status;
}

static nr_exit list_targets(const nr_fuzz_subject *subject)
{
    const nr_fuzz_target *target = NULL;
    for (size_t i = 0; (target = nr_fuzz_target_at(i)); i++) {
        if (nr_fuzz_concerns(subject, target)) {
            puts(target->name);
        }
    }
    return NR_EXIT_PASSED;
}

static nr_exit run_fuzzing(const nr_options *options)
{
    const own_flags *own = options->own;
    nr_fuzz_plan plan = {
        .out = options->out,
        .only = own->only,
        .seeds = own->seeds,
        .engines = {[NR_LIBFUZZER] = !own->engine || strcmp(own->engine, "libfuzzer") == 0,
                    [NR_AFL] = !own->engine || strcmp(own->engine, "afl") == 0},
        .afl_is_optional = !own->engine,
        .stops_at_finding = own->first,
        .seconds = own->seconds,
        .jobs = options->jobs,
        .seed = options->seed,
        .disk_bytes = own->disk_bytes,
    };
    if (!plan.engines[NR_LIBFUZZER] && !plan.engines[NR_AFL]) {
        return nr_complain(NR_EXIT_USAGE, "--engine: '%s' is neither libfuzzer nor afl",
                           own->engine);
    }
    nr_error error;
    const nr_status status = make_subject(options, own->target, own->blocks, &plan.subject, &error);
    if (status != NR_OK) {
        return nr_refuse(status, &error);
    }
    if (own->list) {
        return list_targets(&plan.subject);
    }
    if (options->shard.count > 0) {
        plan.seconds /= options->shard.count;
        plan.seed = plan.seed * NR_MOST_SHARDS + options->shard.number;
        if (!nr_shard_note(options->shard_detail, "out", options->out)) {
            return nr_complain(NR_EXIT_BROKEN, "out of memory");
        }
    }
    nr_exit exit_status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(options, &exit_status);
    return result ? conclude(options, &plan.subject, result,
                             nr_fuzz_campaign_run(&plan, result, &error), &error)
                  : exit_status;
}

const nr_command nr_fuzz_command = {
    .name = "fuzz",
    .summary = "fuzz the models, or your driver or store, against oracles",
    .description =
        "Runs libFuzzer and AFL++ on all cores, and goes on after a finding. Ctrl-C stops\n"
        "it and makes the report; the same command, with the same --out, goes on from\n"
        "there. A target is code, and runs with your rights. docs/fuzzing.md has the\n"
        "details.\n",
    .example = "--time 8h --target ./store.so --part F50L4G41XB",
    .shared_flags = (NR_FLAGS_JUDGING & ~NR_FLAG_PROFILE) | NR_FLAG_SHARD,
    .flags = flags,
    .own_size = sizeof(own_flags),
    .run = run_fuzzing,
};
