/* Field tables, which say how a struct is stored in an image.
 *
 * A table has a row for every member: tests/cli/image_test.sh fails if one has none. A row gives a
 * tag, a place and a kind, as in {3, NR_AT(nr_host, wp_high), NR_FLAG}, and {0} ends the table.
 *
 * Old images must open for ever. So tags rise down a table, and are never changed or used again;
 * a list of choices only grows at its end; and a new member must mean, when it is blank (zero,
 * NR_NEVER, or its first choice), what its absence meant. Bounds make a forged image harmless:
 * give one to every number that is used as an index, a length or a shift. */
#ifndef CORE_FIELDS_H
#define CORE_FIELDS_H

#include "core/part.h"

typedef enum nr_field_kind {
    NR_FIELD_NUMBER, /* unsigned, of 1, 2, 4 or 8 bytes */
    NR_FIELD_TIME,   /* a uint64_t that may be NR_NEVER */
    NR_FIELD_CHOICE, /* an enum, stored by its place in a list so that its values may change */
    NR_FIELD_REAL,   /* a double that is not negative */
    NR_FIELD_BYTES,
    NR_FIELD_RECORD,
    NR_FIELD_UNSTORED
} nr_field_kind;

typedef uint64_t nr_part_measure(const nr_part *part);

typedef struct nr_field {
    uint32_t tag;
    nr_field_kind kind;
    const char *name;
    size_t offset;
    size_t item_bytes;
    size_t items;
    nr_part_measure *items_of; /* in place of `items` */

    uint64_t most;
    nr_part_measure *limit; /* in place of `most`: the first value that is too large */
    double most_real;
    const uint32_t *choices;
    const struct nr_field *fields;
} nr_field;

#define NR_MEMBER(type, member) (((type *)NULL)->member)
#define NR_PLACE(type, member, item)                                                               \
    .name = #member, .offset = offsetof(type, member), .item_bytes = sizeof(item)

/* Places: one item, an array, and a flexible array whose length depends on the part. */
#define NR_AT(type, member) NR_PLACE(type, member, NR_MEMBER(type, member)), .items = 1
#define NR_EACH(type, member)                                                                      \
    NR_PLACE(type, member, NR_MEMBER(type, member)[0]), .items = NR_COUNT(NR_MEMBER(type, member))
#define NR_TAIL(type, member, measure)                                                             \
    NR_PLACE(type, member, NR_MEMBER(type, member)[0]), .items_of = (measure)

/* Kinds */
#define NR_UP_TO(value)   .kind = NR_FIELD_NUMBER, .most = (value)
#define NR_BELOW(measure) .kind = NR_FIELD_NUMBER, .limit = (measure)
#define NR_NUMBER         NR_UP_TO(UINT64_MAX)
#define NR_FLAG           NR_UP_TO(1)
#define NR_DURATION       NR_UP_TO(INT64_MAX / 4)
#define NR_TIME           .kind = NR_FIELD_TIME, .most = UINT64_MAX
#define NR_CHOICE(list)   .kind = NR_FIELD_CHOICE, .choices = (list), .most = NR_COUNT(list) - 1
#define NR_REAL(value)    .kind = NR_FIELD_REAL, .most_real = (value)
#define NR_BYTES          .kind = NR_FIELD_BYTES
#define NR_RECORD(table)  .kind = NR_FIELD_RECORD, .fields = (table)

/* A whole row, for a member that is worked out again, or stored by other code. */
#define NR_UNSTORED(type, member)                                                                  \
    .name = #member, .offset = offsetof(type, member), .kind = NR_FIELD_UNSTORED

/* Limits. Blocks include the hidden ones; rows are the pages of one chip enable; columns are the
 * bytes of a raw page. */
nr_part_measure nr_limit_blocks;
nr_part_measure nr_limit_pages;
nr_part_measure nr_limit_rows;
nr_part_measure nr_limit_columns;

extern const nr_field nr_place_fields[];
extern const nr_field nr_operation_fields[];

#endif
