/* From a record to JSON. Jansson's setters take NULL and fail, so errors can be summed. */
#include "result/json.h"

#include "result/record.h"
#include "result/shape.h"

#include <math.h>

static json_t *encode(const nr_shape *shape, const void *value);

static json_t *unless_failed(json_t *value, int failed)
{
    if (failed) {
        json_decref(value);
        return NULL;
    }
    return value;
}

static json_t *encode_real(double value)
{
    if (isnan(value)) {
        return json_null();
    }
    if (isinf(value)) {
        return json_string(value > 0 ? "inf" : "-inf");
    }
    return json_real(value);
}

static bool is_empty(const nr_shape *shape, const void *value)
{
    if (shape->kind == NR_SHAPE_STRING) {
        return **(const char *const *)value == '\0';
    }
    if (shape->kind == NR_SHAPE_INTEGER) {
        return *(const int64_t *)value == 0;
    }
    return shape->kind == NR_SHAPE_LIST && nr_any_list_get(value).count == 0;
}

static int add_fields(json_t *object, const nr_shape *shape, const void *value)
{
    int failed = 0;
    for (const nr_shape_field *field = shape->fields; field->key; field++) {
        const void *member = (const char *)value + field->offset;
        if (!field->optional || !is_empty(field->shape, member)) {
            failed |= json_object_set_new(object, field->key, encode(field->shape, member));
        }
    }
    return failed;
}

static json_t *encode_list(const nr_shape *item, nr_any_list list)
{
    json_t *array = json_array();
    int failed = 0;
    for (size_t i = 0; i < list.count; i++) {
        failed |= json_array_append_new(array, encode(item, list.items + i * item->size));
    }
    return unless_failed(array, failed);
}

static json_t *encode(const nr_shape *shape, const void *value)
{
    switch (shape->kind) {
    case NR_SHAPE_STRING:
        return json_string(*(const char *const *)value);
    case NR_SHAPE_INTEGER:
        return json_integer(*(const int64_t *)value);
    case NR_SHAPE_REAL:
        return encode_real(*(const double *)value);
    case NR_SHAPE_OUTCOME:
        return json_string(nr_outcome_name(*(const nr_outcome *)value));
    case NR_SHAPE_LIST:
        return encode_list(shape->item, nr_any_list_get(value));
    case NR_SHAPE_STRUCT:
        break;
    }
    json_t *object = json_object();
    return unless_failed(object, add_fields(object, shape, value));
}

static int set_count(json_t *object, const char *key, size_t count)
{
    return json_object_set_new(object, key, json_integer((json_int_t)count));
}

static json_t *encode_totals(const nr_verdict *verdict)
{
    json_t *totals = json_object();
    int failed = set_count(totals, "checks_passed", verdict->checks_passed);
    failed |= set_count(totals, "checks_failed", verdict->checks_failed);
    failed |= set_count(totals, "checks_skipped", verdict->checks_skipped);
    failed |= set_count(totals, "clauses_passed", verdict->clauses_passed);
    failed |= set_count(totals, "clauses_failed", verdict->clauses_failed);
    failed |= set_count(totals, "clauses_unchecked", verdict->clauses_unchecked);
    return unless_failed(totals, failed);
}

static int add_clause_result(json_t *row, const nr_result *result, const nr_result_clause *clause)
{
    const nr_check_set claimants = nr_result_claimants(result, clause);
    json_t *positions = json_array();
    int failed = 0;
    for (size_t i = 0; i < claimants.count; i++) {
        failed |= json_array_append_new(positions, json_integer((json_int_t)claimants.items[i]));
    }
    failed |= json_object_set_new(row, "checked_by", positions);
    const char *outcome = nr_clause_outcome_name(nr_result_clause_outcome(result, clause));
    return failed | json_object_set_new(row, "result", json_string(outcome));
}

json_t *nr_result_to_json(const nr_result *result)
{
    const nr_result_data *data = nr_result_view(result);
    const nr_verdict verdict = nr_result_verdict(result);
    json_t *root = json_object();
    int failed = json_object_set_new(root, "format", json_string(NR_RESULT_FORMAT));
    failed |= set_count(root, "version", NR_RESULT_VERSION);
    failed |=
        json_object_set_new(root, "verdict", json_string(verdict.passed ? "passed" : "failed"));
    failed |= json_object_set_new(root, "totals", encode_totals(&verdict));
    failed |= add_fields(root, &nr_shape_data, data);
    for (size_t i = 0; i < data->clauses.count; i++) {
        json_t *row = json_array_get(json_object_get(root, "clauses"), i);
        failed |= add_clause_result(row, result, &data->clauses.items[i]);
    }
    return unless_failed(root, failed);
}

void nr_render_json(nr_text *out, const nr_result *result)
{
    json_t *root = nr_result_to_json(result);
    nr_text_add_json(out, root);
    json_decref(root);
}
