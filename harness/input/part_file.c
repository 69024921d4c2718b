/* Reads a part file into the settings from which the library derives a part. */
#include "input/part_file.h"

#include "input/json_keys.h"
#include "input/suggest.h"
#include "input/units.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    PATH_BYTES = 96,
    MOST_LABEL_BYTES = 1000,
    HEXADECIMAL = 16
};

static const char *const heading_keys[] = {"format", "version", "base", "name", "source", NULL};

typedef struct reader {
    const nr_part *base;
    nr_error *error;
    size_t count;
    nr_part_setting settings[NR_MOST_PART_SETTINGS];
} reader;

static nr_status refuse(const reader *self, const char *key, const char *wanted)
{
    return nr_error_set(self->error, NR_ERR_CORRUPT, "\"%s\" must be %s", key, wanted);
}

static nr_status pass_on(const reader *self, const nr_part_key *key)
{
    return nr_error_set(self->error, NR_ERR_CORRUPT, "\"%s\": %s", key->name, self->error->message);
}

static nr_status add(reader *self, const nr_part_key *key, double value)
{
    if (self->count == NR_MOST_PART_SETTINGS) {
        return refuse(self, key->name, "shorter");
    }
    self->settings[self->count++] = (nr_part_setting){key->name, value};
    return NR_OK;
}

static nr_status read_number(reader *self, const nr_part_key *key, const json_t *value)
{
    if (json_is_number(value)) {
        return add(self, key, json_number_value(value));
    }
    if (!json_is_string(value)) {
        return refuse(self, key->name, key->form == NR_KEY_LIST ? "made of numbers" : "a number");
    }
    uint64_t number = 0;
    if (nr_parse_integer(json_string_value(value), 0, UINT32_MAX, &number, self->error) != NR_OK) {
        return pass_on(self, key);
    }
    return add(self, key, (double)number);
}

static nr_status read_time(reader *self, const nr_part_key *key, const json_t *value)
{
    static const nr_unit units[] = {{"ns", 1},   {"us", 1e3}, {"\u00B5s", 1e3}, {"\u03BCs", 1e3},
                                    {"ms", 1e6}, {"s", 1e9},  {NULL, 0}};
    if (!json_is_string(value)) {
        return refuse(self, key->name, "a time with its unit, such as \"25us\"");
    }
    double nanoseconds = 0;
    if (nr_parse_quantity(json_string_value(value), units, &nanoseconds, self->error) != NR_OK) {
        return pass_on(self, key);
    }
    return add(self, key, round(nanoseconds));
}

static size_t hex_digits(const nr_part_key *key)
{
    return key->members[0].most > UINT8_MAX ? 2 * sizeof(uint16_t) : 2;
}

static nr_status refuse_hex(const reader *self, const nr_part_key *key)
{
    return refuse(self, key->name,
                  hex_digits(key) == 2 ? "hexadecimal bytes, such as \"2C 24\""
                                       : "hexadecimal words, such as \"00EC 0034\"");
}

static nr_status read_hex_line(reader *self, const nr_part_key *key, const json_t *line)
{
    const char *text = json_string_value(line);
    if (text == NULL || text[strspn(text, " ")] == '\0') {
        return refuse_hex(self, key);
    }
    nr_status status = NR_OK;
    while (status == NR_OK && *(text += strspn(text, " ")) != '\0') {
        if (strspn(text, "0123456789abcdefABCDEF") != hex_digits(key)) {
            return refuse_hex(self, key);
        }
        status = add(self, key, (double)strtoul(text, NULL, HEXADECIMAL));
        text += hex_digits(key);
    }
    return status;
}

static nr_status read_row(reader *self, const nr_part_key *key, json_t *row)
{
    const char *names[NR_MOST_KEY_MEMBERS + 1] = {0};
    for (size_t i = 0; i < key->member_count; i++) {
        names[i] = key->members[i].name;
    }
    if (names[0] == NULL && json_array_size(row) != key->member_count) {
        return refuse(self, key->name, "a list of pairs, such as [[0, 2], [1, 3]]");
    }
    if (names[0] != NULL && nr_json_known_keys(row, names, self->error) != NR_OK) {
        return pass_on(self, key);
    }
    nr_status status = NR_OK;
    for (size_t i = 0; i < key->member_count && status == NR_OK; i++) {
        const json_t *member = names[i] ? json_object_get(row, names[i]) : json_array_get(row, i);
        status = member != NULL ? read_number(self, key, member)
                                : nr_error_set(self->error, NR_ERR_CORRUPT,
                                               "each entry of \"%s\" must be an object with \"%s\"",
                                               key->name, names[i]);
    }
    return status;
}

