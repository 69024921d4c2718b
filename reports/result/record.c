/* Filling in a record. */
#include "result/record.h"

#include "result/pool.h"
#include "text/utf8.h"

#include <jansson.h>
#include <nandrig/internal/text.h>
#include <stdlib.h>

/* Lists that are looked up by one or two strings. */
typedef enum keyed_list {
    SETTINGS,
    NOTICES,
    CLAUSES,
    FAULTS,
    GROUPS,
    CLAIMS,
    KEYED_LISTS
} keyed_list;

typedef NR_RESULT_LIST(nr_check_set) check_sets;

struct nr_result {
    nr_result_data data;
    nr_pool pool;
    bool misused;
    check_sets groups;              /* by suite and part */
    check_sets claims;              /* by part and clause id */
    json_t *positions[KEYED_LISTS]; /* hash tables: [first key][second key] */
};

/* The pool copies a number by its size alone. */
static const nr_shape POSITION = {.kind = NR_SHAPE_INTEGER, .size = sizeof(size_t)};
static const nr_shape CHECK_SET = {
    .kind = NR_SHAPE_LIST, .size = sizeof(nr_check_set), .item = &POSITION};

nr_result *nr_result_new(const char *command, const char *tool_version)
{
    nr_result *result = calloc(1, sizeof *result);
    if (!result) {
        return NULL;
    }
    result->data.command = nr_pool_string(&result->pool, command);
    result->data.tool_version = nr_pool_string(&result->pool, tool_version);
    for (size_t list = 0; list < KEYED_LISTS; list++) {
        result->positions[list] = json_object();
        result->pool.failed |= !result->positions[list];
    }
    if (result->pool.failed) {
        nr_result_free(result);
        return NULL;
    }
    return result;
}

void nr_result_free(nr_result *result)
{
    if (!result) {
        return;
    }
    for (size_t list = 0; list < KEYED_LISTS; list++) {
        json_decref(result->positions[list]);
    }
    nr_pool_free(&result->pool);
    free(result);
}

const nr_result_data *nr_result_view(const nr_result *result)
{
    static const nr_result_data NOTHING = {.command = "", .tool_version = ""};
    return result ? &result->data : &NOTHING;
}

static bool is_sound(const nr_result *result)
{
    return result && !result->pool.failed && !result->misused;
}

nr_status nr_result_status(const nr_result *result, nr_error *error)
{
    if (is_sound(result)) {
        return NR_OK;
    }
    if (result && result->misused) {
        return nr_error_set(error, NR_ERR_INTERNAL,
                            "the results are incomplete: a detail came before its check or table");
    }
    return nr_error_set(error, NR_ERR_MEMORY, "the results are incomplete: out of memory");
}

static const json_t *position_of(const nr_result *result, keyed_list keyed, const char *first,
                                 const char *second)
{
    return json_object_get(json_object_get(result->positions[keyed], first), second);
}

static const char *or_empty(const char *string)
{
    return string ? string : "";
}

/* Keys are compared as they are stored, or a worker's copy would not match its original. */
static const char *as_stored(nr_result *result, const char *key)
{
    for (const char *at = key; at && *at; at += nr_utf8_length(at)) {
        if (nr_utf8_length(at) == 0) {
            return nr_pool_string(&result->pool, key);
        }
    }
    return or_empty(key);
}

/* The item of `list` that has these keys, which is a copy of `item` if they are new. NULL after a
 * failure. */
static void *find_or_add(nr_result *result, keyed_list keyed, const char *first, const char *second,
                         void *list, const nr_shape *shape, const void *item)
{
    first = as_stored(result, first);
    second = as_stored(result, second);
    const nr_any_list present = nr_any_list_get(list);
    const json_t *position = position_of(result, keyed, first, second);
    if (position) {
        const size_t offset = (size_t)json_integer_value(position) * shape->size;
        return is_sound(result) ? present.items + offset : NULL;
    }
    json_t *outer = result->positions[keyed];
    if (!json_object_get(outer, first)) {
        json_object_set_new_nocheck(outer, first, json_object());
    }
    json_t *number = json_integer((json_int_t)present.count);
    if (json_object_set_new_nocheck(json_object_get(outer, first), second, number) != 0) {
        result->pool.failed = true;
        return NULL;
    }
    return nr_pool_append(&result->pool, list, shape, item);
}

static void add_setting(nr_result *result, const char *name, const char *value)
{
    const nr_result_setting blank = {.name = name};
    nr_result_setting *setting =
        find_or_add(result, SETTINGS, "", name, &result->data.settings, &nr_shape_setting, &blank);
    if (setting) {
        setting->value = nr_pool_string(&result->pool, value);
    }
}

