/* Three passes over a sheet: find the header, find the decimal mark, and read the rows. */
#include "input/readings.h"

#include "input/cell_number.h"
#include "input/columns.h"
#include "input/sheet.h"

#include <math.h>
#include <nandrig/internal/file.h>
#include <nandrig/internal/law.h>
#include <stdlib.h>
#include <string.h>

#define HOTTEST 300.0

enum {
    LEAST_HEADINGS = 3, /* known ones, that make a row the header */
    MOST_TITLE_LINES = 200,
    DONE = NR_ERR_FULL /* ends the search for the header */
};

/* The greatest value of each kind. */
static const double limits[NR_COLUMN_KINDS] = {1e9, 1e7, HOTTEST, 1e15, 1e18, 1e18};

typedef struct reader {
    nr_readings *readings;
    char delimiter;
    size_t header_line; /* 0 until it is found */
    size_t named_cells; /* up to the header's last heading */
    size_t header_cells;
    bool ends_with_measure;
    size_t places[NR_COLUMN_KINDS];
    nr_column columns[NR_COLUMN_KINDS];
    char decimal;        /* 0 while the file has not shown it */
    size_t decimal_line; /* where it did */
    size_t rows;
} reader;

static size_t count_headings(const nr_row *row)
{
    size_t count = 0;
    for (size_t i = 0; i < row->count && i < NR_MOST_CELLS; i++) {
        count += nr_column_named(row->cells[i], &(nr_column){0});
    }
    return count;
}

static nr_status take_heading(reader *from, const nr_row *row, size_t place, nr_error *error)
{
    const char *heading = row->cells[place];
    nr_column column;
    from->named_cells = place + 1;
    from->ends_with_measure = nr_column_named(heading, &column);
    if (!from->ends_with_measure) {
        nr_text *ignored = &from->readings->ignored;
        nr_text_printf(ignored, "%s'%.40s'", ignored->length > 0 ? ", " : "", heading);
        return NR_OK;
    }
    if (from->columns[column.kind].scale != 0) {
        return nr_error_set(error, NR_ERR_CORRUPT, "both '%s' and '%s' give the %s",
                            row->cells[from->places[column.kind]], heading,
                            nr_column_name(column.kind));
    }
    from->places[column.kind] = place;
    from->columns[column.kind] = column;
    return NR_OK;
}

static nr_status take_header(reader *from, const nr_row *row, nr_error *error)
{
    from->header_line = row->line;
    from->header_cells = row->count;
    if (row->count > NR_MOST_CELLS) {
        return nr_error_set(error, NR_ERR_RANGE, "more than %d columns", NR_MOST_CELLS);
    }
    for (size_t place = 0; place < row->count; place++) {
        const nr_status status =
            row->cells[place][0] != '\0' ? take_heading(from, row, place, error) : NR_OK;
        if (status != NR_OK) {
            return status;
        }
    }
    const nr_text *ignored = &from->readings->ignored;
    for (nr_column_kind kind = 0; kind < NR_COLUMN_KINDS; kind++) {
        if (from->columns[kind].scale == 0) {
            return nr_error_set(
                error, NR_ERR_CORRUPT, "the header has no column '%s'%s%s", nr_column_name(kind),
                ignored->length > 0 ? "; these are not understood: " : "", nr_text_string(ignored));
        }
    }
    return (nr_status)DONE;
}

static void take_title(nr_text *title, const nr_row *row, char delimiter)
{
    if (title->length > 0 || strncmp(row->cells[0], "sep=", strlen("sep=")) == 0) {
        return;
    }
    for (size_t i = 0; i < row->count && i < NR_MOST_CELLS; i++) {
        const char *words = row->cells[i] + strspn(row->cells[i], "# ");
        if (title->length > 0 && *words != '\0') {
            nr_text_add(title, delimiter == ',' ? ", " : "; ");
        }
        nr_text_add(title, words);
    }
}

static nr_status seek_header(void *context, const nr_row *row, nr_error *error)
{
    reader *from = context;
    if (count_headings(row) >= LEAST_HEADINGS) {
        return take_header(from, row, error);
    }
    take_title(&from->readings->title, row, from->delimiter);
    return row->line > MOST_TITLE_LINES ? (nr_status)DONE : NR_OK;
}

