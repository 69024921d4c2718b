/* Suggestions by edit distance, without regard to letter case. */
#include "input/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_WORD = 127,
    SHORTEST_PREFIX = 3,
    LETTERS_PER_SLIP = 3,
    ROWS = 3
};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Each letter added, dropped or changed, and each pair swapped, counts one. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t rows[ROWS][LONGEST_WORD + 1] = {{0}};
    for (size_t j = 0; j <= b_length; j++) {
        rows[0][j] = j;
    }
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % ROWS];
        const size_t *above = rows[(i - 1) % ROWS];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            const size_t changed = above[j - 1] + (same(a[i - 1], b[j - 1]) ? 0 : 1);
            row[j] = smaller(changed, smaller(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1])) {
                row[j] = smaller(row[j], rows[(i - 2) % ROWS][j - 2] + 1);
            }
        }
    }
    return rows[a_length % ROWS][b_length];
}

void nr_suggestion_offer(nr_suggestion *suggestion, const char *name)
{
    const size_t typed_length = strlen(suggestion->typed);
    const size_t length = strlen(name);
    if (typed_length > LONGEST_WORD || length > LONGEST_WORD) {
        return;
    }

    const size_t distance = edit_distance(suggestion->typed, typed_length, name, length);
    const size_t shared = smaller(typed_length, length);
    const bool prefix =
        shared >= SHORTEST_PREFIX && strncasecmp(suggestion->typed, name, shared) == 0;
    const bool near = prefix || distance <= length / LETTERS_PER_SLIP;
    if (near && (suggestion->best == NULL || distance < suggestion->distance)) {
        suggestion->best = name;
        suggestion->distance = distance;
    }
}

nr_status nr_suggestion_refuse(const nr_suggestion *suggestion, const char *kind, const char *hint,
                               nr_error *error)
{
    if (suggestion->best != NULL) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "there is no %s '%s'; did you mean '%s'?", kind,
                            suggestion->typed, suggestion->best);
    }
    return nr_error_set(error, NR_ERR_ARGUMENT, "there is no %s '%s'; %s", kind, suggestion->typed,
                        hint);
}
