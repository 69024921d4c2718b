/* Each step of "which input matters most", against the life that it must give. */
#include "projection_bench.h"

static nr_lever lever_of(const bench *on, const char *input)
{
    nr_projection *projection = project(on);
    size_t at = 0;
    while (strcmp(projection->levers[at].input, input) != 0) {
        REQUIRE(++at < NR_LEVERS);
    }
    for (size_t i = 1; i < NR_LEVERS; i++) {
        CHECK(projection->levers[i].swing <= projection->levers[i - 1].swing * 1.00001);
    }
    const nr_lever lever = projection->levers[at];
    nr_projection_free(projection);
    return lever;
}

#define CHECK_DAYS(on, input, down, up)                                                            \
    do {                                                                                           \
        const nr_lever moved = lever_of(on, input);                                                \
        CHECK_SHARE(moved.lowered * 365.25, down, 3e-4);                                           \
        CHECK_SHARE(moved.raised * 365.25, up, 3e-4);                                              \
    } while (0)

/* Wear reaches the limit at 1,000 cycles, after 500 days. */
TEST(projection_levers, of_wear)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", LIMIT);
    put(&on, "valid_cycles", 1500);
    CHECK_DAYS(&on, "writes", 1000, 250);
    CHECK_DAYS(&on, "write amplification", 1000, 250);
    CHECK_DAYS(&on, "partition", 250, 500);
    CHECK_DAYS(&on, "UBER target", 50, 5000);
    const nr_lever target = lever_of(&on, "UBER target");
    CHECK_SHARE(target.swing, 100, 1e-4);
    CHECK(!target.extrapolated[0] && target.extrapolated[1]);
    CHECK_NEAR(lever_of(&on, "reads").swing, 1, 1e-9);
    set(&on, "waf", "1");
    CHECK_DAYS(&on, "write amplification", 1000, 500);
    set(&on, "partition", "128MiB");
    CHECK_DAYS(&on, "partition", 125, 500);
    set(&on, "reserve", "50%");
    CHECK(isnan(lever_of(&on, "reserve").raised));
}

/* A refresh of the 2,008 sure blocks is one more cycle. */
TEST(projection_levers, of_refresh)
{
    bench on;
    begin(&on);
    put(&on, "wear_rber", LIMIT);
    set(&on, "reserve", "40blocks");
    set(&on, "refresh", "1d");
    CHECK_DAYS(&on, "refresh interval", 1000 / 4.0, 1000 / 2.5);
}

/* Data lasts 1,000 days at 25 C. */
TEST(projection_levers, of_age)
{
    bench on;
    begin(&on);
    put(&on, "retention_rber", LIMIT);
    CHECK_DAYS(&on, "temperature", 1000 / pace_at(15), 1000 / pace_at(35));
    set(&on, "retention", "100d");
    const double shelved = 100 * pace_at(30);
    CHECK_DAYS(&on, "retention", 1000 - shelved / 2, 1000 - shelved * 2);
    CHECK_DAYS(&on, "retention temperature", 1000 - 100 * pace_at(20), 1000 - 100 * pace_at(40));
    CHECK_DAYS(&on, "activation energy", 1000 - 100 * pow(pace_at(30), 1.0 / 1.1),
               1000 - 100 * pow(pace_at(30), 1.2 / 1.1));
    put(&on, "activation_energy", 0);
    CHECK_DAYS(&on, "activation energy", 900, 1000 - 100 * pow(pace_at(30), 0.1 / 1.1));
    set(&on, "temperature", "-270C");
    CHECK_DAYS(&on, "temperature", 900, 900);
}

TEST(projection_levers, move_every_phase)
{
    bench on;
    begin(&on);
    put(&on, "retention_rber", LIMIT);
    set(&on, "temperature", "25C:1min:on,35C:1min:off");
    CHECK_DAYS(&on, "temperature", 2000 / (pace_at(15) + 1), 2000 / (pace_at(35) + pace_at(45)));
}

/* A block takes 1,000 reads, and gets 10 a day. */
TEST(projection_levers, of_reads_in_either_unit)
{
    static const char *const rates[] = {"160KiB/day", "40pages/day"};
    for (size_t i = 0; i < 2; i++) {
        bench on;
        begin(&on);
        put(&on, "read_rber", LIMIT);
        set(&on, "hot_data", "1MiB");
        set(&on, "reads", rates[i]);
        CHECK_DAYS(&on, "reads", 200, 50);
    }
}

/* A block goes bad in every 10 cycles, which is 5 days. Each reserve is 64 blocks. */
TEST(projection_levers, of_the_reserve_in_any_unit)
{
    static const char *const reserves[] = {"3.125%", "64blocks", "16MiB"};
    for (size_t i = 0; i < 3; i++) {
        bench on;
        begin(&on);
        put(&on, "early_bad_share", 200.0 / 2048);
        put(&on, "wearout_cycles", 2000);
        set(&on, "reserve", reserves[i]);
        CHECK_DAYS(&on, "reserve", 32 * 5, 128 * 5);
    }
}

/* The rate at which t + 1 errors among 4,184 + 13t bits come 4,096e-30 of the time. So far out,
 * the tail is its first term. */
static double limit_with(unsigned t)
{
    double ways = 1;
    for (unsigned i = 0; i <= t; i++) {
        ways *= (BARE_BITS + 13 * t - i) / (i + 1);
    }
    return pow(4096e-30 / ways, 1.0 / (t + 1));
}

TEST(projection_levers, ecc_moves_by_a_quarter_and_at_least_a_bit)
{
    static const struct {
        const char *bits;
        unsigned down;
        unsigned own;
        unsigned up;
    } steps[] = {{"0", 0, 0, 1}, {"1", 0, 1, 2}, {"4", 3, 4, 5}, {"5", 3, 5, 7}};
    for (size_t i = 0; i < sizeof steps / sizeof steps[0]; i++) {
        bench on;
        begin(&on);
        on.mission.uber = 1e-30;
        set(&on, "ecc", steps[i].bits);
        const double own = limit_with(steps[i].own);
        put(&on, "wear_rber", own);
        put(&on, "wear_exponent", 30);
        CHECK_DAYS(&on, "ECC strength", 500 * pow(limit_with(steps[i].down) / own, 1 / 30.0),
                   500 * pow(limit_with(steps[i].up) / own, 1 / 30.0));
    }
}

TEST(projection_levers, none_matters_to_a_life_without_end)
{
    bench on;
    begin(&on);
    nr_projection *projection = project(&on);
    CHECK(strcmp(nr_strongest_lever(projection), "none") == 0);
    CHECK(strcmp(projection->levers[0].input, "writes") == 0);
    nr_projection_free(projection);
    put(&on, "wear_rber", LIMIT / 200);
    CHECK_SHARE(lever_of(&on, "UBER target").swing, 1000 * 365.25 / 10000, 1e-4);
}
