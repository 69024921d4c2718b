#include "input/suggest.h"
#include "input/units.h"
#include "support/unit.h"

#include <stdio.h>
#include <string.h>

static double seconds_in(const char *text)
{
    nr_error error;
    double seconds = -1;
    nr_parse_duration(text, &seconds, &error);
    return seconds;
}

static uint64_t bytes_in(const char *text)
{
    nr_error error;
    uint64_t bytes = 7;
    nr_parse_size(text, &bytes, &error);
    return bytes;
}

TEST(input, durations_have_their_units)
{
    CHECK_NEAR(seconds_in("90"), 90, 0);
    CHECK_NEAR(seconds_in("90 s"), 90, 0);
    CHECK_NEAR(seconds_in("4e9ns"), 4, 1e-12);
    CHECK_NEAR(seconds_in("4e6us"), 4, 1e-12);
    CHECK_NEAR(seconds_in("250ms"), 0.25, 1e-12);
    CHECK_NEAR(seconds_in("1.5min"), 90, 0);
    CHECK_NEAR(seconds_in("8H"), 28800, 0);
    CHECK_NEAR(seconds_in("2d"), 172800, 0);
    CHECK_NEAR(seconds_in("10y"), 315576000, 0);
}

TEST(input, sizes_tell_thousands_from_1024s)
{
    CHECK_EQUAL(bytes_in("2kB"), 2000);
    CHECK_EQUAL(bytes_in("2KiB"), 2048);
    CHECK_EQUAL(bytes_in("1.5GB"), 1500000000);
    CHECK_EQUAL(bytes_in("2GiB"), 2147483648);
    CHECK_EQUAL(bytes_in("1TiB"), 1099511627776);
    CHECK_EQUAL(bytes_in("2B"), 2);
    CHECK_EQUAL(bytes_in("2MB"), 2000000);
    CHECK_EQUAL(bytes_in("2TB"), 2000000000000);
    CHECK_EQUAL(bytes_in("2PB"), 2000000000000000);
    CHECK_EQUAL(bytes_in("1PiB"), 1125899906842624);
    CHECK_EQUAL(bytes_in("1MiB"), 1048576);
    CHECK_EQUAL(bytes_in("1K"), 1024);
    CHECK_EQUAL(bytes_in("1M"), 1048576);
    CHECK_EQUAL(bytes_in("1G"), 1073741824);
}

TEST(input, what_is_no_quantity_is_refused_and_quoted)
{
    static const char *const texts[] = {"", "-1s", "nan", "inf", "1e999", "1,5s", "h", "1s1"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        nr_error error;
        double seconds = 7;
        CHECK_EQUAL(nr_parse_duration(texts[i], &seconds, &error), NR_ERR_ARGUMENT);
        char quoted[16];
        snprintf(quoted, sizeof quoted, "'%s'", texts[i]);
        CHECK(strstr(error.message, quoted) != NULL);
        CHECK_NEAR(seconds, 7, 0);
    }
    CHECK_EQUAL(bytes_in("99999PiB"), 7);
}

TEST(input, integers_keep_to_their_range)
{
    nr_error error;
    uint64_t value = 0;
    CHECK_EQUAL(nr_parse_integer("0x1F", 1, 31, &value, &error), NR_OK);
    CHECK_EQUAL(value, 31);
    CHECK_EQUAL(nr_parse_integer("010", 1, 31, &value, &error), NR_OK);
    CHECK_EQUAL(value, 10);
    CHECK_EQUAL(nr_parse_integer("32", 1, 31, &value, &error), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_parse_integer("0", 1, 31, &value, &error), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_parse_integer("-1", 0, UINT64_MAX, &value, &error), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_parse_integer("18446744073709551616", 0, UINT64_MAX, &value, &error),
                NR_ERR_ARGUMENT);
    CHECK_EQUAL(value, 10);
}

static const char *nearest(const char *typed)
{
    nr_suggestion suggestion = {.typed = typed};
    nr_suggestion_offer(&suggestion, "parts");
    nr_suggestion_offer(&suggestion, "project");
    nr_suggestion_offer(&suggestion, "powercut");
    return suggestion.best != NULL ? suggestion.best : "";
}

TEST(input, only_a_near_name_is_suggested)
{
    CHECK(strcmp(nearest("porject"), "project") == 0);
    CHECK(strcmp(nearest("POWER-CUT"), "powercut") == 0);
    CHECK(strcmp(nearest("banana"), "") == 0);
}
