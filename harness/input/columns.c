/* The headings that name a measurement. */
#include "input/columns.h"

#include <ctype.h>
#include <nandrig/internal/law.h>
#include <string.h>

#define FAHRENHEIT (5.0 / 9)

enum {
    LONGEST_HEADING = 64,
    MOST_SPELLINGS = 10
};

/* A heading is a stem, then a unit. Either may be empty. */
typedef const char *const spellings[MOST_SPELLINGS];

static spellings cycles = {"cycles",     "pecycles",           "pec",       "erasecycles",
                           "erasecount", "programerasecycles", "cyclecount"};
static spellings times = {"",     "time",     "age",       "hours",
                          "bake", "baketime", "retention", "retentiontime"};
static spellings heat = {"temperature", "temp", "baketemperature", "baketemp"};
static spellings reads = {"reads", "readcount", "blockreads", "pagereads"};
static spellings bits = {"bitsread", "bits", "totalbits", "readbits"};
static spellings errors = {"biterrors", "errors", "bitflips", "errorbits", "errorcount"};
static spellings none = {""};

static const struct {
    const char *const *stems;
    spellings units;
    nr_column column;
} headings[] = {
    {cycles, {"", "pe", "count"}, {NR_COLUMN_CYCLES, 1, 0}},
    {times, {"hours", "h", "hr", "hrs"}, {NR_COLUMN_HOURS, 1, 0}},
    {times, {"days", "d"}, {NR_COLUMN_HOURS, NR_HOURS_PER_DAY, 0}},
    {heat, {"", "c", "degc", "celsius"}, {NR_COLUMN_CELSIUS, 1, 0}},
    {none, {"celsius"}, {NR_COLUMN_CELSIUS, 1, 0}},
    {heat, {"f", "degf", "fahrenheit"}, {NR_COLUMN_CELSIUS, FAHRENHEIT, -32 * FAHRENHEIT}},
    {heat, {"k", "kelvin"}, {NR_COLUMN_CELSIUS, 1, NR_ABSOLUTE_ZERO}},
    {reads, {"", "count"}, {NR_COLUMN_READS, 1, 0}},
    {bits, {"", "bits"}, {NR_COLUMN_BITS, 1, 0}},
    {errors, {"", "bits", "count"}, {NR_COLUMN_ERRORS, 1, 0}},
};

/* Drops punctuation and the signs of degrees, but nothing that could change the meaning, as "%". */
static bool simplify(const char *heading, char plain[LONGEST_HEADING + 1])
{
    static const char *const fillers[] = {"\xC2\xB0", "\xC2\xBA", "\xC2\xA0"};
    size_t length = 0;
    for (; *heading != '\0'; heading++) {
        bool dropped = strchr(" \t\n_-./#:()[]", *heading) != NULL;
        for (size_t i = 0; i < sizeof fillers / sizeof fillers[0] && !dropped; i++) {
            dropped = strncmp(heading, fillers[i], strlen(fillers[i])) == 0;
            heading += dropped ? strlen(fillers[i]) - 1 : 0;
        }
        if (dropped) {
            continue;
        }
        if (length == LONGEST_HEADING) {
            return false;
        }
        plain[length++] = (char)tolower((unsigned char)*heading);
    }
    plain[length] = '\0';
    return length > 1;
}

static bool is_among(const char *word, const char *const *list)
{
    for (size_t i = 0; i < MOST_SPELLINGS && list[i] != NULL; i++) {
        if (strcmp(word, list[i]) == 0) {
            return true;
        }
    }
    return false;
}

bool nr_column_named(const char *heading, nr_column *column)
{
    char plain[LONGEST_HEADING + 1];
    if (!simplify(heading, plain)) {
        return false;
    }
    for (size_t i = 0; i < sizeof headings / sizeof headings[0]; i++) {
        for (size_t at = 0; at < MOST_SPELLINGS && headings[i].stems[at] != NULL; at++) {
            const size_t length = strlen(headings[i].stems[at]);
            if (strncmp(plain, headings[i].stems[at], length) == 0 &&
                is_among(plain + length, headings[i].units)) {
                *column = headings[i].column;
                return true;
            }
        }
    }
    return false;
}

const char *nr_column_name(nr_column_kind kind)
{
    static const char *const names[NR_COLUMN_KINDS] = {"cycles", "hours",     "temperature",
                                                       "reads",  "bits read", "bit errors"};
    return names[kind];
}
