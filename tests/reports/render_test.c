/* The terminal summary, junit.xml and index.html. */
#include "fixtures.h"

#include "render/render.h"

/* What `print` writes to a file. */
static const char *printed(nr_status (*print)(const nr_result *, FILE *, nr_error *),
                           const nr_result *result)
{
    FILE *stream = fopen(fixture_path("printed"), "w");
    REQUIRE(stream);
    CHECK_EQUAL(print(result, stream, NULL), NR_OK);
    fclose(stream);
    return fixture_content(fixture_path("printed"));
}

static const char *written(const nr_result *result, const char *file)
{
    REQUIRE(nr_result_write(result, fixture_path(""), NULL) == NR_OK);
    return fixture_content(fixture_path(file));
}

TEST(reports_render, the_summary_tells_the_whole_failure)
{
    nr_result *result = fixture_full_record();
    const char *text = printed(nr_result_print, result);
    CHECK_CONTAINS(text, "FAIL  ecc: four flips are reported (F50L4G41XB, max)\n"
                         "    ecc.lua:12: status differs\n"
                         "    expected: 48 (0x30)\n"
                         "    actual:   16 (0x10)\n"
                         "    error spi.busy (section 6.2) at 1250.040 us, block 10, page 0: a");
    CHECK_CONTAINS(text, "      step 3: power cut at 40% of a program\n");
    CHECK_CONTAINS(text, "      GET FEATURE (0Fh) C0h -> 10h\n");
    CHECK_CONTAINS(text, "reproduce: nandrig run ecc.lua --seed 7\n");
    CHECK_CONTAINS(text, "skip  identity: OTP order (F50L4G41XB)\n    no OTP access\n");
    CHECK_CONTAINS(text, "FAIL  unchecked clause spi.otp (F50L4G41XB, section 9)");
    CHECK_CONTAINS(text, "  cycles  worst sector\n  100000  7 bits at 85 °C\n");
    CHECK_CONTAINS(text, "Erases: 4 blocks, 1 without a value; 10 to 40 cycles, mean 25\n");
    CHECK_CONTAINS(text, "Faults fired: flip 4\n");
    CHECK_CONTAINS(text, "never fired: erase failure (2 of 2 requested)\n");
    CHECK_CONTAINS(text, "Note: The profile's error rates are assumptions.\n");
    CHECK_CONTAINS(text,
                   "FAILED: 1 passed, 1 failed, 1 skipped; 1 of 3 clauses hold, 1 unchecked\n");
    CHECK(!strchr(text, '\033'));

    nr_text coloured = {0};
    nr_render_summary(&coloured, result, true);
    CHECK_CONTAINS(coloured.bytes, "\033[1;31mFAILED\033[0m");
    nr_text_free(&coloured);
    nr_result_free(result);
}

TEST(reports_render, many_passes_are_a_count_and_every_failure_has_its_command)
{
    nr_result *result = nr_result_new("run", "1");
    for (int i = 0; i < 500; i++) {
        fixture_add_check(result, NR_OUTCOME_PASSED, NULL);
    }
    CHECK_SAME_TEXT(printed(nr_result_print, result), "nandrig run\n"
                                                      "ok    suite (P): 500 passed\n\n"
                                                      "Faults fired: none\n"
                                                      "PASSED: 500 passed\n");
    for (int i = 0; i < 40; i++) {
        nr_result_add_check(result, &(nr_result_check){.reproduce = "again 'a\nb'"});
    }
    CHECK_EQUAL(fixture_occurrences(printed(nr_result_print, result), "again 'a\nb'\n"), 40);
    nr_result_free(result);
}

TEST(reports_render, the_matrix_has_a_row_for_each_clause)
{
    nr_result *result = fixture_full_record();
    CHECK_SAME_TEXT(printed(nr_result_print_matrix, result),
                    "Clauses of F50L4G41XB\n"
                    "  id              section  result     checked by\n"
                    "  spi.id          5.1      passed     READ ID\n"
                    "  spi.ecc.status  7.3      failed     four flips are reported\n"
                    "  spi.otp         9        unchecked  OTP order (skipped)\n\n");
    nr_result_free(result);
}

TEST(reports_render, junit_fails_whenever_the_run_does)
{
    nr_result *result = fixture_full_record();
    const char *xml = written(result, "junit.xml");
    CHECK_CONTAINS(xml, "<testsuites name=\"nandrig conform\" tests=\"4\" failures=\"2\"");
    CHECK_CONTAINS(xml, "\"identity (F50L4G41XB)\" tests=\"2\" failures=\"0\" errors=\"0\" "
                        "skipped=\"1\"");
    CHECK_CONTAINS(xml, "name=\"four flips are reported [max]\"");
    CHECK_CONTAINS(xml, "reproduce: nandrig run ecc.lua --seed 7");
    CHECK_CONTAINS(xml, "never fired: erase failure");
    CHECK_EQUAL(fixture_occurrences(xml, "<testcase "), 4);
    CHECK_EQUAL(fixture_occurrences(xml, "<failure "), 2);
    nr_result_free(result);

    result = nr_result_new("run", "1");
    fixture_add_check(result, NR_OUTCOME_SKIPPED, NULL);
    CHECK_CONTAINS(written(result, "junit.xml"), "<failure message=\"no check ran\"");
    CHECK_CONTAINS(printed(nr_result_print, result), "FAILED: no check ran, 1 skipped\n");
    fixture_add_check(result, NR_OUTCOME_PASSED, NULL);
    CHECK(!strstr(written(result, "junit.xml"), "<failure"));
    CHECK_CONTAINS(written(result, "index.html"), "<strong>PASSED</strong>");
    nr_result_free(result);
}

