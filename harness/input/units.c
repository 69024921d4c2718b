/* Parses integers, durations and sizes. */
#include "input/units.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <nandrig/internal/law.h>
#include <nandrig/internal/text.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

static const nr_unit durations[] = {
    {"", 1},     {"ns", 1e-9}, {"us", 1e-6}, {"ms", 1e-3},          {"s", 1},
    {"min", 60}, {"h", 3600},  {"d", 86400}, {"y", 365.25 * 86400}, {NULL, 0},
};

static const nr_unit sizes[] = {
    {"B", 1},        {"kB", 1e3},     {"MB", 1e6},     {"GB", 1e9},     {"TB", 1e12},
    {"PB", 1e15},    {"KiB", 0x1p10}, {"MiB", 0x1p20}, {"GiB", 0x1p30}, {"TiB", 0x1p40},
    {"PiB", 0x1p50}, {"K", 0x1p10},   {"M", 0x1p20},   {"G", 0x1p30},   {NULL, 0},
};

nr_status nr_parse_integer(const char *text, uint64_t low, uint64_t high, uint64_t *value,
                           nr_error *error)
{
    const bool hex = strncasecmp(text, "0x", 2) == 0;
    const char *digits = hex ? text + 2 : text;
    const size_t length = strspn(digits, hex ? DIGITS "abcdefABCDEF" : DIGITS);

    errno = 0;
    const uint64_t number = strtoull(digits, NULL, hex ? 16 : 10);
    if (length == 0 || digits[length] != '\0' || errno != 0 || number < low || number > high) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "'%s' is not a whole number from %" PRIu64 " to %" PRIu64, text, low,
                            high);
    }
    *value = number;
    return NR_OK;
}

nr_status nr_parse_range(const char *text, uint64_t *first, uint64_t *last, nr_error *error)
{
    const char *dots = strstr(text, "..");
    nr_text start = {0};
    nr_text_add_bytes(&start, text, dots != NULL ? (size_t)(dots - text) : strlen(text));
    uint64_t low = 0;
    nr_status status = nr_parse_integer(nr_text_string(&start), 0, INT64_MAX, &low, error);
    nr_text_free(&start);
    uint64_t high = low;
    if (dots != NULL &&
        (status != NR_OK || nr_parse_integer(dots + 2, low, INT64_MAX, &high, NULL) != NR_OK)) {
        status = nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is not a range such as 1..20", text);
    }
    if (status == NR_OK) {
        *first = low;
        *last = high;
    }
    return status;
}

static nr_status refuse_quantity(const char *text, const nr_unit *units, nr_error *error)
{
    nr_text names = {0};
    for (const nr_unit *unit = units; unit->name != NULL; unit++) {
        nr_text_printf(&names, "%s%s", names.length > 0 ? ", " : "", unit->name);
    }
    nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is not a number followed by one of %s", text,
                 nr_text_string(&names));
    nr_text_free(&names);
    return NR_ERR_ARGUMENT;
}

nr_status nr_parse_quantity(const char *text, const nr_unit *units, double *value, nr_error *error)
{
    char *end = NULL;
    const double number = strtod(text, &end);
    /* strtod also takes a sign, hexadecimal, "inf" and "nan". */
    const bool decimal = strspn(text, DIGITS ".") > 0 && end > text &&
                         strspn(text, DIGITS ".eE+-") >= (size_t)(end - text);
    if (!decimal) {
        return refuse_quantity(text, units, error);
    }

    end += strspn(end, " ");
    for (const nr_unit *unit = units; unit->name != NULL; unit++) {
        if (strcasecmp(end, unit->name) != 0) {
            continue;
        }
        if (!isfinite(number * unit->scale)) {
            return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is too large", text);
        }
        *value = number * unit->scale;
        return NR_OK;
    }
    return refuse_quantity(text, units, error);
}

nr_status nr_parse_duration(const char *text, double *seconds, nr_error *error)
{
    return nr_parse_quantity(text, durations, seconds, error);
}

nr_status nr_parse_size(const char *text, uint64_t *bytes, nr_error *error)
{
    double value = 0;
    const nr_status status = nr_parse_quantity(text, sizes, &value, error);
    if (status != NR_OK) {
        return status;
    }
    if (value >= (double)INT64_MAX) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is too large", text);
    }
    *bytes = (uint64_t)llround(value);
    return NR_OK;
}

nr_status nr_parse_temperature(const char *text, double *celsius, nr_error *error)
{
    static const nr_unit degrees[] = {{"C", 1}, {"\u00B0C", 1}, {0}};
    const bool is_negative = text[0] == '-';
    double value = 0;
    if (nr_parse_quantity(text + is_negative, degrees, &value, NULL) != NR_OK) {
        return refuse_quantity(text, degrees, error);
    }
    if (is_negative && -value <= NR_ABSOLUTE_ZERO) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is not above absolute zero", text);
    }
    *celsius = is_negative ? -value : value;
    return NR_OK;
}
