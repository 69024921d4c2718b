#include "support/chips.h"

#include "support/unit.h"

#include <string.h>

nr_chip *open_chip(const nr_part *part, const char *profile, uint64_t seed)
{
    nr_profile *made = NULL;
    REQUIRE(nr_part_profile(part, profile, &made) == NR_OK);
    const nr_chip_options options = {.size = sizeof options, .seed = seed, .profile = made};
    nr_chip *chip = NULL;
    REQUIRE(nr_chip_open(part, &options, &chip) == NR_OK);
    nr_profile_free(made);
    return chip;
}

nr_flash *open_flash(nr_chip *chip)
{
    nr_flash *flash = NULL;
    const nr_flash_driver *driver = nr_reference_driver(nr_chip_part(chip));
    REQUIRE(nr_flash_open(driver, nr_chip_bus(chip), &flash) == NR_OK);
    return flash;
}

nr_status program_tagged(nr_flash *flash, uint32_t block, uint32_t page, uint64_t tag)
{
    uint8_t data[PAGE_ROOM];
    unit_random_bytes(&tag, data, sizeof data);
    return nr_flash_program(flash, block, page, data, NULL);
}

bool holds_tagged(nr_flash *flash, uint32_t block, uint32_t page, uint64_t tag)
{
    uint8_t expected[PAGE_ROOM];
    uint8_t data[PAGE_ROOM];
    unit_random_bytes(&tag, expected, sizeof expected);
    return nr_flash_read(flash, block, page, data, NULL, NULL) == NR_OK &&
           memcmp(data, expected, nr_flash_describe(flash)->page_bytes) == 0;
}
