/* Replay files. docs/powercut.md gives the format. */
#ifndef EXPLORE_POWERCUT_REPLAY_FILE_H
#define EXPLORE_POWERCUT_REPLAY_FILE_H

#include "explore/powercut/replay_chip.h"
#include "explore/powercut/story.h"

#include <jansson.h>

typedef struct nr_replay {
    const char *target;
    const char *target_stamp; /* only once read; may be empty */
    nr_replay_chip chip;
    const char *finding;  /* may be empty */
    nr_board_setup setup; /* once read, it lacks only its target */
    nr_scenario scenario;
    json_t *root; /* owns the strings that were read */
} nr_replay;

/* Fails as nr_file_write does. */
nr_status nr_replay_write(const char *path, const nr_replay *replay, nr_error *error);

/* `image`, unless NULL, is where the file's image now is. Errors start with the file's name. Do not
 * copy the replay, and free it whether or not this fails. */
nr_status nr_replay_read(const char *path, const char *image, nr_replay *replay, nr_error *error);
/* The same from the file's bytes. */
nr_status nr_replay_parse(const char *name, const void *bytes, size_t count, const char *image,
                          nr_replay *replay, nr_error *error);
void nr_replay_free(nr_replay *replay);

/* Whether its target may be loaded on the file's word: it is "ref", or the very file, untouched,
 * that was loaded when this one was written. A file from elsewhere cannot know that. */
bool nr_replay_vouches(const nr_replay *replay);

#endif
