/* The violation log and the trace, seen through the SPI-NAND part. */
#include "support/chips.h"
#include "support/unit.h"

#include <string.h>

#define SEND(chip, in_bytes, ...)                                                                  \
    send(chip, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}), in_bytes)

static void send(nr_chip *chip, const uint8_t *bytes, size_t count, size_t in_bytes)
{
    uint8_t in[PAGE_ROOM];
    const nr_spi_transfer transfer = {sizeof transfer, bytes, count, .in = in,
                                      .in_bytes = in_bytes};
    REQUIRE(nr_bus_spi(nr_chip_bus(chip), &transfer) == NR_OK);
}

static nr_chip *spi_chip(void)
{
    return open_chip(nr_part_find("F50L4G41XB"), "ideal", 1);
}

static bool traced(const nr_chip *chip, size_t back, const char *text)
{
    char line[NR_TRACE_LINE_BYTES];
    return nr_chip_trace(chip, back, line, sizeof line) && strstr(line, text);
}

TEST(violation, has_its_clause_place_and_trace)
{
    nr_chip *chip = spi_chip();
    SEND(chip, 2, 0x9F, 0x00);
    SEND(chip, 0, 0x10, 0x00, 0x02, 0x83);
    const nr_violation *violation = nr_chip_next_violation(chip);
    REQUIRE(violation && violation->trace_lines >= 2);
    CHECK(strcmp(violation->clause->id, "spi.write.not-enabled") == 0);
    CHECK_EQUAL(violation->block, 10);
    CHECK_EQUAL(violation->page, 3);
    CHECK_EQUAL(violation->time_ns, nr_bus_now(nr_chip_bus(chip)));
    CHECK(strstr(violation->trace[violation->trace_lines - 2], "READ ID: 9F 00 -> 2C 34"));
    CHECK(strstr(violation->trace[violation->trace_lines - 1], "PROGRAM EXECUTE block 10 page 3"));
    CHECK(nr_chip_next_violation(chip) == NULL);
    nr_chip_close(chip);
}

TEST(violation, a_flood_of_warnings_hides_no_error)
{
    nr_chip *chip = spi_chip();
    for (int i = 0; i < 1000; i++) {
        SEND(chip, 0, 0x1F, 0xC0, 0x00);
    }
    SEND(chip, 0, 0x77);
    uint64_t warnings = 0;
    uint64_t errors = 0;
    size_t records = 0;
    for (const nr_violation *next; (next = nr_chip_next_violation(chip)) != NULL; records++) {
        *(next->clause->kind == NR_RULE_ERROR ? &errors : &warnings) += next->count;
    }
    CHECK_EQUAL(warnings, 1000);
    CHECK_EQUAL(errors, 1);
    CHECK_EQUAL(records, 17);
    nr_chip_close(chip);
}

TEST(violation, outlives_a_restore)
{
    nr_chip *chip = spi_chip();
    nr_snapshot *snapshot = NULL;
    REQUIRE(nr_chip_snapshot(chip, &snapshot) == NR_OK);
    SEND(chip, 0, 0x77);
    CHECK_EQUAL(nr_chip_restore(chip, snapshot), NR_OK);
    CHECK(nr_chip_next_violation(chip) != NULL);
    nr_snapshot_free(snapshot);
    nr_chip_close(chip);
}

TEST(trace, polling_is_one_line_and_pushes_nothing_out)
{
    nr_chip *chip = spi_chip();
    for (int page = 0; page < NR_TRACE_DEPTH + 3; page++) {
        nr_bus_wait_ready(nr_chip_bus(chip), NR_NO_LIMIT);
        SEND(chip, 0, 0x13, 0x00, 0x00, page);
    }
    for (int poll = 0; poll < 100; poll++) {
        SEND(chip, 1, 0x0F, 0xC0);
    }
    CHECK(traced(chip, 0, "GET FEATURES status: 0F C0 -> 01 (100 times)"));
    CHECK(traced(chip, 1, "PAGE READ block 0 page 34"));
    CHECK(traced(chip, NR_TRACE_DEPTH - 1, "PAGE READ block 0 page 4:"));
    CHECK(!traced(chip, NR_TRACE_DEPTH, ""));
    nr_inject_cut(chip, NULL);
    CHECK(traced(chip, 0, "POWER CUT"));
    nr_chip_close(chip);
}
