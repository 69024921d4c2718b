/* A growing string. */
#include <nandrig/internal/text.h>

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Makes room for `count` more bytes and a NUL. */
static bool reserve(nr_text *text, size_t count)
{
    if (text->failed || count >= SIZE_MAX / 4 - text->length) {
        text->failed = true;
        return false;
    }
    const size_t needed = text->length + count + 1;
    if (text->bytes && needed <= text->capacity) {
        return true;
    }
    const size_t capacity = needed > 2 * text->capacity ? needed : 2 * text->capacity;
    char *bytes = realloc(text->bytes, capacity);
    if (!bytes) {
        text->failed = true;
        return false;
    }
    text->bytes = bytes;
    text->capacity = capacity;
    return true;
}

void nr_text_add_bytes(nr_text *text, const void *bytes, size_t count)
{
    if (!reserve(text, count)) {
        return;
    }
    if (count > 0) {
        memcpy(text->bytes + text->length, bytes, count);
    }
    text->length += count;
    text->bytes[text->length] = '\0';
}

void nr_text_add(nr_text *text, const char *string)
{
    nr_text_add_bytes(text, string, strlen(string));
}

void nr_text_vprintf(nr_text *text, const char *format, va_list arguments)
{
    va_list measured;
    va_copy(measured, arguments);
    char nothing[1];
    const int count = vsnprintf(nothing, sizeof nothing, format, measured);
    va_end(measured);
    if (count < 0) {
        text->failed = true;
    } else if (reserve(text, (size_t)count)) {
        vsnprintf(text->bytes + text->length, (size_t)count + 1, format, arguments);
        text->length += (size_t)count;
    }
}

void nr_text_printf(nr_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    nr_text_vprintf(text, format, arguments);
    va_end(arguments);
}

const char *nr_text_string(const nr_text *text)
{
    return text->bytes ? text->bytes : "";
}

void nr_text_free(nr_text *text)
{
    free(text->bytes);
    *text = (nr_text){0};
}
