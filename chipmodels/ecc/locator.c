/* Syndromes, and the Berlekamp-Massey algorithm for binary codes. */
#include "ecc/locator.h"

#include "ecc/divider.h"

#include <stdlib.h>
#include <string.h>

enum {
    NIBBLE_BITS = 4,
    NIBBLE_VALUES = 16,
    WORD_NIBBLES = NR_WORD_BITS / NIBBLE_BITS,
    GROUP = 8,      /* odd syndromes in one vector */
    MOST_GROUPS = 5 /* summed in one pass over the remainder */
};

typedef uint16_t lanes __attribute__((vector_size(GROUP * sizeof(uint16_t)), aligned(2)));

/* What one value of one nibble of a remainder adds to one group of odd syndromes. */
struct nr_shares {
    lanes of;
};

/* Fills in the values whose highest set bit is this one, which stands for the term x^power. */
static void fill_shares(const nr_locator *locator, nr_shares *values, uint32_t bit, uint32_t power)
{
    const nr_field *field = locator->field;
    const size_t groups = locator->groups;
    const uint32_t order = field->order;
    const uint32_t step = 2 * power % order;
    uint32_t log = power % order;
    for (size_t group = 0; group < groups; group++) {
        lanes alone = {0};
#pragma GCC unroll 8
        for (size_t i = 0; i < GROUP; i++) {
            alone[i] = field->exp[log];
            log += step;
            log -= log >= order ? order : 0;
        }
        for (size_t lower = 0; lower < bit; lower++) {
            values[(bit + lower) * groups + group].of = values[lower * groups + group].of ^ alone;
        }
    }
}

nr_status nr_locator_init(nr_locator *locator, const nr_field *field, uint32_t t,
                          uint32_t parity_bits)
{
    locator->field = field;
    locator->t = t;
    locator->groups = (t + GROUP - 1) / GROUP;
    locator->words = (parity_bits + NR_WORD_BITS - 1) / NR_WORD_BITS;
    const size_t per_nibble = NIBBLE_VALUES * locator->groups;
    locator->shares = calloc(locator->words * WORD_NIBBLES * per_nibble, sizeof *locator->shares);
    if (locator->shares == NULL) {
        return NR_ERR_MEMORY;
    }
    for (uint32_t power = 0; power < parity_bits; power++) {
        const uint32_t from_top = parity_bits - 1 - power;
        const uint32_t bit = 1U << (NIBBLE_BITS - 1 - from_top % NIBBLE_BITS);
        fill_shares(locator, locator->shares + from_top / NIBBLE_BITS * per_nibble, bit, power);
    }
    return NR_OK;
}

void nr_locator_release(nr_locator *locator)
{
    free(locator->shares);
}

/* A constant count keeps the sums in registers. */
__attribute__((always_inline)) static inline void sum_groups(const nr_locator *locator,
                                                             const uint64_t *remainder,
                                                             size_t first, size_t count,
                                                             uint16_t *odd)
{
    const size_t groups = locator->groups;
    const nr_shares *values = locator->shares + first;
    lanes sums[MOST_GROUPS] = {{0}};
    for (size_t word = 0; word < locator->words; word++) {
#pragma GCC unroll 16
        for (size_t nibble = 0; nibble < WORD_NIBBLES; nibble++) {
            const size_t shift = NIBBLE_BITS * (WORD_NIBBLES - 1 - nibble);
            const nr_shares *shares = values + (remainder[word] >> shift) % NIBBLE_VALUES * groups;
#pragma GCC unroll 5
            for (size_t i = 0; i < count; i++) {
                sums[i] ^= shares[i].of;
            }
            values += NIBBLE_VALUES * groups;
        }
    }
    memcpy(odd + first * GROUP, sums, count * sizeof *sums);
}

/* logs[j] becomes the logarithm of the syndrome S(j), for j from 1 to 2t. */
static void find_syndromes(const nr_locator *locator, const uint64_t *remainder, uint16_t *logs)
{
    const nr_field *field = locator->field;
    uint16_t odd[NR_BCH_MAX_T];
    size_t group = 0;
    do {
        if (locator->groups - group >= MOST_GROUPS) {
            sum_groups(locator, remainder, group, MOST_GROUPS, odd);
            group += MOST_GROUPS;
        } else {
            sum_groups(locator, remainder, group++, 1, odd);
        }
    } while (group < locator->groups);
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
