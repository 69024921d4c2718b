/* A growing string, and the escaping that keeps a user's words plain text wherever they go. */
#ifndef NANDRIG_INTERNAL_TEXT_H
#define NANDRIG_INTERNAL_TEXT_H

#include <nandrig/internal/error.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* Start from { 0 }. After a failed allocation `failed` stays set and additions do nothing, so one
 * test at the end is enough. */
typedef struct nr_text {
    char *bytes; /* NUL-terminated; NULL before the first addition */
    size_t length;
    size_t capacity;
    bool failed;
} nr_text;

void nr_text_add(nr_text *text, const char *string);
void nr_text_add_bytes(nr_text *text, const void *bytes, size_t count);
void nr_text_printf(nr_text *text, const char *format, ...) NR_PRINTF(2, 3);
void nr_text_vprintf(nr_text *text, const char *format, va_list arguments) NR_PRINTF(2, 0);
/* Never NULL. Valid until the next change. */
const char *nr_text_string(const nr_text *text);
/* Leaves `text` as new. */
void nr_text_free(nr_text *text);

/* Each of these spells out a byte that is not UTF-8 as \xNN. All but the first do the same to
 * control characters other than tab and newline. */
void nr_text_add_utf8(nr_text *text, const char *string);
void nr_text_add_printable(nr_text *text, const char *string); /* for a terminal */
void nr_text_add_html(nr_text *text, const char *string);      /* content or a quoted attribute */
void nr_text_add_xml(nr_text *text, const char *string);       /* the same; also for SVG */

/* These build a command for a POSIX shell. Each adds a space unless `command` is empty, and quotes
 * only what needs it. */
void nr_command_word(nr_text *command, const char *word);
/* A file operand: one that starts with "-" gets "./" before it. */
void nr_command_path(nr_text *command, const char *path);
/* Two words: nr_command_option(&command, "--seed", "%" PRIu64, seed). */
void nr_command_option(nr_text *command, const char *flag, const char *format, ...) NR_PRINTF(3, 4);

#endif
