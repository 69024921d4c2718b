#include "explore/workload/generator.h"
#include "explore/workload/oracle.h"
#include "support/unit.h"

#include <string.h>

enum {
    BYTES = 21,
    ABSENT = 0
};

static nr_value value_of(uint32_t number)
{
    return (nr_value){number != ABSENT, number, BYTES};
}

/* Asks a copy, so that the answer settles nothing. */
static bool may_hold(const nr_oracle *oracle, uint32_t key, uint32_t number)
{
    uint8_t data[BYTES];
    nr_value_fill(key, value_of(number), data);
    nr_oracle copy = {0};
    REQUIRE(nr_oracle_copy(&copy, oracle));
    const nr_answer answer = {number != ABSENT ? data : NULL, BYTES, false};
    const bool accepted = nr_oracle_accept(&copy, key, &answer);
    nr_oracle_free(&copy);
    return accepted;
}

enum {
    KEYS = 5,
    NUMBERS = 60
};

/* The same rules, kept as a table of what is allowed after a cut. */
typedef struct shadow {
    bool allowed[NUMBERS];
    uint32_t newest;
    bool in_flight;
    bool in_doubt;
} shadow;

static void settle(shadow *key, uint32_t number)
{
    *key = (shadow){.newest = number};
    key->allowed[number] = true;
}

static void read_back(nr_oracle *oracle, shadow *keys, uint32_t key, uint64_t *random)
{
    uint32_t number = (uint32_t)(unit_random(random) % NUMBERS);
    while (keys[key].in_doubt && !keys[key].allowed[number]) {
        number = (number + 1) % NUMBERS;
    }
    if (keys[key].in_doubt) {
        uint8_t data[BYTES];
        nr_value_fill(key, value_of(number), data);
        CHECK(nr_oracle_accept(oracle, key, &(nr_answer){number ? data : NULL, BYTES, false}));
        settle(&keys[key], number);
    }
}

static void act(nr_oracle *oracle, shadow *keys, uint32_t number, uint64_t *random)
{
    const uint32_t key = (uint32_t)(unit_random(random) % KEYS);
    const uint64_t choice = unit_random(random) % 8;
    if (choice < 4) {
        const uint32_t written = choice == 0 ? ABSENT : number;
        REQUIRE(nr_oracle_write(oracle, key, value_of(written)));
        keys[key].allowed[written] = true;
        keys[key].newest = written;
        keys[key].in_flight = true;
        keys[key].in_doubt = false;
    } else if (choice == 4) {
        read_back(oracle, keys, key, random);
    } else {
        (choice == 5 ? nr_oracle_acknowledge : nr_oracle_cut)(oracle);
        for (shadow *each = keys; each < keys + KEYS; each++) {
            if (each->in_flight && choice == 5) {
                settle(each, each->newest);
            }
            each->in_doubt |= each->in_flight;
            each->in_flight = false;
        }
    }
}

TEST(oracle, allows_exactly_what_a_table_of_the_rules_does)
{
    for (uint64_t seed = 1; seed <= 20; seed++) {
        uint64_t random = seed;
        nr_oracle oracle = {0};
        shadow keys[KEYS];
        for (uint32_t key = 0; key < KEYS; key++) {
            settle(&keys[key], ABSENT);
        }
        size_t disagreements = 0;
        for (uint32_t number = 1; number < NUMBERS; number++) {
            act(&oracle, keys, number, &random);
            for (uint32_t i = 0; i < KEYS * NUMBERS; i++) {
                const shadow *key = &keys[i / NUMBERS];
                const uint32_t asked = i % NUMBERS;
                const bool allowed = key->in_doubt ? key->allowed[asked] : key->newest == asked;
                disagreements += may_hold(&oracle, i / NUMBERS, asked) != allowed;
            }
        }
        CHECK_EQUAL(disagreements, 0);
        nr_oracle_free(&oracle);
    }
}

