/* Finds roots by trying every element of the field. */
#include "ecc/roots.h"

bool nr_find_roots(const nr_field *field, const nr_polynomial *polynomial, uint16_t *roots)
{
    uint32_t found = 0;
    for (uint32_t x = 0; x <= field->order; x++) {
        uint16_t value = 0;
        for (uint32_t i = polynomial->terms; i-- > 0;) {
            value = nr_field_multiply(field, value, (uint16_t)x) ^ polynomial->at[i];
        }
        if (value == 0) {
            roots[found++] = (uint16_t)x;
        }
    }
    return found == polynomial->terms - 1;
}
