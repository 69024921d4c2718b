/* A profile: the parameters of the failure model. nr_part_profile() makes one for a part. */
#ifndef NANDRIG_PROFILE_H
#define NANDRIG_PROFILE_H

#include <nandrig/fault.h>
#include <nandrig/status.h>

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct nr_profile nr_profile;

/* Sets or reads a parameter by its name in docs/failure-model.md. NR_ERR_NOT_FOUND for an unknown
 * name; NR_ERR_RANGE for an impossible value, which changes nothing. */
nr_status nr_profile_set(nr_profile *profile, const char *name, double value);
nr_status nr_profile_get(const nr_profile *profile, const char *name, double *value);

/* Turns one mechanism on or off. NR_ERR_ARGUMENT for a kind that fires only on request. */
nr_status nr_profile_enable(nr_profile *profile, nr_fault fault, bool enabled);

/* What it is called, and where its figures come from. The profile owns both strings. */
const char *nr_profile_name(const nr_profile *profile);
const char *nr_profile_source(const nr_profile *profile);

/* Accepts NULL. */
void nr_profile_free(nr_profile *profile);

#ifdef __cplusplus
}
#endif

#endif
