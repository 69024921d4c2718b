/* nandrig project: how long a part holds its data. */
#include "cli/command.h"
#include "explore/measure.h"
#include "input/lookup.h"
#include "input/mission.h"

#include <nandrig/internal/part_keys.h>
#include <string.h>
#include <strings.h>

enum {
    VERIFIED_BLOCKS = 1024
};

typedef struct part_list {
    const nr_part *items[NR_MOST_COMPARED];
    size_t count;
} part_list;

typedef struct project_flags {
    part_list parts;
    const char *mission;
    const char *preset;
    const char *input; /* the mission's inputs are read by name, once the preset is known */
    bool verify;
} project_flags;

static nr_status add_part(part_list *parts, const nr_part *part, nr_error *error)
{
    const char *name = nr_part_describe(part)->name;
    for (size_t i = 0; i < parts->count; i++) {
        if (strcmp(nr_part_describe(parts->items[i])->name, name) == 0) {
            return nr_error_set(error, NR_ERR_ARGUMENT, "%s is listed twice", name);
        }
    }
    if (parts->count == NR_MOST_COMPARED) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "more than %d parts", NR_MOST_COMPARED);
    }
    parts->items[parts->count++] = part;
    return NR_OK;
}

static nr_status parse_parts(const char *text, void *field, nr_error *error)
{
    nr_status status = NR_OK;
    if (strcasecmp(text, "all") == 0) {
        for (size_t i = 0; nr_part_at(i) != NULL && status == NR_OK; i++) {
            status = add_part(field, nr_part_at(i), error);
        }
        return status;
    }
    do {
        text += strspn(text, " ");
        const size_t length = strcspn(text, ",");
        nr_text name = {0};
        nr_text_add_bytes(&name, text, length);
        const nr_part *part = NULL;
        status = nr_lookup_part(nr_text_string(&name), &part, error);
        nr_text_free(&name);
        if (status == NR_OK) {
            status = add_part(field, part, error);
        }
        text += length;
    } while (status == NR_OK && *text++ == ',');
    return status;
}

#define INPUT(name, value, help)                                                                   \
    {                                                                                              \
        name, value, NULL, help, nr_flag_string, offsetof(project_flags, input)                    \
    }

static const nr_flag flags[] = {
    {"--part", "NAME,...", NULL, "one part, several to compare, or all", parse_parts,
     offsetof(project_flags, parts)},
    {"--preset", "NAME", NR_DEFAULT_PRESET, "or jesd218-enterprise, industrial-logger",
     nr_flag_string, offsetof(project_flags, preset)},
    {"--mission", "FILE.json", NULL, "the inputs below, from a file", nr_flag_string,
     offsetof(project_flags, mission)},
    INPUT("--life", "TIME", "the required life, such as 10y"),
    INPUT("--writes", "RATE", "by the host, such as 2GiB/day"),
    INPUT("--waf", "N|FILE", "write amplification, or a soak's result.json"),
    INPUT("--partition", "SIZE", "what the wear is spread over, or all"),
    INPUT("--reserve", "AMOUNT", "for bad blocks: 5%, 40blocks or 16MiB"),
    INPUT("--reads", "RATE", "such as 4GiB/day or 200pages/s"),
    INPUT("--hot-data", "SIZE", "what the reads fall on, or all"),
    INPUT("--temperature", "PHASES", "55C, or 55C:8h:on,30C:16h:off"),
    INPUT("--retention", "TIME", "required without power, at any age"),
    INPUT("--retention-temperature", "T", "meanwhile, such as 30C"),
    INPUT("--refresh", "TIME", "between rewrites of all data, or never"),
    INPUT("--ecc", "BITS", "corrected in a codeword, or part for its own"),
    INPUT("--uber", "N", "the target, such as 1e-15"),
    INPUT("--fleet", "N", "units in the field"),
    {"--verify", NULL, NULL, "also count failures on the chip model", nr_flag_switch,
     offsetof(project_flags, verify)},
    {0},
};

static nr_status apply_flag(const nr_options *options, const char *key, nr_mission *mission,
                            nr_error *error)
{
    char flag[NR_STATED_BYTES];
    snprintf(flag, sizeof flag, "--%s", key);
    for (char *joint = strchr(flag, '_'); joint != NULL; joint = strchr(joint, '_')) {
        *joint = '-';
    }
    const char *text = nr_options_typed(options, flag);
    const nr_status status =
        text != NULL ? nr_mission_set(mission, key, text, "given", error) : NR_OK;
    return status == NR_OK ? NR_OK : nr_error_set(error, status, "%s: %s", flag, error->message);
}

static nr_status build_mission(const nr_options *options, nr_mission *mission, nr_error *error)
{
    const project_flags *own = options->own;
    if (own->mission != NULL && nr_options_typed(options, "--preset") != NULL) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "give --preset or --mission; a mission file names its own \"preset\"");
    }
    nr_status status = nr_mission_preset(own->preset, mission, error);
    if (status == NR_OK && own->mission != NULL) {
        status = nr_mission_load(own->mission, mission, error);
    }
    for (size_t i = 0; nr_mission_key(i) != NULL && status == NR_OK; i++) {
        status = apply_flag(options, nr_mission_key(i), mission, error);
    }
    return status == NR_OK ? nr_mission_finish(mission, error) : status;
}

