/* Writes a part file, laid out by hand for people to edit: a time or a row keeps to one line. */
#include "input/part_file.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    HEX_PER_LINE = 16,
    PAIRS_PER_LINE = 8,
    SHORT_DIGITS = 15,
    EXACT_DIGITS = 17,
    NUMBER_BYTES = 32
};

static void new_line(nr_text *text, size_t depth)
{
    nr_text_printf(text, "\n%*s", (int)(2 * depth), "");
}

static void add_label(nr_text *text, const char *key, const char *value)
{
    nr_text valid = {0};
    nr_text_add_utf8(&valid, value);
    json_t *string = json_string(nr_text_string(&valid));
    char *quoted = json_dumps(string, JSON_ENCODE_ANY);
    text->failed |= valid.failed || quoted == NULL;
    nr_text_printf(text, ",\n  \"%s\": %s", key, quoted != NULL ? quoted : "");
    free(quoted);
    json_decref(string);
    nr_text_free(&valid);
}

static void add_number(nr_text *text, double value)
{
    char digits[NUMBER_BYTES];
    snprintf(digits, sizeof digits, "%.*g", SHORT_DIGITS, value);
    nr_text_printf(text, "%.*g", strtod(digits, NULL) == value ? SHORT_DIGITS : EXACT_DIGITS,
                   value);
}

static void add_time(nr_text *text, double nanoseconds)
{
    static const struct {
        const char *name;
        double scale;
    } units[] = {{"ms", 1e6}, {"us", 1e3}, {"ns", 1}};
    size_t unit = 0;
    while (units[unit].scale > 1 && fmod(nanoseconds, units[unit].scale) != 0) {
        unit++;
    }
    nr_text_printf(text, "\"%.0f%s\"", nanoseconds / units[unit].scale, units[unit].name);
}

static void add_hex(nr_text *text, const nr_part_key *key, const nr_part_setting *values,
                    size_t count, size_t depth)
{
    const int digits = key->members[0].most > UINT8_MAX ? 4 : 2;
    const bool is_long = count > HEX_PER_LINE;
    for (size_t i = 0; i < count; i++) {
        if (is_long && i % HEX_PER_LINE == 0) {
            nr_text_add(text, i == 0 ? "[" : "\",");
            new_line(text, depth + 1);
        }
        nr_text_printf(text, "%s%0*X", i % HEX_PER_LINE == 0 ? "\"" : " ", digits,
                       (unsigned)values[i].value);
    }
    nr_text_add(text, "\"");
    if (is_long) {
        new_line(text, depth);
        nr_text_add(text, "]");
    }
}

static void add_row(nr_text *text, const nr_part_key *key, const nr_part_setting *values,
                    size_t count)
{
    const bool is_object = key->members[0].name != NULL;
    nr_text_add(text, is_object ? "{" : "[");
    for (size_t i = 0; i < count; i++) {
        nr_text_add(text, i > 0 ? ", " : "");
        if (is_object) {
            nr_text_printf(text, "\"%s\": ", key->members[i].name);
        }
        add_number(text, values[i].value);
    }
    nr_text_add(text, is_object ? "}" : "]");
}

static void add_rows(nr_text *text, const nr_part_key *key, const nr_part_setting *values,
                     size_t count, size_t depth)
{
    const size_t per_line = key->members[0].name != NULL ? 1 : PAIRS_PER_LINE;
    for (size_t row = 0; row < count / key->member_count; row++) {
        nr_text_add(text, row == 0 ? "[" : ",");
        if (row % per_line == 0) {
            new_line(text, depth + 1);
        } else {
            nr_text_add(text, " ");
        }
        add_row(text, key, values + row * key->member_count, key->member_count);
    }
    new_line(text, depth);
    nr_text_add(text, "]");
}

static void add_value(nr_text *text, const nr_part_key *key, const nr_part_setting *values,
                      size_t count, size_t depth)
{
    if (key->form == NR_KEY_HEX) {
        add_hex(text, key, values, count, depth);
    } else if (key->member_count > 1) {
        add_rows(text, key, values, count, depth);
    } else if (key->form == NR_KEY_LIST) {
        add_row(text, key, values, count);
    } else if (key->form == NR_KEY_TIME) {
        add_time(text, values->value);
    } else if (key->form == NR_KEY_SWITCH) {
        nr_text_add(text, values->value != 0 ? "true" : "false");
    } else if (key->form == NR_KEY_REGISTER) {
        nr_text_printf(text, "\"0x%02X\"", (unsigned)values->value);
    } else {
        add_number(text, values->value);
    }
}

static size_t groups_in(const char *name)
{
    size_t groups = 0;
    for (; *name != '\0'; name++) {
        groups += *name == '.';
    }
    return groups;
}

static bool is_busy_time(const char *name)
{
    const char *last = strrchr(name, '.');
    return last != NULL && (strcmp(last, ".typ") == 0 || strcmp(last, ".max") == 0);
}

/* Closes the groups of `before` that `name` is not in. Returns what is left of `name`. */
static const char *close_groups(nr_text *text, const char *before, const char *name)
{
    size_t shared = 0;
    for (size_t i = 0; before[i] == name[i] && name[i] != '\0'; i++) {
        shared = name[i] == '.' ? i + 1 : shared;
    }
    for (size_t i = 0; i < groups_in(before + shared); i++) {
        if (i > 0 || !is_busy_time(before)) {
            new_line(text, groups_in(before) - i);
        }
        nr_text_add(text, "}");
    }
    return name + shared;
}

static void add_name(nr_text *text, const char *before, const char *name)
{
    const char *rest = close_groups(text, before, name);
    const char *gap = " ";
    nr_text_add(text, ",");
    for (size_t length = 0; rest[length] != '\0' || length == 0;) {
        rest += length > 0 ? length + 1 : 0;
        length = strcspn(rest, ".");
        if (rest[length] == '\0' && is_busy_time(name)) {
            nr_text_add(text, gap);
        } else {
            new_line(text, 1 + groups_in(name) - groups_in(rest));
        }
        nr_text_printf(text, "\"%.*s\": %s", (int)length, rest, rest[length] == '.' ? "{" : "");
        gap = "";
    }
}

void nr_part_file_render_settings(nr_text *text, const nr_part *base, const nr_part_labels *labels,
                                  const nr_part_setting *settings, size_t count)
{
    nr_text_printf(text, "{\n  \"format\": \"%s\",\n  \"version\": %d", NR_PART_FORMAT,
                   NR_PART_VERSION);
    add_label(text, "base", nr_part_describe(base)->name);
    add_label(text, "name", labels->number);
    add_label(text, "source", labels->source);
    const char *before = "";
    for (size_t at = 0, end = 0; at < count; at = end) {
        const char *name = settings[at].key;
        while (end < count && strcmp(settings[end].key, name) == 0) {
            end++;
        }
        add_name(text, before, name);
        add_value(text, nr_part_find_key(base, name), settings + at, end - at, 1 + groups_in(name));
        before = name;
    }
    close_groups(text, before, "");
    nr_text_add(text, "\n}\n");
}

void nr_part_file_render(nr_text *text, const nr_part *part)
{
    nr_part_setting settings[NR_MOST_PART_SETTINGS];
    const size_t count = nr_part_settings(part, settings);
    const char *base = nr_part_describe(part)->base;
    const nr_part_labels labels = nr_part_labels_of(part);
    text->failed |= count == 0;
    nr_part_file_render_settings(text, base != NULL ? nr_part_find(base) : part, &labels, settings,
                                 count);
}
