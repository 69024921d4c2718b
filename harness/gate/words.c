/* Turns a run of a gate into a command line. */
#include "fuzz/run/programs.h"
#include "gate/runs.h"
#include "input/suggest.h"
#include "input/units.h"

#include <glob.h>
#include <string.h>
#include <unistd.h>

typedef struct line {
    const nr_gate *gate;
    const nr_gate_run *run;
    const nr_command *command;
    json_t *words;
    bool failed;
} line;

static void add_word(line *self, const char *word)
{
    self->failed |= json_array_append_new(self->words, json_string_nocheck(word)) != 0;
}

/* Takes `text`. */
static void add_text(line *self, nr_text *text)
{
    self->failed |= text->failed;
    add_word(self, nr_text_string(text));
    nr_text_free(text);
}

static bool is_path(const nr_flag *flag, const char *value)
{
    static const nr_unit bare[] = {{"", 1}, {0}};
    double number = 0;
    if (value[0] == '\0') {
        return false;
    }
    if (strcmp(flag->name, "--part") == 0 || strcmp(flag->name, "--profile") == 0) {
        return strpbrk(value, "./") != NULL;
    }
    if (strcmp(flag->name, "--target") == 0) {
        return strcmp(value, "ref") != 0;
    }
    if (strcmp(flag->name, "--waf") == 0) {
        return nr_parse_quantity(value, bare, &number, NULL) != NR_OK;
    }
    return strstr(flag->value, "FILE") != NULL;
}

static void add_value(line *self, const nr_flag *flag, const char *value)
{
    const char *joints = strchr(flag->value, ',') != NULL ? "," : "";
    nr_text word = {0};
    do {
        nr_text item = {0};
        nr_text_add_bytes(&item, value, strcspn(value, joints));
        value += strcspn(value, joints);
        const char *text =
            nr_text_string(&item) + (*joints ? strspn(nr_text_string(&item), " ") : 0);
        if (is_path(flag, text)) {
            nr_gate_add_path(self->gate, text, &word);
        } else {
            nr_text_add(&word, text);
        }
        nr_text_add(&word, *value != '\0' ? "," : "");
        self->failed |= item.failed;
        nr_text_free(&item);
    } while (*value++ != '\0');
    add_text(self, &word);
}

static nr_status add_known_flag(line *self, const nr_flag *flag, const json_t *value,
                                nr_error *error)
{
    const char *key = flag->name + strlen("--");
    if (nr_flag_is_local(flag)) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "\"%s\" is not for a step; give the gate %s",
                            key, flag->name);
    }
    if (json_is_boolean(value) != (flag->value == NULL)) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "\"%s\" takes %s", key,
                            flag->value != NULL ? flag->value : "true or false");
    }
    if (!json_is_false(value)) {
        add_word(self, flag->name);
    }
    if (flag->value != NULL) {
        add_value(self, flag, json_string_value(value));
    }
    return NR_OK;
}

static nr_status add_flag(line *self, const char *key, const json_t *value, nr_error *error)
{
    nr_suggestion suggestion = {.typed = key};
    const nr_flag *flag = NULL;
    for (size_t i = 0; (flag = nr_flag_at(self->command, i)) != NULL; i++) {
        if (strcmp(flag->name + strlen("--"), key) == 0) {
            return add_known_flag(self, flag, value, error);
        }
        nr_suggestion_offer(&suggestion, flag->name + strlen("--"));
    }
    return nr_suggestion_refuse(
        &suggestion, "key", "the keys are the command's flags, and \"files\" or \"topics\"", error);
}

static nr_status add_matches(line *self, const char *operand, nr_error *error)
{
    nr_text pattern = {0};
    for (const char *at = nr_text_string(&self->gate->folder); *at && operand[0] != '/'; at++) {
        nr_text_printf(&pattern, "%s%c", strchr("*?[\\", *at) != NULL ? "\\" : "", *at);
    }
    nr_text_add(&pattern, operand);
    glob_t matches = {0};
    const int outcome = glob(nr_text_string(&pattern), GLOB_ERR, NULL, &matches);
    for (size_t i = 0; outcome == 0 && i < matches.gl_pathc; i++) {
        add_word(self, matches.gl_pathv[i]);
    }
    globfree(&matches);
    self->failed |= pattern.failed || outcome == GLOB_NOSPACE;
    nr_text_free(&pattern);
    return outcome == 0
               ? NR_OK
               : nr_error_set(error, NR_ERR_NOT_FOUND, "no file matches '%s' in %s", operand,
                              self->gate->folder.length > 0 ? self->gate->folder.bytes : "./");
}

static nr_status add_operand(line *self, const char *operand, nr_error *error)
{
    if (strstr(self->command->operands, "TOPIC") != NULL) {
        add_word(self, operand);
        return NR_OK;
    }
    nr_text path = {0};
    nr_gate_add_path(self->gate, operand, &path);
    if (access(nr_text_string(&path), F_OK) == 0) {
        add_text(self, &path);
        return NR_OK;
    }
    nr_text_free(&path);
    return add_matches(self, operand, error);
}

static nr_status add_own_corpus(line *self, nr_error *error)
{
    const nr_path folder = nr_fuzz_find_corpora();
    add_word(self, folder.text);
    return folder.text[0] != '\0'
               ? NR_OK
               : nr_error_set(error, NR_ERR_NOT_FOUND,
                              "it has no \"files\", and nandrig's own corpus is not installed");
}

static nr_status add_words(line *self, nr_error *error)
{
    json_t *flags = self->run->flags;
    const json_t *operands = self->run->operands;
    nr_status status = NR_OK;
    for (void *at = json_object_iter(flags); at != NULL && status == NR_OK;
         at = json_object_iter_next(flags, at)) {
        status = add_flag(self, json_object_iter_key(at), json_object_iter_value(at), error);
    }
    if (operands == NULL && strcmp(self->run->command, "replay") == 0 && status == NR_OK) {
        status = add_own_corpus(self, error);
    }
    if (operands != NULL) {
        add_word(self, "--");
    }
    for (size_t i = 0; i < json_array_size(operands) && status == NR_OK; i++) {
        status = add_operand(self, json_string_value(json_array_get(operands, i)), error);
    }
    return self->failed ? nr_error_set(error, NR_ERR_MEMORY, "out of memory") : status;
}

nr_status nr_gate_run_words(const nr_gate *gate, const nr_gate_run *run, json_t **words,
                            nr_error *error)
{
    line self = {gate, run, nr_command_find(run->command), json_array(), false};
    nr_status status = add_words(&self, error);
    if (status == NR_OK) {
        nr_options options;
        status = nr_options_parse_list("", self.command, self.words, &options, error);
        nr_options_free(&options);
    }
    if (status != NR_OK) {
        json_decref(self.words);
    }
    *words = status == NR_OK ? self.words : NULL;
    return status;
}

void nr_gate_run_command(const char *program, const nr_gate_run *run, const json_t *words,
                         nr_text *command)
{
    nr_command_word(command, program);
    nr_command_word(command, run->command);
    for (size_t i = 0; i < json_array_size(words); i++) {
        nr_command_word(command, json_string_value(json_array_get(words, i)));
    }
}
