/* Every address that an injector takes, at both edges, against the datasheets' sizes. */
#include "support/chips.h"
#include "support/unit.h"

typedef struct sizes {
    const char *name;
    uint32_t blocks;
    uint32_t pages;
    uint32_t bytes;
    uint32_t mark_bytes;
    uint32_t first_otp_page;
    uint32_t otp_pages;
    uint32_t parameter_bytes;
    uint32_t unique_id_bytes;
} sizes;

static const sizes parts[] = {
    {"F50L4G41XB", 2048, 64, 4352, 1, 2, 10, 8 * 256, 16 * 32},
    {"KFG1G16Q2C", 1024, 64, 2112, 2, 0, 50, 0, 0},
    {"MT29F8G08ABABA", 2048, 128, 4320, 1, 2, 30, 16 * 256, 16 * 32},
    {"K9GBG08U0A", 4152, 128, 8832, 1, 0, 0, 3 * 256, 0},
};

static void on_each_part(void (*check)(nr_chip *chip, const sizes *size))
{
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++) {
        nr_chip *chip = open_chip(nr_part_find(parts[i].name), "ideal", 1);
        check(chip, &parts[i]);
        nr_chip_close(chip);
    }
}

static void check_block(nr_chip *chip, uint32_t block, nr_status expected)
{
    uint8_t cells[PAGE_ROOM];
    nr_block_truth truth = {.size = sizeof truth};
    CHECK_EQUAL(nr_inject_flip(chip, block, 0, 0, 0), expected);
    CHECK_EQUAL(nr_inject_wear(chip, block, 1), expected);
    CHECK_EQUAL(nr_inject_reads(chip, block, 1), expected);
    CHECK_EQUAL(nr_inject_failure(chip, NR_FAULT_PROGRAM_FAIL, block), expected);
    CHECK_EQUAL(nr_inject_failure(chip, NR_FAULT_ERASE_FAIL, block), expected);
    CHECK_EQUAL(nr_inject_failure(chip, NR_FAULT_STUCK_BUSY, block), expected);
    CHECK_EQUAL(nr_inject_factory_bad(chip, block, NR_NO_ADDRESS, NR_NO_ADDRESS), expected);
    CHECK_EQUAL(nr_truth_cells(chip, block, 0, cells), expected);
    CHECK_EQUAL(nr_truth_block(chip, block, &truth), expected);
}

static void check_array(nr_chip *chip, const sizes *size)
{
    check_block(chip, size->blocks - 1, NR_OK);
    check_block(chip, size->blocks, NR_ERR_RANGE);
    CHECK_EQUAL(nr_inject_flip(chip, 0, size->pages - 1, size->bytes - 1, 7), NR_OK);
    CHECK_EQUAL(nr_inject_flip(chip, 0, size->pages, 0, 0), NR_ERR_RANGE);
    CHECK_EQUAL(nr_inject_flip(chip, 0, 0, size->bytes, 0), NR_ERR_RANGE);
    CHECK_EQUAL(nr_inject_flip(chip, 0, 0, 0, 8), NR_ERR_RANGE);
    const uint32_t last_mark = size->bytes - size->mark_bytes;
    CHECK_EQUAL(nr_inject_factory_bad(chip, 20, size->pages - 1, last_mark), NR_OK);
    CHECK_EQUAL(nr_inject_factory_bad(chip, 20, size->pages, 0), NR_ERR_RANGE);
    CHECK_EQUAL(nr_inject_factory_bad(chip, 20, 0, last_mark + 1), NR_ERR_RANGE);
    CHECK_EQUAL(nr_inject_failure(chip, NR_FAULT_WEAR, 0), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_truth_requested(chip, NR_FAULT_PLACED_FLIP), 2);
    CHECK_EQUAL(nr_truth_requested(chip, NR_FAULT_KINDS), 0);
    CHECK_EQUAL(nr_truth_fired(chip, NR_FAULT_KINDS), 0);
}

TEST(chip_inject, reaches_the_whole_array_and_no_further)
{
    on_each_part(check_array);
}

static void check_record(nr_chip *chip, nr_area area, uint32_t bytes)
{
    const nr_status inside = bytes > 0 ? NR_OK : NR_ERR_UNSUPPORTED;
    const nr_status outside = bytes > 0 ? NR_ERR_RANGE : NR_ERR_UNSUPPORTED;
    CHECK_EQUAL(nr_inject_flip_area(chip, area, 0, bytes - 1, 7), inside);
    CHECK_EQUAL(nr_inject_flip_area(chip, area, 0, bytes, 0), outside);
    CHECK_EQUAL(nr_inject_flip_area(chip, area, 1, 0, 0), outside);
}

static void check_areas(nr_chip *chip, const sizes *size)
{
    check_record(chip, NR_AREA_PARAMETERS, size->parameter_bytes);
    check_record(chip, NR_AREA_UNIQUE_ID, size->unique_id_bytes);
    for (uint32_t page = 0; page <= size->pages; page++) {
        const bool is_otp =
            page >= size->first_otp_page && page < size->first_otp_page + size->otp_pages;
        const nr_status outside = size->otp_pages > 0 ? NR_ERR_RANGE : NR_ERR_UNSUPPORTED;
        CHECK_EQUAL(nr_inject_flip_area(chip, NR_AREA_OTP, page, 0, 0), is_otp ? NR_OK : outside);
    }
    CHECK_EQUAL(nr_inject_flip_area(chip, NR_AREA_UNIQUE_ID + 1, 0, 0, 0), NR_ERR_ARGUMENT);
}

TEST(chip_inject, reaches_each_other_area_that_the_part_has_and_no_further)
{
    on_each_part(check_areas);
}
