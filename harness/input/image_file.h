/* Image files. Errors name the path and the cause. */
#ifndef HARNESS_INPUT_IMAGE_FILE_H
#define HARNESS_INPUT_IMAGE_FILE_H

#include <nandrig/chip.h>
#include <nandrig/internal/error.h>

/* The caller closes the chip. Fails as nr_image_load() does, or with NR_ERR_IO. */
nr_status nr_image_read(const char *path, nr_chip **chip, nr_error *error);
/* Also gives the file's last checksum, which covers all of it. */
nr_status nr_image_read_with_checksum(const char *path, nr_chip **chip, uint32_t *checksum,
                                      nr_error *error);

/* Whole or not at all, as nr_file_write(). */
nr_status nr_image_write(const char *path, const nr_chip *chip, nr_error *error);

/* Opens a second chip in the state of `original`, with no violations and no fault counts. */
nr_status nr_chip_duplicate(const nr_chip *original, nr_chip **chip);

/* Whether `path` is a regular file that starts as an image does. */
bool nr_is_image_file(const char *path);

/* Leaves the chip freshly powered up, with no cut armed. */
void nr_chip_power_cycle(nr_chip *chip);

#endif
