/* What the campaigns cannot reach: other part tables, injected resets and stuck blocks. */
#include "rawnand/table.h"
#include "support/chips.h"
#include "support/unit.h"

static const char *const names[] = {"MT29F8G08ABABA", "K9GBG08U0A"};

static nr_bus *reset(nr_chip *chip)
{
    nr_bus *bus = nr_chip_bus(chip);
    REQUIRE(nr_bus_command(bus, 0xFF) == NR_OK);
    REQUIRE(nr_bus_wait_ready(bus, NR_NO_LIMIT) == NR_OK);
    return bus;
}

/* Of block 10, page 0. */
static void open_program(nr_bus *bus)
{
    static const uint8_t address[] = {0x00, 0x00, 0x00, 0x05, 0x00};
    REQUIRE(nr_bus_command(bus, 0x80) == NR_OK);
    REQUIRE(nr_bus_address(bus, address, sizeof address) == NR_OK);
}

static void load_page(nr_chip *chip)
{
    uint8_t data[PAGE_ROOM];
    unit_random_bytes(&(uint64_t){1}, data, sizeof data);
    REQUIRE(nr_bus_data_in(nr_chip_bus(chip), data, nr_raw_page_bytes(nr_chip_part(chip))) ==
            NR_OK);
}

static nr_status try_open(const nr_part *part)
{
    nr_chip *chip = NULL;
    const nr_status status = nr_chip_open(part, NULL, &chip);
    nr_chip_close(chip);
    return status;
}

TEST(rawnand, a_table_past_the_limits_is_refused)
{
    const nr_part *base = nr_part_find("MT29F8G08ABABA");
    const nr_raw_table *base_table = base->table;
    nr_raw_table tables[] = {*base_table, *base_table, *base_table, *base_table};
    tables[0].row_cycles = 4;
    tables[1].id.count = 9;
    tables[2].features_at_power_up.timing_mode = 5;
    tables[3].features_at_power_up.timing_mode = 15;
    nr_part part = *base;
    CHECK_EQUAL(try_open(&part), NR_OK);
    for (size_t i = 0; i < NR_COUNT(tables); i++) {
        part.table = &tables[i];
        CHECK_EQUAL(try_open(&part), NR_ERR_RANGE);
    }
    part = *base;
    part.info.planes = 8;
    CHECK_EQUAL(try_open(&part), NR_ERR_RANGE);
    part = *base;
    part.info.chip_enables = 8;
    CHECK_EQUAL(try_open(&part), NR_ERR_RANGE);
}

TEST(rawnand, the_host_is_not_blamed_for_data_after_an_injected_reset)
{
    for (size_t i = 0; i < NR_COUNT(names); i++) {
        nr_chip *chip = open_chip(nr_part_find(names[i]), "ideal", 1);
        open_program(reset(chip));
        const nr_cut now = {sizeof now, NR_CUT_AFTER_NS, 0, 0, true};
        REQUIRE(nr_inject_cut(chip, &now) == NR_OK);
        load_page(chip);
        CHECK(nr_chip_next_violation(chip) == NULL);
        nr_chip_close(chip);
    }
}

typedef struct operation {
    uint8_t command;
    uint8_t cycles;
    uint8_t confirm; /* 0 for none */
} operation;

/* On block 10, where it takes a row. */
static void carry_out(nr_bus *bus, operation what)
{
    static const uint8_t address[] = {0x00, 0x00, 0x00, 0x05, 0x00};
    nr_bus_command(bus, what.command);
    nr_bus_address(bus, address + (what.cycles == 3 ? 2 : 0), what.cycles);
    if (what.confirm != 0) {
        nr_bus_command(bus, what.confirm);
    }
    nr_bus_wait_ready(bus, NR_NO_LIMIT);
}

/* A read, a column change and READ ID, each short of address cycles. */
TEST(rawnand, output_after_a_refused_operation_is_no_second_violation)
{
    static const operation refused[] = {{0x00, 4, 0x30}, {0x05, 1, 0xE0}, {0x90, 0, 0}};
    for (size_t i = 0; i < NR_COUNT(names) * NR_COUNT(refused); i++) {
        nr_chip *chip = open_chip(nr_part_find(names[i % NR_COUNT(names)]), "ideal", 1);
        nr_bus *bus = reset(chip);
        carry_out(bus, refused[i / NR_COUNT(names)]);
        uint8_t bytes[4];
        nr_bus_data_out(bus, bytes, sizeof bytes);
        CHECK(nr_chip_next_violation(chip) != NULL);
        nr_bus_data_out(bus, bytes, sizeof bytes);
        CHECK(nr_chip_next_violation(chip) == NULL);
        nr_chip_close(chip);
    }
}

/* Status comes first, and then an erase, RESET, READ ID and an erase that WP# refuses. */
TEST(rawnand, a_cache_read_follows_a_read_with_nothing_but_status_between)
{
    static const operation between[] = {
        {0x70, 0, 0}, {0x60, 3, 0xD0}, {0xFF, 0, 0}, {0x90, 1, 0}, {0x60, 3, 0xD0}};
    for (size_t i = 0; i < NR_COUNT(names) * NR_COUNT(between); i++) {
        nr_chip *chip = open_chip(nr_part_find(names[i % NR_COUNT(names)]), "ideal", 1);
        nr_bus *bus = reset(chip);
        const size_t which = i / NR_COUNT(names);
        nr_bus_set_pin(bus, NR_PIN_WP, which < 4);
        carry_out(bus, (operation){0x00, 5, 0x30});
        carry_out(bus, between[which]);
        CHECK(nr_chip_next_violation(chip) == NULL);
        nr_bus_command(bus, 0x31);
        CHECK_EQUAL(nr_chip_next_violation(chip) != NULL, which > 0);
        nr_chip_close(chip);
    }
}

TEST(rawnand, a_stuck_program_stays_busy_until_reset_tears_it)
{
    for (size_t i = 0; i < NR_COUNT(names); i++) {
        nr_chip *chip = open_chip(nr_part_find(names[i]), "ideal", 1);
        nr_bus *bus = reset(chip);
        REQUIRE(nr_inject_failure(chip, NR_FAULT_STUCK_BUSY, 10) == NR_OK);
        open_program(bus);
        load_page(chip);
        CHECK_EQUAL(nr_bus_command(bus, 0x10), NR_OK);
        CHECK_EQUAL(nr_bus_wait_ready(bus, NR_MS(1000)), NR_ERR_TIMEOUT);
        reset(chip);
        CHECK_EQUAL(nr_truth_fired(chip, NR_FAULT_TORN_PROGRAM), 1);
        CHECK(nr_chip_next_violation(chip) == NULL);
        nr_chip_close(chip);
    }
}
