/* The parts that nandrig models. */
#ifndef NANDRIG_PART_H
#define NANDRIG_PART_H

#include <nandrig/clause.h>
#include <nandrig/profile.h>
#include <nandrig/status.h>

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Built-in parts are static, and so is everything that these calls return for them. */
typedef struct nr_part nr_part;

typedef enum nr_bus_kind {
    NR_BUS_SPI,
    NR_BUS_RAW,
    NR_BUS_ONENAND
} nr_bus_kind;

/* Owned by the part. Fields may be added at the end. */
typedef struct nr_part_info {
    const char *name;
    const char *family;    /* "spinand", "onenand", "onfi" or "mlc" */
    const char *summary;   /* one line */
    const char *datasheet; /* maker, title and revision */
    nr_bus_kind bus;
    uint32_t chip_enables;
    uint32_t planes;
    uint32_t blocks; /* over all chip enables, which follow one another in every block number */
    uint32_t pages_per_block;
    uint32_t page_bytes; /* the main area */
    uint32_t spare_bytes;
    uint32_t rated_cycles;
    uint32_t min_valid_blocks; /* over all chip enables */
    const char *base;          /* the built-in part that it was derived from, or NULL */
} nr_part_info;

/* By name, in any letter case; NULL if there is none. Package variants are found too. */
const nr_part *nr_part_find(const char *name);

/* The parts in turn, without package variants; NULL past the last. */
const nr_part *nr_part_at(size_t index);

/* One figure of a part. The keys are those of a part file, joined by dots, as in "geometry.blocks".
 * Times are in nanoseconds, and a switch is 0 or 1. A list is its key again for each number. */
typedef struct nr_part_setting {
    const char *key;
    double value;
} nr_part_setting;

/* Builds a relative of the built-in part `base`: see docs/own-part.md. Nothing passed need outlive
 * the call. An unknown key is NR_ERR_NOT_FOUND, one that the family cannot honour
 * NR_ERR_UNSUPPORTED, and an impossible value NR_ERR_RANGE; `why`, which may be NULL, then gets up
 * to `why_size` bytes that name the key. The caller frees the part, after its chips and snapshots.
 */
nr_status nr_part_derive(const nr_part *base, const char *name, const nr_part_setting *settings,
                         size_t count, nr_part **part, char *why, size_t why_size);
void nr_part_free(nr_part *part);

/* NULL if `part` is. */
const nr_part_info *nr_part_describe(const nr_part *part);

/* The part's clauses in turn, or one by its id; NULL past the last, or if there is none. */
const nr_clause *nr_part_clause_at(const nr_part *part, size_t index);
const nr_clause *nr_part_find_clause(const nr_part *part, const char *id);

/* The other page that shares its cells with `page`, or `page` itself if none does. */
uint32_t nr_part_paired_page(const nr_part *part, uint32_t page);

/* Builds the profile "ideal", "datasheet" or "harsh" for this part; NR_ERR_NOT_FOUND for another
 * name. The caller frees it with nr_profile_free(). */
nr_status nr_part_profile(const nr_part *part, const char *name, nr_profile **profile);

#ifdef __cplusplus
}
#endif

#endif
