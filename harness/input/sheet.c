/* Decodes a spreadsheet's text, and splits it with libcsv. */
#include "input/sheet.h"

#include <csv.h>
#include <iconv.h>
#include <nandrig/internal/file.h>
#include <stdint.h>
#include <string.h>

#define NO_BREAK_SPACE "\xC2\xA0"

enum {
    CHUNK_BYTES = 4096
};

static bool is_utf8(const nr_text *text)
{
    nr_text spelled = {0};
    nr_text_add_utf8(&spelled, nr_text_string(text));
    const bool same = spelled.length == text->length;
    nr_text_free(&spelled);
    return same;
}

static bool from_windows_1252(const nr_text *in, nr_text *out)
{
    iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
    if ((intptr_t)converter == -1) {
        return false;
    }
    char *next = in->bytes;
    size_t left = in->length;
    size_t made = 1;
    while (left > 0 && made > 0) {
        char chunk[CHUNK_BYTES];
        char *end = chunk;
        size_t room = sizeof chunk;
        iconv(converter, &next, &left, &end, &room);
        made = sizeof chunk - room;
        nr_text_add_bytes(out, chunk, made);
    }
    iconv_close(converter);
    return left == 0 && !out->failed;
}

nr_status nr_sheet_decode(const char *name, const void *bytes, size_t count, nr_text *text,
                          nr_error *error)
{
    const nr_status status = nr_file_decode_text(name, bytes, count, text, error);
    if (status != NR_OK || is_utf8(text)) {
        return status;
    }
    nr_text converted = {0};
    const bool whole = from_windows_1252(text, &converted);
    nr_text_free(text);
    if (!whole) {
        nr_text_free(&converted);
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "%s: this is not UTF-8, UTF-16 or Windows-1252; save it as CSV UTF-8",
                            name);
    }
    *text = converted;
    return NR_OK;
}

typedef struct walk {
    nr_row row;
    nr_text cells; /* one after another, each with its NUL */
    size_t starts[NR_MOST_CELLS];
    bool has_text;
    size_t first_line; /* of the row in progress */
    nr_row_visitor *visit;
    void *context;
    nr_status status;
    nr_error *error;
} walk;

/* The bytes of the space that `text` starts with, or with `at_end` ends with. */
static size_t space_bytes(const char *text, size_t length, bool at_end)
{
    const size_t wide = strlen(NO_BREAK_SPACE);
    if (length >= wide && memcmp(at_end ? text + length - wide : text, NO_BREAK_SPACE, wide) == 0) {
        return wide;
    }
    return length > 0 && strchr(" \t\n", text[at_end ? length - 1 : 0]) != NULL;
}

static void take_cell(void *bytes, size_t length, void *context)
{
    walk *state = context;
    const char *cell = length > 0 ? bytes : "";
    for (size_t space; (space = space_bytes(cell, length, false)) > 0; length -= space) {
        cell += space;
    }
    for (size_t space; (space = space_bytes(cell, length, true)) > 0;) {
        length -= space;
    }
    if (state->row.count < NR_MOST_CELLS) {
        state->starts[state->row.count] = state->cells.length;
        nr_text_add_bytes(&state->cells, cell, length);
        nr_text_add_bytes(&state->cells, "", 1);
    }
    state->row.count++;
    state->has_text |= length > 0;
}

static void take_row(int terminator, void *context)
{
    (void)terminator;
    walk *state = context;
    if (state->cells.failed) {
        state->status = nr_error_set(state->error, NR_ERR_MEMORY, "out of memory");
    }
    if (state->status == NR_OK && state->has_text) {
        for (size_t i = 0; i < NR_MOST_CELLS; i++) {
            state->row.cells[i] = i < state->row.count ? state->cells.bytes + state->starts[i] : "";
        }
        state->status = state->visit(state->context, &state->row, state->error);
    }
    state->cells.length = 0;
    state->row.count = 0;
    state->has_text = false;
    state->first_line = state->row.line + 1;
}

nr_status nr_sheet_walk(const nr_text *text, char delimiter, nr_row_visitor *visit, void *context,
                        size_t *line, nr_error *error)
{
    struct csv_parser parser;
    csv_init(&parser, CSV_REPALL_NL);
    csv_set_delim(&parser, (unsigned char)delimiter);
    csv_set_blk_size(&parser, text->length + 1);
    walk state = {.first_line = 1, .visit = visit, .context = context, .error = error};
    for (const char *next = nr_text_string(text); *next != '\0' && state.status == NR_OK;) {
        size_t length = strcspn(next, "\n");
        length += next[length] == '\n';
        state.row.line++;
        if (csv_parse(&parser, next, length, take_cell, take_row, &state) != length) {
            state.status = nr_error_set(error, NR_ERR_MEMORY, "out of memory");
        }
        next += length;
    }
    /* A quote inside a title is harmless, but one left open has swallowed rows. */
    csv_set_opts(&parser, CSV_STRICT | CSV_STRICT_FINI);
    if (state.status == NR_OK && csv_fini(&parser, take_cell, take_row, &state) != 0) {
        state.row.line = state.first_line;
        state.status = nr_error_set(error, NR_ERR_CORRUPT, "a quotation mark is never closed");
    }
    *line = state.row.line;
    csv_free(&parser);
    nr_text_free(&state.cells);
    return state.status;
}