TEST(reports_render, the_page_stands_alone_with_failures_first)
{
    static const char *const IN_ORDER[] = {
        "<strong>FAILED</strong>",
        "never fired: erase failure",
        "are assumptions",
        "id=\"check-1\"",
        "ecc.lua:12",
        "spi.busy",
        "48 (0x30)",
        "16 (0x10)",
        "step 3",
        "PAGE READ (13h)",
        "nandrig run ecc.lua --seed 7",
        "<li>spi.otp",
        "<dd>2.5</dd>",
        "7 bits at 85",
        "opacity=\"0.12\"><title>block 8: 10<",
        "opacity=\"1.00\"><title>block 9: 40<",
        "var(--failed)\"><title>block 10: none<",
        "opacity=\"0.56\"><title>block 11: 25<",
        "read twice",
        "Clause matrix",
        "href=\"#check-1\"",
        ">unchecked<",
    };
    nr_result *result = fixture_full_record();
    const char *page = written(result, "index.html");
    CHECK(!strstr(page, "<script") && !strstr(page, "://") && !strstr(page, "src="));
    for (size_t i = 0; page && i < sizeof IN_ORDER / sizeof IN_ORDER[0]; i++) {
        CHECK_CONTAINS(page, IN_ORDER[i]);
        page = strstr(page, IN_ORDER[i]);
    }
    nr_result_free(result);
}

static nr_result *record_made_of(const char *word)
{
    nr_result *result = nr_result_new(word, word);
    const nr_result_strings words = {&word, 1};
    const nr_result_violation violation = {word, word, word, word, 0, word};
    const nr_result_event event = {word, word};
    nr_result_check check = {word,  word,        word, word, 0,    words, words,
                             word,  word,        word, 1,    word, word,  {&violation, 1},
                             words, {&event, 1}, word};
    for (check.outcome = 0; check.outcome <= NR_OUTCOME_SKIPPED; check.outcome++) {
        nr_result_add_check(result, &check);
    }
    nr_result_set(result, word, "%s", word);
    nr_result_add_notice(result, "%s", word);
    nr_result_add_clause(result, &(nr_result_clause){word, word, word, word, word});
    nr_result_add_clause(result, &(nr_result_clause){word, word + 1, word, word, word});
    nr_result_add_fault(result, word, 2, 1);
    nr_result_add_metric(result, word, 1, word);
    nr_result_add_table(result, &(nr_result_table){word, words, {&words, 1}});
    nr_result_add_block_map(result, &(nr_result_block_map){word, word, 0, {&(double){1}, 1}});
    return result;
}

TEST(reports_render, a_users_words_stay_text_in_every_field)
{
    nr_result *result = record_made_of("x<odd>\"odd&odd\033\xFF%n");
    const char *const files[] = {"junit.xml", "index.html"};
    for (size_t i = 0; i < 2; i++) {
        const char *text = written(result, files[i]);
        CHECK_CONTAINS(text, "x&lt;odd&gt;&quot;odd&amp;odd\\x1B\\xFF%n");
        CHECK(!strstr(text, "<odd") && !strstr(text, "\"odd") && !strstr(text, "&odd"));
        CHECK(!strpbrk(text, "\033\xFF"));
    }
    CHECK(!strpbrk(printed(nr_result_print, result), "\033\xFF"));
    CHECK(!strpbrk(printed(nr_result_print_matrix, result), "\033\xFF"));
    nr_result_free(result);
    CHECK_EQUAL(nr_result_read(fixture_path("result.json"), &result, NULL), NR_OK);
    nr_result_free(result);
}

TEST(reports_render, many_suites_are_a_count_but_for_those_that_did_not_pass)
{
    nr_result *result = nr_result_new("run", "1");
    for (char suite[] = "a"; suite[0] <= 'z'; suite[0]++) {
        const nr_outcome outcome = suite[0] == 'k' ? NR_OUTCOME_FAILED : NR_OUTCOME_PASSED;
        nr_result_add_check(result, &(nr_result_check){.suite = suite, .outcome = outcome});
    }
    CHECK_CONTAINS(printed(nr_result_print, result), "nandrig run\n"
                                                     "FAIL  k: 0 passed, 1 failed\n"
                                                     "ok    25 of 26 suites: 25 passed\n");
    nr_result_free(result);
}
