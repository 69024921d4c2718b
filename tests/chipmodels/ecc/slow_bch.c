/* The textbook construction of a BCH code, as an oracle. */
#include "slow_bch.h"

#include <stdbool.h>
#include <string.h>

enum {
    MAX_M = 15,
    ALPHA = 2
};

/* The powers between x^m and 1 in each field's polynomial, as docs/ecc.md lists them. */
static const uint32_t middle_terms[MAX_M + 1][3] = {
    [5] = {2},  [6] = {1},        [7] = {1},        [8] = {4, 3, 2},  [9] = {4},  [10] = {3},
    [11] = {2}, [12] = {6, 4, 1}, [13] = {4, 3, 1}, [14] = {5, 3, 1}, [15] = {1},
};

static uint32_t multiply(uint32_t m, uint32_t a, uint32_t b)
{
    uint32_t modulus = 1U << m | 1U;
    for (size_t i = 0; i < 3; i++) {
        modulus |= 1U << middle_terms[m][i];
    }
    uint32_t product = 0;
    for (; b != 0; b >>= 1) {
        product ^= (b & 1) * a;
        a <<= 1;
        a ^= (a >> m) * modulus;
    }
    return product;
}

static bool is_root(const slow_bch *code, uint32_t m, uint32_t x)
{
    uint32_t value = 0;
    for (size_t i = code->degree + 1; i-- > 0;) {
        value = multiply(m, value, x) ^ code->generator[i];
    }
    return value == 0;
}

/* Counts through the binary polynomials in Gray code, which keeps them in order of degree. */
static uint32_t minimal_polynomial(uint32_t m, uint32_t x)
{
    uint32_t powers[MAX_M + 1] = {1};
    for (uint32_t i = 1; i <= m; i++) {
        powers[i] = multiply(m, powers[i - 1], x);
    }
    uint32_t count = 0;
    uint32_t value = 0;
    do {
        value ^= powers[__builtin_ctz(++count)];
    } while (value != 0);
    return count ^ count >> 1;
}

void slow_bch_init(slow_bch *code, uint32_t m, uint32_t t)
{
    *code = (slow_bch){.generator = {1}};
    uint32_t x = 1;
    for (uint32_t power = 1; power <= 2 * t; power++) {
        x = multiply(m, x, ALPHA);
        if (is_root(code, m, x)) {
            continue;
        }
        const slow_bch before = *code;
        const uint32_t factor = minimal_polynomial(m, x);
        memset(code->generator, 0, sizeof code->generator);
        for (uint32_t shift = 0; factor >> shift != 0; shift++) {
            code->degree = before.degree + shift;
            for (size_t i = 0; i <= before.degree; i++) {
                code->generator[i + shift] ^= before.generator[i] & (factor >> shift);
            }
        }
    }
}

void slow_bch_encode(const slow_bch *code, const uint8_t *data, size_t count, uint8_t *parity)
{
    uint8_t bits[1 << MAX_M];
    const size_t data_bits = 8 * count;
    memset(bits + data_bits, 0, code->degree);
    for (size_t i = 0; i < data_bits; i++) {
        bits[i] = !(data[i / 8] & 0x80 >> i % 8);
    }
    for (size_t i = 0; i < data_bits; i++) {
        if (!bits[i]) {
            continue;
        }
        for (size_t j = 0; j <= code->degree; j++) {
            bits[i + j] ^= code->generator[code->degree - j];
        }
    }
    memset(parity, 0xFF, (code->degree + 7) / 8);
    for (size_t i = 0; i < code->degree; i++) {
        parity[i / 8] ^= bits[data_bits + i] << (7 - i % 8);
    }
}
