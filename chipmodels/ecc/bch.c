/* The BCH codec: builds a code, and maps between sectors and polynomials. */
#include <nandrig/internal/bch.h>

#include "ecc/divider.h"
#include "ecc/field.h"
#include "ecc/locator.h"
#include "ecc/roots.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_PARITY_BITS = 8 * NR_BCH_MAX_PARITY_BYTES,
    LIMB_BITS = 32,
    ERASED_BYTE = 0xFF,
    FIRST_BIT = 0x80
};

struct nr_bch {
    uint32_t data_bits;
    uint32_t parity_bits;
    /* Added to every remainder, this turns that of erased data into erased parity. */
    uint64_t erased_offset[NR_REMAINDER_MAX_WORDS];
    nr_field field;
    nr_divider divider;
    nr_locator locator;
};

/* Conjugates share a minimal polynomial, which the least of them brings in. */
static bool is_least_conjugate(const nr_field *field, uint32_t power)
{
    uint32_t conjugate = power;
    do {
        conjugate = 2 * conjugate % field->order;
    } while (conjugate > power);
    return conjugate == power;
}

/* The least binary polynomial with the root alpha^power: bit i is the coefficient of x^i. */
static uint32_t minimal_polynomial(const nr_field *field, uint32_t power, uint32_t *degree)
{
    uint16_t terms[NR_BCH_MAX_M + 1] = {1};
    uint16_t root = field->exp[power];
    *degree = 0;
    do {
        for (uint32_t i = ++*degree; i > 0; i--) {
            terms[i] = terms[i - 1] ^ nr_field_multiply(field, terms[i], root);
        }
        terms[0] = nr_field_multiply(field, terms[0], root);
        root = nr_field_square(field, root);
    } while (root != field->exp[power]);
    uint32_t bits = 0;
    for (uint32_t i = 0; i <= *degree; i++) {
        bits |= (uint32_t)terms[i] << i;
    }
    return bits;
}

/* Gives the least binary polynomial with the roots alpha^1 to alpha^2t, and returns its degree. */
static uint32_t find_generator(const nr_field *field, uint32_t t, uint16_t *generator)
{
    uint32_t limbs[MAX_PARITY_BITS / LIMB_BITS + 1] = {1};
    uint32_t degree = 0;
    for (uint32_t power = 1; power < 2 * t; power += 2) {
        if (!is_least_conjugate(field, power)) {
            continue;
        }
        uint32_t factor_degree;
        const uint32_t factor = minimal_polynomial(field, power, &factor_degree);
        degree += factor_degree;
        uint64_t carry = 0;
        for (uint32_t i = 0; i <= degree / LIMB_BITS; i++, carry >>= LIMB_BITS) {
            for (uint32_t rest = factor; rest != 0; rest &= rest - 1) {
                carry ^= (uint64_t)limbs[i] << __builtin_ctz(rest);
            }
            limbs[i] = (uint32_t)carry;
        }
    }
    for (uint32_t i = 0; i <= degree; i++) {
        generator[i] = limbs[i / LIMB_BITS] >> i % LIMB_BITS & 1;
    }
    return degree;
}

static nr_status find_erased_offset(nr_bch *bch)
{
    uint8_t *erased = malloc(bch->divider.data_bytes);
    if (erased == NULL) {
        return NR_ERR_MEMORY;
    }
    memset(erased, ERASED_BYTE, bch->divider.data_bytes);
    bch->divider.divide(&bch->divider, erased, bch->erased_offset);
    for (size_t i = 0; i < bch->divider.words; i++) {
        bch->erased_offset[i] = ~bch->erased_offset[i];
    }
    free(erased);
    return NR_OK;
}

static nr_status build(nr_bch *bch, nr_cpu_path path, uint32_t m, uint32_t t, size_t data_bytes)
{
    nr_status status = nr_field_init(&bch->field, m);
    if (status != NR_OK) {
        return status;
    }
    uint16_t generator[MAX_PARITY_BITS + 1];
    bch->parity_bits = find_generator(&bch->field, t, generator);
    if (data_bytes > (bch->field.order - bch->parity_bits) / 8) {
        return NR_ERR_RANGE;
    }
    bch->data_bits = 8 * (uint32_t)data_bytes;
    status = nr_divider_init(&bch->divider, path, generator, bch->parity_bits, data_bytes);
    if (status != NR_OK) {
        return status;
    }
    status = nr_locator_init(&bch->locator, &bch->field, t, bch->parity_bits);
    if (status != NR_OK) {
        return status;
    }
    return find_erased_offset(bch);
}

