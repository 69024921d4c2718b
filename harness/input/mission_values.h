/* The values of a mission, as people type them. Each fails as nr_parse_quantity() does. */
#ifndef HARNESS_INPUT_MISSION_VALUES_H
#define HARNESS_INPUT_MISSION_VALUES_H

#include "input/units.h"

#include <nandrig/internal/mission.h>

/* "55C", "-40 °C", "131F" or "328K". */
nr_status nr_parse_celsius(const char *text, double *celsius, nr_error *error);
/* A time with its unit, from s to y, abbreviated or not. */
nr_status nr_parse_days(const char *text, double *days, nr_error *error);
/* "2GiB/day": gives the text before the slash, and how often that happens in a day. */
nr_status nr_parse_rate(const char *text, char amount[NR_STATED_BYTES], double *times_a_day,
                        nr_error *error);
/* "55C", or phases such as "55C:8h:on,30C:16h:off" and "70C:10%,40C:90%". */
nr_status nr_parse_phases(const char *text, nr_mission *mission, nr_error *error);

#endif
