/* The list of built-in parts. */
#include "parts/catalog.h"

#include <strings.h>

static const struct {
    const nr_part *part;
    bool listed; /* false for a package variant */
} catalog[] = {
    /* clang-format off */
    {&nr_f50l4g41xb, true},
    {&nr_kfg1g16q2c, true},
    {&nr_mt29f8g08ababa, true},
    {&nr_mt29f8g08abcbb, true},
    {&nr_k9gbg08u0a, true},
    {&nr_k9lcg08u1a, true},
    {&nr_k9hdg08u5a, true},
    {&nr_mt29f8g08ababawp, false},
    {&nr_mt29f8g08ababac3, false},
    {&nr_mt29f8g08abcbbwp, false},
    {&nr_mt29f8g08abcbbh1, false},
    /* clang-format on */
};

const nr_part *nr_part_find(const char *name)
{
    for (size_t i = 0; name && i < NR_COUNT(catalog); i++) {
        if (strcasecmp(catalog[i].part->info.name, name) == 0) {
            return catalog[i].part;
        }
    }
    return NULL;
}

const nr_part *nr_part_at(size_t index)
{
    size_t listed = 0;
    for (size_t i = 0; i < NR_COUNT(catalog); i++) {
        if (catalog[i].listed && listed++ == index) {
            return catalog[i].part;
        }
    }
    return NULL;
}
