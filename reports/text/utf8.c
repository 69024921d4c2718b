/* Single characters of UTF-8 (RFC 3629). */
#include "text/utf8.h"

enum {
    MAX_BYTES = 4,
    TAIL_BITS = 6,
    TAIL_MASK = 0x3F,
    TAIL_TAG = 0x80,
    FIRST_SURROGATE = 0xD800,
    LAST_SURROGATE = 0xDFFF,
    LAST_CHARACTER = 0x10FFFF,
    DELETE = 0x7F,
    LAST_CONTROL = 0x9F,
    SWAPPED_MARK = 0xFFFE,
    NOT_A_CHARACTER = 0xFFFF
};

/* The first byte of a character, by the number of bytes that follow it. */
static const struct {
    uint8_t tag;
    uint8_t payload;
    uint32_t least;
} FORMS[MAX_BYTES] = {
    {0x00, 0x7F, 0},
    {0xC0, 0x1F, 0x80},
    {0xE0, 0x0F, 0x800},
    {0xF0, 0x07, 0x10000},
};

bool nr_utf8_continues(char byte)
{
    return ((uint8_t)byte & ~TAIL_MASK) == TAIL_TAG;
}

static size_t decode(const char *string, uint32_t *character)
{
    const uint8_t first = (uint8_t)string[0];
    size_t tails = 0;
    while (tails < MAX_BYTES && (first & ~FORMS[tails].payload) != FORMS[tails].tag) {
        tails++;
    }
    if (tails == MAX_BYTES) {
        return 0;
    }
    uint32_t value = first & FORMS[tails].payload;
    for (size_t i = 1; i <= tails; i++) {
        if (!nr_utf8_continues(string[i])) {
            return 0;
        }
        value = value << TAIL_BITS | ((uint8_t)string[i] & TAIL_MASK);
    }
    const bool surrogate = value >= FIRST_SURROGATE && value <= LAST_SURROGATE;
    if (surrogate || value < FORMS[tails].least || value > LAST_CHARACTER) {
        return 0;
    }
    *character = value;
    return tails + 1;
}

size_t nr_utf8_length(const char *string)
{
    uint32_t character = 0;
    return decode(string, &character);
}

size_t nr_utf8_printable_length(const char *string)
{
    uint32_t character = 0;
    const size_t length = decode(string, &character);
    if (character == '\t' || character == '\n') {
        return length;
    }
    const bool control = character < ' ' || (character >= DELETE && character <= LAST_CONTROL);
    return control || character == SWAPPED_MARK || character == NOT_A_CHARACTER ? 0 : length;
}

void nr_utf8_add(nr_text *text, uint32_t character)
{
    size_t tails = MAX_BYTES - 1;
    while (tails > 0 && character < FORMS[tails].least) {
        tails--;
    }
    uint8_t bytes[MAX_BYTES];
    for (size_t i = tails; i > 0; i--) {
        bytes[i] = (uint8_t)(TAIL_TAG | (character & TAIL_MASK));
        character >>= TAIL_BITS;
    }
    bytes[0] = (uint8_t)(FORMS[tails].tag | character);
    nr_text_add_bytes(text, bytes, tails + 1);
}
