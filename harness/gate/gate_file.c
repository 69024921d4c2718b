/* Reads a gate file, but for its steps. */
#include "gate/gate_file.h"

#include "input/json_keys.h"
#include "input/units.h"

#include <stdlib.h>
#include <string.h>

#define FORMAT "nandrig-gate"

enum {
    VERSION = 1
};

static const double DEFAULT_TOLERANCE = 0.05;

static nr_status read_share(const json_t *tolerance, const char *key, double *share,
                            nr_error *error)
{
    static const nr_unit percent[] = {{"%", 0.01}, {0}};
    const json_t *value = json_object_get(tolerance, key);
    *share = DEFAULT_TOLERANCE;
    if (value == NULL) {
        return NR_OK;
    }
    if (!json_is_string(value) ||
        nr_parse_quantity(json_string_value(value), percent, share, NULL) != NR_OK || *share >= 1) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "\"tolerance\": \"%s\" must be text such as \"5%%\", and under 100%%",
                            key);
    }
    return NR_OK;
}

static nr_status read_tolerance(nr_gate *gate, nr_error *error)
{
    static const char *const keys[] = {"life", "write_amplification", "either_way", NULL};
    json_t *given = json_object_get(gate->root, "tolerance");
    const json_t *either_way = json_object_get(given, "either_way");
    if (given != NULL && !json_is_object(given)) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "\"tolerance\" must be like { \"life\": \"5%%\" }");
    }
    if (either_way != NULL && !json_is_boolean(either_way)) {
        return nr_error_set(error, NR_ERR_CORRUPT, "\"either_way\" must be true or false");
    }
    nr_gate_tolerance *tolerance = &gate->tolerance;
    tolerance->either_way = json_is_true(either_way);
    nr_status status = nr_json_known_keys(given, keys, error);
    if (status == NR_OK) {
        status = read_share(given, "life", &tolerance->life, error);
    }
    if (status == NR_OK) {
        status = read_share(given, "write_amplification", &tolerance->write_amplification, error);
    }
    return status;
}

static bool has_words(const json_t *value)
{
    const char *text = json_string_value(value);
    return text != NULL && text[strspn(text, " \t\r\n")] != '\0';
}

static nr_status add_waiver(nr_gate *gate, json_t *waiver, nr_error *error)
{
    static const char *const keys[] = {"id", "reason", NULL};
    const json_t *id = json_object_get(waiver, "id");
    json_t *reason = json_object_get(waiver, "reason");
    const nr_status status = nr_json_known_keys(waiver, keys, error);
    if (status != NR_OK) {
        return status;
    }
    if (!has_words(id) || !has_words(reason)) {
        return nr_error_set(error, NR_ERR_CORRUPT, "it needs an \"id\" and a \"reason\", as text");
    }
    if (json_object_get(gate->waivers, json_string_value(id)) != NULL) {
        return nr_error_set(error, NR_ERR_CORRUPT, "'%s' is waived twice", json_string_value(id));
    }
    return json_object_set(gate->waivers, json_string_value(id), reason) == 0
               ? NR_OK
               : nr_error_set(error, NR_ERR_MEMORY, "out of memory");
}

typedef nr_status entry_reader(nr_gate *gate, json_t *entry, nr_error *error);

static nr_status read_list(nr_gate *gate, const char *key, const char *noun, entry_reader *read,
                           nr_error *error)
{
    const json_t *list = json_object_get(gate->root, key);
    if (list != NULL && !json_is_array(list)) {
        return nr_error_set(error, NR_ERR_CORRUPT, "\"%s\" must be a list", key);
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *entry = json_array_get(list, i);
        const nr_status status = json_is_object(entry)
                                     ? read(gate, entry, error)
                                     : nr_error_set(error, NR_ERR_CORRUPT, "it is not an object");
        if (status != NR_OK) {
            return nr_error_set(error, status, "%s %zu: %s", noun, i + 1, error->message);
        }
    }
    return NR_OK;
}

static nr_status read_gate(nr_gate *gate, nr_error *error)
{
    static const char *const keys[] = {"format",    "version", "note",    "baseline",
                                       "tolerance", "steps",   "waivers", NULL};
    const json_t *baseline = json_object_get(gate->root, "baseline");
    gate->baseline = json_string_value(baseline);
    nr_status status = nr_json_known_keys(gate->root, keys, error);
    if (status == NR_OK && baseline != NULL && !has_words(baseline)) {
        status = nr_error_set(error, NR_ERR_CORRUPT, "\"baseline\" must be the path of a file");
    }
    if (status == NR_OK) {
        status = read_tolerance(gate, error);
    }
    if (status == NR_OK) {
        status = read_list(gate, "steps", "step", nr_gate_add_step, error);
    }
    if (status == NR_OK && gate->run_count == 0) {
        status = nr_error_set(error, NR_ERR_CORRUPT, "it has no \"steps\", so nothing would run");
    }
    return status == NR_OK ? read_list(gate, "waivers", "waiver", add_waiver, error) : status;
}

nr_status nr_gate_parse(const char *name, const void *bytes, size_t count, nr_gate *gate,
                        nr_error *error)
{
    *gate = (nr_gate){.waivers = json_object()};
    const char *slash = strrchr(name, '/');
    nr_text_add_bytes(&gate->folder, name, slash != NULL ? (size_t)(slash + 1 - name) : 0);
    /* Or a path that the file gives in full could pass for one that starts from its folder. */
    nr_text_add(&gate->folder, name[0] == '/' ? "./" : "");
    if (gate->waivers == NULL || gate->folder.failed) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    nr_status status = nr_json_from_bytes(name, bytes, count, FORMAT, VERSION, &gate->root, error);
    if (status != NR_OK) {
        return status;
    }
    nr_error cause;
    status = read_gate(gate, &cause);
    return status == NR_OK ? NR_OK : nr_error_set(error, status, "%s: %s", name, cause.message);
}

void nr_gate_free(nr_gate *gate)
{
    for (size_t i = 0; i < gate->run_count; i++) {
        json_decref(gate->runs[i].flags);
    }
    free(gate->runs);
    json_decref(gate->waivers);
    json_decref(gate->root);
    nr_text_free(&gate->folder);
    *gate = (nr_gate){0};
}

void nr_gate_add_path(const nr_gate *gate, const char *path, nr_text *text)
{
    nr_text_printf(text, "%s%s", path[0] == '/' ? "" : nr_text_string(&gate->folder), path);
}

const char *nr_gate_own_path(const nr_gate *gate, const char *path)
{
    const size_t length = gate->folder.length;
    return strncmp(path, nr_text_string(&gate->folder), length) == 0 ? path + length : path;
}
