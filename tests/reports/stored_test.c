/* result.json, and records that pass between processes. */
#include "fixtures.h"

#include <fcntl.h>
#include <math.h>
#include <sys/wait.h>
#include <unistd.h>

static void check_equals_frozen(const nr_result *result)
{
    REQUIRE(nr_result_write(result, fixture_path("stored"), NULL) == NR_OK);
    nr_text frozen = {0};
    nr_text_add(&frozen, fixture_content(FROZEN_RESULT));
    CHECK_SAME_TEXT(fixture_content(fixture_path("stored/result.json")), frozen.bytes);
    nr_text_free(&frozen);
}

TEST(reports_stored, version_1_is_written_as_frozen)
{
    nr_result *result = fixture_full_record();
    check_equals_frozen(result);
    nr_result_free(result);
}

TEST(reports_stored, version_1_is_read_back_whole)
{
    nr_result *result = NULL;
    REQUIRE(nr_result_read(FROZEN_RESULT, &result, NULL) == NR_OK);
    const nr_result_data *data = nr_result_view(result);
    REQUIRE(data->checks.count == 3 && data->checks.items[1].violations.count == 1);
    CHECK_EQUAL(data->checks.items[1].violations.items[0].time_ns, 1250040);
    CHECK(isinf(data->metrics.items[1].value));
    CHECK(isnan(data->block_maps.items[0].values.items[2]));
    check_equals_frozen(result);
    nr_result_free(result);
}

/* Reads the frozen sample with its first `old` replaced. */
static void check_edit(const char *old, const char *new, nr_status status, const char *message)
{
    const char *frozen = fixture_content(FROZEN_RESULT);
    const char *at = strstr(frozen, old);
    REQUIRE(at);
    nr_text edited = {0};
    nr_text_printf(&edited, "%.*s%s%s", (int)(at - frozen), frozen, new, at + strlen(old));
    REQUIRE(nr_file_write_text(fixture_path("edited.json"), &edited, NULL) == NR_OK);
    nr_result *result = NULL;
    nr_error error = {""};
    CHECK_EQUAL(nr_result_read(fixture_path("edited.json"), &result, &error), status);
    CHECK_CONTAINS(error.message, message);
    CHECK((result != NULL) == (status == NR_OK));
    nr_result_free(result);
    nr_text_free(&edited);
}

TEST(reports_stored, damage_is_refused_by_cause)
{
    const nr_status bad = NR_ERR_CORRUPT;
    check_edit("\"version\": 1", "\"version\": 2", NR_ERR_UNSUPPORTED, "needs a newer nandrig");
    check_edit("\"verdict\": \"failed\"", "\"verdict\": \"passed\"", bad, "verdict does not agree");
    check_edit("\"outcome\": \"failed\"", "\"outcome\": \"passed\"", bad, "totals.checks_passed");
    check_edit("\"outcome\": \"failed\"", "\"outcome\": \"fine\"", bad, "checks[1].outcome must");
    check_edit("\"outcome\": \"failed\",", "", bad, "checks[1].outcome is missing");
    check_edit("\"verdict\": \"failed\",", "", bad, "verdict is missing");
    check_edit("\"unchecked\"", "\"passed\"", bad, "clauses[2].result does not agree");
    check_edit("\"line\": 12", "\"line\": \"12\"", bad, "checks[1].line must be a whole number");
    check_edit("\"actual\"", "\"actaul\"", bad, "checks[1].actaul is an unknown");
    check_edit("\"read twice\"", "2", bad, "checks[0].notes[0] must be a string");
    check_edit("\"fired\": 4", "\"fired\": -4", bad, "faults[0].fired");
    check_edit("2.5", "true", bad, "metrics[0].value must be a number");
    check_edit("40.0", "40", NR_OK, "");
}

TEST(reports_stored, an_oversized_file_is_refused)
{
    const char *path = fixture_path("huge.json");
    REQUIRE(nr_file_write(path, "{", 1, NULL) == NR_OK);
    REQUIRE(truncate(path, 64 * 1024 * 1024 + 1) == 0);
    nr_result *result = NULL;
    CHECK_EQUAL(nr_result_read(path, &result, NULL), NR_ERR_RANGE);
}

/* The second record is larger than a pipe holds. */
static bool send_two(int descriptor)
{
    nr_result *first = fixture_full_record();
    nr_result *second = nr_result_new("conform", "1.0.0");
    for (int i = 0; i < 2000; i++) {
        fixture_add_check(second, NR_OUTCOME_PASSED, NULL);
    }
    return nr_result_send(first, descriptor, NULL) == NR_OK &&
           nr_result_send(second, descriptor, NULL) == NR_OK;
}

TEST(reports_stored, records_cross_a_pipe_one_at_a_time)
{
    int ends[2];
    REQUIRE(pipe(ends) == 0);
    const pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        close(ends[0]);
        _exit(!send_two(ends[1]));
    }
    close(ends[1]);
    nr_result *parts[3] = {NULL};
    CHECK_EQUAL(nr_result_receive(ends[0], &parts[0], NULL), NR_OK);
    CHECK_EQUAL(nr_result_receive(ends[0], &parts[1], NULL), NR_OK);
    CHECK_EQUAL(nr_result_receive(ends[0], &parts[2], NULL), NR_ERR_NOT_FOUND);
    close(ends[0]);
    waitpid(child, NULL, 0);

    nr_result *whole = nr_result_new("conform", "1.0.0");
    nr_result_append(whole, parts[0]);
    check_equals_frozen(whole);
    nr_result_append(whole, parts[1]);
    CHECK_EQUAL(nr_result_verdict(whole).checks_passed, 2001);
    nr_result_free(whole);
    nr_result_free(parts[0]);
    nr_result_free(parts[1]);
}

TEST(reports_stored, a_record_cut_short_is_never_taken_for_whole)
{
    const int file = open(fixture_path("frames"), O_RDWR | O_CREAT, 0600);
    nr_result *result = fixture_full_record();
    REQUIRE(nr_result_send(result, file, NULL) == NR_OK);
    nr_result_free(result);
    for (off_t length = lseek(file, 0, SEEK_END) - 1; length > 0; length /= 2) {
        REQUIRE(ftruncate(file, length) == 0 && lseek(file, 0, SEEK_SET) == 0);
        CHECK_EQUAL(nr_result_receive(file, &result, NULL), NR_ERR_CORRUPT);
        CHECK(result == NULL);
    }
    close(file);
}
