/* Text as editors save it, turned into UTF-8 with LF line ends. */
#include <nandrig/internal/file.h>

#include "files/descriptor.h"
#include "text/utf8.h"

#include <errno.h>
#include <limits.h>
#include <string.h>

enum {
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_BITS = 10,
    FIRST_PAIRED = 0x10000,
    BYTES_PER_ZERO = 8 /* unmarked UTF-16 has a zero at least this often: a quarter is ASCII */
};

typedef enum encoding {
    EIGHT_BIT,
    UTF16_LITTLE,
    UTF16_BIG,
    UTF32
} encoding;

typedef struct source {
    const uint8_t *next;
    size_t left;
    encoding form;
    size_t line;
} source;

/* UTF-32's mark starts like UTF-16's, so it comes first. */
static const struct {
    const char *bytes;
    size_t count;
    encoding form;
} MARKS[] = {
    {"\xFF\xFE\0\0", 4, UTF32},    {"\0\0\xFE\xFF", 4, UTF32}, {"\xEF\xBB\xBF", 3, EIGHT_BIT},
    {"\xFF\xFE", 2, UTF16_LITTLE}, {"\xFE\xFF", 2, UTF16_BIG},
};

/* 8-bit text has no zero byte, and UTF-16 has one beside each ASCII character. */
static encoding guess_encoding(const source *in)
{
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < in->left; i++) {
        zeros[i % 2] += in->next[i] == 0;
    }
    if (zeros[1] > 2 * zeros[0] && zeros[1] >= in->left / BYTES_PER_ZERO) {
        return UTF16_LITTLE;
    }
    if (zeros[0] > 2 * zeros[1] && zeros[0] >= in->left / BYTES_PER_ZERO) {
        return UTF16_BIG;
    }
    return EIGHT_BIT;
}

static bool skip_mark(source *in)
{
    for (size_t i = 0; i < sizeof MARKS / sizeof MARKS[0]; i++) {
        if (in->left >= MARKS[i].count && memcmp(in->next, MARKS[i].bytes, MARKS[i].count) == 0) {
            in->next += MARKS[i].count;
            in->left -= MARKS[i].count;
            in->form = MARKS[i].form;
            return true;
        }
    }
    return false;
}

static bool take_unit(source *in, uint32_t *unit)
{
    const size_t width = in->form == EIGHT_BIT ? 1 : 2;
    if (in->left < width) {
        return false;
    }
    *unit = 0;
    for (size_t i = 0; i < width; i++) {
        *unit = *unit << CHAR_BIT | in->next[in->form == UTF16_LITTLE ? width - 1 - i : i];
    }
    in->next += width;
    in->left -= width;
    return true;
}

static bool is_surrogate(uint32_t unit, uint32_t first)
{
    return unit >> SURROGATE_BITS == first >> SURROGATE_BITS;
}

static bool take_character(source *in, uint32_t *character)
{
    if (!take_unit(in, character) || is_surrogate(*character, LOW_SURROGATE)) {
        return false;
    }
    if (!is_surrogate(*character, HIGH_SURROGATE)) {
        return true;
    }
    uint32_t low = 0;
    if (!take_unit(in, &low) || !is_surrogate(low, LOW_SURROGATE)) {
        return false;
    }
    const uint32_t high = *character - HIGH_SURROGATE;
    *character = FIRST_PAIRED + (high << SURROGATE_BITS) + (low - LOW_SURROGATE);
    return true;
}

/* Returns what is wrong at in->line, or NULL. */
static const char *convert(source *in, nr_text *out)
{
    if (in->form == UTF32) {
        return "this is UTF-32; save it as UTF-8";
    }
    bool after_return = false;
    while (in->left > 0) {
        uint32_t character = 0;
        if (!take_character(in, &character)) {
            return "half of a UTF-16 character; the file is damaged or cut short";
        }
        if (character == 0) {
            return "a NUL character; this is not UTF-8 or UTF-16 text";
        }
        if (character == '\r' || (character == '\n' && !after_return)) {
            nr_text_add(out, "\n");
            in->line++;
        } else if (character != '\n' && in->form == EIGHT_BIT) {
            nr_text_add_bytes(out, in->next - 1, 1);
        } else if (character != '\n') {
            nr_utf8_add(out, character);
        }
        after_return = character == '\r';
    }
    return NULL;
}

nr_status nr_file_decode_text(const char *name, const void *bytes, size_t count, nr_text *out,
                              nr_error *error)
{
    source in = {.next = bytes, .left = count, .line = 1};
    if (!skip_mark(&in)) {
        in.form = guess_encoding(&in);
    }
    *out = (nr_text){0};
    nr_text_add(out, "");
    const char *wrong = convert(&in, out);
    if (!wrong && !out->failed) {
        return NR_OK;
    }
    nr_text_free(out);
    return wrong ? nr_error_set(error, NR_ERR_CORRUPT, "%s:%zu: %s", name, in.line, wrong)
                 : nr_system_error(error, ENOMEM, "read", name);
}