static nr_status find_header(reader *from, const nr_text *text, size_t *line, nr_error *error)
{
    for (const char *delimiter = ",;\t|"; *delimiter != '\0'; delimiter++) {
        from->delimiter = *delimiter;
        nr_text_free(&from->readings->title);
        const nr_status status = nr_sheet_walk(text, *delimiter, seek_header, from, line, error);
        if (from->header_line > 0 || status == NR_ERR_MEMORY) {
            return status == (nr_status)DONE ? NR_OK : status;
        }
    }
    *line = 1;
    return nr_error_set(error, NR_ERR_CORRUPT,
                        "found no header with the columns cycles, hours, temperature, reads, bits "
                        "read and bit errors, between commas, semicolons or tabs");
}

static bool repeats_header(const reader *from, const nr_row *row)
{
    for (nr_column_kind kind = 0; kind < NR_COLUMN_KINDS; kind++) {
        nr_column column;
        const nr_column *first = &from->columns[kind];
        if (!nr_column_named(row->cells[from->places[kind]], &column) || column.kind != kind ||
            column.scale != first->scale || column.offset != first->offset) {
            return false;
        }
    }
    return true;
}

/* A row of data may start with a label such as "#3", so a comment is one without counts. */
static bool is_comment(const reader *from, const nr_row *row)
{
    const char *bits = row->cells[from->places[NR_COLUMN_BITS]];
    const char *errors = row->cells[from->places[NR_COLUMN_ERRORS]];
    return row->cells[0][0] == '#' && (bits[0] == '\0' || errors[0] == '\0');
}

static bool is_data(const reader *from, const nr_row *row)
{
    return row->line > from->header_line && !is_comment(from, row) && !repeats_header(from, row);
}

/* A delimiter inside an unquoted number shifts the cells after it. A spare, empty cell is safe only
 * where a measurement would have been pushed into it. */
static nr_status check_shape(const reader *from, const nr_row *row, nr_error *error)
{
    bool fits = row->count >= from->named_cells && row->count <= NR_MOST_CELLS &&
                (row->count <= from->header_cells || from->ends_with_measure);
    for (size_t i = from->named_cells; i < row->count && fits; i++) {
        fits = row->cells[i][0] == '\0';
    }
    if (!fits) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "this row has %zu cells, and the header names %zu%s", row->count,
                            from->named_cells,
                            from->delimiter == ',' && row->count > from->named_cells
                                ? "; a number with a comma in it needs quotation marks"
                                : "");
    }
    return NR_OK;
}

static const char *mark_name(char decimal)
{
    return decimal == '.' ? "point" : "comma";
}

/* A number that only one decimal mark explains, such as 1,5 or 1,000,000, shows the file's. */
static nr_status survey_row(void *context, const nr_row *row, nr_error *error)
{
    reader *from = context;
    if (!is_data(from, row)) {
        return NR_OK;
    }
    if (++from->rows > NR_MOST_READINGS) {
        return nr_error_set(error, NR_ERR_RANGE, "more than the limit of %d rows",
                            NR_MOST_READINGS);
    }
    const nr_status status = check_shape(from, row, error);
    const bool was_told = from->decimal != 0 && from->decimal_line == 0;
    for (nr_column_kind kind = 0; kind < NR_COLUMN_KINDS && status == NR_OK && !was_told; kind++) {
        const char *cell = row->cells[from->places[kind]];
        double unused = 0;
        const bool by_point = nr_cell_number(cell, '.', &unused);
        if (by_point == nr_cell_number(cell, ',', &unused)) {
            continue;
        }
        const char shown = by_point ? '.' : ',';
        if (from->decimal == 0) {
            from->decimal = shown;
            from->decimal_line = row->line;
        } else if (from->decimal != shown) {
            return nr_error_set(error, NR_ERR_CORRUPT,
                                "%s '%s' needs a decimal %s, but line %zu needs a decimal %s",
                                nr_column_name(kind), cell, mark_name(shown), from->decimal_line,
                                mark_name(from->decimal));
        }
    }
    return status;
}

static nr_status read_number(const reader *from, const char *cell, const char *name, double *value,
                             nr_error *error)
{
    if (cell[0] == '\0') {
        return nr_error_set(error, NR_ERR_CORRUPT, "%s is empty", name);
    }
    if (!nr_cell_number(cell, from->decimal == ',' ? ',' : '.', value)) {
        const bool by_other = nr_cell_number(cell, from->decimal == ',' ? '.' : ',', value);
        return nr_error_set(error, NR_ERR_CORRUPT, "%s '%.60s' is not a number%s%s", name, cell,
                            by_other ? " with a decimal " : "",
                            by_other ? mark_name(from->decimal) : "");
    }
    double by_comma = *value;
    if (from->decimal == 0 && nr_cell_number(cell, ',', &by_comma) && by_comma != *value) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "%s '%s' could be %.10g or %.10g; say which with --decimal point or "
                            "--decimal comma",
                            name, cell, *value, by_comma);
    }
    return NR_OK;
}

