/* Parts, snapshots, and callers' mistakes, on every part. */
#include "support/chips.h"
#include "support/unit.h"

#include <string.h>

TEST(chip, clause_ids_are_unique_and_whole)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        const nr_clause *clause;
        size_t count = 0;
        while ((clause = nr_part_clause_at(part, count)) != NULL) {
            CHECK(nr_part_find_clause(part, clause->id) == clause);
            CHECK(clause->section[0] != '\0' && clause->text[0] != '\0');
            count++;
        }
        CHECK(count > 100);
    }
}

TEST(chip, a_snapshot_restores_cells_and_clock_again_and_again)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *chip = open_chip(part, "ideal", 1);
        nr_flash *flash = open_flash(chip);
        const uint32_t last = nr_flash_describe(flash)->blocks - 1;
        CHECK_EQUAL(program_tagged(flash, last, 0, 1), NR_OK);
        const uint64_t then = nr_bus_now(nr_chip_bus(chip));
        nr_snapshot *snapshot = NULL;
        REQUIRE(nr_chip_snapshot(chip, &snapshot) == NR_OK);
        for (int round = 0; round < 2; round++) {
            CHECK_EQUAL(nr_flash_erase(flash, last), NR_OK);
            CHECK_EQUAL(program_tagged(flash, last, 0, 2), NR_OK);
            CHECK_EQUAL(nr_inject_cut(chip, NULL), NR_OK);
            CHECK_EQUAL(nr_chip_restore(chip, snapshot), NR_OK);
            CHECK_EQUAL(nr_bus_now(nr_chip_bus(chip)), then);
            CHECK(holds_tagged(flash, last, 0, 1));
        }
        CHECK(nr_chip_next_violation(chip) == NULL);
        nr_chip_close(chip);
        nr_flash_close(flash);
        nr_snapshot_free(snapshot);
    }
}

TEST(chip, addresses_outside_the_part_are_refused)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        const nr_part_info *info = nr_part_describe(part);
        const uint32_t bytes = info->page_bytes + info->spare_bytes;
        nr_chip *chip = open_chip(part, "ideal", 1);
        CHECK_EQUAL(nr_inject_flip(chip, info->blocks, 0, 0, 0), NR_ERR_RANGE);
        CHECK_EQUAL(nr_inject_flip(chip, 0, info->pages_per_block, 0, 0), NR_ERR_RANGE);
        CHECK_EQUAL(nr_inject_flip(chip, 0, 0, bytes, 0), NR_ERR_RANGE);
        CHECK_EQUAL(nr_inject_flip(chip, 0, 0, 0, 8), NR_ERR_RANGE);
        CHECK_EQUAL(nr_truth_requested(chip, NR_FAULT_PLACED_FLIP), 0);
        CHECK_EQUAL(nr_inject_flip(chip, info->blocks - 1, info->pages_per_block - 1, bytes - 1, 7),
                    NR_OK);
        CHECK_EQUAL(nr_inject_wear(chip, info->blocks, 1), NR_ERR_RANGE);
        CHECK_EQUAL(nr_inject_reads(chip, info->blocks, 1), NR_ERR_RANGE);
        CHECK_EQUAL(nr_inject_factory_bad(chip, 9, 0, bytes), NR_ERR_RANGE);
        CHECK_EQUAL(nr_inject_failure(chip, NR_FAULT_ERASE_FAIL, info->blocks), NR_ERR_RANGE);
        CHECK_EQUAL(nr_inject_failure(chip, NR_FAULT_WEAR, 0), NR_ERR_ARGUMENT);
        CHECK_EQUAL(nr_bus_delay(nr_chip_bus(chip), UINT64_MAX), NR_ERR_RANGE);
        nr_chip_close(chip);
    }
}

TEST(chip, another_bus_is_unsupported)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        const nr_bus_kind kind = nr_part_describe(part)->bus;
        nr_chip *chip = open_chip(part, "ideal", 1);
        nr_bus *bus = nr_chip_bus(chip);
        const nr_spi_transfer empty = {.size = sizeof empty};
        uint16_t word = 0;
        CHECK_EQUAL(nr_bus_spi(bus, &empty), kind == NR_BUS_SPI ? NR_OK : NR_ERR_UNSUPPORTED);
        CHECK_EQUAL(nr_bus_command(bus, 0xFF), kind == NR_BUS_RAW ? NR_OK : NR_ERR_UNSUPPORTED);
        CHECK_EQUAL(nr_bus_read16(bus, 0xF000, &word),
                    kind == NR_BUS_ONENAND ? NR_OK : NR_ERR_UNSUPPORTED);
        CHECK_EQUAL(nr_bus_set_pin(bus, NR_PIN_RB, false), NR_ERR_UNSUPPORTED);
        nr_chip_close(chip);
    }
}

