/* Sets up polynomial division for each path, and does it by tables on the portable one. */
#include "ecc/divider.h"

#include <stdlib.h>

#define INLINE __attribute__((always_inline)) static inline

enum {
    BYTE_VALUES = 256,
    NIBBLE_BITS = 4,
    NIBBLE_VALUES = 16,
    WORD_NIBBLES = NR_WORD_BITS / NIBBLE_BITS,
    SHORT_WORDS = 2,
    STREAMS = 3,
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

typedef uint64_t word_pair __attribute__((vector_size(2 * sizeof(uint64_t))));

/* state has one more word than the remainder, which stays zero. */
INLINE void shift_in(const uint64_t *table, size_t words, uint64_t *state, uint64_t word)
{
    const uint64_t overflow = state[0] ^ word;
    const uint64_t *rows[NR_WORD_BYTES];
#pragma GCC unroll 8
    for (size_t place = 0; place < NR_WORD_BYTES; place++) {
        rows[place] = table + (place * BYTE_VALUES + (uint8_t)(overflow >> (8 * place))) * words;
    }
    size_t i = 0;
    for (; i + 1 < words; i += 2) {
        word_pair sum = {state[i + 1], state[i + 2]};
#pragma GCC unroll 8
        for (size_t place = 0; place < NR_WORD_BYTES; place++) {
            word_pair row;
            memcpy(&row, rows[place] + i, sizeof row);
            sum ^= row;
        }
        state[i] = sum[0];
        state[i + 1] = sum[1];
    }
    if (i < words) {
        uint64_t sum = 0;
#pragma GCC unroll 8
        for (size_t place = 0; place < NR_WORD_BYTES; place++) {
            sum ^= rows[place][i];
        }
        state[i] = sum;
    }
}

static void divide_long(const nr_divider *divider, const uint8_t *data, uint64_t *remainder)
{
    const size_t head = divider->data_bytes % NR_WORD_BYTES;
    uint64_t state[NR_REMAINDER_MAX_WORDS + 1] = {0};
    shift_in(divider->table, divider->words, state, nr_load_short_word(data, head));
    for (size_t at = head; at < divider->data_bytes; at += NR_WORD_BYTES) {
        shift_in(divider->table, divider->words, state, nr_load_word(data + at));
    }
    memcpy(remainder, state, divider->words * sizeof *state);
}

/* Each step of a short remainder mostly waits for the last, so several run side by side. */
static size_t stream_bytes(const nr_divider *divider)
{
    return divider->data_bytes / (STREAMS * NR_WORD_BYTES) * NR_WORD_BYTES;
}

static nr_status init_leaps(nr_divider *divider)
{
    const size_t words = divider->words;
    divider->leaps = calloc(words * WORD_NIBBLES * NIBBLE_VALUES * words, sizeof *divider->leaps);
    if (divider->leaps == NULL) {
        return NR_ERR_MEMORY;
    }
    for (size_t bit = 0; bit < words * NR_WORD_BITS; bit++) {
        uint64_t state[SHORT_WORDS + 1] = {0};
        state[bit / NR_WORD_BITS] = UINT64_C(1) << bit % NR_WORD_BITS;
        for (size_t at = 0; at < stream_bytes(divider); at += NR_WORD_BYTES) {
            shift_in(divider->table, words, state, 0);
        }
        uint64_t *rows = divider->leaps + bit / NIBBLE_BITS * NIBBLE_VALUES * words;
        const size_t lower_words = words << bit % NIBBLE_BITS;
        for (size_t i = 0; i < lower_words; i++) {
            rows[lower_words + i] = rows[i] ^ state[i % words];
        }
    }
    return NR_OK;
}

/* Adds the remainder of the data before a stream to that stream's. */
INLINE void join(const uint64_t *leaps, size_t words, const uint64_t *before, uint64_t *state)
{
#pragma GCC unroll 32
    for (size_t nibble = 0; nibble < words * WORD_NIBBLES; nibble++) {
        const uint64_t bits = before[nibble / WORD_NIBBLES] >> nibble % WORD_NIBBLES * NIBBLE_BITS;
        const uint64_t *row = leaps + (nibble * NIBBLE_VALUES + bits % NIBBLE_VALUES) * words;
#pragma GCC unroll 2
        for (size_t i = 0; i < words; i++) {
            state[i] ^= row[i];
        }
    }
}

INLINE void divide_short(const nr_divider *divider, size_t words, const uint8_t *data,
                         uint64_t *remainder)
{
    const size_t length = stream_bytes(divider);
    const size_t head = divider->data_bytes - STREAMS * length;
    uint64_t first[SHORT_WORDS + 1] = {0};
    uint64_t second[SHORT_WORDS + 1] = {0};
    uint64_t third[SHORT_WORDS + 1] = {0};
    shift_in(divider->table, words, first, nr_load_short_word(data, head % NR_WORD_BYTES));
    for (size_t at = head % NR_WORD_BYTES; at < head; at += NR_WORD_BYTES) {
        shift_in(divider->table, words, first, nr_load_word(data + at));
    }
    for (size_t at = head; at < head + length; at += NR_WORD_BYTES) {
        shift_in(divider->table, words, first, nr_load_word(data + at));
        shift_in(divider->table, words, second, nr_load_word(data + at + length));
        shift_in(divider->table, words, third, nr_load_word(data + at + 2 * length));
    }
    join(divider->leaps, words, first, second);
    join(divider->leaps, words, second, third);
    memcpy(remainder, third, words * sizeof *third);
}

/* A constant length lets the compiler keep the remainders in registers. */
static void divide_one_word(const nr_divider *divider, const uint8_t *data, uint64_t *remainder)
{
    divide_short(divider, 1, data, remainder);
}

static void divide_two_words(const nr_divider *divider, const uint8_t *data, uint64_t *remainder)
{
    divide_short(divider, 2, data, remainder);
}

static nr_status init_portable(nr_divider *divider)
{
    const nr_status status = init_table(divider);
    if (status != NR_OK || divider->words > SHORT_WORDS) {
        divider->divide = divide_long;
        return status;
    }
    divider->divide = divider->words == 1 ? divide_one_word : divide_two_words;
    return init_leaps(divider);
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

static nr_status init_weights(nr_divider *divider, size_t vector_bytes)
{
    divider->reciprocal = find_reciprocal(divider);
    return nr_divider_init_weights(divider, vector_bytes);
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
    return init_portable(divider);
}

void nr_divider_release(nr_divider *divider)
{
    free(divider->table);
    free(divider->leaps);
}
