/* Reads a step of a gate file, and makes a run for each of its parts and seeds. */
#include "gate/gate_file.h"
#include "input/suggest.h"
#include "input/units.h"

#include <inttypes.h>
#include <nandrig/part.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"

enum {
    LONGEST_NAME = 60 /* of a step, and of a part within a run's name */
};

static const struct {
    const char *name;
    const char *operands; /* their key */
} COMMANDS[] = {
    {"conform", "topics"}, {"run", "files"}, {"qualify", ""},
    {"powercut", ""},      {"project", ""},  {"replay", "files"},
};

typedef struct step {
    nr_gate_run run; /* what its runs share */
    const char *operands_key;
    json_t *parts; /* each list is empty unless the step has several runs by it */
    json_t *seeds;
} step;

static nr_status without_memory(nr_error *error)
{
    return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
}

static nr_status too_many(nr_error *error)
{
    return nr_error_set(error, NR_ERR_RANGE, "a gate has at most %d runs", NR_GATE_MOST_RUNS);
}

static nr_status read_command(step *self, const json_t *entry, nr_error *error)
{
    static const char known[] = "a step takes conform, run, qualify, powercut, project or replay";
    const char *command = json_string_value(json_object_get(entry, "command"));
    if (command == NULL) {
        return nr_error_set(error, NR_ERR_CORRUPT, "it needs a \"command\"; %s", known);
    }
    nr_suggestion suggestion = {.typed = command};
    for (size_t i = 0; i < sizeof COMMANDS / sizeof COMMANDS[0]; i++) {
        if (strcmp(command, COMMANDS[i].name) == 0) {
            self->run.command = COMMANDS[i].name;
            self->operands_key = COMMANDS[i].operands;
            return NR_OK;
        }
        nr_suggestion_offer(&suggestion, COMMANDS[i].name);
    }
    return nr_suggestion_refuse(&suggestion, "command", known, error);
}

static nr_status read_name(step *self, const nr_gate *gate, const json_t *entry, nr_error *error)
{
    const json_t *given = json_object_get(entry, "name");
    const char *name = given != NULL ? json_string_value(given) : self->run.command;
    const size_t length = name != NULL ? strspn(name, NAME_CHARACTERS) : 0;
    if (length == 0 || length > LONGEST_NAME || name[length] != '\0') {
        return nr_error_set(
            error, NR_ERR_CORRUPT,
            "\"name\" is a folder's too, so it takes 1 to %d letters, digits, - or _",
            LONGEST_NAME);
    }
    for (size_t i = 0; i < gate->run_count; i++) {
        if (strcmp(gate->runs[i].step, name) == 0) {
            return nr_error_set(error, NR_ERR_CORRUPT,
                                "an earlier step is called '%s'; give each its own \"name\"", name);
        }
    }
    self->run.step = name;
    return NR_OK;
}

/* A new reference to the value as it would be typed; NULL unless it is text or a number. */
static json_t *spell(json_t *value)
{
    if (json_is_integer(value)) {
        return json_sprintf("%" JSON_INTEGER_FORMAT, json_integer_value(value));
    }
    if (json_is_real(value)) {
        return json_sprintf("%.15g", json_real_value(value));
    }
    return json_is_string(value) ? json_incref(value) : NULL;
}

static nr_status read_choices(json_t *choices, const json_t *list, nr_error *error)
{
    bool sound = json_array_size(list) > 0;
    for (size_t i = 0; i < json_array_size(list) && sound; i++) {
        sound = json_array_append_new(choices, spell(json_array_get(list, i))) == 0;
    }
    return sound ? NR_OK
                 : nr_error_set(error, NR_ERR_CORRUPT, "a list holds one or more names or numbers");
}

static nr_status read_seed_range(step *self, const char *text, nr_error *error)
{
    uint64_t first = 0;
    uint64_t last = 0;
    const nr_status status = nr_parse_range(text, &first, &last, error);
    if (status != NR_OK) {
        return status;
    }
    if (last - first >= NR_GATE_MOST_RUNS) {
        return too_many(error);
    }
    int failed = 0;
    for (uint64_t seed = first; seed <= last; seed++) {
        failed |= json_array_append_new(self->seeds, json_sprintf("%" PRIu64, seed));
    }
    return failed ? without_memory(error) : NR_OK;
}

static nr_status choose_all_parts(step *self, nr_error *error)
{
    int failed = 0;
    for (size_t i = 0; nr_part_at(i) != NULL; i++) {
        const char *name = nr_part_describe(nr_part_at(i))->name;
        failed |= json_array_append_new(self->parts, json_string(name));
    }
    return failed ? without_memory(error) : NR_OK;
}

static nr_status read_operands(step *self, const json_t *list, nr_error *error)
{
    bool sound = json_array_size(list) > 0;
    for (size_t i = 0; i < json_array_size(list); i++) {
        sound &= json_string_length(json_array_get(list, i)) > 0;
    }
    self->run.operands = list;
    return sound ? NR_OK : nr_error_set(error, NR_ERR_CORRUPT, "expected a list of names");
}

