/* nandrig run: runs the user's campaigns. */
#include "cli/plan.h"

#include <stdlib.h>
#include <string.h>

/* Whether the file's real path ends with that of a built-in campaign for `part`. */
static bool is_in_checkout_for(const char *path, const nr_part *part)
{
    char *real = realpath(path, NULL);
    bool found = false;
    for (const char *slash = real; slash != NULL && !found; slash = strchr(slash + 1, '/')) {
        found = nr_is_campaign_for(slash + 1, part);
    }
    free(real);
    return found;
}

/* A built-in campaign needs a part, so without --part it runs for each of its family. */
static void add_script(nr_plan *plan, const nr_script *script)
{
    const nr_options *options = plan->options;
    const size_t before = plan->count;
    for (size_t i = 0; options->part == NULL && nr_part_at(i) != NULL; i++) {
        if (is_in_checkout_for(script->path, nr_part_at(i))) {
            nr_plan_add(plan, script, NULL, nr_part_at(i), options->timing);
        }
    }
    if (plan->count == before) {
        nr_plan_add(plan, script, NULL, options->part, options->timing);
    }
}

static nr_exit run_sources(const nr_options *options, const nr_text *sources)
{
    nr_exit status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(options, &status);
    if (result == NULL) {
        return status;
    }
    nr_plan plan = {.options = options};
    for (size_t i = 0; i < options->operand_count; i++) {
        const nr_text *source = &sources[i];
        add_script(&plan,
                   &(nr_script){options->operands[i], nr_text_string(source), source->length});
    }
    status = nr_plan_run(&plan, result);
    if (status != NR_EXIT_PASSED) {
        nr_result_free(result);
        return status;
    }
    return nr_judging_finish(options, result, NULL);
}

static nr_exit run_files(const nr_options *options)
{
    nr_text *sources = calloc(options->operand_count, sizeof *sources);
    if (sources == NULL) {
        return nr_complain(NR_EXIT_BROKEN, "out of memory");
    }
    nr_error error;
    nr_status read = NR_OK;
    for (size_t i = 0; i < options->operand_count && read == NR_OK; i++) {
        read = nr_script_read(options->operands[i], &sources[i], &error);
    }
    const nr_exit status = read == NR_OK ? run_sources(options, sources) : nr_refuse(read, &error);

    for (size_t i = 0; i < options->operand_count; i++) {
        nr_text_free(&sources[i]);
    }
    free(sources);
    return status;
}

const nr_command nr_run_command = {
    .name = "run",
    .summary = "run your own Lua campaigns",
    .description =
        "Runs every case of each file, each in a new interpreter. --part, --profile,\n"
        "--timing (default: typ) and --seed are the defaults for nandrig.open. A campaign\n"
        "is code, and runs with your rights. docs/campaigns.md describes the interface.\n",
    .example = "harness/examples/lifetime.lua --part F50L4G41XB --seed 7",
    .operands = "FILE.lua...",
    .least_operands = 1,
    .shared_flags = NR_FLAGS_CAMPAIGN | NR_FLAG_IMAGE,
    .run = run_files,
};
