/* nandrig conform: checks the models against their datasheets' clauses. */
#include "cli/conform.h"

#include "input/suggest.h"

#include <string.h>

/* The parts of this run in turn; NULL past the last. */
static const nr_part *part_at(const nr_options *options, size_t index)
{
    if (options->part != NULL) {
        return index == 0 ? options->part : NULL;
    }
    return nr_part_at(index);
}

static bool has_topic(const nr_script *script, const char *topic)
{
    nr_text own = {0};
    nr_add_topic(&own, script->path);
    const bool same = strcmp(nr_text_string(&own), topic) == 0;
    nr_text_free(&own);
    return same;
}

static nr_exit check_topic(const nr_options *options, const nr_script *scripts, const char *topic)
{
    nr_text topics = {0};
    bool found = false;
    for (const nr_script *script = scripts; script->path != NULL; script++) {
        for (size_t i = 0; part_at(options, i) != NULL; i++) {
            if (nr_is_campaign_for(script->path, part_at(options, i))) {
                found |= has_topic(script, topic);
                nr_add_topic(&topics, script->path);
                nr_text_add_bytes(&topics, "", 1);
            }
        }
    }

    nr_suggestion suggestion = {.typed = topic};
    for (size_t at = 0; at < topics.length; at += strlen(topics.bytes + at) + 1) {
        nr_suggestion_offer(&suggestion, topics.bytes + at);
    }
    nr_error error;
    const char *hint = nr_part_find(topic) != NULL ? "a part goes after --part"
                                                   : "a topic is a built-in campaign's name";
    nr_suggestion_refuse(&suggestion, "topic", hint, &error);
    nr_text_free(&topics);
    return found ? NR_EXIT_PASSED : nr_refuse(NR_ERR_ARGUMENT, &error);
}

static bool is_wanted(const nr_options *options, const nr_script *script)
{
    bool wanted = options->operand_count == 0;
    for (size_t i = 0; i < options->operand_count; i++) {
        wanted |= has_topic(script, options->operands[i]);
    }
    return wanted;
}

static void plan_part(nr_plan *plan, const nr_script *scripts, const nr_part *part)
{
    const nr_options *options = plan->options;
    const bool both = nr_options_typed(options, "--timing") == NULL;
    for (nr_timing timing = NR_TIMING_TYP; timing <= NR_TIMING_MAX; timing++) {
        for (const nr_script *script = scripts; script->path != NULL; script++) {
            if ((both || timing == options->timing) && nr_is_campaign_for(script->path, part) &&
                is_wanted(options, script)) {
                nr_plan_add(plan, script, scripts, part, timing);
            }
        }
    }
}

static void add_clauses(nr_result *result, const nr_part *part)
{
    const nr_clause *clause = NULL;
    for (size_t i = 0; (clause = nr_part_clause_at(part, i)) != NULL; i++) {
        const nr_result_clause row = {
            .part = nr_part_describe(part)->name,
            .id = clause->id,
            .kind = clause->kind == NR_PROMISE ? "promise" : "rule",
            .section = clause->section,
            .text = clause->text,
        };
        nr_result_add_clause(result, &row);
    }
}

nr_exit nr_conform(const nr_options *options, const nr_script *scripts, nr_result *result)
{
    for (size_t i = 0; i < options->operand_count; i++) {
        const nr_exit status = check_topic(options, scripts, options->operands[i]);
        if (status != NR_EXIT_PASSED) {
            return status;
        }
    }

    const bool whole = options->operand_count == 0 && options->case_name == NULL;
    nr_plan plan = {.options = options};
    for (size_t i = 0; part_at(options, i) != NULL; i++) {
        plan_part(&plan, scripts, part_at(options, i));
        if (whole) {
            add_clauses(result, part_at(options, i));
        }
    }
    if (!whole) {
        nr_result_add_notice(result, "only some cases ran, so clause coverage is not judged");
    }
    return nr_plan_run(&plan, result);
}

static nr_exit run_conformance(const nr_options *options)
{
    const nr_part_info *info = nr_part_describe(options->part);
    if (info != NULL && info->base != NULL) {
        return nr_complain(NR_EXIT_USAGE,
                           "conform checks a built-in part against its datasheet, whose figures "
                           "are not those of %s; check its base with --part %s, and the file with "
                           "'nandrig qualify --target ref'",
                           info->name, info->base);
    }
    nr_exit status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(options, &status);
    if (result == NULL) {
        return status;
    }
    status = nr_conform(options, nr_built_in_scripts, result);
    if (status != NR_EXIT_PASSED) {
        nr_result_free(result);
        return status;
    }
    return nr_judging_finish(options, result, nr_print_merged_matrix);
}

const nr_command nr_conform_command = {
    .name = "conform",
    .summary = "check the chip models against their datasheets",
    .description =
        "Runs the built-in campaigns, by default for every part under both timings, and\n"
        "prints the clause matrix. A clause with no passing check fails the run. A TOPIC,\n"
        "such as ecc, or --case runs only some cases, and then coverage is not judged.\n",
    .example = "--part F50L4G41XB --timing max",
    .operands = "[TOPIC...]",
    .shared_flags = NR_FLAGS_CAMPAIGN,
    .run = run_conformance,
};
