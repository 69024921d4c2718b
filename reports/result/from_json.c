/* From JSON to a record. What is read must encode to the same JSON again. That one comparison
 * finds an unknown or missing key, and a verdict or a total that the checks do not bear out. */
#include "result/json.h"

#include "files/descriptor.h"
#include "result/pool.h"
#include "result/record.h"

#include <errno.h>
#include <math.h>
#include <string.h>

typedef struct reader {
    const char *name;
    nr_error *error;
    nr_pool lists;
} reader;

/* The way from the root to a value, which is NULL for the root itself. */
typedef struct place {
    const struct place *parent;
    const char *key; /* NULL in a list */
    size_t index;
} place;

static void add_place(nr_text *text, const place *at)
{
    if (!at) {
        return;
    }
    add_place(text, at->parent);
    if (at->key) {
        nr_text_add(text, at->parent ? "." : "");
        nr_text_add_printable(text, at->key);
    } else {
        nr_text_printf(text, "[%zu]", at->index);
    }
}

static bool refuse(const reader *in, const place *at, const char *cause)
{
    nr_text path = {0};
    add_place(&path, at);
    nr_error_set(in->error, NR_ERR_CORRUPT, "%s: damaged: %s %s", in->name, nr_text_string(&path),
                 cause);
    nr_text_free(&path);
    return false;
}

static bool spells(const json_t *value, const char *word)
{
    return json_is_string(value) && strcmp(json_string_value(value), word) == 0;
}

static bool decode_real(const json_t *value, double *out)
{
    if (spells(value, "inf") || spells(value, "-inf")) {
        *out = spells(value, "inf") ? INFINITY : -INFINITY;
        return true;
    }
    *out = json_is_null(value) ? NAN : json_number_value(value);
    return json_is_null(value) || json_is_number(value);
}

static bool decode_outcome(const json_t *value, nr_outcome *out)
{
    for (nr_outcome outcome = NR_OUTCOME_FAILED; outcome <= NR_OUTCOME_SKIPPED; outcome++) {
        if (spells(value, nr_outcome_name(outcome))) {
            *out = outcome;
            return true;
        }
    }
    return false;
}

static bool decode(reader *in, const place *at, const nr_shape *shape, json_t *value, void *out);

static bool decode_list(reader *in, const place *at, const nr_shape *item, json_t *array, void *out)
{
    nr_any_list list = {.count = json_array_size(array)};
    list.items = nr_pool_take(&in->lists, list.count, item->size);
    if (!list.items) {
        return false;
    }
    nr_any_list_set(out, list);
    for (size_t i = 0; i < list.count; i++) {
        const place next = {at, NULL, i};
        if (!decode(in, &next, item, json_array_get(array, i), list.items + i * item->size)) {
            return false;
        }
    }
    return true;
}

static bool decode_struct(reader *in, const place *at, const nr_shape *shape, json_t *object,
                          void *out)
{
    for (const nr_shape_field *field = shape->fields; field->key; field++) {
        const place next = {at, field->key, 0};
        json_t *member = json_object_get(object, field->key);
        if (!member && !field->optional) {
            return refuse(in, &next, "is missing");
        }
        if (member && !decode(in, &next, field->shape, member, (char *)out + field->offset)) {
            return false;
        }
    }
    return true;
}

/* The strings in `out` are borrowed from `value`. */
static bool decode(reader *in, const place *at, const nr_shape *shape, json_t *value, void *out)
{
    switch (shape->kind) {
    case NR_SHAPE_STRING:
        *(const char **)out = json_string_value(value);
        return json_is_string(value) || refuse(in, at, "must be a string");
    case NR_SHAPE_INTEGER:
        *(int64_t *)out = json_integer_value(value);
        return json_is_integer(value) || refuse(in, at, "must be a whole number");
    case NR_SHAPE_REAL:
        return decode_real(value, out) || refuse(in, at, "must be a number");
    case NR_SHAPE_OUTCOME:
        return decode_outcome(value, out) || refuse(in, at, "must be passed, failed or skipped");
    case NR_SHAPE_LIST:
        return json_is_array(value) ? decode_list(in, at, shape->item, value, out)
                                    : refuse(in, at, "must be a list");
    case NR_SHAPE_STRUCT:
        break;
    }
    return json_is_object(value) ? decode_struct(in, at, shape, value, out)
                                 : refuse(in, at, "must be an object");
}

