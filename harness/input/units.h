/* Numbers as people type them. A failure is NR_ERR_ARGUMENT, with a message that quotes the text,
 * and leaves the output alone. */
#ifndef HARNESS_INPUT_UNITS_H
#define HARNESS_INPUT_UNITS_H

#include <nandrig/internal/error.h>
#include <stddef.h>
#include <stdint.h>

/* Decimal, or hexadecimal after "0x". */
nr_status nr_parse_integer(const char *text, uint64_t low, uint64_t high, uint64_t *value,
                           nr_error *error);

/* "A..B", both included, or "A" alone; each up to INT64_MAX. */
nr_status nr_parse_range(const char *text, uint64_t *first, uint64_t *last, nr_error *error);

typedef struct nr_unit {
    const char *name; /* "" lets a bare number stand; NULL ends the table */
    double scale;
} nr_unit;

/* A decimal number that is not negative, and one of `units` in any letter case. */
nr_status nr_parse_quantity(const char *text, const nr_unit *units, double *value, nr_error *error);

/* ns, us, ms, s, min, h, d, or y of 365.25 days. A bare number is seconds. */
nr_status nr_parse_duration(const char *text, double *seconds, nr_error *error);

/* B; kB to PB, in thousands; KiB to PiB, K, M and G, in 1,024s. Rounds to a whole byte. */
nr_status nr_parse_size(const char *text, uint64_t *bytes, nr_error *error);

/* Degrees Celsius above absolute zero, such as "55C" or "-40 C". */
nr_status nr_parse_temperature(const char *text, double *celsius, nr_error *error);

#endif
