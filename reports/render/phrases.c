/* Wording that the renderings share. */
#include "render/phrases.h"

#include <inttypes.h>
#include <math.h>

enum {
    NS_PER_MICROSECOND = 1000
};

static const double LARGEST_IN_FULL = 1e15;

void nr_phrase_number(nr_text *text, double value)
{
    if (isnan(value)) {
        nr_text_add(text, "none");
    } else if (fabs(value) < LARGEST_IN_FULL && value == trunc(value)) {
        nr_text_printf(text, "%.0f", value);
    } else {
        nr_text_printf(text, "%g", value);
    }
}

/* Adds nothing if `string` is empty. */
static void add_between(nr_pen pen, const char *before, const char *string, const char *after)
{
    if (*string) {
        nr_text_add(pen.text, before);
        pen.escape(pen.text, string);
        nr_text_add(pen.text, after);
    }
}

void nr_phrase_quantity(nr_pen pen, double value, const char *unit)
{
    nr_phrase_number(pen.text, value);
    add_between(pen, " ", isnan(value) ? "" : unit, "");
}

void nr_phrase_time(nr_text *text, int64_t nanoseconds)
{
    const uint64_t time = (uint64_t)nanoseconds;
    nr_text_printf(text, "%" PRIu64 ".%03" PRIu64 " us", time / NS_PER_MICROSECOND,
                   time % NS_PER_MICROSECOND);
}

static void add_unless_zero(nr_text *text, size_t count, const char *word)
{
    if (count > 0) {
        nr_text_printf(text, ", %zu %s", count, word);
    }
}

void nr_phrase_tally(nr_text *text, const nr_verdict *tally)
{
    nr_text_printf(text, "%zu passed", tally->checks_passed);
    add_unless_zero(text, tally->checks_failed, "failed");
    add_unless_zero(text, tally->checks_skipped, "skipped");
}

void nr_phrase_verdict(nr_text *text, const nr_verdict *verdict)
{
    if (verdict->checks_passed + verdict->checks_failed == 0) {
        nr_text_add(text, "no check ran");
        add_unless_zero(text, verdict->checks_skipped, "skipped");
    } else {
        nr_phrase_tally(text, verdict);
    }
    const size_t clauses =
        verdict->clauses_passed + verdict->clauses_failed + verdict->clauses_unchecked;
    if (clauses > 0) {
        nr_text_printf(text, "; %zu of %zu clauses hold", verdict->clauses_passed, clauses);
        add_unless_zero(text, verdict->clauses_unchecked, "unchecked");
    }
}

void nr_phrase_unfired(nr_pen pen, const nr_result_fault *fault)
{
    nr_text_add(pen.text, "A requested fault never fired: ");
    pen.escape(pen.text, fault->name);
    nr_text_printf(pen.text, " (%" PRId64 " of %" PRId64 " requested)", fault->unfired,
                   fault->requested);
}

void nr_phrase_group(nr_pen pen, const nr_result_check *check)
{
    pen.escape(pen.text, *check->suite ? check->suite : "checks");
    add_between(pen, " (", check->part, ")");
}

void nr_phrase_title(nr_pen pen, const nr_result_check *check)
{
    add_between(pen, "", check->suite, ": ");
    pen.escape(pen.text, check->name);
    add_between(pen, " (", check->part, *check->timing ? "" : ")");
    add_between(pen, *check->part ? ", " : " (", check->timing, ")");
}

void nr_phrase_source(nr_pen pen, const nr_result_check *check)
{
    pen.escape(pen.text, check->file);
    if (check->line > 0) {
        nr_text_printf(pen.text, ":%" PRId64, check->line);
    }
}

void nr_phrase_violation(nr_pen pen, const nr_result_violation *violation)
{
    add_between(pen, "", violation->severity, " ");
    pen.escape(pen.text, violation->id);
    add_between(pen, " (section ", violation->section, ")");
    nr_text_add(pen.text, " at ");
    nr_phrase_time(pen.text, violation->time_ns);
    add_between(pen, ", ", violation->address, "");
    add_between(pen, ": ", violation->message, "");
}

void nr_phrase_clause(nr_pen pen, const nr_result_clause *clause)
{
    pen.escape(pen.text, clause->id);
    nr_text_add(pen.text, " (");
    pen.escape(pen.text, clause->part);
    add_between(pen, ", section ", clause->section, "");
    nr_text_add(pen.text, ")");
    add_between(pen, ": ", clause->text, "");
}

nr_map_range nr_block_map_range(const nr_result_block_map *map)
{
    nr_map_range range = {0};
    double sum = 0;
    for (size_t i = 0; i < map->values.count; i++) {
        const double value = map->values.items[i];
        if (isfinite(value)) {
            range.least = range.counted > 0 ? fmin(range.least, value) : value;
            range.most = range.counted > 0 ? fmax(range.most, value) : value;
            range.counted++;
            sum += value;
        }
    }
    range.mean = range.counted > 0 ? sum / (double)range.counted : 0;
    return range;
}

void nr_phrase_block_map(nr_pen pen, const nr_result_block_map *map)
{
    const nr_map_range range = nr_block_map_range(map);
    nr_text_printf(pen.text, "%zu blocks", map->values.count);
    add_unless_zero(pen.text, map->values.count - range.counted, "without a value");
    if (range.counted > 0) {
        nr_text_add(pen.text, "; ");
        nr_phrase_number(pen.text, range.least);
        nr_text_add(pen.text, " to ");
        nr_phrase_quantity(pen, range.most, map->unit);
        nr_text_add(pen.text, ", mean ");
        nr_phrase_number(pen.text, range.mean);
    }
}
