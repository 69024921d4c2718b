/* The steps of a workload. Any list of them can be run, so a shrinker may drop some and a fuzzer
 * may make them up. */
#ifndef EXPLORE_WORKLOAD_STEPS_H
#define EXPLORE_WORKLOAD_STEPS_H

#include <nandrig/internal/mix.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A step that calls the store first powers up and mounts, if need be. */
typedef enum nr_step_kind {
    NR_STEP_FORMAT,
    NR_STEP_MOUNT,
    NR_STEP_PUT, /* `bytes` that `key` and `value` fix */
    NR_STEP_GET,
    NR_STEP_REMOVE,
    NR_STEP_SYNC,
    NR_STEP_CHECK,   /* gets every key that has been used */
    NR_STEP_FADE,    /* adds bit errors by degrees to the pages that a get of `key` reads */
    NR_STEP_CUT,     /* between two calls */
    NR_STEP_AGE,     /* `hours` at 25 C */
    NR_STEP_DISTURB, /* as `reads` of `block` would */
    NR_STEP_WEAKEN, /* the page last torn loses `cells`, `skip` thousandths through its charged ones
                     */
    NR_STEP_FAIL_PROGRAM, /* of `page` or a later one, in any block, once `skip` have passed */
    NR_STEP_FAIL_ERASE,   /* the next one */
    NR_STEP_SPOIL,        /* the last page that a get of `key` reads goes past its ECC */
    NR_STEP_FACTORY_BAD,  /* `block` is blank and marked, and the store must be formatted again */
    NR_STEP_HIDE,         /* pages that were torn late go past their ECC */
    NR_STEP_REVEAL,       /* and come back */
    NR_STEP_KINDS
} nr_step_kind;

enum {
    NR_WHOLE = 1000,   /* thousandths of a busy time */
    NR_LATE_CUT = 950, /* from there on, a torn page reads well at first */
    NR_MOST_STEPS = 1 << 21,
    NR_CUT_AT_END = INT32_MAX, /* a `cut_write` that no step reaches */
    NR_STEP_FIELDS = 3,
    NR_STEP_TEXT_BYTES = 96
};

typedef struct nr_step {
    nr_step_kind kind;
    uint32_t key;
    uint32_t bytes;
    uint32_t value;
    uint32_t hours;
    uint32_t block;
    uint32_t reads;
    uint32_t page;
    uint32_t skip;
    uint32_t cells;
    uint32_t again; /* unless it is 0, the program that many after the failed one fails too */
    /* Unless it is 0, power fails `cut_at` thousandths into that program or erase of the step,
     * counted from 1; or as the step ends, if it makes fewer. */
    uint32_t cut_write;
    uint32_t cut_at;
} nr_step;

typedef struct nr_step_field {
    const char *name; /* NULL past the last */
    size_t offset;
    bool optional; /* 0 where a file leaves it out */
} nr_step_field;

/* How files spell a kind of step, and the fields that it uses. */
typedef struct nr_step_form {
    const char *name;
    nr_step_field fields[NR_STEP_FIELDS + 1];
} nr_step_form;

const nr_step_form *nr_step_form_of(nr_step_kind kind);

/* In words, without its cut. `text` holds NR_STEP_TEXT_BYTES. */
void nr_step_describe(const nr_step *step, char *text);

#endif