static nr_status read_key(step *self, const char *key, json_t *value, nr_error *error)
{
    const char *text = json_is_string(value) ? json_string_value(value) : "";
    const bool is_part = strcmp(key, "part") == 0;
    const bool is_seed = strcmp(key, "seed") == 0;
    if (strcmp(key, "command") == 0 || strcmp(key, "name") == 0 || strcmp(key, "note") == 0) {
        return NR_OK;
    }
    if (key[0] != '\0' && strcmp(key, self->operands_key) == 0) {
        return read_operands(self, value, error);
    }
    if ((is_part || is_seed) && json_is_array(value)) {
        return read_choices(is_part ? self->parts : self->seeds, value, error);
    }
    if (is_seed && strstr(text, "..") != NULL) {
        return read_seed_range(self, text, error);
    }
    /* project compares the parts in one report. */
    if (is_part && strcasecmp(text, "all") == 0 && strcmp(self->run.command, "project") != 0) {
        return choose_all_parts(self, error);
    }
    json_t *typed = json_is_boolean(value) ? value : spell(value);
    return json_object_set_new(self->run.flags, key, typed) == 0
               ? NR_OK
               : nr_error_set(error, NR_ERR_CORRUPT, "expected text, a number, true or false");
}

/* Sets the flag, if there is a choice, and adds what tells it from the others to the run's name. */
static int choose(nr_gate_run *run, const char *key, const char *joint, json_t *choice)
{
    if (choice == NULL) {
        return 0;
    }
    const char *slash = strrchr(json_string_value(choice), '/');
    const char *stem = slash != NULL ? slash + 1 : json_string_value(choice);
    const char *ending = strrchr(stem, '.');
    const size_t length = ending != NULL ? (size_t)(ending - stem) : strlen(stem);
    char *end = run->name + strlen(run->name);
    snprintf(end, sizeof run->name - (size_t)(end - run->name), "%s%.*s", joint,
             (int)(length < LONGEST_NAME ? length : LONGEST_NAME), stem);
    while (*(end += strspn(end, NAME_CHARACTERS)) != '\0') {
        *end = '_';
    }
    return json_object_set(run->flags, key, choice);
}

static nr_status add_run(nr_gate *gate, const step *self, size_t part, size_t seed, nr_error *error)
{
    nr_gate_run *run = &gate->runs[gate->run_count++];
    *run = self->run;
    run->flags = json_copy(self->run.flags);
    snprintf(run->name, sizeof run->name, "%s", run->step);
    if (run->flags == NULL || choose(run, "part", "-", json_array_get(self->parts, part)) != 0 ||
        choose(run, "seed", "-seed-", json_array_get(self->seeds, seed)) != 0) {
        return without_memory(error);
    }
    for (const nr_gate_run *earlier = gate->runs; earlier < run; earlier++) {
        if (strcmp(earlier->name, run->name) == 0) {
            return nr_error_set(error, NR_ERR_CORRUPT, "two runs would be called '%s'", run->name);
        }
    }
    return NR_OK;
}

static nr_status add_runs(nr_gate *gate, step *self, nr_error *error)
{
    const size_t parts = json_array_size(self->parts) > 0 ? json_array_size(self->parts) : 1;
    const size_t seeds = json_array_size(self->seeds) > 0 ? json_array_size(self->seeds) : 1;
    if (parts > (NR_GATE_MOST_RUNS - gate->run_count) / seeds) {
        return too_many(error);
    }
    self->run.runs_of_step = parts * seeds;
    nr_gate_run *runs = realloc(gate->runs, (gate->run_count + parts * seeds) * sizeof *runs);
    if (runs == NULL) {
        return without_memory(error);
    }
    gate->runs = runs;
    nr_status status = NR_OK;
    for (size_t i = 0; i < parts * seeds && status == NR_OK; i++) {
        status = add_run(gate, self, i / seeds, i % seeds, error);
    }
    return status;
}

static nr_status read_keys(step *self, json_t *entry, nr_error *error)
{
    for (void *at = json_object_iter(entry); at != NULL; at = json_object_iter_next(entry, at)) {
        const char *key = json_object_iter_key(at);
        const nr_status status = read_key(self, key, json_object_iter_value(at), error);
        if (status != NR_OK) {
            return nr_error_set(error, status, "\"%s\": %s", key, error->message);
        }
    }
    return NR_OK;
}

nr_status nr_gate_add_step(nr_gate *gate, json_t *entry, nr_error *error)
{
    step self = {
        .run = {.command = "", .flags = json_object()},
        .operands_key = "",
        .parts = json_array(),
        .seeds = json_array(),
    };
    nr_status status = self.run.flags != NULL && self.parts != NULL && self.seeds != NULL
                           ? read_command(&self, entry, error)
                           : without_memory(error);
    if (status == NR_OK) {
        status = read_name(&self, gate, entry, error);
    }
    if (status == NR_OK) {
        status = read_keys(&self, entry, error);
    }
    if (status == NR_OK) {
        status = add_runs(gate, &self, error);
    }
    json_decref(self.run.flags);
    json_decref(self.parts);
    json_decref(self.seeds);
    return status;
}
