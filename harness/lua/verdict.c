/* Judges a case that has ended, and writes it into the record. */
#include "input/suggest.h"
#include "lua/chip.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_VIOLATIONS_SHOWN = 20
};

static bool is_error(const nr_held_violation *held)
{
    return held->violation.clause->kind == NR_RULE_ERROR;
}

static void judge_violations(nr_session *session)
{
    for (const nr_held_chip *chip = session->chips; chip != NULL; chip = chip->next) {
        for (const nr_held_violation *held = chip->violations; held != NULL; held = held->next) {
            if (is_error(held) && !session->failed) {
                const nr_clause *rule = held->violation.clause;
                nr_session_blame(session, rule->id);
                nr_session_fail(session, NULL, "the host broke %s: %s", rule->id, rule->text);
                session->failure.line = held->line;
                nr_text_add(&session->failure.trace, nr_text_string(&held->trace));
            }
        }
    }
}

/* A claim is about the part that the heading names, or else any that the case opened. */
static const nr_clause *find_claim(const nr_session *session, nr_suggestion *suggestion)
{
    size_t count = 1;
    const nr_part *const *parts = &session->campaign->part;
    if (session->heading->part == NULL) {
        parts = nr_session_parts(session, &count);
    }
    for (size_t i = 0; i < count; i++) {
        const nr_clause *clause = nr_part_find_clause(parts[i], suggestion->typed);
        if (clause != NULL) {
            return clause;
        }
        for (size_t j = 0; (clause = nr_part_clause_at(parts[i], j)) != NULL; j++) {
            nr_suggestion_offer(suggestion, clause->id);
        }
    }
    return NULL;
}

static void judge_claim(nr_session *session, const char *id)
{
    if (session->parts.length == 0) {
        nr_session_fail(session, NULL, "the case claims %s, but opened no chip", id);
        return;
    }
    nr_suggestion suggestion = {.typed = id};
    const nr_clause *clause = find_claim(session, &suggestion);
    if (clause == NULL) {
        nr_error error;
        nr_suggestion_refuse(&suggestion, "clause", "'nandrig conform' lists them", &error);
        nr_session_fail(session, NULL, "for this part %s", error.message);
    } else if (clause->kind == NR_PROMISE && session->checks_held == 0) {
        nr_session_fail(session, NULL, "the case claims %s, but no expect or assert ran", id);
    } else if (clause->kind != NR_PROMISE && !nr_session_has_collected(session, id)) {
        nr_session_fail(session, NULL, "the case claims %s, but collected no such violation", id);
    }
}

static void report_violation(nr_session *session, const nr_held_violation *held)
{
    const nr_violation *violation = &held->violation;
    nr_text message = {0};
    nr_text_add(&message, nr_text_string(&held->message));
    if (held->line > 0) {
        nr_text_printf(&message, " (line %d)", held->line);
    }
    if (violation->count > 1) {
        nr_text_printf(&message, " (%" PRIu64 " times)", violation->count);
    }
    nr_text address = {0};
    if (violation->block != NR_NO_ADDRESS) {
        nr_text_printf(&address, "block %" PRIu32, violation->block);
    }
    if (violation->page != NR_NO_ADDRESS) {
        nr_text_printf(&address, "%spage %" PRIu32, address.length > 0 ? ", " : "",
                       violation->page);
    }

    const nr_result_violation entry = {
        .id = violation->clause->id,
        .severity = nr_rule_severity(violation->clause),
        .section = violation->clause->section,
        .message = nr_text_string(&message),
        .time_ns = (int64_t)violation->time_ns,
        .address = nr_text_string(&address),
    };
    nr_result_add_violation(session->record, &entry);
    nr_text_free(&message);
    nr_text_free(&address);
}

/* Returns `seen` plus the violations of that severity, shown or not. */
static size_t report_violations(nr_session *session, bool errors, size_t seen)
{
    for (const nr_held_chip *chip = session->chips; chip != NULL; chip = chip->next) {
        for (const nr_held_violation *held = chip->violations; held != NULL; held = held->next) {
            if (is_error(held) == errors && seen++ < MOST_VIOLATIONS_SHOWN) {
                report_violation(session, held);
            }
        }
    }
    return seen;
}

static void report_details(nr_session *session)
{
    const nr_text *notes = &session->notes;
    for (size_t at = 0; at < notes->length; at += strlen(notes->bytes + at) + 1) {
        nr_result_add_note(session->record, notes->bytes + at);
    }

    const size_t violations =
        report_violations(session, false, report_violations(session, true, 0));
    if (violations > MOST_VIOLATIONS_SHOWN) {
        nr_text note = {0};
        nr_text_printf(&note, "%zu more violations are not shown",
                       violations - MOST_VIOLATIONS_SHOWN);
        nr_result_add_note(session->record, nr_text_string(&note));
        nr_text_free(&note);
    }

    char *trace = session->failure.trace.bytes;
    for (char *end = NULL; trace != NULL && (end = strchr(trace, '\n')) != NULL; trace = end + 1) {
        *end = '\0';
        nr_result_add_trace(session->record, trace);
    }
}

static void report_check(nr_session *session)
{
    const nr_failure *failure = &session->failure;
    nr_result_check check = *session->heading;
    check.outcome = session->failed ? NR_OUTCOME_FAILED : NR_OUTCOME_PASSED;
    check.message = nr_text_string(&failure->message);
    check.finding = failure->cause;
    check.expected = nr_text_string(&failure->expected);
    check.actual = nr_text_string(&failure->actual);
    check.line = failure->line > 0 ? failure->line : check.line;
    check.reproduce = session->failed ? check.reproduce : NULL;

    size_t count = 0;
    const nr_part *const *parts = nr_session_parts(session, &count);
    if (check.part == NULL && count == 1) {
        check.part = nr_part_describe(parts[0])->name;
    }
    nr_result_add_check(session->record, &check);
    report_details(session);
}

void nr_session_judge(nr_session *session)
{
    if (session->notes.failed || session->parts.failed || session->collected.failed) {
        nr_session_fail(session, NULL, "out of memory");
    }
    judge_violations(session);
    const nr_result_strings *claims = &session->heading->clauses;
    for (size_t i = 0; i < claims->count; i++) {
        judge_claim(session, claims->items[i]);
    }
    report_check(session);

    for (int fault = 0; fault < NR_FAULT_KINDS; fault++) {
        if (session->requested[fault] > 0 || session->fired[fault] > 0) {
            nr_result_add_fault_counts(session->record, nr_fault_name((nr_fault)fault),
                                       session->requested[fault], session->fired[fault],
                                       session->unfired[fault]);
        }
    }
}