nr_status nr_bch_create_on(nr_cpu_path path, uint32_t m, uint32_t t, size_t data_bytes,
                           nr_bch **bch)
{
    if (bch == NULL) {
        return NR_ERR_ARGUMENT;
    }
    *bch = NULL;
    if (path > nr_cpu_best_path()) {
        return NR_ERR_UNSUPPORTED;
    }
    if (m < NR_BCH_MIN_M || m > NR_BCH_MAX_M || data_bytes == 0) {
        return NR_ERR_RANGE;
    }
    if (t == 0 || t > NR_BCH_MAX_T || 2 * t >= 1U << m) {
        return NR_ERR_RANGE;
    }
    nr_bch *codec = calloc(1, sizeof *codec);
    if (codec == NULL) {
        return NR_ERR_MEMORY;
    }
    const nr_status status = build(codec, path, m, t, data_bytes);
    if (status != NR_OK) {
        nr_bch_destroy(codec);
        return status;
    }
    *bch = codec;
    return NR_OK;
}

nr_status nr_bch_create(uint32_t m, uint32_t t, size_t data_bytes, nr_bch **bch)
{
    nr_cpu_path path;
    const nr_status status = nr_cpu_chosen_path(&path);
    if (status != NR_OK && bch != NULL) {
        *bch = NULL;
        return status;
    }
    return nr_bch_create_on(path, m, t, data_bytes, bch);
}

void nr_bch_destroy(nr_bch *bch)
{
    if (bch == NULL) {
        return;
    }
    nr_locator_release(&bch->locator);
    nr_divider_release(&bch->divider);
    nr_field_release(&bch->field);
    free(bch);
}

size_t nr_bch_parity_bytes(const nr_bch *bch)
{
    return (bch->parity_bits + 7) / 8;
}

void nr_bch_encode(const nr_bch *bch, const uint8_t *data, uint8_t *parity)
{
    uint64_t remainder[NR_REMAINDER_MAX_WORDS];
    bch->divider.divide(&bch->divider, data, remainder);
    for (size_t i = 0; i < bch->divider.words; i++) {
        remainder[i] = nr_big_endian(remainder[i] ^ bch->erased_offset[i]);
    }
    memcpy(parity, remainder, nr_bch_parity_bytes(bch));
}

/* Gives the remainder of the errors alone, and returns whether it is other than zero. */
static bool find_damage(const nr_bch *bch, const uint8_t *data, const uint8_t *parity,
                        uint64_t *remainder)
{
    const size_t last = bch->divider.words - 1;
    uint64_t any = 0;
    bch->divider.divide(&bch->divider, data, remainder);
    for (size_t i = 0; i < last; i++) {
        remainder[i] ^= bch->erased_offset[i] ^ nr_load_word(parity + i * NR_WORD_BYTES);
        any |= remainder[i];
    }
    const size_t tail_bytes = nr_bch_parity_bytes(bch) - last * NR_WORD_BYTES;
    const size_t unused_bits = bch->divider.words * NR_WORD_BITS - bch->parity_bits;
    const uint64_t tail = last > 0 ? nr_load_word(parity + nr_bch_parity_bytes(bch) - NR_WORD_BYTES)
                                   : nr_load_short_word(parity, tail_bytes);
    remainder[last] ^= bch->erased_offset[last] ^ tail << (unused_bits / 8 * 8);
    remainder[last] &= UINT64_MAX << unused_bits;
    return (any | remainder[last]) != 0;
}

static void flip(uint8_t *bytes, uint32_t bit)
{
    bytes[bit / 8] ^= (uint8_t)(FIRST_BIT >> (bit % 8));
}

/* Returns the number of bits corrected, or 0 if the damage is beyond the code. */
static uint32_t correct(const nr_bch *bch, const uint64_t *remainder, uint8_t *data,
                        uint8_t *parity)
{
    nr_polynomial errors;
    uint16_t roots[NR_BCH_MAX_T];
    if (!nr_locator_solve(&bch->locator, remainder, &errors) ||
        !nr_find_roots(&bch->field, &errors, roots)) {
        return 0;
    }
    const uint32_t count = errors.terms - 1;
    const uint32_t length = bch->data_bits + bch->parity_bits;
    /* A root can be zero, or lie in the part of the code that shortening removed. */
    for (uint32_t i = 0; i < count; i++) {
        if (bch->field.log[roots[i]] >= length) {
            return 0;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t bit = length - 1 - bch->field.log[roots[i]];
        if (bit < bch->data_bits) {
            flip(data, bit);
        } else {
            flip(parity, bit - bch->data_bits);
        }
    }
    return count;
}

nr_status nr_bch_decode(const nr_bch *bch, uint8_t *data, uint8_t *parity, uint32_t *corrected)
{
    uint64_t remainder[NR_REMAINDER_MAX_WORDS];
    const bool damaged = find_damage(bch, data, parity, remainder);
    const uint32_t count = damaged ? correct(bch, remainder, data, parity) : 0;
    if (corrected != NULL) {
        *corrected = count;
    }
    return damaged && count == 0 ? NR_ERR_ECC : NR_OK;
}
