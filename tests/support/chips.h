/* Chips and drivers for tests. Each call ends the test if it fails. */
#ifndef TESTS_SUPPORT_CHIPS_H
#define TESTS_SUPPORT_CHIPS_H

#include <nandrig/flash.h>
#include <nandrig/inject.h>

/* Larger than any part's raw page. */
enum {
    PAGE_ROOM = 9000
};

nr_chip *open_chip(const nr_part *part, const char *profile, uint64_t seed);
nr_flash *open_flash(nr_chip *chip);

/* Data that depends on `tag` alone. */
nr_status program_tagged(nr_flash *flash, uint32_t block, uint32_t page, uint64_t tag);
bool holds_tagged(nr_flash *flash, uint32_t block, uint32_t page, uint64_t tag);

/* Runs the statement that follows once for each listed part. */
#define FOR_EACH_PART(part)                                                                        \
    for (size_t part##_index = 0; ((part) = nr_part_at(part##_index)) != NULL; part##_index++)

#endif
