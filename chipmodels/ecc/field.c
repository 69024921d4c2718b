/* Builds the tables of GF(2^m). */
#include "ecc/field.h"

#include <nandrig/internal/bch.h>

#include <stdlib.h>
#include <string.h>

/* Stored parity depends on this choice, so it can never change. */
static const uint32_t primitive_polynomial[NR_BCH_MAX_M + 1] = {
    [5] = 0x25,   [6] = 0x43,    [7] = 0x83,    [8] = 0x11D,   [9] = 0x211,   [10] = 0x409,
    [11] = 0x805, [12] = 0x1053, [13] = 0x201B, [14] = 0x402B, [15] = 0x8003,
};

/* y^2 + y is linear over GF(2), so elimination inverts it. Row i has the only bit i. */
static void prepare_quadratics(nr_field *field)
{
    uint16_t values[NR_FIELD_ELEMENT_BITS] = {0};
    uint16_t *ys = field->quadratic;
    memset(ys, 0, sizeof field->quadratic);
    for (uint32_t power = 1; power < field->m; power++) {
        uint16_t y = field->exp[power];
        uint16_t value = nr_field_square(field, y) ^ y;
        for (uint32_t i = 0; i < field->m; i++) {
            if ((value >> i & 1) != 0) {
                value ^= values[i];
                y ^= ys[i];
            }
        }
        const int pivot = __builtin_ctz(value);
        for (uint32_t i = 0; i < field->m; i++) {
            if ((values[i] >> pivot & 1) != 0) {
                values[i] ^= value;
                ys[i] ^= y;
            }
        }
        values[pivot] = value;
        ys[pivot] = y;
    }
}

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
    const uint32_t polynomial = primitive_polynomial[m];
    uint32_t element = 1;
    for (uint32_t power = 0; power < order; power++) {
        field->log[element] = (uint16_t)power;
        field->exp[power] = (uint16_t)element;
        const uint32_t doubled = element << 1;
        element = doubled > order ? doubled ^ polynomial : doubled;
    }
    memcpy(field->exp + order, field->exp, order * sizeof *field->exp);
    prepare_quadratics(field);
    return NR_OK;
}

void nr_field_release(nr_field *field)
{
    free(field->log);
    free(field->exp);
}
