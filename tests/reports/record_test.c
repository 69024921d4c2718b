/* Filling in a record, and its verdict. */
#include "fixtures.h"

#include "result/json.h"

#include <unistd.h>

static const nr_result_clause CLAUSE = {.part = "P", .id = "c"};

static nr_outcome outcome_of(char letter)
{
    if (letter == 's') {
        return NR_OUTCOME_SKIPPED;
    }
    return letter == 'p' ? NR_OUTCOME_PASSED : NR_OUTCOME_FAILED;
}

/* Each letter is a check: passed, failed or skipped. With `claiming`, the record has one clause. */
static bool passes(const char *plain, const char *claiming, nr_outcome clause)
{
    nr_result *result = nr_result_new("run", "1");
    for (; *plain; plain++) {
        fixture_add_check(result, outcome_of(*plain), NULL);
    }
    if (claiming) {
        nr_result_add_clause(result, &CLAUSE);
        for (; *claiming; claiming++) {
            fixture_add_check(result, outcome_of(*claiming), "c");
        }
        CHECK_EQUAL(nr_result_clause_outcome(result, &CLAUSE), clause);
    }
    const bool passed = nr_result_verdict(result).passed;
    nr_result_free(result);
    return passed;
}

TEST(reports_record, only_evidence_passes)
{
    CHECK(passes("p", NULL, 0));
    CHECK(passes("sps", NULL, 0));
    CHECK(!passes("", NULL, 0));
    CHECK(!passes("ss", NULL, 0));
    CHECK(!passes("pfp", NULL, 0));
    CHECK(passes("", "sp", NR_OUTCOME_PASSED));
    CHECK(!passes("p", "", NR_OUTCOME_SKIPPED));
    CHECK(!passes("p", "s", NR_OUTCOME_SKIPPED));
    CHECK(!passes("p", "pfp", NR_OUTCOME_FAILED));
}

TEST(reports_record, a_claim_counts_for_its_own_part_only)
{
    nr_result *result = nr_result_new("run", "1");
    nr_result_add_clause(result, &(nr_result_clause){.part = "Q", .id = "c"});
    nr_result_add_clause(result, &CLAUSE);
    nr_result_add_clause(result, &CLAUSE);
    fixture_add_check(result, NR_OUTCOME_PASSED, "c");
    const nr_verdict verdict = nr_result_verdict(result);
    CHECK(!verdict.passed);
    CHECK_EQUAL(verdict.clauses_passed, 1);
    CHECK_EQUAL(verdict.clauses_unchecked, 1);
    nr_result_free(result);
}

TEST(reports_record, an_unset_or_unknown_outcome_fails)
{
    nr_result *result = nr_result_new("run", "1");
    nr_result_add_check(result, &(nr_result_check){.name = "forgotten"});
    fixture_add_check(result, (nr_outcome)9, NULL);
    CHECK_EQUAL(nr_result_verdict(result).checks_failed, 2);
    nr_result_free(result);
}

TEST(reports_record, strings_are_copied_and_repeats_merged)
{
    char words[] = "caf\xE9";
    nr_result *result = nr_result_new("run", "1");
    nr_result_set(result, "seed", "1");
    nr_result_set(result, "seed", "2");
    nr_result_add_notice(result, "%s", words);
    nr_result_add_check(result, &(nr_result_check){.name = words});
    words[0] = 'X';
    nr_result_append(result, result);
    const nr_result_data *data = nr_result_view(result);
    REQUIRE(data->settings.count == 1 && data->notices.count == 1 && data->checks.count == 2);
    CHECK_SAME_TEXT(data->settings.items[0].value, "2");
    CHECK_SAME_TEXT(data->checks.items[1].name, "caf\\xE9");
    CHECK_SAME_TEXT(data->checks.items[1].message, "");
    nr_result_free(result);
}

TEST(reports_record, faults_fired_elsewhere_do_not_hide_one_that_never_fired)
{
    nr_result *result = nr_result_new("run", "1");
    nr_result *worker = nr_result_new("run", "1");
    nr_result_add_fault(result, "cut", 1, UINT64_MAX);
    nr_result_add_fault(worker, "cut", 3, 1);
    nr_result_append(result, worker);
    REQUIRE(nr_result_view(result)->faults.count == 1);
    const nr_result_fault *fault = nr_result_view(result)->faults.items;
    CHECK_EQUAL(fault->requested, 4);
    CHECK_EQUAL(fault->fired, INT64_MAX);
    CHECK_EQUAL(fault->unfired, 2);
    nr_result_free(worker);
    nr_result_free(result);
}

static void check_spoiled(nr_result *result, nr_status status)
{
    nr_result *parent = nr_result_new("run", "1");
    fixture_add_check(parent, NR_OUTCOME_PASSED, NULL);
    nr_result_append(parent, result);
    CHECK(!nr_result_verdict(parent).passed);
    CHECK(!nr_result_verdict(result).passed);
    CHECK_EQUAL(nr_result_write(parent, fixture_path("spoiled"), NULL), status);
    CHECK_EQUAL(nr_result_send(result, -1, NULL), status);
    CHECK_EQUAL(nr_result_print(result, stdout, NULL), status);
    CHECK(access(fixture_path("spoiled"), F_OK) != 0);
    nr_result_free(parent);
    nr_result_free(result);
}

TEST(reports_record, a_record_that_lost_something_never_passes)
{
    check_spoiled(NULL, NR_ERR_MEMORY);
    nr_result *result = nr_result_new("run", "1");
    nr_result_add_note(result, "for no check");
    check_spoiled(result, NR_ERR_INTERNAL);
}

static size_t allocations_left;

static void *fail_once(size_t size)
{
    return allocations_left-- == 0 ? NULL : malloc(size);
}

TEST(reports_record, a_failed_allocation_in_jansson_gives_an_error_or_the_whole_record)
{
    const char *whole = fixture_content(FROZEN_RESULT);
    size_t failures = 0;
    bool reached = true;
    for (size_t at = 0; reached; at++) {
        allocations_left = at;
        json_set_alloc_funcs(fail_once, free);
        nr_result *result = fixture_full_record();
        nr_text text = {0};
        const bool sound = nr_result_send(result, -1, NULL) != NR_ERR_MEMORY;
        nr_render_json(&text, result);
        json_set_alloc_funcs(malloc, free);
        reached = allocations_left > at;
        CHECK(!sound || text.failed || strcmp(text.bytes, whole) == 0);
        failures += !sound || text.failed;
        nr_text_free(&text);
        nr_result_free(result);
    }
    CHECK(failures > 100);
}
