/* The BCH codec against a slow encoder, and against seeded errors. */
#include "slow_bch.h"
#include "support/unit.h"

#include <nandrig/internal/bch.h>

#include <string.h>

enum {
    MAX_DATA_BYTES = 4096,
    RANDOM_SHAPES = 66
};

typedef struct shape {
    uint32_t m;
    uint32_t t;
    size_t data_bytes;
} shape;

typedef struct sector {
    uint8_t data[MAX_DATA_BYTES];
    uint8_t parity[NR_BCH_MAX_PARITY_BYTES];
} sector;

typedef struct bench {
    shape shape;
    slow_bch slow;
    nr_bch *bch;
    size_t bits;
    uint64_t seed;
} bench;

/* The parts' own codes, the largest ones, and some whose parity ends on a word boundary. */
static const shape fixed_shapes[] = {
    {13, 8, 523}, {13, 4, 530}, {14, 40, 1032}, {14, 72, 1024}, {15, 128, 300}, {15, 1, 4094},
    {5, 1, 3},    {5, 3, 2},    {8, 8, 23},     {12, 16, 64},   {13, 8, 1},     {7, 20, 1},
};

static void open_bench(bench *b, shape s, nr_cpu_path path)
{
    b->shape = s;
    slow_bch_init(&b->slow, s.m, s.t);
    b->bits = 8 * s.data_bytes + b->slow.degree;
    b->seed = s.m + 100 * s.t + 100000 * s.data_bytes;
    REQUIRE(nr_bch_create_on(path, s.m, s.t, s.data_bytes, &b->bch) == NR_OK);
}

static shape random_shape(uint64_t *seed, uint32_t m)
{
    const uint32_t length = (1U << m) - 1;
    const uint32_t most_t = (length - 8) / m < 24 ? (length - 8) / m : 24;
    const uint32_t t = 1 + unit_random(seed) % most_t;
    return (shape){m, t, 1 + unit_random(seed) % ((length - m * t) / 8)};
}

static void check_on_every_path(shape s, void (*check)(bench *))
{
    for (nr_cpu_path path = NR_CPU_PORTABLE; path <= nr_cpu_best_path(); path++) {
        bench b;
        open_bench(&b, s, path);
        check(&b);
        nr_bch_destroy(b.bch);
    }
}

static void for_each_shape(void (*check)(bench *))
{
    const size_t fixed = sizeof fixed_shapes / sizeof *fixed_shapes;
    uint64_t seed = 1;
    for (size_t i = 0; i < fixed + RANDOM_SHAPES; i++) {
        const shape s = i < fixed ? fixed_shapes[i] : random_shape(&seed, 5 + i % 11);
        check_on_every_path(s, check);
    }
}

static sector random_codeword(bench *b)
{
    sector s = {0};
    unit_random_bytes(&b->seed, s.data, b->shape.data_bytes);
    nr_bch_encode(b->bch, s.data, s.parity);
    return s;
}

static uint8_t *byte_of(const bench *b, sector *s, size_t bit)
{
    const size_t byte = bit / 8;
    return byte < b->shape.data_bytes ? &s->data[byte] : &s->parity[byte - b->shape.data_bytes];
}

static void flip(const bench *b, sector *s, size_t bit)
{
    *byte_of(b, s, bit) ^= 0x80 >> bit % 8;
}

/* Flips count distinct bits, from the bit first on. */
static sector damage(bench *b, sector *good, size_t first, uint32_t count)
{
    sector bad = *good;
    while (count > 0) {
        const size_t bit = first + unit_random(&b->seed) % (b->bits - first);
        if (((*byte_of(b, &bad, bit) ^ *byte_of(b, good, bit)) & 0x80 >> bit % 8) == 0) {
            flip(b, &bad, bit);
            count--;
        }
    }
    return bad;
}

static void check_corrected(const bench *b, sector *bad, const sector *good, uint32_t count)
{
    uint32_t corrected = UINT32_MAX;
    CHECK_EQUAL(nr_bch_decode(b->bch, bad->data, bad->parity, &corrected), NR_OK);
    CHECK_EQUAL(corrected, count);
    CHECK(memcmp(bad, good, sizeof *good) == 0);
}

