/* The keys of a replay file that say which chip it runs on. A part or profile file is carried
 * inside and an image is known by its checksum, so no later change to one can make a replay pass.
 */
#ifndef EXPLORE_POWERCUT_REPLAY_CHIP_H
#define EXPLORE_POWERCUT_REPLAY_CHIP_H

#include "explore/workload/board.h"
#include "input/profile_file.h"

#include <jansson.h>

/* As the command line gave them. */
typedef struct nr_chip_origin {
    const char *profile;
    const char *image; /* NULL for a new chip */
    uint32_t image_checksum;
} nr_chip_origin;

/* What a setup that has been read points to. */
typedef struct nr_replay_chip {
    nr_chip_origin origin;
    nr_part *own_part;
    nr_profile_file profile;
    nr_chip *image;
    nr_snapshot *start;
} nr_replay_chip;

/* Adds the keys as lines of the file, each ending in a comma. */
void nr_replay_chip_write(nr_text *text, const nr_chip_origin *origin, const nr_board_setup *setup);

/* Fills in the zeroed `chip`, and the part, profile, timing and start of `setup`. `image`, unless
 * NULL, takes the place of the saved path. Free `chip` whether or not this fails. */
nr_status nr_replay_chip_read(const json_t *root, const char *image, nr_replay_chip *chip,
                              nr_board_setup *setup, nr_error *error);
void nr_replay_chip_free(nr_replay_chip *chip);

/* One key of text. The reader's `*value` belongs to `object`, and a failure leaves it alone. */
void nr_replay_add_string(nr_text *text, const char *key, const char *value);
nr_status nr_replay_read_string(const json_t *object, const char *key, const char **value,
                                nr_error *error);

#endif