static nr_status read_list(reader *self, const nr_part_key *key, const json_t *list)
{
    nr_status status =
        json_array_size(list) > 0 ? NR_OK : refuse(self, key->name, "a list that is not empty");
    for (size_t i = 0; i < json_array_size(list) && status == NR_OK; i++) {
        json_t *item = json_array_get(list, i);
        if (key->form == NR_KEY_HEX) {
            status = read_hex_line(self, key, item);
        } else {
            status =
                key->member_count > 1 ? read_row(self, key, item) : read_number(self, key, item);
        }
    }
    return status;
}

static nr_status read_value(reader *self, const nr_part_key *key, const json_t *value)
{
    switch (key->form) {
    case NR_KEY_SWITCH:
        return json_is_boolean(value) ? add(self, key, json_is_true(value))
                                      : refuse(self, key->name, "true or false");
    case NR_KEY_TIME:
        return read_time(self, key, value);
    case NR_KEY_HEX:
        return json_is_array(value) ? read_list(self, key, value) : read_hex_line(self, key, value);
    case NR_KEY_LIST:
        return read_list(self, key, value);
    default:
        return read_number(self, key, value);
    }
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* The first key inside the group `path`, of the part's family or with NULL of any. */
static const nr_part_key *first_within(const nr_part *part, const char *path)
{
    const nr_part_key *key = NULL;
    for (size_t i = 0; (key = nr_part_key_at(part, i)) != NULL; i++) {
        if (starts_with(key->name, path) && key->name[strlen(path)] == '.') {
            break;
        }
    }
    return key;
}

/* `group` is empty, or ends with a dot. */
static nr_status refuse_unknown(const reader *self, const char *group, const char *name)
{
    nr_text names = {0};
    const nr_part_key *key = NULL;
    for (size_t i = 0; group[0] == '\0' && heading_keys[i] != NULL; i++) {
        nr_text_add_bytes(&names, heading_keys[i], strlen(heading_keys[i]) + 1);
    }
    for (size_t i = 0; (key = nr_part_key_at(self->base, i)) != NULL; i++) {
        if (starts_with(key->name, group)) {
            const char *rest = key->name + strlen(group);
            nr_text_add_bytes(&names, rest, strcspn(rest, "."));
            nr_text_add_bytes(&names, "", 1);
        }
    }
    nr_suggestion suggestion = {.typed = name};
    for (size_t at = 0; !names.failed && at < names.length; at += strlen(names.bytes + at) + 1) {
        nr_suggestion_offer(&suggestion, names.bytes + at);
    }
    char hint[PATH_BYTES];
    snprintf(hint, sizeof hint, "'nandrig parts --show %s' prints the keys",
             nr_part_describe(self->base)->name);
    const nr_status status = nr_suggestion_refuse(&suggestion, "key", hint, self->error);
    nr_text_free(&names);
    if (group[0] != '\0') {
        nr_error_set(self->error, status, "in \"%.*s\": %s", (int)strlen(group) - 1, group,
                     self->error->message);
    }
    return status;
}

static bool is_heading(const char *path)
{
    size_t i = 0;
    while (heading_keys[i] != NULL && strcmp(heading_keys[i], path) != 0) {
        i++;
    }
    return heading_keys[i] != NULL;
}

/* Reads a value. A group is only checked, and its members are left to the caller. */
static nr_status read_member(reader *self, const char *group, const char *name, const json_t *value)
{
    char path[PATH_BYTES];
    snprintf(path, sizeof path, "%s%s", group, name);
    if (strchr(name, '.') != NULL) {
        return refuse_unknown(self, group, name);
    }
    const nr_part_key *key = nr_part_find_key(self->base, path);
    const nr_part_key *inner = first_within(self->base, path);
    if (key != NULL) {
        return read_value(self, key, value);
    }
    if (inner != NULL && !json_is_object(value)) {
        return nr_error_set(self->error, NR_ERR_CORRUPT,
                            "\"%s\" must be an object, with keys such as \"%.*s\"", path,
                            (int)strcspn(inner->name + strlen(path) + 1, "."),
                            inner->name + strlen(path) + 1);
    }
    if (inner != NULL || is_heading(path)) {
        return NR_OK;
    }
    if (nr_part_find_key(NULL, path) != NULL || first_within(NULL, path) != NULL) {
        return nr_error_set(self->error, NR_ERR_UNSUPPORTED,
                            "\"%s\" cannot be set in the %s family", path,
                            nr_part_describe(self->base)->family);
    }
    return refuse_unknown(self, group, name);
}

/* NOLINTNEXTLINE(misc-no-recursion): it goes no deeper than the keys' names do. */
static nr_status read_group(reader *self, const char *group, json_t *object)
{
    nr_status status = NR_OK;
    for (void *at = json_object_iter(object); at != NULL && status == NR_OK;
         at = json_object_iter_next(object, at)) {
        const char *name = json_object_iter_key(at);
        json_t *value = json_object_iter_value(at);
        status = read_member(self, group, name, value);
        if (status == NR_OK && json_is_object(value)) {
            char inner[PATH_BYTES];
            snprintf(inner, sizeof inner, "%s%s.", group, name);
            status = read_group(self, inner, value);
        }
    }
    return status;
}

static nr_status read_label(const reader *self, const json_t *root, const char *key,
                            const char **label)
{
    const json_t *value = json_object_get(root, key);
    *label = json_string_value(value);
    bool is_line = *label != NULL && **label != '\0' && strlen(*label) <= MOST_LABEL_BYTES;
    for (const char *at = *label; is_line && *at != '\0'; at++) {
        is_line = (unsigned char)*at >= ' ';
    }
    if (value == NULL || is_line) {
        return NR_OK;
    }
    return nr_error_set(self->error, NR_ERR_CORRUPT,
                        "\"%s\" must be one line of text, of 1 to %d bytes", key, MOST_LABEL_BYTES);
}

static nr_status read_base(reader *self, const json_t *root)
{
    const char *name = json_string_value(json_object_get(root, "base"));
    if (name == NULL) {
        return refuse(self, "base", "the name of a built-in part; 'nandrig parts' lists them");
    }
    self->base = nr_part_find(name);
    if (self->base != NULL) {
        return NR_OK;
    }
    const nr_status status = nr_refuse_part_name(name, self->error);
    return nr_error_set(self->error, status, "\"base\": %s", self->error->message);
}

static nr_status read_root(reader *self, json_t *root, const char *name, nr_part **part)
{
    nr_part_labels labels = {.name = name};
    nr_status status = read_base(self, root);
    if (status == NR_OK) {
        status = read_label(self, root, "name", &labels.number);
    }
    if (status == NR_OK) {
        status = read_label(self, root, "source", &labels.source);
    }
    if (status == NR_OK) {
        status = read_group(self, "", root);
    }
    if (status != NR_OK) {
        return status;
    }
    labels.source = labels.source != NULL ? labels.source : "a part file";
    char why[NR_PART_WHY_BYTES];
    status = nr_part_derive_labelled(self->base, &labels, self->settings, self->count, part, why);
    return status == NR_OK ? NR_OK : nr_error_set(self->error, status, "%s", why);
}

nr_status nr_refuse_part_name(const char *name, nr_error *error)
{
    nr_suggestion suggestion = {.typed = name};
    for (size_t i = 0; nr_part_at(i) != NULL; i++) {
        nr_suggestion_offer(&suggestion, nr_part_describe(nr_part_at(i))->name);
    }
    return nr_suggestion_refuse(&suggestion, "part", "'nandrig parts' lists them", error);
}

nr_status nr_part_file_parse(const char *name, const void *bytes, size_t count, nr_part **part,
                             nr_error *error)
{
    json_t *root = NULL;
    nr_status status =
        nr_json_from_bytes(name, bytes, count, NR_PART_FORMAT, NR_PART_VERSION, &root, error);
    if (status != NR_OK) {
        return status;
    }
    nr_error cause;
    reader self = {.error = &cause};
    status = read_root(&self, root, name, part);
    json_decref(root);
    return status == NR_OK ? NR_OK : nr_error_set(error, status, "%s: %s", name, cause.message);
}
