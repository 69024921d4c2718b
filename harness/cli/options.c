/* Turns a command's words into its options. */
#include "cli/command.h"
#include "input/image_file.h"
#include "input/lookup.h"
#include "input/suggest.h"

#include <nandrig/internal/inspect.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LONGEST_FLAG = 100
};

static size_t count_own_flags(const nr_command *command)
{
    size_t count = 0;
    while (command->flags != NULL && command->flags[count].name != NULL) {
        count++;
    }
    return count;
}

static nr_status set_flag(nr_options *options, size_t index, const char *text, nr_error *error)
{
    const nr_flag *flag = nr_flag_at(options->command, index);
    char *fields = index < count_own_flags(options->command) ? options->own : (void *)options;
    const nr_status status = flag->parse(text, fields + flag->offset, error);
    if (status != NR_OK) {
        return nr_error_set(error, status, "%s: %s", flag->name, error->message);
    }
    return NR_OK;
}

static nr_status find_flag(const nr_command *command, const char *name, size_t *index,
                           nr_error *error)
{
    nr_suggestion suggestion = {.typed = name};
    const nr_flag *flag = NULL;
    for (size_t i = 0; i < NR_MOST_FLAGS && (flag = nr_flag_at(command, i)) != NULL; i++) {
        if (strcmp(flag->name, name) == 0) {
            *index = i;
            return NR_OK;
        }
        nr_suggestion_offer(&suggestion, flag->name);
    }
    nr_suggestion_offer(&suggestion, "--help");
    return nr_suggestion_refuse(&suggestion, "flag", "--help lists this command's", error);
}

/* Takes the flag at words[*at], and the next word if that is its value. */
static nr_status take_flag(nr_options *options, size_t count, char *const *words, size_t *at,
                           nr_error *error)
{
    const char *word = words[*at];
    const size_t length = strcspn(word, "=");
    char name[LONGEST_FLAG + 1];
    snprintf(name, sizeof name, "%.*s", (int)length, word);
    size_t index = 0;
    const nr_status status = find_flag(options->command, name, &index, error);
    if (status != NR_OK) {
        return status;
    }
    if (options->typed[index] != NULL) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s is given twice", name);
    }

    const char *wanted = nr_flag_at(options->command, index)->value;
    const char *value = "";
    if (word[length] == '=' && wanted == NULL) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s takes no value", name);
    }
    if (word[length] == '=') {
        value = word + length + 1;
    } else if (wanted != NULL && *at + 1 < count) {
        value = words[++*at];
    } else if (wanted != NULL) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s needs a value: %s %s", name, name, wanted);
    }
    options->typed[index] = value;
    return set_flag(options, index, value, error);
}

/* It reads on past the first mistake, so that a refused command still knows its --out. */
static nr_status take_words(nr_options *options, size_t count, char *const *words, nr_error *error)
{
    bool flags_ended = false;
    nr_status status = NR_OK;
    for (size_t at = 0; at < count && !options->help; at++) {
        const char *word = words[at];
        if (flags_ended || word[0] != '-' || word[1] == '\0') {
            options->operands[options->operand_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            flags_ended = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            options->help = true;
        } else if (status == NR_OK) {
            status = take_flag(options, count, words, &at, error);
        } else {
            take_flag(options, count, words, &at, &(nr_error){{0}});
        }
    }
    return status;
}

static nr_status set_defaults(nr_options *options, nr_error *error)
{
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    options->jobs = cores > 0 ? (uint64_t)cores : 1;

    nr_status status = NR_OK;
    const nr_flag *flag = NULL;
    for (size_t i = 0; status == NR_OK && (flag = nr_flag_at(options->command, i)) != NULL; i++) {
        if (flag->fallback != NULL) {
            status = set_flag(options, i, flag->fallback, error);
        }
    }
    return status;
}

static nr_status load_image(nr_options *options, nr_error *error)
{
    static const char *const settled[] = {"--profile", "--timing"};
    for (size_t i = 0; i < sizeof settled / sizeof settled[0]; i++) {
        if (nr_options_typed(options, settled[i]) != NULL) {
            return nr_error_set(error, NR_ERR_ARGUMENT,
                                "%s does not go with --image, whose chip has its own", settled[i]);
        }
    }
    const nr_status status = nr_image_read_with_checksum(options->image_path, &options->image,
                                                         &options->image_checksum, error);
    if (status != NR_OK) {
        return status;
    }
    const nr_part *part = nr_chip_part(options->image);
    if (options->part != NULL && options->part != part) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s is an image of the %s, not of the %s",
                            options->image_path, nr_part_describe(part)->name,
                            nr_part_describe(options->part)->name);
    }
    options->part = part;
    options->timing = nr_chip_settings(options->image).timing;
    return NR_OK;
}

