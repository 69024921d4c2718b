/*
 * The OneNAND Hamming code. Each bit of a data bit's address has two parity bits: one over the
 * data where that address bit is 1, and one over the rest.
 */
#include <nandrig/internal/hamming.h>

#include <stddef.h>
#include <string.h>

enum {
    CHUNK_BYTES = sizeof(uint64_t),
    CHUNK_ADDRESS_BITS = 6,
    CHUNK_BITS = 1 << CHUNK_ADDRESS_BITS,
    PAIR_ADDRESS_BITS = 5,
    SECTOR_PAIRS = 1 << PAIR_ADDRESS_BITS
};

typedef struct hamming_code {
    uint32_t data_bytes;
    uint32_t parity_bytes;
    uint32_t address_bits;
} hamming_code;

static const hamming_code codes[] = {
    [NR_HAMMING_MAIN] = {NR_HAMMING_MAIN_BYTES, NR_HAMMING_MAIN_PARITY_BYTES, 12},
    [NR_HAMMING_SPARE] = {NR_HAMMING_SPARE_BYTES, NR_HAMMING_SPARE_PARITY_BYTES, 5},
};

static uint32_t low_bits(uint32_t count)
{
    return (1U << count) - 1;
}

/* The value if the bits have odd parity, else 0. */
static uint32_t if_odd(uint64_t bits, uint32_t value)
{
    return (uint32_t)__builtin_parityll(bits) * value;
}

typedef uint64_t chunk_pair __attribute__((vector_size(2 * CHUNK_BYTES)));

/* Sums a sector by halves, because a parity costs many times an exclusive or. Gives the address
 * bits above a chunk's, and the chunks' sum. */
static uint32_t fold_sector(const uint8_t *data, uint64_t *all_chunks)
{
    chunk_pair upper[PAIR_ADDRESS_BITS] = {{0}};
    chunk_pair waiting[PAIR_ADDRESS_BITS + 1];
#pragma GCC unroll 32
    for (size_t pair = 0; pair < SECTOR_PAIRS; pair++) {
        chunk_pair sum;
        memcpy(&sum, data + pair * sizeof sum, sizeof sum);
        /* Each low bit that is set completes an upper half, whose lower half is waiting. */
        const int halves = __builtin_ctzll(~pair);
#pragma GCC unroll 5
        for (int bit = 0; bit < halves; bit++) {
            upper[bit] ^= sum;
            sum ^= waiting[bit];
        }
        waiting[halves] = sum;
    }
    const chunk_pair all = waiting[PAIR_ADDRESS_BITS];
    uint32_t addresses = if_odd(all[1], CHUNK_BITS);
#pragma GCC unroll 5
    for (size_t bit = 0; bit < PAIR_ADDRESS_BITS; bit++) {
        addresses |= if_odd(upper[bit][0] ^ upper[bit][1], 2U * CHUNK_BITS << bit);
    }
    *all_chunks = all[0] ^ all[1];
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    *all_chunks = __builtin_bswap64(*all_chunks);
#endif
    return addresses;
}

/* The low half is the exclusive or of the addresses of set bits; the high, of their inverses. */
static uint32_t checks_of(const hamming_code *code, const uint8_t *data)
{
    static const uint64_t lower_halves[CHUNK_ADDRESS_BITS] = {
        0x5555555555555555, 0x3333333333333333, 0x0F0F0F0F0F0F0F0F,
        0x00FF00FF00FF00FF, 0x0000FFFF0000FFFF, 0x00000000FFFFFFFF};
    uint32_t addresses = 0;
    uint64_t chunk = data[0] | (uint32_t)data[1] << 8 | (uint32_t)data[2] << 16;
    if (code->data_bytes == NR_HAMMING_MAIN_BYTES) {
        addresses = fold_sector(data, &chunk);
    }
    /* Bit n becomes the parity of the bits whose addresses have all of n's set bits. */
#pragma GCC unroll 6
    for (uint32_t bit = 0; bit < CHUNK_ADDRESS_BITS; bit++) {
        chunk ^= chunk >> (1U << bit) & lower_halves[bit];
    }
#pragma GCC unroll 6
    for (uint32_t bit = 0; bit < CHUNK_ADDRESS_BITS; bit++) {
        addresses |= (uint32_t)(chunk >> (1U << bit) & 1) << bit;
    }
    const uint32_t inverses = addresses ^ (uint32_t)(chunk & 1) * low_bits(code->address_bits);
    return addresses | inverses << code->address_bits;
}

void nr_hamming_encode(nr_hamming_area area, const uint8_t *data, uint8_t *parity)
{
    const hamming_code *code = &codes[area];
    /* Every check covers an even number of bits, so inverting makes erased data a codeword. */
    const uint32_t stored = ~checks_of(code, data);
    for (uint32_t i = 0; i < code->parity_bytes; i++) {
        parity[i] = (uint8_t)(stored >> (8 * i));
    }
}

nr_hamming_result nr_hamming_decode(nr_hamming_area area, uint8_t *data, const uint8_t *parity)
{
    const hamming_code *code = &codes[area];
    uint32_t stored = 0;
    for (uint32_t i = 0; i < code->parity_bytes; i++) {
        stored |= (uint32_t)parity[i] << (8 * i);
    }
    const uint32_t syndrome = (~stored ^ checks_of(code, data)) & low_bits(2 * code->address_bits);
    if (syndrome == 0) {
        return (nr_hamming_result){.outcome = NR_HAMMING_CLEAN};
    }
    if (__builtin_popcount(syndrome) == 1) {
        return (nr_hamming_result){.outcome = NR_HAMMING_PARITY_ERROR};
    }
    const uint32_t address = syndrome & low_bits(code->address_bits);
    const uint32_t inverse = syndrome >> code->address_bits;
    if ((address ^ inverse) != low_bits(code->address_bits) || address / 8 >= code->data_bytes) {
        return (nr_hamming_result){.outcome = NR_HAMMING_UNCORRECTABLE};
    }
    data[address / 8] ^= (uint8_t)(1U << (address % 8));
    return (nr_hamming_result){NR_HAMMING_CORRECTED, address / 8, address % 8};
}
