/* Sets up polynomial division for each path, and does it by tables on the portable one. */
#include "ecc/divider.h"

#include <stdlib.h>

enum {
    BYTE_VALUES = 256,
    AVX2_VECTOR_BYTES = 16,
    AVX512_VECTOR_BYTES = 64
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
static nr_status init_table(nr_divider *divider)
{
    const size_t words = divider->words;
    divider->table = calloc(words * NR_WORD_BYTES * BYTE_VALUES, sizeof *divider->table);
    if (divider->table == NULL) {
        return NR_ERR_MEMORY;
    }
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
    return NR_OK;
}

/* state has one more word than the remainder, which stays zero. */
__attribute__((always_inline)) static inline void shift_in(const uint64_t *table, size_t words,
                                                           uint64_t *state, uint64_t word)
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

__attribute__((always_inline)) static inline void
divide_in_words(const nr_divider *divider, size_t words, const uint8_t *data, uint64_t *remainder)
{
    const size_t head = divider->data_bytes % NR_WORD_BYTES;
    uint64_t state[NR_REMAINDER_MAX_WORDS + 1] = {0};
    shift_in(divider->table, words, state, nr_load_short_word(data, head));
    for (size_t at = head; at < divider->data_bytes; at += NR_WORD_BYTES) {
        shift_in(divider->table, words, state, nr_load_word(data + at));
    }
    memcpy(remainder, state, words * sizeof *state);
}

/* A constant length lets the compiler keep a short remainder in registers. */
static void divide_by_table(const nr_divider *divider, const uint8_t *data, uint64_t *remainder)
{
    if (divider->words == 1) {
        divide_in_words(divider, 1, data, remainder);
    } else if (divider->words == 2) {
        divide_in_words(divider, 2, data, remainder);
    } else {
        divide_in_words(divider, divider->words, data, remainder);
    }
}

#if defined(__x86_64__)
static uint64_t find_reciprocal(const nr_divider *divider)
{
    uint64_t power[NR_REMAINDER_MAX_WORDS];
    memcpy(power, divider->generator, sizeof power);
    uint64_t quotient = 0;
    for (size_t bit = 0; bit < NR_WORD_BITS; bit++) {
        quotient = quotient << 1 | power[0] >> (NR_WORD_BITS - 1);
        multiply_by_x(divider, power);
    }
    return quotient;
}

static void set_weight(nr_divider *divider, size_t column, const uint64_t *weight)
{
    for (size_t i = 0; i < divider->words; i++) {
        divider->table[i * divider->weights + column] = weight[i];
    }
}

static nr_status init_weights(nr_divider *divider, size_t vector_bytes)
{
    const size_t head = divider->data_bytes % vector_bytes;
    const size_t row_bytes = vector_bytes + divider->data_bytes - head;
    divider->weights = row_bytes / NR_WORD_BYTES;
    divider->reciprocal = find_reciprocal(divider);
    divider->table = aligned_alloc(vector_bytes, divider->words * row_bytes);
    if (divider->table == NULL) {
        return NR_ERR_MEMORY;
    }
    uint64_t weight[NR_REMAINDER_MAX_WORDS];
    memcpy(weight, divider->generator, sizeof weight);
    for (size_t end = divider->data_bytes; end >= NR_WORD_BYTES; end--) {
        const size_t start = end - NR_WORD_BYTES;
        if (start < vector_bytes && start % NR_WORD_BYTES == 0) {
            set_weight(divider, start / NR_WORD_BYTES, weight);
        }
        if (start >= head && (start - head) % NR_WORD_BYTES == 0) {
            set_weight(divider, (vector_bytes + start - head) / NR_WORD_BYTES, weight);
        }
        for (size_t bit = 0; bit < 8; bit++) {
            multiply_by_x(divider, weight);
        }
    }
    return NR_OK;
}
#endif

nr_status nr_divider_init(nr_divider *divider, nr_cpu_path path, const uint16_t *generator,
                          uint32_t degree, size_t data_bytes)
{
    *divider = (nr_divider){
        .data_bytes = data_bytes,
        .words = (degree + NR_WORD_BITS - 1) / NR_WORD_BITS,
    };
    for (uint32_t bit = 0; bit < degree; bit++) {
        const uint64_t term = generator[degree - 1 - bit];
        divider->generator[bit / NR_WORD_BITS] |= term << (NR_WORD_BITS - 1 - bit % NR_WORD_BITS);
    }
#if defined(__x86_64__)
    if (path >= NR_CPU_AVX512 && data_bytes >= AVX512_VECTOR_BYTES) {
        divider->divide = nr_divide_avx512;
        return init_weights(divider, AVX512_VECTOR_BYTES);
    }
    if (path >= NR_CPU_AVX2 && data_bytes >= AVX2_VECTOR_BYTES) {
        divider->divide = nr_divide_avx2;
        return init_weights(divider, AVX2_VECTOR_BYTES);
    }
#else
    (void)path;
#endif
    divider->divide = divide_by_table;
    return init_table(divider);
}

void nr_divider_release(nr_divider *divider)
{
    free(divider->table);
}
