/* The record's structs described as data, so that copying, writing and reading cannot disagree. */
#ifndef REPORTS_RESULT_SHAPE_H
#define REPORTS_RESULT_SHAPE_H

#include <nandrig/internal/result.h>

typedef enum nr_shape_kind {
    NR_SHAPE_STRING,
    NR_SHAPE_INTEGER,
    NR_SHAPE_REAL,
    NR_SHAPE_OUTCOME,
    NR_SHAPE_STRUCT,
    NR_SHAPE_LIST
} nr_shape_kind;

typedef struct nr_shape_field {
    const char *key; /* in result.json; NULL ends the fields */
    size_t offset;
    const struct nr_shape *shape;
    bool optional; /* left out when empty or zero */
} nr_shape_field;

typedef struct nr_shape {
    nr_shape_kind kind;
    size_t size;
    const nr_shape_field *fields; /* of a struct */
    const struct nr_shape *item;  /* of a list */
} nr_shape;

extern const nr_shape nr_shape_string;
extern const nr_shape nr_shape_strings;
extern const nr_shape nr_shape_violation;
extern const nr_shape nr_shape_event;
extern const nr_shape nr_shape_check;
extern const nr_shape nr_shape_clause;
extern const nr_shape nr_shape_setting;
extern const nr_shape nr_shape_fault;
extern const nr_shape nr_shape_metric;
extern const nr_shape nr_shape_table;
extern const nr_shape nr_shape_block_map;
extern const nr_shape nr_shape_data;

/* Any NR_RESULT_LIST, which is laid out alike. Copied in and out, because its type differs. */
typedef struct nr_any_list {
    char *items;
    size_t count;
} nr_any_list;

nr_any_list nr_any_list_get(const void *list);
void nr_any_list_set(void *list, nr_any_list value);

#endif
