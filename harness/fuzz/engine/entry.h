/* What an engine calls. */
#ifndef FUZZ_ENGINE_ENTRY_H
#define FUZZ_ENGINE_ENTRY_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *input, size_t bytes);
size_t LLVMFuzzerCustomMutator(uint8_t *input, size_t bytes, size_t room, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_bytes, const uint8_t *second,
                                 size_t second_bytes, uint8_t *out, size_t room, unsigned seed);

/* libFuzzer's own mutations, which use the dictionary. */
__attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t *input, size_t bytes, size_t room);

/* Called after each input, where a program has it. */
__attribute__((weak)) void nr_fuzz_publish_coverage(void);

#endif
