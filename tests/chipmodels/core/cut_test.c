/* Armed cuts and the write observer, on every part. */
#include "support/chips.h"
#include "support/unit.h"

#include <math.h>
#include <nandrig/internal/observe.h>

enum {
    BLOCK = 10
};

typedef struct seen {
    nr_write_event last;
    uint64_t time;
    size_t count;
    nr_snapshot *snapshot;
} seen;

static void remember(void *context, const nr_chip *chip, const nr_write_event *events, size_t count)
{
    seen *writes = context;
    writes->last = events[count - 1];
    writes->count += count;
    nr_snapshot_free(writes->snapshot);
    REQUIRE(nr_chip_snapshot(chip, &writes->snapshot) == NR_OK);
    writes->time = nr_bus_now(nr_chip_bus((nr_chip *)chip));
}

static void arm(nr_chip *chip, nr_cut_trigger trigger, uint64_t count, double fraction, bool reset)
{
    const nr_cut cut = {sizeof cut, trigger, count, fraction, reset};
    REQUIRE(nr_inject_cut(chip, &cut) == NR_OK);
}

static nr_flash *reboot(nr_chip *chip, nr_flash *flash)
{
    nr_flash_close(flash);
    REQUIRE(nr_inject_power_on(chip) == NR_OK);
    return open_flash(chip);
}

TEST(cut, lands_that_far_into_the_nth_erase)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *chip = open_chip(part, "ideal", 1);
        nr_flash *flash = open_flash(chip);
        seen writes = {0};
        nr_chip_observe(chip, remember, &writes);
        arm(chip, NR_CUT_ERASE, 2, 0.25, false);
        CHECK_EQUAL(nr_flash_erase(flash, BLOCK), NR_OK);
        CHECK_EQUAL(program_tagged(flash, BLOCK, 0, 1), NR_OK);
        CHECK_EQUAL(nr_truth_fired(chip, NR_FAULT_POWER_CUT), 0);
        CHECK_EQUAL(nr_flash_erase(flash, BLOCK + 1), NR_ERR_POWER);

        CHECK_EQUAL(writes.count, 3);
        CHECK(writes.last.is_erase && writes.last.block == BLOCK + 1);
        CHECK_EQUAL(nr_bus_now(nr_chip_bus(chip)) - writes.time, writes.last.duration_ns / 4);
        CHECK_EQUAL(nr_truth_requested(chip, NR_FAULT_POWER_CUT), 1);
        CHECK_EQUAL(nr_truth_fired(chip, NR_FAULT_POWER_CUT), 1);
        nr_snapshot_free(writes.snapshot);
        nr_flash_close(flash);
        nr_chip_close(chip);
    }
}

TEST(cut, at_the_start_changes_nothing_and_at_the_end_loses_nothing)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *chip = open_chip(part, "ideal", 1);
        nr_flash *flash = open_flash(chip);
        for (uint32_t half = 0; half <= 2; half++) {
            arm(chip, NR_CUT_PROGRAM, 1, half / 2.0, false);
            CHECK_EQUAL(program_tagged(flash, BLOCK + half, 0, 7), NR_ERR_POWER);
            flash = reboot(chip, flash);
        }
        uint8_t data[PAGE_ROOM];
        nr_read_result found = {.size = sizeof found};
        CHECK_EQUAL(nr_flash_read(flash, BLOCK, 0, data, NULL, &found), NR_OK);
        CHECK(found.erased && found.corrected == 0);
        CHECK(!holds_tagged(flash, BLOCK + 1, 0, 7));
        CHECK(holds_tagged(flash, BLOCK + 2, 0, 7));
        nr_flash_close(flash);
        nr_chip_close(chip);
    }
}

TEST(cut, by_reset_tears_and_keeps_the_power)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *chip = open_chip(part, "ideal", 1);
        nr_flash *flash = open_flash(chip);
        arm(chip, NR_CUT_PROGRAM, 1, 0.5, true);
        CHECK(program_tagged(flash, BLOCK, 0, 7) != NR_ERR_POWER);
        CHECK(nr_truth_powered(chip));
        CHECK_EQUAL(nr_truth_fired(chip, NR_FAULT_RESET), 1);
        CHECK_EQUAL(nr_truth_fired(chip, NR_FAULT_POWER_CUT), 0);
        flash = reboot(chip, flash);
        CHECK(!holds_tagged(flash, BLOCK, 0, 7));
        nr_flash_close(flash);
        nr_chip_close(chip);
    }
}

