/* The forms in which spreadsheets save one table of measurements. */
#include "input/readings.h"
#include "support/unit.h"

#include <string.h>

#define HEADER "cycles,hours,temperature,reads,bits read,bit errors\n"
#define SEMI   "cycles;hours;temperature;reads;bits read;bit errors\n"

static void check_bytes(const void *bytes, size_t count, char decimal)
{
    nr_readings readings;
    nr_error error = {{0}};
    const nr_status status = nr_readings_parse("m.csv", bytes, count, decimal, &readings, &error);
    if (status != NR_OK || readings.count != 1) {
        fprintf(stderr, "%s\n%s\n", (const char *)bytes, error.message);
    }
    REQUIRE(status == NR_OK && readings.count == 1);
    const nr_reading *row = readings.items;
    CHECK(row->cycles == 3000 && row->reads == 0 && row->bits == 1048576 && row->errors == 12);
    CHECK_NEAR(row->hours, 1.5, 1e-12);
    CHECK_NEAR(row->celsius, -10, 1e-12);
    nr_readings_free(&readings);
}

static void check_refused(const char *text, const char *message)
{
    nr_readings readings;
    nr_error error = {{0}};
    CHECK(nr_readings_parse("m.csv", text, strlen(text), 0, &readings, &error) != NR_OK);
    if (strstr(error.message, message) == NULL) {
        fprintf(stderr, "wanted: %s\n   got: %s\n", message, error.message);
        CHECK(false);
    }
    nr_readings_free(&readings);
}

TEST(readings, every_form_gives_the_same_row)
{
    static const char *const forms[] = {
        HEADER "3000,1.5,-10,0,1048576,12",
        "\xEF\xBB\xBF" HEADER "3000,1.5,-10,0,1048576,12\r\n",
        HEADER "\"3,000\", 1.5 ,\xE2\x88\x92"
               "10,0,\"1,048,576\",12.0,\n",
        HEADER "3e3,\"1,5\",-10,0,\"1,048576E+06\",12\n",
        HEADER "3000,1.5,-10,0,\"10,48,576\",12\n",
        SEMI "3.000;1,5;-10;0;1.048.576;12\n",
        SEMI "3 000;1,500;-10,0;0;1\xE2\x80\xAF"
             "048\xE2\x80\xAF"
             "576;12\n",
        SEMI "3'000;1.5;-10;0;1'048'576;12\n",
        "sep=;\nLot 7, 2.5\" board;;\n\n;;;;;\n" SEMI ";;;;;\n3000;1,5;-10;0;1048576;12\n" SEMI,
        "Bit Errors\tTEMP (\xB0"
        "C)\tP/E Cycles\tbits_read\tReads\tTime [h]\n"
        "12\t-10\t3\xA0"
        "000\t1048576\t0\t1,5\n",
        "Chip,cycles,Days,Temperature (\xC2\xB0"
        "F),reads,\"Bits\nread\",errors\n"
        "# a remark\n#3,3000,0.0625,14,0,1048576,12\n",
        ",cycles,hours,temp K,reads,bits,errors,,\n,3000,1.5,263.15,0,1048576,12,,\n",
    };
    for (size_t i = 0; i < sizeof forms / sizeof forms[0]; i++) {
        check_bytes(forms[i], strlen(forms[i]), 0);
    }
    char wide[256] = "\xFF\xFE";
    for (size_t i = 0; forms[0][i] != '\0'; i++) {
        wide[2 + 2 * i] = forms[0][i];
    }
    check_bytes(wide, 2 + 2 * strlen(forms[0]), 0);
}

TEST(readings, an_ambiguous_number_needs_to_be_told)
{
    static const char text[] = SEMI "3.000;1,500;-10;0;1048576;12\n";
    check_refused(text, "m.csv:2: cycles '3.000' could be 3 or 3000; say which with --decimal");
    check_bytes(text, strlen(text), ',');
    check_refused(SEMI "0;1.5;25;0;100;1\n0;1,5;25;0;100;1\n",
                  "m.csv:3: hours '1,5' needs a decimal comma, but line 2 needs a decimal point");
}

TEST(readings, mistakes_are_refused_by_line_and_name)
{
    static const char *const cases[][2] = {
        {HEADER "\n0,-1,25,0,100,1\n", "m.csv:3: hours '-1' is negative"},
        {HEADER "0,1,-274,0,100,1\n", "m.csv:2: temperature '-274' is not above absolute zero"},
        {HEADER "0,1,328,0,100,1\n", "temperature '328' is above 300 C"},
        {HEADER "0,1,25,0,100,101\n", "more bit errors (101) than bits read (100)"},
        {HEADER "0,1,25,0,0,0\n", "bits read '0' is zero"},
        {HEADER "0,1,25,0,100,0.5\n", "bit errors '0.5' is not a whole number"},
        {HEADER "0,1,25,0,100,\n", "bit errors is empty"},
        {HEADER "0,1,25,0,100,nan\n", "bit errors 'nan' is not a number"},
        {HEADER "10k,1,25,0,100,1\n", "cycles '10k' is not a number"},
        {SEMI "10 00;1;25;0;100;1\n", "cycles '10 00' is not a number"},
        {HEADER "0,1,25,0,100\n", "this row has 5 cells"},
        {HEADER "3,000,1,25,0,100,1\n", "needs quotation marks"},
        {"cycles,hours,temp,reads,bits,errors,note\n3,000,1,25,10,5,1,\n", "this row has 8 cells"},
        {"cycles,hours,temp,reads,bits,errors,note\n0,1,25,0,9,1,\"x\n0,1,25,0,9,1,y\n",
         "m.csv:2: a quotation mark is never closed"},
        {"cycles (k),hours,temp,reads,bits,errors\n", "no column 'cycles'; these are not "
                                                      "understood: 'cycles (k)'"},
        {"cycles,time,temp,reads,bits,errors\n", "no column 'hours'"},
        {"cycles,hours,temp,reads,bits,errors %\n", "no column 'bit errors'"},
        {"cycles,hours,days,temp,reads,bits,errors\n", "both 'hours' and 'days'"},
        {HEADER, "m.csv:1: no readings"},
        {"0,1,25,0,100,1\n", "found no header"},
        {"", "found no header"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        check_refused(cases[i][0], cases[i][1]);
    }
}
