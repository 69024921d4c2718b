/* Escaping for terminals, HTML and XML. */
#include <nandrig/internal/text.h>

#include "text/utf8.h"

#include <string.h>

static const char *entity(char character)
{
    switch (character) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    case '\'':
        return "&#39;";
    case '\t':
        return "&#9;";
    default:
        return "&#10;";
    }
}

static void add_escaped(nr_text *text, const char *string, size_t (*allowed)(const char *),
                        const char *markup)
{
    while (*string) {
        const size_t length = allowed(string);
        if (length == 0) {
            nr_text_printf(text, "\\x%02X", (unsigned)(uint8_t)*string);
        } else if (strchr(markup, *string)) {
            nr_text_add(text, entity(*string));
        } else {
            nr_text_add_bytes(text, string, length);
        }
        string += length > 0 ? length : 1;
    }
}

void nr_text_add_utf8(nr_text *text, const char *string)
{
    add_escaped(text, string, nr_utf8_length, "");
}

void nr_text_add_printable(nr_text *text, const char *string)
{
    add_escaped(text, string, nr_utf8_printable_length, "");
}

void nr_text_add_html(nr_text *text, const char *string)
{
    add_escaped(text, string, nr_utf8_printable_length, "&<>\"'");
}

void nr_text_add_xml(nr_text *text, const char *string)
{
    /* A parser would turn a literal tab or newline in an attribute into a space. */
    add_escaped(text, string, nr_utf8_printable_length, "&<>\"'\t\n");
}
