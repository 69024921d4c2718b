/* From the names that users give to parts, timings and profiles. An unknown name is
 * NR_ERR_ARGUMENT, with a suggestion. */
#ifndef HARNESS_INPUT_LOOKUP_H
#define HARNESS_INPUT_LOOKUP_H

#include "input/profile_file.h"

#include <nandrig/chip.h>
#include <nandrig/internal/error.h>

/* A name with a dot or a slash in it is a part file, or an image. The part's own name then finds it
 * again, in this process or in another that starts in the same folder. */
nr_status nr_lookup_part(const char *name, const nr_part **part, nr_error *error);

nr_status nr_lookup_timing(const char *name, nr_timing *timing, nr_error *error);
const char *nr_timing_name(nr_timing timing);

/* A name with a dot or a slash in it is a file. */
bool nr_is_profile_path(const char *name);
/* The profile is built once for each part and name, and lasts as long as the process. */
nr_status nr_lookup_profile(const nr_part *part, const char *name, const nr_profile **profile,
                            nr_error *error);
/* The same, with what else a file says, such as a fit's uncertainty. */
nr_status nr_lookup_profile_file(const nr_part *part, const char *name,
                                 const nr_profile_file **file, nr_error *error);

#endif
