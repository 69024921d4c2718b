/* Builds the tables of GF(2^m). */
#include "ecc/field.h"

#include <nandrig/internal/bch.h>

#include <stdlib.h>

/* Stored parity depends on this choice, so it can never change. */
static const uint32_t primitive_polynomial[NR_BCH_MAX_M + 1] = {
    [5] = 0x25,   [6] = 0x43,    [7] = 0x83,    [8] = 0x11D,   [9] = 0x211,   [10] = 0x409,
    [11] = 0x805, [12] = 0x1053, [13] = 0x201B, [14] = 0x402B, [15] = 0x8003,
};

nr_status nr_field_init(nr_field *field, uint32_t m)
{
    const uint32_t order = (1U << m) - 1;
    field->m = m;
    field->order = order;
    const uint32_t log_of_zero = nr_field_log_of_zero(field);
    field->log = calloc(order + 1, sizeof *field->log);
    field->exp = calloc(2 * log_of_zero + 1, sizeof *field->exp);
    if (field->log == NULL || field->exp == NULL) {
        return NR_ERR_MEMORY;
    }
    field->log[0] = (uint16_t)log_of_zero;
    uint32_t element = 1;
    for (uint32_t power = 0; power < order; power++) {
        field->log[element] = (uint16_t)power;
        field->exp[power] = (uint16_t)element;
        field->exp[power + order] = (uint16_t)element;
        element = (element << 1) ^ ((element >> (m - 1)) * primitive_polynomial[m]);
    }
    return NR_OK;
}

void nr_field_release(nr_field *field)
{
    free(field->log);
    free(field->exp);
}
