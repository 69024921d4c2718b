#include "explore/workload/generator.h"

#include "explore/workload/oracle.h"

enum {
    MOST_PAGES = 4,    /* in a value, unless the store wants more */
    EDGE_CHANCE = 8,   /* one put in so many has the least size, and one the most */
    SYNC_PERCENT = 10, /* the rest are puts */
    GET_PERCENT = 6,
    REMOVE_PERCENT = 6,
    CONSTANT_PERCENT = 2, /* puts of all 00h, and as many of all FFh */
    PERCENT = 100
};

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

nr_generator nr_generator_start(uint64_t seed, const nr_store_limits *limits, uint32_t keys,
                                uint32_t page_bytes)
{
    const uint32_t used = smaller(keys, limits->keys);
    const uint32_t most = smaller(limits->max_value_bytes, MOST_PAGES * page_bytes);
    return (nr_generator){
        .seed = nr_mix(seed, 0),
        .keys = used,
        .last_key = limits->keys - 1,
        .least_bytes = limits->min_value_bytes,
        .most_bytes = most > limits->min_value_bytes ? most : limits->min_value_bytes,
    };
}

uint32_t nr_generator_draw(nr_generator *generator, uint32_t bound)
{
    return (uint32_t)(nr_mix(generator->seed, generator->draws++) % bound);
}

uint32_t nr_generator_key_at(const nr_generator *generator, uint32_t index)
{
    const uint64_t gaps = generator->keys - 1;
    return gaps > 0 ? (uint32_t)((uint64_t)index * generator->last_key / gaps) : 0;
}

uint32_t nr_generator_key(nr_generator *generator)
{
    const uint32_t bound = 1 + nr_generator_draw(generator, generator->keys);
    return nr_generator_key_at(generator, nr_generator_draw(generator, bound));
}

nr_step nr_generator_put(nr_generator *generator, uint32_t key, uint32_t value)
{
    const uint32_t span = generator->most_bytes - generator->least_bytes;
    const uint32_t edge = nr_generator_draw(generator, EDGE_CHANCE);
    const uint32_t extra = edge < 2 ? edge * span : nr_generator_draw(generator, span + 1);
    return (nr_step){
        .kind = NR_STEP_PUT, .key = key, .bytes = generator->least_bytes + extra, .value = value};
}

nr_step nr_generator_next(nr_generator *generator, uint32_t value)
{
    const uint32_t choice = nr_generator_draw(generator, PERCENT);
    const uint32_t key = nr_generator_key(generator);
    if (choice < SYNC_PERCENT) {
        return (nr_step){.kind = NR_STEP_SYNC};
    }
    if (choice < SYNC_PERCENT + GET_PERCENT) {
        return (nr_step){.kind = NR_STEP_GET, .key = key};
    }
    if (choice < SYNC_PERCENT + GET_PERCENT + REMOVE_PERCENT) {
        return (nr_step){.kind = NR_STEP_REMOVE, .key = key};
    }
    if (choice >= PERCENT - 2 * CONSTANT_PERCENT) {
        value = choice % 2 == 0 ? NR_VALUE_ZEROS : NR_VALUE_ONES;
    }
    return nr_generator_put(generator, key, value);
}
