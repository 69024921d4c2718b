/* The roots of an error locator polynomial. */
#ifndef CHIPMODELS_ECC_ROOTS_H
#define CHIPMODELS_ECC_ROOTS_H

#include "ecc/locator.h"

enum {
    NR_FEW_ROOTS = 4
};

/*
 * The polynomial is monic, of degree 1 or more. True if it has as many distinct roots in the field
 * as its degree; roots then holds them, in no particular order.
 */
bool nr_find_roots(const nr_field *field, const nr_polynomial *polynomial, uint16_t *roots);

/* The same, for a degree of at most NR_FEW_ROOTS. */
bool nr_find_few_roots(const nr_field *field, const nr_polynomial *polynomial, uint16_t *roots);

#endif
