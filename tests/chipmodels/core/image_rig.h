/* Images in memory, and a host that leaves a chip in all manner of states. */
#ifndef TESTS_IMAGE_RIG_H
#define TESTS_IMAGE_RIG_H

#include <nandrig/internal/image.h>
#include <nandrig/internal/text.h>

/* The caller frees the text. */
nr_text image_of(const nr_chip *chip, const nr_part_definition *definition);
nr_chip *chip_of(const nr_text *image);

/* Sets every checksum right, as far as the lengths can be followed. */
void reseal(nr_text *image);
/* Where the first section of that name starts. */
size_t find_section(const nr_text *image, const char *name);

/* One seeded step: a fault, a cut, driver calls or stray bus traffic. Returns a digest of all that
 * the host and the ground truth showed. */
uint32_t stir(nr_chip *chip, uint64_t seed);

#endif
