/*
 * The OneNAND code that corrects one bit and detects two (Samsung KFG1G16Q2C, section 3.16).
 *
 * Erased data has erased parity. The spare code leaves the top six bits of its second byte
 * unused: encoding sets them to 1, and decoding ignores them. No function fails or allocates.
 */
#ifndef NANDRIG_INTERNAL_HAMMING_H
#define NANDRIG_INTERNAL_HAMMING_H

#include <stdint.h>

enum {
    NR_HAMMING_MAIN_BYTES = 512,
    NR_HAMMING_MAIN_PARITY_BYTES = 3,
    NR_HAMMING_SPARE_BYTES = 3,
    NR_HAMMING_SPARE_PARITY_BYTES = 2
};

/* Selects one pair of the sizes above. */
typedef enum nr_hamming_area {
    NR_HAMMING_MAIN,
    NR_HAMMING_SPARE
} nr_hamming_area;

typedef enum nr_hamming_outcome {
    NR_HAMMING_CLEAN,
    NR_HAMMING_CORRECTED,    /* one data bit was flipped back */
    NR_HAMMING_PARITY_ERROR, /* one parity bit is wrong, and the data is good */
    NR_HAMMING_UNCORRECTABLE
} nr_hamming_outcome;

typedef struct nr_hamming_result {
    nr_hamming_outcome outcome;
    uint32_t byte; /* of the corrected data bit; otherwise 0 */
    uint32_t bit;  /* 0 is the least significant */
} nr_hamming_result;

void nr_hamming_encode(nr_hamming_area area, const uint8_t *data, uint8_t *parity);

/*
 * Changes the data only for NR_HAMMING_CORRECTED. Three flips can pass for one, and then a fourth
 * bit is spoiled; four can pass for none.
 */
nr_hamming_result nr_hamming_decode(nr_hamming_area area, uint8_t *data, const uint8_t *parity);

#endif
