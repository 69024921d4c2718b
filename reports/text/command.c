/* Commands that can be pasted into a POSIX shell, whatever their words hold. */
#include <nandrig/internal/text.h>

#include "text/utf8.h"

#include <string.h>

static const char BARE[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,@";

static void add_quoted(nr_text *command, const char *word)
{
    nr_text_add(command, "'");
    while (*word) {
        const size_t length = nr_utf8_printable_length(word);
        /* A pasted tab would start completion, and the other bytes cannot be shown at all. */
        if (length == 0 || *word == '\t') {
            nr_text_printf(command, "'\"$(printf '\\%03o')\"'", (unsigned)(uint8_t)*word);
        } else if (*word == '\'') {
            nr_text_add(command, "'\\''");
        } else {
            nr_text_add_bytes(command, word, length);
        }
        word += length > 0 ? length : 1;
    }
    nr_text_add(command, "'");
}

static void add_word(nr_text *command, const char *bare_prefix, const char *word)
{
    nr_text_printf(command, "%s%s", command->length > 0 ? " " : "", bare_prefix);
    if (*word && strspn(word, BARE) == strlen(word)) {
        nr_text_add(command, word);
    } else {
        add_quoted(command, word);
    }
}

void nr_command_word(nr_text *command, const char *word)
{
    add_word(command, "", word);
}

void nr_command_path(nr_text *command, const char *path)
{
    add_word(command, path[0] == '-' ? "./" : "", path);
}

void nr_command_option(nr_text *command, const char *flag, const char *format, ...)
{
    nr_text value = {0};
    va_list arguments;
    va_start(arguments, format);
    nr_text_vprintf(&value, format, arguments);
    va_end(arguments);
    nr_command_word(command, flag);
    nr_command_word(command, nr_text_string(&value));
    command->failed |= value.failed;
    nr_text_free(&value);
}
