/* The mutator of whole operations, as a library that afl-fuzz loads. */
#include "fuzz/mutator.h"
#include "fuzz/protocol.h"
#include "fuzz/session.h"

#include <stdlib.h>
#include <string.h>

typedef struct mutator {
    const nr_fuzz_grammar *grammar;
    uint64_t seed;
    size_t room;
    uint8_t input[];
} mutator;

void *afl_custom_init(void *afl, unsigned seed);
size_t afl_custom_fuzz(void *state, uint8_t *input, size_t bytes, uint8_t **out, uint8_t *donor,
                       size_t donor_bytes, size_t room);
void afl_custom_deinit(void *state);

void *afl_custom_init(void *afl, unsigned seed)
{
    (void)afl;
    const char *name = getenv(NR_FUZZ_TARGET_VARIABLE);
    const nr_fuzz_target *target = name ? nr_fuzz_target_find(name) : NULL;
    const size_t room = target && target->grammar ? nr_fuzz_target_input_bytes(target) : 0;
    mutator *self = room > 0 ? malloc(sizeof *self + room) : NULL;
    if (self) {
        *self = (mutator){target->grammar, (uint64_t)seed << sizeof seed * CHAR_BIT, room};
    }
    return self;
}

size_t afl_custom_fuzz(void *state, uint8_t *input, size_t bytes, uint8_t **out, uint8_t *donor,
                       size_t donor_bytes, size_t room)
{
    mutator *self = state;
    *out = self ? self->input : input;
    if (!self) {
        return bytes;
    }
    room = room < self->room ? room : self->room;
    bytes = bytes < room ? bytes : room;
    memcpy(self->input, input, bytes);
    self->seed++;
    const nr_fuzz_bytes other = {donor, self->seed % 4 == 0 ? donor_bytes : 0};
    return nr_fuzz_mutate(self->grammar, self->input, bytes, room, other, self->seed);
}

void afl_custom_deinit(void *state)
{
    free(state);
}