void nr_result_set(nr_result *result, const char *name, const char *format, ...)
{
    nr_text value = {0};
    va_list arguments;
    va_start(arguments, format);
    nr_text_vprintf(&value, format, arguments);
    va_end(arguments);
    if (is_sound(result)) {
        result->pool.failed = value.failed;
        add_setting(result, name, value.bytes);
    }
    nr_text_free(&value);
}

void nr_result_add_notice(nr_result *result, const char *format, ...)
{
    nr_text notice = {0};
    va_list arguments;
    va_start(arguments, format);
    nr_text_vprintf(&notice, format, arguments);
    va_end(arguments);
    if (is_sound(result)) {
        const char *words = nr_text_string(&notice);
        result->pool.failed = notice.failed;
        find_or_add(result, NOTICES, "", words, &result->data.notices, &nr_shape_string, &words);
    }
    nr_text_free(&notice);
}

void nr_result_add_clause(nr_result *result, const nr_result_clause *clause)
{
    if (is_sound(result)) {
        find_or_add(result, CLAUSES, clause->part, clause->id, &result->data.clauses,
                    &nr_shape_clause, clause);
    }
}

/* A count never falls, and stops at the largest that JSON readers take. */
static void raise_count(int64_t *count, int64_t more)
{
    if (more > 0) {
        *count = more > INT64_MAX - *count ? INT64_MAX : *count + more;
    }
}

static void add_fault(nr_result *result, const nr_result_fault *more)
{
    const nr_result_fault blank = {.name = more->name};
    nr_result_fault *fault =
        find_or_add(result, FAULTS, "", more->name, &result->data.faults, &nr_shape_fault, &blank);
    if (fault) {
        raise_count(&fault->requested, more->requested);
        raise_count(&fault->fired, more->fired);
        raise_count(&fault->unfired, more->unfired);
    }
}

static int64_t as_count(uint64_t count)
{
    return count > INT64_MAX ? INT64_MAX : (int64_t)count;
}

void nr_result_add_fault(nr_result *result, const char *name, uint64_t requested, uint64_t fired)
{
    const uint64_t unfired = requested > fired ? requested - fired : 0;
    nr_result_add_fault_counts(result, name, requested, fired, unfired);
}

void nr_result_add_fault_counts(nr_result *result, const char *name, uint64_t requested,
                                uint64_t fired, uint64_t unfired)
{
    const nr_result_fault fault = {name, as_count(requested), as_count(fired), as_count(unfired)};
    if (is_sound(result)) {
        add_fault(result, &fault);
    }
}

void nr_result_add_metric(nr_result *result, const char *name, double value, const char *unit)
{
    const nr_result_metric metric = {name, value, unit};
    if (is_sound(result)) {
        nr_pool_append(&result->pool, &result->data.metrics, &nr_shape_metric, &metric);
    }
}

void nr_result_add_table(nr_result *result, const nr_result_table *table)
{
    if (is_sound(result)) {
        nr_pool_append(&result->pool, &result->data.tables, &nr_shape_table, table);
    }
}

void nr_result_add_block_map(nr_result *result, const nr_result_block_map *map)
{
    if (is_sound(result)) {
        nr_pool_append(&result->pool, &result->data.block_maps, &nr_shape_block_map, map);
    }
}

/* Puts the newest check into the set that has these keys. */
static void file_check(nr_result *result, keyed_list keyed, const char *first, const char *second)
{
    static const nr_check_set EMPTY = {0};
    check_sets *sets = keyed == GROUPS ? &result->groups : &result->claims;
    nr_check_set *set = find_or_add(result, keyed, first, second, sets, &CHECK_SET, &EMPTY);
    const size_t newest = result->data.checks.count - 1;
    if (set && (set->count == 0 || set->items[set->count - 1] != newest)) {
        nr_pool_append(&result->pool, set, &POSITION, &newest);
    }
}

void nr_result_add_check(nr_result *result, const nr_result_check *check)
{
    if (!is_sound(result)) {
        return;
    }
    const nr_result_check *copy =
        nr_pool_append(&result->pool, &result->data.checks, &nr_shape_check, check);
    if (!copy) {
        return;
    }
    file_check(result, GROUPS, copy->suite, copy->part);
    for (size_t i = 0; i < copy->clauses.count; i++) {
        file_check(result, CLAIMS, copy->part, copy->clauses.items[i]);
    }
}

