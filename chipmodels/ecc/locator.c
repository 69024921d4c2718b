/* Syndromes, and the Berlekamp-Massey algorithm for binary codes. */
#include "ecc/locator.h"

#include "ecc/divider.h"

#include <stdlib.h>
#include <string.h>

enum {
    NIBBLE_BITS = 4,
    NIBBLE_VALUES = 16,
    WORD_NIBBLES = NR_WORD_BITS / NIBBLE_BITS,
    GROUP = 8 /* syndromes summed at once: a width that compilers make one vector */
};

static size_t row_length(const nr_locator *locator)
{
    return (size_t)(locator->t + GROUP - 1) / GROUP * GROUP;
}

static void add_row(uint16_t *restrict sum, const uint16_t *restrict row, size_t length)
{
    for (size_t group = 0; group < length; group += GROUP) {
        for (size_t i = 0; i < GROUP; i++) {
            sum[group + i] ^= row[group + i];
        }
    }
}

/* Fills the rows whose highest set bit is this one, which stands for the term x^power. */
static void fill_rows(const nr_locator *locator, uint16_t *rows, uint32_t bit, uint32_t power)
{
    const nr_field *field = locator->field;
    const size_t length = row_length(locator);
    uint16_t *alone = rows + bit * length;
    for (uint32_t i = 0; i < locator->t; i++) {
        alone[i] = field->exp[(2 * i + 1) * power % field->order];
    }
    for (uint32_t lower = 1; lower < bit; lower++) {
        memcpy(alone + lower * length, alone, length * sizeof *alone);
        add_row(alone + lower * length, rows + lower * length, length);
    }
}

nr_status nr_locator_init(nr_locator *locator, const nr_field *field, uint32_t t,
                          uint32_t parity_bits)
{
    locator->field = field;
    locator->t = t;
    locator->nibbles = (parity_bits + NIBBLE_BITS - 1) / NIBBLE_BITS;
    const size_t per_nibble = NIBBLE_VALUES * row_length(locator);
    locator->shares = calloc(locator->nibbles * per_nibble, sizeof *locator->shares);
    if (locator->shares == NULL) {
        return NR_ERR_MEMORY;
    }
    for (uint32_t power = 0; power < parity_bits; power++) {
        const uint32_t from_top = parity_bits - 1 - power;
        const uint32_t bit = 1U << (NIBBLE_BITS - 1 - from_top % NIBBLE_BITS);
        fill_rows(locator, locator->shares + from_top / NIBBLE_BITS * per_nibble, bit, power);
    }
    return NR_OK;
}

void nr_locator_release(nr_locator *locator)
{
    free(locator->shares);
}

/* logs[j] becomes the logarithm of the syndrome S(j), for j from 1 to 2t. */
static void find_syndromes(const nr_locator *locator, const uint64_t *remainder, uint16_t *logs)
{
    const nr_field *field = locator->field;
    const size_t length = row_length(locator);
    uint16_t odd[NR_BCH_MAX_T] = {0};
    for (size_t nibble = 0; nibble < locator->nibbles; nibble++) {
        const uint64_t word = remainder[nibble / WORD_NIBBLES];
        const size_t value =
            word << (nibble % WORD_NIBBLES * NIBBLE_BITS) >> (NR_WORD_BITS - NIBBLE_BITS);
        add_row(odd, locator->shares + (nibble * NIBBLE_VALUES + value) * length, length);
    }
    for (size_t j = 1; j <= locator->t; j++) {
        logs[2 * j - 1] = field->log[odd[j - 1]];
        logs[2 * j] = field->log[field->exp[2 * logs[j]]];
    }
}

bool nr_locator_solve(const nr_locator *locator, const uint64_t *remainder, nr_polynomial *errors)
{
    const nr_field *field = locator->field;
    uint16_t syndrome_logs[2 * NR_BCH_MAX_T + 1];
    find_syndromes(locator, remainder, syndrome_logs);

    uint16_t sigma[NR_BCH_MAX_T + 1] = {1};
    uint32_t degree = 0;
    /* Logarithms of sigma, and of sigma as it was before its degree last grew. */
    uint16_t logs[2][NR_BCH_MAX_T + 1];
    uint16_t *sigma_logs = logs[0];
    uint16_t *old_logs = logs[1];
    sigma_logs[0] = 0;
    old_logs[0] = 0;
    uint32_t old_degree = 0;
    uint32_t old_step = 0;
    uint16_t old_discrepancy = 1;

    /* In a binary code the discrepancy of every even step is zero. */
    for (uint32_t step = 1; step < 2 * locator->t; step += 2) {
        uint16_t discrepancy = 0;
        for (uint32_t i = 0; i <= degree; i++) {
            discrepancy ^= field->exp[sigma_logs[i] + syndrome_logs[step - i]];
        }
        if (discrepancy == 0) {
            continue;
        }
        const uint32_t shift = step - old_step;
        const uint32_t reach = old_degree + shift;
        if (reach > locator->t) {
            return false;
        }
        const uint16_t factor = nr_field_divide(field, discrepancy, old_discrepancy);
        nr_field_add_scaled(field, sigma + shift, factor, old_logs, old_degree + 1);
        if (reach > degree) {
            uint16_t *spare = old_logs;
            old_logs = sigma_logs;
            sigma_logs = spare;
            old_degree = degree;
            old_step = step;
            old_discrepancy = discrepancy;
            degree = reach;
        }
        nr_field_logs(field, sigma, degree + 1, sigma_logs);
    }

    /* The roots of sigma are the inverses of the locations; reversing it inverts them. */
    errors->terms = degree + 1;
    for (uint32_t i = 0; i <= degree; i++) {
        errors->at[i] = sigma[degree - i];
    }
    return true;
}
