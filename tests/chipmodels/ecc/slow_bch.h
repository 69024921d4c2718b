/* A bit-by-bit BCH encoder that shares no code or table with the product's. */
#ifndef TESTS_CHIPMODELS_ECC_SLOW_BCH_H
#define TESTS_CHIPMODELS_ECC_SLOW_BCH_H

#include <stddef.h>
#include <stdint.h>

enum {
    SLOW_BCH_MAX_DEGREE = 15 * 128
};

typedef struct slow_bch {
    size_t degree;
    uint8_t generator[SLOW_BCH_MAX_DEGREE + 1]; /* one coefficient in each byte, lowest first */
} slow_bch;

void slow_bch_init(slow_bch *code, uint32_t m, uint32_t t);

/* The inverted remainder of the inverted data, padded with ones. */
void slow_bch_encode(const slow_bch *code, const uint8_t *data, size_t count, uint8_t *parity);

#endif
