/* The one place that decides whether a run passed. */
#include "result/record.h"

static void count_check(nr_verdict *verdict, const nr_result_check *check)
{
    verdict->checks_passed += check->outcome == NR_OUTCOME_PASSED;
    verdict->checks_failed += check->outcome == NR_OUTCOME_FAILED;
    verdict->checks_skipped += check->outcome == NR_OUTCOME_SKIPPED;
}

static bool passes(const nr_verdict *verdict)
{
    return verdict->checks_passed > 0 && verdict->checks_failed == 0 &&
           verdict->clauses_unchecked == 0;
}

nr_verdict nr_result_tally(const nr_result *result, nr_check_set checks)
{
    nr_verdict verdict = {0};
    for (size_t i = 0; i < checks.count; i++) {
        count_check(&verdict, &nr_result_view(result)->checks.items[checks.items[i]]);
    }
    verdict.passed = passes(&verdict);
    return verdict;
}

nr_outcome nr_result_clause_outcome(const nr_result *result, const nr_result_clause *clause)
{
    const nr_verdict claimants = nr_result_tally(result, nr_result_claimants(result, clause));
    if (claimants.checks_failed > 0) {
        return NR_OUTCOME_FAILED;
    }
    return claimants.passed ? NR_OUTCOME_PASSED : NR_OUTCOME_SKIPPED;
}

nr_verdict nr_result_verdict(const nr_result *result)
{
    const nr_result_data *data = nr_result_view(result);
    nr_verdict verdict = {0};
    for (size_t i = 0; i < data->checks.count; i++) {
        count_check(&verdict, &data->checks.items[i]);
    }
    for (size_t i = 0; i < data->clauses.count; i++) {
        const nr_outcome outcome = nr_result_clause_outcome(result, &data->clauses.items[i]);
        verdict.clauses_passed += outcome == NR_OUTCOME_PASSED;
        verdict.clauses_failed += outcome == NR_OUTCOME_FAILED;
        verdict.clauses_unchecked += outcome == NR_OUTCOME_SKIPPED;
    }
    verdict.passed = passes(&verdict) && nr_result_status(result, NULL) == NR_OK;
    return verdict;
}

const char *nr_outcome_name(nr_outcome outcome)
{
    if (outcome == NR_OUTCOME_SKIPPED) {
        return "skipped";
    }
    return outcome == NR_OUTCOME_PASSED ? "passed" : "failed";
}

const char *nr_clause_outcome_name(nr_outcome outcome)
{
    return outcome == NR_OUTCOME_SKIPPED ? "unchecked" : nr_outcome_name(outcome);
}
