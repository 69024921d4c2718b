/* Error messages of a bounded size. */
#include <nandrig/internal/error.h>

#include "text/utf8.h"

#include <nandrig/internal/text.h>
#include <stdio.h>
#include <string.h>

enum {
    KEPT_AT_EACH_END = NR_ERROR_BYTES / 2 - 8
};

static void keep_both_ends(nr_error *error, const nr_text *text)
{
    int head = KEPT_AT_EACH_END;
    while (head > 0 && nr_utf8_continues(text->bytes[head])) {
        head--;
    }
    const char *tail = text->bytes + text->length - KEPT_AT_EACH_END;
    while (nr_utf8_continues(*tail)) {
        tail++;
    }
    snprintf(error->message, sizeof error->message, "%.*s ... %s", head, text->bytes, tail);
}

nr_status nr_error_set(nr_error *error, nr_status status, const char *format, ...)
{
    if (!error) {
        return status;
    }
    /* The usual message needs no allocation, since it may be about a lack of memory. */
    nr_error next = {""};
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(next.message, sizeof next.message, format, arguments);
    va_end(arguments);

    if (length >= NR_ERROR_BYTES) {
        nr_text whole = {0};
        va_start(arguments, format);
        nr_text_vprintf(&whole, format, arguments);
        va_end(arguments);
        if (!whole.failed) {
            keep_both_ends(&next, &whole);
        }
        nr_text_free(&whole);
    }
    *error = next;
    return status;
}
