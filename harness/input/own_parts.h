/* The parts that this process has built from definitions. Each lasts as long as the process. */
#ifndef HARNESS_INPUT_OWN_PARTS_H
#define HARNESS_INPUT_OWN_PARTS_H

#include <nandrig/internal/error.h>
#include <nandrig/part.h>

/* As nr_part_file_parse(), but definitions that come to the same part give one pointer, under the
 * first one's name. So a part file and an image of it agree. */
nr_status nr_own_part_define(const char *name, const void *bytes, size_t count,
                             const nr_part **part, nr_error *error);

/* The part in a part file or an image. Each path is read once. */
nr_status nr_own_part_load(const char *path, const nr_part **part, nr_error *error);

#endif
