/*
 * Shortened binary BCH codes, arranged so that an erased sector is a codeword.
 *
 * A codeword is the data and then the parity, each byte most significant bit first. Bits of the
 * last parity byte that the code does not use are its lowest: encoding sets them to 1, and
 * decoding neither checks, counts nor changes them.
 *
 * A codec never changes once created, so threads may share it. Only creation allocates.
 */
#ifndef NANDRIG_INTERNAL_BCH_H
#define NANDRIG_INTERNAL_BCH_H

#include <nandrig/internal/cpu.h>
#include <nandrig/status.h>

#include <stddef.h>
#include <stdint.h>

enum {
    NR_BCH_MIN_M = 5,
    NR_BCH_MAX_M = 15,
    NR_BCH_MAX_T = 128,
    NR_BCH_MAX_PARITY_BYTES = NR_BCH_MAX_M * NR_BCH_MAX_T / 8
};

typedef struct nr_bch nr_bch;

/*
 * A code over GF(2^m) that corrects t bits. The caller destroys *bch, which is NULL on failure.
 * NR_ERR_RANGE: m or t is beyond the limits above, t or data_bytes is 0, or data and parity
 * together exceed 2^m - 1 bits. NR_ERR_ARGUMENT: bch is NULL, or NANDRIG_CPU names no path
 * (see cpu.h). NR_ERR_MEMORY.
 */
nr_status nr_bch_create(uint32_t m, uint32_t t, size_t data_bytes, nr_bch **bch);

/* The same, ignoring NANDRIG_CPU. NR_ERR_UNSUPPORTED if this processor lacks the path. */
nr_status nr_bch_create_on(nr_cpu_path path, uint32_t m, uint32_t t, size_t data_bytes,
                           nr_bch **bch);

/* Accepts NULL. */
void nr_bch_destroy(nr_bch *bch);

/* The parity is at most m * t bits long, and is rounded up to whole bytes. */
size_t nr_bch_parity_bytes(const nr_bch *bch);

/* All-FFh data has all-FFh parity. */
void nr_bch_encode(const nr_bch *bch, const uint8_t *data, uint8_t *parity);

/*
 * Corrects data and parity in place, and counts the bits changed in *corrected, which may be NULL.
 * NR_ERR_ECC: no codeword is within t bits; data and parity are untouched and the count is 0.
 * More than t errors can land within t bits of another codeword, and then decode to it as NR_OK.
 */
nr_status nr_bch_decode(const nr_bch *bch, uint8_t *data, uint8_t *parity, uint32_t *corrected);

#endif
