/* Inputs as lists of operations. Each is a record of NR_FUZZ_RECORD_BYTES: a code, and then a byte
 * or two for each field. Any bytes at all decode, and zero is the most ordinary value of a field.
 *
 * Saved inputs must keep their meaning, so a table of forms only grows at its end, and the fields
 * of a form and their lists never change. */
#ifndef FUZZ_OPERATIONS_H
#define FUZZ_OPERATIONS_H

#include <nandrig/internal/text.h>
#include <nandrig/part.h>

#define NR_FUZZ_COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum {
    NR_FUZZ_RECORD_BYTES = 8,
    NR_FUZZ_MOST_FIELDS = NR_FUZZ_RECORD_BYTES - 1,
    NR_FUZZ_SHARED_CODE = 0x80, /* set in the code of a form from the shared table */
    NR_FUZZ_BLOCKS = 8          /* that operations use, so that they often meet */
};

typedef enum nr_fuzz_kind {
    NR_FUZZ_NUMBER, /* below `limit` */
    NR_FUZZ_BYTE,
    NR_FUZZ_WORD,
    NR_FUZZ_CHOICE, /* one of `limit` choices */
    NR_FUZZ_SCALE,  /* from 0 to about 2 to the `limit`, as on a logarithmic scale */
    /* These follow the part's geometry, and favour its edges. */
    NR_FUZZ_BLOCK,
    NR_FUZZ_PAGE,
    NR_FUZZ_COLUMN, /* a few lie past the page's end */
    NR_FUZZ_LENGTH  /* at most NR_FUZZ_OVERRUN bytes more than a raw page */
} nr_fuzz_kind;

enum {
    NR_FUZZ_OVERRUN = 64
};

typedef struct nr_fuzz_field {
    const char *name; /* NULL past the last */
    size_t offset;    /* in nr_fuzz_op */
    nr_fuzz_kind kind;
    uint32_t limit;
    const uint32_t *choices;
    const char *const *names; /* by value; NULL shows the number */
} nr_fuzz_field;

typedef struct nr_fuzz_op {
    const struct nr_fuzz_form *form;
    uint32_t block;
    uint32_t page;
    uint32_t column;
    uint32_t length;
    uint32_t other; /* a second block or address */
    uint32_t code;
    uint32_t value;
    uint32_t count;
    uint32_t mode;
} nr_fuzz_op;

typedef struct nr_fuzz_form {
    const char *name;
    void (*run)(void *state, const nr_fuzz_op *op);
    nr_fuzz_field fields[NR_FUZZ_MOST_FIELDS + 1];
    const uint32_t *script; /* for `run`, where forms share one */
} nr_fuzz_form;

typedef struct nr_fuzz_forms {
    const nr_fuzz_form *items;
    size_t count;
} nr_fuzz_forms;

/* The first record of an input is its `setup`. */
typedef struct nr_fuzz_grammar {
    const nr_fuzz_form *setup;
    const nr_fuzz_forms *own;
    const nr_fuzz_forms *shared; /* may be NULL */
    size_t most_records;
} nr_fuzz_grammar;

/* clang-format off */
#define NR_FUZZ_FIELD(label, member, ...) {label, offsetof(nr_fuzz_op, member), __VA_ARGS__}
#define NR_FUZZ_BELOW(label, member, n) NR_FUZZ_FIELD(label, member, NR_FUZZ_NUMBER, n, NULL, NULL)
#define NR_FUZZ_AMOUNT(label, member, n) NR_FUZZ_FIELD(label, member, NR_FUZZ_SCALE, n, NULL, NULL)
#define NR_FUZZ_ANY(label, member, kind) NR_FUZZ_FIELD(label, member, kind, 0, NULL, NULL)
#define NR_FUZZ_ONE_OF(label, member, list) \
    NR_FUZZ_FIELD(label, member, NR_FUZZ_CHOICE, NR_FUZZ_COUNT(list), list, NULL)
#define NR_FUZZ_NAMED(label, member, words) \
    NR_FUZZ_FIELD(label, member, NR_FUZZ_NUMBER, NR_FUZZ_COUNT(words), NULL, words)
#define NR_FUZZ_NO_FIELDS {{0}}
/* clang-format on */

#define NR_FUZZ_AT_BLOCK  NR_FUZZ_ANY("block", block, NR_FUZZ_BLOCK)
#define NR_FUZZ_AT_PAGE   NR_FUZZ_AT_BLOCK, NR_FUZZ_ANY("page", page, NR_FUZZ_PAGE)
#define NR_FUZZ_AT_COLUMN NR_FUZZ_AT_PAGE, NR_FUZZ_ANY("column", column, NR_FUZZ_COLUMN)

/* The whole records that an input of `bytes` is played for, its setup included. */
size_t nr_fuzz_record_count(const nr_fuzz_grammar *grammar, size_t bytes);

const nr_fuzz_form *nr_fuzz_form_of(const nr_fuzz_grammar *grammar, uint8_t code);
/* The code that will mean the same form after the table has grown. */
uint8_t nr_fuzz_lasting_code(const nr_fuzz_grammar *grammar, uint8_t code);

static inline size_t nr_fuzz_field_bytes(const nr_fuzz_field *field)
{
    return field->kind == NR_FUZZ_WORD ? 2 : 1;
}

/* `part` may be NULL for a form without geometry. */
nr_fuzz_op nr_fuzz_decode(const nr_fuzz_form *form, const nr_part_info *part,
                          const uint8_t *record);
/* Such as "flip: block 3, page 0, column 17, bit 2". */
void nr_fuzz_describe(const nr_fuzz_op *op, nr_text *text);

/* The `index`th of the NR_FUZZ_BLOCKS. An even index and the next are neighbours in two planes. */
uint32_t nr_fuzz_block(const nr_part_info *part, uint32_t index);

/* Bytes that `seed` fixes. */
void nr_fuzz_fill(uint8_t *bytes, size_t count, uint64_t seed);

#endif
