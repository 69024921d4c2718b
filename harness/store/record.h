/* The reference store's page format. Every page is one record, in little-endian 32-bit words:
 *
 *     CRC-32C of the rest | "nrst" | version | header | map | FFh ... | value | FFh ...
 *
 * The value starts a quarter into the page. */
#ifndef HARNESS_STORE_RECORD_H
#define HARNESS_STORE_RECORD_H

#include <nandrig/status.h>

#include <stdint.h>

/* For a key or a block, and in the map for a key without a value. */
#define NR_LOG_NONE UINT32_MAX
/* In the map, for a value that could not be read when its block was emptied. */
#define NR_LOG_LOST (UINT32_MAX - 1)

typedef enum nr_record_kind {
    NR_RECORD_COMMIT, /* changes the map, and may hold a value */
    NR_RECORD_MOVE,   /* holds a value, which a later commit will put in the map */
    NR_RECORD_SEAL    /* ends a recovery, and changes nothing */
} nr_record_kind;

/* A record that reads well may be torn, and fade. These blocks hold what is needed then. */
typedef struct nr_fallback {
    uint32_t original;  /* the record as first written, of which this may be a copy */
    uint32_t previous;  /* the record before that */
    uint32_t displaced; /* the values that it replaced */
} nr_fallback;

typedef struct nr_record {
    uint32_t epoch; /* of its block: how many were opened before, plus one */
    nr_record_kind kind;
    uint32_t key;
    uint32_t bytes;
    uint32_t keys; /* the length of the map */
    nr_fallback fallback;
} nr_record;

/* Blocks count from the partition's start, and an address is block * pages_per_block + page. */
typedef struct nr_record_layout {
    uint32_t first_block;
    uint32_t blocks;
    uint32_t pages_per_block;
    uint32_t page_bytes;
} nr_record_layout;

uint32_t nr_record_value_offset(const nr_record_layout *layout);
uint32_t nr_record_max_bytes(const nr_record_layout *layout);
uint32_t nr_record_max_keys(const nr_record_layout *layout);

/* Fills in `page` around the value that is already there. */
void nr_record_encode(const nr_record_layout *layout, const nr_record *record, const uint32_t *map,
                      uint8_t *page);

/* NR_ERR_CORRUPT unless it is a whole record of this partition; NR_ERR_UNSUPPORTED if a newer
 * release wrote it. */
nr_status nr_record_decode(const nr_record_layout *layout, const uint8_t *page, nr_record *record);

/* The address of `key` in the map of a page that has been decoded. */
uint32_t nr_record_map_entry(const nr_record_layout *layout, const uint8_t *page, uint32_t key);

#endif
