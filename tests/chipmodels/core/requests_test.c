/* What a chip says of the faults that were asked for, and of its profile's range. */
#include "support/chips.h"
#include "support/unit.h"

typedef struct bench {
    nr_chip *chip;
    nr_flash *flash;
} bench;

static bench open_bench(const nr_part *part, const char *profile)
{
    nr_chip *chip = open_chip(part, profile, 1);
    return (bench){chip, open_flash(chip)};
}

static void close_bench(const bench *on)
{
    nr_flash_close(on->flash);
    nr_chip_close(on->chip);
}

TEST(requests, a_flip_that_is_read_often_does_not_cover_for_another)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        const bench on = open_bench(part, "ideal");
        CHECK_EQUAL(program_tagged(on.flash, 10, 0, 1), NR_OK);
        CHECK_EQUAL(nr_inject_flip(on.chip, 10, 0, 5, 0), NR_OK);
        CHECK_EQUAL(nr_inject_flip(on.chip, 10, 9, 5, 0), NR_OK);
        CHECK_EQUAL(nr_truth_unfired(on.chip, NR_FAULT_PLACED_FLIP), 2);
        for (int read = 0; read < 3; read++) {
            CHECK(holds_tagged(on.flash, 10, 0, 1));
        }
        CHECK_EQUAL(nr_truth_fired(on.chip, NR_FAULT_PLACED_FLIP), 3);
        CHECK_EQUAL(nr_truth_unfired(on.chip, NR_FAULT_PLACED_FLIP), 1);
        close_bench(&on);
    }
}

TEST(requests, a_flip_that_is_erased_unread_never_fires)
{
    const bench on = open_bench(nr_part_find("F50L4G41XB"), "ideal");
    CHECK_EQUAL(nr_inject_flip(on.chip, 10, 4, 5, 0), NR_OK);
    CHECK_EQUAL(nr_flash_erase(on.flash, 10), NR_OK);
    CHECK_EQUAL(program_tagged(on.flash, 10, 4, 1), NR_OK);
    for (uint32_t bit = 0; bit < 2; bit++) {
        CHECK_EQUAL(nr_inject_flip(on.chip, 10, 4, 5, bit), NR_OK);
        CHECK(holds_tagged(on.flash, 10, 4, 1));
    }
    CHECK_EQUAL(nr_inject_flip(on.chip, 10, 4, 5, 0), NR_OK);
    CHECK_EQUAL(nr_truth_requested(on.chip, NR_FAULT_PLACED_FLIP), 3);
    CHECK_EQUAL(nr_truth_unfired(on.chip, NR_FAULT_PLACED_FLIP), 1);
    close_bench(&on);
}

TEST(requests, a_failure_that_is_replayed_does_not_cover_for_another)
{
    const bench on = open_bench(nr_part_find("F50L4G41XB"), "ideal");
    CHECK_EQUAL(nr_inject_failure(on.chip, NR_FAULT_ERASE_FAIL, 10), NR_OK);
    CHECK_EQUAL(nr_inject_failure(on.chip, NR_FAULT_ERASE_FAIL, 11), NR_OK);
    CHECK_EQUAL(nr_inject_failure(on.chip, NR_FAULT_PROGRAM_FAIL, 10), NR_OK);
    CHECK_EQUAL(nr_inject_failure(on.chip, NR_FAULT_PROGRAM_FAIL, 12), NR_OK);
    CHECK_EQUAL(nr_inject_failure(on.chip, NR_FAULT_STUCK_BUSY, 13), NR_OK);
    nr_snapshot *armed;
    REQUIRE(nr_chip_snapshot(on.chip, &armed) == NR_OK);
    for (int round = 0; round < 2; round++) {
        CHECK_EQUAL(nr_chip_restore(on.chip, armed), NR_OK);
        CHECK_EQUAL(nr_flash_erase(on.flash, 10), NR_ERR_ERASE);
        CHECK_EQUAL(program_tagged(on.flash, 12, 0, 1), NR_ERR_PROGRAM);
    }
    CHECK_EQUAL(nr_truth_fired(on.chip, NR_FAULT_ERASE_FAIL), 2);
    CHECK_EQUAL(nr_truth_unfired(on.chip, NR_FAULT_ERASE_FAIL), 1);
    CHECK_EQUAL(nr_truth_unfired(on.chip, NR_FAULT_PROGRAM_FAIL), 1);
    CHECK_EQUAL(nr_truth_unfired(on.chip, NR_FAULT_STUCK_BUSY), 1);
    CHECK_EQUAL(nr_flash_erase(on.flash, 13), NR_ERR_TIMEOUT);
    CHECK_EQUAL(nr_truth_unfired(on.chip, NR_FAULT_STUCK_BUSY), 0);
    nr_snapshot_free(armed);
    close_bench(&on);
}

TEST(requests, the_profiles_bad_blocks_do_not_cover_for_a_requested_one)
{
    const bench on = open_bench(nr_part_find("F50L4G41XB"), "datasheet");
    bool bad;
    CHECK_EQUAL(nr_inject_factory_bad(on.chip, 2047, NR_NO_ADDRESS, NR_NO_ADDRESS), NR_OK);
    for (uint32_t block = 0; block < 1024; block++) {
        CHECK_EQUAL(nr_flash_is_bad(on.flash, block, &bad), NR_OK);
    }
    CHECK(nr_truth_fired(on.chip, NR_FAULT_FACTORY_BAD) > 0);
    CHECK_EQUAL(nr_truth_unfired(on.chip, NR_FAULT_FACTORY_BAD), 1);
    CHECK_EQUAL(nr_flash_is_bad(on.flash, 2047, &bad), NR_OK);
    CHECK_EQUAL(nr_truth_unfired(on.chip, NR_FAULT_FACTORY_BAD), 0);
    close_bench(&on);
}

static bool is_extrapolated(const char *profile, uint32_t cycles, double years, double celsius,
                            uint64_t reads)
{
    const bench on = open_bench(nr_part_find("F50L4G41XB"), profile);
    CHECK_EQUAL(nr_inject_age(on.chip, 1, 125), NR_OK);
    CHECK_EQUAL(nr_inject_wear(on.chip, 1, cycles), NR_OK);
    CHECK_EQUAL(program_tagged(on.flash, 1, 0, 1), NR_OK);
    CHECK_EQUAL(nr_inject_age(on.chip, years * 8766, celsius), NR_OK);
    CHECK_EQUAL(nr_inject_reads(on.chip, 1, reads), NR_OK);
    CHECK(holds_tagged(on.flash, 1, 0, 1));
    const bool extrapolated = nr_truth_extrapolated(on.chip);
    close_bench(&on);
    return extrapolated;
}

TEST(requests, a_read_beyond_the_profiles_range_is_marked)
{
    CHECK(!is_extrapolated("datasheet", 100000, 1, 55, 999000));
    CHECK(!is_extrapolated("datasheet", 0, 9.9, 70, 0));
    CHECK(is_extrapolated("datasheet", 100001, 0, 25, 0));
    CHECK(is_extrapolated("datasheet", 0, 10.1, 70, 0));
    CHECK(is_extrapolated("datasheet", 0, 0.001, 86, 0));
    CHECK(is_extrapolated("datasheet", 0, 0, 25, 1000001));
    CHECK(!is_extrapolated("ideal", 1000000, 100, 125, 1000000000));
}