TEST(chip, null_pointers_are_errors)
{
    nr_chip *chip = NULL;
    CHECK_EQUAL(nr_chip_open(NULL, NULL, &chip), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_chip_open(nr_part_at(0), &(nr_chip_options){0}, &chip), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_chip_snapshot(NULL, NULL), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_chip_restore(NULL, NULL), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_bus_command(NULL, 0), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_bus_wait_ready(NULL, 0), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_inject_age(NULL, 1, 25), NR_ERR_ARGUMENT);
    CHECK(nr_part_find(NULL) == NULL && nr_chip_next_violation(NULL) == NULL);

    REQUIRE(nr_chip_open(nr_part_find("F50L4G41XB"), NULL, &chip) == NR_OK);
    const nr_spi_transfer nowhere = {.size = sizeof nowhere, .in_bytes = 1};
    CHECK_EQUAL(nr_bus_spi(nr_chip_bus(chip), &nowhere), NR_ERR_ARGUMENT);
    nr_chip_close(chip);
}

/* After a power cycle every part refuses a program, being locked or in want of its first RESET. */
TEST(chip, a_snapshot_restores_the_registers)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *chip = open_chip(part, "ideal", 1);
        nr_flash *flash = open_flash(chip);
        nr_snapshot *snapshot = NULL;
        REQUIRE(nr_chip_snapshot(chip, &snapshot) == NR_OK);
        CHECK_EQUAL(nr_inject_cut(chip, NULL), NR_OK);
        CHECK_EQUAL(nr_inject_power_on(chip), NR_OK);
        CHECK_EQUAL(nr_chip_restore(chip, snapshot), NR_OK);
        CHECK_EQUAL(program_tagged(flash, 10, 0, 1), NR_OK);
        CHECK(holds_tagged(flash, 10, 0, 1));
        CHECK(nr_chip_next_violation(chip) == NULL);
        nr_flash_close(flash);
        nr_chip_close(chip);
        nr_snapshot_free(snapshot);
    }
}

TEST(chip, options_from_a_newer_release_are_refused)
{
    const nr_chip_options newer[2] = {{.size = sizeof newer}};
    nr_chip *chip = NULL;
    CHECK_EQUAL(nr_chip_open(nr_part_at(0), newer, &chip), NR_ERR_UNSUPPORTED);
}

TEST(chip, every_call_of_the_bus_and_the_injectors_survives_a_null_handle)
{
    uint8_t bytes[2] = {0};
    uint16_t word = 0;
    bool level = false;
    nr_block_truth truth = {.size = sizeof truth};
    const nr_status answers[] = {
        nr_bus_spi(NULL, &(nr_spi_transfer){.size = sizeof(nr_spi_transfer)}),
        nr_bus_select(NULL, 0),
        nr_bus_address(NULL, bytes, 1),
        nr_bus_data_in(NULL, bytes, 1),
        nr_bus_data_out(NULL, bytes, 1),
        nr_bus_set_synchronous(NULL, true),
        nr_bus_read16(NULL, 0, &word),
        nr_bus_write16(NULL, 0, 0),
        nr_bus_read_words(NULL, 0, bytes, 1),
        nr_bus_write_words(NULL, 0, bytes, 1),
        nr_bus_burst_read(NULL, 0, bytes, 1),
        nr_bus_burst_write(NULL, 0, bytes, 1),
        nr_bus_set_pin(NULL, NR_PIN_WP, true),
        nr_bus_get_pin(NULL, NR_PIN_WP, &level),
        nr_bus_set_clock(NULL, 1),
        nr_bus_delay(NULL, 1),
        nr_inject_flip(NULL, 0, 0, 0, 0),
        nr_inject_flip_area(NULL, NR_AREA_OTP, 0, 0, 0),
        nr_inject_failure(NULL, NR_FAULT_ERASE_FAIL, 0),
        nr_inject_factory_bad(NULL, 0, 0, 0),
        nr_inject_wear(NULL, 0, 1),
        nr_inject_reads(NULL, 0, 1),
        nr_inject_cut(NULL, NULL),
        nr_inject_power_on(NULL),
        nr_truth_cells(NULL, 0, 0, bytes),
        nr_truth_errors(NULL, 0, 0, NULL, NULL),
        nr_truth_block(NULL, 0, &truth),
    };
    for (size_t i = 0; i < sizeof answers / sizeof answers[0]; i++) {
        CHECK_EQUAL(answers[i], NR_ERR_ARGUMENT);
    }
    CHECK_EQUAL(nr_bus_now(NULL), 0);
    CHECK_EQUAL(nr_truth_fired(NULL, NR_FAULT_WEAR), 0);
    CHECK_EQUAL(nr_truth_requested(NULL, NR_FAULT_WEAR), 0);
    CHECK_EQUAL(nr_truth_unfired(NULL, NR_FAULT_WEAR), 0);
    CHECK(!nr_truth_powered(NULL) && !nr_truth_extrapolated(NULL));
}
