/* The codec adds an offset that would cancel a constant error here, so the remainder is checked. */
#include "ecc/divider.h"
#include "support/unit.h"

enum {
    MOST_BYTES = 200,
    MOST_DEGREE = 64 * 9
};

static void divide_bit_by_bit(const uint16_t *generator, uint32_t degree, const uint8_t *data,
                              size_t count, uint64_t *remainder)
{
    uint8_t terms[MOST_DEGREE] = {0};
    for (size_t bit = 0; bit < 8 * count; bit++) {
        const int carry = terms[degree - 1] ^ (data[bit / 8] >> (7 - bit % 8) & 1);
        for (uint32_t i = degree; i-- > 0;) {
            terms[i] = (i > 0 ? terms[i - 1] : 0) ^ (carry & generator[i]);
        }
    }
    for (uint32_t i = 0; i < degree; i++) {
        remainder[i / 64] |= (uint64_t)terms[degree - 1 - i] << (63 - i % 64);
    }
}

TEST(ecc_divider, every_path_gives_the_remainder_of_long_division)
{
    uint64_t seed = 1;
    for (uint32_t degree = 8; degree <= MOST_DEGREE; degree += 8 - degree % 3) {
        uint16_t generator[MOST_DEGREE + 1];
        for (uint32_t i = 0; i <= degree; i++) {
            generator[i] = i == degree || unit_random(&seed) % 2 == 0;
        }
        uint8_t data[MOST_BYTES];
        const size_t count = 1 + unit_random(&seed) % MOST_BYTES;
        unit_random_bytes(&seed, data, count);
        uint64_t expected[NR_REMAINDER_MAX_WORDS] = {0};
        divide_bit_by_bit(generator, degree, data, count, expected);
        for (nr_cpu_path path = NR_CPU_PORTABLE; path <= nr_cpu_best_path(); path++) {
            nr_divider divider = {0};
            REQUIRE(nr_divider_init(&divider, path, generator, degree, count) == NR_OK);
            uint64_t actual[NR_REMAINDER_MAX_WORDS] = {0};
            divider.divide(&divider, data, actual);
            CHECK_BYTES(actual, expected, (degree + 63) / 64 * sizeof actual[0]);
            nr_divider_release(&divider);
        }
    }
}
