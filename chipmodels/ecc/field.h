/* Arithmetic in GF(2^m), by tables of logarithms. */
#ifndef CHIPMODELS_ECC_FIELD_H
#define CHIPMODELS_ECC_FIELD_H

#include <nandrig/status.h>

#include <stdint.h>

enum {
    NR_FIELD_ELEMENT_BITS = 16
};

/*
 * Zero is given the logarithm 2 * order, and exp holds zeros from there on. So exp of the sum of
 * any two logarithms is the product, with no reduction and no test for zero.
 */
typedef struct nr_field {
    uint32_t m;
    uint32_t order; /* 2^m - 1 */
    uint16_t *log;
    uint16_t *exp;
    /* If y^2 + y = k has a solution, one is the sum of these over the set bits of k. */
    uint16_t quadratic[NR_FIELD_ELEMENT_BITS];
} nr_field;

/* m is within the limits of bch.h. Release the field even after NR_ERR_MEMORY. */
nr_status nr_field_init(nr_field *field, uint32_t m);
void nr_field_release(nr_field *field);

static inline uint32_t nr_field_log_of_zero(const nr_field *field)
{
    return 2 * field->order;
}

/* The logarithm of a product. Unlike a look-up, it does not wait for the cache. */
static inline uint32_t nr_field_add_logs(const nr_field *field, uint32_t a, uint32_t b)
{
    const uint32_t sum = a + b;
    if (sum >= nr_field_log_of_zero(field)) {
        return nr_field_log_of_zero(field);
    }
    return sum >= field->order ? sum - field->order : sum;
}

static inline uint16_t nr_field_multiply(const nr_field *field, uint16_t a, uint16_t b)
{
    return field->exp[field->log[a] + field->log[b]];
}

/* b is not zero. */
static inline uint16_t nr_field_divide(const nr_field *field, uint16_t a, uint16_t b)
{
    return field->exp[field->log[a] + field->order - field->log[b]];
}

/* The logarithm of a / b, where b is not zero. */
static inline uint32_t nr_field_log_ratio(const nr_field *field, uint16_t a, uint16_t b)
{
    return nr_field_add_logs(field, field->log[a], field->order - field->log[b]);
}

static inline uint16_t nr_field_square(const nr_field *field, uint16_t a)
{
    return nr_field_multiply(field, a, a);
}

/* Adds a factor times each of count terms to sum. Factor and terms are given as logarithms. */
static inline void nr_field_add_scaled(const nr_field *field, uint16_t *sum, uint32_t factor_log,
                                       const uint16_t *term_logs, uint32_t count)
{
    const uint16_t *times_factor = field->exp + factor_log;
    if (factor_log == nr_field_log_of_zero(field)) {
        return;
    }
#pragma GCC unroll 4
    for (uint32_t i = 0; i < count; i++) {
        sum[i] ^= times_factor[term_logs[i]];
    }
}

static inline void nr_field_logs(const nr_field *field, const uint16_t *values, uint32_t count,
                                 uint16_t *logs)
{
    for (uint32_t i = 0; i < count; i++) {
        logs[i] = field->log[values[i]];
    }
}

#endif
