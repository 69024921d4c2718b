/* The flash seam around a driver that has only the required functions. */
#include "support/chips.h"
#include "support/unit.h"

#include <nandrig/internal/datasheet.h>
#include <nandrig/internal/observe.h>
#include <string.h>

static nr_flash_driver minimal_driver(const nr_part *part)
{
    const nr_flash_driver *full = nr_reference_driver(part);
    return (nr_flash_driver){
        .size = sizeof *full,
        .init = full->init,
        .release = full->release,
        .read = full->read,
        .program = full->program,
        .erase = full->erase,
        .is_bad = full->is_bad,
        .mark_bad = full->mark_bad,
    };
}

TEST(flash, copy_and_runs_are_made_of_reads_and_programs)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        const nr_flash_driver driver = minimal_driver(part);
        nr_chip *chip = open_chip(part, "ideal", 1);
        nr_flash *flash = NULL;
        REQUIRE(nr_flash_open(&driver, nr_chip_bus(chip), &flash) == NR_OK);
        const uint32_t page_bytes = nr_flash_describe(flash)->page_bytes;
        uint8_t data[2 * PAGE_ROOM];
        uint64_t seed = 5;
        unit_random_bytes(&seed, data, sizeof data);

        uint32_t failed = 0;
        uint8_t bytes[3];
        CHECK_EQUAL(nr_flash_program_run(flash, 10, 0, 2, data, &failed), NR_OK);
        CHECK_EQUAL(nr_flash_copy(flash, 10, 1, 11, 0), NR_OK);
        CHECK_EQUAL(nr_flash_read_bytes(flash, 11, 0, page_bytes - 3, 3, bytes), NR_OK);
        CHECK_BYTES(bytes, data + 2 * page_bytes - 3, 3);
        CHECK_EQUAL(nr_flash_read_bytes(flash, 11, 0, page_bytes - 2, 3, bytes), NR_ERR_RANGE);
        nr_inject_failure(chip, NR_FAULT_PROGRAM_FAIL, 10);
        CHECK_EQUAL(nr_flash_program_run(flash, 10, 2, 2, data, &failed), NR_ERR_PROGRAM);
        CHECK_EQUAL(failed, 2);
        CHECK_EQUAL(nr_flash_read_raw(flash, 10, 0, data), NR_ERR_UNSUPPORTED);
        CHECK_EQUAL(nr_flash_erase_planes(flash, 10, &failed), NR_ERR_UNSUPPORTED);
        nr_flash_close(flash);
        nr_chip_close(chip);
    }
}

TEST(flash, replacement_survives_a_failing_spare)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *chip = open_chip(part, "ideal", 1);
        nr_flash *flash = open_flash(chip);
        uint8_t data[PAGE_ROOM];
        uint64_t tag = 2;
        unit_random_bytes(&tag, data, sizeof data);
        CHECK_EQUAL(program_tagged(flash, 10, 0, 1), NR_OK);
        nr_inject_failure(chip, NR_FAULT_PROGRAM_FAIL, 10);
        nr_inject_failure(chip, NR_FAULT_PROGRAM_FAIL, 11);
        CHECK_EQUAL(nr_flash_program(flash, 10, 1, data, NULL), NR_ERR_PROGRAM);

        bool bad = true;
        CHECK_EQUAL(nr_flash_replace(flash, 10, 1, 10, data, NULL), NR_ERR_ARGUMENT);
        CHECK_EQUAL(nr_flash_replace(flash, 10, 1, 11, data, NULL), NR_ERR_PROGRAM);
        CHECK(nr_flash_is_bad(flash, 10, &bad) == NR_OK && !bad);
        CHECK_EQUAL(nr_flash_replace(flash, 10, 1, 12, data, NULL), NR_OK);
        CHECK(nr_flash_is_bad(flash, 10, &bad) == NR_OK && bad);
        CHECK(holds_tagged(flash, 12, 0, 1) && holds_tagged(flash, 12, 1, 2));
        nr_flash_close(flash);
        nr_chip_close(chip);
    }
}

static void flip_run(nr_chip *chip, uint32_t block, uint32_t page, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        CHECK_EQUAL(nr_inject_flip(chip, block, page, 8 + i, 0), NR_OK);
    }
}

