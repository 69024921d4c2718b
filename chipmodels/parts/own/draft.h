/* A derived part, and all that it owns. It starts as a copy of its base; settings overwrite that;
 * what depends on them follows; and then the whole is checked. */
#ifndef PARTS_OWN_DRAFT_H
#define PARTS_OWN_DRAFT_H

#include "core/rom.h"
#include "onenand/table.h"
#include "rawnand/table.h"
#include "spinand/table.h"

#include <nandrig/internal/part_keys.h>

enum {
    FAMILY_SPI = 1 << 0,
    FAMILY_ONENAND = 1 << 1,
    FAMILY_ONFI = 1 << 2,
    FAMILY_MLC = 1 << 3
};

enum {
    MOST_BLOCK_PAGES = 1024,
    MOST_KEYS = 128,
    MOST_CLAUSES = 128,
    SUMMARY_BYTES = 160
};

typedef struct nr_number_list {
    uint32_t count;
    double values[MOST_BLOCK_PAGES];
} nr_number_list;

typedef struct nr_draft {
    nr_part part; /* first, so that each is a pointer to the other */
    nr_spi_table spi;
    nr_raw_table raw;
    nr_one_table one;

    /* Keys that the tables hold in other forms. */
    uint32_t sector_bytes;
    uint32_t max_programs;
    uint32_t fastest_mode;
    nr_number_list id;
    nr_number_list eccs;
    nr_number_list pairs;
    nr_number_list places;
    nr_number_list corners;
    nr_number_list own_page; /* as it was given; empty for the base's */

    uint8_t parameter_page[NR_ONFI_PAGE_BYTES];
    uint16_t paired_pages[MOST_BLOCK_PAGES];
    nr_clause rules[MOST_CLAUSES];
    char summary[SUMMARY_BYTES];
    const char *number;
    char *labels; /* one allocation, which holds the three */

    const nr_part *base;
    uint32_t family;
    bool given[MOST_KEYS]; /* by nr_part_key_at() */
    char why[NR_PART_WHY_BYTES];
} nr_draft;

/* keys.c */
uint32_t nr_family_of(const nr_part *part);

/* values.c */
/* A draft that equals the built-in part; NULL if memory ran out. The caller frees it. */
nr_draft *nr_draft_create(const nr_part *base);
nr_status nr_draft_set(nr_draft *draft, const nr_part_setting *setting);
bool nr_draft_was_given(const nr_draft *draft, const char *key);
/* Whether each value lies in its key's range, and each list has a possible length. */
bool nr_draft_check_ranges(nr_draft *draft);
bool nr_draft_differs(const nr_draft *draft, const nr_draft *other);
/* Sets `why`, after the key's name, and returns false. */
bool nr_draft_refuse(nr_draft *draft, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* These fill in the tables, or refuse. `base` is an untouched draft of the same part. */
bool nr_draft_settle_array(nr_draft *draft, const nr_draft *base);
bool nr_draft_settle_spi(nr_draft *draft, const nr_draft *base);
bool nr_draft_settle_raw(nr_draft *draft, const nr_draft *base);
bool nr_draft_settle_onenand(nr_draft *draft, const nr_draft *base);
bool nr_draft_settle_page(nr_draft *draft, const nr_draft *base);

/* rules.c */
void nr_draft_reword_rules(nr_draft *draft);

/* The fewest bits that count from 0 to `count` - 1. */
static inline uint32_t nr_bits_for(uint32_t count)
{
    uint32_t bits = 0;
    while ((UINT64_C(1) << bits) < count) {
        bits++;
    }
    return bits;
}

static inline bool nr_draft_require_power_of_two(nr_draft *draft, const char *key, uint32_t value)
{
    return (value & (value - 1)) == 0 ||
           nr_draft_refuse(draft, key, "is %u, and must be a power of two", (unsigned)value);
}

#endif
