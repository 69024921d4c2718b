/* From a cause that a sweep has met to a failed check and a replay file. */
#ifndef EXPLORE_POWERCUT_FINDINGS_H
#define EXPLORE_POWERCUT_FINDINGS_H

#include "explore/powercut/recorder.h"

/* Makes the cause's first cut again, or with no such cut takes the survey's own failure; shrinks
 * it, saves it, and adds its check. */
nr_status nr_finding_report(const nr_powercut_options *options, const nr_survey *survey,
                            nr_cause cause, const nr_cause_tally *tally, nr_result *result,
                            nr_error *error);

/* Adds the path of the cause's replay file: under `out`, or with NULL from there. */
void nr_finding_path(nr_text *path, const char *out, nr_cause cause);

#endif
