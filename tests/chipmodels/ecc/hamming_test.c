/* The OneNAND code: every single error, double errors, and what three can do. */
#include "support/unit.h"

#include <nandrig/internal/hamming.h>

#include <string.h>

typedef struct area {
    nr_hamming_area id;
    uint32_t data_bits;
    uint32_t parity_bits;
} area;

/* The data, and then at once its parity. */
typedef struct codeword {
    uint8_t bytes[512 + 3];
} codeword;

/* Samsung KFG1G16Q2C, sections 2.8.28 and 3.16. */
static const area main_area = {NR_HAMMING_MAIN, 4096, 24};
static const area spare_area = {NR_HAMMING_SPARE, 24, 10};

static codeword random_codeword(area a, uint64_t seed)
{
    codeword word = {0};
    unit_random_bytes(&seed, word.bytes, a.data_bits / 8);
    nr_hamming_encode(a.id, word.bytes, word.bytes + a.data_bits / 8);
    return word;
}

static codeword flipped(codeword word, uint32_t bit)
{
    word.bytes[bit / 8] ^= 1U << bit % 8;
    return word;
}

static nr_hamming_result decode(area a, codeword *word)
{
    return nr_hamming_decode(a.id, word->bytes, word->bytes + a.data_bits / 8);
}

static void check_left_alone(area a, codeword word, nr_hamming_outcome expected)
{
    const codeword before = word;
    CHECK_EQUAL(decode(a, &word).outcome, expected);
    CHECK(memcmp(&word, &before, sizeof word) == 0);
}

static void check_parity(area a, uint64_t seed)
{
    const codeword word = random_codeword(a, seed);
    const uint32_t half = a.parity_bits / 2;
    codeword expected = word;
    memset(expected.bytes + a.data_bits / 8, 0xFF, (a.parity_bits + 7) / 8);
    for (uint32_t address = 0; address < a.data_bits; address++) {
        for (uint32_t i = 0; i < half && (word.bytes[address / 8] >> address % 8 & 1); i++) {
            expected = flipped(expected, a.data_bits + (address >> i & 1 ? i : half + i));
        }
    }
    CHECK_BYTES(&word, &expected, sizeof word);
}

TEST(ecc_hamming, parity_equals_a_count_of_each_bit)
{
    for (uint64_t seed = 0; seed < 8; seed++) {
        check_parity(main_area, seed);
        check_parity(spare_area, seed);
    }
}

static void check_erased(area a)
{
    codeword erased;
    memset(&erased, 0xFF, sizeof erased);
    uint8_t parity[4] = {0};
    nr_hamming_encode(a.id, erased.bytes, parity);
    CHECK_BYTES(parity, erased.bytes, (a.parity_bits + 7) / 8);
    CHECK_EQUAL(parity[(a.parity_bits + 7) / 8], 0);
    check_left_alone(a, erased, NR_HAMMING_CLEAN);
}

TEST(ecc_hamming, erased_is_a_codeword)
{
    check_erased(main_area);
    check_erased(spare_area);
}

static void check_single_errors(area a)
{
    const codeword good = random_codeword(a, 1);
    check_left_alone(a, good, NR_HAMMING_CLEAN);
    for (uint32_t bit = 0; bit < a.data_bits; bit++) {
        codeword word = flipped(good, bit);
        const nr_hamming_result result = decode(a, &word);
        CHECK_EQUAL(result.outcome, NR_HAMMING_CORRECTED);
        CHECK_EQUAL(result.byte, bit / 8);
        CHECK_EQUAL(result.bit, bit % 8);
        CHECK(memcmp(&word, &good, sizeof word) == 0);
    }
    for (uint32_t bit = 0; bit < a.parity_bits; bit++) {
        check_left_alone(a, flipped(good, a.data_bits + bit), NR_HAMMING_PARITY_ERROR);
    }
    for (uint32_t unused = a.parity_bits; unused % 8 != 0; unused++) {
        check_left_alone(a, flipped(good, a.data_bits + unused), NR_HAMMING_CLEAN);
    }
}

TEST(ecc_hamming, every_single_error_is_located)
{
    check_single_errors(main_area);
    check_single_errors(spare_area);
}

/* Every pair with a parity bit in it, and one pair of data bits in each stride. */
static void check_double_errors(area a, uint32_t stride)
{
    const codeword good = random_codeword(a, 2);
    uint64_t seed = 3;
    for (uint32_t high = 1; high < a.data_bits + a.parity_bits; high++) {
        const uint32_t step = high < a.data_bits ? stride : 1;
        for (uint32_t low = unit_random(&seed) % step; low < high; low += step) {
            check_left_alone(a, flipped(flipped(good, high), low), NR_HAMMING_UNCORRECTABLE);
        }
    }
}

TEST(ecc_hamming, double_errors_are_detected)
{
    check_double_errors(main_area, 101);
    check_double_errors(spare_area, 1);
}

TEST(ecc_hamming, three_flips_can_be_miscorrected_in_silence)
{
    const codeword good = random_codeword(main_area, 4);
    codeword word = flipped(flipped(flipped(good, 5), 100), 3000);
    const codeword worse = flipped(word, 5 ^ 100 ^ 3000);
    CHECK_EQUAL(decode(main_area, &word).outcome, NR_HAMMING_CORRECTED);
    CHECK_BYTES(&word, &worse, sizeof word);
}

TEST(ecc_hamming, three_flips_that_point_past_the_spare_bytes_are_uncorrectable)
{
    const codeword good = random_codeword(spare_area, 5);
    const codeword word = flipped(flipped(flipped(good, 0), 8), 16);
    check_left_alone(spare_area, word, NR_HAMMING_UNCORRECTABLE);
}
