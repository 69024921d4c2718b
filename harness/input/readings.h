/* Reads measurements from a CSV file. docs/endurance.md gives the forms that it takes. */
#ifndef HARNESS_INPUT_READINGS_H
#define HARNESS_INPUT_READINGS_H

#include <nandrig/internal/fit.h>

enum {
    NR_READINGS_BYTES = 32 << 20,
    NR_MOST_READINGS = 100000
};

typedef struct nr_readings {
    nr_reading *items;
    size_t count;
    nr_text title;   /* the first text above the header */
    nr_text ignored; /* the headings of columns that were not used */
} nr_readings;

/* `decimal` is a point, a comma, or 0 to go by the file. An error is "NAME:LINE: cause". Free the
 * readings whether or not this fails. */
nr_status nr_readings_parse(const char *name, const void *bytes, size_t count, char decimal,
                            nr_readings *readings, nr_error *error);
nr_status nr_readings_load(const char *path, char decimal, nr_readings *readings, nr_error *error);
void nr_readings_free(nr_readings *readings);

#endif
