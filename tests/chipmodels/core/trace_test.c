/* Each bus's lines of the trace, word for word. */
#include "support/chips.h"
#include "support/unit.h"

#include <string.h>

/* The call succeeds, and the newest line says this after its time. */
#define CHECK_TRACED(chip, call, text)                                                             \
    do {                                                                                           \
        char line[NR_TRACE_LINE_BYTES] = "";                                                       \
        CHECK_EQUAL(call, NR_OK);                                                                  \
        REQUIRE(nr_chip_trace(chip, 0, line, sizeof line) && strstr(line, " us  "));               \
        CHECK_BYTES(strstr(line, " us  "), " us  " text, sizeof(" us  " text));                    \
    } while (0)

TEST(trace, names_raw_cycles_and_pins)
{
    nr_chip *chip = open_chip(nr_part_find("MT29F8G08ABABA"), "ideal", 1);
    nr_bus *bus = nr_chip_bus(chip);
    uint8_t id[2];
    CHECK_TRACED(chip, nr_bus_command(bus, 0xFF), "RESET: FF");
    REQUIRE(nr_bus_wait_ready(bus, NR_NO_LIMIT) == NR_OK);
    CHECK_TRACED(chip, nr_bus_command(bus, 0x90), "READ ID: 90");
    CHECK_TRACED(chip, nr_bus_address(bus, (const uint8_t[]){0}, 1), "address: 00");
    CHECK_TRACED(chip, nr_bus_data_out(bus, id, 2), "data out -> 2C 28");
    CHECK_TRACED(chip, nr_bus_command(bus, 0x99), "command: 99");
    CHECK_TRACED(chip, nr_bus_set_pin(bus, NR_PIN_WP, false), "WP# low");
    CHECK_TRACED(chip, nr_bus_select(bus, NR_SELECT_NONE), "deselect");
    CHECK_TRACED(chip, nr_bus_select(bus, 0), "select chip enable 0");
    nr_chip_close(chip);
}

TEST(trace, names_onenand_registers)
{
    nr_chip *chip = open_chip(nr_part_find("KFG1G16Q2C"), "ideal", 1);
    nr_bus *bus = nr_chip_bus(chip);
    uint16_t word = 0;
    CHECK_TRACED(chip, nr_bus_read16(bus, 0xF000, &word), "read F000h (manufacturer ID) -> EC 00");
    CHECK_TRACED(chip, nr_bus_write16(bus, 0xF100, 0x0102), "write F100h (FBA): 02 01");
    CHECK_TRACED(chip, nr_bus_read16(bus, 0xFF01, &word), "read FF01h (ECC result) -> 00 00");
    CHECK_TRACED(chip, nr_bus_read16(bus, 0xFF08, &word), "read FF08h (ECC result) -> 00 00");
    CHECK_TRACED(chip, nr_bus_write16(bus, 0xF220, 0x7777), "write F220h (unknown command): 77 77");
    CHECK_TRACED(chip, nr_bus_set_pin(bus, NR_PIN_RP, false), "RP# low");
    nr_chip_close(chip);
}

TEST(trace, names_power_events_long_data_and_repeats)
{
    nr_chip *chip = open_chip(nr_part_find("MT29F8G08ABABA"), "ideal", 1);
    nr_bus *bus = nr_chip_bus(chip);
    const nr_cut reset = {sizeof reset, NR_CUT_AFTER_NS, 0, 0, true};
    const uint8_t data[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    CHECK_TRACED(chip, nr_bus_data_in(bus, data, 8), "data in: 01 02 03 04 05 06 07 08");
    CHECK_TRACED(chip, nr_bus_command(bus, 0x70), "READ STATUS: 70");
    CHECK_TRACED(chip, nr_bus_command(bus, 0x70), "READ STATUS: 70 (2 times)");
    CHECK_TRACED(chip, nr_bus_data_in(bus, data, 9),
                 "data in: 01 02 03 04 05 06 07 08 ... (9 bytes)");
    CHECK_TRACED(chip, nr_inject_cut(chip, &reset), "INJECTED RESET");
    CHECK_TRACED(chip, nr_inject_cut(chip, NULL), "POWER CUT");
    nr_bus_delay(bus, 7000042 - nr_bus_now(bus));
    CHECK_EQUAL(nr_inject_power_on(chip), NR_OK);
    char line[NR_TRACE_LINE_BYTES];
    CHECK(nr_chip_trace(chip, 0, line, sizeof line) && strcmp(line, "7000.042 us  power on") == 0);
    CHECK(nr_chip_trace(chip, 0, line, 1) && line[0] == '\0');
    CHECK(!nr_chip_trace(chip, 0, line, 0));
    nr_chip_close(chip);
}
