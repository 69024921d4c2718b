/* A part, profile and mission simple enough to work out by hand. */
#ifndef TESTS_REPORTS_PROJECTION_BENCH_H
#define TESTS_REPORTS_PROJECTION_BENCH_H

#include "endurance/projection.h"
#include "input/mission.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

#define CHECK_SHARE(actual, expected, share) CHECK_NEAR(actual, expected, (expected) * (share))

/* The F50L4G41XB: 2,008 of 2,048 blocks are sure, and each has 64 pages of 4,096 bytes. */
#define BLOCK_BYTES (64.0 * 4096)
#define SURE_BYTES  (2008 * BLOCK_BYTES)
/* Without correction a codeword has 4,288 - 8 * 13 bits, and any error loses it. */
#define BARE_BITS 4184.0
#define LIMIT     (1e-15 * 4096 / BARE_BITS)

typedef struct bench {
    nr_profile profile;
    nr_uncertainty uncertainty;
    nr_mission mission;
    nr_study study;
} bench;

static inline void set(bench *on, const char *key, const char *text)
{
    nr_error error;
    REQUIRE(nr_mission_set(&on->mission, key, text, "given", &error) == NR_OK);
}

static inline void put(bench *on, const char *name, double value)
{
    REQUIRE(nr_profile_set(&on->profile, name, value) == NR_OK);
}

/* No errors yet, no correction, 25 C, and two cycles a day. Every law is linear. */
static inline void begin(bench *on)
{
    static const char *const inputs[][2] = {
        {"writes", "502MiB/day"}, {"waf", "2"},         {"reads", "0"}, {"temperature", "25C"},
        {"retention", "0"},       {"refresh", "never"}, {"ecc", "0"},   {"life", "100d"},
    };
    *on = (bench){0};
    nr_profile_blank(&on->profile);
    REQUIRE(nr_mission_preset("jesd218-client", &on->mission, &(nr_error){{0}}) == NR_OK);
    for (size_t i = 0; i < sizeof inputs / sizeof inputs[0]; i++) {
        set(on, inputs[i][0], inputs[i][1]);
    }
    put(on, "reference_cycles", 1000);
    put(on, "reference_days", 1000);
    put(on, "reference_reads", 1000);
    put(on, "cycle_offset", 0);
    put(on, "wear_exponent", 1);
    put(on, "retention_time_exponent", 1);
    put(on, "retention_cycle_exponent", 0);
    put(on, "read_cycle_exponent", 0);
    on->study =
        (nr_study){nr_part_find("F50L4G41XB"), &on->profile, &on->uncertainty, &on->mission};
}

static inline nr_projection *project(const bench *on)
{
    nr_projection *projection = NULL;
    REQUIRE(nr_projection_new(&on->study, &projection, NULL) == NR_OK);
    return projection;
}

/* How many times as fast as at 25 C: 1.1 eV is 12,765 K. */
static inline double pace_at(double celsius)
{
    return exp(12765 * (1 / 298.15 - 1 / (celsius + 273.15)));
}

static inline nr_life life_of(const bench *on)
{
    nr_life life;
    REQUIRE(nr_project_life(&on->study, &life, NULL) == NR_OK);
    return life;
}

static inline double days_of(const bench *on)
{
    return life_of(on).years.value * 365.25;
}

static inline nr_figure figure_of(const bench *on, const char *key)
{
    nr_projection *projection = project(on);
    nr_figure found = {.band.value = NAN};
    for (size_t i = 0; i < projection->figure_count; i++) {
        if (strcmp(projection->figures[i].key, key) == 0) {
            found = projection->figures[i];
        }
    }
    nr_projection_free(projection);
    return found;
}

#endif
