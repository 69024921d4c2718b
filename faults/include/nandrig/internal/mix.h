/* The mixer behind every seeded choice. */
#ifndef NANDRIG_INTERNAL_MIX_H
#define NANDRIG_INTERNAL_MIX_H

#include <stdint.h>

/* 64 random bits, which also serve as the key of further draws: SplitMix64. Stored seeds, images
 * and workloads depend on it, so it can never change. */
static inline uint64_t nr_mix(uint64_t key, uint64_t counter)
{
    uint64_t bits = key + (counter + 1) * UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
    return bits ^ (bits >> 31);
}

#endif
