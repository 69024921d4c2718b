/*
 * The OneNAND Hamming code. Each bit of a data bit's address has two parity bits: one over the
 * data where that address bit is 1, and one over the rest.
 */
#include <nandrig/internal/hamming.h>

#include <stddef.h>
#include <string.h>

enum {
    CHUNK_BYTES = sizeof(uint64_t),
    GROUP_CHUNKS = 8,
    GROUP_BYTES = GROUP_CHUNKS * CHUNK_BYTES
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

/* Lane n has the address n * `stride`. Gives the exclusive or of those with odd parity. */
static uint32_t lane_addresses(const uint64_t lanes[GROUP_CHUNKS], uint32_t stride)
{
    return if_odd(lanes[1] ^ lanes[3] ^ lanes[5] ^ lanes[7], stride) |
           if_odd(lanes[2] ^ lanes[3] ^ lanes[6] ^ lanes[7], 2 * stride) |
           if_odd(lanes[4] ^ lanes[5] ^ lanes[6] ^ lanes[7], 4 * stride);
}

/* A sector is a square of 8 by 8 chunks. Its rows and columns are summed first, because a parity
 * costs many times an exclusive or. Gives the address bits above a chunk's, and the chunks' sum. */
static uint32_t fold_sector(const uint8_t *data, uint64_t *all_chunks)
{
    uint64_t rows[GROUP_CHUNKS];
    uint64_t columns[GROUP_CHUNKS] = {0};
    *all_chunks = 0;
    for (size_t row = 0; row < GROUP_CHUNKS; row++) {
        uint64_t sum = 0;
#pragma GCC unroll 8
        for (size_t column = 0; column < GROUP_CHUNKS; column++) {
            uint64_t chunk;
            memcpy(&chunk, data + row * GROUP_BYTES + column * CHUNK_BYTES, sizeof chunk);
            sum ^= chunk;
            columns[column] ^= chunk;
        }
        rows[row] = sum;
        *all_chunks ^= sum;
    }
    return lane_addresses(columns, 8 * CHUNK_BYTES) | lane_addresses(rows, 8 * GROUP_BYTES);
}

/* The low half is the exclusive or of the addresses of set bits; the high, of their inverses. */
static uint32_t checks_of(const hamming_code *code, const uint8_t *data)
{
    uint32_t addresses = 0;
    uint8_t bytes[CHUNK_BYTES] = {0};
    if (code->data_bytes == NR_HAMMING_MAIN_BYTES) {
        uint64_t all_chunks;
        addresses = fold_sector(data, &all_chunks);
        memcpy(bytes, &all_chunks, sizeof bytes);
    } else {
        memcpy(bytes, data, NR_HAMMING_SPARE_BYTES);
    }

    uint64_t lanes[CHUNK_BYTES];
    uint32_t all_bytes = 0;
    for (uint32_t byte = 0; byte < CHUNK_BYTES; byte++) {
        lanes[byte] = bytes[byte];
        all_bytes ^= bytes[byte];
    }
    addresses |= lane_addresses(lanes, 8);
    addresses |=
        if_odd(all_bytes & 0xAA, 1) | if_odd(all_bytes & 0xCC, 2) | if_odd(all_bytes & 0xF0, 4);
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
