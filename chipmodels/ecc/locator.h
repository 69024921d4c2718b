/* From the remainder of a damaged BCH codeword to the polynomial that locates its errors. */
#ifndef CHIPMODELS_ECC_LOCATOR_H
#define CHIPMODELS_ECC_LOCATOR_H

#include "ecc/field.h"

#include <nandrig/internal/bch.h>

#include <stdbool.h>

/* Coefficients in GF(2^m), lowest first. Those from terms on are unset; zero has no terms. */
typedef struct nr_polynomial {
    uint32_t terms;
    uint16_t at[NR_BCH_MAX_T + 1];
} nr_polynomial;

typedef struct nr_shares nr_shares;

typedef struct nr_locator {
    const nr_field *field;
    uint32_t t;
    size_t words;      /* in a remainder */
    size_t groups;     /* of syndromes */
    nr_shares *shares; /* by nibble of the remainder, then by its value, then by group */
} nr_locator;

/* Borrows the field. Release the locator even after NR_ERR_MEMORY. */
nr_status nr_locator_init(nr_locator *locator, const nr_field *field, uint32_t t,
                          uint32_t parity_bits);
void nr_locator_release(nr_locator *locator);

/*
 * Gives the monic polynomial that has the root alpha^p for an error in the term x^p. The remainder
 * is not zero, and is laid out as in divider.h. False if that takes a degree above t.
 */
bool nr_locator_solve(const nr_locator *locator, const uint64_t *remainder, nr_polynomial *errors);

#endif
