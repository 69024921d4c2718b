/* Polynomial division by tables, eight bytes at a step, on any processor. */
#include "ecc/divider.h"

#include <stdlib.h>

enum {
    BYTE_VALUES = 256
};

static void multiply_by_x(const nr_divider *divider, uint64_t *remainder)
{
    const uint64_t overflow = 0 - (remainder[0] >> (NR_WORD_BITS - 1));
    for (size_t i = 0; i < divider->words; i++) {
        const uint64_t carry = i + 1 < divider->words ? remainder[i + 1] >> (NR_WORD_BITS - 1) : 0;
        remainder[i] = (remainder[i] << 1 | carry) ^ (divider->generator[i] & overflow);
    }
}

/* Row (place, value) is the remainder of a word that holds only that byte; place 0 is lowest. */
static void fill_table(nr_divider *divider)
{
    const size_t words = divider->words;
    uint64_t power[NR_REMAINDER_MAX_WORDS];
    memcpy(power, divider->generator, sizeof power);
    for (size_t place = 0; place < NR_WORD_BYTES; place++) {
        uint64_t *rows = divider->table + place * BYTE_VALUES * words;
        for (size_t bit = 1; bit < BYTE_VALUES; bit *= 2) {
            for (size_t lower = 0; lower < bit; lower++) {
                for (size_t i = 0; i < words; i++) {
                    rows[(bit + lower) * words + i] = rows[lower * words + i] ^ power[i];
                }
            }
            multiply_by_x(divider, power);
        }
    }
}

/* state has one more word than the remainder, which stays zero. */
static inline void shift_in(const uint64_t *table, size_t words, uint64_t *state, uint64_t word)
{
    const uint64_t overflow = state[0] ^ word;
    const uint64_t *rows[NR_WORD_BYTES];
#pragma GCC unroll 8
    for (size_t place = 0; place < NR_WORD_BYTES; place++) {
        rows[place] = table + (place * BYTE_VALUES + (uint8_t)(overflow >> (8 * place))) * words;
    }
    for (size_t i = 0; i < words; i++) {
        uint64_t sum = state[i + 1];
#pragma GCC unroll 8
        for (size_t place = 0; place < NR_WORD_BYTES; place++) {
            sum ^= rows[place][i];
        }
        state[i] = sum;
    }
}

static void divide_by_table(const nr_divider *divider, const uint8_t *data, uint64_t *remainder)
{
    const size_t words = divider->words;
    const size_t head = divider->data_bytes % NR_WORD_BYTES;
    uint64_t state[NR_REMAINDER_MAX_WORDS + 1] = {0};
    shift_in(divider->table, words, state, nr_load_short_word(data, head));
    for (size_t at = head; at < divider->data_bytes; at += NR_WORD_BYTES) {
        shift_in(divider->table, words, state, nr_load_word(data + at));
    }
    memcpy(remainder, state, words * sizeof *state);
}

nr_status nr_divider_init(nr_divider *divider, const uint16_t *generator, uint32_t degree,
                          size_t data_bytes)
{
    *divider = (nr_divider){
        .data_bytes = data_bytes,
        .words = (degree + NR_WORD_BITS - 1) / NR_WORD_BITS,
        .divide = divide_by_table,
    };
    for (uint32_t bit = 0; bit < degree; bit++) {
        const uint64_t term = generator[degree - 1 - bit];
        divider->generator[bit / NR_WORD_BITS] |= term << (NR_WORD_BITS - 1 - bit % NR_WORD_BITS);
    }
    divider->table = calloc(divider->words * NR_WORD_BYTES * BYTE_VALUES, sizeof(uint64_t));
    if (divider->table == NULL) {
        return NR_ERR_MEMORY;
    }
    fill_table(divider);
    return NR_OK;
}

void nr_divider_release(nr_divider *divider)
{
    free(divider->table);
}
