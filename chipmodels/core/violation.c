#include "core/chip.h"

#include <nandrig/internal/inspect.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    KEPT_PER_RULE = 16,
    TRACE_LINES = 8,
    MESSAGE_BYTES = 200
};

typedef struct nr_logged_violation {
    struct nr_logged_violation *next;
    nr_violation violation;
    char message[MESSAGE_BYTES];
    nr_trace_entry trace[TRACE_LINES];
} logged_violation;

/* Where a violation is decoded for its collector. It is made with the first violation, so that
 * collecting cannot fail. */
typedef struct nr_collected_violation {
    nr_violation violation;
    char message[MESSAGE_BYTES];
    char text[TRACE_LINES][NR_TRACE_LINE_BYTES];
    const char *lines[TRACE_LINES];
} collected_violation;

static const nr_clause *find_rule(const nr_part *part, const char *id)
{
    for (size_t table = 0; table < NR_MAX_CLAUSE_TABLES && part->clauses[table]; table++) {
        for (const nr_clause *clause = part->clauses[table]; clause->id; clause++) {
            if (clause->kind != NR_PROMISE && strcmp(clause->id, id) == 0) {
                return clause;
            }
        }
    }
    return NULL;
}

/* Wild traffic breaks the same few rules at nearly every cycle. */
static const nr_clause *recall_rule(nr_chip *chip, const char *id)
{
    nr_recalled_rule *slot = &chip->violations.recalled[(uintptr_t)id % NR_RECALLED_RULES];
    if (slot->id != id) {
        *slot = (nr_recalled_rule){id, find_rule(chip->part, id)};
    }
    return slot->clause;
}

/* The link at which to append, or NULL if the rule's last record has counted this one. */
static logged_violation **find_room(nr_violation_log *log, const nr_clause *clause)
{
    uint32_t kept = 0;
    logged_violation **link = &log->oldest;
    for (; *link; link = &(*link)->next) {
        if ((*link)->violation.clause == clause && ++kept == KEPT_PER_RULE) {
            (*link)->violation.count++;
            return NULL;
        }
    }
    return link;
}

static void keep_trace(const nr_trace *trace, logged_violation *record)
{
    for (size_t back = TRACE_LINES; back-- > 0;) {
        const nr_trace_entry *entry = nr_trace_back(trace, back);
        if (entry) {
            record->trace[record->violation.trace_lines++] = *entry;
        }
    }
}

static logged_violation *new_record(nr_violation_log *log)
{
    if (!log->collected) {
        log->collected = malloc(sizeof *log->collected);
    }
    return log->collected ? calloc(1, sizeof(logged_violation)) : NULL;
}

void nr_violate(nr_chip *chip, const char *id, nr_place place, const char *format, ...)
{
    if (!id) {
        return;
    }
    nr_poll_forget(&chip->poll);
    const nr_clause *clause = recall_rule(chip, id);
    if (!clause) {
        nr_chip_note(chip, NR_ERR_INTERNAL);
        return;
    }
    logged_violation **link = find_room(&chip->violations, clause);
    if (!link) {
        return;
    }
    logged_violation *record = new_record(&chip->violations);
    if (!record) {
        nr_chip_note(chip, NR_ERR_MEMORY);
        return;
    }
    const bool hidden = place.block >= chip->part->info.blocks;
    record->violation = (nr_violation){
        .clause = clause,
        .time_ns = chip->live.clock.now,
        .block = hidden ? NR_NO_ADDRESS : place.block,
        .page = place.page,
        .count = 1,
    };
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(record->message, sizeof record->message, format, arguments);
    va_end(arguments);
    keep_trace(&chip->live.trace, record);
    *link = record;
}

const nr_violation *nr_chip_next_violation(nr_chip *chip)
{
    if (!chip || !chip->violations.oldest) {
        return NULL;
    }
    logged_violation *record = chip->violations.oldest;
    collected_violation *collected = chip->violations.collected;
    memcpy(collected->message, record->message, sizeof collected->message);
    for (size_t i = 0; i < record->violation.trace_lines; i++) {
        nr_trace_decode(chip->part, &record->trace[i], collected->text[i], NR_TRACE_LINE_BYTES);
        collected->lines[i] = collected->text[i];
    }
    collected->violation = record->violation;
    collected->violation.message = collected->message;
    collected->violation.trace = collected->lines;
    chip->violations.oldest = record->next;
    free(record);
    return &collected->violation;
}

const nr_clause *nr_chip_drop_violation(nr_chip *chip)
{
    logged_violation *record = chip->violations.oldest;
    if (!record) {
        return NULL;
    }
    const nr_clause *clause = record->violation.clause;
    chip->violations.oldest = record->next;
    free(record);
    return clause;
}

void nr_violation_log_free(nr_violation_log *log)
{
    while (log->oldest) {
        logged_violation *record = log->oldest;
        log->oldest = record->next;
        free(record);
    }
    free(log->collected);
    log->collected = NULL;
}
