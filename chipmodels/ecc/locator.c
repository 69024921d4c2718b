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

/* What each value of one nibble of a remainder adds to one group of odd syndromes. */
struct nr_shares {
    uint16_t of[NIBBLE_VALUES][GROUP];
};

static void add_group(uint16_t *restrict sum, const uint16_t *restrict group)
{
    for (size_t i = 0; i < GROUP; i++) {
        sum[i] ^= group[i];
    }
}

/* Fills in the values whose highest set bit is this one, which stands for the term x^power. */
static void fill_shares(const nr_field *field, nr_shares *shares, uint32_t group, uint32_t bit,
                        uint32_t power)
{
    uint16_t alone[GROUP];
    for (uint32_t i = 0; i < GROUP; i++) {
        const uint32_t syndrome = 2 * (group * GROUP + i) + 1;
        alone[i] = field->exp[syndrome * power % field->order];
    }
    for (uint32_t lower = 0; lower < bit; lower++) {
        memcpy(shares->of[bit + lower], shares->of[lower], sizeof alone);
        add_group(shares->of[bit + lower], alone);
    }
}

nr_status nr_locator_init(nr_locator *locator, const nr_field *field, uint32_t t,
                          uint32_t parity_bits)
{
    const uint32_t groups = (t + GROUP - 1) / GROUP;
    locator->field = field;
    locator->t = t;
    locator->words = (parity_bits + NR_WORD_BITS - 1) / NR_WORD_BITS;
    const size_t nibbles = locator->words * WORD_NIBBLES;
    locator->shares = calloc(groups * nibbles, sizeof *locator->shares);
    if (locator->shares == NULL) {
        return NR_ERR_MEMORY;
    }
    for (uint32_t group = 0; group < groups; group++) {
        for (uint32_t power = 0; power < parity_bits; power++) {
            const uint32_t from_top = parity_bits - 1 - power;
            const uint32_t bit = 1U << (NIBBLE_BITS - 1 - from_top % NIBBLE_BITS);
            nr_shares *shares = &locator->shares[group * nibbles + from_top / NIBBLE_BITS];
            fill_shares(field, shares, group, bit, power);
        }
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
    const nr_shares *shares = locator->shares;
    uint16_t odd[NR_BCH_MAX_T];
    for (size_t first = 0; first < locator->t; first += GROUP) {
        uint16_t sum[GROUP] = {0};
        for (size_t word = 0; word < locator->words; word++, shares += WORD_NIBBLES) {
#pragma GCC unroll 16
            for (size_t nibble = 0; nibble < WORD_NIBBLES; nibble++) {
                const size_t shift = NIBBLE_BITS * (WORD_NIBBLES - 1 - nibble);
                add_group(sum, shares[nibble].of[(remainder[word] >> shift) % NIBBLE_VALUES]);
            }
        }
        memcpy(odd + first, sum, sizeof sum);
    }
    for (size_t j = 1; j <= locator->t; j++) {
        logs[2 * j - 1] = field->log[odd[j - 1]];
        logs[2 * j] = (uint16_t)nr_field_add_logs(field, logs[j], logs[j]);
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
        const uint32_t factor_log = nr_field_log_ratio(field, discrepancy, old_discrepancy);
        nr_field_add_scaled(field, sigma + shift, factor_log, old_logs, old_degree + 1);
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
