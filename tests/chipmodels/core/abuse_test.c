/* Program disturb after a broken rule, from the bus to the cells. */
#include "support/chips.h"
#include "support/statistics.h"

#include <string.h>

enum {
    BLOCK = 5,
    PAGE_CELLS = 4352 * 8
};

static void count_disturbed(void *count, uint32_t byte, uint32_t bit, nr_fault cause)
{
    (void)byte;
    (void)bit;
    *(double *)count += cause == NR_FAULT_PROGRAM_DISTURB;
}

static double disturbed(const nr_chip *chip, uint32_t page)
{
    double count = 0;
    CHECK_EQUAL(nr_truth_errors(chip, BLOCK, page, count_disturbed, &count), NR_OK);
    return count;
}

/* Programs one cell of each of those pages, of a chip that has no fault but this one. */
static nr_chip *chip_after(const uint32_t *pages, size_t count)
{
    const nr_part *part = nr_part_find("F50L4G41XB");
    nr_profile *profile = NULL;
    REQUIRE(nr_part_profile(part, "ideal", &profile) == NR_OK);
    REQUIRE(nr_profile_set(profile, "abuse_rber", 0.05) == NR_OK);
    const nr_chip_options options = {.size = sizeof options, .seed = 1, .profile = profile};
    nr_chip *chip = NULL;
    REQUIRE(nr_chip_open(part, &options, &chip) == NR_OK);
    nr_profile_free(profile);

    nr_flash *flash = open_flash(chip);
    for (size_t i = 0; i < count; i++) {
        uint8_t raw[PAGE_ROOM];
        memset(raw, 0xFF, sizeof raw);
        raw[i] = 0xFE;
        CHECK_EQUAL(nr_flash_program_raw(flash, BLOCK, pages[i], raw), NR_OK);
    }
    nr_flash_close(flash);
    return chip;
}

/* The page and its neighbours lose each 1 with chance 1 - exp(-2 * 0.05) for each offence. */
static void check_offences(const uint32_t *pages, size_t count, int offences)
{
    nr_chip *chip = chip_after(pages, count);
    for (uint32_t page = 8; page <= 12; page++) {
        if (offences > 0 && page >= 9 && page <= 11) {
            CHECK_COUNT(disturbed(chip, page), PAGE_CELLS * (1 - exp(-0.1 * offences)));
        } else {
            CHECK_EQUAL(disturbed(chip, page), 0);
        }
    }
    nr_chip_close(chip);
}

TEST(faults_abuse, a_program_out_of_order_disturbs_the_pages_around_it)
{
    check_offences((const uint32_t[]){9, 10, 11}, 3, 0);
    check_offences((const uint32_t[]){9, 11, 10}, 3, 1);
}

TEST(faults_abuse, each_program_past_the_limit_of_four_disturbs_more)
{
    static const uint32_t same_page[] = {10, 10, 10, 10, 10, 10};
    check_offences(same_page, 4, 0);
    check_offences(same_page, 5, 1);
    check_offences(same_page, 6, 2);
}
