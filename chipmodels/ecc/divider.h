/*
 * Division of a sector by a BCH generator polynomial.
 *
 * A remainder is held in 64-bit words, the highest term in the top bit of word 0, with zeros
 * after the lowest term. That is the order in which parity is stored.
 */
#ifndef CHIPMODELS_ECC_DIVIDER_H
#define CHIPMODELS_ECC_DIVIDER_H

#include <nandrig/internal/bch.h>

#include <string.h>

enum {
    NR_WORD_BITS = 64,
    NR_WORD_BYTES = 8,
    NR_REMAINDER_MAX_WORDS = NR_BCH_MAX_PARITY_BYTES / NR_WORD_BYTES
};

typedef struct nr_divider nr_divider;

struct nr_divider {
    size_t data_bytes;
    size_t words;
    uint64_t generator[NR_REMAINDER_MAX_WORDS]; /* without its leading term */
    /*
     * On the portable path, the remainders of single bytes. On a vector path, a row of zeros, and
     * then a row for each word of the remainder, holding that word of the weight of each data word,
     * with each pair swapped. Bytes that whole vectors leave over count as one more vector, which
     * ends where the data ends.
     */
    uint64_t *table;
    size_t weights;      /* in a row */
    uint64_t reciprocal; /* x^(degree + 64) / generator, without its leading term */
    uint64_t constant[NR_REMAINDER_MAX_WORDS + 1]; /* the sum of the products of those pairs */
    /* On the portable path, for a short remainder: its nibbles, moved past one stream of data. */
    uint64_t *leaps;
    /* Gives data(x) * x^degree modulo the generator. */
    void (*divide)(const nr_divider *divider, const uint8_t *data, uint64_t *remainder);
};

/* generator has degree + 1 coefficients, each 0 or 1, lowest first. Release even on failure. */
nr_status nr_divider_init(nr_divider *divider, nr_cpu_path path, const uint16_t *generator,
                          uint32_t degree, size_t data_bytes);
void nr_divider_release(nr_divider *divider);

#if defined(__x86_64__)
/* For data of at least one vector, once the reciprocal is set. */
nr_status nr_divider_init_weights(nr_divider *divider, size_t vector_bytes);
void nr_divide_avx2(const nr_divider *divider, const uint8_t *data, uint64_t *remainder);
void nr_divide_avx512(const nr_divider *divider, const uint8_t *data, uint64_t *remainder);
#endif

static inline uint64_t nr_big_endian(uint64_t word)
{
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    return __builtin_bswap64(word);
#else
    return word;
#endif
}

static inline uint64_t nr_load_word(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return nr_big_endian(word);
}

static inline uint32_t nr_load_half_word(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/* The big-endian value of up to eight bytes. */
static inline uint64_t nr_load_short_word(const uint8_t *bytes, size_t count)
{
    if (count >= sizeof(uint32_t)) {
        const uint8_t *last = bytes + count - sizeof(uint32_t);
        return (uint64_t)nr_load_half_word(bytes) << 8 * (last - bytes) | nr_load_half_word(last);
    }
    uint64_t word = 0;
    for (size_t i = 0; i < count; i++) {
        word = word << 8 | bytes[i];
    }
    return word;
}

#endif
