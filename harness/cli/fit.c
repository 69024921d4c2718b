/* nandrig fit: a profile from the user's measurements. */
#include "cli/command.h"
#include "input/lookup.h"
#include "input/readings.h"

#include <nandrig/internal/file.h>
#include <nandrig/internal/part_keys.h>
#include <string.h>

#define PROFILE_FILE "profile.json"
/* Another name, so that a script that goes on to project cannot take a failed fit. */
#define FAILED_FILE "failed-profile.json"

enum {
    QUOTED_BYTES = 300 /* of a file's name or title, in the profile's source */
};

typedef struct fit_flags {
    char decimal;
} fit_flags;

static nr_status parse_decimal(const char *text, void *field, nr_error *error)
{
    const bool point = strcmp(text, "point") == 0;
    if (!point && strcmp(text, "comma") != 0) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is neither point nor comma", text);
    }
    *(char *)field = point ? '.' : ',';
    return NR_OK;
}

static const nr_flag flags[] = {
    {"--decimal", "point|comma", NULL, "the decimal mark, where the file leaves it open",
     parse_decimal, offsetof(fit_flags, decimal)},
    {0},
};

static const nr_part *part_of(const nr_options *options)
{
    return options->part != NULL ? options->part : nr_part_at(0);
}

/* Whole characters of valid UTF-8, which JSON needs. */
static void add_excerpt(nr_text *text, const char *words)
{
    enum {
        KIND_MASK = 0xC0,
        CONTINUATION = 0x80
    };
    nr_text valid = {0};
    nr_text_add_printable(&valid, words);
    const char *bytes = nr_text_string(&valid);
    size_t length = valid.length < QUOTED_BYTES ? valid.length : QUOTED_BYTES;
    while (((unsigned char)bytes[length] & KIND_MASK) == CONTINUATION) {
        length--;
    }
    nr_text_add_bytes(text, bytes, length);
    nr_text_free(&valid);
}

static void describe(nr_profile *profile, const char *path, const nr_readings *readings,
                     bool usable)
{
    const char *slash = strrchr(path, '/');
    nr_text source = {0};
    nr_text_printf(&source, "%sFitted to %zu readings in ", usable ? "" : "THE FIT FAILED. ",
                   readings->count);
    add_excerpt(&source, slash != NULL ? slash + 1 : path);
    if (readings->title.length > 0) {
        nr_text_add(&source, " (");
        add_excerpt(&source, nr_text_string(&readings->title));
        nr_text_add(&source, ")");
    }
    nr_text_add(&source, ". Bad blocks and all that the readings do not determine are the base's.");
    nr_profile_set_name(profile, "fitted");
    nr_profile_set_source(profile, nr_text_string(&source));
    nr_text_free(&source);
}

static nr_status write_profile(const nr_options *options, const nr_profile_file *base,
                               const nr_fit *fit, const char *name, nr_error *error)
{
    nr_profile_file file = *base;
    file.profile = fit->profile;
    file.uncertainty = fit->uncertainty;
    if (options->part != NULL) {
        snprintf(file.part, sizeof file.part, "%s", nr_part_labels_of(options->part).number);
    }
    nr_text text = {0};
    nr_profile_file_render(&text, &file, part_of(options));
    const nr_status status = nr_file_write_in(options->out, name, &text, error);
    nr_text_free(&text);
    return status;
}

static void record(const nr_options *options, const nr_readings *readings, const nr_fit *fit,
                   nr_result *result)
{
    nr_text command = {0};
    nr_options_begin_repeat(options, &command);
    nr_command_path(&command, options->operands[0]);
    nr_options_repeat(options, "--part", &command);
    nr_options_repeat(options, "--profile", &command);
    nr_options_repeat(options, "--decimal", &command);
    nr_fit_record(result, fit, nr_text_string(&command));
    nr_text_free(&command);
    if (readings->ignored.length > 0) {
        nr_result_add_notice(result, "These columns were not used: %s.",
                             nr_text_string(&readings->ignored));
    }
    if (options->part == NULL) {
        nr_result_add_notice(result, "Without --part, the base profile is that of %s.",
                             nr_part_describe(part_of(options))->name);
    }
}

static nr_exit report(const nr_options *options, const nr_readings *readings,
                      const nr_profile_file *base, nr_fit *fit)
{
    nr_exit status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(options, &status);
    if (result == NULL) {
        return status;
    }
    record(options, readings, fit, result);
    const bool usable = nr_result_verdict(result).passed;
    const char *name = usable ? PROFILE_FILE : FAILED_FILE;
    describe(&fit->profile, options->operands[0], readings, usable);
    nr_result_add_notice(result, "The profile is %s, beside the report. %s", name,
                         fit->profile.source);
    nr_error error;
    nr_text page = {0};
    const bool written = write_profile(options, base, fit, name, &error) == NR_OK &&
                         nr_fit_write(fit, result, options->out, &page, &error) == NR_OK;
    return nr_judging_finish_with_page(options, result, &page, written ? NULL : &error);
}

static nr_exit run_fit(const nr_options *options)
{
    if (options->operand_count > 1) {
        return nr_complain(NR_EXIT_USAGE, "fit takes one file, and '%s' is a second",
                           options->operands[1]);
    }
    const fit_flags *own = options->own;
    nr_error error;
    nr_readings readings;
    const nr_profile_file *base = NULL;
    nr_fit fit;
    nr_status status = nr_readings_load(options->operands[0], own->decimal, &readings, &error);
    if (status == NR_OK) {
        status = nr_lookup_profile_file(part_of(options), options->profile, &base, &error);
    }
    if (status == NR_OK) {
        status = nr_fit_profile(&base->profile, readings.items, readings.count, &fit, &error);
    }
    const nr_exit exit_status =
        status == NR_OK ? report(options, &readings, base, &fit) : nr_refuse(status, &error);
    nr_readings_free(&readings);
    return exit_status;
}

const nr_command nr_fit_command = {
    .name = "fit",
    .summary = "fit a profile to your own measurements of bit errors",
    .description = "The file has the columns cycles, hours, temperature, reads, bits read and bit\n"
                   "errors, in any order. The fit starts from --profile for --part, and writes\n"
                   "profile.json beside its report. docs/endurance.md has the method.\n",
    .example = "harness/examples/measurements.csv --part F50L4G41XB",
    .operands = "FILE.csv",
    .least_operands = 1,
    .shared_flags = NR_FLAG_PART | NR_FLAG_PROFILE | NR_FLAG_OUT,
    .flags = flags,
    .own_size = sizeof(fit_flags),
    .run = run_fit,
};
