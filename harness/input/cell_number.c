/* Checks a number's grouping, and leaves the conversion to strtod. */
#include "input/cell_number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define MINUS  "\xE2\x88\x92"

enum {
    LONGEST_NUMBER = 100,
    GROUP_DIGITS = 3,
    INDIAN_GROUP_DIGITS = 2
};

/* The last four are no-break, narrow and thin spaces, and a curly apostrophe. */
static const char *separator_at(const char *text, char decimal)
{
    static const char *const separators[] = {
        ",", ".", " ", "'", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", "\xE2\x80\x99",
    };
    for (size_t i = 0; i < sizeof separators / sizeof separators[0]; i++) {
        if (*text != decimal && strncmp(text, separators[i], strlen(separators[i])) == 0) {
            return separators[i];
        }
    }
    return NULL;
}

static size_t take_digits(const char **from, char **to)
{
    const size_t count = strspn(*from, DIGITS);
    memcpy(*to, *from, count);
    *from += count;
    *to += count;
    return count;
}

/* The groups after the first, which has `lead` digits and must not start with 0. */
static bool take_groups(const char **from, char **to, size_t lead, const char *separator)
{
    if (lead == 0 || lead > GROUP_DIGITS || *(*from - lead) == '0') {
        return false;
    }
    size_t digits = GROUP_DIGITS;
    while (strncmp(*from, separator, strlen(separator)) == 0) {
        if (digits != GROUP_DIGITS && (digits != INDIAN_GROUP_DIGITS || *separator != ',')) {
            return false;
        }
        *from += strlen(separator);
        digits = take_digits(from, to);
    }
    return digits == GROUP_DIGITS;
}

static bool take_exponent(const char **from, char **to)
{
    *(*to)++ = *(*from)++;
    if (**from == '+' || **from == '-') {
        *(*to)++ = *(*from)++;
    }
    return take_digits(from, to) > 0;
}

bool nr_cell_number(const char *cell, char decimal, double *value)
{
    if (strlen(cell) > LONGEST_NUMBER) {
        return false;
    }
    char plain[LONGEST_NUMBER + 1];
    char *end = plain;
    if (strncmp(cell, MINUS, strlen(MINUS)) == 0) {
        cell += strlen(MINUS);
        *end++ = '-';
    } else if (*cell == '-' || *cell == '+') {
        *end++ = *cell++;
    }
    size_t digits = take_digits(&cell, &end);
    const char *separator = separator_at(cell, decimal);
    if (separator != NULL && !take_groups(&cell, &end, digits, separator)) {
        return false;
    }
    if (*cell == decimal) {
        cell++;
        *end++ = '.';
        digits += take_digits(&cell, &end);
    }
    if ((*cell == 'e' || *cell == 'E') && (separator != NULL || !take_exponent(&cell, &end))) {
        return false;
    }
    *end = '\0';
    *value = strtod(plain, NULL);
    return digits > 0 && *cell == '\0' && isfinite(*value);
}
