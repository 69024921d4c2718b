/* The first steps of reading a JSON file that a user wrote. */
#include "input/json_keys.h"

#include "input/suggest.h"

#include <nandrig/internal/file.h>
#include <string.h>

nr_status nr_json_from_bytes(const char *name, const void *bytes, size_t count, const char *format,
                             int newest, json_t **root, nr_error *error)
{
    return nr_json_from_bytes_up_to(name, bytes, count, format, newest, NR_JSON_VALUES, root,
                                    error);
}

nr_status nr_json_from_bytes_up_to(const char *name, const void *bytes, size_t count,
                                   const char *format, int newest, size_t most_values,
                                   json_t **root, nr_error *error)
{
    *root = NULL;
    nr_text text;
    nr_status status = nr_file_decode_text(name, bytes, count, &text, error);
    if (status == NR_OK) {
        status = nr_json_parse_up_to(name, &text, most_values, root, error);
    }
    nr_text_free(&text);
    if (status == NR_OK) {
        status = nr_json_check_format(name, *root, format, newest, error);
    }
    if (status != NR_OK) {
        json_decref(*root);
        *root = NULL;
    }
    return status;
}

static nr_status check_key(const char *key, const char *const *keys, nr_error *error)
{
    nr_suggestion suggestion = {.typed = key};
    for (size_t i = 0; keys[i] != NULL; i++) {
        if (strcmp(keys[i], key) == 0) {
            return NR_OK;
        }
        nr_suggestion_offer(&suggestion, keys[i]);
    }
    nr_text hint = {0};
    for (size_t i = 0; keys[i] != NULL; i++) {
        nr_text_printf(&hint, "%s%s", i == 0 ? "the keys are " : ", ", keys[i]);
    }
    const nr_status status = nr_suggestion_refuse(&suggestion, "key", nr_text_string(&hint), error);
    nr_text_free(&hint);
    return status;
}

nr_status nr_json_known_keys(json_t *object, const char *const *keys, nr_error *error)
{
    nr_status status = NR_OK;
    for (void *at = json_object_iter(object); at != NULL && status == NR_OK;
         at = json_object_iter_next(object, at)) {
        status = check_key(json_object_iter_key(at), keys, error);
    }
    return status;
}