TEST(cut, from_a_snapshot_in_the_observer_equals_a_cut_in_the_run)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *chip = open_chip(part, "ideal", 3);
        nr_flash *flash = open_flash(chip);
        seen writes = {0};
        nr_chip_observe(chip, remember, &writes);
        arm(chip, NR_CUT_PROGRAM, 1, 0.5, false);
        CHECK_EQUAL(program_tagged(flash, BLOCK, 0, 7), NR_ERR_POWER);

        nr_chip *twin = open_chip(part, "harsh", 99);
        CHECK_EQUAL(nr_chip_restore(twin, writes.snapshot), NR_OK);
        arm(twin, NR_CUT_AFTER_NS, writes.last.duration_ns / 2, 0, false);
        CHECK_EQUAL(nr_bus_wait_ready(nr_chip_bus(twin), NR_NO_LIMIT), NR_ERR_POWER);
        uint8_t cells[2][PAGE_ROOM] = {0};
        CHECK_EQUAL(nr_truth_cells(chip, BLOCK, 0, cells[0]), NR_OK);
        CHECK_EQUAL(nr_truth_cells(twin, BLOCK, 0, cells[1]), NR_OK);
        CHECK_BYTES(cells[1], cells[0], PAGE_ROOM);
        nr_flash_close(flash);
        nr_chip_close(chip);
        nr_chip_close(twin);
        nr_snapshot_free(writes.snapshot);
    }
}

TEST(cut, comes_before_the_nth_bus_call)
{
    nr_chip *chip = open_chip(nr_part_find("f50l4g41xb"), "ideal", 1);
    const uint8_t read_id[] = {0x9F, 0x00};
    uint8_t id = 0;
    const nr_spi_transfer transfer = {sizeof transfer, read_id, 2, .in = &id, .in_bytes = 1};
    arm(chip, NR_CUT_BUS_CALL, 3, 0, false);
    for (int call = 1; call <= 4; call++) {
        CHECK_EQUAL(nr_bus_spi(nr_chip_bus(chip), &transfer), call < 3 ? NR_OK : NR_ERR_POWER);
        CHECK_EQUAL(id, call < 3 ? 0x2C : 0xFF);
    }
    nr_chip_close(chip);
}

TEST(cut, falls_on_its_nanosecond)
{
    nr_chip *chip = open_chip(nr_part_at(0), "ideal", 1);
    arm(chip, NR_CUT_AFTER_NS, 1001, 0, false);
    CHECK_EQUAL(nr_bus_delay(nr_chip_bus(chip), 1000), NR_OK);
    CHECK_EQUAL(nr_bus_delay(nr_chip_bus(chip), 1), NR_ERR_POWER);
    nr_chip_close(chip);
}

static nr_status try_arming(nr_chip *chip, nr_cut_trigger trigger, uint64_t count, double fraction)
{
    const nr_cut cut = {sizeof cut, trigger, count, fraction, false};
    return nr_inject_cut(chip, &cut);
}

TEST(cut, impossible_ones_are_refused_and_not_counted)
{
    nr_chip *chip = open_chip(nr_part_at(0), "ideal", 1);
    CHECK_EQUAL(try_arming(chip, NR_CUT_PROGRAM, 0, 0.5), NR_ERR_RANGE);
    CHECK_EQUAL(try_arming(chip, NR_CUT_PROGRAM, 1, 1.01), NR_ERR_RANGE);
    CHECK_EQUAL(try_arming(chip, NR_CUT_ERASE, 1, -0.01), NR_ERR_RANGE);
    CHECK_EQUAL(try_arming(chip, NR_CUT_ERASE, 1, NAN), NR_ERR_RANGE);
    CHECK_EQUAL(try_arming(chip, NR_CUT_AFTER_NS, UINT64_MAX, 0), NR_ERR_RANGE);
    CHECK_EQUAL(nr_inject_cut(chip, &(nr_cut){0}), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_truth_requested(chip, NR_FAULT_POWER_CUT), 0);
    nr_chip_close(chip);
}
