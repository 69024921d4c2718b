/* The durability oracle: what a store may hold, given the calls that it has had and the cuts. It
 * knows no chip and no store, and a zeroed one is empty.
 *
 * A key has one right value, except after a cut: then any that was in flight will do, as well as
 * the last that was acknowledged. The first get settles which, and the store must keep to it. */
#ifndef EXPLORE_WORKLOAD_ORACLE_H
#define EXPLORE_WORKLOAD_ORACLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The numbers of the values that are all 00h and all FFh, which a store may take for a sign. */
#define NR_VALUE_ZEROS (UINT32_MAX - 1)
#define NR_VALUE_ONES  UINT32_MAX

/* With its key, this fixes every byte. */
typedef struct nr_value {
    bool present;
    uint32_t number;
    uint32_t bytes;
} nr_value;

typedef enum nr_key_state {
    NR_KEY_ACKNOWLEDGED,
    NR_KEY_IN_FLIGHT,
    NR_KEY_IN_DOUBT, /* it was in flight at a cut */
    NR_KEY_RECOVERED /* and a get has settled it since */
} nr_key_state;

typedef struct nr_oracle_key {
    uint32_t key;
    nr_key_state state;
    nr_value value;
} nr_oracle_key;

typedef struct nr_oracle_list {
    nr_oracle_key *items;
    size_t count;
    size_t capacity;
} nr_oracle_list;

typedef struct nr_oracle {
    nr_oracle_list keys;    /* the newest value of each, in the order of keys */
    nr_oracle_list earlier; /* what else the keys in flight or in doubt may hold, oldest first */
} nr_oracle;

/* Those that return bool give false for lack of memory. */
bool nr_oracle_copy(nr_oracle *to, const nr_oracle *from);
/* Leaves it empty. */
void nr_oracle_free(nr_oracle *oracle);

/* A put is about to be called, or a remove with a value that is not present. */
bool nr_oracle_write(nr_oracle *oracle, uint32_t key, nr_value value);
/* After a format: each key that has been used is still checked, and has no value. */
void nr_oracle_empty(nr_oracle *oracle);
/* All that is in flight has become durable. */
void nr_oracle_acknowledge(nr_oracle *oracle);
void nr_oracle_cut(nr_oracle *oracle);

/* A key that was never written is acknowledged, and has no value. */
nr_oracle_key nr_oracle_find(const nr_oracle *oracle, uint32_t key);

/* What a get gave. */
typedef struct nr_answer {
    const uint8_t *data; /* NULL for "not found" */
    size_t bytes;
    bool blank_is_absent; /* an FTL may give a sector of FFh for a key without a value */
} nr_answer;

/* Whether the key may hold that. */
bool nr_oracle_accept(nr_oracle *oracle, uint32_t key, const nr_answer *answer);

/* In words: what the key may hold, and what an answer is. The second returns false for bytes that
 * no put of that key ever held. */
void nr_oracle_describe(const nr_oracle *oracle, uint32_t key, char *text, size_t room);
bool nr_answer_describe(const nr_answer *answer, uint32_t key, char *text, size_t room);

/* Unless they are constant, the bytes start with the value's number and its key, low byte first, as
 * far as they fit. */
void nr_value_fill(uint32_t key, nr_value value, uint8_t *data);

#endif