static nr_status read_cell(const reader *from, const nr_row *row, nr_column_kind kind,
                           double *value, nr_error *error)
{
    const char *cell = row->cells[from->places[kind]];
    const char *name = nr_column_name(kind);
    const nr_status status = read_number(from, cell, name, value, error);
    if (status != NR_OK) {
        return status;
    }
    *value = *value * from->columns[kind].scale + from->columns[kind].offset;
    const char *flaw = NULL;
    if (kind == NR_COLUMN_CELSIUS && *value <= NR_ABSOLUTE_ZERO) {
        flaw = "is not above absolute zero";
    } else if (kind != NR_COLUMN_CELSIUS && *value < 0) {
        flaw = "is negative";
    } else if (*value > limits[kind]) {
        flaw = kind == NR_COLUMN_CELSIUS ? "is above 300 C" : "is impossibly large";
    } else if (kind != NR_COLUMN_CELSIUS && kind != NR_COLUMN_HOURS && *value != floor(*value)) {
        flaw = "is not a whole number";
    } else if (kind == NR_COLUMN_BITS && *value == 0) {
        flaw = "is zero";
    }
    return flaw == NULL ? NR_OK : nr_error_set(error, NR_ERR_RANGE, "%s '%s' %s", name, cell, flaw);
}

static nr_status read_row(void *context, const nr_row *row, nr_error *error)
{
    reader *from = context;
    if (!is_data(from, row)) {
        return NR_OK;
    }
    double values[NR_COLUMN_KINDS] = {0};
    for (nr_column_kind kind = 0; kind < NR_COLUMN_KINDS; kind++) {
        const nr_status status = read_cell(from, row, kind, &values[kind], error);
        if (status != NR_OK) {
            return status;
        }
    }
    if (values[NR_COLUMN_ERRORS] > values[NR_COLUMN_BITS]) {
        return nr_error_set(error, NR_ERR_RANGE, "more bit errors (%.0f) than bits read (%.0f)",
                            values[NR_COLUMN_ERRORS], values[NR_COLUMN_BITS]);
    }
    from->readings->items[from->readings->count++] = (nr_reading){
        .cycles = values[NR_COLUMN_CYCLES],
        .hours = values[NR_COLUMN_HOURS],
        .celsius = values[NR_COLUMN_CELSIUS],
        .reads = values[NR_COLUMN_READS],
        .bits = values[NR_COLUMN_BITS],
        .errors = values[NR_COLUMN_ERRORS],
        .line = row->line,
    };
    return NR_OK;
}

static nr_status read_sheet(reader *from, const nr_text *text, size_t *line, nr_error *error)
{
    nr_status status = find_header(from, text, line, error);
    if (status == NR_OK) {
        status = nr_sheet_walk(text, from->delimiter, survey_row, from, line, error);
    }
    if (status != NR_OK) {
        return status;
    }
    if (from->rows == 0) {
        *line = from->header_line;
        return nr_error_set(error, NR_ERR_CORRUPT, "no readings follow the header");
    }
    from->readings->items = calloc(from->rows, sizeof *from->readings->items);
    if (from->readings->items == NULL) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    return nr_sheet_walk(text, from->delimiter, read_row, from, line, error);
}

nr_status nr_readings_parse(const char *name, const void *bytes, size_t count, char decimal,
                            nr_readings *readings, nr_error *error)
{
    *readings = (nr_readings){0};
    nr_text text;
    nr_status status = nr_sheet_decode(name, bytes, count, &text, error);
    if (status != NR_OK) {
        return status;
    }
    size_t line = 0;
    nr_error cause;
    status = read_sheet(&(reader){.readings = readings, .decimal = decimal}, &text, &line, &cause);
    nr_text_free(&text);
    return status == NR_OK ? NR_OK
                           : nr_error_set(error, status, "%s:%zu: %s", name, line, cause.message);
}

nr_status nr_readings_load(const char *path, char decimal, nr_readings *readings, nr_error *error)
{
    *readings = (nr_readings){0};
    nr_text bytes;
    nr_status status = nr_file_read(path, NR_READINGS_BYTES, &bytes, error);
    if (status == NR_OK) {
        status = nr_readings_parse(path, bytes.bytes, bytes.length, decimal, readings, error);
    }
    nr_text_free(&bytes);
    return status;
}

void nr_readings_free(nr_readings *readings)
{
    free(readings->items);
    nr_text_free(&readings->title);
    nr_text_free(&readings->ignored);
    *readings = (nr_readings){0};
}
