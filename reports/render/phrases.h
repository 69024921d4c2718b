/* Wording that the renderings share. */
#ifndef REPORTS_RENDER_PHRASES_H
#define REPORTS_RENDER_PHRASES_H

#include <nandrig/internal/result.h>
#include <nandrig/internal/text.h>

/* A text, and how a record's strings are escaped for it. The phrases' own words need no escape. */
typedef struct nr_pen {
    nr_text *text;
    void (*escape)(nr_text *text, const char *string);
} nr_pen;

void nr_phrase_number(nr_text *text, double value);
void nr_phrase_quantity(nr_pen pen, double value, const char *unit);
void nr_phrase_time(nr_text *text, int64_t nanoseconds);

/* "12 passed, 1 failed" */
void nr_phrase_tally(nr_text *text, const nr_verdict *tally);
/* All that follows PASSED or FAILED. */
void nr_phrase_verdict(nr_text *text, const nr_verdict *verdict);
void nr_phrase_unfired(nr_pen pen, const nr_result_fault *fault);

/* "suite (part)" */
void nr_phrase_group(nr_pen pen, const nr_result_check *check);
/* "suite: name (part, timing)" */
void nr_phrase_title(nr_pen pen, const nr_result_check *check);
/* "file:line" */
void nr_phrase_source(nr_pen pen, const nr_result_check *check);
void nr_phrase_violation(nr_pen pen, const nr_result_violation *violation);
/* "id (part, section S): text" */
void nr_phrase_clause(nr_pen pen, const nr_result_clause *clause);

/* All that is known about a check, as indented lines of plain text, with at most the last
 * `most_lines` of each list. */
void nr_phrase_details(nr_text *text, const nr_result_check *check, size_t most_lines);

typedef struct nr_map_range {
    size_t counted; /* blocks with a finite value; the rest is 0 without any */
    double least;
    double mean;
    double most;
} nr_map_range;

nr_map_range nr_block_map_range(const nr_result_block_map *map);
void nr_phrase_block_map(nr_pen pen, const nr_result_block_map *map);

#endif