TEST(oracle, sees_any_wrong_bit_a_wrong_length_and_another_key)
{
    nr_oracle oracle = {0};
    uint8_t data[BYTES];
    REQUIRE(nr_oracle_write(&oracle, 7, value_of(3)));
    nr_value_fill(7, value_of(3), data);
    CHECK(nr_oracle_accept(&oracle, 7, &(nr_answer){data, BYTES, false}));
    CHECK(!nr_oracle_accept(&oracle, 7, &(nr_answer){data, BYTES - 1, false}));
    for (size_t bit = 0; bit < sizeof data * 8; bit++) {
        data[bit / 8] ^= 1U << bit % 8;
        CHECK(!nr_oracle_accept(&oracle, 7, &(nr_answer){data, BYTES, false}));
        data[bit / 8] ^= 1U << bit % 8;
    }
    nr_value_fill(8, value_of(3), data);
    CHECK(!nr_oracle_accept(&oracle, 7, &(nr_answer){data, BYTES, false}));
    nr_oracle_free(&oracle);
}

TEST(oracle, takes_a_blank_sector_as_no_value_from_an_ftl_only)
{
    nr_oracle oracle = {0};
    uint8_t blank[BYTES];
    memset(blank, 0xFF, sizeof blank);
    CHECK(nr_oracle_accept(&oracle, 1, &(nr_answer){blank, BYTES, true}));
    CHECK(!nr_oracle_accept(&oracle, 1, &(nr_answer){blank, BYTES, false}));
    REQUIRE(nr_oracle_write(&oracle, 1, value_of(2)));
    CHECK(!nr_oracle_accept(&oracle, 1, &(nr_answer){blank, BYTES, true}));
    nr_oracle_free(&oracle);
}

/* Replay files name values by number, so their bytes can never change. */
TEST(oracle, values_keep_their_bytes)
{
    static const uint8_t expected[] = {3,    0,    0,    0,    7,    0,    0,    0,
                                       0x9F, 0x3C, 0x05, 0x68, 0x8E, 0xDF, 0x52, 0xD0};
    uint8_t data[sizeof expected];
    nr_value_fill(7, (nr_value){true, 3, sizeof data}, data);
    CHECK_BYTES(data, expected, sizeof data);
}

TEST(oracle, a_constant_value_is_held_to_its_bytes)
{
    uint8_t data[BYTES] = {0};
    nr_oracle oracle = {0};
    REQUIRE(nr_oracle_write(&oracle, 0, value_of(NR_VALUE_ZEROS)));
    REQUIRE(nr_oracle_write(&oracle, 1, value_of(NR_VALUE_ONES)));
    CHECK(nr_oracle_accept(&oracle, 0, &(nr_answer){data, BYTES, false}));
    CHECK(!nr_oracle_accept(&oracle, 1, &(nr_answer){data, BYTES, false}));
    data[BYTES - 1] = 1;
    CHECK(!nr_oracle_accept(&oracle, 0, &(nr_answer){data, BYTES, false}));

    /* To an FTL, and to no other store, a sector of FFh is the same as none. */
    CHECK(nr_oracle_accept(&oracle, 1, &(nr_answer){NULL, 0, true}));
    CHECK(!nr_oracle_accept(&oracle, 1, &(nr_answer){NULL, 0, false}));
    CHECK(!nr_oracle_accept(&oracle, 0, &(nr_answer){NULL, 0, true}));
    nr_oracle_free(&oracle);
}

TEST(oracle, the_seeded_keys_reach_both_ends_of_the_store)
{
    const nr_store_limits limits = {.keys = 149, .max_value_bytes = BYTES};
    const nr_generator generator = nr_generator_start(1, &limits, 96, BYTES);
    CHECK_EQUAL(nr_generator_key_at(&generator, 0), 0);
    CHECK_EQUAL(nr_generator_key_at(&generator, 95), 148);
}
