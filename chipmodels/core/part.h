/* A part, as the core sees it. parts/ holds one of these for each. */
#ifndef CORE_PART_H
#define CORE_PART_H

#include "core/array.h"

#include <nandrig/internal/erased.h>
#include <nandrig/internal/ratings.h>
#include <nandrig/part.h>

enum {
    NR_MAX_CLAUSE_TABLES = 4
};

/* The ids of the rules that the core checks as a program or an erase starts. NULL skips one. */
typedef struct nr_write_rules {
    const char *program_factory_bad;
    const char *erase_factory_bad;
    const char *failed_block;
    const char *torn;
    const char *page_order;
    const char *partial_programs;
    uint32_t max_programs; /* NOP */
} nr_write_rules;

/* A page of the ROM block, holding copies of one record. No copies: the part has none. */
typedef struct nr_rom_area {
    uint32_t copy_bytes;
    uint32_t copies;
} nr_rom_area;

struct nr_part {
    nr_part_info info;
    nr_ratings ratings;
    nr_bad_marks marks;
    uint32_t mark_span; /* the bytes from a mark's place that a host's own mark may clear */
    const uint16_t *paired_pages; /* see nr_array_layout */
    uint32_t otp_first_page;      /* OTP pages keep their addresses within the OTP block */
    uint32_t otp_pages;
    nr_rom_area parameters;
    nr_rom_area unique_id;
    const nr_clause *clauses[NR_MAX_CLAUSE_TABLES]; /* each ends with a zeroed entry */
    const struct nr_model *model;
    const void *table; /* the model's own description of the part */
};

/* A busy time, in nanoseconds. Without a typical figure, `typ` is 0. */
typedef struct nr_busy_time {
    uint64_t typ;
    uint64_t max;
} nr_busy_time;

#define NR_US(count)  ((uint64_t)(count)*1000u)
#define NR_MS(count)  (NR_US(count) * 1000u)
#define NR_MHZ(count) ((uint32_t)(count)*1000000u)

#define NR_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* What a line reads as when nothing drives it. */
enum {
    NR_HIGH_Z = 0xFF
};

static inline uint32_t nr_raw_page_bytes(const nr_part *part)
{
    return part->info.page_bytes + part->info.spare_bytes;
}

static inline uint32_t nr_otp_block(const nr_part *part)
{
    return part->info.blocks + NR_OTP_BLOCK_OFFSET;
}

static inline uint32_t nr_rom_block(const nr_part *part)
{
    return part->info.blocks + NR_ROM_BLOCK_OFFSET;
}

#endif
