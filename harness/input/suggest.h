/* Finds the name that a mistyped word was meant to be. */
#ifndef HARNESS_INPUT_SUGGEST_H
#define HARNESS_INPUT_SUGGEST_H

#include <nandrig/internal/error.h>
#include <stddef.h>

/* Start from { .typed = word }, and offer each name. It borrows the strings. */
typedef struct nr_suggestion {
    const char *typed;
    const char *best; /* NULL while none is near enough */
    size_t distance;
} nr_suggestion;

void nr_suggestion_offer(nr_suggestion *suggestion, const char *name);

/* Sets "there is no KIND 'typed'", then the best name or else `hint`. Returns NR_ERR_ARGUMENT. */
nr_status nr_suggestion_refuse(const nr_suggestion *suggestion, const char *kind, const char *hint,
                               nr_error *error);

#endif
