/* Reads mission files. */
#include "input/json_keys.h"
#include "input/mission.h"

#include <math.h>
#include <nandrig/internal/file.h>
#include <string.h>

#define FORMAT "nandrig-mission"

enum {
    VERSION = 1,
    MOST_BYTES = 1 << 20,
    OTHER_KEYS = 4
};

static nr_status spell_phase(json_t *phase, nr_text *text, nr_error *error)
{
    static const char *const keys[] = {"temperature", "time", "powered", NULL};
    const nr_status status = nr_json_known_keys(phase, keys, error);
    if (status != NR_OK) {
        return status;
    }
    const char *temperature = json_string_value(json_object_get(phase, "temperature"));
    const char *time = json_string_value(json_object_get(phase, "time"));
    const json_t *powered = json_object_get(phase, "powered");
    if (temperature == NULL || time == NULL || (powered != NULL && !json_is_boolean(powered)) ||
        strpbrk(temperature, ",:") != NULL || strpbrk(time, ",:") != NULL) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "each phase is like { \"temperature\": \"55C\", \"time\": \"8.5h\", "
                            "\"powered\": true }");
    }
    nr_text_printf(text, "%s%s:%s:%s", text->length > 0 ? "," : "", temperature, time,
                   json_is_false(powered) ? "off" : "on");
    return NR_OK;
}

/* The value as it would be typed after its flag. */
static nr_status spell(const char *key, json_t *value, nr_text *text, nr_error *error)
{
    nr_status status = NR_OK;
    if (json_is_string(value)) {
        nr_text_add(text, json_string_value(value));
    } else if (json_is_number(value)) {
        nr_text_printf(text, "%.15g", json_number_value(value));
    } else if (json_is_array(value) && strcmp(key, "temperature") == 0) {
        for (size_t i = 0; i < json_array_size(value) && status == NR_OK; i++) {
            status = spell_phase(json_array_get(value, i), text, error);
        }
    } else {
        return nr_error_set(error, NR_ERR_CORRUPT, "expected text or a number");
    }
    return text->failed ? nr_error_set(error, NR_ERR_MEMORY, "out of memory") : status;
}

static nr_status set_beside(const char *name, const char *key, const char *path,
                            nr_mission *mission, nr_error *error)
{
    const char *slash = strrchr(name, '/');
    if (slash == NULL || path[0] == '/') {
        return NR_OK;
    }
    char beside[2 * NR_STATED_BYTES];
    snprintf(beside, sizeof beside, "%.*s/%s", (int)(slash - name), name, path);
    return nr_mission_set(mission, key, beside, "given", error);
}

static nr_status read_input(const char *name, const char *key, json_t *value, nr_mission *mission,
                            nr_error *error)
{
    nr_text text = {0};
    nr_status status = spell(key, value, &text, error);
    if (status == NR_OK) {
        status = nr_mission_set(mission, key, nr_text_string(&text), "given", error);
    }
    if (status == NR_OK && strcmp(key, "waf") == 0 && isnan(mission->write_amplification)) {
        status = set_beside(name, key, nr_text_string(&text), mission, error);
    }
    nr_text_free(&text);
    return status == NR_OK ? NR_OK : nr_error_set(error, status, "\"%s\": %s", key, error->message);
}

nr_status nr_mission_from_json(const char *name, json_t *object, nr_mission *mission,
                               nr_error *error)
{
    const char *keys[OTHER_KEYS + NR_MISSION_INPUTS + 1] = {"format", "version", "note", "preset"};
    for (size_t i = 0; i < NR_MISSION_INPUTS; i++) {
        keys[OTHER_KEYS + i] = nr_mission_key(i);
    }
    if (!json_is_object(object)) {
        return nr_error_set(error, NR_ERR_CORRUPT, "a mission must be a JSON object");
    }
    nr_status status = nr_json_known_keys(object, keys, error);
    const json_t *preset = json_object_get(object, "preset");
    if (status == NR_OK && preset != NULL) {
        status = json_is_string(preset)
                     ? nr_mission_preset(json_string_value(preset), mission, error)
                     : nr_error_set(error, NR_ERR_CORRUPT, "\"preset\" must be a name");
    }
    for (size_t i = 0; i < NR_MISSION_INPUTS && status == NR_OK; i++) {
        json_t *value = json_object_get(object, nr_mission_key(i));
        if (value != NULL) {
            status = read_input(name, nr_mission_key(i), value, mission, error);
        }
    }
    return status;
}

nr_status nr_mission_parse(const char *name, const void *bytes, size_t count, nr_mission *mission,
                           nr_error *error)
{
    json_t *root = NULL;
    nr_status status = nr_json_from_bytes(name, bytes, count, FORMAT, VERSION, &root, error);
    if (status != NR_OK) {
        return status;
    }
    nr_error cause;
    status = nr_mission_from_json(name, root, mission, &cause);
    json_decref(root);
    return status == NR_OK ? NR_OK : nr_error_set(error, status, "%s: %s", name, cause.message);
}

nr_status nr_mission_load(const char *path, nr_mission *mission, nr_error *error)
{
    nr_text bytes;
    nr_status status = nr_file_read(path, MOST_BYTES, &bytes, error);
    if (status == NR_OK) {
        status = nr_mission_parse(path, bytes.bytes, bytes.length, mission, error);
    }
    nr_text_free(&bytes);
    return status;
}