static nr_status project_part(const nr_options *options, const nr_part *part,
                              const nr_mission *mission, nr_result *result,
                              nr_projection **projection, nr_error *error)
{
    const nr_profile_file *file = NULL;
    nr_status status = nr_lookup_profile_file(part, options->profile, &file, error);
    if (status != NR_OK) {
        return status;
    }
    const char *name = nr_part_labels_of(part).number;
    if (file->part[0] != '\0' && strcasecmp(file->part, name) != 0) {
        nr_result_add_notice(result, "The profile describes %s, and says nothing of %s.",
                             file->part, name);
    }
    const nr_study study = {part, &file->profile, &file->uncertainty, mission};
    status = nr_projection_new(&study, projection, error);
    if (status == NR_OK && ((const project_flags *)options->own)->verify) {
        nr_bench bench = {part, &file->profile, options->seed, VERIFIED_BLOCKS};
        status = nr_projection_verify(*projection, nr_measure, &bench, error);
    }
    return status;
}

static void record_settings(const nr_options *options, nr_result *result)
{
    const project_flags *own = options->own;
    nr_text names = {0};
    for (size_t i = 0; i < own->parts.count; i++) {
        nr_text_printf(&names, "%s%s", i > 0 ? "," : "",
                       nr_part_describe(own->parts.items[i])->name);
    }
    nr_result_set(result, "part", "%s", nr_text_string(&names));
    nr_text_free(&names);
    nr_result_set(result, own->mission != NULL ? "mission" : "preset", "%s",
                  own->mission != NULL ? own->mission : own->preset);
}

/* The terminal has no table of assumptions, and a verdict means little without its load. */
static void record_mission(const nr_mission *mission, nr_result *result)
{
    nr_text inputs = {0};
    for (size_t i = 0; i < NR_MISSION_INPUTS; i++) {
        nr_text_printf(&inputs, "%s%s %s", i > 0 ? "; " : "", mission->stated[i].key,
                       mission->stated[i].text);
    }
    nr_result_add_notice(result, "mission: %s", nr_text_string(&inputs));
    nr_text_free(&inputs);
}

static nr_exit report(const nr_options *options, nr_projection *const *projections, size_t count,
                      nr_result *result)
{
    nr_text command = {0};
    nr_options_begin_repeat(options, &command);
    for (const nr_flag *flag = flags; flag->name != NULL; flag++) {
        nr_options_repeat(options, flag->name, &command);
    }
    nr_options_repeat(options, "--profile", &command);
    nr_options_repeat(options, "--seed", &command);
    nr_projections_record(result, projections, count, nr_text_string(&command));
    nr_text_free(&command);

    nr_error error;
    nr_text page = {0};
    const bool written =
        nr_projections_write(projections, count, result, options->out, &page, &error) == NR_OK;
    return nr_judging_finish_with_page(options, result, &page, written ? NULL : &error);
}

static nr_exit run_project(const nr_options *options)
{
    const part_list *parts = &((const project_flags *)options->own)->parts;
    if (parts->count == 0) {
        return nr_complain(NR_EXIT_USAGE, "project needs --part, as in: nandrig project %s",
                           options->command->example);
    }
    nr_error error;
    nr_mission mission = {0};
    nr_status status = build_mission(options, &mission, &error);
    if (status != NR_OK) {
        return nr_refuse(status, &error);
    }
    nr_exit exit_status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(options, &exit_status);
    if (result == NULL) {
        return exit_status;
    }
    record_settings(options, result);
    record_mission(&mission, result);

    nr_projection *projections[NR_MOST_COMPARED] = {0};
    for (size_t i = 0; i < parts->count && status == NR_OK; i++) {
        status = project_part(options, parts->items[i], &mission, result, &projections[i], &error);
    }
    if (status == NR_OK) {
        exit_status = report(options, projections, parts->count, result);
    } else {
        nr_result_free(result);
        exit_status = nr_refuse(status, &error);
    }
    for (size_t i = 0; i < parts->count; i++) {
        nr_projection_free(projections[i]);
    }
    return exit_status;
}

const nr_command nr_project_command = {
    .name = "project",
    .summary = "project how long a part holds its data under your load",
    .description =
        "Gives the life in years and terabytes, what limits it, and a report with plots.\n"
        "Flags override the mission file, which overrides the preset. The run fails if\n"
        "the life, or the rated cycles, end before --life. docs/endurance.md has the method.\n",
    .example = "--part F50L4G41XB --writes 2GiB/day --temperature 55C --life 10y",
    .shared_flags = NR_FLAGS_JUDGING & ~(unsigned)NR_FLAG_PART,
    .flags = flags,
    .own_size = sizeof(project_flags),
    .run = run_project,
};
