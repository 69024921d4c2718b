/* What a datasheet guarantees of its cells. The built-in profiles are calibrated to it. */
#ifndef NANDRIG_INTERNAL_RATINGS_H
#define NANDRIG_INTERNAL_RATINGS_H

#include <nandrig/profile.h>

#include <stdint.h>

enum {
    NR_MAX_CORNERS = 4
};

/* Data written after `cycles` stays correctable for `years` at `celsius`. */
typedef struct nr_corner {
    uint32_t cycles;
    double years;
    double celsius;
} nr_corner;

typedef struct nr_ratings {
    uint32_t bits_per_cell;
    uint32_t ecc_bits;      /* errors that the required code corrects in a codeword */
    uint32_t codeword_bits; /* data and parity */
    uint32_t data_bits;     /* user data in a codeword */
    uint32_t rated_cycles;
    uint32_t blocks;           /* behind one chip enable */
    uint32_t min_valid_blocks; /* of those, up to the rated cycles */
    uint32_t corner_count;
    nr_corner corners[NR_MAX_CORNERS];
    const char *basis; /* static; says which figures are the datasheet's and which are assumed */
} nr_ratings;

/* Builds "ideal", "datasheet" or "harsh"; NR_ERR_NOT_FOUND for another name. The caller frees. */
nr_status nr_profile_create(const char *name, const nr_ratings *ratings, nr_profile **profile);

#endif
