/* The rows of a table that a spreadsheet saved as text. */
#ifndef HARNESS_INPUT_SHEET_H
#define HARNESS_INPUT_SHEET_H

#include <nandrig/internal/text.h>

enum {
    NR_MOST_CELLS = 256
};

typedef struct nr_row {
    size_t line;                      /* where it ends */
    size_t count;                     /* may be above NR_MOST_CELLS */
    const char *cells[NR_MOST_CELLS]; /* without spaces at either end; "" past the last */
} nr_row;

/* As nr_file_decode_text(), and reads 8-bit text that is not UTF-8 as Windows-1252. */
nr_status nr_sheet_decode(const char *name, const void *bytes, size_t count, nr_text *text,
                          nr_error *error);

/* Anything but NR_OK ends the walk. */
typedef nr_status nr_row_visitor(void *context, const nr_row *row, nr_error *error);

/* Visits each row that has text in it. A failure gives the line at fault in *line. */
nr_status nr_sheet_walk(const nr_text *text, char delimiter, nr_row_visitor *visit, void *context,
                        size_t *line, nr_error *error);

#endif
