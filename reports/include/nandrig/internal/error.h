/* The message that goes with a failed call, worded for the user. */
#ifndef NANDRIG_INTERNAL_ERROR_H
#define NANDRIG_INTERNAL_ERROR_H

#include <nandrig/status.h>

#define NR_PRINTF(text, first) __attribute__((format(printf, text, first)))

enum {
    NR_ERROR_BYTES = 1024
};

typedef struct nr_error {
    char message[NR_ERROR_BYTES]; /* no "nandrig:" before it, no newline after it */
} nr_error;

/* Sets the message and returns `status`. `error` may be NULL, and an argument may be its present
 * message. A message that is too long loses its middle, so the cause at its end survives. */
nr_status nr_error_set(nr_error *error, nr_status status, const char *format, ...) NR_PRINTF(3, 4);

#endif
