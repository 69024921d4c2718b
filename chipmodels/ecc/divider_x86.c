/*
 * Polynomial division by carry-less multiplication. Each data word is multiplied by the remainder
 * of its place, so no product waits for another, and one Barrett step reduces their sum.
 *
 * Winograd's inner product halves the multiplications: for data words a, b and weights p, q,
 * ap + bq = (a + q)(b + p) + ab + pq. The sum of ab serves every word of the remainder, and that
 * of pq is a constant.
 */
#include "ecc/divider.h"

#if defined(__x86_64__)

#include <immintrin.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

#define AVX2   __attribute__((target("avx2,pclmul")))
#define AVX512 __attribute__((target("avx2,pclmul,avx512f,avx512bw,vpclmulqdq")))

#define INLINE __attribute__((always_inline)) static inline

enum {
    LOW_WORDS = 0x00,
    LOW_BY_HIGH = 0x01,
    MOST_ROWS = 4 /* summed in one pass over the data */
};

/* For each of `rows` rows of the table from `weights` on, the sum of (a + q)(b + p). */
typedef void row_sums(const nr_divider *divider, const uint8_t *data, const uint64_t *weights,
                      size_t rows, __m128i *sums);

AVX2 INLINE __m128i big_endian_order(void)
{
    return _mm_setr_epi8(7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
}

AVX2 INLINE void add_128(__m128i bytes, const uint64_t *weights, size_t stride, size_t rows,
                         __m128i *sums)
{
    const __m128i words = _mm_shuffle_epi8(bytes, big_endian_order());
#pragma GCC unroll 4
    for (size_t row = 0; row < rows; row++) {
        const __m128i pair = words ^ _mm_load_si128((const void *)(weights + row * stride));
        sums[row] ^= _mm_clmulepi64_si128(pair, pair, LOW_BY_HIGH);
    }
}

AVX2 INLINE void sums_128(const nr_divider *divider, const uint8_t *data, const uint64_t *weights,
                          size_t rows, __m128i *sums)
{
    __m128i running[MOST_ROWS] = {{0}};
    size_t left = divider->data_bytes;
    for (; left >= sizeof(__m128i); left -= sizeof(__m128i), data += sizeof(__m128i)) {
        add_128(_mm_loadu_si128((const void *)data), weights, divider->weights, rows, running);
        weights += sizeof(__m128i) / NR_WORD_BYTES;
    }
    if (left > 0) {
        const __m128i to_end = _mm_setr_epi8(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
        const __m128i in_tail = _mm_cmplt_epi8(to_end, _mm_set1_epi8((char)left));
        const __m128i last = _mm_loadu_si128((const void *)(data + left - sizeof last));
        add_128(last & in_tail, weights, divider->weights, rows, running);
    }
#pragma GCC unroll 4
    for (size_t row = 0; row < rows; row++) {
        sums[row] = running[row];
    }
}

AVX512 INLINE void add_512(__m512i bytes, const uint64_t *weights, size_t stride, size_t rows,
                           __m512i *sums)
{
    const __m512i words = _mm512_shuffle_epi8(bytes, _mm512_broadcast_i32x4(big_endian_order()));
#pragma GCC unroll 4
    for (size_t row = 0; row < rows; row++) {
        const __m512i pairs = words ^ _mm512_load_si512(weights + row * stride);
        sums[row] ^= _mm512_clmulepi64_epi128(pairs, pairs, LOW_BY_HIGH);
    }
}

AVX512 INLINE void sums_512(const nr_divider *divider, const uint8_t *data, const uint64_t *weights,
                            size_t rows, __m128i *sums)
{
    __m512i running[MOST_ROWS] = {{0}};
    size_t left = divider->data_bytes;
    for (; left >= sizeof(__m512i); left -= sizeof(__m512i), data += sizeof(__m512i)) {
        add_512(_mm512_loadu_si512(data), weights, divider->weights, rows, running);
        weights += sizeof(__m512i) / NR_WORD_BYTES;
    }
    if (left > 0) {
        const __mmask64 in_tail = ~(UINT64_MAX >> left);
        const __m512i last = _mm512_maskz_loadu_epi8(in_tail, data + left - sizeof last);
        add_512(last, weights, divider->weights, rows, running);
    }
#pragma GCC unroll 4
    for (size_t row = 0; row < rows; row++) {
        const __m256i half =
            _mm512_castsi512_si256(running[row]) ^ _mm512_extracti64x4_epi64(running[row], 1);
        sums[row] = _mm256_castsi256_si128(half) ^ _mm256_extracti128_si256(half, 1);
    }
}

AVX2 static inline __m128i multiply(uint64_t a, uint64_t b)
{
    return _mm_clmulepi64_si128(_mm_cvtsi64_si128((int64_t)a), _mm_cvtsi64_si128((int64_t)b),
                                LOW_WORDS);
}

AVX2 static inline uint64_t low_word(__m128i pair)
{
    return (uint64_t)_mm_cvtsi128_si64(pair);
}

AVX2 static inline uint64_t high_word(__m128i pair)
{
    return (uint64_t)_mm_extract_epi64(pair, 1);
}

/* The sums overlap by a word, and the high word of the first is all that needs reducing. */
AVX2 INLINE void reduce(const nr_divider *divider, size_t words, const __m128i *sums,
                        uint64_t *remainder)
{
    __m128i sum = sums[0] ^ sums[1];
    const uint64_t excess = high_word(sum) ^ divider->constant[0];
    const uint64_t quotient = excess ^ high_word(multiply(excess, divider->reciprocal));
    sum ^= multiply(quotient, divider->generator[0]);
    for (size_t i = 1; i < words; i++) {
        const __m128i next = sums[0] ^ sums[i + 1] ^ multiply(quotient, divider->generator[i]);
        remainder[i - 1] = low_word(sum) ^ high_word(next) ^ divider->constant[i];
        sum = next;
    }
    remainder[words - 1] = low_word(sum) ^ divider->constant[words];
}

/* Constant counts of rows keep the sums in registers. */
AVX2 INLINE void divide(const nr_divider *divider, const uint8_t *data, uint64_t *remainder,
                        row_sums *sum_rows)
{
    __m128i sums[NR_REMAINDER_MAX_WORDS + 1];
    if (divider->words == 1) {
        sum_rows(divider, data, divider->table, 2, sums);
        reduce(divider, 1, sums, remainder);
        return;
    }
    if (divider->words == 2) {
        sum_rows(divider, data, divider->table, 3, sums);
        reduce(divider, 2, sums, remainder);
        return;
    }
    const size_t rows = divider->words + 1;
    sum_rows(divider, data, divider->table, MOST_ROWS, sums);
    size_t row = MOST_ROWS;
    for (; rows - row >= 3; row += 3) {
        sum_rows(divider, data, divider->table + row * divider->weights, 3, sums + row);
    }
    for (; row < rows; row++) {
        sum_rows(divider, data, divider->table + row * divider->weights, 1, sums + row);
    }
    reduce(divider, divider->words, sums, remainder);
}

AVX2 void nr_divide_avx2(const nr_divider *divider, const uint8_t *data, uint64_t *remainder)
{
    divide(divider, data, remainder, sums_128);
}

AVX512 void nr_divide_avx512(const nr_divider *divider, const uint8_t *data, uint64_t *remainder)
{
    divide(divider, data, remainder, sums_512);
}

static void set_weight(nr_divider *divider, size_t column, const uint64_t *weight)
{
    for (size_t i = 0; i < divider->words; i++) {
        divider->table[(i + 1) * divider->weights + (column ^ 1)] = weight[i];
    }
}

/* Multiplies by x^bits, for 1 to 64 bits. */
AVX2 static void advance(const nr_divider *divider, uint64_t *weight, size_t bits)
{
    const size_t rest = NR_WORD_BITS - bits;
    const uint64_t excess = weight[0] >> rest;
    const uint64_t quotient = excess ^ high_word(multiply(excess, divider->reciprocal));
    __m128i product = multiply(quotient, divider->generator[0]);
    for (size_t i = 0; i < divider->words; i++) {
        const bool is_last = i + 1 == divider->words;
        const __m128i next = multiply(quotient, is_last ? 0 : divider->generator[i + 1]);
        const uint64_t moved = weight[i] << (bits - 1) << 1 | (is_last ? 0 : weight[i + 1] >> rest);
        weight[i] = moved ^ low_word(product) ^ high_word(next);
        product = next;
    }
}

/* Weights for `count` columns, which end at `end` and are followed by `bytes_after` of data. */
static void fill_columns(nr_divider *divider, size_t end, size_t count, size_t bytes_after)
{
    uint64_t weight[NR_REMAINDER_MAX_WORDS];
    memcpy(weight, divider->generator, sizeof weight);
    for (size_t i = 0; i < bytes_after; i++) {
        advance(divider, weight, CHAR_BIT);
    }
    for (size_t i = 1; i <= count; i++) {
        set_weight(divider, end - i, weight);
        advance(divider, weight, NR_WORD_BITS);
    }
}

AVX2 nr_status nr_divider_init_weights(nr_divider *divider, size_t vector_bytes)
{
    const size_t tail = divider->data_bytes % vector_bytes;
    const size_t whole_words = (divider->data_bytes - tail) / NR_WORD_BYTES;
    const size_t tail_words = tail > 0 ? vector_bytes / NR_WORD_BYTES : 0;
    divider->weights = whole_words + tail_words;
    const size_t row_bytes = divider->weights * NR_WORD_BYTES;
    divider->table = aligned_alloc(vector_bytes, (divider->words + 1) * row_bytes);
    if (divider->table == NULL) {
        return NR_ERR_MEMORY;
    }
    memset(divider->table, 0, row_bytes);
    fill_columns(divider, whole_words, whole_words, tail);
    fill_columns(divider, divider->weights, tail_words, 0);
    for (size_t i = 0; i < divider->words; i++) {
        const uint64_t *row = divider->table + (i + 1) * divider->weights;
        for (size_t column = 0; column < divider->weights; column += 2) {
            const __m128i product = multiply(row[column], row[column + 1]);
            divider->constant[i] ^= high_word(product);
            divider->constant[i + 1] ^= low_word(product);
        }
    }
    return NR_OK;
}

#endif