static void check_parity(bench *b)
{
    const sector s = random_codeword(b);
    uint8_t expected[NR_BCH_MAX_PARITY_BYTES] = {0};
    slow_bch_encode(&b->slow, s.data, b->shape.data_bytes, expected);
    CHECK_EQUAL(nr_bch_parity_bytes(b->bch), (b->slow.degree + 7) / 8);
    CHECK_BYTES(s.parity, expected, sizeof expected);
}

TEST(ecc_bch, parity_equals_long_division)
{
    for_each_shape(check_parity);
}

/* Buffers of the exact size let a sanitizer see a vector that reads past them. */
static void check_exact_buffers(bench *b)
{
    const sector expected = random_codeword(b);
    uint8_t *data = malloc(b->shape.data_bytes);
    uint8_t *parity = malloc(nr_bch_parity_bytes(b->bch));
    REQUIRE(data != NULL && parity != NULL);
    memcpy(data, expected.data, b->shape.data_bytes);
    nr_bch_encode(b->bch, data, parity);
    data[0] ^= 1;
    CHECK_EQUAL(nr_bch_decode(b->bch, data, parity, NULL), NR_OK);
    CHECK_BYTES(data, expected.data, b->shape.data_bytes);
    free(data);
    free(parity);
}

TEST(ecc_bch, every_length_around_the_vector_sizes_works)
{
    for (size_t bytes = 1; bytes <= 3 * 64; bytes++) {
        const shape s = {11, 1 + bytes % 13, bytes};
        check_on_every_path(s, check_parity);
        check_on_every_path(s, check_exact_buffers);
    }
}

static void check_erased(bench *b)
{
    sector erased;
    memset(&erased, 0xFF, sizeof erased);
    uint8_t parity[NR_BCH_MAX_PARITY_BYTES] = {0};
    nr_bch_encode(b->bch, erased.data, parity);
    CHECK_BYTES(parity, erased.parity, nr_bch_parity_bytes(b->bch));
    sector bad = damage(b, &erased, 0, b->shape.t);
    check_corrected(b, &bad, &erased, b->shape.t);
}

TEST(ecc_bch, an_erased_sector_is_a_codeword)
{
    for_each_shape(check_erased);
}

static void check_up_to_t(bench *b)
{
    sector good = random_codeword(b);
    for (uint32_t count = 0; count <= b->shape.t; count++) {
        sector bad = damage(b, &good, 0, count);
        check_corrected(b, &bad, &good, count);
        bad = damage(b, &good, 8 * b->shape.data_bytes, count);
        check_corrected(b, &bad, &good, count);
    }
}

TEST(ecc_bch, up_to_t_errors_are_corrected_and_counted)
{
    for_each_shape(check_up_to_t);
}

static void check_bursts(bench *b)
{
    const sector good = random_codeword(b);
    const size_t starts[] = {0, 8 * b->shape.data_bytes - 1, b->bits - b->shape.t};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        sector bad = good;
        for (size_t bit = 0; bit < b->shape.t; bit++) {
            flip(b, &bad, starts[i] + bit);
        }
        check_corrected(b, &bad, &good, b->shape.t);
    }
}

TEST(ecc_bch, bursts_at_the_edges_are_corrected)
{
    for_each_shape(check_bursts);
}

static void check_unused_bits(bench *b)
{
    sector good = random_codeword(b);
    for (size_t bit = b->bits; bit % 8 != 0; bit++) {
        flip(b, &good, bit);
    }
    for (uint32_t count = 0; count <= 1; count++) {
        sector bad = damage(b, &good, 0, count);
        check_corrected(b, &bad, &good, count);
    }
}

TEST(ecc_bch, unused_parity_bits_are_ignored)
{
    for_each_shape(check_unused_bits);
}

static uint32_t distance(const sector *a, const sector *b)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < sizeof *a; i++) {
        bits += __builtin_popcount(((const uint8_t *)a)[i] ^ ((const uint8_t *)b)[i]);
    }
    return bits;
}

