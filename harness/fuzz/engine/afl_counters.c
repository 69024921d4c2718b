/* Hands AFL++ the counters that libFuzzer reads, so that one build of the models, and one of a
 * user's target, serves both engines. */
#include "fuzz/engine/entry.h"

#include <string.h>

enum {
    MOST_MODULES = 16,
    MAP_BYTES = 1 << 16 /* the least that AFL++ provides */
};

extern uint8_t *afl_map __asm__("__afl_area_ptr");

static struct {
    uint8_t *counters;
    size_t count;
} modules[MOST_MODULES];
static size_t module_count;

/* Each instrumented module calls this as it is loaded. */
void nr_add_counters(uint8_t *start, uint8_t *stop) __asm__("__sanitizer_cov_8bit_counters_init");
void nr_add_counters(uint8_t *start, uint8_t *stop)
{
    if (module_count < MOST_MODULES &&
        (module_count == 0 || modules[module_count - 1].counters != start)) {
        modules[module_count].counters = start;
        modules[module_count++].count = (size_t)(stop - start);
    }
}

void nr_fuzz_publish_coverage(void)
{
    size_t at = 1; /* AFL++ uses the first byte itself */
    for (size_t i = 0; i < module_count; i++) {
        for (size_t done = 0; done < modules[i].count;) {
            const size_t left = modules[i].count - done;
            const size_t count = left < MAP_BYTES - at ? left : MAP_BYTES - at;
            for (size_t j = 0; j < count; j++) {
                afl_map[at + j] = (uint8_t)(afl_map[at + j] + modules[i].counters[done + j]);
            }
            done += count;
            at = at + count == MAP_BYTES ? 1 : at + count;
        }
        memset(modules[i].counters, 0, modules[i].count);
    }
}
