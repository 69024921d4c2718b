/* Numbers and users' text, as people, JSON readers and spreadsheets want them. */
#include <nandrig/internal/figures.h>

#include <csv.h>
#include <math.h>
#include <nandrig/internal/law.h>
#include <stdlib.h>
#include <string.h>

#define SMALLEST_PLAIN   1e-3
#define LARGEST_PLAIN    1e9
#define FIRST_GROUPED    1e3
#define MINUTES_PER_HOUR 60.0
#define MOST_HOURS       48.0

enum {
    GROUP_DIGITS = 3
};

nr_words nr_words_count(double value)
{
    nr_words words = {{0}};
    if (!(value >= 0 && value < (double)INT64_MAX)) {
        snprintf(words.text, sizeof words.text, "%.3g", value);
        return words;
    }
    char digits[NR_WORDS_BYTES / 2];
    const size_t count = (size_t)snprintf(digits, sizeof digits, "%.0f", value);
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && (count - i) % GROUP_DIGITS == 0) {
            words.text[length++] = ',';
        }
        words.text[length++] = digits[i];
    }
    return words;
}

nr_words nr_words_number(double value)
{
    nr_words words;
    if (!isfinite(value)) {
        snprintf(words.text, sizeof words.text, "%s", isnan(value) ? "none" : "no limit");
        return words;
    }
    snprintf(words.text, sizeof words.text, "%.3g", value);
    const double rounded = strtod(words.text, NULL);
    if (rounded >= FIRST_GROUPED && rounded < LARGEST_PLAIN) {
        return nr_words_count(rounded);
    }
    if (rounded != 0 && fabs(rounded) < SMALLEST_PLAIN) {
        snprintf(words.text, sizeof words.text, "%.2e", value);
    }
    return words;
}

static nr_words with_unit(double value, const char *unit)
{
    const nr_words number = nr_words_number(value);
    nr_words words;
    snprintf(words.text, sizeof words.text, "%.32s %s%s", number.text, unit,
             strcmp(number.text, "1") == 0 ? "" : "s");
    return words;
}

nr_words nr_words_days(double days)
{
    const double hours = days * NR_HOURS_PER_DAY;
    if (!isfinite(days)) {
        return nr_words_number(days);
    }
    if (days >= NR_DAYS_PER_YEAR) {
        return with_unit(days / NR_DAYS_PER_YEAR, "year");
    }
    if (hours >= MOST_HOURS || days == 0) {
        return with_unit(days, "day");
    }
    return hours >= 1 ? with_unit(hours, "hour") : with_unit(hours * MINUTES_PER_HOUR, "minute");
}

json_t *nr_json_number(double value)
{
    if (isinf(value)) {
        return json_string(value > 0 ? "inf" : "-inf");
    }
    return isnan(value) ? json_null() : json_real(value);
}

json_t *nr_json_text(const char *string)
{
    nr_text valid = {0};
    nr_text_add_utf8(&valid, string);
    json_t *value = valid.failed ? NULL : json_string(nr_text_string(&valid));
    nr_text_free(&valid);
    return value;
}

void nr_csv_text(nr_text *text, const char *string, char end)
{
    const char first = string[strspn(string, " \t\r\n")];
    nr_text cell = {0};
    nr_text_add(&cell, first != '\0' && strchr("=+-@", first) != NULL ? "'" : "");
    nr_text_add_printable(&cell, string);
    const size_t size = csv_write(NULL, 0, nr_text_string(&cell), cell.length);
    char *quoted = malloc(size);
    if (quoted == NULL || cell.failed) {
        text->failed = true;
    } else {
        csv_write(quoted, size, nr_text_string(&cell), cell.length);
        nr_text_add_bytes(text, quoted, size);
        nr_text_add_bytes(text, &end, 1);
    }
    free(quoted);
    nr_text_free(&cell);
}

void nr_csv_number(nr_text *text, double value, char end)
{
    if (!isnan(value)) {
        nr_text_printf(text, "%.10g", value);
    }
    nr_text_add_bytes(text, &end, 1);
}