static void check_beyond_t(bench *b)
{
    sector good = random_codeword(b);
    for (uint32_t trial = 0; trial < 24; trial++) {
        const sector bad = damage(b, &good, 0, b->shape.t + 1 + trial % 6);
        sector result = bad;
        uint32_t corrected = UINT32_MAX;
        const nr_status status = nr_bch_decode(b->bch, result.data, result.parity, &corrected);
        CHECK_EQUAL(corrected, distance(&result, &bad));
        if (status == NR_OK) {
            uint8_t expected[NR_BCH_MAX_PARITY_BYTES] = {0};
            slow_bch_encode(&b->slow, result.data, b->shape.data_bytes, expected);
            CHECK_BYTES(result.parity, expected, sizeof expected);
            CHECK(corrected <= b->shape.t);
        } else {
            CHECK_EQUAL(status, NR_ERR_ECC);
            CHECK_EQUAL(corrected, 0);
        }
    }
}

TEST(ecc_bch, more_than_t_errors_give_a_failure_or_a_codeword)
{
    for_each_shape(check_beyond_t);
}

static void check_against_portable(bench *b)
{
    bench portable;
    open_bench(&portable, b->shape, NR_CPU_PORTABLE);
    sector good = random_codeword(b);
    for (uint32_t trial = 0; trial < 24; trial++) {
        sector ours = damage(b, &good, 0, b->shape.t + trial % 6);
        sector theirs = ours;
        uint32_t our_count = 0;
        uint32_t their_count = 0;
        CHECK_EQUAL(nr_bch_decode(b->bch, ours.data, ours.parity, &our_count),
                    nr_bch_decode(portable.bch, theirs.data, theirs.parity, &their_count));
        CHECK_EQUAL(our_count, their_count);
        CHECK(memcmp(&ours, &theirs, sizeof ours) == 0);
    }
    nr_bch_destroy(portable.bch);
}

TEST(ecc_bch, every_path_agrees_beyond_t_errors)
{
    for_each_shape(check_against_portable);
}

/*
 * Each pattern of up to t errors has a remainder of its own. So among all parities for one data
 * byte, those that decode with k corrections must number "bits choose k", and no others may.
 */
static void check_every_remainder(shape s)
{
    bench b;
    open_bench(&b, s, NR_CPU_PORTABLE);
    uint64_t decoded[NR_BCH_MAX_T + 1] = {0};
    for (uint32_t value = 0; value < 1U << b.slow.degree; value++) {
        const uint32_t aligned = value << (24 - b.slow.degree);
        uint8_t data[1] = {0};
        uint8_t parity[] = {aligned >> 16, aligned >> 8, aligned};
        uint32_t count = 0;
        if (nr_bch_decode(b.bch, data, parity, &count) == NR_OK) {
            decoded[count]++;
        }
    }
    uint64_t patterns = 1;
    for (uint32_t count = 0; count <= NR_BCH_MAX_T; count++) {
        CHECK_EQUAL(decoded[count], count <= s.t ? patterns : 0);
        patterns = patterns * (b.bits - count) / (count + 1);
    }
    nr_bch_destroy(b.bch);
}

TEST(ecc_bch, exactly_the_words_within_t_bits_of_a_codeword_decode)
{
    check_every_remainder((shape){8, 2, 1});
    check_every_remainder((shape){6, 3, 1});
    check_every_remainder((shape){5, 5, 1});
}

TEST(ecc_bch, impossible_codes_are_refused)
{
    const shape refused[] = {
        {4, 1, 1},     {16, 1, 1}, {0, 1, 1},         {13, 0, 512},        {15, 129, 1},
        {13, 8, 0},    {5, 16, 1}, {5, 15, 1},        {5, 128, 1},         {5, 1, 4},
        {13, 8, 1011}, {5, 6, 1},  {13, 8, SIZE_MAX}, {13, UINT32_MAX, 1}, {UINT32_MAX, 1, 1},
    };
    nr_bch *longest = NULL;
    REQUIRE(nr_bch_create(13, 8, 1010, &longest) == NR_OK);
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
        const shape s = refused[i];
        nr_bch *bch = longest;
        CHECK_EQUAL(nr_bch_create(s.m, s.t, s.data_bytes, &bch), NR_ERR_RANGE);
        CHECK(bch == NULL);
    }
    CHECK_EQUAL(nr_bch_create(13, 8, 512, NULL), NR_ERR_ARGUMENT);
    nr_bch *bch = longest;
    CHECK_EQUAL(nr_bch_create_on(nr_cpu_best_path() + 1, 13, 8, 512, &bch), NR_ERR_UNSUPPORTED);
    CHECK(bch == NULL);
    nr_bch_destroy(longest);
    nr_bch_destroy(NULL);
}