static void *last_of(nr_result *result, const void *list, const nr_shape *shape)
{
    const nr_any_list items = nr_any_list_get(list);
    result->misused |= items.count == 0;
    return items.count > 0 ? items.items + (items.count - 1) * shape->size : NULL;
}

static nr_result_check *last_check(nr_result *result)
{
    return is_sound(result) ? last_of(result, &result->data.checks, &nr_shape_check) : NULL;
}

void nr_result_add_note(nr_result *result, const char *note)
{
    nr_result_check *check = last_check(result);
    if (check) {
        nr_pool_append(&result->pool, &check->notes, &nr_shape_string, &note);
    }
}

void nr_result_add_claim(nr_result *result, const char *clause_id)
{
    nr_result_check *check = last_check(result);
    if (check && nr_pool_append(&result->pool, &check->clauses, &nr_shape_string, &clause_id)) {
        file_check(result, CLAIMS, check->part, check->clauses.items[check->clauses.count - 1]);
    }
}

void nr_result_add_violation(nr_result *result, const nr_result_violation *violation)
{
    nr_result_check *check = last_check(result);
    if (check) {
        nr_pool_append(&result->pool, &check->violations, &nr_shape_violation, violation);
    }
}

void nr_result_add_trace(nr_result *result, const char *operation)
{
    nr_result_check *check = last_check(result);
    if (check) {
        nr_pool_append(&result->pool, &check->trace, &nr_shape_string, &operation);
    }
}

void nr_result_add_event(nr_result *result, const char *when, const char *what)
{
    const nr_result_event event = {when, what};
    nr_result_check *check = last_check(result);
    if (check) {
        nr_pool_append(&result->pool, &check->timeline, &nr_shape_event, &event);
    }
}

void nr_result_add_row(nr_result *result, const char *const *cells)
{
    nr_result_table *table =
        is_sound(result) ? last_of(result, &result->data.tables, &nr_shape_table) : NULL;
    if (table) {
        const nr_result_strings row = {cells, table->columns.count};
        nr_pool_append(&result->pool, &table->rows, &nr_shape_strings, &row);
    }
}

void nr_result_add_data(nr_result *result, const nr_result_data *data)
{
    for (size_t i = 0; i < data->settings.count; i++) {
        const nr_result_setting *setting = &data->settings.items[i];
        nr_result_set(result, setting->name, "%s", or_empty(setting->value));
    }
    for (size_t i = 0; i < data->notices.count; i++) {
        nr_result_add_notice(result, "%s", or_empty(data->notices.items[i]));
    }
    for (size_t i = 0; i < data->checks.count; i++) {
        nr_result_add_check(result, &data->checks.items[i]);
    }
    for (size_t i = 0; i < data->clauses.count; i++) {
        nr_result_add_clause(result, &data->clauses.items[i]);
    }
    for (size_t i = 0; i < data->faults.count && is_sound(result); i++) {
        add_fault(result, &data->faults.items[i]);
    }
    for (size_t i = 0; i < data->metrics.count; i++) {
        const nr_result_metric *metric = &data->metrics.items[i];
        nr_result_add_metric(result, metric->name, metric->value, metric->unit);
    }
    for (size_t i = 0; i < data->tables.count; i++) {
        nr_result_add_table(result, &data->tables.items[i]);
    }
    for (size_t i = 0; i < data->block_maps.count; i++) {
        nr_result_add_block_map(result, &data->block_maps.items[i]);
    }
}

void nr_result_append(nr_result *result, const nr_result *part)
{
    if (!result) {
        return;
    }
    result->pool.failed |= !part || part->pool.failed;
    result->misused |= part && part->misused;
    if (is_sound(result)) {
        const nr_result_data before = *nr_result_view(part);
        nr_result_add_data(result, &before);
    }
}

nr_result *nr_result_without_clauses(const nr_result *result)
{
    if (!is_sound(result)) {
        return NULL;
    }
    nr_result_data data = result->data;
    data.clauses.count = 0;
    nr_result *copy = nr_result_new(data.command, data.tool_version);
    nr_result_add_data(copy, &data);
    return copy;
}

nr_check_set nr_result_claimants(const nr_result *result, const nr_result_clause *clause)
{
    const json_t *position =
        is_sound(result) ? position_of(result, CLAIMS, clause->part, clause->id) : NULL;
    return position ? result->claims.items[json_integer_value(position)] : (nr_check_set){0};
}

size_t nr_result_group_count(const nr_result *result)
{
    return result->groups.count;
}

nr_check_set nr_result_group(const nr_result *result, size_t group)
{
    return result->groups.items[group];
}
