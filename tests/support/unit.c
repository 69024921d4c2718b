/* Usage: unit-tests [PREFIX]. Runs the suites whose names start with PREFIX, or all of them. */
#include "support/unit.h"

#include <CUnit/Basic.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_TESTS = 4096,
    MESSAGE_BYTES = 512
};

static struct {
    const char *suite;
    const char *name;
    CU_TestFunc run;
} tests[MAX_TESTS];
static size_t test_count;

void unit_register(const char *suite, const char *name, CU_TestFunc test)
{
    if (test_count == MAX_TESTS) {
        abort();
    }
    tests[test_count].suite = suite;
    tests[test_count].name = name;
    tests[test_count].run = test;
    test_count++;
}

void unit_check_equal(int64_t actual, int64_t expected, const char *what, const char *file,
                      unsigned line)
{
    char message[MESSAGE_BYTES] = "";
    if (actual != expected) {
        snprintf(message, sizeof message, "%s is %" PRId64 ", expected %" PRId64, what, actual,
                 expected);
    }
    CU_assertImplementation(actual == expected, line, message, file, "", CU_FALSE);
}

void unit_check_near(double actual, double expected, double tolerance, const char *what,
                     const char *file, unsigned line)
{
    char message[MESSAGE_BYTES];
    snprintf(message, sizeof message, "%s is %.9g, expected %.9g within %.3g", what, actual,
             expected, tolerance);
    CU_assertImplementation(fabs(actual - expected) <= tolerance, line, message, file, "",
                            CU_FALSE);
}

void unit_check_bytes(const void *actual, const void *expected, size_t count, const char *what,
                      const char *file, unsigned line)
{
    const uint8_t *got = actual;
    const uint8_t *wanted = expected;
    size_t at = 0;
    while (at < count && got[at] == wanted[at]) {
        at++;
    }
    char message[MESSAGE_BYTES] = "";
    if (at < count) {
        snprintf(message, sizeof message, "%s has %02X at byte %zu, expected %02X", what, got[at],
                 at, wanted[at]);
    }
    CU_assertImplementation(at == count, line, message, file, "", CU_FALSE);
}

void unit_give_up(const char *what, const char *file, unsigned line)
{
    CU_assertImplementation(CU_FALSE, line, what, file, "", CU_TRUE);
    abort();
}

uint64_t unit_random(uint64_t *state)
{
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    const uint64_t mixed = (*state ^ (*state >> 32)) * 0xD6E8FEB86659FD93u;
    return mixed ^ (mixed >> 32);
}

void unit_random_bytes(uint64_t *state, void *bytes, size_t count)
{
    uint8_t *out = bytes;
    for (size_t i = 0; i < count; i++) {
        out[i] = (uint8_t)unit_random(state);
    }
}

static bool add_test(size_t index)
{
    CU_pSuite suite = CU_get_suite(tests[index].suite);
    if (!suite) {
        suite = CU_add_suite(tests[index].suite, NULL, NULL);
    }
    return suite && CU_add_test(suite, tests[index].name, tests[index].run);
}

int main(int argc, char **argv)
{
    const char *prefix = argc > 1 ? argv[1] : "";
    if (CU_initialize_registry() != CUE_SUCCESS) {
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < test_count; i++) {
        if (strncmp(tests[i].suite, prefix, strlen(prefix)) == 0 && !add_test(i)) {
            return EXIT_FAILURE;
        }
    }
    CU_basic_set_mode(CU_BRM_NORMAL);
    CU_basic_run_tests();
    const bool passed = CU_get_number_of_tests_run() > 0 && CU_get_number_of_failures() == 0;
    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
