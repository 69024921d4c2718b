/* The record of a run, which every command that judges fills in, and its renderings.
 *
 * Adding copies all that it is given. A NULL string is an empty one, and empty means "none". Adding
 * cannot fail: a lack of memory is remembered, and then the record does not pass and cannot be
 * written or sent. Add nothing that varies between equal runs: no date, host, --jobs or --out. */
#ifndef NANDRIG_INTERNAL_RESULT_H
#define NANDRIG_INTERNAL_RESULT_H

#include <nandrig/internal/error.h>
#include <nandrig/internal/text.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define NR_RESULT_LIST(type)                                                                       \
    struct {                                                                                       \
        type const *items;                                                                         \
        size_t count;                                                                              \
    }

typedef NR_RESULT_LIST(const char *) nr_result_strings;

/* Zero is a failure, so that a check whose outcome was never set cannot pass. */
typedef enum nr_outcome {
    NR_OUTCOME_FAILED,
    NR_OUTCOME_PASSED,
    NR_OUTCOME_SKIPPED
} nr_outcome;

typedef struct nr_result_violation {
    const char *id;
    const char *severity; /* "error" or "warning" */
    const char *section;
    const char *message;
    int64_t time_ns;
    const char *address; /* such as "block 10, page 3" */
} nr_result_violation;

/* One step of the story of a failure. */
typedef struct nr_result_event {
    const char *when; /* such as "step 14" */
    const char *what;
} nr_result_event;

typedef struct nr_result_check {
    const char *suite;
    const char *name;
    const char *part;
    const char *timing;
    nr_outcome outcome;
    nr_result_strings notes;
    nr_result_strings clauses; /* the ids that it claims, among those of `part` */

    const char *message; /* why it failed or was skipped */
    const char *finding; /* a stable id for the cause, where the command has one */
    const char *file;
    int64_t line;
    const char *expected;
    const char *actual;
    NR_RESULT_LIST(nr_result_violation) violations;
    nr_result_strings trace; /* the last bus operations, decoded, oldest first */
    NR_RESULT_LIST(nr_result_event) timeline;
    const char *reproduce; /* built with nr_command_word */
} nr_result_check;

/* A row of the clause matrix. Its result comes from the checks that claim it. */
typedef struct nr_result_clause {
    const char *part; /* spelled exactly as in those checks */
    const char *id;
    const char *kind; /* such as "promise" or "rule" */
    const char *section;
    const char *text;
} nr_result_clause;

typedef struct nr_result_setting {
    const char *name;
    const char *value;
} nr_result_setting;

typedef struct nr_result_fault {
    const char *name;
    int64_t requested;
    int64_t fired;
    int64_t unfired; /* summed call by call, so one case's faults cannot stand in for another's */
} nr_result_fault;

typedef struct nr_result_metric {
    const char *name;
    double value;
    const char *unit;
} nr_result_metric;

typedef struct nr_result_table {
    const char *title;
    nr_result_strings columns;
    NR_RESULT_LIST(nr_result_strings) rows;
} nr_result_table;

typedef struct nr_result_block_map {
    const char *title;
    const char *unit;
    int64_t first_block;
    NR_RESULT_LIST(double) values; /* NAN for a block that has none, such as a bad one */
} nr_result_block_map;

/* All that a record holds, in the order it was added. No string here is NULL. */
typedef struct nr_result_data {
    const char *command;
    const char *tool_version;
    NR_RESULT_LIST(nr_result_setting) settings;
    nr_result_strings notices;
    NR_RESULT_LIST(nr_result_check) checks;
    NR_RESULT_LIST(nr_result_clause) clauses;
    NR_RESULT_LIST(nr_result_fault) faults;
    NR_RESULT_LIST(nr_result_metric) metrics;
    NR_RESULT_LIST(nr_result_table) tables;
    NR_RESULT_LIST(nr_result_block_map) block_maps;
} nr_result_data;

typedef struct nr_result nr_result;

/* `command` is the subcommand, such as "conform". NULL without memory; every call below takes NULL
 * as a record that ran out of memory. */
