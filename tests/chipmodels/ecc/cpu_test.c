/* The choice of path by NANDRIG_CPU. */
#include "ecc/divider.h"
#include "support/unit.h"

#include <nandrig/internal/bch.h>

#include <string.h>

#define VARIABLE "NANDRIG_CPU"

static void check_cap(const char *name, nr_cpu_path cap)
{
    const nr_cpu_path best = nr_cpu_best_path();
    nr_cpu_path path;
    setenv(VARIABLE, name, 1);
    CHECK_EQUAL(nr_cpu_chosen_path(&path), NR_OK);
    CHECK_EQUAL(path, cap < best ? cap : best);
}

TEST(ecc_cpu, the_environment_caps_the_path_and_a_misspelling_is_refused)
{
    const char *outer = getenv(VARIABLE);
    char *saved = strdup(outer == NULL ? "" : outer);
    REQUIRE(saved != NULL);
    check_cap("portable", NR_CPU_PORTABLE);
    check_cap("avx2", NR_CPU_AVX2);
    check_cap("avx512", NR_CPU_AVX512);
    check_cap("", NR_CPU_AVX512);

    nr_bch *bch = NULL;
    setenv(VARIABLE, "avx", 1);
    CHECK_EQUAL(nr_bch_create(13, 8, 512, &bch), NR_ERR_ARGUMENT);
    setenv(VARIABLE, saved, 1);
    free(saved);
}

/* Otherwise the tests that compare paths would compare one with itself. */
TEST(ecc_cpu, each_path_has_a_divider_of_its_own)
{
    const uint16_t generator[] = {1, 1, 0, 1};
    nr_divider before = {0};
    for (nr_cpu_path path = NR_CPU_PORTABLE; path <= nr_cpu_best_path(); path++) {
        nr_divider divider;
        REQUIRE(nr_divider_init(&divider, path, generator, 3, 512) == NR_OK);
        CHECK(divider.divide != before.divide);
        before.divide = divider.divide;
        nr_divider_release(&divider);
    }
}
