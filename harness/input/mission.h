/* Missions from presets, files and flags. docs/endurance.md lists the inputs. */
#ifndef HARNESS_INPUT_MISSION_H
#define HARNESS_INPUT_MISSION_H

#include <jansson.h>
#include <nandrig/internal/error.h>
#include <nandrig/internal/mission.h>

#define NR_DEFAULT_PRESET "jesd218-client"

/* The keys of the inputs in turn, such as "hot_data"; NULL past the last. */
const char *nr_mission_key(size_t index);

/* Sets every input. NR_ERR_ARGUMENT, with a suggestion, for an unknown name. */
nr_status nr_mission_preset(const char *name, nr_mission *mission, nr_error *error);

/* Sets one input from text with its unit. NR_ERR_ARGUMENT leaves the mission as it was, and its
 * message does not name the input. `origin` is static. */
nr_status nr_mission_set(nr_mission *mission, const char *key, const char *text, const char *origin,
                         nr_error *error);

/* Sets the inputs of a JSON object, over its "preset" if it names one, else over what `mission`
 * holds. "format" and "version" are let through. `name` is the file that it stands in: a path
 * inside is taken from that file's folder. */
nr_status nr_mission_from_json(const char *name, json_t *object, nr_mission *mission,
                               nr_error *error);
/* The same from a mission file's bytes, and from the file. Errors start with its name. */
nr_status nr_mission_parse(const char *name, const void *bytes, size_t count, nr_mission *mission,
                           nr_error *error);
nr_status nr_mission_load(const char *path, nr_mission *mission, nr_error *error);

/* The last step before a projection, and the only one that opens another file: it reads the soak
 * result that "waf" names, if it names one. */
nr_status nr_mission_finish(nr_mission *mission, nr_error *error);

#endif
