/* Scratch folders, a record with some of everything, and checks on text. */
#ifndef TESTS_REPORTS_FIXTURES_H
#define TESTS_REPORTS_FIXTURES_H

#include "support/unit.h"

#include <nandrig/internal/file.h>
#include <nandrig/internal/result.h>
#include <string.h>

#define FROZEN_RESULT "tests/reports/samples/result-v1.json"

#define CHECK_SAME_TEXT(actual, expected)                                                          \
    fixture_check_text(actual, expected, true, __FILE__, __LINE__)
#define CHECK_CONTAINS(actual, part) fixture_check_text(actual, part, false, __FILE__, __LINE__)

void fixture_check_text(const char *actual, const char *expected, bool whole, const char *file,
                        unsigned line);
size_t fixture_occurrences(const char *text, const char *part);

/* A path in a scratch folder that is removed at exit. Valid for the next few calls. */
const char *fixture_path(const char *name);
/* The content of a file, valid until the next call. */
const char *fixture_content(const char *path);

/* The record that FROZEN_RESULT holds. */
nr_result *fixture_full_record(void);
/* Adds a check on part "P" that claims `clause`, unless that is NULL. */
void fixture_add_check(nr_result *result, nr_outcome outcome, const char *clause);

#endif
