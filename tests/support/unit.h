/* CUnit tests that register themselves, and checks that print the values they compared. */
#ifndef TESTS_SUPPORT_UNIT_H
#define TESTS_SUPPORT_UNIT_H

#include <CUnit/CUnit.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

void unit_register(const char *suite, const char *name, CU_TestFunc test);
void unit_check_equal(int64_t actual, int64_t expected, const char *what, const char *file,
                      unsigned line);
void unit_check_near(double actual, double expected, double tolerance, const char *what,
                     const char *file, unsigned line);
void unit_check_bytes(const void *actual, const void *expected, size_t count, const char *what,
                      const char *file, unsigned line);
_Noreturn void unit_give_up(const char *what, const char *file, unsigned line);

/* A seeded generator for test data. It shares nothing with the model's. */
uint64_t unit_random(uint64_t *state);
void unit_random_bytes(uint64_t *state, void *bytes, size_t count);

#define TEST(suite, name)                                                                          \
    static void suite##_##name(void);                                                              \
    __attribute__((constructor)) static void register_##suite##_##name(void)                       \
    {                                                                                              \
        unit_register(#suite, #name, suite##_##name);                                              \
    }                                                                                              \
    static void suite##_##name(void)

#define CHECK(condition)                                                                           \
    CU_assertImplementation(!!(condition), __LINE__, #condition, __FILE__, "", CU_FALSE)
/* Ends the test when the condition is false. */
#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)CHECK(true) : unit_give_up(#condition, __FILE__, __LINE__))
#define CHECK_EQUAL(actual, expected)                                                              \
    unit_check_equal((int64_t)(actual), (int64_t)(expected), #actual, __FILE__, __LINE__)
#define CHECK_NEAR(actual, expected, tolerance)                                                    \
    unit_check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
#define CHECK_BYTES(actual, expected, count)                                                       \
    unit_check_bytes(actual, expected, count, #actual, __FILE__, __LINE__)

#endif
