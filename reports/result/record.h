/* What the renderers and the reader ask of a record, beyond its view. */
#ifndef REPORTS_RESULT_RECORD_H
#define REPORTS_RESULT_RECORD_H

#include <nandrig/internal/result.h>

/* NR_OK unless something that was added has been lost. */
nr_status nr_result_status(const nr_result *result, nr_error *error);
/* nr_result_append, from loose data. */
void nr_result_add_data(nr_result *result, const nr_result_data *data);

/* Positions in the record's list of checks, in the order they were added. */
typedef NR_RESULT_LIST(size_t) nr_check_set;

nr_check_set nr_result_claimants(const nr_result *result, const nr_result_clause *clause);

/* The checks of one suite on one part. Groups are in the order of their first checks. */
size_t nr_result_group_count(const nr_result *result);
nr_check_set nr_result_group(const nr_result *result, size_t group);

/* The counts of checks, and `passed`, as if the record held nothing else. */
nr_verdict nr_result_tally(const nr_result *result, nr_check_set checks);

const char *nr_outcome_name(nr_outcome outcome);
/* The same for a clause, where skipped is "unchecked". */
const char *nr_clause_outcome_name(nr_outcome outcome);

#endif
