/* Single characters of UTF-8 (RFC 3629). */
#ifndef REPORTS_TEXT_UTF8_H
#define REPORTS_TEXT_UTF8_H

#include <nandrig/internal/text.h>
#include <stdint.h>

bool nr_utf8_continues(char byte);
/* The bytes in the character that starts the NUL-terminated `string`, or 0 if it is not UTF-8. */
size_t nr_utf8_length(const char *string);
/* The same, and 0 also for what a terminal would act on or XML forbids. */
size_t nr_utf8_printable_length(const char *string);
void nr_utf8_add(nr_text *text, uint32_t character);

#endif
