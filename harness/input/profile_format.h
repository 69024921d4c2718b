/* What the reader and the writer of profile files agree on. */
#ifndef HARNESS_INPUT_PROFILE_FORMAT_H
#define HARNESS_INPUT_PROFILE_FORMAT_H

#include <nandrig/internal/parameters.h>
#include <string.h>

#define NR_PROFILE_FORMAT "nandrig-profile"
#define NR_RANGE_PREFIX   "valid_"

enum {
    NR_PROFILE_VERSION = 1
};

/* The range of validity has an object of its own, where names lose their prefix. */
static inline bool nr_is_range_parameter(nr_parameter parameter)
{
    const char *name = nr_parameter_describe(parameter)->name;
    return strncmp(name, NR_RANGE_PREFIX, strlen(NR_RANGE_PREFIX)) == 0;
}

static inline const char *nr_parameter_key(nr_parameter parameter)
{
    const char *name = nr_parameter_describe(parameter)->name;
    return nr_is_range_parameter(parameter) ? name + strlen(NR_RANGE_PREFIX) : name;
}

#endif
