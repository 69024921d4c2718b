/* The OneNAND driver, when something else resets the chip. A hot reset clears the address
 * registers, so a driver that misses one works on block 0. */
#include "support/chips.h"
#include "support/unit.h"

enum {
    BLOCK = 10,
    MOST_CALLS = 64,
    SETTLE_NS = 1000000
};

static nr_status erase_and_program(nr_flash *flash)
{
    const nr_status status = nr_flash_erase(flash, BLOCK);
    return status != NR_OK ? status : program_tagged(flash, BLOCK, 0, 3);
}

TEST(onenand_driver, a_reset_before_any_bus_call_is_harmless_or_reported)
{
    size_t reported = 0;
    bool has_fired = true;
    for (uint64_t call = 1; has_fired; call++) {
        REQUIRE(call < MOST_CALLS);
        nr_chip *chip = open_chip(nr_part_find("KFG1G16Q2C"), "ideal", 1);
        nr_flash *flash = open_flash(chip);
        CHECK_EQUAL(program_tagged(flash, 0, 0, 1), NR_OK);
        CHECK_EQUAL(program_tagged(flash, BLOCK, 0, 2), NR_OK);

        const nr_cut cut = {sizeof cut, NR_CUT_BUS_CALL, call, 0, true};
        REQUIRE(nr_inject_cut(chip, &cut) == NR_OK);
        const nr_status status = erase_and_program(flash);
        has_fired = nr_truth_fired(chip, NR_FAULT_RESET) > 0;
        nr_bus_delay(nr_chip_bus(chip), SETTLE_NS);
        if (has_fired) {
            CHECK(status == NR_ERR_DEVICE || holds_tagged(flash, BLOCK, 0, 3));
            CHECK(holds_tagged(flash, 0, 0, 1));
        }
        reported += status == NR_ERR_DEVICE;
        nr_flash_close(flash);
        nr_chip_close(chip);
    }
    CHECK(reported > 0);
}
