/* The store seam: an FTL or a file system, as a map from keys to values. A key is a sector to an
 * FTL, and a file to a file system.
 *
 * After a power cut at any moment, a store must mount, hold all that it acknowledged, hold the old
 * or the new value of each key that was in flight, and take new writes. */
#ifndef NANDRIG_STORE_H
#define NANDRIG_STORE_H

#include <nandrig/flash.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Where a store lives. It outlasts the store. Fields may be added at the end. */
typedef struct nr_partition {
    size_t size;
    nr_flash *flash;     /* the whole chip */
    const nr_part *part; /* for what a board's configuration would say, such as paired pages */
    uint32_t first_block;
    uint32_t blocks; /* the store keeps within these; some may be bad */
} nr_partition;

/* What a workload may ask of a mounted store. Fields may be added at the end. */
typedef struct nr_store_limits {
    uint32_t keys; /* keys run from 0 to one less, and all may hold their largest value */
    uint32_t min_value_bytes; /* for an FTL, both are the size of a sector */
    uint32_t max_value_bytes;
} nr_store_limits;

typedef enum nr_durability {
    NR_DURABLE_ON_RETURN, /* a put or remove that has returned NR_OK is acknowledged */
    NR_DURABLE_ON_SYNC    /* only once a later sync has; until then it is in flight */
} nr_durability;

/* Any function may pass on a failure of the flash, NR_ERR_POWER above all. Those marked optional
 * may be NULL. */
typedef struct nr_store {
    size_t size; /* sizeof(nr_store) */
    const char *name;
    nr_durability durability;

    /* Makes an empty store of whatever the partition holds, and leaves it unmounted. */
    nr_status (*format)(const nr_partition *partition);
    /* Recovers from whatever a cut left. Fills in the zeroed `limits`, and sets `*self`, which the
     * other functions get. A failure leaves nothing to release. */
    nr_status (*mount)(const nr_partition *partition, nr_store_limits *limits, void **self);
    /* Optional. Frees `self` as a loss of power would, without using the flash. */
    void (*release)(void *self);

    /* NR_ERR_FULL once bad blocks have left too little room. */
    nr_status (*put)(void *self, uint32_t key, const uint8_t *value, size_t bytes);
    /* `value` has room for max_value_bytes. NR_ERR_NOT_FOUND for a key without a value; an FTL may
     * give a sector of FFh instead. Lost data gives NR_ERR_ECC or NR_ERR_CORRUPT. */
    nr_status (*get)(void *self, uint32_t key, uint8_t *value, size_t *bytes);
    /* Optional. Succeeds for a key without a value too. */
    nr_status (*remove)(void *self, uint32_t key);
    /* Optional for a store that is durable on return. */
    nr_status (*sync)(void *self);
} nr_store;

/* A small log-structured store that survives every cut, on every part; static. */
const nr_store *nr_reference_store(void);

#ifdef __cplusplus
}
#endif

#endif
