/* A program or an erase in progress. The model keeps one in its state for each that can run at
 * once, times it with a timer of its own, and then finishes or tears it. Cells change only then. */
#ifndef CORE_OPERATION_H
#define CORE_OPERATION_H

#include "core/part.h"

typedef enum nr_operation_kind {
    NR_OPERATION_NONE,
    NR_OPERATION_PROGRAM,
    NR_OPERATION_ERASE
} nr_operation_kind;

typedef struct nr_operation {
    nr_operation_kind kind;
    nr_fate fate;
    uint32_t block;
    uint32_t page;
    nr_array_effect effect;
    uint64_t duration_ns;
    uint64_t done_ns;       /* before `running_since` */
    uint64_t running_since; /* NR_NEVER while suspended */
} nr_operation;

typedef struct nr_write_request {
    uint32_t block;
    uint64_t duration_ns;
    const nr_write_rules *rules;
    /* For a program: */
    uint32_t page;
    const uint8_t *data; /* main and spare */
    uint32_t regions;    /* see nr_array_effect */
    bool abusive;        /* it broke a partial-program rule that the model checks itself */
} nr_write_request;

/* Each checks the rules, settles the outcome, and counts towards an armed cut. */
void nr_operation_program(nr_chip *chip, nr_operation *operation, const nr_write_request *request);
void nr_operation_erase(nr_chip *chip, nr_operation *operation, const nr_write_request *request);

/* The delay for the model's timer: NR_NEVER if the block sticks busy. */
uint64_t nr_operation_remaining(const nr_chip *chip, const nr_operation *operation);

/* Each ends the operation, if there is one. `data` is a program's, and NULL for an erase. Finishing
 * returns whether it passed. */
bool nr_operation_finish(nr_chip *chip, nr_operation *operation, const uint8_t *data);
void nr_operation_tear(nr_chip *chip, nr_operation *operation, const uint8_t *data);

/* A suspended operation makes no progress. */
void nr_operation_suspend(const nr_chip *chip, nr_operation *operation);
void nr_operation_resume(const nr_chip *chip, nr_operation *operation);

/* Whether programming `data` there would clear cells only in the places of bad-block marks. */
bool nr_is_bad_block_mark(const nr_part *part, uint32_t page, const uint8_t *data);

#endif