nr_result *nr_result_new(const char *command, const char *tool_version);
void nr_result_free(nr_result *result);
/* Valid until the record next changes. */
const nr_result_data *nr_result_view(const nr_result *result);

/* Adding */

/* A second setting of the same name replaces the first. */
void nr_result_set(nr_result *result, const char *name, const char *format, ...) NR_PRINTF(3, 4);
/* A repeated notice, or a repeated part and clause id, is kept once. */
void nr_result_add_notice(nr_result *result, const char *format, ...) NR_PRINTF(2, 3);
void nr_result_add_clause(nr_result *result, const nr_result_clause *clause);
/* Adds to the counts of that name. Call it for each chip or case, not with the run's totals. */
void nr_result_add_fault(nr_result *result, const char *name, uint64_t requested, uint64_t fired);
/* The same, where a request can fire many times, so that the caller must count the unfired. */
void nr_result_add_fault_counts(nr_result *result, const char *name, uint64_t requested,
                                uint64_t fired, uint64_t unfired);
void nr_result_add_metric(nr_result *result, const char *name, double value, const char *unit);
void nr_result_add_table(nr_result *result, const nr_result_table *table);
void nr_result_add_block_map(nr_result *result, const nr_result_block_map *map);
void nr_result_add_check(nr_result *result, const nr_result_check *check);

/* These extend the check that was added last, for callers that have no array at hand. With no such
 * check they spoil the record, as a lack of memory does. */
void nr_result_add_note(nr_result *result, const char *note);
void nr_result_add_claim(nr_result *result, const char *clause_id);
void nr_result_add_violation(nr_result *result, const nr_result_violation *violation);
void nr_result_add_trace(nr_result *result, const char *operation);
void nr_result_add_event(nr_result *result, const char *when, const char *what);
/* The same for the table that was added last: one cell for each of its columns. */
void nr_result_add_row(nr_result *result, const char *const *cells);

/* Adds all of another record, by the rules above. `result` keeps its command and version. */
void nr_result_append(nr_result *result, const nr_result *part);

/* A new record with all but the clause matrix. NULL if `result` has lost anything. */
nr_result *nr_result_without_clauses(const nr_result *result);

/* Judging */

typedef struct nr_verdict {
    bool passed; /* a check passed, none failed, no clause is unchecked, and nothing was lost */
    size_t checks_passed;
    size_t checks_failed;
    size_t checks_skipped;
    size_t clauses_passed;
    size_t clauses_failed;
    size_t clauses_unchecked;
} nr_verdict;

nr_verdict nr_result_verdict(const nr_result *result);
/* Failed if a check that claims it failed, else passed if one passed, else skipped: unchecked. */
nr_outcome nr_result_clause_outcome(const nr_result *result, const nr_result_clause *clause);

/* Rendering and storing */

/* The summary, which ends with the verdict. Colour only on a terminal, and without NO_COLOR. */
nr_status nr_result_print(const nr_result *result, FILE *stream, nr_error *error);
/* Every row of the clause matrix; the summary lists only the unchecked ones. Print this first. */
nr_status nr_result_print_matrix(const nr_result *result, FILE *stream, nr_error *error);
/* Writes result.json, junit.xml and index.html into `folder`, each as nr_file_write does. */
nr_status nr_result_write(const nr_result *result, const char *folder, nr_error *error);
/* The same, with a command's own `page` as index.html. */
nr_status nr_result_write_with_page(const nr_result *result, const nr_text *page,
                                    const char *folder, nr_error *error);
/* Reads a result.json. Fails as nr_json_load and nr_json_check_format do, with *result NULL. */
nr_status nr_result_read(const char *path, nr_result **result, nr_error *error);

/* For workers. A pipe or file carries any number of records, and each receive takes exactly one,
 * blocking until it is whole. NR_ERR_NOT_FOUND at the end of input; NR_ERR_CORRUPT for a record
 * that was cut short. The parent then appends them in the order that it chooses. */
nr_status nr_result_send(const nr_result *result, int descriptor, nr_error *error);
nr_status nr_result_receive(int descriptor, nr_result **result, nr_error *error);

#endif
