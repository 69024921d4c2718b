/*
 * Polynomial division by carry-less multiplication. Each data word is multiplied by the remainder
 * of its place, so no product waits for another, and one Barrett step reduces their sum.
 */
#include "ecc/divider.h"

#if defined(__x86_64__)

#include <immintrin.h>

#define AVX2   __attribute__((target("avx2,pclmul")))
#define AVX512 __attribute__((target("avx2,pclmul,avx512f,avx512bw,vpclmulqdq")))

enum {
    LOW_WORDS = 0x00,
    HIGH_WORDS = 0x11
};

/* The sum over the data of each word times its weight. */
typedef __m128i weighted_sum(const uint8_t *data, size_t bytes, const uint64_t *weights);

AVX2 static inline __m128i big_endian_order(void)
{
    return _mm_setr_epi8(7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
}

AVX2 static inline __m128i products_128(__m128i bytes, const uint64_t *weights)
{
    const __m128i words = _mm_shuffle_epi8(bytes, big_endian_order());
    const __m128i factors = _mm_load_si128((const void *)weights);
    return _mm_clmulepi64_si128(words, factors, LOW_WORDS) ^
           _mm_clmulepi64_si128(words, factors, HIGH_WORDS);
}

AVX2 static inline __m128i sum_128(const uint8_t *data, size_t bytes, const uint64_t *weights)
{
    const size_t head = bytes % sizeof(__m128i);
    const __m128i places = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const __m128i in_head = _mm_cmplt_epi8(places, _mm_set1_epi8((char)head));
    __m128i sum = products_128(_mm_loadu_si128((const void *)data) & in_head, weights);
    for (size_t at = head; at < bytes; at += sizeof sum) {
        weights += sizeof sum / NR_WORD_BYTES;
        sum ^= products_128(_mm_loadu_si128((const void *)(data + at)), weights);
    }
    return sum;
}

AVX512 static inline __m512i products_512(__m512i bytes, const uint64_t *weights)
{
    const __m512i words = _mm512_shuffle_epi8(bytes, _mm512_broadcast_i32x4(big_endian_order()));
    const __m512i factors = _mm512_load_si512(weights);
    return _mm512_clmulepi64_epi128(words, factors, LOW_WORDS) ^
           _mm512_clmulepi64_epi128(words, factors, HIGH_WORDS);
}

AVX512 static inline __m128i sum_512(const uint8_t *data, size_t bytes, const uint64_t *weights)
{
    const size_t head = bytes % sizeof(__m512i);
    const __mmask64 in_head = (UINT64_C(1) << head) - 1;
    __m512i sum = products_512(_mm512_maskz_loadu_epi8(in_head, data), weights);
    for (size_t at = head; at < bytes; at += sizeof sum) {
        weights += sizeof sum / NR_WORD_BYTES;
        sum ^= products_512(_mm512_loadu_si512(data + at), weights);
    }
    const __m256i half = _mm512_castsi512_si256(sum) ^ _mm512_extracti64x4_epi64(sum, 1);
    return _mm256_castsi256_si128(half) ^ _mm256_extracti128_si256(half, 1);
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
AVX2 __attribute__((always_inline)) static inline void
divide(const nr_divider *divider, const uint8_t *data, uint64_t *remainder, weighted_sum *sum_of)
{
    __m128i sum = sum_of(data, divider->data_bytes, divider->table);
    const uint64_t excess = high_word(sum);
    const uint64_t quotient = excess ^ high_word(multiply(excess, divider->reciprocal));
    sum ^= multiply(quotient, divider->generator[0]);
    for (size_t i = 1; i < divider->words; i++) {
        const __m128i next =
            sum_of(data, divider->data_bytes, divider->table + i * divider->weights) ^
            multiply(quotient, divider->generator[i]);
        remainder[i - 1] = low_word(sum) ^ high_word(next);
        sum = next;
    }
    remainder[divider->words - 1] = low_word(sum);
}

AVX2 void nr_divide_avx2(const nr_divider *divider, const uint8_t *data, uint64_t *remainder)
{
    divide(divider, data, remainder, sum_128);
}

AVX512 void nr_divide_avx512(const nr_divider *divider, const uint8_t *data, uint64_t *remainder)
{
    divide(divider, data, remainder, sum_512);
}

#endif