static nr_status check_whole(nr_options *options, nr_error *error)
{
    const nr_command *command = options->command;
    if (command->operands == NULL && options->operand_count > 0) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s takes only flags, and '%s' is none",
                            command->name, options->operands[0]);
    }
    if (options->operand_count < command->least_operands) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s needs %s, as in: nandrig %s %s",
                            command->name, command->operands, command->name, command->example);
    }
    if (options->image_path != NULL) {
        return load_image(options, error);
    }
    if (nr_options_typed(options, "--profile") == NULL) {
        return NR_OK;
    }
    const nr_profile *profile = NULL;
    const nr_part *part = options->part != NULL ? options->part : nr_part_at(0);
    return nr_lookup_profile(part, options->profile, &profile, error);
}

nr_status nr_options_parse(const char *program, const nr_command *command, size_t count,
                           char *const *words, nr_options *options, nr_error *error)
{
    *options = (nr_options){.program = program, .command = command};
    options->operands = calloc(count + 1, sizeof *options->operands);
    options->own = calloc(1, command->own_size + 1);
    options->shard_facts = json_object();
    options->shard_detail = json_object();
    if (options->operands == NULL || options->own == NULL || options->shard_facts == NULL ||
        options->shard_detail == NULL) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }

    nr_status status = set_defaults(options, error);
    if (status == NR_OK) {
        status = take_words(options, count, words, error);
    }
    return status != NR_OK || options->help ? status : check_whole(options, error);
}

nr_status nr_options_parse_list(const char *program, const nr_command *command, const json_t *words,
                                nr_options *options, nr_error *error)
{
    const size_t count = json_array_size(words);
    char **list = calloc(count + 1, sizeof *list);
    if (list == NULL) {
        *options = (nr_options){0};
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    for (size_t i = 0; i < count; i++) {
        list[i] = (char *)json_string_value(json_array_get(words, i));
    }
    const nr_status status = nr_options_parse(program, command, count, list, options, error);
    free(list);
    return status;
}

void nr_options_free(nr_options *options)
{
    nr_chip_close(options->image);
    free(options->operands);
    free(options->own);
    json_decref(options->shard_facts);
    json_decref(options->shard_detail);
    *options = (nr_options){0};
}

nr_status nr_options_open_chip(const nr_options *options, nr_chip **chip, nr_error *error)
{
    if (options->part == NULL) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s needs --part or --image",
                            options->command->name);
    }
    nr_status status = NR_OK;
    if (options->image != NULL) {
        status = nr_chip_duplicate(options->image, chip);
    } else {
        nr_chip_options settings = {sizeof settings, options->seed, NULL, options->timing};
        status = nr_lookup_profile(options->part, options->profile, &settings.profile, error);
        if (status != NR_OK) {
            return status;
        }
        status = nr_chip_open(options->part, &settings, chip);
    }
    if (status != NR_OK) {
        return nr_error_set(error, status, "cannot open the chip: %s", nr_status_text(status));
    }
    return NR_OK;
}

const char *nr_options_typed(const nr_options *options, const char *flag)
{
    size_t index = 0;
    return find_flag(options->command, flag, &index, NULL) == NR_OK ? options->typed[index] : NULL;
}

void nr_options_begin_repeat(const nr_options *options, nr_text *command)
{
    nr_command_word(command, options->program);
    nr_command_word(command, options->command->name);
}

void nr_options_repeat(const nr_options *options, const char *flag, nr_text *command)
{
    size_t index = 0;
    if (find_flag(options->command, flag, &index, NULL) != NR_OK || options->typed[index] == NULL) {
        return;
    }
    nr_command_word(command, flag);
    if (nr_flag_at(options->command, index)->value != NULL) {
        nr_command_word(command, options->typed[index]);
    }
}
