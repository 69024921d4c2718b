/*
 * The OneNAND Hamming code. Each bit of a data bit's address has two parity bits: one over the
 * data where that address bit is 1, and one over the rest.
 */
#include <nandrig/internal/hamming.h>

#include <stddef.h>
#include <string.h>

enum {
    CHUNK_BYTES = sizeof(uint64_t)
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

/* The low half is the exclusive or of the addresses of set bits; the high, of their inverses. */
static uint32_t checks_of(const hamming_code *code, const uint8_t *data)
{
    uint32_t addresses = 0;
    uint64_t all_chunks = 0;
    uint32_t at = 0;
    for (; at + CHUNK_BYTES <= code->data_bytes; at += CHUNK_BYTES) {
        uint64_t chunk;
        memcpy(&chunk, data + at, sizeof chunk);
        all_chunks ^= chunk;
        addresses ^= if_odd(chunk, 8 * at);
    }
    uint8_t columns[CHUNK_BYTES];
    memcpy(columns, &all_chunks, sizeof columns);
    /* Only the spare code has bytes left, and it has no whole chunk before them. */
    memcpy(columns, data + at, code->data_bytes - at);

    uint32_t all_bytes = 0;
    for (uint32_t byte = 0; byte < CHUNK_BYTES; byte++) {
        all_bytes ^= columns[byte];
        addresses ^= if_odd(columns[byte], 8 * byte);
    }
    for (uint32_t bit = 0; bit < 8; bit++) {
        addresses ^= if_odd(all_bytes & 1U << bit, bit);
    }
    const uint32_t inverses = addresses ^ if_odd(all_bytes, low_bits(code->address_bits));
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
