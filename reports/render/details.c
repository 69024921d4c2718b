/* A check's details as plain text, for the terminal and for JUnit. */
#include "render/phrases.h"

#include <string.h>

#define MARGIN "    "
#define HANG   MARGIN "          "

/* Later lines hang under the first, so that expected and actual dumps stay aligned. */
static void add_hanging(nr_text *text, const char *string)
{
    nr_text safe = {0};
    nr_text_add_printable(&safe, string);
    const char *line = nr_text_string(&safe);
    while (*line) {
        const size_t length = strcspn(line, "\n");
        nr_text_add_bytes(text, line, length);
        line += length + (line[length] == '\n');
        nr_text_add(text, *line ? "\n" HANG : "");
    }
    text->failed |= safe.failed;
    nr_text_free(&safe);
}

static void add_line(nr_text *text, const char *label, const char *string)
{
    nr_text_printf(text, MARGIN "%s", label);
    add_hanging(text, string);
    nr_text_add(text, "\n");
}

/* Returns the position of the first line to show. */
static size_t begin_list(nr_text *text, const char *heading, size_t count, size_t most)
{
    if (count > most && most > 0) {
        nr_text_printf(text, MARGIN "%s (the last %zu of %zu):\n", heading, most, count);
    } else if (count > 0 && most > 0) {
        nr_text_printf(text, MARGIN "%s:\n", heading);
    }
    return count > most ? count - most : 0;
}

static void add_strings(nr_text *text, const char *heading, nr_result_strings lines, size_t most)
{
    for (size_t i = begin_list(text, heading, lines.count, most); i < lines.count; i++) {
        add_line(text, "  ", lines.items[i]);
    }
}

/* The first violation is the likeliest cause, so this list loses its end, not its start. */
static void add_violations(nr_pen pen, const nr_result_check *check, size_t most)
{
    for (size_t i = 0; i < check->violations.count && i < most; i++) {
        nr_text_add(pen.text, MARGIN);
        nr_phrase_violation(pen, &check->violations.items[i]);
        nr_text_add(pen.text, "\n");
    }
    if (check->violations.count > most) {
        nr_text_printf(pen.text, MARGIN "violations not shown: %zu\n",
                       check->violations.count - most);
    }
}

static void add_timeline(nr_text *text, const nr_result_check *check, size_t most)
{
    const size_t count = check->timeline.count;
    for (size_t i = begin_list(text, "timeline", count, most); i < count; i++) {
        nr_text_add(text, MARGIN "  ");
        add_hanging(text, check->timeline.items[i].when);
        nr_text_add(text, ": ");
        add_hanging(text, check->timeline.items[i].what);
        nr_text_add(text, "\n");
    }
}

void nr_phrase_details(nr_text *text, const nr_result_check *check, size_t most_lines)
{
    const nr_pen pen = {text, add_hanging};
    if (*check->file || *check->message) {
        nr_text_add(text, MARGIN);
        if (*check->file) {
            nr_phrase_source(pen, check);
            nr_text_add(text, ": ");
        }
        add_hanging(text, check->message);
        nr_text_add(text, "\n");
    }
    if (*check->expected || *check->actual) {
        add_line(text, "expected: ", check->expected);
        add_line(text, "actual:   ", check->actual);
    }
    add_violations(pen, check, most_lines);
    add_strings(text, "notes", check->notes, most_lines);
    add_timeline(text, check, most_lines);
    add_strings(text, "last bus operations", check->trace, most_lines);
    if (*check->finding) {
        add_line(text, "finding:  ", check->finding);
    }
    if (*check->reproduce && check->outcome == NR_OUTCOME_FAILED) {
        /* An indent after a quoted newline would change the command. */
        nr_text_add(text, MARGIN "reproduce: ");
        nr_text_add_printable(text, check->reproduce);
        nr_text_add(text, "\n");
    }
}
