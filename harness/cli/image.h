/* The actions of `nandrig image`. Operand 1 is the image, and operand 2 the dump. */
#ifndef HARNESS_CLI_IMAGE_H
#define HARNESS_CLI_IMAGE_H

#include "cli/command.h"
#include "explore/dump.h"

typedef struct nr_image_flags {
    uint64_t cycles;
    double seconds;
    double celsius;
    const char *to;
    nr_dump_layout layout; /* but for its range */
    uint64_t first_block;
    uint64_t blocks;
} nr_image_flags;

/* Each gets the chip that the image holds, or for `create` a new one. */
typedef nr_exit nr_image_action(const nr_options *options, nr_chip *chip);

nr_image_action nr_image_info;
nr_image_action nr_image_import;
nr_image_action nr_image_export;

/* Writes the chip to --to, or else over the image. */
nr_exit nr_image_keep(const nr_options *options, const nr_chip *chip);

#endif