TEST(flash, a_refresh_tells_a_disturbed_blank_page_from_a_lost_one)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *chip = open_chip(part, "ideal", 1);
        nr_flash *flash = open_flash(chip);
        const uint32_t too_many = nr_flash_describe(flash)->ecc_bits + 1;
        uint8_t data[PAGE_ROOM];
        CHECK_EQUAL(program_tagged(flash, 10, 0, 1), NR_OK);
        flip_run(chip, 10, 5, too_many);
        CHECK_EQUAL(nr_flash_read(flash, 10, 5, data, NULL, NULL), NR_ERR_ECC);
        CHECK_EQUAL(nr_flash_refresh(flash, 10, 11), NR_OK);
        CHECK(holds_tagged(flash, 11, 0, 1));

        /* The least that a page can hold: one zero. */
        memset(data, 0xFF, sizeof data);
        data[1] = 0xFE;
        CHECK_EQUAL(nr_flash_program(flash, 11, 1, data, NULL), NR_OK);
        flip_run(chip, 11, 1, too_many);
        CHECK_EQUAL(nr_flash_refresh(flash, 11, 12), NR_ERR_ECC);
        nr_flash_close(flash);
        nr_chip_close(chip);
    }
}

TEST(flash, wrong_tables_and_addresses_are_refused)
{
    nr_chip *chip = open_chip(nr_part_at(0), "ideal", 1);
    nr_flash_driver driver = minimal_driver(nr_part_at(0));
    nr_flash *flash = NULL;
    driver.size += sizeof(void *);
    CHECK_EQUAL(nr_flash_open(&driver, nr_chip_bus(chip), &flash), NR_ERR_UNSUPPORTED);
    driver.size = sizeof driver;
    driver.mark_bad = NULL;
    CHECK_EQUAL(nr_flash_open(&driver, nr_chip_bus(chip), &flash), NR_ERR_ARGUMENT);

    flash = open_flash(chip);
    const nr_flash_info *info = nr_flash_describe(flash);
    CHECK_EQUAL(nr_flash_erase(flash, info->blocks), NR_ERR_RANGE);
    CHECK_EQUAL(program_tagged(flash, 9, info->pages_per_block, 1), NR_ERR_RANGE);
    CHECK_EQUAL(nr_flash_program(flash, 9, 0, NULL, NULL), NR_ERR_ARGUMENT);
    nr_flash_close(flash);
    nr_chip_close(chip);
}

static void flip_mark_bits(nr_chip *chip, uint32_t block, uint32_t bits)
{
    const nr_mark_cell cell = nr_part_datasheet(nr_chip_part(chip)).marks[0];
    for (uint32_t bit = 0; bit < bits; bit++) {
        nr_inject_flip(chip, block, cell.page, cell.column, bit);
    }
}

/* The flips stand for torn cells, which read as a mark while mark_bad looks, and never again. A
 * block that has not read as good may be factory-bad, unless the factory's mark is always 00h. */
TEST(flash, mark_bad_does_not_trust_a_torn_mark)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        for (int was_good = nr_part_datasheet(part).mark_may_vary; was_good < 2; was_good++) {
            nr_chip *chip = open_chip(part, "ideal", 1);
            nr_flash *flash = open_flash(chip);
            bool bad = false;
            CHECK(!was_good || (nr_flash_is_bad(flash, 10, &bad) == NR_OK && !bad));
            flip_mark_bits(chip, 10, 4);
            CHECK_EQUAL(nr_flash_mark_bad(flash, 10), NR_OK);
            flip_mark_bits(chip, 10, 4);
            nr_flash_close(flash);
            flash = open_flash(chip);
            CHECK(nr_flash_is_bad(flash, 10, &bad) == NR_OK && bad);
            CHECK(nr_chip_next_violation(chip) == NULL);
            nr_flash_close(flash);
            nr_chip_close(chip);
        }
    }
}

static void count_write(void *writes, const nr_chip *chip, const nr_write_event *events,
                        size_t count)
{
    (void)chip;
    (void)events;
    *(int *)writes += (int)count;
}

TEST(flash, mark_bad_writes_nothing_over_a_faint_factory_mark)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *chip = open_chip(part, "ideal", 1);
        REQUIRE(nr_inject_factory_bad(chip, 10, NR_NO_ADDRESS, NR_NO_ADDRESS) == NR_OK);
        flip_mark_bits(chip, 10, nr_part_datasheet(part).mark_may_vary ? 7 : 2);
        nr_flash *flash = open_flash(chip);
        int writes = 0;
        nr_chip_observe(chip, count_write, &writes);
        CHECK_EQUAL(nr_flash_mark_bad(flash, 10), NR_OK);
        CHECK_EQUAL(writes, 0);
        nr_flash_close(flash);
        nr_chip_close(chip);
    }
}
