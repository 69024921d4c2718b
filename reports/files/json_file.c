/* JSON files that carry the name and version of their format. */
#include <nandrig/internal/json_file.h>

#include "files/descriptor.h"

#include <errno.h>
#include <nandrig/internal/file.h>
#include <string.h>

enum {
    INDENT = 2
};

/* Jansson spends a hundred times more memory on "{}," than the file does, so a limit on bytes alone
 * would bound little. */
static size_t count_values(const nr_text *text)
{
    size_t values = 0;
    bool quoted = false;
    for (size_t i = 0; i < text->length; i++) {
        const char byte = text->bytes[i];
        if (byte == '"') {
            quoted = !quoted;
        } else if (quoted) {
            i += byte == '\\';
        } else {
            values += byte == ',' || byte == '[' || byte == '{';
        }
    }
    return values;
}

static nr_status explain(const char *name, const json_error_t *problem, nr_error *error)
{
    const enum json_error_code code = json_error_code(problem);
    /* Jansson leaves the text empty after most failed allocations. */
    if (!problem->text[0] || code == json_error_out_of_memory) {
        return nr_system_error(error, ENOMEM, "read", name);
    }
    const char *advice = "";
    if (code == json_error_invalid_utf8) {
        advice = "; save the file as UTF-8";
    } else if (code == json_error_premature_end_of_input) {
        advice = "; the file is cut short";
    }
    return nr_error_set(error, NR_ERR_CORRUPT, "%s:%d:%d: %s%s", name, problem->line,
                        problem->column, problem->text, advice);
}

nr_status nr_json_parse(const char *name, const nr_text *text, json_t **root, nr_error *error)
{
    return nr_json_parse_up_to(name, text, NR_JSON_VALUES, root, error);
}

nr_status nr_json_parse_up_to(const char *name, const nr_text *text, size_t most_values,
                              json_t **root, nr_error *error)
{
    *root = NULL;
    if (text->failed) {
        return nr_system_error(error, ENOMEM, "read", name);
    }
    if (text->length == 0) {
        return nr_error_set(error, NR_ERR_CORRUPT, "%s: the file is empty", name);
    }
    if (count_values(text) > most_values) {
        return nr_error_set(error, NR_ERR_RANGE, "%s: more than the limit of %zu values", name,
                            most_values);
    }
    json_error_t problem = {0};
    json_t *value = json_loadb(text->bytes, text->length, JSON_REJECT_DUPLICATES, &problem);
    if (!value) {
        return explain(name, &problem, error);
    }
    if (!json_is_object(value)) {
        json_decref(value);
        return nr_error_set(error, NR_ERR_CORRUPT, "%s: expected a JSON object, not a list", name);
    }
    *root = value;
    return NR_OK;
}

nr_status nr_json_load(const char *path, size_t limit, json_t **root, nr_error *error)
{
    *root = NULL;
    nr_text text;
    nr_status status = nr_file_read_text(path, limit, &text, error);
    if (status == NR_OK) {
        status = nr_json_parse(path, &text, root, error);
    }
    nr_text_free(&text);
    return status;
}

nr_status nr_json_check_format(const char *name, const json_t *root, const char *format, int newest,
                               nr_error *error)
{
    const char *found = json_string_value(json_object_get(root, "format"));
    if (!found) {
        return nr_error_set(error, NR_ERR_CORRUPT, "%s: \"format\": \"%s\" is missing", name,
                            format);
    }
    if (strcmp(found, format) != 0) {
        return nr_error_set(error, NR_ERR_CORRUPT, "%s: its format is \"%s\", not \"%s\"", name,
                            found, format);
    }
    const json_int_t version = json_integer_value(json_object_get(root, "version"));
    if (version < 1) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "%s: \"version\" must be a whole number, such as %d", name, newest);
    }
    if (version > newest) {
        return nr_error_set(error, NR_ERR_UNSUPPORTED,
                            "%s: %s version %" JSON_INTEGER_FORMAT
                            " needs a newer nandrig; this one reads up to version %d",
                            name, format, version, newest);
    }
    return NR_OK;
}

static int collect(const char *bytes, size_t count, void *text)
{
    nr_text_add_bytes(text, bytes, count);
    return 0;
}

void nr_text_add_json(nr_text *text, const json_t *root)
{
    if (!root || json_dump_callback(root, collect, text, JSON_INDENT(INDENT)) != 0) {
        text->failed = true;
    }
    nr_text_add(text, "\n");
}
