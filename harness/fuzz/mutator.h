/* Mutations that keep operations whole. Each is fixed by its seed. */
#ifndef FUZZ_MUTATOR_H
#define FUZZ_MUTATOR_H

#include "fuzz/operations.h"

typedef struct nr_fuzz_bytes {
    const uint8_t *bytes;
    size_t count;
} nr_fuzz_bytes;

/* Changes `input`, which has `room`, and returns its new size. It may take operations from `donor`,
 * which may be empty. */
size_t nr_fuzz_mutate(const nr_fuzz_grammar *grammar, uint8_t *input, size_t bytes, size_t room,
                      nr_fuzz_bytes donor, uint64_t seed);

/* Gives each operation its lasting code, and returns the size without what is never played. */
size_t nr_fuzz_tidy(const nr_fuzz_grammar *grammar, uint8_t *input, size_t bytes);

#endif
