/* Numbers and users' text, as people, JSON readers and spreadsheets want them. */
#ifndef NANDRIG_INTERNAL_FIGURES_H
#define NANDRIG_INTERNAL_FIGURES_H

#include <jansson.h>
#include <nandrig/internal/text.h>

enum {
    NR_WORDS_BYTES = 64
};

/* Returned by value, so that it can be an argument of printf. */
typedef struct nr_words {
    char text[NR_WORDS_BYTES];
} nr_words;

/* Three significant digits: "0.0123", "12,300", "1.23e-15", "no limit". */
nr_words nr_words_number(double value);
/* Every digit: "12,345". */
nr_words nr_words_count(double value);
/* In the unit that suits: "40 minutes", "36 days", "4.2 years". */
nr_words nr_words_days(double days);

/* As in result.json, an infinity is the string "inf" or "-inf", and NAN is null. */
json_t *nr_json_number(double value);
/* Bytes that are not UTF-8 are spelled out. */
json_t *nr_json_text(const char *string);

/* Each adds a cell and then `end`, a comma or a newline. Text that a spreadsheet would take for a
 * formula gets an apostrophe before it. */
void nr_csv_text(nr_text *text, const char *string, char end);
void nr_csv_number(nr_text *text, double value, char end);

#endif