static bool agrees(const reader *in, const place *at, json_t *stored, json_t *rebuilt);

static bool objects_agree(const reader *in, const place *at, json_t *stored, json_t *rebuilt)
{
    for (void *pair = json_object_iter(stored); pair; pair = json_object_iter_next(stored, pair)) {
        const char *key = json_object_iter_key(pair);
        const place next = {at, key, 0};
        if (!json_object_get(rebuilt, key)) {
            return refuse(in, &next, "is an unknown or empty key");
        }
    }
    for (void *pair = json_object_iter(rebuilt); pair;
         pair = json_object_iter_next(rebuilt, pair)) {
        const char *key = json_object_iter_key(pair);
        const place next = {at, key, 0};
        if (!agrees(in, &next, json_object_get(stored, key), json_object_iter_value(pair))) {
            return false;
        }
    }
    return true;
}

static bool agrees(const reader *in, const place *at, json_t *stored, json_t *rebuilt)
{
    if (!stored) {
        return refuse(in, at, "is missing");
    }
    if (json_is_object(stored) && json_is_object(rebuilt)) {
        return objects_agree(in, at, stored, rebuilt);
    }
    if (json_is_array(stored) && json_is_array(rebuilt) &&
        json_array_size(stored) == json_array_size(rebuilt)) {
        for (size_t i = 0; i < json_array_size(stored); i++) {
            const place next = {at, NULL, i};
            if (!agrees(in, &next, json_array_get(stored, i), json_array_get(rebuilt, i))) {
                return false;
            }
        }
        return true;
    }
    /* Tools such as jq write 2.0 as 2. */
    const bool same_real = json_is_real(rebuilt) && json_is_integer(stored) &&
                           json_real_value(rebuilt) == json_number_value(stored);
    return same_real || json_equal(stored, rebuilt) ||
           refuse(in, at, "does not agree with the rest of the record");
}

static nr_status rebuild(reader *in, json_t *root, nr_result **result)
{
    nr_result_data data = {0};
    if (!decode(in, NULL, &nr_shape_data, root, &data)) {
        return in->lists.failed ? NR_ERR_MEMORY : NR_ERR_CORRUPT;
    }
    *result = nr_result_new(data.command, data.tool_version);
    nr_result_add_data(*result, &data);
    json_t *rebuilt = nr_result_status(*result, NULL) == NR_OK ? nr_result_to_json(*result) : NULL;
    if (!rebuilt) {
        return NR_ERR_MEMORY;
    }
    const bool whole = agrees(in, NULL, root, rebuilt);
    json_decref(rebuilt);
    return whole ? NR_OK : NR_ERR_CORRUPT;
}

nr_status nr_result_from_json(const char *name, json_t *root, nr_result **result, nr_error *error)
{
    *result = NULL;
    nr_status status = nr_json_check_format(name, root, NR_RESULT_FORMAT, NR_RESULT_VERSION, error);
    if (status != NR_OK) {
        return status;
    }
    reader in = {.name = name, .error = error};
    status = rebuild(&in, root, result);
    nr_pool_free(&in.lists);
    if (status != NR_OK) {
        nr_result_free(*result);
        *result = NULL;
    }
    return status == NR_ERR_MEMORY ? nr_system_error(error, ENOMEM, "read", name) : status;
}

nr_status nr_result_read(const char *path, nr_result **result, nr_error *error)
{
    *result = NULL;
    json_t *root = NULL;
    nr_status status = nr_json_load(path, NR_RESULT_MAX_BYTES, &root, error);
    if (status == NR_OK) {
        status = nr_result_from_json(path, root, result, error);
    }
    json_decref(root);
    return status;
}
