/* The layout of result.json. A member's name is its key, so renaming one changes the format. */
#include "result/shape.h"

#include <string.h>

/* clang-format off */
#define ALWAYS(type, member, shape)   {#member, offsetof(type, member), &(shape), false}
#define OPTIONAL(type, member, shape) {#member, offsetof(type, member), &(shape), true}
#define STRUCT(type, members)         {NR_SHAPE_STRUCT, sizeof(type), members, NULL}
#define LIST_OF(shape)                {NR_SHAPE_LIST, sizeof(nr_any_list), NULL, &(shape)}
/* clang-format on */

const nr_shape nr_shape_string = {.kind = NR_SHAPE_STRING, .size = sizeof(const char *)};
const nr_shape nr_shape_strings = LIST_OF(nr_shape_string);
static const nr_shape INTEGER = {.kind = NR_SHAPE_INTEGER, .size = sizeof(int64_t)};
static const nr_shape REAL = {.kind = NR_SHAPE_REAL, .size = sizeof(double)};
static const nr_shape OUTCOME = {.kind = NR_SHAPE_OUTCOME, .size = sizeof(nr_outcome)};

static const nr_shape_field VIOLATION[] = {
    ALWAYS(nr_result_violation, id, nr_shape_string),
    ALWAYS(nr_result_violation, severity, nr_shape_string),
    OPTIONAL(nr_result_violation, section, nr_shape_string),
    ALWAYS(nr_result_violation, message, nr_shape_string),
    ALWAYS(nr_result_violation, time_ns, INTEGER),
    OPTIONAL(nr_result_violation, address, nr_shape_string),
    {0},
};
const nr_shape nr_shape_violation = STRUCT(nr_result_violation, VIOLATION);
static const nr_shape VIOLATIONS = LIST_OF(nr_shape_violation);

static const nr_shape_field EVENT[] = {
    ALWAYS(nr_result_event, when, nr_shape_string),
    ALWAYS(nr_result_event, what, nr_shape_string),
    {0},
};
const nr_shape nr_shape_event = STRUCT(nr_result_event, EVENT);
static const nr_shape EVENTS = LIST_OF(nr_shape_event);

static const nr_shape_field CHECK[] = {
    ALWAYS(nr_result_check, suite, nr_shape_string),
    ALWAYS(nr_result_check, name, nr_shape_string),
    OPTIONAL(nr_result_check, part, nr_shape_string),
    OPTIONAL(nr_result_check, timing, nr_shape_string),
    ALWAYS(nr_result_check, outcome, OUTCOME),
    OPTIONAL(nr_result_check, notes, nr_shape_strings),
    OPTIONAL(nr_result_check, clauses, nr_shape_strings),
    OPTIONAL(nr_result_check, message, nr_shape_string),
    OPTIONAL(nr_result_check, finding, nr_shape_string),
    OPTIONAL(nr_result_check, file, nr_shape_string),
    OPTIONAL(nr_result_check, line, INTEGER),
    OPTIONAL(nr_result_check, expected, nr_shape_string),
    OPTIONAL(nr_result_check, actual, nr_shape_string),
    OPTIONAL(nr_result_check, violations, VIOLATIONS),
    OPTIONAL(nr_result_check, trace, nr_shape_strings),
    OPTIONAL(nr_result_check, timeline, EVENTS),
    OPTIONAL(nr_result_check, reproduce, nr_shape_string),
    {0},
};
const nr_shape nr_shape_check = STRUCT(nr_result_check, CHECK);
static const nr_shape CHECKS = LIST_OF(nr_shape_check);

static const nr_shape_field CLAUSE[] = {
    ALWAYS(nr_result_clause, part, nr_shape_string),
    ALWAYS(nr_result_clause, id, nr_shape_string),
    ALWAYS(nr_result_clause, kind, nr_shape_string),
    ALWAYS(nr_result_clause, section, nr_shape_string),
    ALWAYS(nr_result_clause, text, nr_shape_string),
    {0},
};
const nr_shape nr_shape_clause = STRUCT(nr_result_clause, CLAUSE);
static const nr_shape CLAUSES = LIST_OF(nr_shape_clause);

static const nr_shape_field SETTING[] = {
    ALWAYS(nr_result_setting, name, nr_shape_string),
    ALWAYS(nr_result_setting, value, nr_shape_string),
    {0},
};
const nr_shape nr_shape_setting = STRUCT(nr_result_setting, SETTING);
static const nr_shape SETTINGS = LIST_OF(nr_shape_setting);

static const nr_shape_field FAULT[] = {
    ALWAYS(nr_result_fault, name, nr_shape_string),
    ALWAYS(nr_result_fault, requested, INTEGER),
    ALWAYS(nr_result_fault, fired, INTEGER),
    ALWAYS(nr_result_fault, unfired, INTEGER),
    {0},
};
const nr_shape nr_shape_fault = STRUCT(nr_result_fault, FAULT);
static const nr_shape FAULTS = LIST_OF(nr_shape_fault);

static const nr_shape_field METRIC[] = {
    ALWAYS(nr_result_metric, name, nr_shape_string),
    ALWAYS(nr_result_metric, value, REAL),
    OPTIONAL(nr_result_metric, unit, nr_shape_string),
    {0},
};
const nr_shape nr_shape_metric = STRUCT(nr_result_metric, METRIC);
static const nr_shape METRICS = LIST_OF(nr_shape_metric);

static const nr_shape ROWS = LIST_OF(nr_shape_strings);
static const nr_shape_field TABLE[] = {
    ALWAYS(nr_result_table, title, nr_shape_string),
    ALWAYS(nr_result_table, columns, nr_shape_strings),
    ALWAYS(nr_result_table, rows, ROWS),
    {0},
};
const nr_shape nr_shape_table = STRUCT(nr_result_table, TABLE);
static const nr_shape TABLES = LIST_OF(nr_shape_table);

static const nr_shape REALS = LIST_OF(REAL);
static const nr_shape_field BLOCK_MAP[] = {
    ALWAYS(nr_result_block_map, title, nr_shape_string),
    OPTIONAL(nr_result_block_map, unit, nr_shape_string),
    ALWAYS(nr_result_block_map, first_block, INTEGER),
    ALWAYS(nr_result_block_map, values, REALS),
    {0},
};
const nr_shape nr_shape_block_map = STRUCT(nr_result_block_map, BLOCK_MAP);
static const nr_shape BLOCK_MAPS = LIST_OF(nr_shape_block_map);

static const nr_shape_field DATA[] = {
    ALWAYS(nr_result_data, command, nr_shape_string),
    ALWAYS(nr_result_data, tool_version, nr_shape_string),
    ALWAYS(nr_result_data, settings, SETTINGS),
    ALWAYS(nr_result_data, notices, nr_shape_strings),
    ALWAYS(nr_result_data, checks, CHECKS),
    ALWAYS(nr_result_data, clauses, CLAUSES),
    ALWAYS(nr_result_data, faults, FAULTS),
    ALWAYS(nr_result_data, metrics, METRICS),
    ALWAYS(nr_result_data, tables, TABLES),
    ALWAYS(nr_result_data, block_maps, BLOCK_MAPS),
    {0},
};
const nr_shape nr_shape_data = STRUCT(nr_result_data, DATA);

nr_any_list nr_any_list_get(const void *list)
{
    nr_any_list value;
    memcpy(&value, list, sizeof value);
    return value;
}

void nr_any_list_set(void *list, nr_any_list value)
{
    memcpy(list, &value, sizeof value);
}
